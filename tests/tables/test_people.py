"""A survey with one row per person."""

import io
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import idm_explore as idm
from idm_explore.tables.reader.options import Ambiguity

pytestmark = pytest.mark.filterwarnings("error")
LAYOUTS = Path(__file__).with_name("layouts")


def people(seed=0, size=3000):
    rng = np.random.default_rng(seed)
    age = rng.integers(40, 80, size)
    status = np.where(rng.random(size) < age / 300, 1, 2)
    return pd.DataFrame(
        {
            "SEQN": np.arange(size),
            "RIAGENDR": rng.integers(1, 3, size),
            "RIDAGEYR": age,
            "DIQ010": np.where(rng.random(size) < 0.05, rng.choice([7, 9], size), status),
            "WTMEC2YR": rng.gamma(2, 5000, size).round(2),
        }
    )


def saved(frame, form):
    stream = io.BytesIO()
    if form == "frame":
        return frame
    if form in ("stata", "old stata"):
        frame.to_stata(stream, write_index=False, version=118 if form == "stata" else 114)
    elif form == "xlsx":
        frame.to_excel(stream, index=False)
    elif form == "german":
        stream.write(("Erhebung 2020\n\n" + frame.to_csv(index=False, sep=";", decimal=",")).encode("utf-16"))
    else:
        frame.to_csv(stream, index=False)
    return stream.getvalue()


def asked(*arguments, **keywords):
    with pytest.raises(Ambiguity) as question:
        idm.read_people(*arguments, **keywords)
    return question.value


@pytest.mark.parametrize(
    ("seed", "form"), list(enumerate(["csv", "german", "frame", "stata", "old stata", "xlsx"]))
)
def test_weighted_counts_are_those_of_pandas(seed, form):
    frame, width = people(seed), (5, 10, 2)[seed % 3]
    source = saved(frame, form)
    with pytest.raises(idm.InputError, match="one row per person.*read_people.*'DIQ010'"):
        idm.read_table(source, "prevalence")
    table = idm.read_people(
        source, "RIDAGEYR", "DIQ010", "WTMEC2YR", width, "female", cases=1, missing=[7, 9], sex_code=2
    )
    women = frame[(frame.RIAGENDR == 2) & (frame.DIQ010 < 3)]
    group, w = women.RIDAGEYR // width * width, women.WTMEC2YR
    total = w.groupby(group).sum()
    assert table.lower.tolist() == total.index.tolist() and table.sex == "female"
    assert table.values == pytest.approx((w * (women.DIQ010 == 1)).groupby(group).sum() / total)
    assert table.people == pytest.approx(total**2 / (w**2).groupby(group).sum())
    assert "Clustering" in " ".join(table.notes) and len(pickle.dumps(table)) < 5000


def test_a_sas_transport_file_whose_weight_of_0_pandas_reads_as_tiny():
    table = idm.read_people(LAYOUTS / "people.xpt", "RIDAGEYR", "DIQ010", "WTMEC2YR", cases=1, missing=9)
    assert table.values == pytest.approx([5 / 8, 3 / 10]) and table.people == pytest.approx(
        [64 / 22, 100 / 22]
    )
    assert "2 with no status under 'DIQ010', 1 with no weight" in " ".join(table.notes)


def test_zeros_and_ones_need_no_codes():
    path = LAYOUTS / "one_row_per_person.csv"
    table = idm.read_people(path, age="age", ill="prevalentHyp", width=1)
    assert (table.lower.tolist(), table.sex) == ([52, 53, 54, 55], "both")
    assert (
        table.values == pytest.approx([0, 1 / 3, 2 / 3, 1])
        and "54: 4 ill / 6 people = 66.67%" in table.notes[0]
    )
    assert idm.read_people(path, "age", "prevalentHyp", sex="male").people.tolist() == [9, 3]


def test_columns_and_codes_are_asked_for_and_never_guessed():
    frame = people()
    assert asked(frame).choices[0] == "RIDAGEYR" and set(asked(frame).choices) == set(frame.columns)
    assert asked(frame, "RIDAGEYR").keyword == "ill"
    assert asked(frame, "RIDAGEYR", "DIQ010").choices == ("1", "2", "7", "9")
    assert asked(frame, "RIDAGEYR", "DIQ010", cases=1).choices == ("2", "7", "9", "none")
    assert asked(frame, "RIDAGEYR", "DIQ010", cases=3).keyword == "cases"
    assert asked(frame, "RIDAGEYR", "DIQ010", cases=1, missing=[], sex="male").keyword == "sex_code"
    words = frame.assign(DIQ010=frame.DIQ010.map({1: "yes", 2: "no"}))
    assert asked(words, "RIDAGEYR", "DIQ010").choices == ("no", "yes")
    table = idm.read_people(words, "RIDAGEYR", "DIQ010", cases="Yes")
    assert table.people.sum() == (frame.DIQ010 < 3).sum() and "'WTMEC2YR'" in " ".join(table.notes)


def test_a_column_that_only_marks_the_ill_asks_what_its_empty_cells_are():
    rows = b"age,ill\n60,x\n61,\n62,\n63,\n"
    assert asked(rows, "age", "ill", cases="x").choices == ("(blank)", "none")
    assert idm.read_people(rows, "age", "ill", cases="x", missing="none").values.tolist() == [0.25]


def counted(column, heading="age", **keywords):
    ill = np.arange(len(column)) % 9 == 0
    return idm.read_people(pd.DataFrame({heading: column, "ill": ill}), heading, "ill", **keywords)


def test_ages_as_groups_codes_months_and_fractions():
    groups = counted(["65+", "18-44", "45-64", "Refused"] * 30)
    assert (groups.lower.tolist(), groups.people.tolist()) == ([18, 45, 65], [30] * 3)
    with pytest.raises(Ambiguity, match="codes"):
        counted([3, 1, 2, 4] * 30)
    assert counted([3, 1, 2, 4] * 30, ages=["18-24", "25-44", "45+", "unknown"]).lower.tolist() == [
        18,
        25,
        45,
    ]
    assert counted([6, 11, 12, 23, 24, 35] * 30, "age in months", width=1).people.tolist() == [60] * 3
    exact = counted(np.linspace(18.2, 29.9, 5000))
    assert (exact.lower.tolist(), exact.upper.tolist()) == ([18, 20, 25], [20, 25, 30])


def test_an_oldest_age_that_holds_all_older_ones_is_open_and_codes_beyond_it_are_doubted():
    ages = [*range(70, 80)] * 20 + [80] * 150
    assert (counted(ages).lower[-1], counted(ages).upper[-1]) == (80, np.inf)
    with pytest.warns(idm.DataWarning, match="codes"):
        counted([*ages, 99, 99])
    assert counted([*ages, 99, 99, 999, -9], ages={99: "unknown"}).people.tolist() == [100, 100, 150]


def test_people_who_are_there_twice_are_doubted_and_a_visit_can_be_chosen():
    once = people().query("DIQ010 < 3")
    twice = pd.concat([once.assign(visit=1, year=2010), once.assign(visit=2, year=2015)])
    with pytest.warns(idm.DataWarning, match="repeat a value of 'SEQN'"):
        idm.read_people(twice, "RIDAGEYR", "DIQ010", cases=1)
    assert idm.read_people(twice, "RIDAGEYR", "DIQ010", cases=1, visit=2).people.sum() == len(once)
    assert idm.read_people(twice, "RIDAGEYR", "DIQ010", cases=1, year=2015).year == 2015


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"ill": "WTMEC2YR"}, "different values"),
        ({"weight": "negative"}, "no number from 0 up"),
        ({"weight": "thousands"}, "decimal mark or a thousands separator"),
        ({"width": 2.5}, "whole number"),
        ({"region": 3}, "nothing called region"),
        ({"RIAGENDR": 3}, "no riagendr '3'"),
    ],
)
def test_bad_input_is_named(keywords, cause):
    frame = people().assign(negative=-1.0, thousands="1,234")
    with pytest.raises(idm.InputError, match=cause):
        idm.read_people(frame, **{"age": "RIDAGEYR", "ill": "DIQ010", "cases": 1, "missing": 9} | keywords)


def test_more_people_than_a_table_may_have_rows():
    rows = b"age,ill\n" + b"60,0\n61,0\n62,0\n63,1\n66,1\n67,0\n" * 100_000
    assert idm.read_people(rows, "age", "ill").people.tolist() == [400_000, 200_000]
    with pytest.raises(idm.InputError, match="one row per person"):
        idm.read_table(rows, "prevalence")


@pytest.mark.parametrize("form", ["csv", "stata", "old stata", "xpt"])
def test_random_damage_gives_a_table_or_an_input_error(form):
    whole = (LAYOUTS / "people.xpt").read_bytes() if form == "xpt" else saved(people(size=40), form)
    rng, refused = np.random.default_rng(1), 0
    for _ in range(60):
        content = bytearray(whole)
        for at in rng.integers(len(content), size=3):
            content[at : at + 1] = rng.choice(list(b',;\n"-.09e \xff\0'), rng.integers(3)).tolist()
        try:
            with warnings.catch_warnings(action="ignore"):
                table = idm.read_people(content, "RIDAGEYR", "DIQ010", "WTMEC2YR", cases=1, missing=[])
            assert np.isfinite(table.values).all()
        except idm.InputError:
            refused += 1
    assert refused


def test_weights_with_thousands_set_apart():
    rows = b"age;dm;wt\n61;1;1.200\n62;0;800\n66;1;950\n67;0;1.900"
    assert asked(rows, "age", "dm", "wt").keyword == "decimal"
    assert idm.read_people(rows, "age", "dm", "wt", decimal=",").values == pytest.approx([0.6, 1 / 3])


def test_ages_that_are_the_starts_of_groups_and_ages_in_thousands_of_days():
    assert counted([50, 55, 60, 65] * 30).upper.tolist() == [55, 60, 65, 70]
    assert counted([100, 500, 900, 1200, 1500] * 30, "agedays", width=1).people.tolist() == [30] * 5


@pytest.mark.parametrize("codes", [(3, 4, 5, 6, 7), (1, 2, 3), (2, 5, 13)])
def test_small_whole_ages_may_be_codes_wherever_they_start(codes):
    rows = "\n".join(["_AGEG5YR,ill", *(f"{code},{ill}" for code in codes for ill in (0, 0, 0, 1))]).encode()
    columns = {"age": "_AGEG5YR", "ill": "ill"}
    with pytest.raises(idm.InputError, match="may be years, or the codes"):
        idm.read_people(rows, **columns)
    book = {code: f"{15 + 5 * code}-{19 + 5 * code}" for code in range(1, 14)}
    table = idm.read_people(rows, **columns, ages=book)
    assert table.lower.tolist() == [15 + 5 * code for code in codes]
    assert table.values == pytest.approx(0.25)
    assert idm.read_people(rows, **columns, ages="years").span == (codes[0], codes[-1] + 1)
