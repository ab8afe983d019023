"""The Reconcile tab and the command, with a user's tables."""

import csv
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import cautions, headline, mentions, open_tab, settled, slider, words
from idm_explore.cli import main
from idm_explore.explorers.reconcile import example
from idm_explore.tables.sources import TEMPLATES

KINDS = "prevalence", "incidence", "deaths"


def test_own_tables_are_never_mixed_with_the_example():
    board = idm.dashboard()
    tab = board["reconcile"]
    assert mentions(tab, "Truth")
    tab.use("prevalence", TEMPLATES["prevalence"].encode())
    assert tab.result is None and "Prevalence alone" in cautions(tab, "summary")[0]
    tab.use("deaths", b"Age,Death rate per 100000\n50-59,40\n60-69,150\n70-79,650\n80-89,2600")
    assert "neither counts nor intervals" in words(tab, "summary")
    tab.set(precision=10, life_table="Japan")
    assert not mentions(tab, "Truth") and "Fitted curves (CSV)" in words(tab)
    assert tab.result.fit.sources["deaths"].fitted[2] == pytest.approx(0.0065, rel=0.1)
    tab.hear("slide")
    assert board["overview"].result.prevalence[1:] == pytest.approx(
        tab.result.fit.prevalence.estimate, rel=2e-3
    )
    idm.dashboard().load(board.workspace.to_json().encode())


def numbers(tab):
    return {each.label: each.value(tab.result) for each in tab.topic.headlines}


def test_the_headlines_of_a_large_example_come_close_to_its_truth():
    tab = idm.explore("reconcile", size="5000000")
    age, shown = tab.result.fit.ages[tab.result.judged], numbers(tab)
    assert age == 80.5
    excess = 0.004 + np.exp(-9.2 + 0.085 * age)
    m0 = np.exp(-10.2 + 0.096 * age) - example.prevalence(age, 0) * excess
    assert shown["Excess mortality"] == pytest.approx(100 * excess, rel=0.03)
    assert shown["Relative mortality R"] == pytest.approx(1 + excess / m0, rel=0.03)
    assert 0 < shown["Top of its 95% band"] < 0.03
    residuals = np.concatenate([each.residuals for each in tab.result.fit.sources.values()])
    assert shown["Deviance"] == pytest.approx(residuals @ residuals)
    assert 0 < shown["Deviance by chance"] < residuals.size


def test_the_settings_for_own_tables_leave_the_example_alone():
    moved = idm.explore("reconcile", remission=50, incidence_per="everyone", gap=9, use_second="yes")
    assert numbers(moved) == numbers(idm.explore("reconcile", use_second="yes"))


@pytest.mark.filterwarnings("ignore:.*not in use yet")
def test_the_snippet_reads_own_files_and_takes_the_assumptions(tmp_path):
    tab = idm.explore("reconcile", gap=4, remission=1, drift=0.5, life_table="Japan", sex="male")
    tables = {}
    for role, kind in {"prevalence": "prevalence", "second": "prevalence", "deaths": "deaths"}.items():
        path = tmp_path / f"it's {{the}} {role}.csv"
        path.write_text(TEMPLATES[kind])
        tab.use(role, path)
        tables[role] = idm.read_table(path, kind)
    fit = idm.reconcile(
        [tables["prevalence"], tables["second"]],
        deaths=tables["deaths"],
        years=[0, 4],
        remission=0.01,
        drift=0.005,
        mortality=idm.general_mortality("Japan", "male"),
    )
    assert numbers(tab)["Relative mortality R"] == pytest.approx(fit.R.estimate[30])
    exec(tab.snippet(), names := {})
    assert names["numbers"] == pytest.approx(numbers(tab))


def test_the_command_writes_what_the_library_finds(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for kind in KINDS:
        (tmp_path / f"{kind}.csv").write_text(TEMPLATES[kind])
    files = [f"--{kind}={kind}.csv" for kind in KINDS]
    assert main(["reconcile", *files, "--mortality=Japan", "--sex=male", "--residuals=residuals.csv"]) == 0
    out, err = capsys.readouterr()
    fit = idm.reconcile(
        *(idm.read_table(f"{k}.csv", k) for k in KINDS), mortality=idm.general_mortality("Japan", "male")
    )
    assert [float(row["R"]) for row in csv.DictReader(out.splitlines())] == pytest.approx(fit.R.estimate)
    assert "with 5% less incidence" in err and (tmp_path / "residuals.csv").read_text().count("\n") == 13
    assert main(["reconcile", files[0]]) == 1 and "Add a table of incidence" in capsys.readouterr().err


def test_a_learner_spoils_a_source_and_then_hides_a_drift(page, visit):
    tab = open_tab(page, "Reconcile")
    expect(tab).to_contain_text("The sources agree")
    tab.get_by_label("Spoil a source").select_option("Incidence")
    expect(tab).to_contain_text(re.compile(r"incidence\W+too high\D+65\D+75"))
    tab.get_by_label("Spoil a source").select_option("No")
    tab.get_by_label("Deaths from it").select_option("Left out")
    slider(tab, "True drift").press("End")
    expect(tab).to_contain_text("trend is taken for mortality")
    settled(page)
    assert float(headline(tab, "Excess mortality").inner_text().split()[0]) > 11
