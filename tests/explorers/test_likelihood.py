"""The likelihood tab shows the right numbers."""

import re
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.stats import binom, chi2

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.explorers.likelihood import recipe
from idm_explore.explorers.likelihood.compute import DURATIONS
from idm_explore.explorers.likelihood.quadratic import SurveyModel, relative_mortality, survey_prevalence
from idm_explore.explorers.likelihood.recipe import BOUNDS
from idm_explore.methods.likelihood.fitting import Fit
from idm_explore.model.doubts import doubt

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


def test_the_quick_model_agrees_with_the_plain_one():
    gamma, point = np.array([0.1, -3, 2]), (recipe.T, recipe.AGES)
    plain = recipe.build.__wrapped__(gamma)
    assert recipe.build(gamma).prevalence(*point) == pytest.approx(plain.prevalence(*point), abs=1e-7)


@pytest.mark.parametrize("settings", [{}, {"counts": "fresh", "size": 0.1, "gamma1": 0.2, "gamma2": -10}])
def test_the_headlines_are_those_of_the_solver_and_the_binomial_distribution(settings):
    study = idm.explore("likelihood", **settings).result
    p = papers.mle_model(study.gamma).prevalence(100, papers.MLE_AGES)
    yours = binom.logpmf(study.cases, study.alive, p).sum()
    perfect = binom.logpmf(study.cases, study.alive, study.cases / study.alive).sum()
    expected = {"Your log-likelihood": yours, "Your deviance": 2 * (perfect - yours)}
    assert study.numbers == pytest.approx(expected, rel=1e-5)
    assert study.residuals @ study.residuals == pytest.approx(study.deviance)


def test_other_points_are_left_to_the_solver():
    assert SurveyModel(np.array([0.04, 5, 1])).prevalence(100, 60) == pytest.approx(0.1304458, abs=1e-6)


def test_the_fit_finds_the_maximum_and_moves_the_sliders_there():
    explorer = fitted()
    result = explorer.result
    assert result.gamma == pytest.approx([0.0325, 2.96, 1.005])
    assert result.log_likelihood == pytest.approx(result.fitted.fit.log_likelihood, abs=0.005)
    for interval in r"γ₁ 0\.010\D+0\.099", r"γ₂ −7\.4\D+8\.3", r"γ₃ 0\.00\*\D+1\.25":
        assert re.search(interval, explorer.topic.sentence(result))
    estimates = [result.numbers[f"Fitted {symbol}"] for symbol in ("γ₁", "γ₂", "γ₃")]
    highest = log_likelihood(result, estimates)
    assert result.numbers["Highest log-likelihood"] == pytest.approx(highest)
    explorer.set(gamma1=0.1)
    assert explorer.result.fitted is result.fitted
    explorer.set(counts="fresh")
    assert explorer.result.fitted is None


def log_likelihood(study, gammas):
    return binom.logpmf(study.cases, study.alive, survey_prevalence(gammas)).sum(axis=-1)


def test_a_narrow_slice_is_resolved():
    study = idm.explore("likelihood", counts="fresh", size=20, gamma1=0.04, gamma2=5, gamma3=1).result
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


def test_a_doubt_about_the_band_makes_the_fit_unreliable_and_is_not_warned_of(monkeypatch):
    def doubtful_band(self, function, progress):
        doubt(idm.FitWarning("A refit did not settle."))
        return np.zeros((function(self.estimate).size, 2))

    monkeypatch.setattr(Fit, "band", doubtful_band)
    assert not fitted().result.fitted.reliable
