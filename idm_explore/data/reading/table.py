"""The reader itself, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from ...maths.errors import InputError
from ..age_table import AgeTable
from . import words
from .choosing import RECIPES, Series, choose
from .figures import figures, unit_in
from .files import sheets
from .groups import age_groups, age_label
from .layout import Layout, layout
from .options import Options, some, text

_RATE_UNITS = {
    "proportion": 1,
    "percent": 1e2,
    "per 1,000": 1e3,
    "per 10,000": 1e4,
    "per 100,000": 1e5,
    "per million": 1e6,
}
_COUNT_UNITS = {"people": 1, "thousands": 1e-3, "millions": 1e-6}
_SPARSE_AGE = 95  # from here on, real life tables have holes and rates above 1
_ALWAYS_ALLOWED = {"sheet", "encoding", "decimal", "dates", "gaps", "denominator", "unit"}


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ReadTable(AgeTable):
    """An AgeTable from a file.

    ``notes`` say what was assumed or set aside. ``people`` is the sample size or exposure of each group, and
    ``year`` the middle of the period, where known.
    """

    people: np.ndarray | None
    year: float | None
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
    ``column``, ``denominator``, ``unit``, ``decimal``, ``encoding``, ``gaps``, ``dates``, or a column's own name.
    """
    if not isinstance(kind, str) or kind not in RECIPES:
        raise InputError(f"kind is {kind!r:.60}; choose one of {', '.join(map(repr, RECIPES))}.")
    options = Options({"sex": sex, "year": year, **choices})
    table = _sheet(source, options)
    (series, *denominator), chosen = choose(table, kind, options)
    groups = age_groups([table.ages[k] for k in series.rows], [table.places[k] for k in series.rows], options)
    if not groups:
        raise InputError(
            f"The table has totals for {some(chosen.values()) or kind}, but no age groups. Export it by age."
        )
    lower, upper, positions = map(np.array, zip(*groups, strict=True))
    rows = [series.rows[k] for k in positions]
    values = _numbers(table, series, rows, options)
    people = _denominator(table, denominator[0], rows, options) if denominator else None
    used = " / ".join(repr(each.name[:80]) for each in [series, *denominator])
    options.notes.insert(0, f"Read {kind} from {used}{' for ' * bool(chosen)}{some(chosen.values())}.")

    with np.errstate(divide="ignore", invalid="ignore"):
        if people is not None and series.measure in ("cases", "new cases", "deaths"):
            values = np.where((people > 0) | (values > 0), values / people, np.nan)
        else:
            values = values / _divisor(table, series, rows, kind, values[lower < _SPARSE_AGE], options)
        _refuse_impossible(
            table, rows, values, 1 if kind == "prevalence" or series.measure == "qx" else np.inf
        )
        if series.measure == "qx":
            options.note(
                "Probabilities of death were turned into rates: m = −ln(1 − q) / width of the group."
            )
            values = np.where((values < 1) & (upper < np.inf), -np.log1p(-values) / (upper - lower), np.nan)
    if kind == "incidence" and "metric" in table.labels:
        options.note(
            "These rates are per person of the whole population; divide by 1 − prevalence for the model's i."
        )
    keep = _without_holes(table, rows, lower, upper, np.isfinite(values), options)
    if unknown := options.unused - _ALWAYS_ALLOWED:
        raise InputError(f"The table has nothing called {some(sorted(unknown))}. Leave that keyword out.")
    span = words.years(chosen.get("year", ""))
    if people is not None:
        people = people[keep] if (people[keep] > 0).all() else None
    columns = lower[keep], upper[keep], values[keep], kind
    return ReadTable(*columns, people=people, year=span and sum(span) / 2, notes=tuple(options.notes))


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
    name = (
        options.settle("sheet", tables, "Several sheets hold a table by age.")
        if len(tables) > 1
        else min(tables)
    )
    if isinstance(table := tables[name], InputError):
        raise table
    table.titles.append(name)
    return table


def _numbers(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    others = islice((cell for column in table.columns for cell in column.cells[:500]), 20_000)
    places = [f"{table.places[k]}, under {series.column.name!r:.40}" for k in rows]
    return np.array(figures([series.column.cells[k] for k in rows], places, others, table.delimiter, options))


def _denominator(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    """Return the people of each of the numerator's age groups, which a long table holds in other rows."""
    by_age = {age_label(table.ages[k]) or table.ages[k]: k for k in series.rows}
    own = [by_age.get(age_label(table.ages[k]) or table.ages[k]) for k in rows]
    if None in own:
        k = rows[own.index(None)]
        raise InputError(
            f"The age {text(table.ages[k])!r} in {table.places[k]} has no number of people. Add it."
        )
    return _numbers(table, series, [k for k in own if k is not None], options) / _COUNT_UNITS.get(
        series.unit or "", 1
    )


def _divisor(
    table: Layout, series: Series, rows: list[int], kind: str, values: np.ndarray, options: Options
) -> float:
    units = _COUNT_UNITS if kind == "population" else _RATE_UNITS
    if given := options.get("unit"):
        options.given["unit"] = words.unit(given) or given
    signs = unit_in(series.column.cells[k] for k in rows)
    if len(signs) > 1:
        raise InputError(
            f"Only some values under {series.name!r:.60} have a % or ‰ sign. Write them all alike."
        )
    unit = options.get("unit", units) or words.unit("".join(signs))
    largest = np.nanmax(values, initial=0)
    if unit is None and series.unit in units:
        unit = series.unit
        if unit == "percent" and largest <= 1 and not table.delimiter and kind == "prevalence":
            cause = f"{series.name!r:.60} is headed as percent, but a spreadsheet stores a cell shown as 5% as 0.05."
            unit = options.settle("unit", ["percent", "proportion"], cause)
    if unit is None and kind != "population" and largest > 1:
        k = rows[int(np.nanargmax(values))]
        cause = f"The table names no unit, and {largest:g} in {table.places[k]} is too large for a proportion or a rate."
        unit = options.settle("unit", units, cause)
    if unit is None and kind != "population":
        options.note(
            f"The table names no unit; read as {'proportions' if kind == 'prevalence' else 'per person and year'}."
        )
    elif unit:
        options.note(f"The unit is {unit}.")
    return units.get(unit or "", 1)


def _refuse_impossible(table: Layout, rows: list[int], values: np.ndarray, most: float) -> None:
    if (bad := (values > most) | np.isinf(values)).any():
        k = int(np.argmax(bad))
        raise InputError(
            f"The age {text(table.ages[rows[k]])!r} in {table.places[rows[k]]} has more cases or deaths than people "
            f"({values[k]:.0%}). Check its numbers, and the unit."
        )


def _without_holes(
    table: Layout, rows: list[int], lower: np.ndarray, upper: np.ndarray, known: np.ndarray, options: Options
) -> np.ndarray:
    """Return the positions to keep. A hole among the very old ends the table; any other needs a decision."""
    keep = np.flatnonzero(known)
    if not keep.size:
        raise InputError("Every value of the chosen part of the table is missing. Choose another part.")
    for n, (before, after) in enumerate(zip(keep, keep[1:], strict=False)):
        if lower[after] > upper[before] + 1e-9:
            if upper[before] >= _SPARSE_AGE and options.get("gaps") is None:
                keep = keep[: n + 1]
                break
            hole = f"no value from age {upper[before]:g} to {lower[after]:g}"
            options.settle(
                "gaps", ["interpolate"], f"There is a gap: {hole}, before {table.places[rows[after]]}."
            )
            options.note(f"There is {hole}; it is bridged by interpolation.")
    if keep.size < len(rows):
        left = (table.ages[rows[k]] for k in np.setdiff1d(np.arange(len(rows)), keep))
        options.note(f"Ages without a usable value, or beyond one, were left out: {some(left)}.")
    return keep
