"""The mortality of individuals, m0 and m1, from a model that may give only that of its whole population."""

from __future__ import annotations

from contextlib import nullcontext

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.coverage import BeyondTable
from idm_explore.model.doubts import collecting
from idm_explore.model.equation import depends_on_time, duration_mean
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality, Start
from idm_explore.model.quadrature import runs
from idm_explore.model.rates import Rate, RateLike, combined

_OF_INDIVIDUALS = ("m0", "m1"), ("m0", "R")
_CUBIC = np.linalg.inv(np.vander(np.arange(4.0), increasing=True))  # from values at 0, 1, 2, 3
LEAST_M0 = 0.05  # as a share of general mortality, where the excess deaths would leave the healthy less


def checked_model(name: str, model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"{name} is {model!r:.60}. Give a Model; a scenario has one as .model.")
    return model


def individual_mortality(model: Model, period: bool = False, start: Start | None = None) -> dict[str, Rate]:
    """Return m0, and m1 or R, as rates that no longer depend on who is ill.

    They are quick to evaluate along a few birth cohorts or, with ``period``, at a few dates. From the time of a
    ``start`` on, they are those that the model implies when it is projected from there.
    """
    mortality = model.mortality
    if start and mortality.given_start:
        mortality = mortality.given_start(start)
    if mortality.pair in _OF_INDIVIDUALS:
        return dict(mortality.rates)
    return _Implied(model, period, start=start).individual_mortality()


def prevalence_and_individuals(
    model: Model, t: Array, a: Array, start: Start | None = None
) -> tuple[Array, Model]:
    """Return p(t, a), from birth or from a ``start``, and the same model with its `individual_mortality`.

    One solve gives both: the new model then knows its m0 and m1 along the cohorts that lead to these points.
    """
    if model.mortality.pair in _OF_INDIVIDUALS:
        model = model.replace(mortality=Mortality(**individual_mortality(model, start=start)))
        return (model.project(t, a, start.t, start.prevalence) if start else model.prevalence(t, a)), model
    t, a = np.broadcast_arrays(t, a)
    if (start or depends_on_time(model)) and model.tolerance >= 1e-3:
        # Knots in the middle of a year of age share the steps of the points. On long lives, every other one must do.
        spacing = 2.0 if a.max() - model.start_age > 60 else 1.0
        implied = _Implied(model, offset=0.5, spacing=spacing, start=start)
    else:
        implied = _Implied(model, start=start)
    p = implied.prevalence(t.ravel(), a.ravel()).reshape(a.shape)
    return p, model.replace(mortality=Mortality(**implied.individual_mortality()))


def under_general_mortality(model: Model, m: RateLike) -> Model:
    """Return the model with its own excess m1 − m0, and so its own prevalence, in a population that dies at ``m``.

    m = m0 + p (m1* − m0) gives the new m0. At the ages that `too_deadly` finds, general mortality is above ``m``.
    """
    own = individual_mortality(model)
    own_m = _Implied(model).rate("m")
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
    cohort or a date) is solved when first asked for, and kept. Its first knot lies ``offset`` years after the
    start age. Prevalence jumps at the time of a ``start``, so a cohort that is older by then has its knots after it.
    """

    def __init__(
        self,
        model: Model,
        period: bool = False,
        offset: float = 0,
        spacing: float | None = None,
        start: Start | None = None,
    ) -> None:
        self.model, self.start = model, start
        #: The years before the start matter only for how long the ill have been ill.
        self.past = _Implied(model, offset=offset, spacing=spacing) if start else None
        self.slope = 0.0 if period else 1.0  #: of a line, in years of time per year of age
        self.timed = bool(start) or depends_on_time(model)
        if spacing is None:
            spacing = 1.0 if model.mortality.by_duration or model.tolerance >= 1e-4 else 0.25
        self.spacing = spacing
        self.first_knot = model.start_age + offset
        #: The cubic through each knot and the next three, as (power, p or duration mean, knot). Lines follow in a row.
        self.cubics = np.empty((4, 2, 0))
        self.first: dict[float, int] = {}  #: where each line begins in `cubics`
        self.count: dict[float, int] = {}  #: how many knots it has

    def individual_mortality(self) -> dict[str, Rate]:
        mortality = self.model.mortality
        if mortality.pair == ("m", "m0"):
            return {"m0": mortality.rates["m0"], "m1": self.rate("m1")}
        ill = mortality.by_duration or mortality.rates[mortality.pair[1]]
        return {"m0": self.rate("m0"), ill.name: ill}

    def rate(self, name: str) -> Rate:
        """Return "m0", "m1" or the general mortality "m"."""

        def values(a: Array, t: Array | float = 0.0) -> Array:
            p, m0, m1 = self.state(np.full_like(a, t), a)
            if name == "m0":
                return np.maximum(m0, 0)
            if name == "m1":
                return np.maximum(m1, 0)
            return np.maximum(m0 + p * (m1 - m0), 0)

        return Rate(name, values, needs="ta" if self.timed else "a")

    def prevalence(self, t: Array, a: Array) -> Array:
        """Solve for p at these points, and in the same go for the knots of their lines."""
        needs, _ = self._needs(t, a)
        return self._solve(needs, t, a)

    def state(self, t: Array, a: Array) -> tuple[Array, Array, Array]:
        """Return p, m0 and m1*."""
        if not (self.start and self.past):
            return self._interpolated(t, a)
        found, before = np.empty((3, a.size)), t < self.start.t - 1e-8
        for implied, these in (self.past, before), (self, ~before):
            if these.any():
                found[:, these] = implied._interpolated(t[these], a[these])
        return found[0], found[1], found[2]

    def _interpolated(self, t: Array, a: Array) -> tuple[Array, Array, Array]:
        needs, line = self._needs(t, a)
        if self.cubics.size > 8e6:  # A long-lived model must not grow without limit.
            self.cubics, self.first, self.count = np.empty((4, 2, 0)), {}, {}
        if new := {key: count for key, count in needs.items() if self.count.get(key, 0) < count}:
            spare = 1 if self.start else 0  # or closing in on a line's end would solve it a second time
            self._solve({key: count + spare for key, count in new.items()}, np.empty(0), np.empty(0))
        first = np.array([self.first[key] for key in needs], int)
        count = np.array([self.count[key] for key in needs], int)

        first_knot = self._first_knots(np.array(list(needs)))[line]
        x = (np.maximum(a, self.model.start_age) - first_knot) / self.spacing
        left = x.astype(int).clip(1, count[line] - 3) - 1  # the first of the four nearest knots
        u = x - left
        c0, c1, c2, c3 = self.cubics.take(first[line] + left, axis=2)
        p, mean = c0 + u * (c1 + u * (c2 + u * c3))
        p = np.where(a >= self.model.start_age, p.clip(0, 1), 0)
        mortality = self.model.mortality
        return p, *mortality.split(mortality.values(t, a, mean), p)

    def _needs(self, t: Array, a: Array) -> tuple[dict[float, int], Index]:
        """Return the lines through the points, with the knots that each needs; and which line each point is on."""
        if self.timed:
            lines, line = np.unique(np.round(t - self.slope * a, 8), return_inverse=True)
        else:
            lines, line = np.zeros(1), np.zeros(a.shape, int)
        years = np.zeros(lines.size)
        np.maximum.at(years, line, a - self.model.start_age)
        # No knot lies beyond the year of age asked for, where a table may have ended.
        unit = min(self.spacing, 1)
        oldest = self.model.start_age + np.ceil(years / unit - 1e-6) * unit
        knots = (oldest - self._first_knots(lines) + 1e-6) // self.spacing + 1
        return dict(zip(lines.tolist(), np.maximum(knots, 4).astype(int).tolist(), strict=True)), line

    def _first_knots(self, lines: Array) -> Array:
        """Return the age of each line's first knot."""
        if not self.start:
            return np.full(lines.size, self.first_knot)
        age_at_start = self.start.t - lines
        passed = np.floor((age_at_start - self.first_knot) / self.spacing + 1e-6) + 1
        return self.first_knot + self.spacing * np.maximum(passed, 0)

    def _solve(self, needs: dict[float, int], t: Array, a: Array) -> Array:
        """Solve for the knots of these lines, and keep them. Return p at the further points (t, a)."""
        line, knot = runs(np.array(list(needs.values())))
        lines = np.array(list(needs))
        ages = self._first_knots(lines)[line] + self.spacing * knot
        times = lines[line] + self.slope * ages
        # A cohort that is near its end at the start has knots beyond it. The solve that asked reads the tables too.
        with collecting(BeyondTable) if self.start else nullcontext():
            state = self.model._state(np.append(times, t), np.append(ages, a), self.start)
        knots = np.array([state.prevalence, duration_mean(self.model.mortality, state)])
        with_next_three = np.minimum(np.arange(ages.size) + np.arange(4)[:, None], ages.size - 1)
        fours = knots[:, with_next_three]
        for key, first in zip(needs, np.flatnonzero(knot == 0).tolist(), strict=True):
            self.first[key] = self.cubics.shape[2] + first
        self.count |= needs
        self.cubics = np.concatenate([self.cubics, (_CUBIC @ fours).swapaxes(0, 1)], axis=2)
        return state.prevalence[ages.size :]
