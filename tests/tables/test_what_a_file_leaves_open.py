"""Files whose numbers could pass for something else are read rightly, asked about or warned of."""

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.cli import main

pytestmark = pytest.mark.filterwarnings("error")
P, POP = "prevalence", "population"


def read(lines, kind=P, **keywords):
    return idm.read_table(lines.replace("|", "\n").encode(), kind, **keywords)


def count(rows, **keywords):
    return idm.read_people("\n".join(rows).encode(), age="age", ill="dm", **keywords)


@pytest.fixture
def people():
    return read("age,population|70-74,50000|75-79,40000|80-84,25000|85-89,12000|90+,5000", POP)


@pytest.mark.parametrize(
    "lines",
    [
        '"Death rates per 100,000"|age,deaths|70-74,400|75-79,750',
        'age,deaths|70-74,400.0|75-79,750.0|"Values are per 100,000"',
    ],
)
def test_rates_that_are_headed_as_counts_are_not_divided_again(lines, people):
    for beside in {}, {"people": people}:
        with pytest.raises(idm.InputError, match="Choose unit from 'per 100,000'"):
            read(lines, "deaths", **beside)
    assert read(lines, "deaths", unit="per 100,000").values == pytest.approx([0.004, 0.0075])
    assert read(lines, "deaths", unit="cases", people=people).values == pytest.approx([0.008, 0.01875])
    with pytest.raises(idm.InputError, match="Leave the people out"):
        read(lines, "deaths", unit="per 100,000", people=people)


def test_counts_with_decimals_under_a_rates_title_are_doubted_beside_their_own_people():
    lines = '"Death rates per 100,000"|age,deaths,population|70-74,400.5,50000|75-79,750.2,40000'
    with pytest.warns(idm.DataWarning, match="may be rates already"):
        read(lines, "deaths")
    rates = read(lines, "deaths", column="deaths", unit="per 100,000")
    assert rates.values == pytest.approx([0.004005, 0.007502])


def test_the_command_asks_before_it_divides_rates_by_its_population(tmp_path, capsys):
    (survey := tmp_path / "survey.csv").write_text(
        "Prevalence per 1000\nage,cases\n70-74,120\n75-79,150\n80-84,190"
    )
    (nation := tmp_path / "nation.csv").write_text("age,population\n70-74,50000\n75-79,40000\n80-84,25000")
    line = [
        "incidence",
        str(survey),
        f"--population={nation}",
        "--mortality=germany-2002",
        "--R=2",
        "--sex=female",
    ]
    assert main(line) == 1
    assert "first.unit=" in capsys.readouterr().err
    assert main([*line, "--choose=first.unit=per 1,000"]) == 0
    assert "72.5,0.12," in capsys.readouterr().out


@pytest.mark.parametrize("upper", [",Men,,,Women,,", ",,Men,,,Women,", ",,,Men,,,Women"])
def test_a_heading_may_stand_anywhere_above_its_block(upper):
    lines = (
        f"Prevalence (%)|{upper}|age,2010,2015,2020,2010,2015,2020|60-69,6,7,8,3,4,5|70-79,11,12,13,8,9,10"
    )
    assert read(lines, year=2010, sex="male").values == pytest.approx([0.06, 0.11])
    assert read(lines, year=2010, sex="female").values == pytest.approx([0.03, 0.08])


def test_a_plain_last_age_may_hold_the_counts_of_all_older_people(people):
    lines = "age,deaths|70,200|75,300|80,800"
    with pytest.warns(idm.DataWarning, match=r"ages='80=80\+'"):
        assert read(lines, "deaths", people=people).values[-1] == pytest.approx(800 / 25_000)
    assert read(lines, "deaths", people=people, ages="80=80+").values == pytest.approx(
        [0.004, 0.0075, 800 / 42_000]
    )


def test_the_counts_of_one_sex_doubt_a_population_that_names_none(people):
    with pytest.warns(idm.DataWarning, match="the population names none"):
        read("age,male cases,female cases|70-74,3000,3250|75-79,3000,3500", sex="female", people=people)


@pytest.mark.parametrize("heading", ["deaths per month", "monthly deaths"])
def test_monthly_counts_give_yearly_rates(heading, people):
    table = read(f"age,{heading},population|70-74,10,50000|75-79,20,40000", "deaths")
    assert table.values == pytest.approx([0.0024, 0.006])
    assert "deaths a month / " in table.notes[0]
    assert read(f"age,{heading}|70-74,10|75-79,20", "deaths", people=people).values == pytest.approx(
        table.values
    )


@pytest.mark.parametrize(
    "title",
    [
        "Deaths 2015 to 2019",
        "Deaths: five-year total",
        "Deaths January to June 2020",
        "Average monthly deaths",
    ],
)
def test_counts_of_more_or_less_than_a_year_are_doubted(title, people):
    with pytest.warns(idm.DataWarning, match="one year|several years"):
        read(f"{title}|age,deaths|70-74,100|75-79,150", "deaths", people=people)


@pytest.mark.parametrize("title", ["Deaths January to December 2020", "Deaths by five-year age group, 2020"])
def test_counts_of_one_year_are_not(title, people):
    assert read(f"{title}|age,deaths|70-74,100|75-79,150", "deaths", people=people).values[0] == 0.002


@pytest.mark.parametrize(
    "top",
    [
        "Population (rounded to the nearest thousand)|age,population",
        "Population in ten thousands|age,population",
        "age,population (10 000 persons)",
        "age,population (lakhs)",
    ],
)
def test_a_population_in_a_doubtful_unit_is_a_question(top):
    lines = f"{top}|60-69,131000|70-79,90000|80+,42000"
    with pytest.raises(idm.InputError, match="is unclear"):
        read(lines, POP)
    assert read(lines, POP, unit="people").values.sum() == 263_000


def test_rates_per_lakh_and_raised_decimal_points():
    assert read("age,Incidence per lakh|60-69,0.4|70-79,0.9", "incidence").values == pytest.approx(
        [4e-6, 9e-6]
    )
    table = read("Age,Prevalence (%)|60-69,0·8 (0·5–1·2)|70-79,10·0 (8·1–12·3)")
    assert table.values == pytest.approx([0.008, 0.1])
    assert table.limits[0] == pytest.approx([0.005, 0.081])


@pytest.mark.parametrize("edges", [(18, 45, 65, 75, 85), (25, 45, 65, 85), (40, 45, 50, 60, 65, 70)])
def test_repeated_values_of_uneven_groups_count_their_people_once(edges):
    rows = [f"{age},{(np.searchsorted(edges, age, 'right')) / 20},500" for age in range(edges[0], edges[-1])]
    table = read("|".join(["age,prevalence,sample size", *rows]))
    assert table.lower.tolist() == list(edges[:-1])
    assert set(table.people) == {500}


def test_a_rate_stays_flat_where_it_is_repeated_over_several_groups():
    rows = [f"{age},{max(age // 5 - 10, 1) / 1000}" for age in range(20, 75)]
    table = read("|".join(["age,incidence", *rows]), "incidence")
    assert table(np.arange(20, 55)) == pytest.approx(0.001)


def test_neighbouring_groups_with_one_value_keep_their_own_people():
    groups = {40: "0.1,500", 45: "0.2,400", 50: "0.2,300", 55: "0.3,200", 60: "0.4,100"}
    table = read(
        "|".join(["age,prevalence,sample size", *(f"{a},{groups[a - a % 5]}" for a in range(40, 65))])
    )
    assert table.people.tolist() == [500, 400, 300, 200, 100]


ROWS = [
    "1,2010,61,1",
    "1,2010,62,1",
    "2,2010,61,1",
    "2,2020,63,0",
    "1,2010,66,1",
    "2,2010,67,1",
    "2,2020,68,0",
]


@pytest.mark.parametrize("year", ["IYEAR", "SRVY_YR", "wave"])
def test_the_sex_and_year_of_people_under_the_headings_of_surveys(year):
    rows = [f"gndr,{year},age,dm", *ROWS]
    assert count(rows, sex="female", sex_code=2).values.tolist() == [0.5, 0.5]
    assert count(rows, year=2020).people.tolist() == [1, 1]


def test_a_sex_or_year_that_chooses_no_people_is_doubted():
    rows = ["hv104,hv007,age,dm", *ROWS]
    with pytest.raises(idm.InputError, match="In place of sex_code"):
        count(rows, sex="female", sex_code=2)
    with pytest.warns(idm.DataWarning, match="no sex.*'hv104'"):
        count(rows, sex="female")
    with pytest.warns(idm.DataWarning, match="no year.*'hv007'"):
        count(rows, year=2020)
    table = count(rows, sex="female", hv104=2, year=2020, hv007=2020)
    assert (table.sex, table.year, table.values.tolist()) == ("female", 2020, [0, 0])


@pytest.mark.parametrize("code", [98, 99])
def test_a_code_for_unknown_just_above_the_oldest_people_is_doubted(code):
    rows = ["age,dm", *(f"{age},{age % 2}" for age in [*range(80, 98)] * 8 + [code] * 300)]
    with pytest.warns(idm.DataWarning, match=f"'{code}=unknown'"):
        count(rows)
    assert count(rows, ages={code: "unknown"}).people.sum() == 18 * 8


def test_people_over_an_age_and_ages_with_their_codes():
    assert count(["age,dm", "82,0", "83,1", "84,0", ">84,1", ">84,0"]).lower.tolist() == [82, 85]
    table = count(["age,dm", "[1] 40-49,0", "[1] 40-49,1", "[2] 50-59,1", "[-1] keine Angabe,0"])
    assert (table.lower.tolist(), table.people.tolist()) == ([40, 50], [2, 1])


def test_ages_beyond_any_life_are_asked_for_their_unit():
    rows = ["age,dm", "730,1", "745,0", "790,0", "800,1"]
    with pytest.raises(idm.InputError, match="Choose ages from 'months'"):
        count(rows)
    assert count(rows, ages="months").span == (60, 67)
