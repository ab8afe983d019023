"""A user's population, by year and sex."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from idm_explore.model.checks import number, one_of
from idm_explore.model.errors import InputError
from idm_explore.model.results import Result
from idm_explore.tables.age_table import AgeTable

_PEOPLE = {"female": "women", "male": "men", "both": "both sexes together"}


@dataclass(frozen=True, eq=False, repr=False)
class Populations(Result):
    """The ``tables`` of people by age, for each sex and year. Call it with a year and a sex for one of them.

    ``notes`` say what was read and assumed, and ``warnings`` are those of them that cast doubt on the numbers.
    """

    tables: Mapping[str, Mapping[float, AgeTable]] = field(repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = field(default=(), repr=False)
    _between: dict[tuple[float, str], AgeTable] = field(default_factory=dict, repr=False)

    def years(self, sex: str = "both") -> list[float]:
        """Return the years that have a table of this sex. For "both", a table of each sex will do."""
        if one_of("sex", sex, _PEOPLE) in self.tables:
            return sorted(self.tables[sex])
        if sex == "both" and len(self.tables) == 2:
            if shared := sorted(self.tables["female"].keys() & self.tables["male"].keys()):
                return shared
            raise InputError(
                "The population has women and men, but in no year both. Give them the same years."
            )
        held = " and ".join(_PEOPLE[each] for each in self.tables)
        raise InputError(f"The population has only {held}, but {_PEOPLE[sex]} are to be counted. Add them.")

    def __call__(self, year: float, sex: str = "both") -> AgeTable:
        """Return the people of one year. Between two years of the file, each age is linear in time."""
        year, years = number("year", year), self.years(sex)
        if not years[0] <= year <= years[-1]:
            raise InputError(
                f"The population has no year {year:g}: it runs from {years[0]:g} to {years[-1]:g}. Keep within those."
            )
        if year in self.tables.get(sex, ()):
            return self.tables[sex][year]
        if (year, sex) not in self._between:
            if sex not in self.tables:
                self._between[year, sex] = _added(self(year, "female"), self(year, "male"))
            else:
                later = int(np.searchsorted(years, year))
                before, after = years[later - 1], years[later]
                way = (year - before) / (after - before)
                self._between[year, sex] = _added(self(before, sex), self(after, sex), 1 - way, way)
        return self._between[year, sex]


def _added(one: AgeTable, other: AgeTable, weight: float = 1, other_weight: float = 1) -> AgeTable:
    """Return the weighted sum of two tables of the same ages. If their groups differ, it is by single ages."""
    if np.array_equal(one.lower, other.lower) and np.array_equal(one.upper, other.upper):
        return AgeTable(one.lower, one.upper, weight * one.values + other_weight * other.values, "population")
    edges = np.arange(one.span[0], max(table.single_ages().upper[-1] for table in (one, other)) + 1)
    people = weight * one.people_between(edges) + other_weight * other.people_between(edges)
    return AgeTable(edges[:-1], np.append(edges[1:-1], one.span[1]), people, "population")
