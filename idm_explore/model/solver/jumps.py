"""Finding where a rate jumps. `rungs` lets steps end there."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation
from idm_explore.model.rates import Rate
from idm_explore.model.solver.steps import SAME_AGE, Points

_LOOKED_AT = 1 / 8  # years between the first samples
_ROUNDS = 8  # which place a jump within 1e-12 years
_LEAST = 1e-3  # of a jump, as a share of the rate


def jumps_in_age(rate: Rate, point: Points) -> Array:
    """Return the ages at which a cohort meets a jump with age or with time."""
    return _jumps(lambda a: rate(point.birth + a, a, d=SAME_AGE, p=0.0), point.start.item(), point.age.item())


def jumps_in_duration(model: Equation, points: Points) -> Array:
    """Return the durations at which m1 or R jumps, at the oldest point."""
    if not (rate := model.mortality.by_duration):
        return np.empty(0)
    point = points.oldest()
    return _jumps(lambda d: rate(point.birth + point.age, point.age, d), 0, (point.age - point.onset).item())


def first_arrival(model: Equation, point: Points) -> Array:
    """Return the age at which ill immigrants begin to join this cohort, unless they do from its start or never."""

    def arriving(a: Array) -> Array:
        return (model.migration.term(point.birth + a, a, 0.0) > 0).astype(float)

    changes = _jumps(arriving, point.start.item(), point.age.item())[:1]
    return changes[arriving(changes) > 0]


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
        least_jump = np.maximum(_LEAST * values.max(axis=1), change.sum(axis=1) / 8)
        row = np.flatnonzero(change.max(axis=1) > least_jump)
        part = change.argmax(axis=1)[row]
        low, high = x[row, part], x[row, part + 1]
    return high
