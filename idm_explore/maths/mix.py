"""How long those ill have been ill, carried along each cohort."""

from __future__ import annotations

from typing import Any

import numpy as np

from .checks import Array
from .grid import Grid
from .quadrature import interval_means
from .rates import Rate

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
        order = np.argsort(node)
        nodes, firsts = np.unique(node[order], return_index=True)
        self.wanted = dict(zip(nodes.tolist(), np.split(order, firsts[1:]), strict=False))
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
            each = np.repeat(np.arange(cells.start, cells.stop), active.shape[1])
            onsets = self.onsets[:n, self.oldest : j + 2].ravel()
            self.rates = self.grid.mean(self.rate, each, self.partner, onsets).reshape(active.shape)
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

    def intervals(self) -> tuple[Any, Array, Array, Array]:
        """Return the kept mixes as intervals of duration: point, shortest duration, width and share."""
        point, column = np.nonzero(self.kept > _NEGLIGIBLE)
        row, node, share = self.row[point], self.node[point], self.kept[point, column]
        before, after = self.before[row, column], np.where(column > node, 0, self.after[row, column])
        # New cases are spread over the step they came in. Those who came in ill have one exact duration.
        part = share / (before + after + _TINY)
        exact = np.where(before + after > 0, 0, share)
        around = np.clip(column + [[1], [0], [-1]], 0, self.onsets.shape[1] - 1)
        shorter, own, longer = self.grid.ages[row, node] - self.onsets[row, around]
        lower, upper = np.concatenate([shorter, own, own]), np.concatenate([own, longer, own])
        shares = np.concatenate([part * after, part * before, exact])
        held = shares > 0
        return np.tile(point, 3)[held], lower[held], (upper - lower)[held], shares[held]

    def mean(self, rate: Rate) -> Array:
        """Average a rate over the durations of those ill, at each of the kept points."""
        point, lower, width, share = self.intervals()
        a = self.grid.ages[self.row, self.node]
        t, a = (self.grid.cohorts.birth[self.row] + a)[point], a[point]
        means = interval_means(lambda d, k: rate(t[k], a[k], d), lower, width, self.grid.tolerance / 10)
        return np.bincount(point, share * means, self.row.size).astype(float)
