"""Scenario files, links, tasks, and tabs that share a scenario."""

import json
from dataclasses import replace

import pytest

import idm_explore as idm
from helpers.pages import alerts, control, parsed
from idm_explore.explorers.overview.topic import OVERVIEW
from idm_explore.tables.csv_text import csv_text
from idm_explore.widgets import Dashboard, Explorer, Number, Task

OTHER = replace(OVERVIEW, name="other", label="Other", own=("immigration",))


def saved(**parts):
    return json.dumps({"format": "idm-explore scenario", "version": 1} | parts).encode()


def test_tabs_are_built_when_opened_and_share_the_scenario():
    board = Dashboard([OVERVIEW, OTHER])
    assert list(board._explorers) == ["overview"]
    board["overview"].set(scenario="diabetes", incidence_level=2, immigration=1, survey_gap=3)
    names = "scenario", "incidence_level", "immigration", "survey_gap"
    assert [board["other"].settings[name] for name in names] == ["diabetes", 2, 0, 5]
    board["other"].set(scenario="pde_dementia", immigration=4)
    assert [board["overview"].settings[name] for name in names] == ["pde_dementia", 1, 0, 3]
    assert board["other"].settings["immigration"] == 4


def test_a_file_and_a_link_restore_every_tab(tmp_path):
    board = Dashboard([OVERVIEW, OTHER])
    board["overview"].set(scenario="hypothetical", duration_shape="constant", population="Japan")
    board["other"].set(immigration=0.3)
    board.save(tmp_path / "a.json")
    assert board.link() == (
        "?v=1&tab=other&scenario=hypothetical&duration_shape=constant&overview.population=Japan&other.immigration=0.3"
    )
    loaded = Dashboard([OVERVIEW, OTHER])
    loaded.load(tmp_path / "a.json")
    for copy in loaded, Dashboard([OVERVIEW, OTHER], f"http://127.0.0.1/{board.link()}&token=secret#top"):
        assert copy.workspace.to_json() == board.workspace.to_json()
        assert control(copy, "other")["aria-current"] == "true" and "secret" not in copy.link()
    lone = Explorer(OVERVIEW)
    lone.load(tmp_path / "a.json")
    assert lone.settings == board["overview"].settings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_a_text_editor(encoding):
    explorer = idm.explore()
    explorer.load(saved(scenario={"remission": 3}).decode().encode(encoding))
    assert explorer.settings["remission"] == 3


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (saved()[:-3], "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[" * 50_000, "damaged"),
        (b" " * 3_200_000, "too many"),
        (b"[1]", "format"),
        (saved(version=99, extra=1), "99.*later release.*update"),
        (saved(extra=1), "unknown part 'extra'"),
        (saved(tab=["x"]), "no tab"),
        (saved(scenario=[]), "'scenario' is \\[\\]"),
        (saved(scenario={"incidence_level": 99}), "incidence_level is 99"),
        (saved(scenario={"incidence_level": float("nan")}), "incidence_level is nan"),
        (saved(scenario={"incidence_levl": 1}), "'incidence_levl'; did you mean"),
        (saved(tabs={"other": {"survey_gap": "5"}}), "'other': survey_gap is '5'"),
        (saved(tabs={"nowhere": {}}), "no tab 'nowhere'"),
        ("?v=99&extra=1", "99.*later release"),
        ("?v=1.5", "whole number"),
        ("?scenario=flu", "scenario is 'flu'"),
        ("?remission=1&remission=2", "'remission' is given twice"),
        ("?overview.survey_gap=__import__('os')", "survey_gap is"),
        ("?remission=1&tab=", "no tab"),
    ],
    ids=range(20),
)
def test_what_cannot_be_restored_is_named_and_changes_nothing(source, message):
    board = Dashboard([OVERVIEW, OTHER], "?incidence_level=2")
    before = board.workspace.to_json()
    with pytest.raises(idm.InputError, match=message):
        board.load(source) if isinstance(source, bytes) else board.open_link(source)
    assert board.workspace.to_json() == before and board["overview"].settings["incidence_level"] == 2


@pytest.mark.parametrize(
    ("tab", "settings", "version"),
    [
        ("overview", {"scenario": "diabetes", "population": "Japan"}, 1),
        ("overview", {"scenario": "hypothetical"}, 1),
        ("overview", {"general_mortality": "Japan"}, 2),
        ("overview", {"population": "Denmark"}, 2),
        ("data", {"R": 3}, 1),
        ("data", {"remission": 3}, 2),
        ("people", {}, 2),
    ],
)
def test_a_file_and_a_link_claim_the_oldest_version_that_holds_them(tab, settings, version):
    board = idm.dashboard()
    board[tab].set(**settings)
    file = json.loads(board.workspace.to_json())
    assert file["version"] == version and board.link().startswith(f"?v={version}&")
    assert ("reconcile" in file["tabs"]) == ("sketch_onset" in file["scenario"]) == (version == 2)


def test_a_link_that_omits_a_start_of_version_3_claims_it_but_a_file_spells_it_out():
    board = idm.dashboard(scenario="depression")
    assert board.link() == "?v=3&tab=overview&scenario=depression"
    assert json.loads(board.workspace.to_json())["version"] == 2


def test_a_new_setting_raises_the_version_only_once_it_is_moved():
    newer = replace(OTHER, parameters=[*OTHER.parameters, Number("trial", "Trial", 0, 0, 9, 1, since=99)])
    explorer = Explorer(newer)
    Explorer(OTHER).load(explorer.workspace.to_json().encode())
    explorer.trial = 4
    file, link = explorer.workspace.to_json().encode(), explorer.link()
    again = Explorer(newer)
    again.load(file)
    assert again.trial == Dashboard([newer], link)["other"].trial == 4
    for attempt in lambda: Explorer(OTHER).load(file), lambda: Explorer(OTHER).open_link(link):
        with pytest.raises(idm.InputError, match="99.*later release.*update"):
            attempt()


def test_a_disease_from_a_later_release_is_refused_as_such(tmp_path):
    (tmp_path / "later.json").write_bytes(saved(version=99, disease={"unknown": 1}))
    with pytest.raises(idm.InputError, match="later release"):
        idm.Disease.load(tmp_path / "later.json")


def test_a_bad_link_is_shown_as_text():
    board = idm.dashboard("?scenario=<img src=x>")
    assert "<img src=x>" in alerts(board)[0] and parsed(board).find("img") is None


def test_a_task_holds_until_what_it_depends_on_changes():
    seen = []

    def compute(settings):
        seen.append(settings.pop("slow"))
        return OVERVIEW.compute(settings)

    task = Task(
        "slow", "Go", lambda s, progress: s["remission"] + 1, ["remission"], lambda x: {"emigration": x}
    )
    explorer = Explorer(replace(OVERVIEW, tasks=[task], compute=compute))
    assert explorer.run("slow") == 1 and explorer.settings["emigration"] == 1
    explorer.set(incidence_level=2)
    explorer.set(remission=2)
    assert seen == [None, 1, 1, None]


def test_text_stays_text_in_csv():
    assert csv_text([["=1+1", " @x", "a,b", -1.5, float("nan")]]) == "'=1+1,' @x,\"a,b\",-1.5,\n"
