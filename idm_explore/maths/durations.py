"""How long those ill have been ill, carried along each cohort."""

from __future__ import annotations

from typing import Any

import numpy as np

from .checks import Array
from .grid import Grid
from .quadrature import interval_means
from .rates import Rate

_TINY = 1e-300
_NEGLIGIBLE = 1e-14


class DurationMix:
    """The ill of each cohort, as shares by age of onset.

    Column 0 holds those ill at the start. Column k + 1 holds those who fell ill within half a step of node k
    (the trapezoid rule). Remission and migration act alike on all durations, so only deaths and new cases
    change the shares.
    """

    def __init__(self, grid: Grid, rate: Rate, partner: Rate | None) -> None:
        self.grid, self.rate, self.partner = grid, rate, partner
        self.onsets = np.column_stack([grid.cohorts.onset, grid.ages])
        self.shares = np.zeros(self.onsets.shape)
        self.shares[:, 0] = 1.0
        # The parts of each column that fell ill before and after its node; the rest came in ill.
        self.before, self.after = np.zeros((2, *self.onsets.shape))
        self.oldest = 0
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
        total = p + new_cases + _TINY
        kept = p / total
        active *= kept[:, None]
        before = active[:, -1].copy()
        active[:, -1] += 1 - kept
        newest = active[:, -1] + _TINY
        self.before[:n, j + 1] *= before / newest
        self.after[:n, j + 1] = np.minimum(new_cases / total / newest, 1)
        if self.by_lag is None:
            each = np.repeat(np.arange(cells.start, cells.stop), active.shape[1])
            onsets = self.onsets[:n, self.oldest : j + 2].ravel()
            self.rates = self.grid.mean(self.rate, each, self.partner, onsets).reshape(active.shape)
        else:
            lags = self.by_lag[:n, self.by_lag.shape[1] - j + max(self.oldest - 2, 0) :]
            self.rates = np.concatenate([self.first_columns[cells, self.oldest :], lags], axis=1)
        self.least = self.rates.min(axis=1)
        self.rates -= self.least[:, None]

    def effective(self, exposure: Array) -> Array:
        """Return the one value x of the rate with exp(−x · exposure) = Σ share · exp(−rate · exposure)."""
        exposure = np.maximum(exposure, 1e-9)
        self.survivors = np.exp(self.rates * -exposure[:, None])
        self.survivors *= self.active
        self.survival = self.survivors.sum(axis=1) + _TINY
        return self.least - np.log(self.survival) / exposure

    def end(self, j: int, new_cases: Array, p: Array) -> None:
        """Keep the survivors of the last ``effective`` call, and add the cases of the second half step."""
        fresh = np.minimum((new_cases + _TINY) / (p + _TINY), 1)
        fresh[self.survival < 1e-200] = 1
        np.multiply(self.survivors, ((1 - fresh) / self.survival)[:, None], out=self.active)
        self.shares[: p.size, j + 2] = fresh
        self.before[: p.size, j + 2] = 1

    def at_end(self) -> tuple[Any, Array, Array, Array]:
        """Return the final mix as intervals of duration: cohort, shortest duration, width and share."""
        spread = self.shares[:, 1:-1] * self.after[:, 1:-1] + self.shares[:, 2:] * self.before[:, 2:]
        shares = np.hstack([spread, self.shares * (1 - self.before - self.after)])
        durations = self.grid.cohorts.end[:, None] - self.onsets
        lower = np.hstack([durations[:, 2:], durations])
        width = np.hstack([np.diff(self.grid.ages), np.zeros(durations.shape)])
        held = shares > _NEGLIGIBLE
        return np.nonzero(held)[0], lower[held], width[held], shares[held]

    def mean_at_end(self, rate: Rate) -> Array:
        """Average a rate over the durations of those ill at each cohort's end."""
        cohorts = self.grid.cohorts
        row, lower, width, share = self.at_end()
        t, a = (cohorts.birth + cohorts.end)[row], cohorts.end[row]
        means = interval_means(lambda d, k: rate(t[k], a[k], d), lower, width, self.grid.tolerance / 10)
        return np.bincount(row, share * means, cohorts.end.size).astype(float)
