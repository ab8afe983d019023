"""The mortality of individuals, m0 and m1, from a model that may give only that of its whole population."""

from __future__ import annotations

from typing import Any

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import depends_on_time
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike, combined

LEAST_M0 = 0.05  # as a share of general mortality, where the excess deaths would leave the healthy less


def checked_model(name: str, model: Any) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"{name} is {model!r:.60}. Give a Model; a scenario has one as .model.")
    return model


def individual_mortality(model: Model, period: bool = False) -> dict[str, Rate]:
    """Return m0, and m1 or R, as rates that no longer depend on who is ill.

    They are quick to evaluate along a few birth cohorts or, with ``period``, at a few dates.
    """
    mortality = model.mortality
    if mortality.pair in (("m0", "m1"), ("m0", "R")):
        return dict(mortality.rates)
    implied = _Implied(model, period)
    if mortality.pair == ("m", "m0"):
        return {"m0": mortality.rates["m0"], "m1": implied.rate("m1")}
    ill = mortality.by_duration or mortality.rates[mortality.pair[1]]
    return {"m0": implied.rate("m0"), ill.name: ill}


def of_individuals(model: Model) -> Model:
    """Return the same model, with its mortality given as `individual_mortality`."""
    return model.replace(mortality=Mortality(**individual_mortality(model)))


def under_general_mortality(model: Model, m: RateLike) -> Model:
    """Return the model with its own excess m1 − m0, and so its own prevalence, in a population that dies at ``m``.

    m = m0 + p (m1* − m0) gives the new m0. At the ages that `too_deadly` finds, general mortality is above ``m``.
    """
    own = individual_mortality(model)
    own_m = _Implied(model, period=False).rate("m")
    m0 = combined(
        lambda m, own_m, m0: np.maximum(m - (own_m - m0), LEAST_M0 * m), Rate("m", m), own_m, own["m0"]
    )
    m1 = combined(lambda new, m0, m1: np.maximum(new + m1 - m0, 0), m0, own["m0"], own["m1"])
    return model.replace(mortality=Mortality(m0=m0, m1=m1))


def too_deadly(model: Model, m: RateLike, t: float, ages: Array) -> Array:
    """Return the ``ages`` at which the excess deaths of the ill are nearly all that ``m`` allows, or more."""
    state = model.replace(tolerance=1e-3).state(t, ages)
    return ages[state.m - state.m0 > (1 - LEAST_M0) * Rate("m", m)(t, ages)]


class _Implied:
    """m0 and m1* as a model implies them, with its p and duration means interpolated between knots of age.

    The given rates are not interpolated, so their jumps stay sharp. Each line through the Lexis plane (a
    cohort or a date) is solved when first asked for, and kept.
    """

    def __init__(self, model: Model, period: bool) -> None:
        self.model, self.slope = model, 0.0 if period else 1.0
        self.timed = depends_on_time(model)
        self.spacing = 1.0 if model.mortality.by_duration or model.tolerance >= 1e-4 else 0.25
        self.knots = np.empty((2, 0))  #: rows p and duration mean; the lines follow one another
        self.lines: dict[float, tuple[int, int]] = {}  #: each line's first column and number of knots

    def rate(self, name: str) -> Rate:
        """Return "m0", "m1" or the general mortality "m"."""

        def values(a: Array, t: Any = 0.0) -> Array:
            p, m0, m1 = self.state(t + 0 * a, a)
            return np.maximum({"m0": m0, "m1": m1, "m": m0 + p * (m1 - m0)}[name], 0)

        return Rate(name, values, needs="ta" if self.timed else "a")

    def state(self, t: Array, a: Array) -> tuple[Array, Array, Array]:
        """Return p, m0 and m1*."""
        mortality = self.model.mortality
        x = np.maximum(a - self.model.start_age, 0) / self.spacing
        if self.timed:
            lines, line = np.unique(np.round(t - self.slope * a, 8), return_inverse=True)
        else:
            lines, line = np.zeros(1), np.zeros(a.shape, int)
        needed = np.full(lines.size, 4)
        np.maximum.at(needed, line, np.ceil(x - 1e-6).astype(int) + 1)
        first, count = self.tabulate(lines.tolist(), needed.tolist()).T.take(line, axis=1)
        left = np.clip(x.astype(int) - 1, 0, count - 4)
        u, (y0, y1, y2, y3) = x - left, (self.knots.take(first + left + k, axis=1) for k in range(4))
        p, mean = (u - 2) * (u - 3) * (3 * u * y1 - (u - 1) * y0) / 6 + u * (u - 1) * (
            (u - 2) * y3 - 3 * (u - 3) * y2
        ) / 6  # Lagrange's cubic through the four nearest knots
        values = {
            name: mean if rate is mortality.by_duration else rate(t, a)
            for name, rate in mortality.rates.items()
        }
        p = p.clip(0, 1) * (a >= self.model.start_age)
        return p, *mortality.split(values, p)

    def tabulate(self, lines: list[float], needed: list[int]) -> Any:
        """Solve the lines that are new or too short, all at once; return where each one is kept."""
        new = {line: n for line, n in zip(lines, needed, strict=True) if self.lines.get(line, (0, 0))[1] < n}
        if new:
            if self.knots.size > 2e6:  # A long-lived model must not grow without limit.
                self.knots, self.lines, new = np.empty((2, 0)), {}, dict(zip(lines, needed, strict=True))
            a = self.model.start_age + self.spacing * np.concatenate([np.arange(n) for n in new.values()])
            state = self.model.state(np.repeat(list(new), list(new.values())) + self.slope * a, a)
            by_duration = self.model.mortality.by_duration
            mean = getattr(state, by_duration.name) if by_duration else state.m1
            column = self.knots.shape[1]
            self.knots = np.hstack([self.knots, [state.prevalence, mean]])
            for line, n in new.items():
                self.lines[line], column = (column, n), column + n
        return np.array([self.lines[line] for line in lines], int).reshape(-1, 2)
