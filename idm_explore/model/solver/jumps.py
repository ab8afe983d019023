"""Rungs for the places where a rate jumps. No polynomial follows a jump within its step."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation, given_rates
from idm_explore.model.rates import Rate
from idm_explore.model.solver.steps import SAME_AGE, Points

_LOOKED_AT = 0.25  # years between the first samples
_HALVINGS = 26  # which place a jump within 1e-8 years
_BESIDE = (
    3e-7  # years. With a rung on each side of a jump, the steps before and after it see only their own side.
)
_MOST_RUNGS = 300
_DAYS_BEYOND = np.array([0.1, 0.4, 1.5, 6, 25])
_LEAST = 1e-3  # of a jump, as a share of the rate


def jumps_can_hide(model: Equation, points: Points) -> bool:
    """Say whether a jump within a step could make the rough and the fine solve wrong alike."""
    mortality, t = model.mortality, points.birth + points.age
    if mortality.by_duration:
        # Many who share one onset pass a jump together: those ill from the start, or immigrants who found nobody ill.
        ill_arrive = any(theirs(t, points.age, p=0.0).any() for _, _, theirs in model.migration.streams)
        return ill_arrive or bool(points.p_start.any())
    return mortality.pair == ("m", "R") and bool(mortality.rates["R"].needs)  # F is then not linear in R


def extra_rungs(model: Equation, points: Points, h: float) -> Array:
    """Return rungs for the jumps on the way to the oldest point. All cohorts share those with age and duration."""
    birth, start, _, onset, known, _, end = (column[points.age.argmax()] for column in points)
    first, last = start + SAME_AGE, end - SAME_AGE

    def at_age(rate: Rate, a: Array) -> Array:
        return rate(birth + a, a, 0.0, 0.0)

    # 1. Jumps with age or time.
    ages = [_jumps(partial(at_age, rate), first, last) for rate in given_rates(model) if rate.needs]
    rungs = []

    # 2. Those ill from the start pass a jump at duration d together. And at each point's age a, that jump divides
    #    the ill by whether their onset lies before a − d. If it is steep, few are left of those even days beyond it.
    if by_duration := model.mortality.by_duration:
        d = _jumps(lambda d: by_duration(birth + end, end, d), SAME_AGE, last - onset)
        onsets = np.subtract.outer(np.unique(points.age), d).ravel()
        if onsets.size <= _MOST_RUNGS:
            ages.append(np.add.outer(np.unique(points.onset), d).ravel())
            rungs.append(onsets)
        if onsets.size * _DAYS_BEYOND.size <= _MOST_RUNGS / 5:
            rungs.append(np.subtract.outer(onsets, _DAYS_BEYOND / 365).ravel())
    rungs += [np.concatenate([[], *ages]) + side for side in (-_BESIDE, _BESIDE)]

    # 3. The start is a jump too, from no new cases to some. Steps halve towards it.
    rungs.append(known + h / 2.0 ** np.arange(1, 11))
    return np.concatenate(rungs).round(7)


def _jumps(f: Callable[[Array], Array], first: float, last: float) -> Array:
    """Halve each interval again and again, and keep the half in which f changes more. A jump does not shrink."""
    ages = np.linspace(first, last, int((last - first) / _LOOKED_AT) + 2)
    values = f(ages)
    low, high, at_low, at_high = ages[:-1], ages[1:], values[:-1], values[1:]
    for _ in range(_HALVINGS):
        large = np.abs(at_high - at_low) > _LEAST * np.maximum(at_low, at_high)
        low, high, at_low, at_high = low[large], high[large], at_low[large], at_high[large]
        if not low.size:
            break
        middle = (low + high) / 2
        at_middle = f(middle)
        below = np.abs(at_middle - at_low) > np.abs(at_high - at_middle)
        low, at_low = np.where(below, low, middle), np.where(below, at_low, at_middle)
        high, at_high = np.where(below, middle, high), np.where(below, at_middle, at_high)
    return high
