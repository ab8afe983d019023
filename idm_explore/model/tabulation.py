"""A model as plain numbers, for a file: each rate on a grid that is refined until it follows the rate closely."""

from __future__ import annotations

from typing import Any

import numpy as np

from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate

MOST_VALUES = 60_000  # of one rate
HIGHEST = 1e6  # per year
_CLOSE, _FINEST = 2e-3, 1e-4  # the relative error allowed, and the years within which a jump is placed
_SPACING = {"a": 0.25, "d": 0.25, "t": 1.0, "p": 0.02}  # of the points at which a rate is first looked at
_MIGRATION = ("immigration", "emigration", "immigrant_prevalence", "emigrant_prevalence")


def tabulated(model: Model, ranges: dict[str, tuple[float, float]]) -> dict[str, Any]:
    """Return the arguments of the model, with each function as its values over the ``ranges`` of t, a, d and p."""
    migration = [rate for stream in model.migration.streams for rate in stream[1:]]
    rates = [model.incidence, model.remission, *model.mortality.given.values(), *migration]
    return {
        "start_age": model.start_age,
        "initial_prevalence": model.initial_prevalence,
        "rates": {rate.name: _table(rate, ranges) for rate in rates},
    }


def from_tables(saved: dict[str, Any]) -> Model:
    """Return the model that `tabulated` describes, or name what is wrong with the description."""
    tables = saved.get("rates")
    if not isinstance(tables, dict) or "incidence" not in tables:
        raise InputError("The disease has no rates with an incidence.")
    if unknown := tables.keys() - {"incidence", "remission", "m", "m0", "m1", "R", *_MIGRATION}:
        raise InputError(f"The disease has an unknown rate {min(unknown)!r:.40}.")
    rates = {name: _rate(name, table) for name, table in tables.items()}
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


def _table(rate: Rate, ranges: dict[str, tuple[float, float]]) -> Any:
    if not rate.needs:
        return float(rate(a=0.0))
    names = list(rate.needs)

    def values(axes: list[Array]) -> Array:
        at = dict(zip(names, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
        try:
            return rate(**at)
        except InputError:  # perhaps only where nobody can be: ill for longer than alive since the start
            if not {"a", "d"} <= at.keys():
                raise
            return rate(**at | {"d": np.minimum(at["d"], at["a"] - ranges["a"][0])})

    axes = [np.linspace(*ranges[name], 12) for name in names]
    for k, name in enumerate(names):
        fine = np.union1d(np.arange(*ranges[name], _SPACING[name]), ranges[name][1])
        while True:  # close in on jumps and kinks, along some lines through the other variables
            middles = (fine[1:] + fine[:-1]) / 2
            both = np.union1d(fine, middles)
            lines = np.moveaxis(_bent(values([*axes[:k], both, *axes[k + 1 :]]))[0], k, 0).reshape(
                both.size, -1
            )
            rough = np.abs(lines[1::2] - (lines[:-1:2] + lines[2::2]) / 2).max(axis=1) > _CLOSE
            if not (rough := rough & (np.diff(fine) > _FINEST)).any() or fine.size > 4000:
                break
            fine = np.union1d(fine, middles[rough])
        axes[k] = _needed(both, lines).round(6)
        if np.prod([axis.size for axis in axes]) > MOST_VALUES:
            raise InputError(
                f"{rate.name} changes too much with {', '.join(names)} to be saved as a table. Smooth it."
            )
    digits = np.vectorize(lambda value: float(f"{value:.5g}"))
    return {name: axis.tolist() for name, axis in zip(names, axes, strict=True)} | {
        "values": digits(values(axes)).tolist()
    }


def _needed(x: Array, lines: Array) -> Array:
    """Return those of ``x`` between which straight pieces stay close to every line (Douglas and Peucker)."""
    keep, spans = [0, x.size - 1], [(0, x.size - 1)]
    for first, last in spans:
        share = ((x[first : last + 1] - x[first]) / (x[last] - x[first]))[:, None]
        off = np.abs(lines[first : last + 1] - lines[first] - share * (lines[last] - lines[first])).max(
            axis=1
        )
        if off.max() > _CLOSE:
            keep.append(middle := first + int(off.argmax()))
            spans += [(first, middle), (middle, last)]
    return x[sorted(keep)]


def _rate(name: str, table: Any) -> Any:
    remedy = "The file is damaged: save the scenario again."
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
