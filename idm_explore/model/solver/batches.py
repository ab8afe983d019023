"""Many points are solved in batches, so that memory stays bounded."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.equation import Equation
from idm_explore.model.solver.duration_table import changes_over_time
from idm_explore.model.solver.steps import Points, families_and_cohorts, numbered

_STEPS = 12_000  # in one batch
_BANDS_PER_STEP = 3  # of the duration table, that take as much memory as a step


def batches(model: Equation, points: Points, h: float, extra: Array) -> list[Index]:
    """Return the points of each batch. Those of one cohort mostly stay together."""
    by_duration, extra = model.mortality.by_duration, np.sort(extra)
    if not by_duration and (2 + extra.size + (points.age - points.start) / h).sum() < _STEPS:
        return [np.arange(points.age.size)]  # even if no two points share a step
    family, cohort = families_and_cohorts(points, h, changes_over_time(by_duration))
    order = np.lexsort((-points.age, cohort))
    family, cohort, start, age = family[order], cohort[order], points.start[order], points.age[order]
    steps = 1 + (age - start) / h + extra.searchsorted(age) - extra.searchsorted(start)

    # A cohort's oldest point brings its ladder, and about every other point a side step.
    size = np.full(age.size, 0.5)
    oldest = _first_of_each(cohort)
    size[oldest] += steps[oldest]
    if by_duration:
        # A side step has a band for each step before it, and a ladder half their square.
        # The first ladder does not count, since every batch needs one.
        sides, ladders = _first_of_each(numbered(family, age)), _first_of_each(family)[1:]
        size[sides] += steps[sides] / _BANDS_PER_STEP
        size[ladders] += steps[ladders] ** 2 / 2 / _BANDS_PER_STEP
    batch = (size.cumsum() - size) // _STEPS
    return np.split(order, np.flatnonzero(np.diff(batch)) + 1)


def _first_of_each(group: Index) -> Index:
    _, first = np.unique(group, return_index=True)
    return first
