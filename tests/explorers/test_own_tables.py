"""The user's tables in the page and the commands: people, bare counts, one file for many roles, and nothing lost."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import (
    alerts,
    assert_accessible,
    cautions,
    control,
    counted,
    downloads,
    open_tab,
    settled,
    shown,
    words,
)
from idm_explore.cli import main
from idm_explore.explorers.reconcile import example
from idm_explore.tables.sources import TEMPLATES

SURVEY = TEMPLATES["prevalence"].encode()
PEOPLE = b"Age,Population\n50-54,61234\n55-59,58766\n60-69,100000\n70-79,70000\n80-89,30000\n"
DEATHS = b"Age,Deaths\n50-59,600\n60-69,1200\n70-79,2240\n80-89,2850\n"
TWO_SEXES = b"Age,Men,Women\n60-69,0.02,0.03\n70-79,0.06,0.07\n80-89,0.1,0.2\n"


def persons():
    rng = np.random.default_rng(3)
    age = rng.integers(50, 90, 4000)
    status = np.where(
        rng.random(4000) < 0.04, rng.choice([7, 9], 4000), 2 - (rng.random(4000) < (age - 45) / 200)
    )
    columns = {"id": range(4000), "age": age, "diab": status, "wt": rng.integers(1, 5, 4000), "visit": 1}
    return pd.DataFrame(columns).to_csv(index=False).encode()


def upload(tab, role, content, name="table.csv"):
    tab.hear(f"open:{role}")
    tab.hear(f"upload:{role}", (name, content))


def headline_numbers(tab):
    return {each.label: each.value(tab.result) for each in tab.topic.headlines}


def test_people_give_the_same_in_the_page_its_snippet_and_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_bytes(persons())
    tab = idm.explore("data", life_table="Japan")
    upload(tab, "first", persons(), "people.csv")
    for name, value in (
        ("answer:first:age", "age"),
        ("answer:first:ill", "diab"),
        ("tick:first:cases:0", None),
        ("tick:first:missing:1", None),
        ("tick:first:missing:2", None),
        ("answer:first:weight", "wt"),
        ("answer:first:width", "10"),
        ("tell:first:only", "visit=1"),
    ):
        tab.hear(name, value)
    expected = idm.read_people(persons(), "age", "diab", "wt", 10, cases=1, missing=[7, 9])
    assert tab.result.tables["first"].values.tolist() == expected.values.tolist() and alerts(tab) == []
    assert "ill is 1, and not ill is 2" in words(tab, "preview") and "for visit 1" in words(tab, "preview")
    exec(tab.snippet(), names := {})
    assert names["numbers"] == pytest.approx(headline_numbers(tab))

    command = ["incidence", "people.csv", "--mortality=Japan", "--sex=female", "--R=2.4"]
    for choice in "age=age", "ill=diab", "cases=1", "missing=7,9":
        assert main(command) == 1 and f"--choose first.{choice.partition('=')[0]}=" in capsys.readouterr().err
        command.append(f"--choose={choice}")
    assert main([*command, "--choose=weight=wt", "--choose=width=10"]) == 0
    assert capsys.readouterr().out == tab.incidence_csv()


def test_people_on_one_sheet_of_several_and_people_who_were_not_recognised():
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        pd.read_csv(io.BytesIO(persons())).to_excel(writer, sheet_name="Data", index=False)
        pd.DataFrame({"Codes": ["1 is yes"]}).to_excel(writer, sheet_name="About", index=False)
    tab = idm.explore("data")
    upload(tab, "first", book.getvalue())
    tab.hear("answer:first:sheet", "Data")
    assert "Which column holds the age?" in words(tab, "step-first")
    upload(tab, "first", persons().replace(b"age", b"ika"))
    tab.hear("turn:first")
    tab.hear("answer:first:age", "ika")
    assert "Which column says who is ill?" in words(tab, "step-first") and alerts(tab) == []


def test_another_disease_column_asks_for_its_codes_again():
    tab = idm.explore("data")
    upload(tab, "first", b"age,a,b\n" + b"60,1,2\n60,2,2\n61,2,1\n70,1,1\n70,2,2\n72,2,2\n" * 5)
    for name, value in ("answer:first:age", "age"), ("answer:first:ill", "a"), ("answer:first:cases", "1"):
        tab.hear(name, value)
    tab.hear("answer:first:ill", "b")
    assert "'b' has the codes" in words(tab, "step-first")


def test_bare_counts_wait_for_the_population_and_follow_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in {"s.csv": SURVEY, "d.csv": DEATHS, "p.csv": PEOPLE}.items():
        (tmp_path / name).write_bytes(content)
    tab = idm.explore("data")
    upload(tab, "first", SURVEY, "s.csv")
    upload(tab, "mortality", DEATHS, "d.csv")
    assert "in the step “Population”" in alerts(tab, "step-mortality")[0]
    upload(tab, "population", PEOPLE.replace(b"70000", b"35000"))
    assert tab.result.tables["mortality"].values[2] == pytest.approx(0.064)
    upload(tab, "population", PEOPLE, "p.csv")
    assert tab.result.tables["mortality"].values == pytest.approx([0.005, 0.012, 0.032, 0.095])
    assert alerts(tab) == [] and "among all of your population" in words(tab, "cautions")
    exec(tab.snippet(), names := {})
    assert names["numbers"] == pytest.approx(headline_numbers(tab))

    command = ["incidence", "s.csv", "--mortality=d.csv", "--R=2.4"]
    assert main(command) == 1 and "--population FILE" in capsys.readouterr().err
    assert main([*command, "--population=p.csv"]) == 0
    out, notes = capsys.readouterr()
    assert out == tab.incidence_csv() and "70-79: 2,240 deaths / 70,000 people = 3,200 per 100,000" in notes
    assert "320,000 people aged 50–89" in notes

    tab.hear("remove:population")
    assert "do not use your table “Mortality”" in words(tab, "cautions")


def test_the_page_asks_whether_a_nation_was_examined():
    tab = idm.explore("data")
    upload(tab, "first", b"age,cases,population\n60-69,40000,2000000\n70-79,90000,1800000")
    assert shown(tab, "answer:first:counts") == "" and "first" in tab.result.shipped
    tab.hear("answer:first:counts", "neither")
    assert np.isnan(tab.result.analysis.upper).all()


def test_a_nation_in_thousands_is_held_against_the_country(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    thousands = b"Age,Women\n0-49,23000\n50-69,12000\n70+,7000"
    tab = idm.explore("data", country="Japan")
    upload(tab, "population", thousands)
    assert "42,000 people aged 0+, where Japan has 64," in words(tab, "cautions")
    tab.hear("tell:population:unit", "thousands")
    assert "Japan has" not in words(tab, "cautions")
    (tmp_path / "s.csv").write_bytes(SURVEY)
    (tmp_path / "p.csv").write_bytes(thousands)
    assert (
        main(["incidence", "s.csv", "--mortality=Japan", "--sex=female", "--R=2", "--population=p.csv"]) == 0
    )
    assert "WARNING: Your population has 42,000 people" in capsys.readouterr().err


@pytest.mark.parametrize("own", [False, True])
def test_the_disease_takes_its_cautions_survey_and_population_along(own, tmp_path):
    board = idm.dashboard()
    tab = board["data"]
    tab.use("first", SURVEY)
    tab.set(R=3)
    if own:
        tab.use("population", PEOPLE)
    cases, whom = tab.result.numbers["New cases a year"], counted(tab)["New cases a year"]
    tab.hear("slide")
    overview = board["overview"]
    assert overview.result.onset.cases == pytest.approx(cases, rel=0.002)
    assert counted(overview)["New cases a year"] == whom
    for name in "onset", "lexis", "overview":
        assert (
            "mortality of German women" in cautions(board[name])[0] and "R of 3" in cautions(board[name])[0]
        )
    assert "R of 3" in overview.csv()

    files = downloads(board, "offer")
    plain, whole = files["scenario.json"], files["scenario-with-tables.json"]
    assert b"61234" not in plain and "survey" not in json.loads(plain)["disease"]
    assert json.loads(plain)["version"] == 3
    for content, complete in (plain, not own), (whole, True):
        again = idm.dashboard()
        again.load(content)
        assert "R of 3" in cautions(again["overview"])[0]
        assert (again["overview"].result.onset.cases == pytest.approx(cases, rel=0.002)) == complete
        assert ("population was left out" in words(again["overview"])) != complete
    assert "your undated survey" in words(again["lexis"])
    again.save(tmp_path / "again.json")  # what came with the tables is not passed on unasked
    assert "61234" not in (tmp_path / "again.json").read_text()


@pytest.mark.parametrize(
    "damage",
    [{"cautions": "x"}, {"cautions": [1]}, {"population": ["x", [60, 50], [1], "", True]}, {"population": 3}],
)
def test_damaged_parts_of_a_disease_are_refused(damage):
    saved = idm.explore("data").disease.to_dict(tables=True)
    with pytest.raises(idm.InputError, match=next(iter(damage))):
        idm.Disease.from_dict(saved | damage)


def test_nothing_goes_on_the_sliders_while_a_question_is_open():
    board = idm.dashboard()
    tab = board["data"]
    upload(tab, "first", TWO_SEXES)
    assert control(tab, "slide").has_attr("disabled")
    tab.hear("slide")
    assert board.workspace.tab == "data" and "First settle or remove" in alerts(tab)[0]
    tab.hear("answer:first:sex", "male")
    tab.hear("slide")
    assert board.workspace.tab == "overview"


def burden_of_disease(incidence_factor=1):
    """The example's truth as GBD exports it: per head, with limits. The men's rates are spoilt."""
    tables, rows = example.tables(5e5, 0, None), ["measure,sex,age,cause,metric,val,upper,lower"]
    rates = {kind: tables[kind].values for kind in ("prevalence", "incidence", "deaths")}
    rates["incidence"] = rates["incidence"] * (1 - rates["prevalence"])
    for sex, factor in ("Female", 1), ("Male", incidence_factor):
        for kind, values in rates.items():
            for age, value in zip(
                range(50, 90, 5), 1e5 * values * (factor if kind == "incidence" else 1), strict=True
            ):
                rows.append(
                    f"{kind.title()},{sex},{age}-{age + 4},Gout,Rate,{value},{value * 1.05},{value / 1.05}"
                )
    return "\n".join(rows).encode()


def test_one_upload_fills_every_role_and_the_first_sentence_answers_the_title():
    tab = idm.explore("reconcile", tables="own")
    upload(tab, "deaths", burden_of_disease(2))
    tab.hear("answer:deaths:sex", "female")
    assert (
        set(tab.result.fit.sources) == {"prevalence", "incidence", "deaths"}
        and tab.incidence_per == "everyone"
    )
    assert tab.result.fit.excess_mortality.estimate == pytest.approx(
        example.excess(tab.result.fit.ages), rel=0.1
    )
    assert tab.topic.sentence(tab.result).startswith("The sources agree")
    tab.hear("answer:deaths:sex", "male")
    assert cautions(tab, "summary")[0].startswith("The sources do not agree.")
    tab.hear("remove:incidence")
    tab.hear("answer:deaths:sex", "female")
    assert tab.topic.sentence(tab.result).startswith("There is no telling") and tab.incidence_per == "healthy"


def test_deaths_from_all_causes_in_the_same_file_are_the_general_mortality():
    rates = [(age, 1e5 * example.mortality(age + 2.5)) for age in range(50, 90, 5)]
    rows = [f"\nDeaths,Female,{age}-{age + 4},All causes,Rate,{m},{m},{m}" for age, m in rates]
    tab = idm.explore("reconcile", tables="own")
    upload(tab, "prevalence", burden_of_disease() + "".join(rows).encode())
    tab.hear("answer:prevalence:sex", "female")
    expected = idm.explore("reconcile", size="5000000").result.numbers["Relative mortality R"]
    assert tab.result.numbers["Relative mortality R"] == pytest.approx(expected, rel=0.05)


def test_two_causes_are_a_question_whose_answer_holds_for_every_role():
    table = burden_of_disease()
    tab = idm.explore("reconcile", tables="own")
    upload(
        tab, "prevalence", table + b"\n" + burden_of_disease(2).replace(b"Gout", b"Asthma").split(b"\n", 1)[1]
    )
    tab.hear("answer:prevalence:sex", "male")
    for cause, verdict in ("Asthma", "do not agree"), ("Gout", "sources agree"):
        tab.hear("answer:prevalence:cause", cause)
        assert verdict in tab.result.fit.verdict


def test_plain_cases_fill_no_other_role_and_no_table_is_replaced():
    tab = idm.explore("reconcile", tables="own")
    upload(tab, "prevalence", SURVEY)
    assert "Prevalence alone" in words(tab, "summary")
    upload(tab, "incidence", burden_of_disease())
    tab.hear("answer:incidence:sex", "female")
    assert tab.result.fit.sources["prevalence"].observed.tolist() == [0.02, 0.05, 0.1, 0.16]


def test_a_survey_of_ones_own_leaves_the_other_tables_of_the_first_file():
    tab = idm.explore("reconcile", tables="own")
    upload(tab, "prevalence", burden_of_disease())
    tab.hear("answer:prevalence:sex", "female")
    upload(tab, "prevalence", SURVEY)
    assert len(tab.result.fit.sources) == 3 and tab.result.fit.sources["prevalence"].observed.size == 4


def test_the_command_reconciles_people_with_a_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.csv").write_bytes(persons())
    (tmp_path / "d.csv").write_text(TEMPLATES["deaths"])
    choices = [f"--choose={each}" for each in ("age=age", "ill=diab", "cases=1", "missing=7,9")]
    assert main(["reconcile", "--prevalence=p.csv", "--deaths=d.csv", *choices]) == 0
    assert "prevalence: Counted 3," in capsys.readouterr().err


def test_the_command_believes_a_table_that_is_per_head(tmp_path, capsys):
    (path := tmp_path / "gbd.csv").write_bytes(burden_of_disease())
    assert (
        main(
            [
                "reconcile",
                *(f"--{kind}={path}" for kind in ("prevalence", "incidence", "deaths")),
                "--sex=female",
            ]
        )
        == 0
    )
    notes = capsys.readouterr().err
    assert "The sources agree" in notes and "WARNING" not in notes


def test_leaving_is_warned_of_and_the_page_then_names_what_is_gone(page, visit, tmp_path):
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.accept()))
    open_tab(page, "Your data")
    page.reload()
    tab = open_tab(page, "Your data")
    assert dialogs == []
    (path := tmp_path / "<b>mine.csv").write_bytes(persons())
    tab.locator(".idm-open input[type=file]").set_input_files(path)
    tab.get_by_role("combobox", name="Age").select_option("age")
    tab.get_by_role("combobox", name="Disease").select_option("diab")
    tab.get_by_role("group", name="Ill", exact=True).get_by_role("button", name="1").click()
    tab.get_by_role("group", name="Not known").get_by_role("button", name="9").click()
    expect(tab.get_by_role("button", name="Put it on the sliders")).to_be_disabled()
    tab.get_by_role("combobox", name="Weight").select_option("none")
    expect(tab.locator(".idm-preview")).to_contain_text("not ill is 2, 7")
    assert_accessible(page)

    tab.get_by_role("button", name="Put it on the sliders").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Save with my survey").click()
    assert idm.Disease.load(download.value.path()).survey
    open_tab(page, "Your data")
    settled(page)
    page.reload()
    gone = page.get_by_role("alert").filter(has_text="no longer has")
    expect(gone).to_contain_text("“<b>mine.csv”")
    assert dialogs == ["beforeunload"]
    gone.get_by_role("button", name="Close").click()
    open_tab(page, "Overview")
