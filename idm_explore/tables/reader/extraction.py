"""From the chosen series to age groups and their values, in the library's units."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.plausibility import SPARSE_AGE
from idm_explore.tables.reader import life_table, vocabulary
from idm_explore.tables.reader.age_groups import age_groups
from idm_explore.tables.reader.choosing import QUANTITIES, Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import aligned, mark_from_counts, numbers, people_of, sample_size
from idm_explore.tables.reader.numerals import is_figure, unit_in
from idm_explore.tables.reader.options import Options, shorten, some, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.units import unit_of


class Extracted(NamedTuple):
    """Fields of a `ReadTable`, and in ``rows`` the entries of the `Layout` that its groups come from."""

    lower: Array
    upper: Array
    values: Array
    people: Array | None
    year: float | None
    per_head: bool
    cells: dict[str, list[tuple[int, int]]]
    rows: list[int]


def extract(table: Layout, chosen: Chosen, kind: str, options: Options) -> Extracted:
    """Return the age groups and values of the ``chosen`` series."""
    series, denominator, labels = chosen.values, chosen.people, chosen.labels
    ages, places = [table.ages[k] for k in series.rows], [table.places[k] for k in series.rows]
    known = [is_figure(series.column.cells[k]) for k in series.rows]
    groups = age_groups(ages, places, known, table.age_heading, options)
    if table.ageless:
        options.note(f"Numbers without an age were set aside: {some(table.ageless)}.")
    if not groups:
        raise InputError(
            f"The table has totals for {some(labels.values()) or kind}, but no age groups. Export it by age."
        )
    lower, upper, positions = map(np.array, zip(*groups, strict=True))
    rows = [series.rows[k] for k in positions]
    if denominator and series.measure in vocabulary.COUNTS and not (series.unit or denominator.unit):
        mark_from_counts(table, series, denominator, list(positions[lower < SPARSE_AGE]), options)
    people = people_of(table, denominator, rows, options) if denominator else None
    quantity = _quantity(series, options) if kind == "mortality" else None
    if kind == "mortality" and quantity is None and not denominator and "unit" not in options.given:
        plain = numbers(table, series, rows, options)
        if plain[0] > 100 and (np.diff(plain) <= 0).all():  # a unit would be the wrong question
            cause = f"{series.name!r:.60} falls with age, as the survivors of a life table do."
            options.settle("quantity", ["rates", "probabilities", "survivors"], cause)
    with np.errstate(all="ignore"):
        if quantity == "survivors":
            values, divided = numbers(table, series, rows, options), False
        else:
            values, divided = _values(table, series, rows, kind, lower, people, options)
        quantity = quantity or ("mortality" if divided else None)
        if kind == "mortality" and quantity is None:
            cause = f"{series.name!r:.60} may hold death rates (mx), probabilities of death (qx) or survivors (lx)."
            quantity = QUANTITIES[options.settle("quantity", ["rates", "survivors", "probabilities"], cause)]
        _refuse_impossible(table, rows, values, 1 if kind == "prevalence" or quantity == "qx" else np.inf)
        if quantity in life_table.FORMULAS:
            options.note(life_table.FORMULAS[quantity])
            values = life_table.rates(quantity, values, lower, upper)
            if (values < 0).any():
                k = rows[int(np.argmax(values < 0))]
                raise InputError(
                    f"The survivors rise after age {text(table.ages[k])!r} in {table.places[k]}. Check them."
                )
        used = repr(shorten(series.name))
        if denominator and people is not None:
            how = "/"
            if not divided:
                people, how = sample_size(denominator, people, values, kind, options)
            if people is not None:
                used += f" {how} {shorten(denominator.name)!r}"
    if labels:
        used += f" for {some(labels.values())}"
    options.notes.insert(0, f"Read {kind} from {used}.")
    per_head = kind == "incidence" and "metric" in table.labels
    if per_head:
        options.note(
            "These rates are per person of the whole population; divide by 1 − prevalence for the model's i."
        )
    keep = _without_holes(table, rows, lower, upper, np.isfinite(values), kind, options)
    span = vocabulary.years(labels.get("year", ""))
    person_time = denominator and re.search(
        f"{vocabulary.PERSON_TIME}|exposure", vocabulary.plain(denominator.name)
    )
    year, several_years = None, False
    if span:
        first, last = span
        year, several_years = (first + last) / 2, first < last
    if divided and kind != "prevalence" and several_years and not person_time:
        options.note(
            "The people were taken as person-years. That is wrong if only the counts sum several years."
        )
    if people is not None:
        people = people[keep]
        if not ((people > 0) & (people < np.inf)).all():
            people = None
    rows = [rows[k] for k in keep]
    cells = {"ages": table.cells(table.age_line, rows), "values": table.cells(series.column.line, rows)}
    if denominator:
        cells["people"] = table.cells(denominator.column.line, aligned(table, denominator.rows, rows))
    return Extracted(lower[keep], upper[keep], values[keep], people, year, per_head, cells, rows)


def _quantity(series: Series, options: Options) -> str | None:
    """Return which column of a life table a series is: as the user says, or else as the file does."""
    if given := options.get("quantity", QUANTITIES):
        return QUANTITIES[given]
    if series.measure is None:
        return "mortality" if vocabulary.is_rate(series.name) else None
    return series.measure if series.measure in QUANTITIES.values() else "mortality"


def _values(
    table: Layout,
    series: Series,
    rows: list[int],
    kind: str,
    lower: np.ndarray,
    people: np.ndarray | None,
    options: Options,
) -> tuple[np.ndarray, bool]:
    """Return proportions, rates or people, and whether they are counts divided by ``people``."""
    values = numbers(table, series, rows, options)
    unit = series.unit
    if series.measure not in vocabulary.COUNTS:
        telling = values[lower < SPARSE_AGE] if kind == "mortality" else values
        whole = not (values % 1 > 0).any() and len(table.columns) > 1 and kind != "population"
        unit = unit_of(table, series, rows, kind, telling, people is not None or whole, options)
        if unit != "cases":
            return values / (vocabulary.RATE_UNITS | vocabulary.COUNT_UNITS).get(unit or "", 1), False
    elif any(unit_in(series.column.cells[k] for k in rows)):
        raise InputError(
            f"{series.name!r:.60} is headed as a count, but has a % or ‰ sign. Head it {kind!r}."
        )
    elif options.get("unit") not in (None, "cases"):
        options.note(
            "The unit was not needed, since counts were divided by people. Name a column to apply it there."
        )
    assert people is not None  # `choose` gives counts only with their people
    return values / vocabulary.COUNT_UNITS.get(unit or "", 1) / np.where(people > 0, people, np.nan), True


def _refuse_impossible(table: Layout, rows: list[int], values: np.ndarray, most: float) -> None:
    if (bad := (values > most) | np.isinf(values)).any():
        k = int(np.argmax(bad))
        raise InputError(
            f"The age {text(table.ages[rows[k]])!r} in {table.places[rows[k]]} has more cases or deaths than people "
            f"({values[k]:.0%}). Check its numbers, and the unit."
        )


def _without_holes(
    table: Layout,
    rows: list[int],
    lower: np.ndarray,
    upper: np.ndarray,
    known: np.ndarray,
    kind: str,
    options: Options,
) -> np.ndarray:
    """Return the positions to keep. A hole among the very old ends a life table; any other needs a decision."""
    keep = np.flatnonzero(known)
    if not keep.size:
        raise InputError("Every value of the chosen part of the table is missing. Choose another part.")
    for n, (before, after) in enumerate(zip(keep, keep[1:], strict=False)):
        if lower[after] > upper[before] + 1e-9:
            if upper[before] >= SPARSE_AGE and kind == "mortality" and options.get("gaps") is None:
                keep = keep[: n + 1]
                break
            hole = f"no value from age {upper[before]:g} to {lower[after]:g}"
            cause = f"There is a gap: {hole}, before {table.places[rows[after]]}."
            if kind == "population":
                raise InputError(f"{cause} Add the people of those ages; they cannot be interpolated.")
            options.settle("gaps", ["interpolate"], cause)
            options.note(f"There is {hole}; it is bridged by interpolation.")
    if keep.size < len(rows):
        left = (table.ages[rows[k]] for k in np.setdiff1d(np.arange(len(rows)), keep))
        options.note(f"Ages without a usable value, or beyond one, were left out: {some(left)}.")
    return keep
