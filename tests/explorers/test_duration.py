"""The duration tab, against Keiding's formula and against the estimator itself."""

import inspect

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import DISEASES
from helpers.pages import headlines
from idm_explore.explorers.duration.compute import duration_study
from idm_explore.explorers.duration.recipe import truth
from idm_explore.explorers.duration.topic import DURATION
from idm_explore.scenarios.scenario import scenario_from


def settings_of(scenario, **changes):
    return DURATION.changed(DURATION.start({}), {"scenario": scenario, **changes})


@pytest.mark.parametrize("scenario", DISEASES)
def test_it_opens_with_an_error_that_a_constant_R_removes(scenario):
    start = settings_of(scenario)
    assert abs(duration_study(start).largest_error) > 0.05
    right = {"duration_shape": "constant", "assumed_relative_mortality": start["relative_mortality"]}
    constant = duration_study(settings_of(scenario, **right))
    assert constant.relative_error == pytest.approx(0, abs=1e-12)
    assert "no harm" in DURATION.sentence(constant)


@pytest.mark.parametrize("age", [30, 70])
def test_a_large_R_is_shown_to_three_digits_that_are_right(age):
    changes = {"scenario": "lung_cancer_australia", "relative_mortality": 4, "age": age}
    s = scenario_from(settings_of(**changes))
    R = s.model.replace(tolerance=1e-6).state(s.t, age).R
    assert R > 100
    shown = f"{float(f'{R:.3g}'):,.0f}"
    explorer = idm.explore("duration", **changes)
    assert f"{shown} times" in DURATION.sentence(explorer.result)
    assert headlines(explorer)["True R of the ill"].number == shown


def test_the_kernel_and_durations_are_keidings():
    settings = settings_of("hypothetical", age=72)
    s, ill = scenario_from(settings), duration_study(settings).ill
    d = ill.durations
    Y = idm.kernel(s.model, s.t, 72, d)
    assert ill.kernel == pytest.approx(Y, abs=1e-3)
    density = s.model.incidence(s.t - d, 72 - d) * Y / idm.prevalence_odds(s.model, s.t, 72)
    assert ill.density == pytest.approx(density, abs=1e-4)


@pytest.mark.parametrize("scenario", DISEASES)
def test_the_true_R_is_the_mean_over_the_durations_shown(scenario):
    settings = settings_of(scenario, remission=5, immigration=4, age=90)
    study = duration_study(settings)
    R = scenario_from(settings).relative_mortality(90, study.ill.durations)
    assert R @ study.ill.density / 4 == pytest.approx(study.mean_R_at_age, rel=2e-3)


@pytest.mark.parametrize("scenario", ["pde_dementia", "diabetes"])
def test_the_error_is_what_the_estimator_makes(scenario):
    settings = settings_of(scenario)
    s, study = scenario_from(settings), duration_study(settings)
    ages, assumed = study.error_ages, s.assuming(settings["assumed_relative_mortality"])
    grid = np.arange(ages[0] - 0.25, ages[-1] + 0.5, 0.5)
    first, second = s.model.prevalence([[s.t - 0.25], [s.t + 0.25]], grid)
    found = idm.incidence_from_two_surveys(grid, first, second, s.t - 0.25, s.t + 0.25, assumed, at=ages)
    assert study.relative_error == pytest.approx(found.incidence / s.model.incidence(s.t, ages) - 1, abs=1e-3)


@pytest.mark.parametrize("scenario", DISEASES)
def test_the_headlines_by_other_routes(scenario):
    settings = settings_of(scenario)
    s, study = scenario_from(settings), duration_study(settings)
    parts = idm.error_sources(
        s.model, s.t, study.error_ages, s.assuming(settings["assumed_relative_mortality"])
    )
    expected = {
        "Mean duration so far": s.model.durations(s.t, settings["age"]).mean,
        "True R of the ill": s.model.state(s.t, settings["age"]).R,
        "Largest error in incidence": max(parts.mortality / parts.true, key=abs),
    }
    assert study.numbers == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("scenario", [*DISEASES, "lung_cancer_australia"])
def test_one_solve_gives_what_the_snippets_two_do(scenario):
    s = scenario_from(settings_of(scenario, incidence_trend=-2, remission=5))
    state, ill = truth(s, 5e-4, 80)
    plain_state, plain_ill = inspect.unwrap(truth)(s, 5e-4, 80)
    for name in "prevalence", "m0", "m1", "R":
        assert getattr(state, name) == pytest.approx(getattr(plain_state, name), rel=5e-4), name
    assert ill.mean == pytest.approx(plain_ill.mean, rel=5e-4)


def test_another_assumed_R_needs_no_solve(monkeypatch):
    first = duration_study(settings_of("hypothetical"))
    monkeypatch.delattr(idm.Model, "state")
    assert duration_study(settings_of("hypothetical", assumed_relative_mortality=5)).ill is first.ill
