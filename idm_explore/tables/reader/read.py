"""The reader itself, and its result."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_groups import age_groups
from idm_explore.tables.reader.choosing import RECIPES, choose
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import mark_from_counts, numbers, people_of, sample_size
from idm_explore.tables.reader.files import sheets
from idm_explore.tables.reader.layout import layout
from idm_explore.tables.reader.numerals import unit_in
from idm_explore.tables.reader.options import KEYWORDS, Options, shorten, some, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.units import SPARSE_AGE, unit_of


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ReadTable(AgeTable):
    """An AgeTable from a file.

    ``notes`` say what was assumed or set aside. ``people`` is the sample size or exposure of each group,
    ``year`` the middle of the period and ``sex`` the one that was read, where known.
    """

    people: np.ndarray | None
    year: float | None
    sex: str | None
    notes: tuple[str, ...]

    def __init__(self, *columns: Any, **extras: Any) -> None:
        for name, value in extras.items():
            object.__setattr__(self, name, value)
        super().__init__(*columns)


def read_table(
    source: Any, kind: str, *, sex: str | None = None, year: Any = None, **choices: Any
) -> ReadTable:
    """Read a "prevalence", "incidence", "mortality" or "population" by age from a path, bytes or a DataFrame.

    The values are proportions, rates per person-year, or people. Where the file can be read in several ways, the
    InputError names the keyword that settles it, and its choices: ``sex``, ``year``, ``place``, ``sheet``,
    ``column``, ``denominator``, ``counts``, ``unit``, ``quantity``, ``decimal``, ``encoding``, ``gaps``,
    ``dates``, or a column's own name.
    """
    if not isinstance(kind, str) or kind not in RECIPES:
        raise InputError(f"kind is {kind!r:.60}; choose one of {', '.join(map(repr, RECIPES))}.")
    options = Options({"sex": sex, "year": year, **choices})
    table = _sheet(source, options)
    series, denominator, chosen = choose(table, kind, options)
    ages, places = [table.ages[k] for k in series.rows], [table.places[k] for k in series.rows]
    groups = age_groups(ages, places, table.age_heading, options)
    if table.ageless:
        options.note(f"Numbers without an age were set aside: {some(table.ageless)}.")
    if not groups:
        raise InputError(
            f"The table has totals for {some(chosen.values()) or kind}, but no age groups. Export it by age."
        )
    lower, upper, positions = map(np.array, zip(*groups, strict=True))
    rows = [series.rows[k] for k in positions]
    if denominator and series.measure in vocabulary.COUNTS and not (series.unit or denominator.unit):
        mark_from_counts(table, series, denominator, list(positions[lower < SPARSE_AGE]), options)
    people = people_of(table, denominator, rows, options) if denominator else None
    with np.errstate(all="ignore"):
        values, divided = _values(table, series, rows, kind, lower, people, options)
        probabilities = kind == "mortality" and not divided and _holds_probabilities(series, options)
        _refuse_impossible(table, rows, values, 1 if kind == "prevalence" or probabilities else np.inf)
        if probabilities:
            options.note(
                "Probabilities of death were turned into rates: m = −ln(1 − q) / width of the group."
            )
            values = np.where((values < 1) & (upper < np.inf), -np.log1p(-values) / (upper - lower), np.nan)
        used = repr(shorten(series.name))
        if denominator and people is not None:
            how = "/"
            if not divided:
                people, how = sample_size(denominator, people, values, kind, options)
            used += f" {how} {shorten(denominator.name)!r}" * bool(how)
    options.notes.insert(0, f"Read {kind} from {used}{' for ' * bool(chosen)}{some(chosen.values())}.")
    if kind == "incidence" and "metric" in table.labels:
        options.note(
            "These rates are per person of the whole population; divide by 1 − prevalence for the model's i."
        )
    keep = _without_holes(table, rows, lower, upper, np.isfinite(values), kind, options)
    if unknown := options.unused.difference(KEYWORDS):
        raise InputError(f"The table has nothing called {some(sorted(unknown))}. Leave that keyword out.")
    span = vocabulary.years(chosen.get("year", ""))
    person_time = denominator and re.search(
        f"{vocabulary.PERSON_TIME}|exposure", vocabulary.plain(denominator.name)
    )
    if divided and kind != "prevalence" and span and span[0] < span[1] and not person_time:
        options.note(
            "The people were taken as person-years. That is wrong if only the counts sum several years."
        )
    if people is not None:
        people = people[keep] if ((people[keep] > 0) & (people[keep] < np.inf)).all() else None
    columns = lower[keep], upper[keep], values[keep], kind
    year, sex = span and sum(span) / 2, chosen.get("sex")
    return ReadTable(*columns, people=people, year=year, sex=sex, notes=tuple(options.notes))


def _sheet(source: Any, options: Options) -> Layout:
    grids = sheets(source, options)
    if "" not in grids and (name := options.get("sheet", grids)) is not None:
        grids = {name: grids[name]}
    tables: dict[str, Layout | InputError] = {}
    for name, grid in grids.items():
        try:
            if found := layout(grid):
                tables[name] = found
        except InputError as error:
            tables[name] = error
    if not tables:
        raise InputError(
            "No table with ages and numbers was found. Give it a column or row headed “Age”, with groups like 60-64, "
            "and the values beside it."
        )
    name = _sheet_name(list(tables), options)
    if isinstance(table := tables[name], InputError):
        raise table
    table.titles.append(name)
    return table


def _sheet_name(names: list[str], options: Options) -> str:
    """Return the only sheet, or the only one named after the sex or year asked for; else ask."""
    for role, read in (("sex", vocabulary.sex), ("year", vocabulary.year)):
        if wanted := read(options.given.get(role, "")):
            names = [name for name in names if read(name, within=True) == wanted] or names
    return options.settle("sheet", names, "Several sheets hold a table by age.") if names[1:] else names[0]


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
        unit = unit_of(table, series, rows, kind, telling, people is not None, options)
        if unit != "cases":
            return values / (vocabulary.RATE_UNITS | vocabulary.COUNT_UNITS).get(unit or "", 1), False
    elif any(unit_in(series.column.cells[k] for k in rows)):
        raise InputError(
            f"{series.name!r:.60} is headed as a count, but has a % or ‰ sign. Head it {kind!r}."
        )
    assert people is not None  # `choose` gives counts only with their people
    return values / vocabulary.COUNT_UNITS.get(unit or "", 1) / people, True


def _holds_probabilities(series: Series, options: Options) -> bool:
    choices = ["rates", "probabilities"]
    if series.measure is None and not vocabulary.is_rate(series.name):
        cause = f"{series.name!r:.60} may hold death rates (mx) or probabilities of death (qx)."
        options.settle("quantity", choices, cause)
    given = options.get("quantity", choices)
    return given == "probabilities" if given else series.measure == "qx"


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
