"""Mortality, given as any two of m, m0, m1 and R."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.model.rates import Rate, RateLike

LINEAR = ("m", "m0"), ("m", "m1")  # the pairs whose deaths are a gain or a loss, and can be impossible


class Mortality:
    """m = (1 − p) m0 + p m1* and R = m1 / m0, so any two of the four fix the others.

    m is the general mortality, m0 that of people without the disease and m1 that of people with it, all
    per person-year. m1 or R may depend on the duration d; m1* is the mean of m1 over those ill. Where only
    one of the pair m1, R takes d, the other is read as its mean over those ill: m0 = m1* / R*.
    """

    def __init__(
        self,
        *,
        m: RateLike | None = None,
        m0: RateLike | None = None,
        m1: RateLike | None = None,
        R: RateLike | None = None,
    ) -> None:
        given = {name: x for name, x in {"m": m, "m0": m0, "m1": m1, "R": R}.items() if x is not None}
        if len(given) != 2:
            raise InputError(
                f"Mortality takes exactly two of m, m0, m1 and R, but got {', '.join(given) or 'none'}. "
                "With a life table and a mortality ratio, write Mortality(m=..., R=...)."
            )
        self.given = {
            name: Rate(name, x, "tad" if name in ("m1", "R") else "ta") for name, x in given.items()
        }
        self.rates = self.given
        if tuple(given) == ("m1", "R") and len({"d" in rate.needs for rate in self.given.values()}) == 1:
            self.rates = {"m0": _healthy_mortality(*self.given.values()), "R": self.given["R"]}
        #: The names of the two rates that the solver works with.
        self.pair = tuple(self.rates)
        #: The one rate that depends on duration, if any.
        self.by_duration = next((rate for rate in self.rates.values() if "d" in rate.needs), None)

    def __repr__(self) -> str:
        return f"Mortality({', '.join(f'{name}={rate!r}' for name, rate in self.given.items())})"

    def will_not_change(self) -> None:
        """Vouch that the rates run no code of the user's."""
        if self.by_duration:
            rate = self.by_duration.without_factor
            rate.kept_as = rate.kept_as or rate

    def values(self, t: ArrayLike, a: ArrayLike, mean: Array) -> dict[str, Array]:
        """Return the pair's values. One that depends on duration is at its ``mean`` over those ill."""
        return {name: mean if rate is self.by_duration else rate(t, a) for name, rate in self.rates.items()}

    def split(self, values: Mapping[str, Any], p: Any) -> tuple[Array, Array]:
        """Return m0 and m1* from the pair's values at prevalence p. An undetermined one equals m."""
        x, y = values[self.pair[0]], values[self.pair[1]]
        match self.pair:
            case ("m0", "m1"):
                return x, y
            case ("m0", "R"):
                return x, x * y
            case ("m1", "R"):
                return x / y, x
            case ("m", "R"):
                m0 = x / (1 + p * (y - 1))
                return m0, m0 * y
            case ("m", "m0"):
                return y, y + (x - y) / np.where(p > 0, p, np.inf)
            case _:
                return x - p * (y - x) / np.where(p < 1, 1 - p, np.inf), y

    def flows(self, values: Mapping[str, Any], p: Any) -> tuple[Any, Any, Any]:
        """Return gain, loss and f with −p (1 − p)(m1* − m0) = gain (1 − p) − loss p − f p (1 − p).

        Of the six pairs, only (m, R) needs p for this, and none divides by p or 1 − p.
        """
        if self.pair == ("m", "m0"):
            return values["m0"] - values["m"], 0.0, 0.0
        if self.pair == ("m", "m1"):
            return 0.0, values["m1"] - values["m"], 0.0
        m0, m1 = self.split(values, p)
        return 0.0, 0.0, m1 - m0

    def impossible(self, values: Mapping[str, Any], p: Array, slack: Any) -> Any:
        """Mark where general mortality is less than the deaths of one of its parts. Only for the `LINEAR` pairs."""
        part = self.pair[1]
        return values[part] * (p if part == "m1" else 1 - p) - values["m"] > slack * (1 + values["m"])

    def check(self, values: Mapping[str, Any], p: Array, a: Array, slack: Any = 1e-9) -> None:
        """Refuse a general mortality that is less than the deaths of one of its two parts."""
        if self.pair in LINEAR and (bad := self.impossible(values, p, slack)).any():
            part, other = ("m0", "m1") if "m0" in self.rates else ("m1", "m0")
            raise InputError(
                f"m and {part} imply a negative {other} at age {np.broadcast_to(a, bad.shape)[bad].min():.4g}: "
                f"{part} alone gives more deaths than m allows. Lower {part}, or give m with R instead."
            )


def _healthy_mortality(m1: Rate, R: Rate) -> Rate:
    """m0 = m1 / R, which must not depend on duration."""

    def m0(t: Any = 0.0, a: Any = 0.0) -> Array:
        first = m1(t, a, 0.0) / R(t, a, 0.0)
        for d in (0.5, 2, 5, 20) if "d" in R.needs else ():
            reached = np.minimum(d, a)
            if not np.allclose(m1(t, a, reached), first * R(t, a, reached), rtol=1e-8, atol=0):
                raise InputError(
                    f"m1 / R differs between durations 0 and {d:g}, but it is m0, which has no duration. "
                    "Give m0 with one of them."
                )
        return first

    timed = "t" in m1.needs + R.needs
    return Rate("m0 = m1 / R", m0, needs="ta" if timed else "a")
