"""The “Your data” tab: from Python, through its controls, and with real uploads in Chromium."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import alerts, assert_accessible, headline, headlines, mentions, open_tab, shown, words
from helpers.paths import DATA
from idm_explore.cli import main
from idm_explore.explorers.data import panels as plots
from idm_explore.tables.sources import TEMPLATES

SURVEY = TEMPLATES["prevalence"].encode()
YOUNG = b"Age,Cases,People\n10-19,10,1000\n20-29,20,1000\n30-39,30,1000\n"
YOUNG_DEATHS = b"Age,Deaths,Person-years\n10-19,1,1000\n20-29,1,1000\n30-39,2,1000\n"
MANY = (
    b"Sex,Year,Age,Cases,People\n"
    + "".join(
        f"{sex},{year},{age}-{age + 9},{age - 40 + more + year - 2000},1000\n"
        for sex, more in (("Women", 0), ("Men", 20))
        for year in (2000, 2005)
        for age in range(50, 90, 10)
    ).encode()
)


@pytest.fixture
def tab():
    return idm.explore("data")


def paste(tab, role, content):
    for name, value in (f"open:{role}", None), (f"text:{role}", content.decode()), (f"paste:{role}", None):
        tab.hear(name, value)


def test_the_example_gives_the_one_survey_estimate_and_no_band(tab):
    rows = list(csv.DictReader(io.StringIO(tab.incidence_csv())))
    assert list(rows[0]) == ["age", "prevalence", "incidence", "lower", "upper", "negative"]
    expected = [0.11, 0.23, 0.65, 1.25, 2.98, 5.64, 9.07]
    assert [100 * float(row["incidence"]) for row in rows] == pytest.approx(expected, abs=0.005)
    assert {row["lower"] for row in rows} == {""} and not tab.result.caution


def test_the_templates_read_back_and_end_the_borrowing(tab):
    tab.use("first", SURVEY)
    assert "mortality of German women" in tab.result.caution
    for kind in ("mortality", "population"):
        tab.use(kind, TEMPLATES[kind].encode())
    tab.set(R=2)
    a = tab.result.analysis
    assert a.prevalence == pytest.approx([0.02, 0.05, 0.1, 0.16])
    assert (a.lower < a.incidence).all() and not tab.result.caution


def test_each_ambiguity_is_asked_and_can_be_changed(tab):
    example = tab.result
    paste(tab, "first", MANY)
    assert shown(tab, "answer:first:sex") == "" and tab.result is example
    tab.hear("answer:first:sex", "female")
    tab.hear("answer:first:year", "2000")
    assert tab.result.tables["first"].values[0] == 0.01
    tab.hear("answer:first:sex", "male")
    assert tab.result.tables["first"].values[0] == 0.03 and shown(tab, "answer:first:year") == "2000"


def test_a_column_may_be_called_source(tab):
    paste(
        tab,
        "first",
        b"Source,Age,Cases,People\naa,60-69,1,100\naa,70-79,2,100\nbb,60-69,3,100\nbb,70-79,4,100",
    )
    tab.hear("answer:first:source_column", "bb")
    assert list(tab.result.tables["first"].values) == [0.03, 0.04]


def test_a_second_survey_without_years_waits_for_the_gap(tab):
    tab.use("first", SURVEY)
    alone = tab.result.analysis.incidence
    tab.use("second", SURVEY.replace(b",100,", b",120,"))
    assert "not used yet" in tab.result.caution and np.array_equal(tab.result.analysis.incidence, alone)
    tab.set(gap=5)
    assert tab.result.arguments["gap"] == 5 and "second" in tab.result.used


def test_a_young_survey_waits_for_its_own_life_table(tab):
    paste(tab, "first", YOUNG)
    assert "covers ages 50" in alerts(tab, "step-first")[0] and "first" in tab.result.shipped
    paste(tab, "mortality", YOUNG_DEATHS)
    assert list(tab.result.analysis.ages) == [15, 25, 35] and alerts(tab) == []


def test_tables_that_need_each_other_can_be_given_and_removed_in_turn(tab):
    with pytest.warns(UserWarning, match="not in use yet.*covers ages 50"):
        tab.use("first", YOUNG)
    tab.use("mortality", YOUNG_DEATHS)
    assert list(tab.result.analysis.ages) == [15, 25, 35]
    tab.hear("remove:first")
    assert {"first", "mortality"} <= tab.result.shipped.keys()
    tab.use("first", YOUNG)
    assert list(tab.result.shipped) == ["population"]


def test_bad_input_loses_nothing(tab):
    tab.use("first", SURVEY)
    before = tab.result
    paste(tab, "first", b"no table")
    assert shown(tab, "text:first") == "no table" and "No table" in alerts(tab, "step-first")[0]
    for role, source in (("first", MANY), ("third", SURVEY)):
        with pytest.raises(idm.InputError):
            tab.use(role, source)
    assert tab.result is before


def test_negative_incidence_is_explained(tab):
    tab.use("first", b"Age,Prevalence\n50-59,0.3\n60-69,0.1\n70-79,0.01\n")
    assert "even with no new cases" in words(tab, "cautions")
    tab.use("first", b"Age,Prevalence\n50-59,0.001\n60-69,0.002\n70-79,0.2\n")
    assert tab.result.analysis.negative[0] and "where the table does not" in words(tab, "cautions")


def test_mortality_is_drawn_over_the_ages_of_the_survey(tab):
    (line,) = plots.mortality(tab.result)
    assert (line.x[0], line.x[-1]) == (62.5, 92.5)
    assert line.y == pytest.approx(tab.result.tables["mortality"](line.x))


def test_tables_stay_out_of_links_files_and_other_explorers(tab):
    fresh = idm.explore("data")
    tab.use("first", pd.read_csv(io.BytesIO(MANY)), sex="male", year=2005)
    assert tab.result.tables["first"].values[0] == 0.035
    assert (tab.link(), tab.workspace.to_json()) == (fresh.link(), fresh.workspace.to_json())
    fresh.set(R=3)
    assert "first" in fresh.result.shipped


def test_the_snippet_reads_the_same_files(tab, tmp_path):
    path = tmp_path / "it's {a} $file$.csv"
    path.write_bytes(MANY)
    tab.use("first", path, sex="male", year=2000)
    tab.use("second", path, sex="male", year=2005)
    exec(tab.snippet(), names := {})
    assert names["numbers"] == pytest.approx(
        {h.label: h.value(tab.result) for h in tab.topic.headlines}, 1e-5
    )


def test_uploads_in_a_browser(page, visit, tmp_path):
    page.get_by_role("button", name="Your data", exact=True).click()
    step, understood = page.locator(".idm-open"), page.locator(".idm-preview")

    def upload(name, content=b"", size=None):
        with (tmp_path / name).open("wb") as file:
            file.write(content)
            file.truncate(size)
        with page.expect_file_chooser() as chooser:
            step.locator(".idm-upload").click()
        chooser.value.set_files(tmp_path / name)

    upload("<b>many.csv", MANY)
    step.get_by_label("Sex").select_option(label="male")
    step.get_by_label("Year").select_option(label="2000")
    expect(understood.locator("tbody tr").first.locator("th, td")).to_have_text(["50–59", "3", "1,000"])
    expect(understood).to_contain_text("<b>many.csv")
    expect(page.locator(".idm-cautions")).to_contain_text("mortality of German women")

    before = headline(page).first.inner_text()
    upload("huge.csv", size=200 * 10**6)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"huge\.csv.*larger.* 50 MB"))
    upload("bad.csv", b"no table")
    expect(page.get_by_role("alert")).to_contain_text("bad.csv is not in use")
    expect(headline(page).first).to_have_text(before)
    upload("many.csv", MANY)
    step.get_by_label("Sex").select_option(label="male")
    step.get_by_label("Year").select_option(label="2000")

    page.get_by_role("button", name="Second survey").click()
    step.get_by_role("button", name="Same file").click()
    step.get_by_label("Year").select_option(label="2005")
    expect(page.locator(".idm-summary:visible")).to_contain_text("from 2000 and 2005")
    with page.expect_download() as download:
        page.get_by_role("link", name="Incidence table").click()
    both = (idm.read_table(MANY, "prevalence", sex="male", year=year) for year in (2000, 2005))
    expected = idm.incidence_from_tables(
        *both, mortality=idm.explore("data").result.tables["mortality"], R=2.4
    )
    assert list(pd.read_csv(Path(download.value.path()))["upper"]) == pytest.approx(expected.upper)

    step.get_by_role("button", name="Remove").click()
    page.get_by_role("button", name="Survey", exact=True).last.click()
    step.get_by_role("button", name="Remove").click()
    expect(understood).to_contain_text("Ziegler")


def test_a_doubtful_table_is_used_under_a_caution(tab):
    paste(tab, "mortality", b"Age,mx\n50-59,0.2\n60-69,0.25\n70-79,0.3\n80-99,0.6\n")
    assert "mortality" not in tab.result.shipped
    assert "higher than in any known population" in words(tab, "cautions")


def test_cells_are_marked_and_chosen_in_the_sheet(page, visit):
    tab = open_tab(page, "Your data")
    tab.get_by_label("Pasted cells").fill(
        "luokka;ikä;osuus;<b>muu\n1;55;0,01;0,02\n2;68;0,03;0,05\n3;79;0,08;0,1\n"
    )
    tab.get_by_role("button", name="Read pasted text").click()
    expect(tab.get_by_role("alert")).to_contain_text("mark the cells")
    cell = tab.locator(".idm-sheet").get_by_role("cell")
    expect(cell.get_by_text("<b>muu")).to_be_visible()
    cell.get_by_text("55").drag_to(cell.get_by_text("79"))
    expect(tab.locator("td.idm-ages")).to_have_text(["55", "68", "79"])
    tab.locator(".idm-sheet").get_by_role("columnheader", name="D").click()
    expect(tab.locator("td.idm-figures")).to_have_text(["0,02", "0,05", "0,1"])
    expect(tab.locator(".idm-preview tbody td:last-child")).to_have_text(["2", "5", "10"])
    tab.get_by_label("Cells of the values").fill("C2:C4")
    tab.get_by_label("Cells of the values").press("Enter")
    expect(tab.locator(".idm-preview tbody td:last-child")).to_have_text(["1", "3", "8"])
    assert_accessible(page)


def remitting_survey():
    """Prevalence by single ages for an incidence of 1 per 100, R = 1 and a remission of 9 per 100."""
    rows = (f"{a},{0.1 * (1 - np.exp(-0.1 * (a + 0.5))):.9f}\n" for a in range(10, 70))
    return ("age,prevalence\n" + "".join(rows)).encode()


@pytest.mark.parametrize("table", [False, True])
def test_remission_enters_the_estimate_from_a_survey_its_snippet_and_its_disease(
    table, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "survey.csv").write_bytes(remitting_survey())
    (tmp_path / "r.csv").write_text("age,rate per 100 person-years\n0-39,9\n40-79,9")
    tab = idm.explore("data", R=1, life_table="Japan", country="Japan")
    tab.use("first", "survey.csv")
    assert "No remission" in words(tab) and tab.result.analysis.incidence[-1] < 1e-4
    tab.use("remission", "r.csv") if table else tab.hear("set:remission", 9)
    assert not mentions(tab, "No remission") and (shown(tab, "set:remission") is None) == table
    assert tab.result.analysis.incidence[2:] == pytest.approx(0.01, rel=2e-3)
    assert tab.disease.model.prevalence(0, 60) == pytest.approx(0.1 * (1 - np.exp(-6)), rel=2e-3)
    exec(tab.snippet(), names := {})
    assert names["result"].analysis.incidence == pytest.approx(tab.result.analysis.incidence)

    given = ["--remission-table", "r.csv"] if table else ["--remission", "0.09"]
    command = [
        "incidence",
        "survey.csv",
        "--mortality",
        "Japan",
        "--sex",
        "female",
        "--R",
        "1",
        "-o",
        "out.csv",
    ]
    assert main([*command, *given]) == 0 and (tmp_path / "out.csv").read_text() == tab.incidence_csv()


@pytest.mark.parametrize("how", ["set", "hear", "open_link"])
def test_a_waiting_table_is_taken_up_however_its_life_table_is_chosen(tab, how):
    with pytest.warns(UserWarning, match="not in use yet"):
        tab.use("first", b"age,cases,n\n0-4,1,1000\n5-9,3,1000\n10-14,6,1000")
    assert mentions(tab, "Not in use")
    {
        "set": lambda: tab.set(life_table="Japan"),
        "hear": lambda: tab.hear("set:life_table", "Japan"),
        "open_link": lambda: tab.open_link("?data.life_table=Japan"),
    }[how]()
    assert tab.result.analysis.ages.tolist() == [2.5, 7.5, 12.5] and not mentions(tab, "Not in use")


@pytest.mark.skipif(not DATA.is_dir(), reason="needs ../shared/data")
def test_the_snippets_of_a_disease_from_real_tables_give_the_pages_numbers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    board = idm.dashboard()
    board["data"].use("first", DATA / "files/prevalence_dementia_cfas2.xlsx", sex="male")
    board["data"].use("mortality", DATA / "files/ons_uk_2017-2019_male.csv")
    board["data"].hear("slide")
    board["overview"].set(incidence_level=1.3)
    board.save("scenario.json")
    assert headlines(board["overview"])["Highest prevalence"].number == "21.9%"
    for name in "overview", "lexis", "migration", "onset":
        exec(board[name].snippet(), names := {})
        page = {h.label: h.value(board[name].result) for h in board[name].topic.headlines}
        assert names["numbers"] == pytest.approx(page, rel=5e-4, abs=5e-5), name


def test_a_remission_that_looks_like_a_percentage_is_warned_of():
    with pytest.warns(idm.DataWarning, match=r"9% a year.* 0\.09"):
        idm.incidence_from_tables(
            idm.read_table(remitting_survey(), "prevalence"), mortality=0.01, R=1, remission=9
        )
