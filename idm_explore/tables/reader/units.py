"""The unit of a series, as the number that its values are divided by."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.numerals import unit_in
from idm_explore.tables.reader.options import Options, shorten
from idm_explore.tables.reader.series import Series


def in_a_footer(table: Layout, units: Sequence[str]) -> tuple[str | None, str]:
    """Return the first of these ``units`` that a footer names, and its line. "Proportions" may be in any unit."""
    named = ((vocabulary.unit(line), line) for line in table.footers)
    return next(((unit, line) for unit, line in named if unit in units and unit != "proportion"), (None, ""))


def proposed(table: Layout, series: Series, units: Sequence[str], options: Options) -> str | None:
    """Ask for the unit if a footer names one of these ``units``. It may speak of anything, so it never sets one."""
    unit, line = in_a_footer(table, units)
    if unit is None:
        return None
    cause = f"{series.name!r:.60} names no unit, and a footer says {shorten(line)!r}."
    return options.settle("unit", dict.fromkeys([unit, *units]), cause)


def unit_of(
    table: Layout,
    series: Series,
    rows: list[int],
    kind: str,
    values: np.ndarray,
    counted: bool,
    options: Options,
) -> str | None:
    """Return the unit of ``values``, or ask for it. Where the table may hold the people too, it may be "cases"."""
    if kind == "ratio":
        return None
    units = list(vocabulary.COUNT_UNITS if kind == "population" else vocabulary.RATE_UNITS)
    if counted:
        units.append("cases")
    if (given := options.get("unit")) and given not in units:
        options.given["unit"] = vocabulary.unit(given) or given
    signs = unit_in(series.column.cells[k] for k, value in zip(rows, values, strict=False) if value != 0)
    name, largest = f"{series.name!r:.60}", np.nanmax(values, initial=0)
    if len(signs) > 1:
        raise InputError(f"Only some values under {name} have a % or ‰ sign. Write them all alike.")
    if kind == "population" and (any(signs) or (0 < largest < 1 and not series.unit and not given)):
        raise InputError(f"{name} holds shares or rates, not people. Use a file with people by age.")
    unit = options.get("unit", units) or vocabulary.unit("".join(signs))
    if unit is None and series.unit:
        unit = series.unit
        if unit not in units:
            cause = (
                f"The unit of {name} is unclear. If it is not among the choices, convert the numbers first."
            )
            unit = options.settle("unit", units, cause)
        elif unit == "percent" and 0 < largest <= 1 and not table.delimiter:
            cause = f"{name} is headed as percent, but a spreadsheet stores a cell shown as 5% as 0.05."
            unit = options.settle("unit", ["percent", "proportion"], cause)
    unit = unit or proposed(table, series, units, options)
    if unit is None and kind != "population":
        if largest > 1:
            place = table.places[rows[int(np.nanargmax(values))]]
            cause = f"The table names no unit, and {largest:g} in {place} is above 1."
            unit = options.settle("unit", units, cause)
        else:
            plain = {"mortality": "per person", "prevalence": "proportions"}.get(kind, "per person-year")
            options.note(f"The table names no unit; read as {plain}.")
    if unit is None and kind == "population":
        thousandths = np.round(values[np.isfinite(values)] * 1000, 6)
        if (thousandths % 10).any() and not (thousandths % 1).any():
            unit = options.settle(
                "unit", units, f"{name} names no unit, and has three decimals, as thousands do."
            )
        else:
            options.note("The table names no unit; read as people, not thousands.")
    if unit:
        options.note(f"The unit is {unit}.")
    return unit
