"""No wrong number from a table: layouts of real producers, the checks on what was read, and pointing at cells."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.tables.reader import read as reader
from idm_explore.tables.reader.options import Ambiguity
from idm_explore.tables.sources import Source

pytestmark = pytest.mark.filterwarnings("error")
LAYOUTS = Path(__file__).with_name("layouts")
#: What each file still has to be told, where it cannot be known.
ANSWERS = {
    "statcan_lx_long.csv": {"quantity": "survivors"},
    "dismod_mr_studies.csv": {"year": "1997"},
    "wpp_thousands.txt": {"unit": "thousands"},
    "sullivan_proportion.xlsx": {"column": "proportion with disability pix"},
}
P, M, POP = "prevalence", "mortality", "population"


def read(lines, kind, **keywords):
    return idm.read_table(lines.replace("|", "\n").encode(), kind, **keywords)


def by_age(heading, *columns, ages=range(40, 90, 10)):
    rows = zip((f"{a}-{a + ages.step - 1}" for a in ages), *columns, strict=True)
    return "|".join([f"age,{heading}", *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "case", json.loads((LAYOUTS / "cases.json").read_bytes()), ids=lambda case: case["file"]
)
def test_a_producers_layout(case):
    path, keywords = LAYOUTS / case["file"], case["keywords"]
    if case["values"] is None:
        with pytest.raises(idm.InputError, match="deaths.*ages='A5:A25'"):
            idm.read_table(path, case["kind"], **keywords)
        return
    for keyword, answer in ANSWERS.get(case["file"], {}).items():
        with pytest.raises(Ambiguity) as asked:
            idm.read_table(path, case["kind"], **keywords)
        assert asked.value.keyword == keyword and answer in asked.value.choices
        keywords = keywords | {keyword: answer}
    table = idm.read_table(path, case["kind"], **keywords)
    assert (list(table.lower), list(table.upper)) == (case["lower"], list(map(float, case["upper"])))
    assert table.values == pytest.approx(case["values"], rel=1e-6)


HUMAN = [0.002, 0.005, 0.012, 0.03, 0.09]
PATIENTS = [0.2, 0.21, 0.22, 0.24, 0.26]


@pytest.mark.parametrize(
    ("lines", "kind", "keywords", "doubt"),
    [
        (by_age("mx", PATIENTS), M, {}, "higher than in any known"),
        (by_age("mx", [0.03] * 5), M, {}, "hardly rises"),
        (by_age("deaths,person-years", [1, 2, 3, 4, 5], [10**6] * 5), M, {}, "lower than in any known"),
        (by_age("rate", [2, 5, 12, 30, 90]), M, {"unit": "proportion"}, "higher than in any known"),
        (
            by_age("ex", [40, 31, 22, 14, 8]),
            M,
            {"column": "ex", "unit": "per 1,000", "quantity": "rates"},
            "hardly|calls it",
        ),
        (by_age("prevalence", [0.85, 0.9, 0.9, 0.95, 0.95]), P, {}, "Most people are ill"),
        (by_age("prevalence (%)", [5, 10, 20, 30, 35]), P, {}, "add up to 100%"),
        (by_age("prevalence (%)", [1, 2, 30, 3, 4]), P, {}, "many times"),
        (by_age("population", [100, 300, 900, 2000, 3500]), POP, {}, "rise steeply"),
        (by_age("population", [90.5, 80.2, 70.1, 50.9, 20.4]), POP, {}, "in thousands"),
        (by_age("deaths", [900, 800, 700, 600, 500]), POP, {"column": "deaths"}, "calls it deaths"),
        (by_age("incidence", [0.2, 0.4, 0.6, 0.8, 0.9]), "incidence", {}, "too high"),
    ],
)
def test_what_is_plainly_labelled_or_chosen_reads_with_a_warning(lines, kind, keywords, doubt):
    with pytest.warns(idm.DataWarning, match=doubt):
        table = read(lines, kind, **keywords)
    assert table.warnings and set(table.warnings) <= set(table.notes)


@pytest.mark.parametrize(
    ("lines", "kind", "keyword"),
    [
        (by_age("rate", PATIENTS), M, "unit"),
        ("Rates in percent|" + by_age("mx", HUMAN), M, "unit"),
        (by_age("mx (%)", [125, 124, 123, 122, 121]), M, "unit"),
        (by_age("Anzahl", [100, 300, 900, 2000, 3500]), POP, "unit"),
        (by_age("mx,qx", HUMAN, [0.04, 0.1, 0.2, 0.5, 0.8]), M, "column"),
        (by_age("mx,lx", HUMAN, [100000, 90000, 70000, 50000, 20000]), M, "column"),
        (by_age("mx,ex", HUMAN, [30, 24, 18, 12, 7]), M, "column"),
        (by_age("study,prevalence", ["Ahl 1981"] * 2 + ["Berg 1997"] * 3, HUMAN), P, "study"),
        (by_age("vuosi,prevalence", [1981] * 2 + [1997] * 3, HUMAN), P, "year"),
    ],
)
def test_a_guess_that_fails_is_a_question(lines, kind, keyword):
    with pytest.raises(Ambiguity) as asked:
        read(lines, kind)
    assert asked.value.keyword == keyword and "Your data tab" in str(asked.value)


def test_a_unit_does_not_make_a_probability_a_rate():
    with pytest.raises(Ambiguity, match="probabilities of death"):
        read(by_age("dödsrisk (per mille)", [20, 50, 110, 260, 600]), M)


def test_falling_numbers_are_asked_about_as_survivors():
    with pytest.raises(Ambiguity, match="as the survivors"):
        read(by_age("vivos", [98000, 96000, 91000, 80000, 60000]), M)


def test_no_age_group_passes_for_a_label():
    rates = "Incidence per 100,000|Year,{},15-39,40-64,65+|2022,17,80,550,1800"
    assert list(read(rates.format("Ages &lt;15"), "incidence").lower) == [0, 15, 40, 65]
    with pytest.raises(idm.InputError, match="not understood"):
        read(rates.format("x=15"), "incidence")


def test_ages_inside_long_headings():
    heads = ",".join(
        f"Prevalence - Gout - Sex: Both - Age: {age} (Percent)"
        for age in ("20 to 29", "10 to 19", "30+ years")
    )
    table = read(f"Entity,Year,{heads}|Utopia,2018,2,1,3|Utopia,2019,5,4,6", P, year=2019)
    assert list(table.values) == pytest.approx([0.04, 0.05, 0.06])


def test_keywords_win_over_guesses():
    q = -np.expm1(-10 * np.array(HUMAN))
    both = by_age("mx,qx", np.round(HUMAN, 9), q * 1.01)
    converted = -np.log1p(-q * 1.01) / 10
    assert read(both, M).values == pytest.approx(HUMAN)
    assert read(both, M, quantity="probabilities").values == pytest.approx(converted)
    assert read(both, M, column="qx").values == pytest.approx(converted)
    assert read(by_age("qx", HUMAN), M, quantity="rates").values == pytest.approx(HUMAN)
    counted = by_age("deaths,people", 1000 * q, [1000] * 5)
    assert read(counted, M, quantity="probabilities").values == pytest.approx(HUMAN)
    cases = by_age("cases,people", [1, 2, 3, 4, 5], [1000] * 5)
    assert read(cases, P, column="cases", unit="percent").values[0] == 0.01


@pytest.mark.parametrize(
    ("labels", "lower", "last"),
    [
        (["moins de 5 ans", "5 à 9 ans", "10 ans ou plus"], [0, 5, 10], np.inf),
        (["0 an", "1 an", "2 ans", "3 ans", "4 ans et plus"], [0, 1, 2, 3, 4], np.inf),
        (["0 lat", "1 rok", "2 lata", "3 lata", "4 lata"], [0, 1, 2, 3, 4], 5),
        (["14 and 15 years", "16 and 17 years", "18 to 19 years"], [14, 16, 18], 20),
        (["Y_LT5", "Y5T9", "Y_GE10"], [0, 5, 10], np.inf),
        (["60", "65", "70", "75"], [60, 65, 70, 75], 80),
    ],
)
def test_ages_are_known_by_their_numbers_even_without_a_heading(labels, lower, last):
    table = read(";%|" + "|".join(f"{label};{k + 2}" for k, label in enumerate(labels)), P)
    assert (list(table.lower), table.upper[-1]) == (lower, last)


def test_numbered_codes_tell_tables_apart():
    rows = [f"{code},{age},{code * age}" for code in (1, 2) for age in (60, 61, 62)]
    assert list(read("|".join(["sesso,age,popolazione", *rows]), POP, sesso=2).values) == [120, 122, 124]


def test_a_wide_group_stands_in_for_finer_ones_without_values():
    table = read(
        "Population|year,70,75,80+,80,85,90+|1980,900,700,600,…,…,…|2010,9,7,…,4,2,1", POP, year=1980
    )
    assert (list(table.values), table.upper[-1]) == ([900, 700, 600], np.inf)


def test_the_scale_of_an_sdmx_export_counts():
    assert list(read("AGE,OBS_VALUE,UNIT_MULT|Y0T4,12,3|Y5T9,11,3", POP).values) == [12_000, 11_000]


SHEET = """Taulukko 3|,,,,,
ikä,a,b,,ikä,c
1,9,9,,50-59,7
2,9,9,,60-69,8
3,9,9,,70-79,9
Toinen taulukko
ikä,sairaat,kaikki
1,10,1000
2,40,2000
3,90,3000
,60,70,80
osuus,0.1,0.2,0.3
toinen,0.4,0.5,0.6
alku,loppu,osuus
60,69,0.01
70,79,0.02"""


@pytest.mark.parametrize(
    ("keywords", "lower", "values", "first_cell"),
    [
        ({"ages": "E4:E6", "values": "F4:F6", "unit": "percent"}, [50, 60, 70], [0.07, 0.08, 0.09], (4, 5)),
        (
            {"ages": "e", "values": "$F", "rows": (4, 6), "unit": "percent"},
            [50, 60, 70],
            [0.07, 0.08, 0.09],
            (4, 5),
        ),
        (
            {"ages": "A", "values": "B", "people": "C", "rows": "9-11", "unit": "cases"},
            [1, 2, 3],
            [0.01, 0.02, 0.03],
            (9, 1),
        ),
        ({"ages": "B12:D12", "values": "B14:D14"}, [60, 70, 80], [0.4, 0.5, 0.6], (14, 1)),
        ({"ages": 12, "values": 13}, [60, 70, 80], [0.1, 0.2, 0.3], (13, 1)),
        ({"ages": "A16:B17", "values": "C"}, [60, 70], [0.01, 0.02], (16, 2)),
    ],
)
def test_any_block_can_be_pointed_at(keywords, lower, values, first_cell):
    table = read(SHEET, P, **keywords)
    assert (list(table.lower), list(table.values)) == (lower, pytest.approx(values))
    assert table.cells["values"][0] == first_cell


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"ages": "A1:"}, "Give a column such as"),
        ({"ages": "ZZ"}, "empty"),
        ({"ages": "A", "values": 4}, "all run down"),
        ({"ages": "A4:A6", "values": "B5:B7"}, "side by side"),
        ({"ages": "A", "values": "B:C"}, "one column"),
        ({"rows": "the first"}, "as in '5-25'"),
        ({"ages": "A", "rows": "90-99"}, "no ages"),
    ],
)
def test_bad_addresses_are_named(keywords, cause):
    with pytest.raises(idm.InputError, match=cause):
        read(SHEET, P, **keywords)


def test_running_out_of_memory_is_a_message(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(reader, "layout", exhausted)
    with pytest.raises(idm.InputError, match="not enough memory"):
        read(by_age("mx", HUMAN), M)


def test_a_refusal_says_how_to_point_at_cells_in_a_call_or_on_a_page():
    content = b"age,prevalence\n60-66,0.1\n65-69,0.2"
    with pytest.raises(idm.InputError, match="overlap.*ages='A5:A25'") as refusal:
        idm.read_table(content, P)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    problem = Source("survey.csv", P, content).read().problem
    assert "overlap" in problem and "mark the cells" in problem and "ages=" not in problem


def test_only_a_heading_that_stands_twice_is_called_repeated():
    with pytest.warns(idm.DataWarning, match="repeats a heading"):
        read(by_age("prevalence,prevalence", HUMAN, HUMAN), P, sex="female", column="prevalence")
    assert read(by_age("prevalence (2019)", HUMAN), P, sex="female").warnings == ()
