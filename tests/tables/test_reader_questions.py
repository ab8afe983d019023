"""The reader shows its working, lets a file check itself, asks rather than picks, and says only what it saw."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.tables.reader.options import Ambiguity

pytestmark = pytest.mark.filterwarnings("error")
LAYOUTS = Path(__file__).with_name("layouts")
P, INC, M, POP = "prevalence", "incidence", "mortality", "population"


def read(lines, kind=P, **keywords):
    source = LAYOUTS / lines if "|" not in lines else lines.replace("|", "\n").encode()
    return idm.read_table(source, kind, **keywords)


def asked(lines, kind=P, **keywords):
    with pytest.raises(Ambiguity) as question:
        read(lines, kind, **keywords)
    return question.value


@pytest.mark.parametrize(
    ("name", "kind", "keywords", "lower", "values"),
    [
        ("wonder_deaths.csv", "deaths", {}, [55, 60, 65, 70], [5e-4, 1e-3, 2e-3, 3e-3]),
        ("wonder_deaths.csv", POP, {}, [55, 60, 65, 70], [82000, 70000, 61000, 48000]),
        ("wonder_deaths.csv", "deaths", {"column": "Crude Rate"}, [55, 60, 65, 70], [5e-4, 1e-3, 2e-3, 3e-3]),
        ("long_with_remission.csv", "rate", {"measure": "remission"}, [60, 61, 62, 63], [0.02] * 4),
        ("stacked_strata.csv", P, {"year": 2021}, [18, 35, 45, 55, 65], [0.023, 0.045, 0.097, 0.141, 0.196]),
        (
            "coded_age_labels.csv",
            P,
            {"values": "F4:F6", "ages": ["18-44", "45-64", "65+"]},
            [18, 45, 65],
            [0.03, 0.13, 0.22],
        ),
        (
            "coded_age_labels.csv",
            P,
            {
                "ages": {"AGE65P": "65+", "AGE1844": "18-44", "AGE4564": "45-64"},
                "LocationAbbr": "BB",
                "year": 2020,
            },
            [18, 45, 65],
            [0.04, 0.14, 0.23],
        ),
        ("stata_file.dta", P, {}, [55, 65, 75], [0.02, 0.05, 0.1]),
        (
            "projection_in_thousands.csv",
            POP,
            {"sex": "male", "Variante": 1, "Simulationsjahr": 2035, "unit": "thousands"},
            [60, 61, 62, 63, 64, 65],
            [520e3, 510e3, 505e3, 495e3, 490e3, 480e3],
        ),
        (
            "statcan_lx_view.csv",
            M,
            {},
            [60, 61, 62, 63],
            [0.010153647, 0.011255725, 0.0123824679, 0.0135856862],
        ),
        ("abs_code_and_label.csv", POP, {}, [60, 65, 70, 75], [7000, 6000, 5000, 9000]),
        ("ages_in_months.csv", P, {}, [0, 0.5, 1, 2], [0.02, 0.05, 0.075, 0.06]),
    ],
)
def test_a_producers_layout(name, kind, keywords, lower, values):
    table = read(name, kind, **keywords)
    assert (table.lower.tolist(), table.values.tolist()) == (lower, pytest.approx(values, rel=1e-6))


@pytest.mark.parametrize(
    ("lines", "kind", "keywords", "working"),
    [
        ("wonder_deaths.csv", "deaths", {}, "65-69: 122 deaths / 61,000 people = 200 per 100,000"),
        ("Alter;Prävalenz (%)|60-64;0,6|65-69;1,3", P, {}, "65-69: '1,3' (percent) = 1.3%"),
        ("age,incidence per 1000|60-64,6|65+,7", INC, {}, "65+: '7' (per 1,000) = 700 per 100,000"),
        ("age,qx|60-64,0.05|65-69,0.1", M, {}, "−ln(1 − 0.1) / 5 = 2,107 per 100,000"),
        ("age,lx|60,9000|61,8900|62,8780", M, {}, "61: survivors, ln(8,900 / 8,780) / 1 = 1,357 per 100,000"),
        ("age,population (thousands)|60-64,5.5|65+,12", POP, {}, "In total it has 17,500 people aged 60+"),
        ("ages_in_months.csv", P, {}, "1 to under 2 years ('12-23'): 30 cases / 400 people = 7.5%"),
    ],
)
def test_the_first_note_spells_out_one_row(lines, kind, keywords, working):
    assert working in read(lines, kind, **keywords).notes[0]


COUNTED = "age,new cases,person-years,incidence|60-64,50,100000,{}|65-69,80,80000,{}|70-74,120,60000,{}"


def test_counts_show_the_unit_of_a_rate_that_names_none():
    for per in 1, 1000, 100_000:
        table = read(COUNTED.format(*(per * np.array([5e-4, 1e-3, 2e-3]))), INC)
        assert table.values == pytest.approx([5e-4, 1e-3, 2e-3]) and "checks itself" in " ".join(table.notes)


@pytest.mark.parametrize(
    "lines",
    [
        COUNTED.format(50, 100, 260),  # one is mistyped
        COUNTED.format(10, 20, 40),  # the counts are of five years
        COUNTED.replace(",incidence", ",incidence per 1000").format(50, 100, 200),
    ],
)
def test_counts_and_a_rate_that_disagree_are_a_question_and_then_a_warning(lines):
    question = asked(lines, INC)
    assert question.keyword == "column" and "disagree" in question.cause
    with pytest.warns(idm.DataWarning, match="disagree"):
        assert read(lines, INC, column="new cases").values == pytest.approx([5e-4, 1e-3, 2e-3])


@pytest.mark.parametrize("seed", range(40))
def test_rounding_is_never_taken_for_a_disagreement(seed):
    rng = np.random.default_rng(seed)
    people = rng.integers(2_000, 10 ** rng.integers(4, 8), 6)
    deaths = rng.poisson(people * np.geomspace(1e-5, 3e-3, 6))
    places = rng.integers(3)
    rows = [
        f"{40 + 5 * k}-{44 + 5 * k},{deaths[k]},{round(people[k] / 1000)},{1e5 * deaths[k] / people[k]:.{places}f}"
        for k in range(6)
    ]
    table = read("|".join(["age,deaths,population (thousands),rate per 100000", *rows]), "deaths")
    assert table.values == pytest.approx(deaths / (people / 1000).round() / 1000)


@pytest.mark.parametrize(
    ("lines", "kind", "doubt"),
    [
        ("age,death rate|60-64,1e-9|65-69,2e-9", "deaths", "one in ten million"),
        ("age,prevalence|60-64,1e-9|65-69,2e-9", P, "one in ten million"),
        ("age,deaths,population|60-64,7e7,7e10|65-69,9e7,6e10", "deaths", "more than the world"),
        ("age,population|60-64,7e10|65-69,6e10", POP, "more than the world"),
    ],
)
def test_checks_have_two_sides(lines, kind, doubt):
    assert doubt in asked(lines, kind).cause


def test_several_measures_are_a_question_where_any_could_be_the_rate():
    assert asked("long_with_remission.csv", "rate").choices == (P, INC, M, "remission")
    wide = "age,mortality,Remission|60-64,0.001,0.02|65-69,0.002,0.03"
    assert asked(wide, "rate").choices == (M, "Remission")


def test_a_measure_in_the_files_own_words_is_asked_for_and_then_believed():
    lines = "Variable,age,Percent|KHdiab,60-64,2|KHdiab,65-69,5|ASTH,60-64,7|ASTH,65-69,8"
    assert asked(lines).choices == ("KHdiab", "ASTH")
    assert read(lines, Variable="KHdiab").values == pytest.approx([0.02, 0.05])


def test_a_share_of_all_deaths_is_no_mortality():
    lines = "age,Deaths,Population,% of Total Deaths|60-64,80,10000,4%|65-69,130,10000,6.5%"
    assert read(lines, M).values == pytest.approx([0.008, 0.013])


def test_ages_that_may_be_codes_are_a_question():
    question = asked("age_codes_population.csv", POP)
    assert question.keyword == "ages"
    years, fives, with_infants = (
        read("age_codes_population.csv", POP, ages=each) for each in question.choices
    )
    assert years.lower.tolist() == list(range(1, 19))
    assert fives.lower.tolist() == list(range(0, 90, 5)) and fives.upper[-1] == np.inf
    assert with_infants.lower.tolist() == [0, 1, *range(5, 85, 5)]
    labels = [f"{age}-{age + 1}" for age in range(20, 56, 2)]
    assert read("age_codes_population.csv", POP, ages=labels).lower[-1] == 54
    assert asked("age_codes_population.csv", POP, ages="B").choices[0] == "B as years"
    assert read("Age (years),prevalence|1,0.01|2,0.02|3,0.03|4,0.04").lower[0] == 1


def test_two_columns_of_ages_are_a_question_under_their_headings():
    lines = "Age at onset,Age now,prevalence|50-54,60-64,0.02|55-59,65-69,0.05"
    assert asked(lines).choices == ("Age at onset", "Age now")
    assert read(lines, ages="Age now").lower.tolist() == [60, 65]
    assert read("age,age group,prevalence|13,60-64,0.02|14,65-69,0.05").lower.tolist() == [60, 65]


@pytest.mark.parametrize(
    ("heading", "labels", "edges"),
    [
        ("age", ["0-5m", "6-11m", "12-23m"], [0, 0.5, 1, 2]),
        ("age", ["0-5 months", "6-11 months", "1-4 years"], [0, 0.5, 1, 5]),
        ("age", ["0-27 days", "28-364 days", "1-4"], [0, 28 / 365.25, 1, 5]),
        ("age", ["0-27 days", "1-11 months", "1 year", "2-4 years"], [0, 1 / 12, 1, 2, 5]),
        ("age", ["<6 months", "6 months-4 years", "5-9 years"], [0, 0.5, 5, 10]),
        ("age", ["01. 0-5 måneder", "02. 6-11 måneder", "03. 1 år", "04. 2-4 år"], [0, 0.5, 1, 2, 5]),
        ("Age in weeks", ["0-3", "4-7"], [0, 28 / 365.25, 56 / 365.25]),
        ("age_months", ["0", "6", "12", "18"], [0, 0.5, 1, 1.5, 2]),
        ("Age (months)", ["60-119", "120-179"], [5, 10, 15]),
    ],
)
def test_ages_in_months_weeks_or_days(heading, labels, edges):
    table = read(
        "|".join([f"{heading},prevalence", *(f"{label},0.0{k + 1}" for k, label in enumerate(labels))])
    )
    assert [*table.lower, table.upper[-1]] == pytest.approx(edges) and (
        table.upper[:-1] == table.lower[1:]
    ).all()


def test_the_first_year_as_a_whole_is_preferred_and_a_population_can_do_without():
    assert read("age,prevalence|0-27 days,0.1|28-364 days,0.2|<1 year,0.19|1-4,0.3").lower.tolist() == [0, 1]
    infants = read("age,population|0-5 months,50|6-11 months,48|1-4 years,400", POP)
    assert infants.single_ages().values[0] == pytest.approx(98)


def test_a_title_in_months_is_a_question():
    assert (
        asked("Anaemia in children aged 6-59 months|age,prevalence|6-23,0.4|24-59,0.2").choices[0] == "months"
    )


def test_a_flag_on_totals_is_not_a_sex():
    rows = [
        ",60-64,2019,2,100",
        ",60-64,2020,3,100",
        "Total,60-64,,5,200",
        ",65-69,2019,5,100",
        ",65-69,2020,6,100",
    ]
    table = read("|".join(["Notes,age,year,cases,n", *rows]), year=2019)
    assert (table.values.tolist(), table.sex) == ([0.02, 0.05], None)


def test_titles_side_by_side_give_the_sexes():
    lines = (
        '"Life table, Males",,,"Life table, Females",|age,mx,,age,mx|60,0.008,,60,0.005|61,0.009,,61,0.006'
    )
    assert read(lines, M, sex="female").values.tolist() == [0.005, 0.006]


def test_a_footer_names_a_sex_only_if_it_says_no_more():
    assert read("age,prevalence|60-64,0.1|65+,0.2|Excludes pregnant women").sex is None
    assert read("age,prevalence|60-64,0.1|65+,0.2|Gender: Female").sex == "female"


def zipped():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("export.csv", "age,prevalence")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        (b"$FL2@(#) SPSS" + bytes(200), "an SPSS file"),
        (b"<stata_dta><header>" + bytes(200), "begins like a Stata file"),
        (bytes(range(8)) * 3 + bytes(300), "neither a text table nor a workbook: it holds"),
        (zipped(), "zip archive of export.csv"),
    ],
)
def test_another_kind_of_file_is_named_and_no_encoding_is_blamed(content, seen):
    with pytest.raises(idm.InputError, match=seen) as refusal:
        idm.read_table(content, P)
    assert "encoding" not in str(refusal.value)


def test_a_refusal_quotes_the_words_that_it_went_by():
    with pytest.raises(idm.InputError, match="Going by the words 'Life expectancy'"):
        read("Life expectancy|age,value|60-64,20|65-69,16", M)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"ages": "J4:J6", "values": "F4:F6"}, "give a label for each age"),
        ({"ages": ["18-44", "45+"], "values": "F4:F6"}, "2 labels for 3 cells"),
        ({"ages": ["18-44", "middle", "65+"], "values": "F4:F6"}, "'middle' is no age"),
        ({"ages": {"AGE99": "65+"}}, "No one column"),
    ],
)
def test_labels_that_do_not_fit_are_refused(keywords, cause):
    with pytest.raises(idm.InputError, match=cause):
        read("coded_age_labels.csv", **keywords)


def test_labels_for_values_that_run_across():
    table = read("group,young,old|share,0.02,0.05", values="B2:C2", ages=["18-44", "45+"])
    assert (table.lower.tolist(), table.values.tolist()) == ([18, 45], [0.02, 0.05])


@pytest.mark.parametrize(
    ("lines", "kind", "keywords"),
    [
        (
            'age,Person-years,"Deaths (rate per 100,000)"|60-64,1550,31 (2000.0)|65-69,1220,61 (5000.0)',
            "deaths",
            {},
        ),
        ("age,Cases (rate per 1000)|60-64,31 (20.0)|65-69,61 (50.0)", INC, {}),
        ("age,Incidence per 1000 person-months|60-64,1.666667|65-69,4.166667", INC, {}),
        ("Smokers of 20 cigarettes per day|age,Incidence per 1000|60-64,20|65-69,50", INC, {}),
        ("age,Cases,Person-months|60-64,20,12000|65-69,50,12000", INC, {}),
        ("age,cases,n|60-64,2,100000|65-69,5,100000|Cases in thousands", P, {"unit": "counts in thousands"}),
        ("age,cases,n|60-64,2,100|65-69,5,100|In thousands", P, {"unit": "both in thousands"}),
        ("Characteristic,Cases,N|Age,,|60-64,20,1000|65-69,50,1000|Sex,,|Male,30,900|Female,40,1100", P, {}),
        ("Characteristic,Cases,N|Sex,,|Male,30,900|Female,40,1100|Age,,|60-64,20,1000|65-69,50,1000", P, {}),
    ],
)
def test_more_ways_to_write_the_same(lines, kind, keywords):
    table = read(lines, kind, **keywords)
    assert (table.values.tolist(), table.sex) == (pytest.approx([0.02, 0.05], rel=1e-6), None)


def test_a_footer_is_asked_about_for_counts_and_for_ages_too():
    people = idm.population("Japan", 2020)
    counts = asked("age,cases|60-64,9|65-69,13|Cases in thousands", people=people)
    assert counts.choices == ("counts in thousands", "people")
    assert asked("age,cases,n|0-5,10,500|6-11,20,500|Age is in months").choices[0] == "months"
    with pytest.raises(idm.InputError, match="unit of 'Person-years \\(x100\\)' is not understood"):
        read("age,deaths,Person-years (x100)|60-64,20,10|65-69,50,10", M)


def test_a_cause_with_age_in_its_name_is_no_stratum():
    rows = [
        f"{cause},{age},0.1" for cause in ("Age-related hearing loss", "Gout") for age in ("60-64", "65-69")
    ]
    assert asked("|".join(["cause,age,prevalence", *rows])).keyword == "cause"


@pytest.mark.parametrize(
    ("lines", "kind", "part", "column", "values"),
    [
        (
            "Age,Population,Male,Female|60-64,300,140,160|65+,200,90,110",
            POP,
            {"sex": "female"},
            "Female",
            [160, 110],
        ),
        ("AGE,TOT_POP,TOT_MALE,TOT_FEMALE|60,30,14,16|61,20,9,11", POP, {"sex": "male"}, "TOT_MALE", [14, 9]),
        (
            "Age,Prevalence,Men,Women|60-64,.1,.05,.15|65+,.2,.1,.3",
            P,
            {"sex": "female"},
            "Women",
            [0.15, 0.3],
        ),
        ("Age,Prevalence,2010,2020|60-64,.1,.05,.15|65+,.2,.1,.3", P, {"year": 2010}, "2010", [0.05, 0.1]),
    ],
)
def test_a_total_does_not_pass_for_the_sex_or_year_of_another_column(lines, kind, part, column, values):
    question = asked(lines, kind, **part)
    own, total = question.choices
    assert (question.keyword, own) == ("column", column)
    assert read(lines, kind, column=own, **part).values == pytest.approx(values)
    with pytest.warns(idm.DataWarning, match=f"'{column}' does"):
        read(lines, kind, column=total, **part)


def test_a_total_beside_the_sexes_is_that_of_both():
    lines = "Age,Population,Male,Female|60-64,300,140,160|65+,200,90,110"
    assert read(lines, POP).values.tolist() == read(lines, POP, sex="both").values.tolist() == [300, 200]


@pytest.mark.parametrize(
    "lines",
    [
        "women_percent,age,prevalence|52,60-64,0.2|55,65-69,0.4",
        "Measure,Response (%),60-64,65-69|Prevalence,71,0.2,0.4",
    ],
)
def test_the_unit_of_one_column_of_numbers_is_not_the_tables(lines):
    assert read(lines).values == pytest.approx([0.2, 0.4])


@pytest.mark.parametrize(
    "lines",
    ["Age / percent,prevalence|60-64,0.2|65-69,0.4", "Measure,Total (%),60-64,65-69|Prevalence,0.3,0.2,0.4"],
)
def test_a_unit_in_the_corner_or_over_the_total_is_the_tables(lines):
    assert read(lines).values == pytest.approx([0.002, 0.004])


def test_a_total_sample_names_no_sex_and_a_year_of_publication_no_year():
    lines = "year_pub,Age,Prevalence,N total|2018,60-64,.1,500|2018,65-69,.2,600"
    table = read(lines)
    assert (table.sex, table.year, table.people.tolist()) == (None, None, [500, 600])
    assert read(lines, sex="female").sex == "female"


def test_a_sample_size_with_holes_is_not_said_to_be_used():
    table = read("Age,Prevalence,Examined|60-64,.1,500|65-69,.2,|70+,.3,")
    assert table.people is None
    assert "gives no sample size" in " ".join(table.notes)
    assert "The sample size is" not in " ".join(table.notes)


def test_a_code_is_named_with_its_heading():
    lines = "Age,Male,Deaths,Population|" + "|".join(
        f"{a},{m},{a - 50},1000" for a in (60, 61, 62) for m in (0, 1)
    )
    assert "for Male 1." in read(lines, "deaths", Male=1).notes[0]


def census(year, oldest):
    return "|".join(
        f"{year},{age},{n}"
        for age, n in [(999, 3300 + oldest), (82, 1200), (83, 1100), (84, 1000), (85, oldest)]
    )


def test_a_code_for_the_total_and_a_last_age_that_holds_all_older_ones():
    lines = "year,age,population|" + census(2005, 4700)
    with pytest.raises(idm.InputError, match="ages='999=total'"):
        read(lines, POP)
    table = read(lines, POP, ages="999=total")
    assert (table.span, table.values.sum()) == ((82, np.inf), 8000)
    assert "read as 85 and over" in " ".join(table.notes)
    assert read("year,age,population|" + census(2005, 900), POP, ages="999=total").span == (82, 86)


def test_a_last_age_that_is_open_in_one_year_is_so_in_all():
    lines = f"year,age,women|{census(1990, 2000)}|{census(2005, 4700)}".replace("|", "\n")
    people = idm.read_populations(lines.encode(), ages="999=total")
    assert people(1990, "female").span == people(2005, "female").span == (82, np.inf)
    assert people(1990, "female").values[-1] == 2000


@pytest.mark.parametrize("heading", ["agegrp", "5-year age group", "Age category (five years)"])
def test_age_groups_that_are_numbered_from_the_middle_are_a_question(heading):
    assert (
        asked(f"{heading},prevalence|" + "|".join(f"{k},0.{k + 10}" for k in range(5, 14))).keyword == "ages"
    )


def test_a_codebook_may_have_codes_that_the_table_lacks():
    book = {1: "18-44", 2: "45-64", 3: "65+"}
    assert read("age,prevalence|2,0.1|3,0.2", ages=book).lower.tolist() == [45, 65]
    with pytest.raises(idm.InputError, match="There is no age '1'"):
        read("age,prevalence|2,0.1|3,0.2|4,0.3", ages=book)
