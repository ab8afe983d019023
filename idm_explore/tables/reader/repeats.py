"""Values of five-year groups that a file repeats for each single age. Read as they stand, they would be a staircase."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader.result import ReadTable

Table = TypeVar("Table", bound=AgeTable)
_WORDS = {5: "five", 10: "ten"}
_FEWEST_STEPS = 2


def in_own_groups(table: Table, note: Callable[[str], None]) -> Table | ReadTable:
    """Return the table in the wider groups whose values it repeats, or as it is."""
    found = _starts(table)
    if found is None:
        return table
    starts, width = found
    years = _WORDS.get(width, width)
    if np.diff(table.lower[starts[1:]]).max() > width:
        note(
            f"The single ages repeat each value for {years} years or more, so they were read as such groups."
        )
    else:
        note(
            f"The single ages repeat each value for {years} years, so they were read as {years}-year groups."
        )
    upper = np.append(table.lower[starts[1:]], table.upper[-1])
    if upper[-1] - table.lower[starts[-1]] > width:
        upper[-1] = np.inf
    if not isinstance(table, ReadTable):
        return ReadTable(table.lower[starts], upper, table.values[starts], table.kind)
    people = table.people
    if people is not None and np.array_equal(
        people, np.repeat(people[starts], np.diff([*starts, people.size]))
    ):
        note("The people are repeated too, and were counted once for each group.")
        people = people[starts]
    elif people is not None:
        people = np.add.reduceat(people, starts)
    return ReadTable(
        table.lower[starts],
        upper,
        table.values[starts],
        table.kind,
        table.curve,
        people=people,
        limits=None if table.limits is None else table.limits[:, starts],
        **{name: getattr(table, name) for name in ("per_head", "year", "sex", "cells", "measure", "unit")},
    )


def _starts(table: AgeTable) -> tuple[np.ndarray, int] | None:
    """Return the positions at which the wider groups start, and their usual width."""
    ages, values = table.lower, table.values
    if table.kind == "population" or (np.diff(ages) != 1).any():
        return None
    changes = np.flatnonzero(~np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0)) + 1
    infant = changes[ages[changes] == 1]  # a life table sets the first year apart
    steps = ages[np.setdiff1d(changes, infant)]
    if steps.size < _FEWEST_STEPS or (np.diff(steps) % 5).any():
        return None
    width = int(np.diff(steps).min())
    if width > 10 and table.kind != "prevalence":  # a rate with so few steps may be meant as a staircase
        return None
    # A long run is several groups if it is 0, if their people differ, or if it is a bare rate, which then stays flat.
    people = table.people if isinstance(table, ReadTable) else None
    goes_on = (values == 0) | (table.kind != "prevalence" if people is None else people != np.roll(people, 1))
    regular = np.flatnonzero(goes_on & ((ages - steps[0]) % width == 0) & (ages <= steps[-1]))
    return np.unique([0, *changes, *regular]), width
