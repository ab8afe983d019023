"""Small files in each layout give the right numbers, or a refusal that says why."""

import io

import numpy as np
import pandas as pd
import pytest

import idm_explore as idm
from idm_explore.tables.reader.options import Ambiguity

P, INC, M, POP = "prevalence", "incidence", "mortality", "population"
WOMEN = {"sex": "female"}


pytestmark = pytest.mark.filterwarnings("ignore::idm_explore.DataWarning")  # the numbers here are made up


def read(lines, kind=P, **keywords):
    return idm.read_table(lines.replace("|", "\n").encode(), kind, **keywords)


def workbook(form, **sheets):
    stream = io.BytesIO()
    if form == "xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(stream)
    else:
        with pd.ExcelWriter(stream, engine={"xlsx": "openpyxl", "ods": "odf"}[form]) as writer:
            for name, rows in sheets.items():
                pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return stream.getvalue()


# Each holds 0.02 at ages 60-64 and 0.05 at 65-69; a bar ends a line.
SAME = [
    ("age,prevalence|60-64,0.02|65-69,0.05", P, {}),
    ("60-64,0.02|65-69,0.05", P, {}),
    ("age,cases,n|60-64,40,2000|65-69,95,1900|Total,135,3900", P, {}),
    ("age,n,N|60-64,2,100|65-69,5,100", P, {}),
    ("age,sex,cases,total|60-64,f,2,100|65-69,f,5,100|60-64,m,1,100|65-69,m,1,100", P, WOMEN),
    ("age,cases,%|60-64,7,2|65-69,9,5", P, {}),
    ("age,prevalent cases,population|60-64,2,100|65-69,5,100", P, {}),
    ("age,dementia,n|60-64,4,200|65-69,10,200", P, {"unit": "cases"}),
    ("age,cases,base|60-64,4,200|65-69,10,200", P, {"denominator": "base"}),
    ("age,male,female|60-64,0.1,0.02|65-69,0.1,0.05", P, WOMEN),
    ("Alter;Prävalenz (%)|60 bis unter 65;2,0|65 bis unter 70;5,0", P, {}),
    ("age;Prevalence % (95% CI)|65–69;5.0 (4.1-6.0)|60–64;2.0 (1.5-2.8)", P, {}),
    ("Age   Prevalence|60 to 64   2%|65 to 69   5%", P, {}),
    ("Dementia in the German population, %|age,male,female|60-64,1,2|65-69,1,5", P, WOMEN),
    ("Prevalence by age, per 1,000|age,value|60-64,20|65-69,50", P, {}),
    ("age,incidence|(years),per 1000py|60-64,20|65-69,50", INC, {}),
    ("age,deaths per 100,000|60-64,2000|65-69,5000", M, {}),
    ("age,sex,prevalence|60-64,Female.,0.02|65-69,ｆemale,0.05", P, WOMEN),
    ("age,deaths|,per 1000|60-64,20|65-69,50", M, {}),
    ("Deaths per 1000 population|age,men,women|60-64,1,20|65-69,1,50", M, WOMEN),
    ("age,deaths,population (thousands)|60-64,40,2|65-69,100,2", M, {}),
    ("In thousands|age,cases,population|60-64,2,100|65-69,5,100", P, {}),
    ('age,cases,n|60-64,"2,000","100,000"|65-69,"50,000","1,000,000"', P, {}),
    (",Men,,Women,|Age,Cases,Total,Cases,Total|60-64,1,9,2,100|65-69,1,9,5,100", P, WOMEN),
    ("age,sex,prevalence|60-64,male,0.1|,female,0.02|65-69,male,0.1|,female,0.05", P, WOMEN),
    ("sex,age,prevalence|male,60-64,0.1|,65-69,0.1|female,60-64,0.02|,65-69,0.05", P, WOMEN),
    ("Prevalence in women|age,%|60-64,2|65-69,5||Prevalence in men|age,%|60-64,1|65-69,1", P, WOMEN),
    ("Prevalence (%)|age,value|60-64,9|65-69,9||Incidence per 1000|age,value|60-64,20|65-69,50", INC, {}),
    ("Prevalence (%)|age,value|60-64,2|65-69,5||Incidence per 1000|age,value|60-64,9|65-69,9", P, {}),
    ("Prevalence (%)|Age,60-64,65-69,Total|Men,1,1,1|Women,2,5,3", P, WOMEN),
    ("Age,60-64,65-69|Cases,40,95|N,2000,1900", P, {}),
    ("age,2010,2020|60-64,0.1,0.02|65-69,0.1,0.05", P, {"year": 2020}),
    ("age,prevalence|62.5,0.02|67.5,0.05", P, {}),
    ("age from,age to,prevalence|60,64,0.02|65,69,0.05", P, {}),
    ("age,prevalence|60-69,0.03|60-64,0.02|65-69,0.05", P, {}),
    ("age,value|60-64,0.02|65-69,0.05", M, {"quantity": "rates"}),
    ("Sex,Men,Men,Women,Women|Age,60-64,65-69,60-64,65-69|Prevalence,0.1,0.1,0.02,0.05", P, WOMEN),
    (
        "Prevalence (%)|,2010,,2020,|Age,60-64,65-69,60-64,65-69|Men,1,1,1,1|Women,1,1,2,5",
        P,
        WOMEN | {"year": 2020},
    ),
    ("Age,60-64,,65-69,|Sex,m,f,m,f|Prevalence,0.1,0.02,0.1,0.05", P, WOMEN),
    ("Age,60-64,,65-69,|,Cases,N,Cases,N|Women,2,100,5,100", P, {}),
    ("Age,60-64,,65-69,|,n,%,n,%|Women,20,2,50,5", P, {"counts": "cases"}),
    ("Age,60-64,,65-69|N,2000,,1900|Cases,40,,95", P, {}),
    ("age,n,total %|60-64,100,2|65-69,100,5", P, {"counts": "sample size"}),
    ("Table 1, prevalence, per 1000|Age,60-64,65-69|Women,20,50", P, {}),
    (",Men,,Women,|age,n,N,n,N|60-64,1,100,2,100|65-69,1,100,5,100", P, WOMEN),
    ("age,n,total|60-64,2,100|65-69,5,100", P, {"column": "n", "unit": "cases"}),
    ("age,people with dementia,people|60-64,2,100|65-69,5,100", P, {}),
    ('age,cases,n|60-64,20,"1,000"|65-69,50,"1,000"', P, {}),
    ('age,cases,n|60-64,"2,000","100,000"|65-69,"5,000","100,000"', P, {}),
    ("age\tcases\tn|60-64\t20\t1,000|65-69\t50\t1,000", P, {}),
    ("Alter;Fälle;Personen|60-64;40;2.000|65-69;100;2.000", P, {}),
    ("age,sex,year,prevalence|60-64,,,0.02|65-69,,,0.05", P, WOMEN),
    ("age,sex,prevalence|60-64,,0.02|65-69,,0.05|60-64,m,0.1|65-69,m,0.1", P, {"sex": "(blank)"}),
    ("age,cases,n,prevalence|60-64,,,0.02|65-69,,,0.05", P, {}),
    ("age,prevalence|[60,65),0.02|[65,70),0.05", P, {}),
    ("age,wave,prevalence|60-64,1,0.1|65-69,1,0.1|60-64,2,0.02|65-69,2,0.05", P, {"wave": 2}),
    ("Prevalence (%)|age,males,females,persons|60-64,1,3,2|65-69,4,6,5", P, {"sex": "both"}),
    ("age,cases (%),N|60-64,20 (2.0),1000|65-69,50 (5.0),1000", P, {}),
    ("age,prevalence|60-64,20 (2.0%)|65-69,50 (5.0%)", P, {}),
    ("Edad;Prevalencia (%)|De 60 a 64 años;2|De 65 a 69 años;5", P, {}),
    ("年齢,%|60歳～64歳,2|65歳～69歳,5", P, {}),
    ("AGE,OBS_VALUE,UNIT_MEASURE|Y60T64,2,PT|Y65T69,5,PT", P, {}),
    ("Age \\ per 1000,women|60-64,20|65-69,50", P, {}),
    ("Prevalence at 2.3 percent growth|age,value|60-64,0.02|65-69,0.05", P, {}),
    (
        "age,cause,prevalence|60-64,Stroke,0.02|65-69,STROKE,0.05|60-64,Gout,0.1|65-69,gout,0.1",
        P,
        {"cause": "stroke"},
    ),
    ("age,cases,n|60-64,2,100|65-69,5,100|70+,Suppressed,Not Applicable", P, {}),
    ("age,sex,deaths,total population|60-64,f,2,100|65-69,f,5,100|60-64,m,1,9|65-69,m,1,9", M, WOMEN),
]


@pytest.mark.parametrize(("lines", "kind", "keywords"), SAME)
def test_layouts(lines, kind, keywords):
    table = read(lines, kind, **keywords)
    np.testing.assert_allclose([table.lower, table.upper, table.values], [[60, 65], [65, 70], [0.02, 0.05]])


@pytest.mark.parametrize(
    ("lines", "kind", "unit"),
    [
        ("age,prevalence|60-64,20|65-69,50|Values per 1,000", P, "per 1,000"),
        ("age,incidence|60-64,2000|65-69,5000|Note: rates per 100,000 person-years", INC, "per 100,000"),
        ("age,deaths,population|60-64,40,2|65-69,100,2|Population in thousands", M, "thousands"),
        ("Age,60-64,65-69|Prevalence,20,50|Values per 1,000", P, "per 1,000"),
        ("age,deaths|60-64,20|65-69,50|Per 1,000 people", M, "per 1,000"),
    ],
)
def test_a_footer_proposes_a_unit_and_never_sets_one(lines, kind, unit):
    with pytest.raises(Ambiguity, match="a footer says") as asked:
        read(lines, kind)
    assert (asked.value.keyword, asked.value.choices[0]) == ("unit", unit)
    np.testing.assert_allclose(read(lines, kind, unit=unit).values, [0.02, 0.05])


@pytest.mark.parametrize(
    ("lines", "kind", "keywords", "keyword"),
    [
        ("age,male,female|60-64,0.1,0.2|65-69,0.1,0.2", P, {}, "sex"),
        ("Prevalence in men|age,value|60-64,0.1|65-69,0.2", P, WOMEN, "sex"),
        ("age,prevalence|60-64,0.1|65-69,0.2|Men only", P, WOMEN, "sex"),
        ("Prevalence in 2015|age,value|60-64,0.1|65-69,0.2", P, {"year": 2002}, "year"),
        ("age,prevalence|60-64,0.5|65-69,2", P, {}, "unit"),
        ("age,incidence per 500|60-64,0.1|65-69,0.2", INC, {}, "unit"),
        ("Prevalence (%) and incidence|age,prevalence,incidence|60-64,2,0.01|65+,5,0.02", INC, {}, "unit"),
        ("age,population|60-64,1.850|65-69,1.700", POP, {}, "decimal"),
        ("age,value|60-64,0.1|65-69,0.2", M, {}, "quantity"),
        ("age;population|60-64;1.850|65-69;1.700", POP, {}, "decimal"),
        ("age,prevalence|60-64,0.1|70-74,0.2", P, {}, "gaps"),
        ("age,mx|60,0.1|61,0.1|63,0.1|64,0.1", M, {}, "gaps"),
        ("age,mx|0,0.1|04-Jan,0.1|09-May,0.1|10-14,0.1|15-19,0.1", M, {}, "dates"),
        ("age,urban,rural|60-64,0.1,0.2|65-69,0.1,0.2", P, {}, "column"),
        ("cause,age,prevalence|a,60-64,0.1|a,65+,0.2|b,60-64,0.1|b,65+,0.2", P, {}, "cause"),
        ("kind,age,prevalence|aa,60-64,0.1|aa,65+,0.2|bb,60-64,0.1|bb,65+,0.2", P, {}, "kind_column"),
        ("age,n,%|60-64,20,2|65-69,50,5", P, {}, "counts"),
        ("age,prevalence,standard population|60-64,0.1,6000|65-69,0.2,5500", P, {}, "counts"),
        ("age,males,females,persons|60-64,1,2,3|65-69,1,5,6", POP, {}, "sex"),
        ("age;deaths;exposure|60-64;2;100.125|65-69;5;100.250", M, {}, "decimal"),
        ("age,mx|0,0.1|43556,0.1|43713,0.1|10-14,0.1|15-19,0.1", M, {}, "dates"),
    ],
)
def test_ambiguity_names_a_keyword_whose_choices_settle_it(lines, kind, keywords, keyword):
    with pytest.raises(Ambiguity) as caught:
        read(lines, kind, **keywords)
    assert caught.value.keyword == keyword
    assert read(lines, kind, **keywords | {keyword: caught.value.choices[-1]}).values.size > 1


@pytest.mark.parametrize(
    ("lines", "kind", "keywords", "cause"),
    [
        ("age,prevalence|60-64,0.1|60-64,0.2|65+,0.3", P, {}, "twice, in row 2 and row 3"),
        ("age,prevalence|60-66,0.1|65-69,0.2", P, {}, "overlap"),
        ("6o-64,0.1|65-69,0.1|70+,0.2", P, {}, "row 1 is not understood"),
        ("age,population|6o-64,2000|65-69,1900|70-74,1850", POP, {}, "row 2 is not understood"),
        ("age,population|60-64,2000|65 or so,1900|70-74,1850", POP, {}, "row 3 is not understood"),
        ("age,population|60-64,900|65-69,1,200", POP, {}, "Row 3 has more cells"),
        ("age,population|60-64,900|70-74,800", POP, {"gaps": "interpolate"}, "cannot be interpolated"),
        ("age,population|60-64,12 k|65-69,11 k|70+,900", POP, {}, "not a number"),
        ("age,population (%)|60-64,12|65-69,11", POP, {}, "shares"),
        ("Prevalence in the population|age,value|60-64,2|65-69,5", POP, {}, "holds prevalence"),
        ("Life expectancy|age,value|60-64,20|65-69,16", M, {}, "life expectancy"),
        ("age,mortality rate ratio|60-64,0.9|65-69,0.8", M, {}, "ratios"),
        ("age,cases,person-years|60-64,2,100|65-69,5,100", P, {}, "new cases"),
        ("age,cases,n,prevalence|60-64,2,100,0.02|65-69,5,100,0.05", INC, {}, "not incidence"),
        ("age,cases male,cases female,n|60-64,1,2,100|65-69,1,5,100", P, WOMEN, "no number of people"),
        ("age,cases,n|60-64,200,100|65-69,5,100", P, {}, "row 2 has more cases"),
        ("age,prevalence|60-64,0.1|65+,0.2|age,incidence|60-64,0.1|65+,0.2", P, {}, "second table"),
        ("age,men,age,women|60-64,0.1,65-69,0.1|65-69,0.2,70-74,0.2", P, WOMEN, "two ages"),
        ("age,prevalence|60-64,0.1|65+,0.2", P, {"colour": "red"}, "nothing called colour"),
        ("age,cases,controls|60-64,2,98|65-69,5,95", P, {}, "healthy people"),
        ("age,10-year incidence (%)|60-64,2|65-69,5", INC, {}, "risks over several years"),
        ("age,deaths from stroke,population|60-64,2,100|65-69,5,100", M, {}, "one cause"),
    ],
)
def test_refusals(lines, kind, keywords, cause):
    with pytest.raises(idm.InputError, match=cause):
        read(lines, kind, **keywords)


def test_notes_say_what_was_set_aside():
    table = read("age,prevalence|Infants,0.01|60-64,0.1|65-69,0.2|70+,|Total,0.15|,0.3")
    assert table.upper.tolist() == [65, 70]
    for left in ("'Infants' in row 2, row 7", "70+", "Total"):
        assert left in " ".join(table.notes)
    assert "'oldest' in row 4" in read("age,population|60-64,1900|65-69,2000|oldest,1850", POP).notes[1]
    assert "'femal' in row 2" in read("age,sex,prevalence|60,femal,0.1|61,f,0.1|62,f,0.1", **WOMEN).notes[1]


@pytest.mark.parametrize(
    ("counts", "people"), [("sample size", [20, 100]), ("cases", [1000, 2000]), ("neither", None)]
)
def test_counts_beside_a_prevalence(counts, people):
    table = read("age,n,%|60-64,20,2|65-69,100,5", counts=counts)
    assert (table.values.tolist(), table.people) == ([0.02, 0.05], pytest.approx(people))
    assert read("age,examined,%|60-64,20,2|65-69,100,5").people.tolist() == [20, 100]


def test_over_an_age_starts_after_the_group_that_holds_it():
    assert read("age,prevalence|<65,0.02|65-74,0.05|>74,0.1").lower.tolist() == [0, 65, 75]


def test_counts_near_2000_are_not_years():
    assert read("60-64,2000|65-69,1900|70+,1850", POP).values.tolist() == [2000, 1900, 1850]
    assert read("age,Prevalence (n = 2000)|60-64,0.1|65+,0.2").year is None


def test_probabilities_become_rates():
    table = read("Probability of dying|age,mortality|60-64,0.1|65-69,0.2|70+,1", M)
    np.testing.assert_allclose(table.values, -np.log([0.9, 0.8]) / 5)


def test_plain_numbers_as_ages():
    assert read("age,prevalence|62.5,0.1|67.5,0.1|75,0.1").upper.tolist() == [65, 70, 80]
    assert read("mid age,prevalence|65,0.1|75,0.1").lower.tolist() == [60, 70]
    assert read("age,population|75-79,9|80-84,9|85-,9", POP).upper[-1] == np.inf


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_workbooks(form):
    def rows(*values):
        return [["Survey"], ["Age", "Prevalence (%)"], *zip(["60-64", "65+"], values, strict=True)]

    book = workbook(form, Notes=[["About"]], Men=rows(0.02, 0.05), Women=rows(3, 6))
    np.testing.assert_allclose(idm.read_table(book, P, sex="female").values, [0.03, 0.06])
    with pytest.raises(Ambiguity, match="sheet from 'Men', 'Women'"):
        idm.read_table(book, P)
    with pytest.raises(Ambiguity, match="shown as 5%"):
        idm.read_table(book, P, sheet="Men")
    with pytest.raises(Ambiguity, match="no sex"):
        idm.read_table(book, P, sheet="Men", sex="female")


def test_frames():
    long = pd.DataFrame({"age": [60, 65] * 2, "sex": list("ffmm"), "prevalence": [0.02, 0.05, 0.1, 0.1]})
    indexed = long.set_index(["sex", "age"])
    wide = indexed.prevalence.unstack()
    for frame in (long, indexed, indexed.prevalence, indexed.unstack("sex"), indexed.unstack(), wide, wide.T):
        table = idm.read_table(frame, P, sex="female")
        assert (table.lower.tolist(), table.values.tolist()) == ([60, 65], [0.02, 0.05])


@pytest.mark.parametrize("kind", [P, INC, M, POP])
@pytest.mark.parametrize("edges", [[0, 1, 5, 10, np.inf], [0, 1, 2, 3, 4]])
def test_to_frame_reads_back(kind, edges):
    table = idm.AgeTable(edges[:-1], edges[1:], np.arange(19, 23) * (100 if kind == POP else 0.01), kind)
    pd.testing.assert_frame_equal(idm.read_table(table.to_frame(), kind).to_frame(), table.to_frame())


@pytest.mark.parametrize("seed", range(200))
def test_one_table_in_many_dialects(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    edges = pick(0, 20, 60) + np.cumsum([0, *rng.choice([5, 10], 5)])
    truth = rng.integers(1, 9000, (2, 6)) / 1e4
    closed, last = pick("{0}-{1}", "{0}–{1}", "{0} to {1}", "[{0},{2})", "{0} bis unter {2} Jahre"), edges[-1]
    ages = [closed.format(a, b - 1, b) for a, b in zip(edges, edges[1:], strict=False)]
    ages.append(pick(f"{last}+", f">={last}", f"{last} and over", f"{last} Jahre und älter"))
    unit, scale = pick(("%", 100), ("per 1,000", 1e3), ("je 100 000", 1e5))
    mark, group = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", " "))
    cells = [[f"{v * scale:,.2f}".translate({44: group, 46: mark}) for v in row] for row in truth]
    age, sex, men, women = pick(
        ("Age", "Sex", "Men", "Women"), ("ALTER", "GESCHLECHT", "männlich", "weiblich")
    )
    wide = [[age, men, women], *([ages[k], cells[0][k], cells[1][k]] for k in rng.permutation(6))]
    long = [
        [sex, age, "value"],
        *([s, row[0], row[k]] for k, s in ((1, men), (2, women)) for row in wide[1:]),
    ]
    rows = pick(wide, long, list(zip(*wide, strict=True)))
    in_a_footer = pick(False, True)
    rows = [*rows, [], [f"Prävalenz ({unit})"]] if in_a_footer else [[f"Prevalence ({unit})"], [], *rows]
    if form := pick("", "", "", "xlsx", "xls"):
        content = workbook(form, Table=rows)
    else:
        delimiter = pick(",", ";", "\t")
        lines = (delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in rows)
        content = pick("\n", "\r\n").join(lines).encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    answers = {}
    if in_a_footer:
        with pytest.raises(Ambiguity, match="a footer says") as asked:
            idm.read_table(content, P, sex="female")
        answers["unit"] = asked.value.choices[0]
    table = idm.read_table(content, P, sex="female", **answers)
    np.testing.assert_allclose(table.values, truth[1])
    assert (table.lower.tolist(), table.upper.tolist()) == ([*edges], [*edges[1:], np.inf])


@pytest.mark.parametrize("seed", range(10))
def test_random_damage_gives_a_table_or_an_input_error(seed):
    rng = np.random.default_rng(seed)
    book = workbook("xlsx", Table=[["age", "prevalence"], ["60-64", 0.1], ["65+", 0.2]])
    refused = 0
    for lines, kind, keywords in [*SAME * 4, (None, P, {})]:
        content = bytearray(lines.replace("|", "\n").encode() if lines else book)
        for at in rng.integers(len(content), size=3):
            content[at : at + rng.integers(4)] = rng.choice(
                list(b',;\n"-+.%09e \xff'), rng.integers(3)
            ).tolist()
        try:
            assert np.isfinite(idm.read_table(content, kind, **keywords).values).all()
        except idm.InputError:
            refused += 1
    assert refused


def test_an_xls_file_that_claims_billions_of_cells_does_not_end_the_process():
    book = bytearray(workbook("xls", Table=[["age", "prevalence"], ["60-64", 0.1], ["65+", 0.2]]))
    dimensions = book.index(b"\x00\x02\x0e\x00")
    book[dimensions + 8 : dimensions + 12] = b"\xff\xff\xff\x7f"
    try:
        assert idm.read_table(book, P).values.tolist() == [0.1, 0.2]
    except idm.InputError as error:  # python-calamine before 0.11 believes the claim, and aborts
        assert "damaged" in str(error)


def test_a_workbook_that_aborts_the_library_is_refused(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("import os; os.abort()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(idm.InputError, match="damaged"):
        idm.read_table(workbook("xlsx", Table=[["age", "prevalence"], ["60-64", 0.1], ["65+", 0.2]]), P)


def test_a_full_hmd_file_loads():
    rows = (f"  {y}   {a}   {y / 1e5:.5f}   0.5   0.5" for y in range(1751, 2024) for a in range(111))
    table = read("Death rates||  Year   Age   Female   Male   Total|" + "|".join(rows), M, year=1900, **WOMEN)
    assert table.values.tolist() == [0.019] * 111


@pytest.mark.parametrize(
    ("piece", "times"), [(b"x", 50_000_001), (b"60,1\n", 500_001), (b"1,", 5_000_001), (b"1,", 5_001)]
)
def test_limits(piece, times):
    with pytest.raises(idm.InputError, match="limit of"):
        idm.read_table(piece * times, P)


def test_incidence_by_cause_and_metric_is_marked_as_per_head():
    rows = [
        f"{measure},Dementia,Rate,{age}-{age + 4},{10 * age}"
        for measure in ("Incidence", "Prevalence")
        for age in (60, 65, 70)
    ]
    export = "\n".join(["measure,cause,metric,age,val", *rows]).encode()
    assert idm.read_table(export, "incidence").per_head is True
    assert idm.read_table(export, "prevalence").per_head is False
    assert idm.read_table(b"age,incidence per 1000\n60-64,6\n65-69,7", "incidence").per_head is False


def test_an_interval_may_be_headed_once_over_its_two_columns():
    rows = [["Age", "Prevalence (%)", "95% UI", ""], ["60-64", 13, 11, 16], ["65-69", 27, 22, 35]]
    for source in workbook("xlsx", table=rows), "\n".join(",".join(map(str, row)) for row in rows).encode():
        table = idm.read_table(source, P)
        assert table.limits == pytest.approx(np.array([[0.11, 0.22], [0.16, 0.35]]))


def test_a_comma_is_not_blamed_for_a_workbooks_column_without_a_heading():
    rows = [["Age", "Prevalence (%)", ""], ["60-64", 13, 7], ["65-69", 27, 9]]
    assert idm.read_table(workbook("xlsx", table=rows), P).values == pytest.approx([0.13, 0.27])
    with pytest.raises(idm.InputError, match="more cells than there are headings"):
        read("Age,Prevalence (%)|60-64,13,7|65-69,27,9")
