"""The numbers of a series, and the people behind them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_labels import age_label
from idm_explore.tables.reader.choosing import Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.numerals import figures
from idm_explore.tables.reader.options import Ambiguity, Options, shorten, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.units import in_a_footer

#: People beyond which a survey is not believed to have examined them all: if they are called a population, or at all.
_TOWN, _NATION = 1e5, 1e7


def numbers(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    others = islice((cell for column in table.columns for cell in column.cells[:500]), 20_000)
    places = [f"{table.places[k]}, under {series.column.name!r:.40}" for k in rows]
    # A file set apart by commas has decimal points, but even there "1.850" people may be 1,850.
    whole = series.measure in ("people", "survivors", *vocabulary.COUNTS) and not series.unit
    usual = ""
    if table.delimiter == ",":
        usual = "," if whole else "."
    return np.array(figures([series.column.cells[k] for k in rows], places, others, usual, options))


def mark_from_counts(table: Layout, cases: Series, people: Series, rows: list[int], options: Options) -> None:
    """Settle an unclear decimal mark if only one leaves fewer cases than people, as for 20 among "1.000"."""

    def fits(trial: Options) -> bool:
        return not (numbers(table, cases, rows, trial) > people_of(table, people, rows, trial)).any()

    try:
        fits(options)
    except Ambiguity:
        if len(marks := [mark for mark in ".," if fits(Options({"decimal": mark}))]) == 1:
            options.given["decimal"] = marks[0]
            options.note(
                f"The decimal mark is {marks[0]!r}; otherwise there would be more cases than people."
            )


def with_units(
    table: Layout, counts: Series, people: Series | None, options: Options
) -> tuple[Series, Series | None]:
    """Return counts and their people in the units that the user gives. If a footer names one, ask whose it is."""
    if people and people.unit_is_near and people.unit not in vocabulary.COUNT_UNITS:
        raise InputError(
            f"The unit of {people.name!r:.60} is not understood. Write the people out, or in thousands."
        )
    given = options.given.get("unit")
    unit, line = in_a_footer(table, ("thousands", "millions"))
    if given is None and unit and not (counts.unit or (people and people.unit)):
        choices = [unit, f"counts in {unit}", f"both in {unit}"] if people else [f"counts in {unit}"]
        meaning = f" “{unit}” is for the people alone, and “people” for neither." if people else ""
        raise Ambiguity(
            f"The columns name no unit, and a footer says {shorten(line)!r}.{meaning}",
            "unit",
            [*choices, "people"],
        )
    whose, _, words = (given or "").rpartition(" in ")
    unit = vocabulary.unit(words) or words
    if unit not in vocabulary.COUNT_UNITS:
        return counts, people
    if whose in ("counts", "both") or people is None:
        counts = replace(counts, unit=unit)
    return counts, replace(people, unit=unit) if people and whose != "counts" else people


def sample_size(
    heading: str, people: Array, values: Array, divided: bool, has_limits: bool, options: Options
) -> Array | None:
    """Return the people who were examined for a prevalence, given those under this ``heading``.

    They are the denominator of ``values`` that were ``divided``, and otherwise only stand beside them.
    """
    total = np.nansum(people)
    choices = ["sample size", "neither"] if divided else ["sample size", "cases", "neither"]
    meaning = options.get("counts", choices)
    named = divided or {"denominator", "people"} & options.given.keys()
    if meaning is None and has_limits and not (named or vocabulary.is_sample(heading)):
        meaning = "neither"  # the limits give the band, so nothing depends on it
    elif meaning is None and not named and not vocabulary.is_sample(heading):
        cause = f"{heading!r:.60} may count the people examined, or the cases. The band depends on it."
        meaning = options.settle("counts", choices, cause)
    elif meaning is None and total > (_TOWN if vocabulary.is_population(heading) else _NATION):
        cause = f"{heading!r:.60} counts {total:,.0f} people, who may be a whole population and no sample."
        if has_limits:
            options.note(f"{cause} The band comes from the limits instead.")
        else:
            options.offer("counts", choices, f"{cause} Were all of them examined, as in a register?")
            options.note(
                f"{cause} If all were examined, as in a register, choose counts='sample size' for a band."
            )
        meaning = "neither"
    if meaning == "neither":
        return None
    if meaning == "cases":
        options.note(f"The sample size was worked out from the cases in {heading!r:.60}.")
        return people / values
    if not divided:
        options.note(f"The sample size is {heading!r:.60}.")
    return people


def aligned(table: Layout, among: list[int], rows: list[int]) -> list[int]:
    """Return the entry ``among`` others that has the age of each of ``rows``, as a long table holds it elsewhere."""
    by_age = {age_label(table.ages[k]) or table.ages[k]: k for k in among}
    for k in rows:
        if (age_label(table.ages[k]) or table.ages[k]) not in by_age:
            raise InputError(
                f"The age {text(table.ages[k])!r} in {table.places[k]} has no number of people. Add it."
            )
    return [by_age[age_label(table.ages[k]) or table.ages[k]] for k in rows]


def people_of(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    """Return the people of each of the numerator's age groups."""
    people = numbers(table, series, aligned(table, series.rows, rows), options)
    return people / vocabulary.COUNT_UNITS.get(series.unit or "", 1)


def companions(
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], options: Options
) -> Iterator[tuple[Series, Array]]:
    """Yield each of ``series`` that is for the same people as the ``chosen`` one, with its numbers at those ages."""
    own, first, quiet = chosen.values, rows[0], options.quiet()
    telling = [table.labels[role] for role in chosen.labels if role in table.labels]
    for each in series:
        if _whose(each) != _whose(own):
            continue
        if first not in each.rows:  # a long table holds it in other rows with the same labels
            among = [k for k in each.rows if all(labels[k] == labels[first] for labels in telling)]
        elif each.column is own.column:
            continue
        else:
            among = rows
        try:
            yield each, numbers(table, each, aligned(table, among, rows), quiet)
        except InputError:
            continue


def _whose(series: Series) -> list[str | None]:
    return [series.column.labels.get(role) for role in ("sex", "year", "place")]
