"""The columns of a life table: turning each into death rates, and holding them against one another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.plausibility import Doubt
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.choosing import Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import companions
from idm_explore.tables.reader.options import Options, shorten
from idm_explore.tables.reader.series import Series

FORMULAS = {
    "qx": "Probabilities of death were turned into rates: m = −ln(1 − q) / width of the group.",
    "survivors": "Survivors were turned into rates: m = ln(l(x) / l(next age)) / width of the group.",
}
_EXPECTANCY, _DEATHS = "life expectancy in years", "life-table deaths"
#: The factor by which a column's rates may typically differ. Life expectancy is printed with few digits.
_SLACK = {"mortality": 1.06, "qx": 1.06, "survivors": 1.06, _DEATHS: 1.06, _EXPECTANCY: 1.25}


class _Companion(NamedTuple):
    """Another column of the same life table."""

    name: str
    values: Array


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
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], read: AgeTable, options: Options
) -> list[Doubt]:
    """Compare the mortality that was ``read`` from ``rows`` with what the other columns for the same people give."""
    columns = _companions(table, series, chosen, rows, options)
    if _DEATHS in columns:
        name, deaths = columns.pop(_DEATHS)
        if "survivors" in columns:
            with np.errstate(all="ignore"):
                columns[_DEATHS] = _Companion(name, deaths / columns["survivors"].values)
    for measure, (name, values) in columns.items():
        other = rates("qx" if measure == _DEATHS else measure, values, read.lower, read.upper)
        hazard = read.values * (read.upper - read.lower)
        # Whole survivors are too coarse for the few deaths of the young, and any column for the very old.
        coarse = 30 / np.maximum(columns["survivors"].values, 1) if measure in ("survivors", _DEATHS) else 0
        compared = (read.upper <= 85) & (read.lower >= 5) & (hazard > np.maximum(0.004, coarse)) & (other > 0)
        if not compared.any() or np.median(other[compared]) > 1:
            continue  # that one is in another unit, or no rate at all
        apart = np.zeros(other.size)
        apart[compared] = np.abs(np.log(other[compared] / read.values[compared]))
        mostly_apart = np.median(apart[compared]) > np.log(_SLACK[measure])
        once_far_apart = measure != _EXPECTANCY and apart.max() > 0.4
        if mostly_apart or once_far_apart:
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
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], options: Options
) -> dict[str, _Companion]:
    """Return the name and values of each life-table measure that the file has just once for the same people."""
    found: dict[str, list[_Companion]] = {}
    of_life_table = [each for each in series if each.measure in _SLACK]
    for each, values in companions(table, of_life_table, chosen, rows, options):
        if each.measure in ("qx", "mortality"):
            values = values / vocabulary.RATE_UNITS.get(each.unit or "", 1)
        found.setdefault(str(each.measure), []).append(_Companion(shorten(each.name), values))
    return {measure: columns[0] for measure, columns in found.items() if len(columns) == 1}
