"""Mortality, given as any two of m, m0, m1 and R."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Mask
from idm_explore.model.errors import InputError
from idm_explore.model.rates import Rate, RateLike

LINEAR = ("m", "m0"), ("m", "m1")  # the pairs whose deaths are a gain or a loss, and can be impossible


class Start(NamedTuple):
    """The arguments of `Model.project`: the ``prevalence`` by age at time ``t``, and how long the ill have been so."""

    t: float
    prevalence: RateLike
    duration: RateLike | None = None


class Mortality:
    """m = (1 − p) m0 + p m1* and R = m1 / m0, so any two of the four fix the others.

    m1 or R may depend on the duration d; m1* is the mean of m1 over those ill. Where only one of the pair m1, R
    takes d, the other is read as its mean over those ill: m0 = m1* / R*.

    Parameters
    ----------
    m : float, AgeTable or function of t and a, optional
        The general mortality, of everyone, per person-year.
    m0 : float, AgeTable or function of t and a, optional
        The mortality of people without the disease, per person-year.
    m1 : float, AgeTable or function of t, a and d, optional
        The mortality of people with it, per person-year.
    R : float, AgeTable or function of t, a and d, optional
        The relative mortality m1 / m0, which has no unit. Give exactly two of the four.

    Examples
    --------
    Where a quarter are ill and die three times as fast, m0 = 0.06 / (0.75 + 0.25 × 3).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m=0.06, R=3), start_age=80, initial_prevalence=0.25)
    >>> state = model.state(2020, 80)
    >>> print(f"m0 = {state.m0:.2f}, m1 = {state.m1:.2f}")
    m0 = 0.04, m1 = 0.12
    """

    #: A what-if takes its m0 from general mortality and the baseline's prevalence. If the baseline starts from another
    #: prevalence, this gives the mortality that goes with it.
    given_start: Callable[[Start], Mortality] | None = None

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
        if tuple(given) == ("m1", "R"):
            of_ill, ratio = self.given["m1"], self.given["R"]
            if ("d" in of_ill.needs) == ("d" in ratio.needs):  # both or neither, so m0 is known without p
                self.rates = {"m0": _healthy_mortality(of_ill, ratio), "R": ratio}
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

    def split(self, values: Mapping[str, Array], p: Array | float) -> tuple[Array, Array]:
        """Return m0 and m1* from the pair's values at prevalence p. An undetermined one equals m."""
        match self.pair:
            case ("m0", "m1"):
                return values["m0"], values["m1"]
            case ("m0", "R"):
                return values["m0"], values["m0"] * values["R"]
            case ("m1", "R"):
                return values["m1"] / values["R"], values["m1"]
            case ("m", "R"):
                m0 = values["m"] / (1 + p * (values["R"] - 1))
                return m0, m0 * values["R"]
            case ("m", "m0"):
                m, m0 = values["m"], values["m0"]
                return m0, m0 + (m - m0) / np.where(p > 0, p, np.inf)
            case _:
                m, m1 = values["m"], values["m1"]
                return m - p * (m1 - m) / np.where(p < 1, 1 - p, np.inf), m1

    def flows(
        self, values: Mapping[str, Array], p: Array | float
    ) -> tuple[Array | float, Array | float, Array | float]:
        """Return gain, loss and f with −p (1 − p)(m1* − m0) = gain (1 − p) − loss p − f p (1 − p).

        Of the six pairs, only (m, R) needs p for this, and none divides by p or 1 − p.
        """
        if self.pair == ("m", "m0"):
            return values["m0"] - values["m"], 0.0, 0.0
        if self.pair == ("m", "m1"):
            return 0.0, values["m1"] - values["m"], 0.0
        m0, m1 = self.split(values, p)
        return 0.0, 0.0, m1 - m0

    def impossible(self, values: Mapping[str, Array], p: Array, slack: Array | float) -> Mask:
        """Mark where general mortality is less than the deaths of one of its parts. Only for the `LINEAR` pairs."""
        deaths_of_part = values["m1"] * p if "m1" in self.pair else values["m0"] * (1 - p)
        return deaths_of_part - values["m"] > slack * (1 + values["m"])

    def check(self, values: Mapping[str, Array], p: Array, a: Array, slack: Array | float = 1e-9) -> None:
        """Refuse a general mortality that is less than the deaths of one of its two parts."""
        if self.pair in LINEAR and (bad := self.impossible(values, p, slack)).any():
            part, other = ("m0", "m1") if "m0" in self.rates else ("m1", "m0")
            raise InputError(
                f"m and {part} imply a negative {other} at age {np.broadcast_to(a, bad.shape)[bad].min():.4g}: "
                f"{part} alone gives more deaths than m allows. Lower {part}, or give m with R instead."
            )


def _healthy_mortality(m1: Rate, R: Rate) -> Rate:
    """m0 = m1 / R, which must not depend on duration."""

    def m0(t: ArrayLike = 0.0, a: ArrayLike = 0.0) -> Array:
        first = m1(t, a, 0.0) / R(t, a, 0.0)
        if "d" not in R.needs:
            return first
        for d in (0.5, 2, 5, 20):
            reached = np.minimum(d, a)
            if not np.allclose(m1(t, a, reached), first * R(t, a, reached), rtol=1e-8, atol=0):
                raise InputError(
                    f"m1 / R differs between durations 0 and {d:g}, but it is m0, which has no duration. "
                    "Give m0 with one of them."
                )
        return first

    timed = "t" in m1.needs + R.needs
    return Rate("m0 = m1 / R", m0, needs="ta" if timed else "a")
