"""Inputs that no population could produce. They show only once p is known."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation
from idm_explore.model.errors import InputError
from idm_explore.model.mortality import LINEAR
from idm_explore.model.solver.problem import Problem, Solution
from idm_explore.model.solver.steps import SAME_AGE

_JUDGED_STEP = 0.25  # years


def refuse_or_doubt(problem: Problem, solution: Solution, error: Array) -> bool:
    """Refuse deaths or emigrants that outnumber those there are, if the steps are short enough to name the age.

    With longer steps, return whether any node suggests it. ``error`` is the gap in p at the end of each step.
    """
    model, steps, mortality, p = problem.model, problem.steps, problem.model.mortality, solution.p
    for stream in model.migration.streams:
        if stream.prevalence.needs == ("p",):  # the checks that were left out while p was a guess
            stream.prevalence(a=steps.upper, p=np.nan_to_num(p[-1] - error).clip(0, 1))
    can_clash = mortality.pair in LINEAR
    if not can_clash and all(stream.sign > 0 for stream in model.migration.streams):
        return False
    judged = np.flatnonzero(steps.lower > steps.origin.known - SAME_AGE)  # a projection's past does not count

    # A polynomial can leave [0, 1] beside a jump. The true p does so only if the rates push it out at the border.
    below, above = p < -model.tolerance, p > 1 + model.tolerance
    if not can_clash:
        if below.any() and not np.any(problem.mu(problem.nobody_ill) < 0):
            below[:] = False
        if above.any() and not np.any(problem.mu(1 - problem.nobody_ill) > 0):
            above[:] = False
    doubtful = below | above

    p_end, error, a = p[-1, judged], 10 * error[judged], steps.upper[judged]
    # Read the rates themselves at each step's end. One that jumps just there leaves no trace at the nodes.
    if can_clash:
        _, part = mortality.pair  # m0 or m1, beside m
        t, mean = steps.origin.birth[judged] + a, np.zeros(a.size)
        if solution.means and mortality.by_duration:
            mean = solution.means.at_end[judged] * mortality.by_duration.factor(t, a)
        at_ends = mortality.values(t, a, mean)
        slack = 1e-9 + (10 * model.tolerance + error) * at_ends[part]

    if steps.width.max() > _JUDGED_STEP + SAME_AGE:
        if can_clash:
            deaths = problem.deaths(solution.means.at_nodes if solution.means else None)
            doubtful |= mortality.impossible(deaths, p, 1e-9 + 10 * model.tolerance * deaths[part])
            doubtful[-1, judged] |= mortality.impossible(at_ends, p_end, slack)
        return bool(doubtful[:, judged].any())

    if doubtful.any():
        _check_range(model, p_end, steps.lower[judged], error)
    if can_clash:
        mortality.check(at_ends, p_end, a, slack)
    return False


def _check_range(model: Equation, p: Array, age: Array, error: Array) -> None:
    """Refuse a prevalence that leaves [0, 1]."""
    outside = np.maximum(-p, p - 1) - error
    if not (outside > model.tolerance).any():
        return
    earliest = np.argmin(np.where(outside > 1e-3 * model.tolerance, age, np.inf))
    if p[earliest] < 0:
        who, culprit, side = "ill", "m0", "below 0"
    else:
        who, culprit, side = "healthy", "m1", "above 1"
    remedies = {}
    if model.mortality.pair == ("m", culprit):
        remedies[f"m and {culprit}"] = "Give m with R instead."
    if any(stream.sign < 0 for stream in model.migration.streams):
        remedies["emigration and emigrant_prevalence"] = (
            "Let emigrant_prevalence follow the residents', as in lambda p: p**2."
        )
    if remedies:
        raise InputError(
            f"{', or '.join(remedies)} remove more {who} people than there are from age "
            f"{age[earliest]:.4g} on, so the prevalence would be {side}. {' '.join(remedies.values())}"
        )
