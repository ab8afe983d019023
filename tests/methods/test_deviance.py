"""The one deviance, against SciPy's distributions and at its edges."""

import numpy as np
import pytest
from scipy.stats import binom, poisson

from idm_explore.methods.deviance import binomial_deviance, deviance_residuals, poisson_deviance

pytestmark = pytest.mark.filterwarnings("error")
COUNTS = np.array([0.0, 1, 6, 19, 20])


def test_it_is_twice_the_log_likelihood_lost():
    lost = poisson.logpmf(COUNTS, COUNTS) - poisson.logpmf(COUNTS, 4.5)
    assert poisson_deviance(COUNTS, 4.5) == pytest.approx(2 * lost, rel=1e-12)
    lost = binom.logpmf(COUNTS, 20, COUNTS / 20) - binom.logpmf(COUNTS, 20, 0.25)
    assert binomial_deviance(COUNTS, 20, 0.25) == pytest.approx(2 * lost, rel=1e-12)


def test_residuals_keep_their_sign_and_digits_in_huge_samples():
    cases = 2.5e13 + np.array([-100, 0, 100])
    residuals = deviance_residuals(cases, 2.5e13, binomial_deviance(cases, 1e14, 0.25))
    assert residuals == pytest.approx((cases - 2.5e13) / np.sqrt(1e14 * 0.25 * 0.75), rel=1e-4)


def test_counts_of_nothing_and_of_next_to_nothing():
    observed, expected = np.array([0, 0, 1e-30, 3, 3]), np.array([0, 2, 2, 0, np.nan])
    np.testing.assert_allclose(poisson_deviance(observed, expected), [0, 4, 4, np.inf, np.nan])


def test_a_prevalence_that_rounds_to_1_can_come_with_its_complement():
    cases = np.array([9.0])
    assert binomial_deviance(cases, 10, 1.0) == np.inf
    assert binomial_deviance(cases, 10, 1.0, 1e-20) == pytest.approx(binomial_deviance(10 - cases, 10, 1e-20))
