"""A model as plain numbers, for a file: each rate on a grid that is refined until it follows the rate closely."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby
from typing import Any

import numpy as np

from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.coverage import WORDS, Span, exceeds, known_within, noting_beyond
from idm_explore.model.equation import given_rates
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate

Ranges = dict[str, Span]  # of t, a, d and p

MOST_VALUES = 60_000  # of one rate
HIGHEST = 1e6  # per year
_LIFETIME = (
    110.0  # the age up to which rates are saved where they can be, since `lifetime_risk` counts so far
)
# The relative error allowed: in a rate of several variables, in one of a single variable, and in such an m and m0,
# whose small difference is all that they say of the ill.
_CLOSE, _CLOSE_CURVE, _CLOSE_PAIR = 2e-3, 1e-4, 1e-7
_FINEST = 1e-4  # the years within which a jump is placed
_DAMAGED = "The file is damaged: save the scenario again."
_SPACING = {"a": 0.25, "d": 0.25, "t": 1.0, "p": 0.02}  # of the points at which a rate is first looked at
_MIGRATION = ("immigration", "emigration", "immigrant_prevalence", "emigrant_prevalence")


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
        with noting_beyond() as beyond:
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
        with noting_beyond() as beyond:
            rate(**at)
        quiet.append(not beyond)
    runs = [list(run) for is_quiet, run in groupby(range(points.size), quiet.__getitem__) if is_quiet]
    longest = max(runs, key=len, default=[0])
    return {variable: points[[longest[0], longest[-1]]].tolist()}


def falls_short(saved: dict[str, Any], ages: Span) -> bool:
    """Say whether any table of a sound description ends within these ``ages``."""
    needed = {"a": ages, "d": (0, ages[1] - ages[0])}
    spans = [_known(saved, name) for name in saved["rates"]]
    return any(
        exceeds(needed[variable], each[variable]) for each in spans for variable in each.keys() - {"t"}
    )


def _known(saved: dict[str, Any], name: str) -> dict[str, Span]:
    """Return the ages and times at which a sound table holds the rate that was saved."""
    table, covered = saved["rates"][name], saved.get("covered", {})
    covered = covered.get(name, {}) if isinstance(covered, dict) else None
    if not isinstance(covered, dict):
        raise InputError(f"covered must hold the ages of each rate by its name. {_DAMAGED}")
    spans = {}
    for variable in table.keys() & {"a", "t", *covered} & WORDS.keys() if isinstance(table, dict) else ():
        first, last = float(table[variable][0]), float(table[variable][-1])
        ends = numbers("covered", covered.get(variable, [first, last]), remedy=_DAMAGED)
        if ends.shape != (2,):
            raise InputError(f"covered must hold a first and a last value for {name}. {_DAMAGED}")
        spans[variable] = max(first, ends[0]), min(last, ends[1])
    return spans


def from_tables(saved: dict[str, Any]) -> Model:
    """Return the model that `tabulated` describes, or name what is wrong with the description."""
    tables = saved.get("rates")
    if not isinstance(tables, dict) or "incidence" not in tables:
        raise InputError("The disease has no rates with an incidence.")
    if unknown := tables.keys() - {"incidence", "remission", "m", "m0", "m1", "R", *_MIGRATION}:
        raise InputError(f"The disease has an unknown rate {min(unknown)!r:.40}.")
    rates = {name: _rate(name, table) for name, table in tables.items()}
    for name, rate in rates.items():
        if spans := _known(saved, name):
            rates[name] = known_within(f"The saved table of {name}", rate, spans)
    return Model(
        rates["incidence"],
        Mortality(**{name: rates.get(name) for name in ("m", "m0", "m1", "R")}),
        rates.get("remission", 0.0),
        Migration(**{name: rates[name] for name in _MIGRATION if name in rates}),
        number("start_age", saved.get("start_age", 0), 0, 130),
        initial_prevalence=saved.get("initial_prevalence", 0),
    )


def _bent(values: Array) -> tuple[Array, float]:
    """Return values on a scale that is logarithmic except next to 0, on which most rates run straight, and its unit."""
    unit = 1e-5 * values.max() or 1.0
    return np.arcsinh(values / unit), unit


def _widest_table(rate: Rate, wider: Iterable[Ranges], shown: Ranges, close: float) -> Any:
    if not rate.needs:
        return float(rate(a=0.0))
    unit = _bent(_values(rate, [np.linspace(*shown[name], 12) for name in rate.needs], shown))[1]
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
            lines, unit = _bent(values)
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


def _rate(name: str, table: Any) -> Any:
    remedy = _DAMAGED
    if not isinstance(table, dict):
        return number(name, table, 0, HIGHEST, remedy)
    names = [key for key in table if key != "values"]
    if not names or not set(names) <= _SPACING.keys():
        raise InputError(f"{name} must give its values over some of {', '.join(_SPACING)}. {remedy}")
    axes = [numbers(f"{name}'s {key}", table[key], remedy=remedy) for key in names]
    values = numbers(name, table.get("values"), 0, HIGHEST, remedy)
    if values.size > MOST_VALUES:
        raise InputError(
            f"{name} has {values.size:,} values, more than the {MOST_VALUES:,} allowed. Use a coarser table."
        )
    rising = all(axis.ndim == 1 and axis.size > 1 and (np.diff(axis) > 0).all() for axis in axes)
    if not rising or values.shape != tuple(axis.size for axis in axes):
        raise InputError(f"{name} needs rising {' and '.join(names)}, and a value for each. {remedy}")
    (bent, unit), highest = _bent(values), values.max()

    def at(**point: Array) -> Array:
        from scipy.ndimage import map_coordinates

        places = [
            np.interp(point[key], axis, np.arange(axis.size)) for key, axis in zip(names, axes, strict=True)
        ]
        return np.minimum(unit * np.sinh(map_coordinates(bent, places, order=1, mode="nearest")), highest)

    return Rate(name, at, "tadp", needs=names)
