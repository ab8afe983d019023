"""Count life lines: in the cells of a Lexis diagram, and at one date."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.results import Result, Table

if TYPE_CHECKING:
    import pandas as pd


def ratio(count: Array | Index, base: Array | Index) -> Array:
    """Return count / base, and NaN where the base is 0."""
    return count / np.where(base > 0, base, np.nan)


@dataclass(frozen=True, eq=False, repr=False)
class Census(Table):
    """Everyone alive at time ``t``, by the middle of their age group. An empty group has prevalence NaN."""

    ages: Array
    alive: Index
    cases: Index
    prevalence: Array
    t: float

    _columns = ("ages", "alive", "cases", "prevalence")


@dataclass(frozen=True, eq=False, repr=False)
class LexisTable(Result):
    """Person-years and events, each of shape (periods, age groups); ``times`` and ``ages`` are the middles.

    A rate is events per person-year, and NaN in a cell without person-years.
    """

    times: Array
    ages: Array
    healthy_years: Array
    ill_years: Array
    onsets: Index
    healthy_deaths: Index
    ill_deaths: Index

    @property
    def incidence(self) -> Array:
        """Onsets per person-year without the disease."""
        return ratio(self.onsets, self.healthy_years)

    @property
    def m0(self) -> Array:
        """Deaths per person-year without the disease."""
        return ratio(self.healthy_deaths, self.healthy_years)

    @property
    def m1(self) -> Array:
        """Deaths per person-year with the disease, over all durations."""
        return ratio(self.ill_deaths, self.ill_years)

    def to_frame(self) -> pd.DataFrame:
        """Return a pandas DataFrame with one row for each cell."""
        import pandas as pd

        columns = vars(self) | {"incidence": self.incidence, "m0": self.m0, "m1": self.m1}
        columns["times"] = self.times[:, None]
        return pd.DataFrame(
            {name: np.broadcast_to(x, self.onsets.shape).ravel() for name, x in columns.items()}
        )


def group_counts(x: Array, edges: Array) -> Index:
    """Count the values in each group lower ≤ x < upper."""
    counts = np.bincount(edges.searchsorted(x, "right"), minlength=edges.size + 1)
    return counts[1:-1]  # without those below and above all groups


def events(birth: Array, age: Array, times: Array, ages: Array) -> Index:
    """Count the events at ``age`` in the cells with borders ``times`` and ``ages``."""
    cell = times.searchsorted(birth + age, "right") * (ages.size + 1) + ages.searchsorted(age, "right")
    counts = np.bincount(cell, minlength=(times.size + 1) * (ages.size + 1))
    return counts.reshape(times.size + 1, -1)[1:-1, 1:-1]  # without those outside all cells


def person_years(birth: Array, start: Array, stop: Array, times: Array, ages: Array) -> Array:
    """Return the exact time that the life lines from age ``start`` to ``stop`` spend in each cell."""
    start, stop = np.maximum(start, times[0] - birth), np.minimum(stop, times[-1] - birth)
    years = np.zeros((times.size - 1, ages.size - 1))
    for column, (low, high) in zip(years.T, pairwise(ages), strict=True):
        here = np.flatnonzero((start < high) & (stop > low) & (start < stop))
        # A line from u to v is a ray from u less a ray from v. A ray fills the rest of its period and all later ones.
        rays = np.zeros(column.size, int)
        for sign, age in ((1, np.maximum(start[here], low)), (-1, np.minimum(stop[here], high))):
            t = birth[here] + age
            period = times[1:-1].searchsorted(t, "right")
            column += sign * np.bincount(period, times[period + 1] - t, column.size)
            rays += sign * np.bincount(period, minlength=column.size)
        column += (np.cumsum(rays) - rays) * np.diff(times)
    return years
