"""Axes whose limits are round and steady, so that it is the curve that moves, not the scale."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.plots.units import AS_IT_IS, PER_100_A_YEAR, PERCENT, SHARE, Unit

Limits = tuple[float, float]
HEADROOM = 0.15  # share of the data's span left free when new limits are chosen
TIGHTER = 0.7  # limits are kept until fresh ones would span less than this share of them


@dataclass(frozen=True)
class Axis:
    """One axis of a chart: its label, the unit of its numbers, and how its limits are chosen.

    Parameters
    ----------
    label : str
        The words along the axis, with the unit.
    include : tuple of float
        Values that the axis always reaches. Like ``floor`` and ``ceiling``, they are numbers as the axis shows them.
    log : bool
        Whether the scale is logarithmic. It then runs between powers of ten.
    decades : int
        The most powers of ten that a ``log`` axis shows.
    tight : bool
        Whether it ends where the data end, as suits age and time.
    floor, ceiling : float
        No room is left below or above these, which suits a percentage. They follow a change to the rare unit.
    centred : bool
        Whether it reaches as far below zero as above. As a colour bar it is then pale at zero, blue below and red
        above.
    factor : float
        The marks' values are multiplied by this on their way to the axis, besides the factor of ``unit``.
    adapt : callable, optional
        Takes the result, and returns a dict of the fields that depend on it.
    unit : Unit
        How the marks' values are shown, such as proportions in percent. By default, as they are.
    rare_label : str
        The label where the unit's ``if_rare`` takes over. A unit that has one needs it.
    calendar : bool
        Whether its numbers are years. Its ticks are then whole, and fewer, since their labels are wide.

    Examples
    --------
    >>> import numpy as np
    >>> from idm_explore.plots import Axis
    >>> axis = Axis("Prevalence (%)", include=(0,))
    >>> axis.limits(np.array([3.0, 24.0]))
    (0.0, 30.0)
    >>> axis.ticks((0, 30), most=3)
    [0.0, 10.0, 20.0, 30.0]
    """

    label: str
    include: tuple[float, ...] = ()
    log: bool = False
    decades: int = 5
    tight: bool = False
    floor: float = -math.inf
    ceiling: float = math.inf
    centred: bool = False
    factor: float = 1.0
    adapt: Callable[[Any], dict[str, Any]] | None = None
    unit: Unit = AS_IT_IS
    rare_label: str = ""
    calendar: bool = False

    def __post_init__(self) -> None:
        if self.unit.if_rare and not self.rare_label:
            raise InputError(
                f"The axis {self.label!r} changes its unit for a rare disease. Give it a rare_label that says so."
            )

    def of(self, result: object) -> Axis:
        """Return the axis as it is for ``result``, with one label and one unit, whatever is drawn on it."""
        axis = self
        if self.adapt:
            axis = replace(self, adapt=None, **self.adapt(result))
        unit = axis.unit.of(result)
        if unit is not axis.unit:
            finer = unit.factor / axis.unit.factor
            floor, ceiling = finer * axis.floor, finer * axis.ceiling
            axis = replace(axis, label=axis.rare_label, unit=unit, floor=floor, ceiling=ceiling)
        return axis

    def limits(self, values: Array, current: Limits | None = None) -> Limits:
        """Return limits for ``values``: the ``current`` ones, unless the data left them or shrank well inside."""
        values = np.concatenate([values, self.include])
        values = values[np.isfinite(values)]
        if self.log:
            values = values[values > 0]
        if not values.size:
            empty = (1.0, 10.0) if self.log else (0.0, 1.0)
            return current or empty
        low, high = float(values.min()), float(values.max())
        if self.log:
            return self._powers(low, high, current)
        if math.isclose(low, high, abs_tol=1e-12):  # a single value goes in the middle, but zero at the foot
            margin = min(abs(low) / 10, 1.0)
            low, high = (low - margin, high + margin) if margin > 1e-12 else (0.0, 1.0)
        if self.centred:
            high = max(-low, high)
            low = min(low, max(-high, self.floor))
        if self.tight:
            return low, high
        fresh = self._with_room(low, high)
        if current and _still_serve(current, fresh, low, high):
            return current
        return fresh

    def ticks(self, limits: Limits, most: int = 6) -> list[float]:
        """Return round values within ``limits``: up to ``most`` steps, or two more if that marks both ends."""
        low, high = limits
        if self.log:
            return [10.0**power for power in range(round(math.log10(low)), round(math.log10(high)) + 1)]
        slack = 1e-9 * (high - low)

        def within(steps: int) -> list[float]:
            return [t for t in _round_values(low, high, steps) if low - slack <= t <= high + slack]

        def whole(ticks: list[float]) -> bool:
            return ticks[-1] - ticks[0] >= high - low - 2 * slack

        if self.calendar:
            return [tick for tick in within(min(most, 5)) if round(tick, 6) % 1 == 0]
        ticks = within(most)
        if self.tight or whole(ticks):
            return ticks
        finer = within(most + 2)
        return finer if whole(finer) else ticks

    def _with_room(self, low: float, high: float) -> Limits:
        """Return round limits with room beyond the data, but none beyond zero, a bound or an included value."""
        room = HEADROOM * (high - low)
        start, stop = low, high
        if low not in self.include:
            lowest = 0 if low >= 0 else min(low, self.floor)
            start = max(low - room, lowest)
        if high not in self.include:
            highest = max(high, self.ceiling)
            stop = min(high + room, highest)
        ticks = _round_values(start, stop, 6)
        return ticks[0], ticks[-1]

    def _powers(self, low: float, high: float, current: Limits | None) -> Limits:
        top = math.ceil(math.log10(high))
        if current and high <= current[1] <= 10.0 ** (top + 1):
            top = round(math.log10(current[1]))
        bottom = min(math.floor(math.log10(low)), top - 1)
        if current and 10.0 ** (bottom - 1) <= current[0] <= 10.0**bottom:
            bottom = round(math.log10(current[0]))
        return 10.0 ** max(bottom, top - self.decades), 10.0**top


def _still_serve(current: Limits, fresh: Limits, low: float, high: float) -> bool:
    """Say whether the ``current`` limits hold data from ``low`` to ``high`` nearly as well as ``fresh`` ones."""
    bottom, top = current
    if low < bottom or high > top:
        return False
    if bottom < 0 <= low:  # nothing is negative any more
        return False
    return fresh[1] - fresh[0] >= TIGHTER * (top - bottom)


def amount(value: float) -> str:
    """Write a rounded amount plainly, with thousands separators and a true minus sign."""
    return f"{value:z,.10g}".replace("-", "−")


@lru_cache(maxsize=1024)
def tick_label(value: float) -> str:
    """Write a round number plainly, with a true minus sign; years get no thousands separator."""
    value = float(f"{value:.10g}") + 0.0
    return amount(value) if abs(value) >= 10_000 else f"{value:g}".replace("-", "−")


def brief(value: float) -> str:
    """Write any amount to three significant digits."""
    return amount(float(f"{value:.3g}"))


@lru_cache(maxsize=256)  # the same limits come back with each move of a slider
def _round_values(low: float, high: float, most: int) -> tuple[float, ...]:
    """Return multiples of 1, 2 or 5 × 10ⁿ that reach from ``low`` to ``high`` in about ``most`` steps."""
    even = (high - low) / most
    power = 10.0 ** math.floor(math.log10(even))
    steps = [k * power for k in (10, 5, 2, 1)]
    # The finest step that makes no more than ``most``; or a finer one, until two of its multiples lie within.
    finest = min(step for step in steps if step >= even * (1 - 1e-9))
    for step in steps:
        if step <= finest and math.floor(high / step + 1e-9) > math.ceil(low / step - 1e-9):
            break
    counts = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return tuple(float(f"{k * step:.12g}") for k in counts)


AGE = Axis("Age (years)", tight=True)
SHARE_ILL = Axis("Share who are ill (%)", (0,), ceiling=100, unit=SHARE, rare_label="Ill per 100,000")
RATE = Axis("Per 100 person-years", (0,), unit=PER_100_A_YEAR, rare_label="Per 100,000 person-years")
RELATIVE_ERROR = Axis("Relative error (%)", (-5, 5), unit=PERCENT)
SHARE_OF_CASES = Axis("% of cases per year of age", (0,), unit=PERCENT)
