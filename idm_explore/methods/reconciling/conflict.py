"""Whether the sources conflict, and the one mistake that would best explain it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from idm_explore.methods.reconciling.evidence import Evidence
from idm_explore.methods.reconciling.fitting import Fit, Problem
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


def conflict(problem: Problem, fit: Fit, deviance: float, freedom: float) -> Conflict | None:
    """Try a common factor on every run of each source's groups, by a score test in which the curves may adapt."""
    from scipy.special import chdtrc

    point = fit.point
    precision = problem.precision(point.means)
    weighted, misfit = point.jacobian * precision[:, None], precision * (problem.values - point.means)
    unexplained = np.diag(precision) - weighted @ fit.covariance @ weighted.T

    def best_run(source: Evidence, at: slice) -> tuple[float, str, tuple[float, float], float]:
        means = point.means[at]
        score = np.append(0, (means * misfit[at]).cumsum())
        block = np.pad((means[:, None] * unexplained[at, at] * means).cumsum(0).cumsum(1), (1, 0))
        first, last = np.triu_indices(score.size, 1)
        information = block[last, last] - 2 * block[first, last] + block[first, first] + 1  # a factor near 1
        size = (score[last] - score[first]) / information
        k = np.argmax(size**2 * information)
        ages = float(source.lower[first[k]]), float(source.upper[last[k] - 1])
        return float(size[k] ** 2 * information[k]), source.name, ages, float(np.exp(size[k]))

    ends = np.cumsum([0, *(each.values.size for each in problem.sources)])
    (most, *suspect), *others = sorted(
        map(best_run, problem.sources, map(slice, ends, ends[1:])), reverse=True
    )
    if most < _STRIKING and chdtrc(max(freedom, 1), deviance) > _RARE:
        return None
    information = point.by_drift @ unexplained @ point.by_drift + 1 / 0.1**2
    drift = point.by_drift @ misfit / information
    scores = {name: score for score, name, *_ in others} | {
        "drift": drift**2 * information * (problem.curves == 2)
    }
    rivals = tuple(name for name, score in scores.items() if score > min(most - 6, 0.85 * most))
    return Conflict(*suspect, rivals, float(drift))  # type: ignore[call-arg, arg-type]
