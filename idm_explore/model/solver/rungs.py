"""Extra rungs for the places where a rate jumps. No polynomial follows a jump within its step."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.equation import Equation, depends_on_time, given_rates
from idm_explore.model.solver.duration_table import LOOSE
from idm_explore.model.solver.jumps import first_arrival, jumps_in_age
from idm_explore.model.solver.steps import Points, numbered

_MOST_RUNGS = 400  # of each kind that jumps in duration call for; beyond that, halving the steps is cheaper
_FEW = 12  # onsets
_DAYS_BEYOND = np.array([0.1, 0.4, 1.5, 6, 25])
_SHORT_STEP = 1 / 8  # years; a cohort then has so many steps that solving it alone costs little more


def extra_rungs(model: Equation, points: Points, h: float, durations: Array, again: bool) -> Array:
    """Return rungs for the jumps that the oldest point's cohort meets. All cohorts share those with age and duration.

    Rungs take time, and the gap between two solves mostly shows where they are needed. So a first attempt gets few,
    and one that is made ``again`` gets all.
    """
    by_duration, oldest = model.mortality.by_duration, points.oldest()
    loose = bool(by_duration) and model.tolerance >= LOOSE
    ill_arrive = bool(by_duration) and _ill_arrive(model, points)
    all_jumps = again or _could_fool_both(model, points, loose, ill_arrive)
    arrival = first_arrival(model, oldest) if ill_arrive else np.empty(0)
    rungs = [_beside(arrival)]

    # 1. Jumps with age or time. Steps also halve towards the ages at which the first ill appear.
    if all_jumps:
        rungs += [_beside(jumps_in_age(rate, oldest)) for rate in given_rates(model) if rate.needs]
        rungs.append(np.add.outer(np.append(oldest.known, arrival), h / 2.0 ** np.arange(1, 11)).ravel())
    elif by_duration and loose:  # its table is then sampled too sparsely to find a short pulse
        rungs.append(_beside(jumps_in_age(by_duration.without_factor, oldest)))

    # 2. Jumps with duration.
    if by_duration and (all_jumps or not loose):
        shared = np.union1d(points.onset[(points.p_start > 0) | ill_arrive], arrival)
        rungs += _for_durations(durations, shared, points, again)
    return np.concatenate(rungs).round(8)


def _could_fool_both(model: Equation, points: Points, loose: bool, ill_arrive: bool) -> bool:
    """Say whether a jump within a step could give the rough and the fine solve the same error."""
    mortality = model.mortality
    # The polynomial that stands for R has the right mean. With m given, F needs the mean of 1 / (1 − p + p R) instead.
    if not loose and mortality.pair == ("m", "R"):
        needs = mortality.rates["R"].needs
        if "a" in needs or "t" in needs:
            return True
    # Those who share one onset meet a jump together: the ill at the start, or ill immigrants who found nobody ill.
    return bool(mortality.by_duration and (points.p_start.any() or ill_arrive))


def _for_durations(d: Array, shared: Array, points: Points, again: bool) -> list[Array]:
    """Return the rungs that jumps at the durations d call for."""
    # Those with a ``shared`` onset pass such a jump together.
    passing = np.add.outer(shared, d).ravel()
    # At each age a that is asked for, or known, it divides the ill by whether their onset lies before a − d.
    ages = np.union1d(points.age, points.known[points.known > points.start])
    onsets = np.subtract.outer(ages, d).ravel()
    rungs = [_beside(passing), onsets]
    if again and onsets.size <= _FEW:  # If it is steep, few are left of those who are even days beyond it.
        rungs.append(np.subtract.outer(onsets, _DAYS_BEYOND / 365).ravel())
    return [each for each in rungs if each.size <= _MOST_RUNGS]


def _beside(ages: Array) -> Array:
    """With a rung on each side of a jump, the steps before and after it see only their own side.

    The step between the two lasts a second, so whatever it gets wrong hardly matters.
    """
    return np.append(ages - 2e-8, ages + 2e-8)


def sharing_rungs(model: Equation, points: Points, h: float) -> list[Index]:
    """Return the groups of points that get the same `extra_rungs`: as a rule, all in one.

    But each cohort meets a jump in calendar time at another age. It gets rungs of its own where such a jump
    may date its first ill, or where halving the steps has long failed.
    """
    short = h <= _SHORT_STEP and not model.mortality.by_duration and depends_on_time(model)
    if not short and not _first_ill_come_at_a_date(model, points):
        return [np.arange(points.age.size)]
    cohort = numbered(points.birth.round(10))
    return np.split(np.argsort(cohort, kind="stable"), np.bincount(cohort).cumsum()[:-1])


def _first_ill_come_at_a_date(model: Equation, points: Points) -> bool:
    """Say whether ill immigrants may begin to arrive at some date, and find nobody ill to take their durations from."""
    timed = [each for each in model.migration.streams if "t" in each.rate.needs + each.prevalence.needs]
    if not (model.mortality.by_duration and timed and _ill_arrive(model, points)):
        return False
    t, a = points.birth + points.start, points.start
    ill_from_start = points.p_start + model.incidence(t, a) + model.migration.term(t, a, 0.0)
    return not ill_from_start.all()


def _ill_arrive(model: Equation, points: Points) -> bool:
    """Say whether some migrants are ill even where no resident is, at any of nine ages on the way to a point."""
    a = np.linspace(points.start, points.age, 9)
    return any(stream.prevalence(points.birth + a, a, p=0.0).any() for stream in model.migration.streams)
