"""What must hold for every tab of the dashboard. Choose one with ``-k name``."""

import csv
import io
import math
import re

import numpy as np
import pytest

import idm_explore as idm
from helpers.tabs import assert_whole, ends, random_settings
from idm_explore.explorers import TOPICS
from idm_explore.scenarios.parameters import adapted
from idm_explore.widgets import Seed
from idm_explore.widgets.workspace import Workspace

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name),
]


def test_it_asks_a_question_and_explains_its_controls(topic):
    assert topic.title.endswith("?") and 2 <= len(re.findall(r"[.?](?: |$)", topic.intro)) <= 3
    assert all(p.help for p in topic.parameters if not isinstance(p, Seed))


def test_each_control_at_its_ends(topic):
    explorer = idm.explore(topic.name)
    start = explorer.settings
    for p in topic.parameters:
        needed = {name: values[0] for name, values in (p.when or {}).items()}
        for value in ends(adapted(p, needed))[:6]:
            explorer.set(**topic.changed(start, needed | {p.name: value}))
            assert_whole(explorer)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_random_settings(topic, seed):
    explorer = idm.explore(topic.name, **random_settings(topic, seed))
    assert_whole(explorer)


@pytest.mark.parametrize("seed", [None, 0, 2])
@pytest.mark.slow
def test_the_snippet_gives_the_headline_numbers(topic, seed):
    enough = {"tables": "example", "drift_is": "assumed", "use_prevalence": "yes", "use_deaths": "yes"}
    fixed = enough if topic.name == "reconcile" else {}
    explorer = idm.explore(topic.name, **({} if seed is None else random_settings(topic, seed, **fixed)))
    for task in topic.tasks if seed != 2 else ():
        explorer.run(task.name)
    assert_whole(explorer)
    code, names = explorer.snippet(), {}
    assert set(re.findall(r"\bidm\.(\w+)", code)) <= set(idm.__all__) and "from idm_explore" not in code
    exec(code, names)
    shown = {h.label: h.value(explorer.result) for h in topic.headlines}
    shown = {label: value for label, value in shown.items() if math.isfinite(value)}
    assert names["numbers"] == pytest.approx(shown, rel=5e-4, abs=5e-5)


def test_the_csv_holds_every_panel(topic):
    explorer = idm.explore(topic.name)
    rows = list(csv.DictReader(io.StringIO(explorer.csv())))
    assert {panel.title for panel in topic.panels} <= {row["panel"] for row in rows}
    assert float(rows[0]["y"]) == pytest.approx(topic.headlines[0].value(explorer.result))


def test_settings_survive_a_file_and_a_link(topic, tmp_path):
    explorer = idm.explore(topic.name, **random_settings(topic, 4))
    explorer.save(tmp_path / "saved.json")
    loaded = idm.explore(topic.name)
    loaded.load(tmp_path / "saved.json")
    assert loaded.settings == idm.dashboard(explorer.link())[topic.name].settings == explorer.settings


def test_no_share_has_an_axis_beyond_100(topic):
    axes = [axis for panel in topic.panels for chart in panel.charts for axis in (chart.y, chart.z) if axis]
    shares = [axis for axis in axes if axis.label.startswith(("Share who are ill", "Ill among the living"))]
    assert bool(shares) == (topic.name != "duration")  # the one tab that draws no prevalence
    assert [axis.limits(np.array([96.0])) for axis in shares] == [(0, 100)] * len(shares)


def test_every_control_survives_a_dashboards_link(topic):
    for p in topic.parameters:
        for value in ends(adapted(p, {}))[:9]:
            made = Workspace(TOPICS)
            made.record(topic.name, topic.changed(topic.start({}), {p.name: value}))
            assert made.from_query(made.to_query()).settings(topic.name)[p.name] == value
