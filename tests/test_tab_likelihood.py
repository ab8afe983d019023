"""The likelihood tab shows the right numbers."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.data.studies.likelihood import BOUNDS, CHI2, DURATIONS, likelihood_study
from idm_explore.data.studies.quadratic import SurveyModel, survey_prevalence

pytestmark = pytest.mark.filterwarnings("error")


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
    assert "γ₁ 0.012 to 0.099, γ₂ −10.0* to 8.3, γ₃ 0.00* to 1.25" in explorer.topic.sentence(result)
    explorer.set(gamma1=0.1)
    assert explorer.result.fitted is result.fitted
    explorer.set(counts="fresh")
    assert explorer.result.fitted is None


def test_a_narrow_slice_is_resolved():
    study = likelihood_study({"counts": "fresh", "size": 20, "gamma1": 0.04, "gamma2": 5, "gamma3": 1})
    for truth, (values, height) in zip(study.gamma, study.slices, strict=True):
        assert values[height.argmax()] == pytest.approx(truth, rel=0.03)
        assert (height > height.max() - CHI2 / 2).sum() >= 8


@pytest.mark.parametrize("settings", [{}, {"counts": "fresh", "seed": 2}, {"counts": "fresh", "size": 0.1}])
def test_the_band_and_the_intervals_match_a_search_by_brute_force(settings):
    study = fitted(**settings).result
    found = study.fitted
    # The ridge is thin in γ but straight in the coefficients of R(d), so candidates are drawn there.
    gammas = np.random.default_rng(0).uniform(*np.transpose(BOUNDS), (4000, 3))
    cutoff, rng = found.fit.log_likelihood - CHI2 / 2, np.random.default_rng(1)
    kept = np.empty((0, 3))
    for _ in range(12):
        height = binom.logpmf(study.cases, study.alive, survey_prevalence(gammas)).sum(axis=1)
        kept = np.vstack([kept, gammas[height >= cutoff]])
        g1, g2, g3 = (kept if len(kept) > 100 else gammas[height.argsort()[-100:]]).T
        b = np.column_stack([g1 * g2**2 + g3, -2 * g1 * g2, g1])
        b0, b1, b2 = rng.multivariate_normal(b.mean(axis=0), 2 * np.cov(b.T), 4000).T
        gammas = np.column_stack([b2, -b1 / (2 * b2), b0 - b1**2 / (4 * b2)])
        gammas = gammas[(gammas == gammas.clip(*np.transpose(BOUNDS))).all(axis=1)]
    R = kept[:, :1] * (DURATIONS - kept[:, 1:2]) ** 2 + kept[:, 2:]
    gaps = np.array([R.min(axis=0) - found.lower, found.upper - R.max(axis=0)]) / (found.upper - found.lower)
    assert gaps.min() > -1e-3 and gaps.max() < 0.1
    for values, profile in zip(kept.T, found.profiles, strict=True):
        assert profile.lower <= values.min() and values.max() <= profile.upper


def test_a_fit_that_did_not_converge_says_so():
    explorer = fitted()
    found = explorer.result.fitted
    failed = replace(explorer.result, fitted=replace(found, fit=replace(found.fit, converged=False)))
    assert "did not converge" in explorer.topic.sentence(failed)
