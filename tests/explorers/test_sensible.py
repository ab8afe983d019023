"""What each kind of disease needs in order to be read rightly: its words, units, curves and opening state."""

import csv
import re
from itertools import product

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import counted, headlines, mentions, words
from idm_explore.explorers import TOPICS
from idm_explore.scenarios.settings import SCENARIO

TABS = {topic.name: topic for topic in TOPICS}
JAPAN = idm.general_mortality("Japan", "male")
WHEEZE = idm.Disease(
    "Wheeze", idm.Model(lambda a: 0.02 / (1 + a), idm.Mortality(m=JAPAN, R=1.2), 0.1), ages=(0, 40)
)
DEADLY = idm.Disease(
    "Deadly", idm.Model(lambda a: a / 1e5, idm.Mortality(m0=JAPAN, m1=lambda a, d: JAPAN(a) + 0.3 / (1 + d)))
)
every_disease = pytest.mark.parametrize(
    "scenario", [*SCENARIO.options, WHEEZE, DEADLY], ids=[*SCENARIO.options, "wheeze", "deadly"]
)
REMITTING = [{"scenario": "depression"}, {"scenario": WHEEZE}, {"remission": 5}]


@pytest.mark.parametrize("settings", REMITTING, ids=range(3))
def test_remission_is_drawn_and_new_cases_are_called_episodes(settings):
    overview, onset = (idm.explore(tab, **settings) for tab in ("overview", "onset"))
    assert mentions(overview, "The ill recover at rate r", "picture")
    assert "Remission r" in words(overview, "panel-0") and "All episodes" in words(overview, "panel-3")
    for explorer, label in (overview, "Mean age of onset"), (onset, "New cases a year in B"):
        assert "relapses included" in counted(explorer)[label]
        (row,) = (row for row in csv.DictReader(explorer.csv().splitlines()) if row["series"] == label)
        assert "relapses included" in row["counted"] and "relapses included" in explorer.snippet()
        assert "first onsets" in words(explorer, "summary").lower()
    assert "any episode" in counted(onset)["Lifetime risk"]
    assert "present episode" in counted(idm.explore("duration", **settings))["Mean duration so far"]


def test_the_words_on_episodes_come_and_go_with_remission():
    for tab in "overview", "onset", "duration", "data":
        explorer = idm.explore(tab, remission=10)
        assert re.search("episode|relapse", words(explorer, "summary"))
        explorer.set(remission=0)
        assert not re.search("episode|relapse", words(explorer, "summary")) and not mentions(
            explorer, "at rate r"
        )


def test_the_rates_panel_has_the_remission_of_the_disease_and_of_the_slider():
    rows = csv.DictReader(idm.explore(scenario="depression", remission=10).csv().splitlines())
    assert {round(float(row["y"]), 6) for row in rows if row["series"] == "Remission r"} == {160}


@every_disease
def test_duration_and_migration_open_on_an_effect_and_a_small_one_is_explained(scenario):
    duration, migration = (idm.explore(tab, scenario=scenario) for tab in ("duration", "migration"))
    error = abs(duration.result.largest_error)
    assert error > 0.003 and abs(migration.result.largest_bias) > 0.01
    assert ("R hardly matters" in words(duration, "summary")) == (error < 0.02)
    assert ("It is small because" in words(migration, "summary")) == (scenario == "depression")


def test_the_duration_charts_show_the_range_that_matters():
    def drawn(scenario, panel):
        result = TABS["duration"].result_at({"scenario": scenario})
        chart = TABS["duration"].panels[panel].charts[0].of(result)
        return chart, chart.marks(result)[0]

    assert drawn("depression", 1)[1].x.max() == pytest.approx(np.log(1000) / 1.5, abs=0.25)
    assert drawn("type1_diabetes_germany", 0)[1].x.max() == 9  # the age of the ill
    assert drawn("lung_cancer_australia", 2)[0].y.log and not drawn("german_dementia", 2)[0].y.log


def test_a_download_names_what_the_tab_has_added_to_the_disease():
    assert "First-year spike" in idm.explore("duration", scenario="diabetes_denmark").csv()
    assert "Assumed excess mortality = 2" in idm.explore("duration", scenario="hodgkin_australia").csv()
    assert "Immigration = 3" in idm.explore("migration", scenario="sketch").csv()


def test_an_untouched_sketch_is_estimated_well():
    assert abs(idm.explore(scenario="sketch").result.largest_error) < 0.03


@pytest.mark.parametrize(
    ("one_in", "onset", "spread"), list(product(["2", "10000"], [2, 60, 90], [3, 12, 30]))
)
def test_no_tab_headlines_an_error_from_an_age_without_cases(one_in, onset, spread):
    sketch = {"scenario": "sketch", "sketch_one_in": one_in, "sketch_onset": onset, "sketch_spread": spread}
    overview = TABS["overview"].result_at(sketch | {"population": "stationary"})
    cases = overview.onset.distribution / overview.onset.distribution.max()
    for ages in (
        overview.estimate_ages,
        TABS["surveys"].result_at(sketch).estimate.ages,
        TABS["duration"].result_at(sketch).error_ages,
        TABS["migration"].result_at(sketch).estimate_ages,
    ):
        assert np.interp(ages, overview.onset.ages, cases).min() > 0.05
    blames_the_gap = "gap between the surveys" in TABS["overview"].sentence(overview)
    assert blames_the_gap == (spread == 3) == (abs(overview.largest_error) > 0.05)


def test_a_baseline_has_its_unit_when_the_unit_changes():
    explorer = idm.explore(scenario="sketch")
    explorer.set(sketch_onset=75)
    number, baseline = headlines(explorer)["Highest prevalence"]
    assert number.endswith(" per 100,000")
    assert baseline == f"baseline {round(1e5 * explorer.baseline.peak_prevalence, -1):,.0f} per 100,000"


def test_a_small_share_is_not_written_as_none():
    explorer = idm.explore(scenario="sketch", sketch_one_in=10_000)
    explorer.pin()
    explorer.set(sketch_one_in=2)
    assert (
        headlines(explorer)["Highest prevalence"].baseline
        == f"baseline {explorer.baseline.peak_prevalence:.4%}"
    )


@pytest.mark.parametrize(
    "moved",
    [{"incidence_level": 0.2}, {"incidence_level": 3}, {"incidence_slope": 2}, {"incidence_trend": -2}],
    ids=range(4),
)
@pytest.mark.parametrize("scenario", ["lung_cancer_australia", "hodgkin_australia"])
def test_the_analyst_is_blamed_only_for_what_the_true_R_would_mend(scenario, moved):
    assumed, known = (
        idm.explore(scenario=scenario, analyst_mortality=R, **moved) for R in ("assumed", "known")
    )
    o, said = assumed.result, words(assumed, "summary")
    mended = o.largest_error - np.interp(o.largest_error_age, o.estimate_ages, known.result.relative_error)
    assert o.error_from_R == pytest.approx(mended, abs=2e-3)
    assert "another excess mortality" not in said
    assert ("how long the ill have been ill" in said) == (mended / o.largest_error > 0.2)


def test_surveys_does_not_call_R_wrong_where_only_incidence_moved():
    explorer = idm.explore("surveys", scenario="lung_cancer_australia", incidence_trend=-2, sample_size=10**7)
    assert "how long the ill have been ill" in words(explorer, "summary")
    explorer.set(assumed_relative_mortality=2)
    assert "a wrong R" in words(explorer, "summary")


def test_a_wrong_assumption_is_named_where_it_makes_the_error():
    def said(**settings):
        return words(idm.explore(**settings), "summary")

    assert "It assumes another excess mortality." in said(
        scenario="lung_cancer_australia", relative_mortality=2
    )
    assert "It assumes R = 2.4 and no migration." in said(relative_mortality=3, immigration=5)
    assert "It assumes" not in said(scenario="type1_diabetes_germany", relative_mortality=2)


def test_a_forecast_scales_a_count_of_recent_onsets_up_to_all_the_ill():
    overview, forecast = (
        TABS[tab].result_at({"scenario": "hodgkin_australia"}) for tab in ("overview", "lexis")
    )
    ages, observed = (
        values[1:] for values in overview.scenario.disease.observed[1:]
    )  # it bends at the first
    within = np.interp(ages, overview.ages[1:], overview.recent_prevalence[1:] / overview.prevalence[1:])
    assert within.min() < 0.5
    assert np.interp(ages, forecast.ages, forecast.baseline[0]) * within == pytest.approx(observed, rel=0.01)
    assert "scaled up for those ill for longer" in TABS["lexis"].sentence(forecast)


def test_a_file_keeps_the_years_that_an_observed_prevalence_counts():
    model, observed = DEADLY.model, ("Five-year prevalence", [50, 70], [0.001, 0.002])
    explorer = idm.explore(scenario=idm.Disease("Deadly", model, observed=observed, observed_within=5))
    again = idm.explore()
    again.load(explorer.workspace.to_json().encode())
    assert "Model, within 5 years" in words(again, "panel-1") and explorer.link().startswith("?v=3")
    with pytest.raises(idm.InputError, match="observed_within is -1"):
        idm.Disease("Deadly", model, observed=observed, observed_within=-1)


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"incidence_trend": 2}, "It assumes no calendar trend."),
        ({"incidence_trend": 2, "relative_mortality": 2.8}, "It assumes R = 2.4 and no calendar trend."),
        ({"relative_mortality": 2.8}, "It assumes R = 2.4."),
    ],
)
def test_one_surveys_sentence_names_a_trend_that_makes_a_fair_part_of_the_error(settings, named):
    assert words(idm.explore(surveys="one", **settings), "summary").endswith(named)


def test_duration_says_that_a_cancers_analyst_doubles_the_excess():
    tab = idm.explore("duration", scenario="lung_cancer_australia")
    assert "taking 2 times the disease's mean excess" in words(tab, "summary")


def test_a_forecast_separates_thousands_in_its_parts_too():
    explorer = idm.explore("lexis", scenario="lung_cancer_australia")
    growth = round(explorer.result.split.from_growth[-1], -2)
    assert 1000 < growth < 10_000
    assert f"+{growth:,.0f} from population growth" in words(explorer)
