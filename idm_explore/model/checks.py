"""Turn arguments into float arrays, or say exactly what is wrong with them."""

from __future__ import annotations

from collections.abc import Collection
from numbers import Real
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from idm_explore.model.errors import InputError

Array: TypeAlias = NDArray[np.float64]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

PROPORTION = "Give a proportion (0.05, not 5 percent)."


@runtime_checkable
class TableByAge(Protocol):
    """What the model, which does not import the tables, knows of an `AgeTable`."""

    @property
    def kind(self) -> str: ...

    @property
    def span(self) -> tuple[float, float]: ...

    def __call__(self, a: ArrayLike) -> Array: ...


def numbers(name: str, value: Any, low: float = -np.inf, high: float = np.inf, remedy: str = "") -> Array:
    """Return ``value`` as an array of finite floats in [low, high]."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        if type(value) in (np.ndarray, float, int):  # np.ma is slow, and these hold no masked value
            array = np.asarray(value, float)
        else:
            array = np.ma.filled(np.ma.asarray(value, float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numeric, but is {value!r:.60}. Give numbers.") from None
    bad = ~(np.isfinite(array) & (array >= low) & (array <= high))
    if bad.any():
        first = int(np.argmax(bad))
        where = f"{name}[{first}]" if array.ndim == 1 else name
        advice = remedy if np.isfinite(array.flat[first]) else "Fill in or drop missing values."
        raise InputError(
            f"{where} is {array.flat[first]:g}, but must be {allowed(low, high)}. {advice}".strip()
        )
    return array


def number(name: str, value: object, low: float = -np.inf, high: float = np.inf, remedy: str = "") -> float:
    """Return ``value`` as one finite float in [low, high]."""
    array = numbers(name, value, low, high, remedy)
    if array.ndim:
        raise InputError(f"{name} has shape {array.shape}. Give a single number.")
    return float(array)


def one_of(name: str, value: object, options: Collection[str]) -> str:
    """Return ``value``, which must be one of the ``options``."""
    if not (isinstance(value, str) and value in options):
        raise InputError(f"{name} is {value!r:.60}; choose one of {', '.join(map(repr, options))}.")
    return str(value)


def in_range(name: str, value: object, low: float, high: float) -> float:
    """Return ``value``, which must be a number from ``low`` to ``high``. Unlike `number`, this takes no text."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < low or not value <= high:
        raise InputError(f"{name} is {value!r:.60}; give a number from {low:g} to {high:g}.")
    return float(value)


def allowed(low: float, high: float) -> str:
    """Describe the range [low, high] in words."""
    if np.isfinite(high):
        return f"between {low:g} and {high:g}"
    return f"finite and at least {low:g}" if np.isfinite(low) else "finite"


def increasing_ages(ages: ArrayLike, at_least: int = 1) -> Array:
    """Return ``ages`` as a strictly increasing vector."""
    array = numbers("ages", ages, 0)
    if array.ndim != 1 or array.size < at_least:
        raise InputError(f"ages has shape {array.shape}. Give a list of at least {at_least} ages.")
    if (stalls := np.flatnonzero(np.diff(array) <= 0)).size:
        earlier, later = array[stalls[0] : stalls[0] + 2]
        raise InputError(
            f"ages must increase, but {later:g} follows {earlier:g}. Sort them and drop repeats."
        )
    return array


def by_age(name: str, values: object, ages: Array, high: float = np.inf) -> Array:
    """Return one value in [0, high] for each age."""
    try:
        array: Array = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError):
        array = numbers(name, values)
    if array.shape != ages.shape:
        raise InputError(f"{name} has shape {array.shape} for {ages.size} ages. Give one value per age.")
    if (bad := np.flatnonzero(~(np.isfinite(array) & (array >= 0) & (array <= high)))).size:
        value = array[bad[0]]
        remedy = PROPORTION if value > high else "Correct the value, or leave that age out."
        raise InputError(
            f"{name} is {value:g} at age {ages[bad[0]]:g}, but must be {allowed(0, high)}. {remedy}"
        )
    return array


def refuse_other_tables(name: str, rate: object) -> None:
    """Refuse a table whose kind cannot be the rate called ``name``: "remission", or else general mortality."""
    if not isinstance(rate, TableByAge):
        return
    refused = ["prevalence", "population", "ratio"]
    if name == "remission":
        wanted = "a table of the kind 'rate'"
    else:
        wanted = "a life table"
        refused.append("incidence")
    if rate.kind in refused:
        raise InputError(f"{name} is a table of {rate.kind}. Give {wanted}.")


def lexis_points(t: ArrayLike, a: ArrayLike) -> tuple[Array, Array]:
    """Return calendar times and ages, broadcast to one shape."""
    times = numbers("t", t)
    ages = numbers("a", a, 0, 1000, "Give the time first and the age second, both in years.")
    try:
        times, ages = np.broadcast_arrays(times, ages)
    except ValueError:
        raise InputError(
            f"t has shape {times.shape} and a has shape {ages.shape}, which do not broadcast. "
            "For a surface, pass t[:, None] and a."
        ) from None
    return times, ages
