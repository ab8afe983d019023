"""A file that has counts, people and a rate checks itself: the first over the second must give the third."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.choosing import RECIPES, Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import aligned, companions, numbers
from idm_explore.tables.reader.numerals import unit_in
from idm_explore.tables.reader.options import Ambiguity, Options, shorten, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.working import figure

#: Beyond all rounding: a rate may be of the mid-year population, and the file show that of 1 January.
_SLACK = 0.05


class _Numbers(NamedTuple):
    series: Series
    values: Array

    @property
    def name(self) -> str:
        return repr(shorten(self.series.name))

    @property
    def scale(self) -> float:
        return 1 / vocabulary.COUNT_UNITS.get(self.series.unit or "", 1)


def checked(
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], kind: str, options: Options
) -> Series:
    """Return the chosen series, with the unit that its counts show if it names none. A disagreement is a question."""
    own = chosen.values
    trios = _trios(table, series, chosen, rows, kind, options) if rows else []
    for counts, people, rate in trios:
        units = _possible_units(table, rate.series, rows, options if rate.series is own else None)
        fitting = [unit for unit in units if _misfit(counts, people, rate, unit, kind).max() <= 1]
        if len(fitting) == 1:
            options.note(
                f"The file checks itself: {counts.name} / {people.name} gives its {rate.name} ({fitting[0]})."
            )
            if rate.series is own and len(units) > 1:
                return replace(own, unit=fitting[0], unit_is_near=True)
        if fitting:
            return own
    if trios:
        counts, people, rate = trios[0]
        units = _possible_units(table, rate.series, rows, options if rate.series is own else None)
        unit = min(units, key=lambda unit: np.median(_misfit(counts, people, rate, unit, kind)))
        k = int(_misfit(counts, people, rate, unit, kind).argmax())
        cases, among = counts.values[k] * counts.scale, people.values[k] * people.scale
        cause = (
            f"The columns disagree at age {text(table.ages[rows[k]])} in {table.places[rows[k]]}: "
            f"{counts.name} / {people.name} is {figure(cases)} / {figure(among)} = "
            f"{figure(cases / among * vocabulary.RATE_UNITS[unit], 4)} ({unit}), but {rate.name} is "
            f"{figure(rate.values[k])}. Look for a typing error, another unit, weights, or counts of several years."
        )
        if not (chosen.named or (rate.series is own and "unit" in options.given)):
            raise Ambiguity(cause, "column", [counts.series.name, rate.series.name])
        options.note(cause, warn=True)
    return own


def _trios(
    table: Layout, series: list[Series], chosen: Chosen, rows: list[int], kind: str, options: Options
) -> list[tuple[_Numbers, _Numbers, _Numbers]]:
    """Return each way to take counts, people and a rate, of which the chosen series is one."""
    counted = [recipe.measure for recipe in RECIPES[kind] if recipe.needs_people]
    ready = "mortality" if kind == "deaths" else kind

    def part(each: Series) -> str | None:
        if each.measure == "people":
            return "people"
        if re.search("adjust|standardi|\\basr", vocabulary.plain(each.name)):
            return None
        if each.measure in counted:
            return "counts"
        is_a_rate = each.unit in vocabulary.RATE_UNITS or vocabulary.is_rate(each.name)
        return "rate" if each.measure == ready or (each.measure is None and is_a_rate) else None

    own_part = "counts" if options.given.get("unit") == "cases" else part(chosen.values)
    if not counted or own_part is None or len({part(each) for each in series} - {None}) < 3:
        return []
    found: dict[str | None, list[_Numbers]] = {"counts": [], "people": [], "rate": []}
    for each, values in companions(table, list(filter(part, series)), chosen, rows, options):
        found[part(each)].append(_Numbers(each, values))
    found[own_part] = [_Numbers(chosen.values, numbers(table, chosen.values, rows, options))]
    if own_part == "counts" and (people := chosen.people):
        found["people"] = [
            _Numbers(people, numbers(table, people, aligned(table, people.rows, rows), options))
        ]
    trios = product(found["counts"], found["people"], found["rate"])
    return [(c, n, r) for c, n, r in trios if (np.isfinite(c.values + r.values) & (n.values > 0)).any()]


def _possible_units(table: Layout, rate: Series, rows: list[int], options: Options | None) -> list[str]:
    """Return the unit that the user or the file states for a rate, or else all."""
    given = options.given.get("unit", "") if options else ""
    signs = "".join(unit_in(rate.column.cells[k] for k in rows))
    stated = vocabulary.unit(given) or vocabulary.unit(signs) or rate.unit
    if stated == "percent" and not table.delimiter and not given:
        return ["percent", "proportion"]  # a spreadsheet stores a cell shown as 5% as 0.05
    return [stated] if stated and stated in vocabulary.RATE_UNITS else list(vocabulary.RATE_UNITS)


def _misfit(counts: _Numbers, people: _Numbers, rate: _Numbers, unit: str, kind: str) -> Array:
    """Return how far the rate is from the counts at each age. Up to 1, rounding can explain it."""
    per = vocabulary.RATE_UNITS[unit]
    with np.errstate(all="ignore"):
        among = people.values * people.scale
        ratio = counts.values * counts.scale / among
        rounding = _half_digit(rate.values) / per + ratio * _half_digit(people.values) / people.values
        if counts.scale > 1:
            rounding += _half_digit(counts.values) * counts.scale / among
        slack = _SLACK * ratio + (0 if kind == "prevalence" else ratio**2)  # a risk is not quite a rate
        return np.nan_to_num(np.abs(ratio - rate.values / per) / (rounding + slack), nan=0, posinf=0)


def _half_digit(values: Array) -> float:
    """Return half of the last decimal place that the values use."""
    known = values[np.isfinite(values)]
    places = next((places for places in range(12) if np.allclose(known.round(places), known, 1e-9, 0)), 12)
    return 0.5001 * 10.0**-places
