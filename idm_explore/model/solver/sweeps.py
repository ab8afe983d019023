"""All steps of a march at once, given a guess of the result. A loop over the steps would wait on Python."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.solver.duration_shares import DurationMix
from idm_explore.model.solver.grid import Grid

_TINY = 1e-100


class Chain:
    """Chains the steps of each cohort. The healthy and the ill at all nodes obey one banded linear system."""

    def __init__(self, grid: Grid) -> None:
        nodes = grid.steps + 1
        self.first = nodes.cumsum() - nodes  #: each cohort's first node, where all cohorts lie end to end
        self.node = self.first[grid.row] + grid.step  #: the node at which each cell starts
        self.p0, self.band = grid.cohorts.p0, np.zeros((nodes.sum(), 8))

    def prevalence(self, A: Array, B: Array, C: Array, D: Array) -> tuple[Array, Array]:
        """Return p at the start and the end of each cell, from `exact_step`; NaN if the numbers leave all range."""
        from scipy.linalg.blas import dtbsv  # slow to import

        # Dividing each step by its larger eigenvalue keeps the population near 1.
        scale = -2 / (B + C + np.sqrt(np.abs((B - C) ** 2 + 4 * A * D)))
        for place, entry in (2, C), (3, A), (5, D), (6, B):
            self.band[:, place][self.node] = entry * scale
        people = np.zeros((len(self.band), 2))
        people[self.first] = np.column_stack([1 - self.p0, self.p0])
        people = dtbsv(3, self.band.reshape(-1, 4).T, people.ravel(), lower=1, diag=1, overwrite_x=1)
        alive = people[::2] + people[1::2]
        p = people[1::2] / np.where(np.abs(alive) > 1e-200, alive, np.nan)
        return p[self.node], p[self.node + 1]

    def total_before(self, values: Array) -> Array:
        """Return the sum of ``values`` over the cells before each one, up to a constant for each cohort."""
        along = np.zeros(len(self.band))
        along[self.node + 1] = values
        return along.cumsum()[self.node]


class SweptMix:
    """The equations of `DurationMix` for every pair of a cell and a column of onset.

    A column's share is what it entered with, times its own survival since, over the growth of all the ill.
    """

    def __init__(self, mix: DurationMix, chain: Chain) -> None:
        self.mix, self.chain, grid = mix, chain, mix.grid
        self.cell_at = cell_at = np.zeros(len(chain.band), int)
        cell_at[chain.node] = np.arange(chain.node.size)
        # A column enters in each cell, and those ill at the start enter in the first as well.
        self.entry = np.append(cell_at[chain.first], np.arange(chain.node.size))
        self.length = (grid.steps[grid.row] - grid.step)[self.entry]
        self.head = self.length.cumsum() - self.length
        self.column = np.append(0 * chain.first, grid.step + 1).repeat(self.length)
        self.cell = cell_at[
            (chain.node[self.entry] - self.head).repeat(self.length) + np.arange(self.column.size)
        ]
        self.rates = mix.mean_rates(self.cell, self.column) * mix.scale[self.cell]

    def effective(
        self, former: Array, exposure: Array, half_cases: Array, first: Array, last: Array
    ) -> Array:
        """Return `DurationMix.effective` of each cell, where the ``former`` values led to p from first to last."""
        grid, chain, cell = self.mix.grid, self.chain, self.cell
        self.added = half_cases * (1 - first) / (first + _TINY)
        self.new_cases = half_cases * (1 - last)
        self.fresh = np.minimum((self.new_cases + _TINY) / (last + _TINY), 1)
        exposure = np.maximum(exposure, 1e-9)
        growth = np.log((1 + self.added) / np.maximum(1 - self.fresh, 1e-20)) - former * exposure
        grown = chain.total_before(growth)
        entered = self.added + self.fresh[self.cell_at[chain.node - 1]] * (grid.step > 0)
        entered = np.log(np.append(np.ones(chain.first.size), entered + _TINY)) + grown[self.entry]

        hazard = np.minimum(self.rates * exposure[cell], -np.log(_TINY))  # more would swamp the running sum
        suffered = hazard.cumsum() - hazard
        shares = np.exp((entered + suffered[self.head]).repeat(self.length) - suffered - grown[cell])
        self.surviving = shares * np.exp(-hazard)
        self.survivors = np.bincount(cell, self.surviving)
        return np.log(np.bincount(cell, shares) / self.survivors) / exposure

    def keep(self) -> None:
        """Leave the mix as the steps would have left it."""
        mix, grid = self.mix, self.mix.grid
        mix.after[grid.row, grid.step + 1] = self.added
        mix.before[grid.row, grid.step + 2] = np.minimum(self.new_cases / _TINY, self.fresh)
        if mix.row.size:
            shares = np.zeros((grid.row.size, mix.kept.shape[1]))
            shares[self.cell, self.column] = self.surviving * ((1 - self.fresh) / self.survivors)[self.cell]
            shares[np.arange(grid.row.size), grid.step + 2] = self.fresh
            mix.kept = shares[self.cell_at[self.chain.first[mix.row] + mix.node - 1]]
