"""The columns of a life table: turning each into death rates, and holding them against one another."""

from __future__ import annotations

import contextlib

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.plausibility import Doubt
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.choosing import Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import aligned, numbers
from idm_explore.tables.reader.options import Options, shorten
from idm_explore.tables.reader.series import Series

FORMULAS = {
    "qx": "Probabilities of death were turned into rates: m = −ln(1 − q) / width of the group.",
    "survivors": "Survivors were turned into rates: m = ln(l(x) / l(next age)) / width of the group.",
}
_EXPECTANCY, _DEATHS = "life expectancy in years", "life-table deaths"
#: The factor by which a column's rates may typically differ. Life expectancy is printed with few digits.
_SLACK = {"mortality": 1.06, "qx": 1.06, "survivors": 1.06, _DEATHS: 1.06, _EXPECTANCY: 1.25}


def rates(measure: str | None, values: Array, lower: Array, upper: Array) -> Array:
    """Return the death rate of each group from a column of this measure; NaN where it gives none."""
    width = np.where(upper < np.inf, upper - lower, np.nan)
    following = np.append(np.where(lower[1:] == upper[:-1], values[1:], np.nan), np.nan)
    with np.errstate(all="ignore"):
        if measure == "qx":
            values = -np.log1p(-values) / width
        elif measure == "survivors":
            values = np.log(values / following) / width
        elif measure == _EXPECTANCY:  # de/da = m e − 1
            values = (1 + (following - values) / width) * 2 / (values + following)
    return np.where(np.isfinite(values), values, np.nan)


def disagreement(
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], read: AgeTable
) -> list[Doubt]:
    """Compare the mortality that was ``read`` from ``rows`` with what the other columns for the same people give."""
    columns = _companions(table, series, chosen, rows)
    if _DEATHS in columns:
        name, deaths = columns.pop(_DEATHS)
        if "survivors" in columns:
            with np.errstate(all="ignore"):
                columns[_DEATHS] = name, deaths / columns["survivors"][1]
    for measure, (name, values) in columns.items():
        other = rates("qx" if measure == _DEATHS else measure, values, read.lower, read.upper)
        hazard = read.values * (read.upper - read.lower)
        # Whole survivors are too coarse for the few deaths of the young, and any column for the very old.
        coarse = 30 / np.maximum(columns["survivors"][1], 1) if measure in ("survivors", _DEATHS) else 0
        compared = (read.upper <= 85) & (read.lower >= 5) & (hazard > np.maximum(0.004, coarse)) & (other > 0)
        if (
            not compared.any() or np.median(other[compared]) > 1
        ):  # that one is in another unit, or no rate at all
            continue
        apart = np.where(
            compared, np.abs(np.log(np.where(compared, other, 1) / np.maximum(read.values, 1e-300))), 0
        )
        if np.median(apart[compared]) > np.log(_SLACK[measure]) or (
            measure != _EXPECTANCY and apart.max() > 0.4
        ):
            k = apart.argmax()
            return [
                Doubt(
                    f"The columns of this life table disagree: at age {group_label(read.lower[k], read.upper[k])}, "
                    f"{shorten(chosen.values.name)!r} gives a mortality of {read.values[k]:.3g}, "
                    f"but {name!r} {other[k]:.3g}."
                )
            ]
    return []


def _companions(
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int]
) -> dict[str, tuple[str, Array]]:
    """Return the name and values of each life-table measure that the file has just once for the same people."""
    own, found = chosen.values, dict[str, list[tuple[str, Array]]]()
    for each in series:
        whose = [{role: s.column.labels.get(role) for role in ("sex", "year", "place")} for s in (each, own)]
        if (
            each.measure not in _SLACK
            or whose[0] != whose[1]
            or (each.column is own.column and rows[0] in each.rows)
        ):
            continue
        same = [
            k
            for k in each.rows
            if all(table.labels[r][k] == table.labels[r][rows[0]] for r in chosen.labels if r in table.labels)
        ]
        with contextlib.suppress(InputError):
            values = numbers(
                table, each, aligned(table, rows if rows[0] in each.rows else same, rows), Options({})
            )
            scale = (
                vocabulary.RATE_UNITS.get(each.unit or "", 1) if each.measure in ("qx", "mortality") else 1
            )
            found.setdefault(each.measure or "", []).append((shorten(each.name), values / scale))
    return {measure: columns[0] for measure, columns in found.items() if len(columns) == 1}
