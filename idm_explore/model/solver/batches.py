"""Many points are solved in batches, so that memory stays bounded."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Index
from idm_explore.model.equation import Equation
from idm_explore.model.solver.duration_table import changes_over_time
from idm_explore.model.solver.steps import Points

_STEPS = 12_000  # in one batch
_BANDS_PER_STEP = 50  # of the duration table, that take as much memory as a step


def batches(model: Equation, points: Points, h: float) -> list[Index]:
    """Return the points of each batch. Those of one cohort mostly stay together."""
    order = np.lexsort((-points.age, points.birth.round(10)))
    steps = (points.age - points.start)[order] / h + 1
    oldest_of_cohort = np.diff(points.birth[order].round(10), prepend=np.inf) != 0

    # A cohort's oldest point brings its ladder, and about every other point a side step.
    size = np.where(oldest_of_cohort, steps, 0) + 0.5
    if by_duration := model.mortality.by_duration:
        size += steps / _BANDS_PER_STEP
        if changes_over_time(by_duration):  # each cohort then has a table of its own
            size += np.where(oldest_of_cohort, steps**2 / 6, 0)
    batch = (size.cumsum() - size) // _STEPS
    return np.split(order, np.flatnonzero(np.diff(batch)) + 1)
