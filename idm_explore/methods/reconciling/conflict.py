"""Whether the sources conflict, and the one mistake that would best explain it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from idm_explore.methods.reconciling.evidence import Evidence
from idm_explore.methods.reconciling.fitting import Fit, Problem
from idm_explore.model.checks import Array
from idm_explore.model.results import Result

_RARE = 0.002  # the p-value of the deviance below which sources conflict
_STRIKING = 18.0  # the same, about, for the fall in deviance from the best of all suspects


@dataclass(frozen=True, eq=False, repr=False)
class Conflict(Result):
    """The ``source`` that best explains the misfit, by being ``factor`` times too high at ``ages`` (from, to below).

    ``rivals`` are other sources, or "drift", that explain it nearly as well.
    """

    source: str
    ages: tuple[float, float]
    factor: float
    rivals: tuple[str, ...]
    drift: float  #: the further drift, per year, that would explain most of it


class _Suspect(NamedTuple):
    """A run of one source's groups, and the ``fall`` in deviance if it were ``factor`` times too high."""

    fall: float
    source: str
    ages: tuple[float, float]
    factor: float


def conflict(problem: Problem, fit: Fit, deviance: float, freedom: float) -> Conflict | None:
    """Try a common factor on every run of each source's groups, by a score test in which the curves may adapt."""
    from scipy.special import chdtrc

    point = fit.point
    precision = problem.precision(point.means)
    weighted, misfit = point.jacobian * precision[:, None], precision * (problem.values - point.means)
    unexplained = np.diag(precision) - weighted @ fit.covariance @ weighted.T

    suspects = [
        _best_run(source, point.means[place], misfit[place], unexplained[place, place])
        for source, place in zip(problem.sources, problem.places, strict=True)
    ]
    best, *others = sorted(suspects, reverse=True)
    if best.fall < _STRIKING and chdtrc(max(freedom, 1), deviance) > _RARE:
        return None

    information = point.by_drift @ unexplained @ point.by_drift + 1 / 0.1**2
    drift = point.by_drift @ misfit / information
    falls = {other.source: other.fall for other in others}
    falls["drift"] = 0.0 if problem.fits_drift else float(drift**2 * information)
    nearly_as_much = min(best.fall - 6, 0.85 * best.fall)
    rivals = tuple(name for name, fall in falls.items() if fall > nearly_as_much)
    return Conflict(best.source, best.ages, best.factor, rivals, float(drift))


def _best_run(source: Evidence, means: Array, misfit: Array, unexplained: Array) -> _Suspect:
    """Test all runs of groups at once: a sum over a run is a difference between running totals."""
    score_before = np.append(0, (means * misfit).cumsum())
    pairs = means[:, None] * unexplained * means
    pairs_before = np.pad(pairs.cumsum(axis=0).cumsum(axis=1), (1, 0))
    start, stop = np.triu_indices(score_before.size, 1)  # each run holds the groups start ≤ k < stop
    information = pairs_before[stop, stop] - 2 * pairs_before[start, stop] + pairs_before[start, start]
    information += 1  # a prior that keeps the factor near 1
    log_factor = (score_before[stop] - score_before[start]) / information
    fall = log_factor**2 * information
    k = np.argmax(fall)
    ages = float(source.lower[start[k]]), float(source.upper[stop[k] - 1])
    return _Suspect(float(fall[k]), source.name, ages, float(np.exp(log_factor[k])))
