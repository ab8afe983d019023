"""The migration tab: μ by hand, the bias by the estimator itself, and the cases where both vanish."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import DISEASES
from idm_explore.explorers.migration.compute import migration_study
from idm_explore.explorers.migration.topic import MIGRATION
from idm_explore.scenarios.scenario import scenario_from


def settings_of(scenario="german_dementia", **changes):
    return MIGRATION.changed(MIGRATION.start({}), {"scenario": scenario, **changes})


@pytest.mark.parametrize("scenario", DISEASES)
def test_it_opens_with_the_healthy_immigrant_effect(scenario):
    study = migration_study(settings_of(scenario))
    assert (study.mu < 0).all() and study.prevalence.max() < study.closed_prevalence.max()
    assert study.largest_bias < -0.1 and "too low" in MIGRATION.sentence(study)


def test_mu_is_the_sum_of_the_two_flows():
    study = migration_study(settings_of(emigration=2, emigrant_odds_ratio=2))
    p = study.prevalence
    odds = p / (1 - p)
    assert study.immigrants.mu == pytest.approx(0.03 * (0.3 * odds / (1 + 0.3 * odds) - p))
    assert study.emigrants.mu == pytest.approx(-0.02 * (2 * odds / (1 + 2 * odds) - p))
    assert study.mu == pytest.approx(study.immigrants.mu + study.emigrants.mu)


def test_the_estimate_is_what_the_estimator_makes():
    settings = settings_of("diabetes", emigration=1, remission=2)
    s, study = scenario_from(settings), migration_study(settings)
    grid = np.arange(s.start_age, 105, 0.25)
    found = idm.incidence_from_one_survey(
        grid, s.model.prevalence(s.t, grid), s.model.mortality, s.t, remission=0.02, at=study.estimate_ages
    )
    assert study.estimate == pytest.approx(found.incidence, rel=2e-4)


@pytest.mark.parametrize("scenario", ["german_dementia", "hypothetical"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"immigrant_odds_ratio": 1}, "as ill as"),
        ({"emigration": 3}, "cancel"),
        ({"immigration": 0}, "Nobody"),
    ],
)
def test_the_bias_vanishes(scenario, change, words):
    study = migration_study(settings_of(scenario, **change))
    assert study.relative_bias == pytest.approx(0, abs=1e-12)
    assert study.prevalence == pytest.approx(study.closed_prevalence, abs=1e-4)
    assert words in MIGRATION.sentence(study)


@pytest.mark.parametrize("scenario", DISEASES)
def test_the_headlines_by_other_routes(scenario):
    study = migration_study(settings_of(scenario, immigration=4, emigration=1))
    s = idm.scenario(scenario, immigration=4, emigration=1)
    finely = np.arange(s.ages[0], s.ages[-1] + 0.1, 0.25)
    parts = idm.error_sources(s.model, s.t, study.estimate_ages)
    expected = {
        "Highest prevalence": s.model.prevalence(s.t, finely).max(),
        "Without migration": idm.scenario(scenario).model.prevalence(s.t, finely).max(),
        "Largest μ": max(s.model.state(s.t, s.ages).mu, key=abs),
        "Largest bias in incidence": max(parts.migration / parts.true, key=abs),
    }
    assert study.numbers == pytest.approx(expected, rel=5e-4)
