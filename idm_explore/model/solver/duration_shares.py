"""How long those ill have been ill, carried along each cohort."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.quadrature import interval_means
from idm_explore.model.rates import Rate
from idm_explore.model.solver.grid import Grid

_TINY, _ONE, _LEAST = map(np.array, (1e-100, 1.0, -1e-9))  # faster in the loop than Python numbers
_NEGLIGIBLE = 1e-14


class DurationMix:
    """The ill of each cohort, as shares by age of onset.

    Column 0 holds those ill at the start. Column k + 1 holds those who fell ill within half a step of node k
    (the trapezoid rule). Remission and migration act alike on all durations, so only deaths and new cases
    change the shares. They are kept for the points ``(row, node)``.
    """

    def __init__(self, grid: Grid, rate: Rate, partner: Rate | None, row: Any, node: Any) -> None:
        self.grid, self.rate, self.partner, self.row, self.node = grid, rate, partner, row, node
        self.onsets = np.column_stack([grid.cohorts.onset, grid.ages])
        self.shares = np.zeros(self.onsets.shape)
        self.shares[:, 0] = 1.0
        # The share that each column got from new cases in the half steps before and after its node.
        self.before, self.after = np.zeros((2, *self.onsets.shape))
        self.oldest = 0
        self.kept = np.zeros((row.size, self.onsets.shape[1]))
        self.wanted: dict[int, list[int]] = {}
        for point, at in enumerate(node.tolist()):
            self.wanted.setdefault(at, []).append(point)
        self.by_lag: Array | None = None
        if rate.needs == ("d",) and not grid.cohorts.extra_step.any():
            self._tabulate()

    def _tabulate(self) -> None:
        """On even steps, a rate of d alone needs one mean per lag; only the first two columns are off them."""
        grid = self.grid
        self.by_lag = np.zeros((grid.steps.size, grid.steps[0]))
        youngest = grid.cohorts.start.min()
        for h in np.unique(grid.cohorts.h):
            rows = grid.cohorts.h == h
            lags = np.arange(grid.steps[rows].max() - 1)[::-1] * h
            means = interval_means(
                lambda d, _: self.rate(a=youngest + d, d=d), lags, np.full(lags.size, h), grid.tolerance
            )
            self.by_lag[rows, grid.steps[0] - lags.size :] = means
        first = grid.mean(self.rate, onset=self.onsets[grid.row, 1])
        inherited = (grid.cohorts.onset < grid.cohorts.start).any()
        self.first_columns = np.column_stack(
            [grid.mean(self.rate, onset=self.onsets[grid.row, 0]) if inherited else first, first]
        )

    @cached_property
    def _first_alike(self) -> Any:
        """For each cohort, the first one that meets the same rates on the same nodes."""
        c = self.grid.cohorts
        timed = "t" in self.rate.needs or bool(self.partner and self.grid.jumps(self.partner))
        key = np.column_stack([c.birth * timed, c.start, c.known, c.onset, c.h, np.round(c.end % c.h, 11)])
        _, first, which = np.unique(key, axis=0, return_index=True, return_inverse=True)
        return first[which.ravel()]

    def mean_rates(self, cell: Any, column: Any) -> Array:
        """Return the mean of the rate over each ``cell``, for those in the ``column`` that goes with it."""
        row = self.grid.row[cell]
        if self.by_lag is None:
            return self.grid.mean(self.rate, cell, self.partner, self.onsets[row, column])
        early = self.first_columns[cell, np.minimum(column, 1)]
        return np.where(column < 2, early, self.by_lag[row, np.maximum(column, 2) - 2 - self.grid.step[cell]])

    def begin(self, j: int, new_cases: Array, p: Array) -> None:
        """Add the cases of the first half of step j, and find each column's mean rate over the step."""
        n, cells = p.size, self.grid.cells[j]
        if j % 8 == 7:
            self.oldest += int(np.argmax(self.shares[:n, self.oldest : j + 2].max(axis=0) > _NEGLIGIBLE))
        self.active = active = self.shares[:n, self.oldest : j + 2]
        self.after[:n, j + 1] = added = new_cases / (p + _TINY)
        active[:, -1] += added
        self.total = _ONE + added
        if self.by_lag is None:
            rows, which = np.unique(self._first_alike[:n], return_inverse=True)
            each, column = np.meshgrid(cells.start + rows, np.arange(self.oldest, j + 2), indexing="ij")
            self.rates = self.mean_rates(each.ravel(), column.ravel()).reshape(each.shape)[which]
        else:
            self.rates = self.by_lag[:n, self.by_lag.shape[1] - j + max(self.oldest - 2, 0) :]
            if self.oldest < 2:
                self.rates = np.concatenate([self.first_columns[cells, self.oldest :], self.rates], axis=1)

    def effective(self, exposure: Array) -> Array:
        """Return the one value x of the rate with exp(−x · exposure) = Σ share · exp(−rate · exposure)."""
        minus = np.minimum(-exposure, _LEAST)
        self.survival = self.rates * minus[:, None]
        np.exp(self.survival, out=self.survival)
        self.survivors = np.vecdot(self.survival, self.active) + _TINY
        return np.log(self.survivors / self.total) / minus

    def end(self, j: int, new_cases: Array, p: Array) -> None:
        """Keep the survivors of the last ``effective`` call, and add the cases of the second half step.

        Where nobody is ill or nobody survives, all of the share goes to duration 0.
        """
        fresh = np.minimum((new_cases + _TINY) / (p + _TINY) + _TINY / self.survivors, _ONE)
        self.survival *= ((_ONE - fresh) / self.survivors)[:, None]
        self.active *= self.survival
        self.shares[: p.size, j + 2] = fresh
        self.before[: p.size, j + 2] = np.minimum(new_cases / _TINY, fresh)
        if (points := self.wanted.get(j + 1)) is not None:
            self.kept[points] = self.shares[self.row[points]]

    def mean(self, rate: Rate) -> Array:
        """Average a rate over the durations of those ill, at each of the kept points."""
        before = self.before[self.row]
        after = self.after[self.row] * (np.arange(before.shape[1]) <= self.node[:, None])
        # New cases are spread over the step they came in. Those who came in ill have one exact duration.
        new = before + after
        part = self.kept / (new + _TINY)
        spread = (part * after)[:, :-1] + (part * before)[:, 1:]
        shares = np.hstack([np.where(new > 0, 0, self.kept), spread])
        point, place = np.nonzero(shares > _NEGLIGIBLE)
        is_spread, column = np.divmod(place, new.shape[1])
        row = self.row[point]
        earliest, latest = self.onsets[row, column], self.onsets[row, column + is_spread]
        a = self.grid.ages[row, self.node[point]]
        t = self.grid.cohorts.birth[row] + a
        means = interval_means(
            lambda d, k: rate(t[k], a[k], d), a - latest, latest - earliest, self.grid.tolerance / 10
        )
        return np.bincount(point, shares[point, place] * means, self.row.size).astype(float)
