"""The MLE paper's survey for many γ at once, fast enough to map the likelihood while a slider moves.

The tab's slices take about 350 prevalences for each move of a slider, and its fit thousands. The solver needs
milliseconds for each, which is a hundred times too long.

The prevalence odds are ∫ i(a − δ) Y(δ) dδ (see `prevalence_odds`), and ln Y is linear in the coefficients of
R(d) = b0 + b1 d + b2 d². So the inner integrals are taken once, and each γ costs one weighted sum.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from idm_explore.data import papers
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate

T = 100  # the date of the survey
_PAPER = papers.mle_model()


def relative_mortality(gamma: ArrayLike, d: ArrayLike) -> Array:
    """R(d) = γ1 (d − γ2)² + γ3."""
    g1, g2, g3 = np.asarray(gamma, dtype=float)
    return g1 * (d - g2) ** 2 + g3


def survey_prevalence(gamma: ArrayLike) -> Array:
    """Return p at ``T`` and the ages of the paper's Table 1: shape (..., 11) for γ of shape (..., 3)."""
    g1, g2, g3 = np.moveaxis(np.asarray(gamma, dtype=float), -1, 0)
    weights, moments = _integrals()
    excess = np.stack([g1 * g2**2 + g3 - 1, -2 * g1 * g2, g1], axis=-1)  # the coefficients of R − 1
    odds = (weights * np.exp(-np.tensordot(excess, moments, 1))).sum(axis=-1)
    return odds / (1 + odds)


class SurveyModel(Model):
    """`papers.mle_model`, which answers for the survey's own points by `survey_prevalence`."""

    def __init__(self, gamma: Array) -> None:
        R = Rate("R", lambda d: relative_mortality(gamma, d), "d", needs="d")
        vars(self).update(vars(_PAPER))  # quicker than checking the same incidence for every γ
        self.gamma, self.mortality = gamma, Mortality(m0=_PAPER.mortality.given["m0"], R=R)

    def prevalence(self, t: ArrayLike, a: ArrayLike) -> Array:
        if np.array_equal(a, papers.MLE_AGES) and np.all(np.equal(t, T)):
            return survey_prevalence(self.gamma) * np.ones(np.shape(t))
        return super().prevalence(t, a)


def survey_model(gamma: Array) -> Model:
    """Return the quick stand-in for `papers.mle_model`."""
    return SurveyModel(gamma)


@cache
def _integrals() -> tuple[Array, Array]:
    """Return i exp(∫ i) dδ at Gauss nodes δ, shape (ages, nodes), and ∫ m0 dᵏ dd up to δ for k = 0, 1, 2."""
    nodes, weights = leggauss(48)
    nodes, weights = (nodes + 1) / 2, weights / 2  # for an integral from 0 to 1

    # The outer integral runs over the duration δ at the survey. Its arrays have the shape (ages, nodes).
    a = papers.MLE_AGES[:, None]
    span = a - _PAPER.start_age
    delta, delta_step = span * nodes, span * weights

    # The inner ones run over the durations d from the onset up to δ, along a third axis.
    d, d_step = delta[..., None] * nodes, delta[..., None] * weights
    ago = delta[..., None] - d
    age_then = a[..., None] - ago
    m0 = papers.hypothetical_mortality(T - ago, age_then)
    summed_incidence = (papers.hypothetical_incidence(age_then) * d_step).sum(axis=-1)
    moments = np.array([(m0 * d**k * d_step).sum(axis=-1) for k in range(3)])
    return delta_step * papers.hypothetical_incidence(a - delta) * np.exp(summed_incidence), moments
