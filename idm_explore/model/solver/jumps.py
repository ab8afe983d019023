"""Rungs for the places where a rate jumps. No polynomial follows a jump within its step."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation, given_rates
from idm_explore.model.rates import Rate
from idm_explore.model.solver.duration_table import LOOSE
from idm_explore.model.solver.steps import SAME_AGE, Points

_LOOKED_AT = 1 / 8  # years between the first samples
_ROUNDS = 8  # which place a jump within 1e-12 years
_LEAST = 1e-3  # of a jump, as a share of the rate
_MOST_RUNGS = 400  # of each kind that jumps in duration call for; beyond that, halving the steps is cheaper
_FEW = 12  # onsets
_DAYS_BEYOND = np.array([0.1, 0.4, 1.5, 6, 25])


def extra_rungs(model: Equation, points: Points, h: float, durations: Array, again: bool) -> Array:
    """Return rungs for the jumps that the oldest point's cohort meets. All cohorts share those with age and duration.

    Rungs take time, and the gap between two solves mostly shows where they are needed. So a first attempt gets few,
    and one that is made ``again`` gets all.
    """
    by_duration, oldest = model.mortality.by_duration, _oldest(points)
    loose = bool(by_duration) and model.tolerance >= LOOSE
    all_jumps = again or _could_fool_both(model, points, loose)
    rungs = [np.empty(0)]

    # 1. Jumps with age or time. The start is one too, from no new cases to some: steps halve towards it.
    if all_jumps:
        rungs += [_beside(_in_age(rate, oldest)) for rate in given_rates(model) if rate.needs]
        rungs.append(oldest.known + h / 2.0 ** np.arange(1, 11))
    elif by_duration and loose:  # its table is then sampled too sparsely to find a short pulse
        rungs.append(_beside(_in_age(by_duration.without_factor, oldest)))

    # 2. Jumps with duration.
    if by_duration and (all_jumps or not loose):
        rungs += _for_durations(durations, points, again)
    return np.concatenate(rungs).round(7)


def _could_fool_both(model: Equation, points: Points, loose: bool) -> bool:
    """Say whether a jump within a step could give the rough and the fine solve the same error."""
    mortality = model.mortality
    # The polynomial that stands for R has the right mean. With m given, F needs the mean of 1 / (1 − p + p R) instead.
    if not loose and mortality.pair == ("m", "R") and {"a", "t"} & {*mortality.rates["R"].needs}:
        return True
    if not mortality.by_duration:
        return False
    # Those who share one onset meet a jump together: the ill at the start, or ill immigrants who found nobody ill.
    t, a = points.birth + points.age, points.age
    ill_arrive = any(stream.prevalence(t, a, p=0.0).any() for stream in model.migration.streams)
    return bool(points.p_start.any()) or ill_arrive


def _for_durations(d: Array, points: Points, again: bool) -> list[Array]:
    """Return the rungs that jumps at the durations d call for."""
    # Those ill from the start pass such a jump together.
    passing = np.add.outer(np.unique(points.onset[points.p_start > 0]), d).ravel()
    # At each age a that is asked for, or known, it divides the ill by whether their onset lies before a − d.
    ages = np.union1d(points.age, points.known[points.known > points.start])
    onsets = np.subtract.outer(ages, d).ravel()
    rungs = [_beside(passing), onsets]
    if again and onsets.size <= _FEW:  # If it is steep, few are left of those who are even days beyond it.
        rungs.append(np.subtract.outer(onsets, _DAYS_BEYOND / 365).ravel())
    return [each for each in rungs if each.size <= _MOST_RUNGS]


def _beside(ages: Array) -> Array:
    """With a rung on each side of a jump, the steps before and after it see only their own side."""
    return np.append(ages - 3e-7, ages + 3e-7)


def _in_age(rate: Rate, point: Points) -> Array:
    """Return the ages at which a cohort meets a jump with age or with time."""
    return _jumps(lambda a: rate(point.birth + a, a, 0.0, 0.0), point.start.item(), point.age.item())


def jumps_in_duration(model: Equation, points: Points) -> Array:
    """Return the durations at which m1 or R jumps, at the oldest point."""
    if not (rate := model.mortality.by_duration):
        return np.empty(0)
    point = _oldest(points)
    return _jumps(lambda d: rate(point.birth + point.age, point.age, d), 0, (point.age - point.onset).item())


def _oldest(points: Points) -> Points:
    return points.take(np.array([points.age.argmax()]))


def _jumps(f: Callable[[Array], Array], first: float, last: float) -> Array:
    """Return where f jumps. In a smooth f, each change from one sample to the next is like those beside it."""
    x = np.linspace(first + SAME_AGE, last - SAME_AGE, int((last - first) / _LOOKED_AT) + 4)
    values = f(x)
    change = np.diff(values)
    beside = np.convolve(np.pad(change, 1, mode="reflect"), [0.5, 0, 0.5], "valid")
    odd = np.flatnonzero(np.abs(change - beside) > _LEAST * np.maximum(values[:-1], values[1:]))
    low, high = x[odd], x[odd + 1]

    # Cut each suspect into 32 again and again, and keep the part in which f changes most. A jump does not shrink.
    for _ in range(_ROUNDS):
        if not low.size:
            break
        x = low[:, None] + np.outer(high - low, np.arange(33) / 32)
        values = f(x)
        change = np.abs(np.diff(values))
        row = np.flatnonzero(
            change.max(axis=1) > np.maximum(_LEAST * values.max(axis=1), change.sum(axis=1) / 8)
        )
        part = change.argmax(axis=1)[row]
        low, high = x[row, part], x[row, part + 1]
    return high
