"""A model as plain numbers, for a file: each rate on a grid that is refined until it follows the rate closely."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby
from typing import Any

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

_LIFETIME = 110.0  # the age up to which `lifetime_risk` counts
# The relative error allowed: in a rate of several variables, in one of a single variable, and in such an m and m0,
# whose small difference is all that they say of the ill.
_CLOSE, _CLOSE_CURVE, _CLOSE_PAIR = 2e-3, 1e-4, 1e-7
_FINEST = 1e-4  # the years within which a jump is placed
_SPACING = {"a": 0.25, "d": 0.25, "t": 1.0, "p": 0.02}  # of the points at which a rate is first looked at


def tabulated(model: Model, last_age: float, dates: Span) -> dict[str, Any]:
    """Return the arguments of the model, with each function as a table for all who are alive between the ``dates``.

    A table spans a whole life if it can, and else the model's start to the ``last_age``. Where a function itself
    reads a shorter table, "covered" says how far it needs none of that one's flat ends.
    """

    def ranges(first: float, last: float) -> Ranges:
        years = last - first
        return {
            "a": (first, last),
            "d": (0.0, years),
            "p": (0.0, 1.0),
            "t": (dates[0] - years, dates[1] + years),
        }

    start, oldest = model.start_age, max(last_age, _LIFETIME)
    shown, wider = ranges(start, last_age), [ranges(0.0, oldest), ranges(start, oldest)]
    tables, covered = {}, {}
    for rate in map(_with_a_variable, given_rates(model)):
        close = _CLOSE if len(rate.needs) > 1 else _CLOSE_CURVE
        if close == _CLOSE_CURVE and model.mortality.pair == ("m", "m0") and rate.name in ("m", "m0"):
            close = _CLOSE_PAIR
        with collecting(BeyondTable) as beyond:
            tables[rate.name] = _widest_table(rate, wider, shown, close)
        if beyond:
            covered[rate.name] = _covered(rate, tables[rate.name], start, dates[0])
    saved = {"start_age": start, "initial_prevalence": model.initial_prevalence, "rates": tables}
    return saved | ({"covered": covered} if covered else {})


def _with_a_variable(rate: Rate) -> Rate:
    """Keep a function of nothing a function, since the controls treat a plain number differently."""
    if rate.needs or not callable(rate.source):
        return rate
    return Rate(rate.name, lambda a: rate(a=a))


def _covered(rate: Rate, table: dict[str, Any], start: float, t: float) -> dict[str, list[float]]:
    """Return the longest span of age, or else of duration or time, in which the rate reads no table beyond its ends."""
    variable = next((each for each in "adt" if each in rate.needs), "")
    if not variable:
        return {}
    points, quiet = np.arange(table[variable][0], table[variable][-1] + 0.01, 0.25), []
    for x in points:
        at = {"t": t, "p": 0.5, "d": np.array([0, max(x - start, 0)])} | {variable: x}
        with collecting(BeyondTable) as beyond:
            rate(**at)
        quiet.append(not beyond)
    runs = [list(run) for is_quiet, run in groupby(range(points.size), quiet.__getitem__) if is_quiet]
    longest = max(runs, key=len, default=[0])
    return {variable: points[[longest[0], longest[-1]]].tolist()}


def _widest_table(rate: Rate, wider: Iterable[Ranges], shown: Ranges, close: float) -> Any:
    if not rate.needs:
        return float(rate(a=0.0))
    unit = bent(_values(rate, [np.linspace(*shown[name], 12) for name in rate.needs], shown))[1]
    for ranges in wider:
        with suppress(InputError):  # the rate need not make sense at ages that are not shown
            return _table(rate, ranges, close, unit)
    return _table(rate, shown, close, unit)


def _values(rate: Rate, axes: list[Array], ranges: Ranges) -> Array:
    at = dict(zip(rate.needs, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
    try:
        values = rate(**at)
    except InputError:  # perhaps only where nobody can be: ill for longer than alive since the start
        if not {"a", "d"} <= at.keys():
            raise
        values = rate(**at | {"d": np.minimum(at["d"], at["a"] - ranges["a"][0])})
    if values.max() > HIGHEST:
        raise InputError(
            f"{rate.name} reaches {values.max():.3g}, too high to be saved. Keep it below {HIGHEST:g}."
        )
    return values


def _table(rate: Rate, ranges: Ranges, close: float, negligible: float) -> dict[str, Any]:
    """Each value is held to the share ``close`` of itself, or of the ``negligible`` value if that is more."""
    names = rate.needs
    most = 10_000 if len(names) == 1 else 4000  # points on an axis, beyond which it is refined no further
    axes = [np.linspace(*ranges[name], 12) for name in names]
    for k, name in enumerate(names):
        fine = np.union1d(np.arange(*ranges[name], _SPACING[name]), ranges[name][1])
        while True:  # close in on jumps and kinks, along some lines through the other variables
            middles = (fine[1:] + fine[:-1]) / 2
            both = np.union1d(fine, middles)
            values = np.moveaxis(_values(rate, [*axes[:k], both, *axes[k + 1 :]], ranges), k, 0)
            values = values.reshape(both.size, -1)
            lines, unit = bent(values)
            slack = close * np.hypot(values, min(negligible, unit)) / np.hypot(values, unit)
            rough = (np.abs(lines[1::2] - (lines[:-1:2] + lines[2::2]) / 2) > slack[1::2]).any(axis=1)
            if not (rough := rough & (np.diff(fine) > _FINEST)).any() or fine.size > most:
                break
            fine = np.union1d(fine, middles[rough])
        axes[k] = _needed(both, lines, slack).round(8)
        if np.prod([axis.size for axis in axes]) > MOST_VALUES:
            raise InputError(
                f"{rate.name} changes too much with {', '.join(names)} to be saved as a table. Smooth it."
            )
    places = 2 - int(np.floor(np.log10(close)))
    digits = np.vectorize(lambda value: float(f"{value:.{places}g}"))
    return {name: axis.tolist() for name, axis in zip(names, axes, strict=True)} | {
        "values": digits(_values(rate, axes, ranges)).tolist()
    }


def _needed(x: Array, lines: Array, slack: Array) -> Array:
    """Return those of ``x`` between which straight pieces stay within ``slack`` of every line (Douglas and Peucker)."""
    keep, spans = [0, x.size - 1], [(0, x.size - 1)]
    for first, last in spans:
        piece = slice(first, last + 1)
        share = ((x[piece] - x[first]) / (x[last] - x[first]))[:, None]
        straight = lines[first] + share * (lines[last] - lines[first])
        off = (np.abs(lines[piece] - straight) / slack[piece]).max(axis=1)
        if off[1:-1].max(initial=0) > 1:
            keep.append(middle := first + 1 + int(off[1:-1].argmax()))
            spans += [(first, middle), (middle, last)]
    return x[sorted(keep)]
