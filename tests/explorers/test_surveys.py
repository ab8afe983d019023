"""The surveys tab: the noise has the size that theory gives, and each cause of bias has its own switch."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import DISEASES
from idm_explore.explorers.surveys.compute import survey_study
from idm_explore.explorers.surveys.recipe import typical
from idm_explore.explorers.surveys.topic import SURVEYS

pytestmark = pytest.mark.filterwarnings("error")


def study(scenario="german_dementia", **settings):
    return survey_study(SURVEYS.changed(SURVEYS.start({}), {"scenario": scenario, **settings}))


def test_chance_has_the_binomial_size():
    """With a gap of 4, cohorts are read at surveyed ages, so the delta method gives the variance."""
    draws = [
        study(survey_gap=4, relative_mortality=1, assumed_relative_mortality=1, seed=k) for k in range(20)
    ]
    first = draws[0]
    k = np.searchsorted(first.samples[0].ages, first.estimate.ages)
    before, after = first.sources.surveyed[0, k - 2], first.sources.surveyed[1, k + 2]
    spread = before * (1 - before) * (1 - after) ** 2 + after * (1 - after) * (1 - before) ** 2
    sd = np.sqrt(spread / 500) / 4 / (1 - (before + after) / 2) ** 2
    z = np.array([draw.chance / sd for draw in draws])
    assert z.mean() == pytest.approx(0, abs=0.12) and z.std() == pytest.approx(1, abs=0.1)
    assert np.mean([draw.covered for draw in draws]) == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize("scenario", DISEASES)
def test_the_estimate_blows_up_and_is_repaired(scenario):
    def chance(**settings):  # of several draws, since a smooth error varies widely from one to the next
        return typical(np.array([study(scenario, seed=k, **settings).chance for k in range(1, 6)]))

    blown = chance(surveys="one")
    assert study(scenario, surveys="one").estimate.negative.any() and blown > 3 * chance()
    for repair in ({"smoothing": "auto"}, {"group_width": 10}, {"sample_size": "10000000"}):
        assert chance(surveys="one", **repair) < blown / 5


@pytest.mark.parametrize(
    ("cause", "fault", "remedy", "words"),
    [
        ("trend", {"surveys": "one", "incidence_trend": -2}, {"surveys": "two"}, "calendar trend"),
        ("mortality", {"assumed_relative_mortality": 4}, {"analyst_mortality": "known"}, "wrong R"),
        ("migration", {"immigration": 5}, {"analyst_migration": "known"}, "ignored migration"),
    ],
)
def test_each_cause_is_named_and_can_be_removed(cause, fault, remedy, words):
    assert words in SURVEYS.sentence(study(sample_size="10000000", **fault))
    assert np.abs(getattr(study(**fault | remedy).sources, cause)).max() < 1e-12


def test_another_draw_changes_chance_but_not_bias():
    one, other = study(smoothing="40"), study(smoothing="40", seed=2)
    assert one.bias == pytest.approx(other.bias, abs=1e-12)
    assert typical(one.chance - other.chance) > 1e-4
    assert study().smoothing == pytest.approx(0, abs=1e-12)
    assert typical(study(smoothing="160").smoothing) > typical(one.smoothing) > 1e-5


@pytest.mark.parametrize("smoothing", ["0", "auto"])
def test_the_estimate_stops_before_everyone_is_ill(smoothing):
    result = study(
        "diabetes",
        incidence_level=3,
        relative_mortality=1,
        surveys="one",
        sample_size="1000",
        smoothing=smoothing,
    )
    assert (result.samples[0].prevalence == 1).any()
    assert result.cut_short and result.estimate.prevalence.max() <= 0.9
    assert f"stops at age {result.estimate.ages[-1]:g}" in SURVEYS.sentence(result)


def test_the_age_axes_stay_while_the_groups_and_the_gap_change():
    for panel in SURVEYS.panels:
        chart = panel.charts[0]
        results = [study(group_width=k, survey_gap=k) for k in (1, 7, 10)]
        views = {chart.plot(result).get_xlim() for result in results}
        assert len(views) == 1


def test_one_survey_has_no_gap_to_blame():
    words = SURVEYS.sentence(study(surveys="one", group_width=10, sample_size="10000000"))
    assert "age groups" in words and "gap" not in words


def test_the_headlines_follow_from_the_counts_by_hand():
    """With R = 1 and a gap of 4, i = (p₂ − p₁) / 4 / (1 − p) for the cohort's two prevalences and their mean p."""
    result = study(survey_gap=4, relative_mortality=1, assumed_relative_mortality=1)
    s, at = idm.scenario(relative_mortality=1), result.estimate.ages
    k = np.searchsorted(result.samples[0].ages, at)

    def by_hand(before, after):
        return (after - before) / 4 / (1 - (before + after) / 2)

    drawn = by_hand(result.samples[0].prevalence[k - 2], result.samples[1].prevalence[k + 2])
    expected = by_hand(s.model.prevalence(s.t, at - 2), s.model.prevalence(s.t + 4, at + 2))
    true = s.model.incidence(s.t + 2, at)
    errors = {
        "Typical yearly error": drawn - true,
        "Chance alone": drawn - expected,
        "Bias alone": expected - true,
    }
    for label, error in errors.items():
        assert result.numbers[label] == pytest.approx(np.linalg.norm(error) / at.size**0.5, rel=1e-3), label


def test_another_sample_needs_no_solve(monkeypatch):
    study(analyst_mortality="known")
    monkeypatch.delattr(idm.Model, "state")
    monkeypatch.delattr(idm.Model, "prevalence")
    assert study(analyst_mortality="known", seed=2, sample_size="5000", smoothing="20").numbers


@pytest.mark.parametrize("smoothing", ["10", "auto"])
def test_smoothing_copes_with_ages_at_which_next_to_nobody_is_ill(smoothing):
    result = study("sketch", sketch_onset=90, sketch_spread=3, smoothing=smoothing)
    assert 0 < result.sources.surveyed.min() < 1e-100
    assert 0 < typical(result.bias) < typical(result.sources.true)
