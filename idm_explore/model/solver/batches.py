"""Many points are solved in batches, so that memory stays bounded."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.equation import Equation
from idm_explore.model.solver.duration_table import changes_over_time
from idm_explore.model.solver.steps import Points, numbered

_STEPS = 12_000  # in one batch
_BANDS_PER_STEP = 3  # of the duration table, that take as much memory as a step


def batches(model: Equation, points: Points, h: float, extra: Array) -> list[Index]:
    """Return the points of each batch. Those of one cohort mostly stay together."""
    birth, by_duration = points.birth.round(10), model.mortality.by_duration
    own_rungs = np.where(points.known > points.start, points.known % h, -1).round(10)
    family = numbered(points.start, points.onset, own_rungs, birth * changes_over_time(by_duration))
    cohort = numbered(family, birth, points.known)
    order = np.lexsort((-points.age, cohort))
    extra = np.sort(extra)
    steps = (
        (points.age - points.start) / h
        + 1
        + extra.searchsorted(points.age)
        - extra.searchsorted(points.start)
    )
    steps = steps[order]

    def first_of(group: Index) -> Index:
        """Return 1 for the first point of each group, and 0 for the others."""
        return np.bincount(np.unique(group[order], return_index=True)[1], minlength=order.size)

    # A cohort's oldest point brings its ladder, and about every other point a side step.
    size = steps * first_of(cohort) + 0.5
    if by_duration:  # A side step has a band for each step before it, and a ladder half their square.
        ladders = steps**2 / 2 * first_of(family) * (family[order] > 0)  # one ladder is needed in any case
        size += (ladders + steps * first_of(numbered(family, points.age))) / _BANDS_PER_STEP
    batch = (size.cumsum() - size) // _STEPS
    return np.split(order, np.flatnonzero(np.diff(batch)) + 1)
