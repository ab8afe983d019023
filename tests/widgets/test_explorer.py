"""The explorer mechanism and the overview, without a browser."""

import re
from dataclasses import replace
from html import escape

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import html as text
from helpers.pages import shown
from helpers.paths import ROOT
from idm_explore.explorers.overview.topic import OVERVIEW
from idm_explore.explorers.phrases import off_by
from idm_explore.model.doubts import doubt
from idm_explore.plots import Axis, Chart, Line, Panel
from idm_explore.plots.quantities import NEGATIVE_ESTIMATE, PREVALENCE
from idm_explore.scenarios.parameters import Choice, Number
from idm_explore.widgets import Explorer, Headline, Topic

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def height(settings):
    if settings["level"] == 7:
        raise idm.InputError("level is <b>7</b>; take another.")
    return settings["level"] + settings["extra"]


def marks(result):
    return [Line(PREVALENCE, [0, 1], [0, result])]


TOPIC = Topic(
    title="How high?",
    intro="Try it.",
    parameters=[
        Choice("scenario", "Scenario", "low", {"low": "Low", "high": "High"}),
        Number("level", "Level", 1, 0, 10, 0.5),
        Number("extra", "Extra", 0, 0, 1, 0.1, when={"scenario": ("high",)}),
    ],
    scenarios=lambda name: {"level": {"low": 1, "high": 5}[name]},
    compute=height,
    panels=[
        Panel("Fine", Chart(Axis("x"), Axis("y"), marks)),
        Panel("Fails at 9", Chart(Axis("x"), Axis("y"), lambda result: marks(1 / (result - 9)))),
    ],
    headlines=[Headline("Height", float, "{:.1f} m")],
)


def pictures(explorer):
    return re.findall(r'<svg class="idm-moving".*?</svg>', text(explorer))


def test_a_control_changes_result_plots_and_headline_but_no_other_explorer():
    explorer, other = Explorer(TOPIC), Explorer(TOPIC)
    before = pictures(explorer), pictures(other)
    explorer.hear("set:level", 2)
    assert (explorer.result, explorer.baseline, explorer.settings["level"]) == (2, 1, 2)
    assert "<b>2.0 m</b><small>baseline 1.0 m" in text(explorer)
    assert pictures(explorer) != before[0]
    assert (other.result, pictures(other)) == (1, before[1])


def test_several_settings_take_one_computation_and_move_the_controls():
    calls = []
    explorer = Explorer(replace(TOPIC, compute=lambda settings: calls.append(settings) or height(settings)))
    explorer.set(level=3, extra=0.5)
    assert calls[1:] == [explorer.settings] == [{"scenario": "low", "level": 3, "extra": 0.5}]
    assert shown(explorer, "set:level") == "3"


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"level": 11}, "level is 11"), ({"levle": 2}, "did you mean 'level'"), ({"level": 7}, "take another")],
)
def test_a_refused_setting_changes_nothing(changes, message):
    explorer = Explorer(TOPIC, level=2)
    before = explorer.settings, pictures(explorer)
    with pytest.raises(idm.InputError, match=message):
        explorer.set(extra=0.0, scenario="high", **changes)
    assert (explorer.settings, pictures(explorer)) == before
    assert shown(explorer, "set:scenario") == "low"


@pytest.mark.parametrize(("level", "message"), [(7, "&lt;b&gt;7&lt;/b&gt;; take"), (9, "ZeroDivisionError")])
def test_a_failure_in_the_page_is_told_and_loses_nothing(level, message):
    explorer = Explorer(TOPIC, level=2)
    before = pictures(explorer)
    explorer.hear("set:level", level)
    assert message in text(explorer)
    assert (pictures(explorer), explorer.settings["level"], shown(explorer, "set:level")) == (
        before,
        2,
        str(level),
    )
    explorer.hear("set:level", 3)
    assert 'role="alert"' not in text(explorer) and explorer.result == 3


def test_a_scenario_brings_its_settings_baseline_and_controls():
    explorer = Explorer(TOPIC, level=2)
    assert shown(explorer, "set:extra") is None
    explorer.hear("set:scenario", "high")
    assert (explorer.result, explorer.baseline, shown(explorer, "set:level")) == (5, 5, "5")
    assert shown(explorer, "set:extra") == "0"
    explorer.set(scenario="low", level=4)
    assert (explorer.result, explorer.baseline) == (4, 2)


def test_a_pinned_baseline_lasts_until_reset():
    explorer = Explorer(TOPIC, level=2)
    explorer.pin()
    explorer.set(scenario="high", level=6)
    assert (explorer.result, explorer.baseline) == (6, 2)
    explorer.reset()
    assert (explorer.result, explorer.baseline) == (5, 5)
    explorer.set(scenario="low")
    assert explorer.baseline == 2


def test_a_value_between_steps_is_shown_as_it_is():
    explorer = Explorer(TOPIC)
    explorer.set(level=1.234)
    assert shown(explorer, "type:level") == "1.234"
    explorer.reset()
    assert shown(explorer, "type:level") == "1.0"


def test_the_overview_plots_its_result_in_display_units():
    explorer = idm.explore()
    curve = next(ax for ax in explorer.figure().axes if "ill (%)" in ax.get_ylabel()).lines[0]
    np.testing.assert_array_equal(curve.get_data(), [explorer.result.ages, 100 * explorer.result.prevalence])
    assert "155,000" in text(explorer) and "82.0" in text(explorer)


def test_negative_estimates_are_flagged_and_in_view():
    explorer = idm.explore(scenario="hypothetical")
    assert f"{NEGATIVE_ESTIMATE.label}</span>" not in text(explorer)
    explorer.set(relative_mortality=8, assumed_relative_mortality=1)
    assert f"{NEGATIVE_ESTIMATE.label}</span>" in text(explorer) and re.search(
        'idm-caution">[^<]*estimate is negative', text(explorer)
    )
    assert explorer._view._pictures[2][0].view.y[0] < 100 * explorer.result.estimated_incidence.min() < 0


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "dashboard.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert (tmp_path / "diabetes.png").stat().st_size > 10_000
    assert names["explorer"].result[40] == pytest.approx(0.1515470078, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "entry", "value"),
    [
        ("relative_mortality", "1,5", 1.5),
        ("relative_mortality", " 3 × ", 3),
        ("relative_mortality", "3x", 3),
        ("relative_mortality", "1,250", 1.25),
        ("incidence_change", "−45", -45),
        ("incidence_change", "– 45 %", -45),
        ("immigration", "2.5% a year", 2.5),
        *[
            ("relative_mortality", entry, None)
            for entry in ("", "two", "1.2.3", "3 years", "9", "nan", "1 5", "<b>", "2k")
        ],
    ],
)
def test_a_typed_number_is_read_as_meant_or_changes_nothing(name, entry, value):
    explorer = idm.explore("lexis" if name == "incidence_change" else "overview")
    before = explorer.settings
    explorer.hear(f"type:{name}", entry)
    assert explorer.settings == (before if value is None else before | {name: value})
    assert (f"“{escape(entry)}”" in text(explorer, f"set-{name}")) == (value is None)


def test_a_repeated_message_is_acted_on_once_and_a_browser_catches_up(monkeypatch):
    explorer, sent = idm.explore("surveys"), []
    monkeypatch.setattr(explorer.page, "send", sent.append)
    version = explorer.page.shown["version"]
    message = {
        "view": "a",
        "version": version,
        "asked": 1,
        "number": 1,
        "events": [[explorer.owner, "next:seed", None]],
    }
    for _ in range(2):
        explorer.page._receive(None, message, [])
    assert explorer.settings["seed"] == 2 and len(sent) == 2 and sent[0] == sent[1]
    assert f"{explorer.owner}-summary" in sent[0]["slots"] and "page" not in sent[0]["slots"]


def test_the_solvers_doubt_is_shown():
    def doubtful(settings):
        doubt(idm.AccuracyWarning("The error may be large."))
        return 1

    assert 'idm-caution">The error may be large.' in text(Explorer(replace(TOPIC, compute=doubtful)))


def test_keywords_are_the_start_that_reset_returns_to():
    explorer = idm.explore(scenario="diabetes", incidence_level=1.5)
    assert explorer.baseline is explorer.result
    explorer.set(incidence_level=2, remission=1)
    explorer.reset()
    assert (explorer.settings["incidence_level"], explorer.settings["remission"]) == (1.5, 0)
    explorer.set(scenario="hypothetical", incidence_level=2)
    explorer.reset()
    assert explorer.settings["incidence_level"] == 1


def test_one_year_is_singular():
    explorer = idm.explore(survey_gap=1)
    assert 'aria-valuetext="1 year"' in text(explorer)
    explorer.set(survey_gap=2)
    assert 'aria-valuetext="2 years"' in text(explorer)


@pytest.mark.parametrize(
    ("value", "written"),
    [(0, "0.0%"), (-1e-5, "0.0%"), (0.001, "+0.1%"), (-0.1, "−10.0%"), (10, "+1,000.0%")],
)
def test_only_zero_has_no_sign(value, written):
    explorer = Explorer(replace(TOPIC, headlines=[Headline("Error", lambda _: value, "{:+z,.1%}")]))
    assert f"<b>{written}</b>" in text(explorer)


def test_headlines_in_the_csv_have_their_units():
    lines = idm.explore().csv().splitlines()
    assert [line.split(",")[4] for line in lines[1:6]] == ["proportion", "", "proportion", "", "years"]


def test_an_error_beyond_the_whole_is_called_negative():
    assert [off_by(error) for error in (1.5, -0.08, -1.2)] == [
        "150.0% too high",
        "8.0% too low",
        "120.0% too low, and so negative",
    ]


def test_a_choice_among_numbers_takes_the_number_too():
    assert idm.explore("surveys", sample_size=1e6, smoothing=0).settings["sample_size"] == "1000000"
    for wrong in (1234, False):
        with pytest.raises(idm.InputError, match=f"smoothing is {wrong}; choose one of"):
            idm.explore("surveys", smoothing=wrong)


@pytest.mark.parametrize(
    ("settings", "ending"),
    [
        ({}, "2.0% too low."),
        ({"scenario": "diabetes"}, "1.1% too high."),  # the analyst's R fades with age, as the true one does
        ({"scenario": "diabetes", "relative_mortality": 4}, "It assumes R = 5.8."),
        ({"relative_mortality": 3}, "It assumes R = 2.4."),
        ({"duration_shape": "spike", "immigration": 3}, "It assumes R = 2.4 and no migration."),
        (
            {"relative_mortality": 3, "analyst_mortality": "known", "emigration": 3},
            "It assumes no migration.",
        ),
        ({"immigration": 3, "analyst_migration": "known"}, "too low."),
    ],
)
def test_the_overview_names_the_assumptions_that_are_wrong(settings, ending):
    assert OVERVIEW.sentence(idm.explore(**settings).result).endswith(ending)


@pytest.mark.parametrize(
    ("value", "written"), [(76.53, "77"), (3.4999, "3"), (123_456, "123,000"), (999.6, "1,000")]
)
def test_a_count_is_rounded_once(value, written):
    topic = replace(TOPIC, headlines=[Headline("People", lambda _: value, "{:,.0f}", digits=3)])
    assert f"<b>{written}</b>" in text(Explorer(topic))
