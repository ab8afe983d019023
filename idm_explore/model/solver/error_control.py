"""Error control: march with three steps, extrapolate, and halve the step where the results still disagree."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation
from idm_explore.model.errors import AccuracyWarning, InputError
from idm_explore.model.mortality import LINEAR
from idm_explore.model.solver.grid import Cohorts, Grid
from idm_explore.model.solver.march import March

# Cells in one march. Few stay in the processor's cache; with durations, more share the loop over the steps.
_CELLS, _CELLS_WITH_DURATION = 40_000, 200_000
_RAREST = 1e-9  # a prevalence down to this is held to a share of itself
# Once glibc has freed a block of this size, it keeps smaller ones for reuse instead of returning them to the
# system. That spares every solve thousands of page faults, a fifth of its time.
np.empty(8 * 2**20, np.uint8)


def solve(model: Equation, points: Cohorts, average: bool = False) -> Array:
    """Return p at each cohort's end, and with ``average`` the mean of m1 or R over the durations of those ill.

    The error of a march is a series in h², so two steps give a fourth-order result and three a sixth-order
    one (Richardson). The gap between the two fourth-order results is the error estimate. It also covers
    jumps and stiff rates, for which the series fails and convergence is slower.
    """
    tolerance, duration = model.tolerance, model.mortality.by_duration is not None
    # From longer steps the estimate can miss a kink, and let an error of several tolerances pass.
    coarsest = (1 if duration else 2) * (4 if tolerance >= 1e-2 else 2 if tolerance >= 1e-4 else 1)
    span = points.end - points.known
    h = np.minimum(coarsest, 2 ** np.floor(np.log2(span / 2)))
    finest = h / (2**7 if duration else 2**11)
    size = span.size
    stacked = points.take(np.tile(np.arange(size), 3))._replace(h=np.concatenate([h, h / 2, h / 4]))
    levels = np.stack(np.split(_march(model, stacked, average, np.arange(3 * size) >= 2 * size), 3, axis=1))
    h = h / 4
    result = np.empty(levels.shape[1:])
    pending = np.arange(size)
    while True:
        fourth = levels[1:] + np.diff(levels, axis=0) / 3
        gap = fourth[1] - fourth[0]
        result[:, pending] = best = fourth[1] + gap / 15
        gap[0] /= np.minimum(max(100, 1e-3 / tolerance) * np.maximum(np.abs(best[0]), _RAREST), 1)
        gap[1:] /= 10 * np.abs(best[1:]) + 1e-12
        error = np.abs(gap).max(axis=0)
        again = ~(error <= tolerance / 2)
        if (stuck := again & (h <= finest[pending])).any():
            _give_up(points.end[pending[stuck]], error[stuck], tolerance)
        again &= ~stuck
        if not again.any():
            result[0] = result[0].clip(0, 1)
            _check_ends(model, points, result[0])
            return result
        pending, h = pending[again], h[again] / 2
        finer = _march(model, points.take(pending)._replace(h=h), average, np.ones(pending.size, bool))
        levels = np.concatenate([levels[1:, :, again], finer[None]])


def _check_ends(model: Equation, points: Cohorts, p: Array) -> None:
    """Refuse deaths that become impossible within the last step, which a march judges only by its means."""
    mortality, a = model.mortality, points.end
    if mortality.pair in LINEAR and not mortality.by_duration:
        values = {name: rate(points.birth + a, a) for name, rate in mortality.rates.items()}
        mortality.check(values, p, a, 1e-9 + 10 * model.tolerance * values[mortality.pair[1]])


def _give_up(ages: Array, error: Array, tolerance: float) -> None:
    age, worst = ages[np.argmax(error)], error.max()
    if not np.isfinite(worst):
        raise InputError(
            f"The rates give no finite prevalence at age {age:g}. Check that R is above 0 there."
        )
    if worst > 10 * tolerance:
        warnings.warn(
            f"At age {age:g} the error may be {worst / tolerance:.0f} times the tolerance: a rate changes faster than "
            "the finest step. Smooth that rate, or accept the error with Model(..., tolerance=...).",
            AccuracyWarning,
            stacklevel=6,
        )


def _march(model: Equation, points: Cohorts, average: bool, judged: Any) -> Array:
    """March once to every point. Points on the same nodes of the same cohort share a life line."""
    phase = np.round(points.end % points.h, 11)
    key = np.stack([*points[:5], phase, points.h])
    key[0] = np.round(key[0], 11)
    order = np.lexsort((-points.end, *key))
    first = np.append(True, (np.diff(key[:, order]) != 0).any(axis=0))
    line = np.empty(order.size, int)
    line[order] = np.cumsum(first) - 1
    lines = points.take(order[first])
    back = np.rint((lines.end[line] - points.end) / points.h).astype(int)
    judged = np.bincount(line, judged) > 0

    values = np.empty((2 if average else 1, order.size))
    for rows in _chunks(lines.steps, _CELLS_WITH_DURATION if model.mortality.by_duration else _CELLS):
        position = np.full(lines.end.size, -1)
        position[rows] = np.arange(rows.size)
        here = np.flatnonzero(position[line] >= 0)
        grid = Grid(lines.take(rows), min(model.tolerance, 1e-4))
        row = position[line[here]]
        node = grid.steps[row] - back[here]
        distinct, which = np.unique(
            row * grid.ages.shape[1] + node if average else node[:0], return_inverse=True
        )
        with np.errstate(all="ignore"):
            march = March(model, grid, *np.divmod(distinct, grid.ages.shape[1]))
            march.check(judged[rows])
        values[0, here] = march.p[row, node]
        if average and march.mix:
            values[1, here] = march.mix.mean()[which]
    return values


def _chunks(steps: Any, cells: int) -> Iterator[Any]:
    """Yield rows, longest first, in groups of bounded memory."""
    order = np.argsort(-steps, kind="stable")
    while order.size:
        count = max(cells // steps[order[0]], 8)
        yield order[:count]
        order = order[count:]
