"""The one spline basis and its penalty, against SciPy and against plain differences."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

from idm_explore.methods.splines import cubic_basis, difference_penalty


@pytest.mark.parametrize("pieces", [1, 7, 40])
def test_the_basis_is_that_of_scipy(pieces):
    ages = np.linspace(30, 95, 53)
    expected = BSpline.design_matrix((ages - 30) / 65 * pieces, np.arange(-3.0, pieces + 4), 3).toarray()
    np.testing.assert_allclose(cubic_basis(ages, 30, 95, pieces), expected, atol=1e-14)


@pytest.mark.parametrize("order", [2, 3])
def test_the_penalty_sums_squared_differences_and_spares_lower_polynomials(order):
    penalty, beta = difference_penalty(9, order), np.random.default_rng(0).normal(size=9)
    assert beta @ penalty @ beta == pytest.approx(np.sum(np.diff(beta, order) ** 2))
    assert not (penalty @ np.arange(9) ** (order - 1)).any()
