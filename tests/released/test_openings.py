"""Duration and Migration open on their effect, while older links and files keep the start that they were saved with."""

import json
from dataclasses import replace

import numpy as np
import pytest

import idm_explore as idm
from helpers.tabs import random_settings
from idm_explore.explorers import TOPICS
from idm_explore.scenarios.settings import SCENARIO
from idm_explore.widgets.workspace import Workspace

TABS = {topic.name: topic for topic in TOPICS if topic.shared}
MINE = idm.Disease.from_dict(
    idm.Disease("Mine", idm.Model(lambda a: a / 5000, idm.Mortality(m0=0.01, R=2))).to_dict()
)
#: As e4c54b8 started them: the shape of R(d), the assumed R, and immigration.
RELEASED = {
    "diabetes_denmark": ("constant", 1, 3),
    "type1_diabetes_germany": ("constant", 1, 3),
    "hodgkin_australia": ("constant", 1, 3),
    "lung_cancer_australia": ("constant", 1, 3),
    "depression": ("constant", 1.5, 3),
    "sketch": ("constant", 2, 0),
    "yours": ("constant", 2, 0),
}


def room():
    """A workspace that knows the disease which links call "yours"."""
    workspace = Workspace(TOPICS)
    workspace.disease = MINE
    return workspace


def starts(workspace):
    duration = workspace.settings("duration")
    immigration = workspace.settings("migration")["immigration"]
    return duration["duration_shape"], duration["assumed_relative_mortality"], immigration


def state(workspace):
    by_tab = {tab: workspace.settings(tab) for tab in workspace.topics}
    for settings in by_tab.values():
        if isinstance(settings.get("scenario"), idm.Disease):
            settings["scenario"] = settings["scenario"].title
    return workspace.tab, by_tab


@pytest.mark.parametrize("name", RELEASED)
@pytest.mark.parametrize(
    "rest",
    ["v=2&tab=duration", "v=2&tab=overview", "v=1&tab=migration", "tab=duration&migration.emigration=1"],
)
def test_an_older_link_keeps_its_start_also_after_a_reload(name, rest):
    opened = room().from_query(f"?{rest}&scenario={name}")
    assert starts(opened) == RELEASED[name]
    shape = opened.settings("duration")
    assert (shape["first_year_excess"], shape["duration_curvature"], shape["safest_duration"]) == (
        1.3,
        0.04,
        5,
    )
    assert state(room().from_query(opened.to_query())) == state(opened)
    assert state(room().from_json(opened.to_json())) == state(opened)


def test_an_older_file_that_omits_the_settings_keeps_its_start_in_a_lone_tab():
    file = {"format": "idm-explore scenario", "version": 2, "scenario": {"scenario": "sketch"}}
    lone = idm.explore("migration")
    lone.load(json.dumps(file).encode())
    assert lone.immigration == 0


def test_a_link_without_a_version_leaves_the_tabs_that_it_does_not_mention_on_their_effect():
    assert starts(room().from_query("?scenario=sketch")) == ("spike", 2, 3)
    assert starts(room().from_query("?scenario=sketch&tab=migration")) == ("spike", 2, 0)


def test_a_lone_explorers_link_opens_the_other_tabs_on_their_effect():
    assert starts(room().from_query(idm.explore(scenario="sketch").link())) == ("spike", 2, 3)


def test_another_scenario_after_an_older_link_has_its_own_start():
    board = idm.dashboard("?v=2&tab=overview&scenario=sketch")
    board["overview"].set(scenario="german_dementia")
    assert starts(board.workspace) == ("spike", 2.4, 3)


def test_a_disease_that_starts_these_settings_itself_keeps_them():
    own = replace(MINE, settings={"duration.duration_shape": "constant", "migration.immigration": 0})
    assert starts(idm.dashboard(scenario=own).workspace) == ("constant", 2, 0)


@pytest.mark.parametrize("scenario", [*SCENARIO.options, MINE], ids=[*SCENARIO.options, "yours"])
def test_any_link_or_file_of_today_reopens_in_the_same_state(scenario):
    for seed, opened in enumerate(list(TABS) * 3):
        rng, workspace = np.random.default_rng(seed), room()
        workspace.record("overview", TABS["overview"].start({"scenario": scenario}))
        for tab in rng.choice(list(TABS), rng.integers(4), replace=False).tolist():
            topic, present = TABS[tab], workspace.settings(tab)
            fixed = {name: present[name] for name in ("scenario", "sex", "general_mortality")}
            values = random_settings(topic, seed, **fixed)
            moved = {name: value for name, value in values.items() if rng.random() < 0.15}
            if rng.random() < 0.5:  # back to where a release started
                moved |= topic.before_opening(present)
            workspace.record(tab, topic.changed(present, moved))
        workspace.tab = opened
        link = workspace.to_query()
        assert state(room().from_query(link)) == state(workspace), link
        assert state(room().from_json(workspace.to_json())) == state(workspace), link


@pytest.mark.parametrize("link", ["?scenario=sketch", "?v=2&tab=duration&scenario=depression"])
@pytest.mark.parametrize("tab", ["overview", "duration", "migration"])
def test_a_reload_of_the_dashboards_address_shows_the_same_page(link, tab):
    board = idm.dashboard(link)
    shown = board[tab].csv()
    again = idm.dashboard(board.link())
    assert (again.workspace.tab, again.link(), again[tab].csv()) == (tab, board.link(), shown)
