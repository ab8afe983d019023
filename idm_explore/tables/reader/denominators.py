"""Counts from one file, and the people among whom they arose from another, in other age groups."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import OLDEST_NEEDED, AgeTable, group_label
from idm_explore.tables.populations import Populations
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import Options, some
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.reader.values import Entries
from idm_explore.tables.reader.vocabulary import SEXES

_OFTEN_OPEN = 65  # the youngest age with which tables commonly end, and mean all older ones too


def with_population(entries: Entries, sex: str | None, year: float | None, options: Options) -> Entries:
    """Give the counts their people: NaN where the population lacks the ages. Those in its open group are added up."""
    lower, upper, counts = entries.lower, entries.upper, entries.written
    population = _of_the_same_people(sex, year, options)
    _doubt_the_match(entries, population, sex, options)
    first, end = population.span
    # Nothing says how the people of an open group are spread over its ages.
    known_to = population.lower[-1] if np.isinf(end) else end
    last = int(np.searchsorted(lower, known_to, side="right")) - 1
    if np.isinf(end) and np.isinf(upper[-1]) and 0 <= last < lower.size - 1:
        unbroken = (lower[last + 1 :] == upper[last:-1]).all()
        counts = np.append(counts[:last], counts[last:].sum() if unbroken else np.nan)
        lower, upper = lower[: last + 1], np.append(upper[:last], np.inf)
        options.note(
            f"The counts from age {lower[-1]:g} on were added up, as the population has no finer groups."
        )

    takes_the_rest = np.isinf(upper) & (lower <= known_to) & (lower < end) & (end >= OLDEST_NEEDED)
    covered = (lower >= first) & ((upper <= known_to) | takes_the_rest)
    if not covered.any():
        raise InputError(
            f"The population has the ages {group_label(first, end)}, which cover none of the counts' groups "
            f"({some(map(group_label, lower, upper))}). Give one of the same ages."
        )
    people = np.full(lower.size, np.nan)
    people[covered] = _younger(population, upper[covered]) - _younger(population, lower[covered])
    if not covered.all():
        options.note(
            f"The population has no people for the ages {some(map(group_label, lower[~covered], upper[~covered]))}."
        )
    edges = np.append(lower[covered], upper[covered])
    if not np.isin(edges[edges < np.inf], [*population.lower, end]).all():
        options.note(
            "The population's groups were split along a smooth curve, so the people of finer ones are estimates."
        )
    rows = entries.rows[: lower.size]
    return entries._replace(
        lower=lower, upper=upper, rows=rows, written=counts, people=people, among="the population"
    )


def _doubt_the_match(entries: Entries, population: AgeTable, sex: str | None, options: Options) -> None:
    """Warn where the counts may be of older people than their last age says, or the population of both sexes."""
    table, lower, upper = entries.table, entries.lower[-1], entries.upper[-1]
    is_plain = is_figure(table.ages[entries.rows[-1]]) and upper < population.span[1]
    if is_plain and lower >= _OFTEN_OPEN and lower % 5 == 0:
        options.note(
            f"The last age of the counts, {lower:g}, was read as ending before {upper:g}, and the population has "
            f"older people. If it holds their counts too, say so: ages='{lower:g}={lower:g}+'.",
            warn=True,
        )
    sexes = {*table.labels.get("sex", ()), *(column.labels.get("sex") for column in table.columns)} - {None}
    if (
        sex in ("female", "male")
        and len(sexes) > 1
        and isinstance(population, ReadTable)
        and not population.sex
    ):
        options.note(
            f"The counts are for the sex {sex!r}, and the population names none. If it is of both sexes, the "
            f"result is too low. Use one that is headed {sex!r}.",
            warn=True,
        )


def _younger(population: AgeTable, ages: Array) -> Array:
    """Return the people below each age: exactly at the edges of the population's groups, and else by a curve."""
    at_edges = np.isin(ages, [*population.lower, population.upper[-1], np.inf]).all()
    has_a_gap = (population.lower[1:] > population.upper[:-1]).any()
    groups = population if at_edges and not has_a_gap else population.single_ages()
    edges, below = np.append(groups.lower, groups.upper[-1]), np.append(0, groups.values.cumsum())
    return np.interp(np.minimum(ages, 1e3), np.minimum(edges, 1e3), below)


def _of_the_same_people(sex: str | None, year: float | None, options: Options) -> AgeTable:
    population = options.population
    if isinstance(population, Populations):
        if year is None:
            raise InputError("The counts name no year for which to take the population. Give their year.")
        return population(year, sex or "both")
    if population is None or population.kind != "population":
        raise InputError("people is a table, but not of people by age. Read it with the kind 'population'.")
    if isinstance(population, ReadTable):
        if sex in SEXES and population.sex in SEXES and sex != population.sex:
            raise InputError(
                f"The counts are for the sex {sex!r}, but the population is for {population.sex!r}. Choose the same."
            )
        if year and population.year and abs(year - population.year) > 1:
            options.note(
                f"The counts are of {year:g}, but the population is of {population.year:g}.", warn=True
            )
    return population
