"""Axes whose limits are round and steady, so that it is the curve that moves, not the scale."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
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
    """One axis of a chart; the label carries the unit.

    It always reaches the values in ``include``. A ``log`` axis runs between powers of ten and shows at most
    ``decades`` of them. A ``tight`` axis ends where the data end, as suits age and time.
    No room is left below ``floor`` or above ``ceiling``, which suits a percentage. A ``centred`` axis reaches
    as far below zero as above; as a colour bar it is pale at zero, blue below and red above.
    ``adapt`` takes the result, and returns the fields that depend on it. Values are multiplied by
    ``factor`` on their way to a vertical axis or a colour bar.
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
        values = values[np.isfinite(values) & (values > 0 if self.log else True)]
        if not values.size:
            return current or ((1.0, 10.0) if self.log else (0.0, 1.0))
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
        room = HEADROOM * (high - low)
        start = low if low in self.include else max(low - room, 0 if low >= 0 else min(low, self.floor))
        ticks = _round_values(
            start, high if high in self.include else min(high + room, max(high, self.ceiling)), 6
        )
        holds = current and current[0] <= low and high <= current[1] and not current[0] < 0 <= low
        if current and holds and ticks[-1] - ticks[0] >= TIGHTER * (current[1] - current[0]):
            return current
        return ticks[0], ticks[-1]

    def ticks(self, limits: Limits, most: int = 6) -> list[float]:
        """Return round values within ``limits``: up to ``most`` steps, or two more if that marks both ends."""
        low, high = limits
        if self.log:
            return [10.0**power for power in range(round(math.log10(low)), round(math.log10(high)) + 1)]
        slack = 1e-9 * (high - low)

        def within(steps: int) -> list[float]:
            return [float(t) for t in _round_values(low, high, steps) if low - slack <= t <= high + slack]

        def whole(ticks: list[float]) -> bool:
            return ticks[-1] - ticks[0] >= high - low - 2 * slack

        ticks = within(most)
        return ticks if self.tight or whole(ticks) or not whole(finer := within(most + 2)) else finer

    def _powers(self, low: float, high: float, current: Limits | None) -> Limits:
        top = math.ceil(math.log10(high))
        if current and high <= current[1] <= 10.0 ** (top + 1):
            top = round(math.log10(current[1]))
        bottom = min(math.floor(math.log10(low)), top - 1)
        if current and 10.0 ** (bottom - 1) <= current[0] <= 10.0**bottom:
            bottom = round(math.log10(current[0]))
        return 10.0 ** max(bottom, top - self.decades), 10.0**top


def tick_label(value: float) -> str:
    """Write a round number plainly, with a true minus sign; years get no thousands separator."""
    value = float(f"{value:.10g}") + 0.0
    return (f"{value:,.10g}" if abs(value) >= 10_000 else f"{value:g}").replace("-", "−")


def _round_values(low: float, high: float, most: int) -> list[float]:
    """Return multiples of 1, 2 or 5 × 10ⁿ that reach from ``low`` to ``high`` in about ``most`` steps."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = [k * power for k in (10, 5, 2, 1)]
    for step in steps[sum(step >= (high - low) / most * (1 - 1e-9) for step in steps) - 1 :]:
        if math.floor(high / step + 1e-9) > math.ceil(low / step - 1e-9):  # two of them lie within
            break
    counts = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [float(f"{k * step:.12g}") for k in counts]


AGE = Axis("Age (years)", tight=True)
SHARE_ILL = Axis("Share who are ill (%)", (0,), ceiling=100, unit=SHARE, rare_label="Ill per 100,000")
RATE = Axis("Per 100 person-years", (0,), unit=PER_100_A_YEAR, rare_label="Per 100,000 person-years")
RELATIVE_ERROR = Axis("Relative error (%)", (-5, 5), unit=PERCENT)
SHARE_OF_CASES = Axis("% of cases per year of age", (0,), unit=PERCENT)
