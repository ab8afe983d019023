"""Error control: make an attempt, and halve the step for each point at which its two solves disagree."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.doubts import doubt
from idm_explore.model.equation import Equation
from idm_explore.model.errors import AccuracyWarning, InputError
from idm_explore.model.solver.attempt import Jumps, Plan, attempt, distance
from idm_explore.model.solver.batches import batches
from idm_explore.model.solver.jumps import jumps_in_duration
from idm_explore.model.solver.rungs import extra_rungs, sharing_rungs
from idm_explore.model.solver.steps import Points

# Where a rate jumps within a step, more nodes gain little, and the gap between two solves understates their error.
# The factors come from thousands of seeded rates that jump. With durations, the steps are shorter and need less.
_SAFETY, _SAFETY_WITH_DURATIONS = 30, 10
_MOST_STEPS = 900  # of a cohort with durations, where half the step is four times the work and the memory


def solve(model: Equation, points: Points, with_mean: bool = False) -> Array:
    """Return two rows: p at the points, and ``with_mean`` the mean of m1 or R over those ill, or else 0.

    That mean leaves out the rate's `Rate.factor`.
    """
    tolerance = model.tolerance
    safety = _SAFETY_WITH_DURATIONS if model.mortality.by_duration else _SAFETY
    answer = np.zeros((2, points.age.size))
    gap, pending = np.zeros(points.age.size), np.arange(points.age.size)
    durations = jumps_in_duration(model, points)
    for number, plan in enumerate(_plans(model, points)):
        # 1. Make the attempt. Its steps may have to end where a rate jumps.
        former, again = answer[:, pending], number > 0
        for group in sharing_rungs(model, points.take(pending), plan.h):
            these = points.take(pending[group])
            jumps = Jumps(extra_rungs(model, these, plan.h, durations, again), durations)
            for batch in batches(model, these, plan.h, jumps.rungs):
                which = pending[group][batch]
                answer[:, which], gap[which] = attempt(model, these.take(batch), plan, jumps, with_mean)

        # 2. Judge it. Two solves can agree by chance, so once one attempt has failed, two in a row must agree too.
        change = distance(former, answer[:, pending], tolerance) if again else 0
        passed = (safety * gap[pending] <= tolerance) & (change <= tolerance)
        error = np.maximum(gap[pending], change)[~passed]
        pending = pending[~passed]
        if not pending.size:
            break
    else:
        _give_up(points.age[pending], error, tolerance)
    p, mean = answer
    return np.array([p.clip(0, 1), mean])


def _plans(model: Equation, points: Points) -> list[Plan]:
    """Return the attempts, in order."""
    if not model.mortality.by_duration:
        return [Plan(4 / 2**k, 4, 6) for k in range(14)]
    shortest = min((points.age - points.start).max() / _MOST_STEPS, 1 / 2)
    plans = [Plan(1 / 2**k, 4, 6) for k in range(10) if 1 / 2**k >= shortest]
    return [Plan(2, 3, 4), *plans] if model.tolerance >= 1e-4 else plans


def _give_up(ages: Array, error: Array, tolerance: float) -> None:
    age, worst = ages[np.argmax(error)], error.max()
    if not np.isfinite(worst):
        raise InputError(
            f"The rates give no finite prevalence at age {age:g}. Check that R is above 0 there."
        )
    if worst > 10 * tolerance:  # the estimate is that of a rougher solve than the answer
        words = (
            f"At age {age:g} the error may be {worst / tolerance:.0f} times the tolerance: a rate changes faster than "
            "the finest step. Smooth that rate, or accept the error with Model(..., tolerance=...)."
        )
        doubt(AccuracyWarning(words))
