"""Fit the MLE paper's γ, and find all that the counts allow.

The likelihood is a thin, curved ridge, which a local search may lose, above all in a small sample.
With γ2 held still R(d) is linear in γ1 and γ3, so the ridge is first traced along γ2.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Any

import numpy as np

from idm_explore.data.studies.quadratic import SurveyModel, relative_mortality, survey_prevalence
from idm_explore.maths.checks import Array
from idm_explore.maths.errors import FitWarning
from idm_explore.maths.fitting import Fit, fit
from idm_explore.maths.likelihood import Counts
from idm_explore.maths.results import Result

BOUNDS: list[tuple[float, float]] = [(0, 0.2), (-10, 15), (0, 4)]
DURATIONS = np.linspace(0, 20, 41)
CHI2 = 3.841459  # the rise in deviance at the ends of a 95% interval
_SCALE = np.ptp(BOUNDS, axis=1)


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Result):
    """The maximum within ``BOUNDS``, reached from ``start``, and 95% profile intervals as (lower, upper) rows."""

    fit: Fit
    start: Array
    #: For each γ, rising values and the highest log-likelihood there.
    profiles: tuple[tuple[Array, Array], ...] = field(repr=False)
    intervals: Array  # of each γ
    band: Array  # of R at each of DURATIONS


def deviance(counts: Counts, gamma: Array) -> Array:
    """Return the deviance of each γ along the last axis."""
    return np.sum(counts.residuals(survey_prevalence(gamma)) ** 2, axis=-1)


def fit_gamma(counts: Counts, progress: Callable[[float], Any]) -> Fitted:
    """Fit γ. Doubts are left in the flags of the fit, not warned of."""
    ridge = np.array([_crest(counts, gamma2) for gamma2 in np.linspace(*BOUNDS[1], 26)])
    depth = deviance(counts, ridge)
    start = ridge[depth.argmin()].round(4)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        best = fit(SurveyModel, start, counts.t, counts.ages, counts.alive, counts.cases, bounds=BOUNDS)
        progress(0.3)
        first, third = best.profile(0, reach=1e4), best.profile(2, reach=1e4)
    progress(0.6)
    limit = best.deviance + CHI2
    measures: list[Any] = [itemgetter(j) for j in range(3)]
    measures += [partial(relative_mortality, d=d) for d in DURATIONS]
    ends = _extremes(counts, limit, np.vstack([best.estimate, ridge[depth < limit]]), measures)
    close = np.linspace(ends[1, 0], ends[1, 1], 25)  # a narrow profile needs points of its own
    ridge = np.vstack([best.estimate, ridge, *(_crest(counts, gamma2) for gamma2 in close)])
    profiles = (
        _rising(first.values, first.log_likelihood),
        _rising(ridge[:, 1], counts.saturated() - deviance(counts, ridge) / 2),
        _rising(third.values, third.log_likelihood),
    )
    return Fitted(best, start, profiles, ends[:3], ends[3:])


def _rising(values: Array, height: Array) -> tuple[Array, Array]:
    values, order = np.unique(values, return_index=True)
    return values, height[order]


def _crest(counts: Counts, gamma2: float) -> Array:
    """Return the best γ that has this γ2."""
    from scipy.optimize import least_squares

    def residuals(x: Array) -> Array:
        return counts.residuals(survey_prevalence([x[0], gamma2, x[1]]))

    x = least_squares(residuals, [0.01, 1], bounds=np.transpose(BOUNDS[::2]), x_scale=_SCALE[::2]).x
    return np.array([x[0], gamma2, x[1]])


def _extremes(counts: Counts, limit: float, known: Array, measures: list[Any]) -> Array:
    """Return the least and greatest value of each measure over the γ with a deviance up to ``limit``.

    That is its profile interval, which, unlike a Wald interval, exists on a bound and keeps R above 0. Each
    search starts from the most extreme γ ``known`` so far, and adds its end to them.
    """
    from scipy.optimize import minimize

    def search(f: Callable[[Array], Array], start: Array, gamma2: tuple[float, float]) -> Array:
        """Minimise f, which takes one γ a column, in units of the bounds' widths."""
        # The first step is as long as the slope, and a long one would leave the ridge for good.
        f = partial(_scaled, 0.003 / np.linalg.norm(_slope(f, start / _SCALE)), f)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            found = minimize(
                lambda x: f(x * _SCALE),
                start / _SCALE,
                method="SLSQP",
                tol=1e-9,
                jac=partial(_slope, f),
                bounds=np.array([BOUNDS[0], gamma2, BOUNDS[2]]) / _SCALE[:, None],
                constraints={"type": "ineq", "fun": lambda x: room(x * _SCALE), "jac": partial(_slope, room)},
            )
        return np.clip(found.x * _SCALE, *np.transpose(BOUNDS))

    def room(gamma: Array) -> Array:
        return (limit - deviance(counts, gamma.T)) / CHI2

    # With γ2 held the region has no local extremes, so its outline there gives the free searches safe starts.
    outline = [
        search(partial(_scaled, sign, itemgetter(j)), crest, (crest[1], crest[1]))
        for crest, j, sign in product(known, (0, 2), (1, -1))
    ]
    known = np.vstack([known, *(gamma for gamma in outline if room(gamma) > -1e-4)])
    for measure, sign in product(measures, (1, -1)):
        f = partial(_scaled, sign, measure)
        if room(end := search(f, known[f(known.T).argmin()], BOUNDS[1])) > -1e-4:
            known = np.vstack([known, end])
    values = np.array([measure(known.T) for measure in measures])
    return np.column_stack([values.min(axis=1), values.max(axis=1)])


def _scaled(factor: Any, f: Callable[[Array], Array], gamma: Array) -> Array:
    return np.asarray(factor * f(gamma))


def _slope(f: Callable[[Array], Array], x: Array) -> Array:
    """Central differences of f(γ) with respect to x = γ / _SCALE, from one call."""
    around = f(((x + 1e-6 * np.vstack([np.eye(3), -np.eye(3)])) * _SCALE).T)
    return (around[:3] - around[3:]) / 2e-6
