"""The steps along each birth cohort, and the mean of a rate over each step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.quadrature import interval_means
from idm_explore.model.rates import Rate


class Cohorts(NamedTuple):
    """Life lines in the Lexis plane, one entry each."""

    birth: Array
    start: Array  #: the age at which the solver starts
    known: Array  #: the age, not before the start, at which the prevalence is known
    p0: Array  #: that prevalence
    onset: Array  #: the onset age of those ill at the start
    end: Array
    h: Array  #: the step, in years

    def take(self, which: Any) -> Cohorts:
        return Cohorts(*(column[which] for column in self))

    def steps_from(self, age: Array) -> Any:
        """Count the steps from ``age`` to the end; the first may be a short one."""
        return np.maximum(np.ceil((self.end - age) / self.h - 1e-9), 1).astype(int)

    @property
    def extra_step(self) -> Any:
        """Whether the known age cuts a step in two."""
        cut = (self.end - self.known) / self.h
        return (self.known > self.start) & (np.abs(cut - np.round(cut)) > 1e-9)

    @property
    def steps(self) -> Any:
        return self.steps_from(self.start) + self.extra_step


class Grid:
    """Steps counted back from each cohort's end, so that whole years of duration end on a node.

    The cohorts come longest first. Arrays over cells are flat: ``cells[j]`` is the slice that holds step j of
    the cohorts which are still running, and these are always the first ones.
    """

    def __init__(self, cohorts: Cohorts, tolerance: float) -> None:
        self.cohorts, self.tolerance = cohorts, tolerance
        self.steps = cohorts.steps
        node = np.arange(self.steps[0] + 1)
        left = self.steps[:, None] - node
        self.known_node = self.steps - cohorts.steps_from(cohorts.known)
        if self.known_node.any():
            left = left - cohorts.extra_step[:, None] * (node < self.known_node[:, None])
        #: Ages of the nodes, shape (cohorts, nodes).
        self.ages = cohorts.end[:, None] - np.maximum(left, 0) * cohorts.h[:, None]
        self.ages[:, 0] = cohorts.start
        self.ages[np.arange(self.steps.size), self.known_node] = cohorts.known
        running = np.searchsorted(-self.steps, -node)
        self.first_cell = running.cumsum() - running  #: of each step
        self.step = node.repeat(running)
        self.row = np.arange(self.step.size) - self.first_cell.repeat(running)
        borders = self.first_cell.tolist()
        self.cells = list(map(slice, borders, borders[1:]))
        self.flat = self.row * node.size + self.step  #: where each cell starts, among the flattened nodes
        self.lower = self.ages.take(self.flat)
        self.width = self.ages.take(self.flat + 1) - self.lower
        self.birth = cohorts.birth[self.row]
        self._jumping: dict[Rate, Any] = {}

    def mean(
        self,
        rate: Rate,
        cells: Any = slice(None),
        weight: Rate | None = None,
        onset: Any = None,
        p: Any = None,
    ) -> Array:
        """Average a rate over cells, for people with the given onset ages or at the given prevalences.

        Weighting a factor by its partner keeps the product of their means exact where both jump.
        """
        if rate.needs in ((), ("p",)):
            return rate(a=self.lower[cells], p=p)
        birth, lower, width = self.birth[cells], self.lower[cells], self.width[cells]

        def values(a: Array, k: Any) -> Array:
            d = None if onset is None else a - onset[k]
            return rate(birth[k] + a if "t" in rate.needs else None, a, d, None if p is None else p[k])

        means = interval_means(values, lower, width, self.tolerance)
        if (
            weight is None
            or rate.needs == ("d",)
            or not (k := np.flatnonzero(self.jumps(weight)[cells])).size
        ):
            return means

        def weights(a: Array, j: Any) -> Array:
            return weight(birth[k[j]] + a, a) + 1e-12

        where = lower[k], width[k], self.tolerance / 10
        product = interval_means(lambda a, j: values(a, k[j]) * weights(a, j), *where)
        means[k] = product / interval_means(weights, *where)
        return means

    def jumps(self, rate: Rate) -> Any:
        """Mark the cells inside which a rate strays from a parabola."""
        if rate not in self._jumping:
            a = self.lower + self.width * np.array([[1e-9], [1 / 3], [2 / 3], [1 - 1e-9]])
            values, smooth = rate(self.birth + a, a), 2e-3 * np.maximum(self.width, 1) ** 3
            self._jumping[rate] = np.abs([1, -3, 3, -1] @ values) > smooth * values.max(axis=0)
        return self._jumping[rate]
