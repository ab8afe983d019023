"""The likelihood tab shows the right numbers."""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.stats import binom, chi2

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.explorers.likelihood.compute import BOUNDS, DURATIONS, likelihood_study
from idm_explore.explorers.likelihood.quadratic import SurveyModel, relative_mortality, survey_prevalence

pytestmark = pytest.mark.filterwarnings("error")
CHI2 = chi2.ppf(0.95, 1)


def fitted(**settings):
    explorer = idm.explore("likelihood", **settings)
    explorer.run("fit")
    return explorer


@pytest.mark.parametrize("gamma", [(0.04, 5, 1), *product(*BOUNDS)])
def test_the_quadrature_agrees_with_the_solver(gamma):
    solved = papers.mle_model(gamma).replace(tolerance=1e-6).prevalence(100, papers.MLE_AGES)
    assert survey_prevalence(gamma) == pytest.approx(solved, abs=1e-7)


def test_other_points_are_left_to_the_solver():
    assert SurveyModel(np.array([0.04, 5, 1])).prevalence(100, 60) == pytest.approx(0.1304458, abs=1e-6)


def test_the_fit_finds_the_maximum_and_moves_the_sliders_there():
    explorer = fitted()
    result = explorer.result
    assert result.gamma == pytest.approx([0.0325, 2.96, 1.005])
    assert result.log_likelihood == pytest.approx(result.fitted.fit.log_likelihood, abs=0.005)
    assert "γ₁ 0.010 to 0.099, γ₂ −7.4 to 8.3, γ₃ 0.00* to 1.25" in explorer.topic.sentence(result)
    explorer.set(gamma1=0.1)
    assert explorer.result.fitted is result.fitted
    explorer.set(counts="fresh")
    assert explorer.result.fitted is None


def log_likelihood(study, gammas):
    return binom.logpmf(study.cases, study.alive, survey_prevalence(gammas)).sum(axis=-1)


def test_a_narrow_slice_is_resolved():
    study = likelihood_study({"counts": "fresh", "size": 20, "gamma1": 0.04, "gamma2": 5, "gamma3": 1})
    for varied, (values, height) in zip(np.eye(3), study.slices, strict=True):
        assert height == pytest.approx(log_likelihood(study, np.where(varied, values[:, None], study.gamma)))
        assert (height > height.max() - CHI2 / 2).sum() >= 8


def extremes(study, f):
    """The least and greatest f(γ) above the 95% cutoff, by a global search that uses no derivative."""
    cutoff = study.fitted.fit.log_likelihood - CHI2 / 2

    def cost(g, sign):
        return sign * f(g) + 100 * np.maximum(cutoff - log_likelihood(study, g.T), 0)

    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0, "atol": 1e-4, "seed": 1}
    return [f(differential_evolution(cost, BOUNDS, (sign,), **options).x) for sign in (1, -1)]


@pytest.mark.parametrize("settings", [{}, {"counts": "fresh", "seed": 2}, {"counts": "fresh", "size": 0.1}])
def test_the_band_and_the_intervals_match_a_global_search(settings):
    study = fitted(**settings).result
    found = study.fitted
    assert found.reliable
    for d in (0, 8, 17):
        band = [np.interp(d, DURATIONS, edge) for edge in found.band.T]
        assert band == pytest.approx(extremes(study, partial(relative_mortality, d=d)), abs=0.01)
    for j, (interval, digit) in enumerate(zip(found.intervals, (0.001, 0.1, 0.01), strict=True)):
        expected = extremes(study, lambda g, j=j: g[j])
        assert interval == pytest.approx(expected, abs=digit / 2)


def test_the_higher_of_two_peaks_is_found():
    study = fitted(counts="fresh", size=0.1, seed=5).result
    best = differential_evolution(lambda g: -log_likelihood(study, g), BOUNDS, tol=1e-7, seed=1)
    assert study.fitted.fit.log_likelihood >= -best.fun - 1e-4


def test_a_fit_that_did_not_converge_says_so():
    explorer = fitted()
    found = explorer.result.fitted
    failed = replace(explorer.result, fitted=replace(found, fit=replace(found.fit, converged=False)))
    assert "did not converge" in explorer.topic.sentence(failed)
    unsettled = replace(explorer.result, fitted=replace(found, reliable=False))
    assert "may reach further" in explorer.topic.sentence(unsettled)
