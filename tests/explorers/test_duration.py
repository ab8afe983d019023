"""The duration tab, against Keiding's formula and against the estimator itself."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import DISEASES
from helpers.pages import html
from idm_explore.explorers.duration.compute import duration_study
from idm_explore.explorers.duration.topic import DURATION
from idm_explore.scenarios.scenario import scenario_from


@pytest.mark.parametrize("scenario", DISEASES)
def test_it_opens_with_an_error_that_a_constant_R_removes(scenario):
    start = DURATION.start({"scenario": scenario})
    assert abs(duration_study(start).largest_error) > 0.05
    right = {"duration_shape": "constant", "assumed_relative_mortality": start["relative_mortality"]}
    constant = duration_study(start | right)
    assert constant.relative_error == pytest.approx(0, abs=1e-12)
    assert "no harm" in DURATION.sentence(constant)


@pytest.mark.parametrize("age", [30, 70])
def test_a_large_R_is_shown_to_three_digits_that_are_right(age):
    changes = {"scenario": "lung_cancer_australia", "relative_mortality": 4, "age": age}
    s = scenario_from(DURATION.start(changes) | changes)
    R = s.model.replace(tolerance=1e-6).state(s.t, age).R
    assert R > 100
    shown = f"{float(f'{R:.3g}'):,.0f}"
    page = html(idm.explore("duration", **changes))
    assert f"<b>{shown}</b>" in page and f"die {shown} times as fast" in page


def test_the_kernel_and_durations_are_keidings():
    settings = DURATION.start({"scenario": "hypothetical"}) | {"age": 72}
    s, ill = scenario_from(settings), duration_study(settings).ill
    d = ill.durations
    Y = idm.kernel(s.model, s.t, 72, d)
    assert ill.kernel == pytest.approx(Y, abs=1e-3)
    density = s.model.incidence(s.t - d, 72 - d) * Y / idm.prevalence_odds(s.model, s.t, 72)
    assert ill.density == pytest.approx(density, abs=1e-4)


@pytest.mark.parametrize("scenario", DISEASES)
def test_the_true_R_is_the_mean_over_the_durations_shown(scenario):
    settings = DURATION.start({"scenario": scenario}) | {"remission": 5, "immigration": 4, "age": 90}
    study = duration_study(settings)
    R = scenario_from(settings).relative_mortality(90, study.ill.durations)
    assert R @ study.ill.density / 4 == pytest.approx(study.mean_R_at_age, rel=2e-3)


@pytest.mark.parametrize("scenario", ["pde_dementia", "diabetes"])
def test_the_error_is_what_the_estimator_makes(scenario):
    settings = DURATION.start({"scenario": scenario})
    s, study = scenario_from(settings), duration_study(settings)
    ages, assumed = study.error_ages, s.assuming(settings["assumed_relative_mortality"])
    grid = np.arange(ages[0] - 0.25, ages[-1] + 0.5, 0.5)
    first, second = s.model.prevalence([[s.t - 0.25], [s.t + 0.25]], grid)
    found = idm.incidence_from_two_surveys(grid, first, second, s.t - 0.25, s.t + 0.25, assumed, at=ages)
    assert study.relative_error == pytest.approx(found.incidence / s.model.incidence(s.t, ages) - 1, abs=1e-3)
