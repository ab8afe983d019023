"""A model as plain numbers, for a file: each rate on a grid that is refined until it follows the rate closely."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.coverage import BeyondTable, Span
from idm_explore.model.doubts import collecting
from idm_explore.model.equation import given_rates
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.rates import Rate
from idm_explore.model.saved_model import HIGHEST, MOST_VALUES, bent

Ranges = dict[str, Span]  # of t, a, d and p
Grid = dict[str, list[float]]  # the points of each variable, and the "values" there, nested once for each

_LIFETIME = 110.0  # the age up to which `lifetime_risk` counts
# The relative error allowed: in a rate of several variables, in one of a single variable, and in such an m and m0,
# whose small difference is all that they say of the ill.
_CLOSE, _CLOSE_CURVE, _CLOSE_PAIR = 2e-3, 1e-4, 1e-7
_FINEST = 1e-4  # the years within which a jump is placed
_SPACING = {"a": 0.25, "d": 0.25, "t": 1.0, "p": 0.02}  # of the points at which a rate is first looked at


def tabulated(model: Model, last_age: float, dates: Span) -> dict[str, object]:
    """Return the arguments of the model, with each function as a table for all who are alive between the ``dates``.

    A table spans a whole life if it can, and else the model's start to the ``last_age``. Where a function itself
    reads a shorter table, "covered" says how far it needs none of that one's flat ends.
    """
    first_date, last_date = dates

    def ranges(first: float, last: float) -> Ranges:
        years = last - first
        return {
            "a": (first, last),
            "d": (0.0, years),
            "p": (0.0, 1.0),
            "t": (first_date - years, last_date + years),
        }

    start, oldest = model.start_age, max(last_age, _LIFETIME)
    shown, wider = ranges(start, last_age), [ranges(0.0, oldest), ranges(start, oldest)]
    tables, covered = {}, {}
    for rate in map(_with_a_variable, given_rates(model)):
        with collecting(BeyondTable) as beyond:
            table = _widest_table(rate, wider, shown, _closeness(rate, model))
        tables[rate.name] = table
        if beyond:
            covered[rate.name] = _covered(rate, table, start, first_date)
    saved = {"start_age": start, "initial_prevalence": model.initial_prevalence, "rates": tables}
    if covered:
        saved["covered"] = covered
    return saved


def _closeness(rate: Rate, model: Model) -> float:
    if len(rate.needs) > 1:
        return _CLOSE
    if model.mortality.pair == ("m", "m0") and rate.name in ("m", "m0"):
        return _CLOSE_PAIR
    return _CLOSE_CURVE


def _with_a_variable(rate: Rate) -> Rate:
    """Keep a function of nothing a function, since the controls treat a plain number differently."""
    if rate.needs or not callable(rate.source):
        return rate
    return Rate(rate.name, lambda a: rate(a=a))


def _covered(rate: Rate, table: Grid | float, start: float, t: float) -> dict[str, list[float]]:
    """Return the longest span of age, or else of duration or time, in which the rate reads no table beyond its ends."""
    variable = next((each for each in "adt" if each in rate.needs), "")
    if not variable or not isinstance(table, dict):
        return {}
    points = np.arange(table[variable][0], table[variable][-1] + 0.01, 0.25).tolist()
    run: list[float] = []
    longest: list[float] = []
    for x in points:
        at: dict[str, Array | float] = {"t": t, "p": 0.5, "d": np.array([0, max(x - start, 0)]), variable: x}
        with collecting(BeyondTable) as beyond:
            rate(**at)
        run = [] if beyond else [*run, x]
        if len(run) > len(longest):
            longest = run
    if not longest:
        return {variable: [points[0], points[0]]}
    return {variable: [longest[0], longest[-1]]}


def _widest_table(rate: Rate, wider: Iterable[Ranges], shown: Ranges, close: float) -> Grid | float:
    if not rate.needs:
        return float(rate(a=0.0))
    _, unit = bent(_values(rate, _coarse_axes(rate, shown), shown))
    for ranges in wider:
        with suppress(InputError):  # the rate need not make sense at ages that are not shown
            return _table(rate, ranges, close, unit)
    return _table(rate, shown, close, unit)


def _coarse_axes(rate: Rate, ranges: Ranges) -> list[Array]:
    return [np.linspace(*ranges[name], 12) for name in rate.needs]


def _values(rate: Rate, axes: list[Array], ranges: Ranges) -> Array:
    at = dict(zip(rate.needs, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
    try:
        values = rate(**at)
    except InputError:  # perhaps only where nobody can be: ill for longer than alive since the start
        if not {"a", "d"} <= at.keys():
            raise
        youngest, _ = ranges["a"]
        at["d"] = np.minimum(at["d"], at["a"] - youngest)
        values = rate(**at)
    if values.max() > HIGHEST:
        raise InputError(
            f"{rate.name} reaches {values.max():.3g}, too high to be saved. Keep it below {HIGHEST:g}."
        )
    return values


def _table(rate: Rate, ranges: Ranges, close: float, negligible: float) -> Grid:
    """Each value is held to the share ``close`` of itself, or of the ``negligible`` value if that is more."""
    names, axes = rate.needs, _coarse_axes(rate, ranges)
    for k in range(len(axes)):
        axes[k] = _refined_axis(rate, axes, k, ranges, close, negligible)
        if np.prod([axis.size for axis in axes]) > MOST_VALUES:
            raise InputError(
                f"{rate.name} changes too much with {', '.join(names)} to be saved as a table. Smooth it."
            )
    digits = 2 - int(np.floor(np.log10(close)))
    rounded = np.vectorize(lambda value: float(f"{value:.{digits}g}"))
    table = {name: axis.tolist() for name, axis in zip(names, axes, strict=True)}
    table["values"] = rounded(_values(rate, axes, ranges)).tolist()
    return table


def _refined_axis(
    rate: Rate, axes: list[Array], k: int, ranges: Ranges, close: float, negligible: float
) -> Array:
    """Return the points that axis k needs. They close in on jumps and kinks, along the lines that the others give."""
    name = rate.needs[k]
    first, last = ranges[name]
    most = 10_000 if len(axes) == 1 else 4000  # points, beyond which it is refined no further
    fine = np.union1d(np.arange(first, last, _SPACING[name]), last)
    while True:
        middles = (fine[1:] + fine[:-1]) / 2
        both = np.union1d(fine, middles)  # in turn, so that the middles have the odd rows below
        values = _values(rate, [*axes[:k], both, *axes[k + 1 :]], ranges)
        values = np.moveaxis(values, k, 0).reshape(both.size, -1)
        lines, unit = bent(values)
        slack = close * np.hypot(values, min(negligible, unit)) / np.hypot(values, unit)
        before, at_middles, after = lines[:-1:2], lines[1::2], lines[2::2]
        off_straight = np.abs(at_middles - (before + after) / 2) > slack[1::2]
        rough = off_straight.any(axis=1) & (np.diff(fine) > _FINEST)
        if not rough.any() or fine.size > most:
            return _needed(both, lines, slack).round(8)
        fine = np.union1d(fine, middles[rough])


def _needed(x: Array, lines: Array, slack: Array) -> Array:
    """Return those of ``x`` between which straight pieces stay within ``slack`` of every line (Douglas and Peucker)."""
    keep, spans = [0, x.size - 1], [(0, x.size - 1)]
    for first, last in spans:  # which grow, as one is split where it strays furthest
        piece = slice(first, last + 1)
        share = ((x[piece] - x[first]) / (x[last] - x[first]))[:, None]
        straight = lines[first] + share * (lines[last] - lines[first])
        off = (np.abs(lines[piece] - straight) / slack[piece]).max(axis=1)
        if off[1:-1].max(initial=0) > 1:
            middle = first + 1 + int(off[1:-1].argmax())
            keep.append(middle)
            spans += [(first, middle), (middle, last)]
    return x[sorted(keep)]
