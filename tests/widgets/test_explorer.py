"""The explorer mechanism and the overview, without a browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import alerts, cautions, control, crashes, drawings, headlines, shown, words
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


def test_a_control_changes_result_plots_and_headline_but_no_other_explorer():
    explorer, other = Explorer(TOPIC), Explorer(TOPIC)
    before = drawings(explorer), drawings(other)
    explorer.hear("set:level", 2)
    assert (explorer.result, explorer.baseline, explorer.settings["level"]) == (2, 1, 2)
    number, baseline = headlines(explorer)["Height"]
    assert number == "2.0 m" and "baseline" in baseline and "1.0 m" in baseline
    assert drawings(explorer) != before[0]
    assert (other.result, drawings(other)) == (1, before[1])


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
    before = explorer.settings, drawings(explorer)
    with pytest.raises(idm.InputError, match=message):
        explorer.set(extra=0.0, scenario="high", **changes)
    assert (explorer.settings, drawings(explorer)) == before
    assert shown(explorer, "set:scenario") == "low"


@pytest.mark.parametrize(
    ("level", "message", "crashed"), [(7, "<b>7</b>; take", False), (9, "ZeroDivisionError", True)]
)
def test_a_failure_in_the_page_is_told_and_loses_nothing(level, message, crashed):
    explorer = Explorer(TOPIC, level=2)
    before = drawings(explorer)
    explorer.hear("set:level", level)
    (alert,) = alerts(explorer)
    assert message in alert and bool(crashes(explorer)) == crashed
    assert (drawings(explorer), explorer.settings["level"], shown(explorer, "set:level")) == (
        before,
        2,
        str(level),
    )
    explorer.hear("set:level", 3)
    assert alerts(explorer) == [] and explorer.result == 3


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
    assert headlines(explorer)["New cases a year"].number == "155,000"
    assert headlines(explorer)["Mean age of onset"].number == "82.0 years"


def test_negative_estimates_are_flagged_and_in_view():
    explorer = idm.explore(scenario="hypothetical")
    assert NEGATIVE_ESTIMATE.label not in words(explorer)
    explorer.set(relative_mortality=8, assumed_relative_mortality=1)
    assert NEGATIVE_ESTIMATE.label in words(explorer, "panel-2")
    assert any("estimate is negative" in each for each in cautions(explorer))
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
    told = alerts(explorer, f"set-{name}")
    if value is None:
        assert f"“{entry}”" in told[0]
    else:
        assert told == []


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

    assert cautions(Explorer(replace(TOPIC, compute=doubtful))) == ["The error may be large."]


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
    assert control(explorer, "set:survey_gap")["aria-valuetext"] == "1 year"
    explorer.set(survey_gap=2)
    assert control(explorer, "set:survey_gap")["aria-valuetext"] == "2 years"


@pytest.mark.parametrize(
    ("value", "written"),
    [(0, "0.0%"), (-1e-5, "0.0%"), (0.001, "+0.1%"), (-0.1, "−10.0%"), (10, "+1,000.0%")],
)
def test_only_zero_has_no_sign(value, written):
    explorer = Explorer(replace(TOPIC, headlines=[Headline("Error", lambda _: value, "{:+z,.1%}")]))
    assert headlines(explorer)["Error"].number == written


def test_headlines_in_the_csv_have_their_units():
    lines = idm.explore().csv().splitlines()
    assert [line.split(",")[4] for line in lines[1:6]] == ["proportion", "", "proportion", "", "years"]


@pytest.mark.parametrize(
    ("error", "said", "negative"),
    [(1.5, "150.0% too high", False), (-0.08, "8.0% too low", False), (-1.2, "120.0% too low", True)],
)
def test_an_error_beyond_the_whole_is_called_negative(error, said, negative):
    assert off_by(error).startswith(said) and ("negative" in off_by(error)) == negative


def test_a_choice_among_numbers_takes_the_number_too():
    assert idm.explore("surveys", sample_size=1e6, smoothing=0).settings["sample_size"] == "1000000"
    for wrong in (1234, False):
        with pytest.raises(idm.InputError, match=f"smoothing is {wrong}; choose one of"):
            idm.explore("surveys", smoothing=wrong)


@pytest.mark.parametrize(
    ("settings", "error", "assumed"),
    [
        ({}, "2.0% too low", []),
        # The analyst's R fades with age, as the true one does.
        ({"scenario": "diabetes"}, "1.1% too high", []),
        ({"scenario": "diabetes", "relative_mortality": 4}, "", ["R = 5.8"]),
        ({"relative_mortality": 3}, "", ["R = 2.4"]),
        ({"duration_shape": "spike", "immigration": 3}, "", ["R = 2.4", "no migration"]),
        ({"relative_mortality": 3, "analyst_mortality": "known", "emigration": 3}, "", ["no migration"]),
        ({"immigration": 3, "analyst_migration": "known"}, "too low", []),
    ],
)
def test_the_overview_names_the_assumptions_that_are_wrong(settings, error, assumed):
    sentence = OVERVIEW.sentence(idm.explore(**settings).result)
    assert error in sentence and ("assumes" in sentence) == bool(assumed)
    assert re.findall(r"R = \d+\.\d+|no migration", sentence) == assumed


@pytest.mark.parametrize(
    ("value", "written"), [(76.53, "77"), (3.4999, "3"), (123_456, "123,000"), (999.6, "1,000")]
)
def test_a_count_is_rounded_once(value, written):
    topic = replace(TOPIC, headlines=[Headline("People", lambda _: value, "{:,.0f}", digits=3)])
    assert headlines(Explorer(topic))["People"].number == written
