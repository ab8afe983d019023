"""The years in which the cases are counted: as many of the forecast's as the population has."""

from __future__ import annotations

import math
from typing import NamedTuple

from idm_explore.data.populations import FIRST_YEAR, LAST_YEAR
from idm_explore.explorers.lexis.recipe import AFTER, HORIZON
from idm_explore.model.errors import InputError
from idm_explore.scenarios.scenario import Scenario
from idm_explore.tables.age_table import OLDEST_NEEDED, AgeTable, group_label
from idm_explore.tables.populations import Populations
from idm_explore.tables.reader.populations import interpolated

IMAGINARY_TODAY = 2020  # the year whose population a scenario outside the UN's years starts with
_WIDE_BELOW = 90  # an open group that starts younger hides ages that matter


class Years(NamedTuple):
    """The population's year at the forecast's start, and the ``first`` and ``last`` count, in years after that."""

    of_start: int
    first: float
    last: float
    notes: tuple[str, ...] = ()

    def on_the_surface(self) -> dict[float, float]:
        """Return the population's year for the first and last count, and for the surface's years between them."""
        between = [after for after in AFTER if self.first < after < self.last]
        return {after: self.of_start + after for after in (self.first, *between, self.last)}

    def each(self) -> dict[float, float]:
        """Return it for every single year."""
        return {
            after: self.of_start + after
            for after in (*range(int(self.first), math.ceil(self.last)), self.last)
        }


def shipped_years(start_year: int, horizon: float) -> Years:
    """Return the years of a country's population. Where the UN has none, the present stands in."""
    known = FIRST_YEAR <= start_year <= LAST_YEAR - HORIZON
    return Years(start_year if known else IMAGINARY_TODAY, 0, horizon)


def own_years(
    populations: Populations, sexes: list[str], scenario: Scenario, start_year: int, horizon: float
) -> Years:
    """Return the years of the user's population, or refuse it and name what it lacks."""
    held = [populations.years(sex) for sex in sexes]
    earliest, latest = math.ceil(max(each[0] for each in held)), math.floor(min(each[-1] for each in held))
    if scenario.year is None:
        start_year = earliest
    first, last = max(earliest - start_year, 0), min(latest - start_year, horizon)
    if last <= first:
        has = f"only the year {held[0][0]:g}" if len(held[0]) == 1 else f"the years {earliest} to {latest}"
        raise InputError(
            f"The population has {has}, but the forecast runs from {start_year} to {start_year + horizon:g}. "
            "It must cover at least two of those years."
        )
    notes = [interpolated(each) for each in held] + [_ages_note(populations(earliest, sexes[0]), scenario)]
    if youngest := populations(earliest, sexes[0]).span[0]:
        notes.append(
            f"Your population begins at age {youngest:g}, so its growth is that of the ages from there on."
        )
    if (first, last) != (0, horizon):
        notes.insert(
            0, f"Your population allows counts only from {start_year + first:g} to {start_year + last:g}."
        )
    return Years(start_year, first, last, tuple(note for note in dict.fromkeys(notes) if note))


def _ages_note(people: AgeTable, scenario: Scenario) -> str:
    """Refuse a population that lacks ages of the disease, and say what is assumed of its oldest."""
    (youngest, end), needed = people.span, (scenario.edges[0], min(scenario.edges[-1], OLDEST_NEEDED))
    if youngest > needed[0] or end < needed[1]:
        lacking = (needed[0], min(youngest, needed[1])) if youngest > needed[0] else (end, needed[1])
        raise InputError(
            f"The population lacks the ages {group_label(*lacking)}, at which the disease is counted. Add them."
        )
    if end < scenario.edges[-1]:
        return f"Your population has nobody from age {end:g} on."
    if math.isinf(end) and people.lower[-1] < min(_WIDE_BELOW, needed[1]):
        return f"Its group {people.lower[-1]:g}+ is spread over the ages by a smooth curve; finer groups are safer."
    return ""
