"""The model that a file's tables describe. The file may come from a stranger, so all of it is checked."""

from __future__ import annotations

from typing import Any

import numpy as np

from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.coverage import Span, exceeds, known_within
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate

MOST_VALUES = 60_000  # of one rate
HIGHEST = 1e6  # per year
_DAMAGED = "The file is damaged: save the scenario again."
_VARIABLES = ("a", "d", "t", "p")
_MIGRATION = ("immigration", "emigration", "immigrant_prevalence", "emigrant_prevalence")


def falls_short(saved: dict[str, Any], ages: Span) -> bool:
    """Say whether any table of a sound description ends within these ``ages``."""
    youngest, oldest = ages
    needed = {"a": ages, "d": (0, oldest - youngest)}
    for name in saved["rates"]:
        for variable, span in _known(saved, name).items():
            if variable in needed and exceeds(needed[variable], span):
                return True
    return False


def _known(saved: dict[str, Any], name: str) -> dict[str, Span]:
    """Return the spans in which a sound table holds the rate that was saved."""
    table, covered = saved["rates"][name], saved.get("covered", {})
    covered = covered.get(name, {}) if isinstance(covered, dict) else None
    if not isinstance(covered, dict):
        raise InputError(f"covered must hold the ages of each rate by its name. {_DAMAGED}")
    spans = {}
    # Nobody within a table's ages outlasts its durations, so those count only where "covered" names them.
    variables = ("a", "t", "d") if "d" in covered else ("a", "t")
    for variable in variables:
        if not (isinstance(table, dict) and variable in table):
            continue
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


def bent(values: Array) -> tuple[Array, float]:
    """Return values on a scale that is logarithmic except next to 0, on which most rates run straight, and its unit."""
    unit = 1e-5 * values.max() or 1.0
    return np.arcsinh(values / unit), unit


def _rate(name: str, table: object) -> Rate | float:
    if not isinstance(table, dict):
        return number(name, table, 0, HIGHEST, _DAMAGED)
    names = [key for key in table if key != "values"]
    if not names or not set(names) <= set(_VARIABLES):
        raise InputError(f"{name} must give its values over some of {', '.join(_VARIABLES)}. {_DAMAGED}")
    axes = [numbers(f"{name}'s {key}", table[key], remedy=_DAMAGED) for key in names]
    values = numbers(name, table.get("values"), 0, HIGHEST, _DAMAGED)
    if values.size > MOST_VALUES:
        raise InputError(
            f"{name} has {values.size:,} values, more than the {MOST_VALUES:,} allowed. Use a coarser table."
        )
    rising = all(axis.ndim == 1 and axis.size > 1 and (np.diff(axis) > 0).all() for axis in axes)
    if not rising or values.shape != tuple(axis.size for axis in axes):
        raise InputError(f"{name} needs rising {' and '.join(names)}, and a value for each. {_DAMAGED}")
    lines, unit = bent(values)
    highest = values.max()

    def at(**point: Array) -> Array:
        from scipy.ndimage import map_coordinates

        places = [
            np.interp(point[key], axis, np.arange(axis.size)) for key, axis in zip(names, axes, strict=True)
        ]
        return np.minimum(unit * np.sinh(map_coordinates(lines, places, order=1, mode="nearest")), highest)

    return Rate(name, at, "tadp", needs=names)
