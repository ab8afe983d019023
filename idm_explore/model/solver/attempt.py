"""One attempt: a rough solve with few nodes, a fine one with more on the same steps, and the gap between them."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation
from idm_explore.model.solver.collocation import collocate
from idm_explore.model.solver.duration_table import LOOSE, changes_over_time, duration_table
from idm_explore.model.solver.nodes import radau
from idm_explore.model.solver.onsets import Onsets
from idm_explore.model.solver.problem import Means, Problem, RatesOnSteps, Solution
from idm_explore.model.solver.refusals import refuse_or_doubt
from idm_explore.model.solver.steps import Points, Steps

_RAREST = 1e-9  # a prevalence down to this is held to a share of itself
_MEAN_SLACK = 10  # the relative error allowed in the mean over durations, in tolerances
_MOST_ROUNDS = 30


class Plan(NamedTuple):
    h: float  #: the length of a step, in years
    few: int  #: the number of nodes in the rough solve
    many: int  #: and in the fine one


class Jumps(NamedTuple):
    """What is known of the rates' jumps."""

    rungs: Array  #: further ages at which a step must end
    durations: Array  #: at which m1 or R jumps


def attempt(
    model: Equation, points: Points, plan: Plan, jumps: Jumps, with_mean: bool
) -> tuple[Array, Array]:
    """Return the fine answer at the points, in rows as `solve` does, and its `distance` from the rough one."""
    by_duration, tolerance = model.mortality.by_duration, model.tolerance
    few, many = radau(plan.few), radau(plan.many)

    # 1. Read the rates. Both solves share them, so the gap cannot show an error here: never read them loosely.
    steps = Steps(points, plan.h, jumps.rungs, apart=changes_over_time(by_duration))
    rates = RatesOnSteps(steps, many.n, min(tolerance, 1e-4))
    table = rough_table = None
    if by_duration:
        table = rough_table = duration_table(
            by_duration, steps.spans, many, jumps.durations, min(tolerance, 1e-3)
        )
        # With a table of its own, the rough solve has other onsets. A jump between onsets then shows in the gap.
        if tolerance < LOOSE:
            rough_table = duration_table(by_duration, steps.spans, few, jumps.durations, tolerance)

    with np.errstate(all="ignore"):
        # 2. The rough solve starts from a flat p, and a guess of the mean over the durations.
        problem, means = Problem(model, rates, few), None
        if table:
            guess = table.guess[steps.span]
            means = Means(np.tile(guess, (few.n, 1)), guess, unseen=np.zeros(steps.width.size))
        rough = _solved(problem, np.tile(steps.origin.p_known, (few.n, 1)), means)
        if rough_table:
            rough = _settled(Onsets(problem, rough_table, rough=True), rough, with_mean)

        # 3. The fine solve starts from the rough one, and so mostly needs a single round.
        problem, refine = Problem(model, rates, many), few.value_at(many.theta)
        if table and rough.means:
            means = rough.means._replace(at_nodes=refine @ rough.means.at_nodes)
            start = Solution(refine @ rough.p, rough.left, means)
            fine = _settled(Onsets(problem, table, rough=False), start, with_mean)
        else:
            fine = _solved(problem, refine @ rough.p, None)

        # 4. Their gap is about the error of the rough solve. That of the fine one is smaller still.
        answer = fine.at(steps.last, with_mean)
        gap = distance(rough.at(steps.last, with_mean), answer, tolerance) + fine.left[steps.last]
        # Unseen deaths spoil the mean. For p they count as one tolerance at most: enough to try again, but not to warn.
        if fine.means:
            unseen = fine.means.unseen[steps.last]
            gap += unseen / _MEAN_SLACK if with_mean else np.minimum(unseen, tolerance)
            gap[~np.isfinite(fine.means.at_end[steps.last])] = np.inf
        if refuse_or_doubt(problem, fine, np.abs(fine.p[-1] - rough.p[-1])):
            gap[:] = 1  # look again, with shorter steps
    return answer, gap


def _solved(problem: Problem, guess: Array, means: Means | None) -> Solution:
    """Find p, for a given mean over the durations."""
    F = partial(problem.F, mean=means.at_nodes if means else None)
    p, left = collocate(F, problem.steps, problem.nodes, guess, problem.model.tolerance)
    return Solution(p, left, means)


def _settled(onsets: Onsets, solution: Solution, with_mean: bool) -> Solution:
    """p and the mean over the durations depend on each other. Find them in turn, until the answer stays put.

    A rough solve that has not settled shows as a gap, because the fine one goes on from it.
    """
    problem, last, tolerance = onsets.problem, onsets.steps.last, onsets.problem.model.tolerance
    # With one-year steps, a quarter of the gap that passes. It halves with the steps, in each later attempt.
    enough = tolerance * problem.steps.width.max() / 40
    change = 0.0
    for number in range(_MOST_ROUNDS):
        former, former_change = solution, change
        assert former.means
        solution = _solved(problem, former.p, onsets.means(former.p, former.means.at_nodes))
        change = distance(former.at(last, with_mean), solution.at(last, with_mean), tolerance).max()
        if onsets.ill_arrive and number == 0:
            continue  # μ / p passes any error in p on to the mean, but only a round later
        if former_change:  # The next change will shrink as this one did, but assume no less than a twentieth.
            shrinking = np.clip(change / former_change, 1 / 20, 1)
        elif onsets.rough:  # The mean feels p through 1 − p and m, which a rare disease hardly moves.
            shrinking = min(2 * np.abs(solution.p - former.p).max(), 1)
        else:
            shrinking = 1
        if not problem.p_shapes_durations or not change * shrinking > enough:
            return solution
    # Both solves could swing between the same two answers, and so agree. The swing counts as error.
    return solution._replace(left=solution.left + change)


def distance(one: Array, other: Array, tolerance: float) -> Array:
    """Return how far two answers are apart at each point, scaled so that ``tolerance`` is just allowed.

    That is an absolute error in p. A small p is also held to 0.1% of itself, or to 100 times the tolerance if that is
    more. The mean over the durations is held to 10 times the tolerance, relative to itself.
    """
    p, mean = np.abs(other)
    p_gap, mean_gap = np.abs(one - other)
    p_scale = np.minimum(max(100, 1e-3 / tolerance) * np.maximum(p, _RAREST), 1)
    return np.maximum(p_gap / p_scale, mean_gap / (_MEAN_SLACK * mean + 1e-12))
