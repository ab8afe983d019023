"""From tables to incidence: the library call and the command."""

import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import idm_explore as idm
from idm_explore.cli import main
from idm_explore.model.doubts import collecting

LOWER = np.arange(40, 95, 5)
MODEL = idm.Model(
    lambda t, a: np.exp(-9 + 0.07 * a - 0.01 * (t - 2000)),
    idm.Mortality(m=lambda a: np.exp(-10 + 0.09 * a), R=2),
)
WOMEN = (
    "Alter;Prävalenz (%)\n60-64;0,6\n65-69;1,3\n70-74;3,1\n75-79;6,8\n80-84;12,8\n85-89;23,1\n90-94;31,3\n"
)
GERMAN = ["--mortality", "germany-2002", "--sex", "female", "--R", "2.4"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "women.csv").write_text(WOMEN, encoding="cp1252")
    rows = [
        f"{t},{a}-{a + 4},{1e5 * MODEL.prevalence(t, a + 2.5)},100000" for t in (2000, 2005) for a in LOWER
    ]
    (tmp_path / "two.csv").write_text("\n".join(["year,age,cases,n", *rows]))
    (tmp_path / "life.csv").write_text(
        "age,mx\n" + "".join(f"{a},{np.exp(-9.955 + 0.09 * a)}\n" for a in range(100))
    )
    return tmp_path


def test_one_survey_gives_the_ode_papers_incidence(capsys):
    assert (
        main(["incidence", "women.csv", *GERMAN, "--population", "Germany", "--population-year", "2002"]) == 0
    )
    out, notes = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out))
    assert list(100 * table.incidence) == pytest.approx([0.11, 0.23, 0.65, 1.25, 2.98, 5.64, 9.07], abs=0.005)
    assert table.lower.isna().all() and "no calendar trend" in notes and "Age of onset: mean" in notes


@pytest.mark.parametrize("years", [("2000", "2005"), ("2005", "2000")])
def test_two_surveys_with_counts_give_the_true_incidence_within_bands(years):
    options = ["--mortality", "life.csv", "--R", "2", "--year", *years, "-o", "out.csv"]
    assert main(["incidence", "two.csv", "two.csv", *options]) == 0
    table = pd.read_csv("out.csv")
    true = MODEL.incidence(2002.5, table.age.to_numpy())
    assert list(table.age) == list(LOWER[1:-1] + 2.5)
    first, second = MODEL.prevalence([[2000], [2005]], LOWER + 2.5)
    exact = idm.incidence_from_two_surveys(LOWER + 2.5, first, second, 2000, 2005, MODEL.mortality)
    assert table.incidence.to_numpy() == pytest.approx(exact.incidence, rel=1e-6)
    assert ((table.lower < true) & (true < table.upper)).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["two.csv", *GERMAN], "--year .*'2000', '2005'"),
        (["nowhere.csv", *GERMAN], "cannot be read"),
        (["life.csv", *GERMAN], "not prevalence"),
        (["women.csv", "women.csv", *GERMAN], "two different years"),
        (["women.csv", *GERMAN, "--R", "-1"], "R is -1"),
        (["women.csv", *GERMAN, "--choose", "unit=miles"], r"--choose first\.unit="),
        (["women.csv", "--mortality", "germany-2002", "--R", "2.4"], "--sex female"),
        (["women.csv", "--mortality", "Japan", "--R", "2.4"], "--sex as female"),
        (["women.csv", *GERMAN, "--smoothing", "auto"], "need counts"),
        (["women.csv", *GERMAN, "--mortality-year", "2020"], "has no year 2020"),
        (["women.csv", *GERMAN, "--choose", "second.unit=percent"], "not given"),
        (["women.csv", *GERMAN, "-o", "women.csv"], "already an input"),
        (
            [
                "women.csv",
                *GERMAN,
                "--population",
                "Germany",
                "--population-year",
                "2002",
                "--onset-output",
                "no/x",
            ],
            "no/x cannot be written",
        ),
    ],
)
def test_bad_input_gives_one_message_and_no_output(folder, capsys, arguments, message):
    before = set(folder.iterdir())
    assert main(["incidence", "-o", "out.csv", *arguments]) == 1
    out, error = capsys.readouterr()
    assert not out and re.search(message, error) and error.count("\n") == 1
    assert set(folder.iterdir()) == before


def test_ages_beyond_the_life_table_are_left_out_and_negative_estimates_explained():
    survey = idm.AgeTable([30, 40, 50, 60], [40, 50, 60, 70], [0.4, 0.3, 0.2, 0.1], "prevalence")
    with pytest.warns(idm.DataWarning):
        result = idm.incidence_from_tables(
            survey, mortality=idm.AgeTable([50], [70], [0.01], "mortality"), R=1
        )
    assert list(result.ages) == [55, 65] and result.incidence == pytest.approx([-0.01 / 0.8, -0.01 / 0.9])
    assert "other ages were left out" in result.notes[1] and "negative at 2 of 2" in result.notes[-1]


def test_the_age_of_onset_is_by_single_years():
    survey = idm.AgeTable([0, 10, 20], [10, 20, 30], [0.05, 0.15, 0.25], "prevalence")
    people = idm.AgeTable([0], [30], [3000], "population")
    result = idm.incidence_from_tables(survey, mortality=0, R=1, population=people)
    assert (result.onset.cases, result.onset.mean) == pytest.approx((20, 15))
    assert result.onset_csv().startswith("age,new_cases,share\n5.5,1,0.05\n")
    assert (
        idm.incidence_from_tables(survey, survey, gap=20, mortality=0, R=2, population=people).onset is None
    )


def test_an_open_group_and_mixed_sexes_are_pointed_out():
    survey = idm.read_table(b"age,men\n60-64,0.1\n65+,0.2", "prevalence")
    deaths = idm.read_table(b"age,mx women\n60-64,0.01\n65-69,0.02", "mortality")
    with pytest.warns(idm.DataWarning):
        notes = " ".join(idm.incidence_from_tables(survey, mortality=deaths, R=2).warnings)
    assert "65+ stands at age 67.5" in notes and "for women and another for men" in notes


def test_doubts_come_last_and_stand_out(folder, capsys):
    (folder / "patients.csv").write_text("age,mx\n" + "".join(f"{a},0.9\n" for a in range(100)))
    assert main(["incidence", "women.csv", "--mortality", "patients.csv", "--R", "50"]) == 0
    *_, table, estimate = capsys.readouterr().err.splitlines()
    assert table.startswith("WARNING: mortality:") and "0.9 per person-year" in table
    assert estimate.startswith("WARNING:") and "too many" in estimate


def test_a_very_wide_group_is_warned_of():
    survey = idm.AgeTable([0, 65, 70], [65, 70, 75], [0.001, 0.02, 0.04], "prevalence")
    with pytest.warns(idm.DataWarning, match="0–64 are one group"):
        idm.incidence_from_tables(survey, mortality=0.01, R=1)


def test_a_doubt_points_at_the_callers_line_unless_the_caller_shows_it():
    survey = idm.AgeTable([0, 65, 70], [65, 70, 75], [0.001, 0.02, 0.04], "prevalence")
    with pytest.warns(idm.DataWarning) as shown:
        loud = idm.incidence_from_tables(survey, mortality=0.01, R=1)
    assert [(str(each.message), each.filename) for each in shown] == [
        (each, __file__) for each in loud.warnings
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with collecting(idm.DataWarning):
            assert idm.incidence_from_tables(survey, mortality=0.01, R=1).warnings == loud.warnings


@pytest.mark.parametrize(
    ("arguments", "can_point"),
    [
        (["life.csv"], True),
        (["women.csv", "--choose", "ages=A", "--choose", "values=4"], True),
        (["nowhere.csv"], False),
    ],
)
def test_pointing_at_cells_is_offered_as_an_option_where_it_may_help(capsys, arguments, can_point):
    assert main(["incidence", *arguments, *GERMAN]) == 1
    error = capsys.readouterr().err
    assert ("--choose first.ages=" in error) == can_point and "ages='" not in error
