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
_PAIRS = 20_000  # of a cell and a column, whose rates are found in one go


class DurationMix:
    """The ill of each cohort, as shares by age of onset.

    Column 0 holds those ill at the start. Column k + 1 holds those who fell ill within half a step of node k
    (the trapezoid rule). Remission and migration act alike on all durations, so only deaths and new cases
    change the shares. They are kept for the points ``(row, node)``.
    """

    def __init__(self, grid: Grid, rate: Rate, partner: Rate | None, row: Any, node: Any) -> None:
        self.grid, self.name, self.row, self.node = grid, rate.name, row, node
        self.rate = rate.parts[0] if rate.parts else rate
        self.factor = rate.parts[1] if rate.parts else None
        self.scale = grid.mean(self.factor, weight=partner) if self.factor else np.ones(grid.row.size)
        self.partner = partner if self.rate.needs != ("d",) else None
        self.block_end = 0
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
        if self.rate.needs == ("d",) and not grid.cohorts.extra_step.any():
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
        timed = "t" in self.rate.needs
        key = np.column_stack([c.birth * timed, c.start, c.known, c.onset, c.h, np.round(c.end % c.h, 11)])
        _, first, which = np.unique(key, axis=0, return_index=True, return_inverse=True)
        return first[which.ravel()]

    def mean_rates(self, cell: Any, column: Any) -> Array:
        """Return the mean of the unscaled rate over each ``cell``, for those in the ``column`` that goes with it."""
        row = self.grid.row[cell]
        if self.by_lag is None:
            return self.grid.mean(self.rate, cell, self.partner, self.onsets[row, column])
        early = self.first_columns[cell, np.minimum(column, 1)]
        return np.where(column < 2, early, self.by_lag[row, np.maximum(column, 2) - 2 - self.grid.step[cell]])

    def _shared_rates(self, j: int, n: int) -> Array:
        """Return `mean_rates` of step j. They are found for several steps at once, and once for cohorts alike."""
        grid = self.grid
        if j >= self.block_end:
            rows, self.which = np.unique(self._first_alike[:n], return_inverse=True)
            count = int(np.clip(_PAIRS // (rows.size * (j - self.oldest + 32)), 1, 64))
            self.block_end, self.block_oldest = j + count, self.oldest
            step, column = np.arange(j, j + count)[:, None, None], np.arange(self.oldest, j + count + 1)
            needed = (step < grid.steps[rows, None]) & (column <= step + 1)
            at, row, place = np.nonzero(needed)
            self.block = np.zeros(needed.shape)
            self.block[needed] = grid.mean(
                self.rate, grid.first_cell[j + at] + rows[row], onset=self.onsets[rows[row], column[place]]
            )
        columns = slice(self.oldest - self.block_oldest, j + 2 - self.block_oldest)
        rates = self.block[j - self.block_end, self.which[:n], columns]
        if self.partner and (rows := np.flatnonzero(grid.jumps(self.partner)[grid.cells[j]])).size:
            cell, column = np.meshgrid(
                grid.first_cell[j] + rows, np.arange(self.oldest, j + 2), indexing="ij"
            )
            rates[rows] = self.mean_rates(cell.ravel(), column.ravel()).reshape(cell.shape)
        return rates

    def begin(self, j: int, new_cases: Array, p: Array) -> None:
        """Add the cases of the first half of step j, and find each column's mean rate over the step."""
        n, cells = p.size, self.grid.cells[j]
        if j % 8 == 7:
            self.oldest += int(np.argmax(self.shares[:n, self.oldest : j + 2].max(axis=0) > _NEGLIGIBLE))
        self.active = active = self.shares[:n, self.oldest : j + 2]
        self.after[:n, j + 1] = added = new_cases / (p + _TINY)
        active[:, -1] += added
        self.total, self.scale_now = _ONE + added, self.scale[cells]
        if self.by_lag is None:
            self.rates = self._shared_rates(j, n)
        else:
            self.rates = self.by_lag[:n, self.by_lag.shape[1] - j + max(self.oldest - 2, 0) :]
            if self.oldest < 2:
                self.rates = np.concatenate([self.first_columns[cells, self.oldest :], self.rates], axis=1)

    def effective(self, exposure: Array) -> Array:
        """Return the one value x of the rate with exp(−x · exposure) = Σ share · exp(−rate · exposure)."""
        minus = np.minimum(-exposure, _LEAST)
        self.survival = self.rates * (minus * self.scale_now)[:, None]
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

    def mean(self) -> Array:
        """Average the rate over the durations of those ill, at each of the kept points."""
        before = self.before[self.row]
        after = self.after[self.row] * (np.arange(before.shape[1]) <= self.node[:, None])
        # New cases are spread over the step they came in. Those who came in ill have one exact duration.
        new = before + after
        part = self.kept / (new + _TINY)
        spread = (part * after)[:, :-1] + (part * before)[:, 1:]
        shares = np.hstack([np.where(new > 0, 0, self.kept), spread])
        a = self.grid.ages[self.row, self.node]
        t = self.grid.cohorts.birth[self.row] + a
        key = self._first_alike[self.row] * new.shape[1] + self.node
        _, first, which = np.unique(key, return_index=True, return_inverse=True)
        point, place = np.nonzero(shares > _NEGLIGIBLE)
        means = np.zeros((first.size, shares.shape[1]))
        means[which[point], place] = 1
        alike, place = np.nonzero(means)
        point, (is_spread, column) = first[alike], np.divmod(place, new.shape[1])
        earliest, latest = (self.onsets[self.row[point], each] for each in (column, column + is_spread))
        means[alike, place] = interval_means(
            lambda d, k: self.rate(t[point[k]], a[point[k]], d),
            a[point] - latest,
            latest - earliest,
            self.grid.tolerance / 10,
        )
        return np.vecdot(shares, means[which]) * (self.factor(t, a) if self.factor else 1)
