"""The illness-death model, and the questions it answers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Index, lexis_points, number
from idm_explore.model.durations import Durations, durations, life_line
from idm_explore.model.equation import Equation, State, depends_on_time, usual_tolerance
from idm_explore.model.errors import InputError
from idm_explore.model.quadrature import integrals
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.solver.error_control import solve
from idm_explore.model.solver.steps import SAME_AGE, Points


class Model(Equation):
    """(∂t + ∂a) p = (1 − p)(i − p (m1* − m0)) − r p + μ, from p = ``initial_prevalence`` at ``start_age``.

    Rates are per person-year, and ``incidence`` i is per person-year without the disease. Each is a number,
    an AgeTable, or a function whose parameter names (t, a, d) say what it depends on. ``tolerance`` is the
    absolute error allowed in p: 1e-6 by default, 1e-5 where mortality depends on duration. Larger is faster.
    A small p is also held to 0.1% of itself, or to 100 times the tolerance if that is more.

    Those ill at ``start_age`` have duration 0 there. Before it p is 0.
    """

    def replace(self, **changes: Any) -> Model:
        """Return a copy with some of the arguments changed."""
        usual = self.tolerance == usual_tolerance(self.mortality)
        return Model(**{**vars(self), **({"tolerance": None} if usual else {}), **changes})

    def prevalence(self, t: ArrayLike, a: ArrayLike) -> Array:
        """Return p(t, a). t and a broadcast: a point, a survey, a cohort or a surface."""
        p, _ = self._solve(self._points(*lexis_points(t, a)))
        return p

    def diseased_mortality(self, t: ArrayLike, a: ArrayLike) -> Array:
        """Return m1*(t, a), the mean of m1 over the durations of those ill; at duration 0 if nobody is ill."""
        return self.state(t, a).m1

    def state(self, t: ArrayLike, a: ArrayLike) -> State:
        """Return the prevalence, all four mortality measures and the migration term, from one solve."""
        t, a = lexis_points(t, a)
        by_duration = self.mortality.by_duration
        p, mean = self._solve(self._points(t, a), with_mean=bool(by_duration))
        if by_duration:
            somebody_ill = (p > 0) & (a > self.start_age + SAME_AGE)
            mean = np.where(somebody_ill, mean * by_duration.factor(t, a), by_duration(t, a, 0.0))
        values = self.mortality.values(t, a, mean)
        m0, m1 = (np.maximum(m, 0) for m in self.mortality.split(values, p))
        with np.errstate(all="ignore"):
            R = values["R"] if "R" in values else np.where(m1 == m0, 1.0, m1 / m0)
        return State(p, m0, m1, (1 - p) * m0 + p * m1, R[()], self.migration.term(t, a, p)[()])

    def durations(self, t: float, a: float) -> Durations:
        """Return how long those ill at one point have been ill, and the kernel Y, to about three digits."""
        t, a = number("t", t), number("a", a, 0, 1000)
        ages = life_line(self, a)
        return durations(self, t, a, self.state(t - a + ages, ages))

    def project(
        self, t: ArrayLike, a: ArrayLike, t0: float, p0: RateLike, *, duration: RateLike | None = None
    ) -> Array:
        """Return p(t, a) for t ≥ t0, given the age profile p0(a) at time t0.

        Where mortality depends on duration, those ill at t0 have the mix of durations that this model gives
        their age at t0 (duration 0 if it has nobody ill). To state it instead, pass ``duration``: the years
        that they have all been ill, as a number or a function of their age at t0.
        """
        t, a = lexis_points(t, a)
        t0 = number("t0", t0)
        if (t < t0).any():
            raise InputError(f"t is {t.min():g}, before t0 = {t0:g}. A projection runs forward: give t ≥ t0.")
        then = a - (t - t0)
        then = np.where(np.abs(then - self.start_age) < 1e-9, self.start_age, then)
        known, ill_for = np.zeros(a.shape), np.zeros(a.shape)
        born = then >= 0
        known[born] = Rate("p0", p0, high=1)(t0, then[born])
        if (early := (then < self.start_age) & (known > self.tolerance + self.initial_prevalence)).any():
            raise InputError(
                f"p0 is {known[early][0]:.4g} at age {then[early][0]:g}, but nobody is ill before "
                f"start_age = {self.start_age:g}. Make p0 zero there, or lower start_age."
            )
        known[then < self.start_age] = self.initial_prevalence
        if duration is not None:
            begun = then >= self.start_age
            ill_for[begun] = Rate("duration", duration)(t0, then[begun])
        age = np.maximum(then, self.start_age)
        start = age
        if duration is None and self.mortality.by_duration:
            # The durations come from the cohort's past, unless nobody in it was ill.
            start = np.where(self._ever_ill(t - a, age), self.start_age, age)
        p_start = np.where(age > start, self.initial_prevalence, known)
        origins = self._points(t, a)._replace(
            start=start, p_start=p_start, onset=start - ill_for, known=age, p_known=known
        )
        p, _ = self._solve(origins)
        return p

    def _ever_ill(self, birth: Array, age: Array) -> np.ndarray:
        """Say whether anyone in each cohort has started ill, fallen ill or come in ill, up to this age."""

        def first_cases(a: Array, k: Index) -> Array:
            t = birth.ravel()[k] + a
            return self.incidence(t, a) + np.maximum(self.migration.term(t, a, 0.0), 0)

        begun = np.flatnonzero(age > self.start_age)
        cases = np.zeros(age.size)
        cases[begun] = integrals(
            lambda a, k: first_cases(a, begun[k]),
            np.full(begun.size, self.start_age),
            age.ravel()[begun],
            1e-3,
        )
        return (cases + self.initial_prevalence > 0).reshape(age.shape)

    def _points(self, t: Array, a: Array) -> Points:
        """Return the points, on cohorts that begin at the start age. If no rate takes t, they all share one cohort."""
        birth = t - a if depends_on_time(self) else np.zeros(a.shape)
        start, p = np.full(a.shape, self.start_age), np.full(a.shape, self.initial_prevalence)
        return Points(birth, start, p_start=p, onset=start, known=start, p_known=p, age=a)

    def _solve(self, points: Points, with_mean: bool = False) -> Array:
        """Return p and the mean as `solve` does, but for points of any shape and any age."""
        shape, points = points.age.shape, Points(*map(np.ravel, points))
        p = np.where(points.age >= self.start_age, points.p_known, 0)
        mean = np.zeros(p.size)
        if (later := np.flatnonzero(points.age > points.known + SAME_AGE)).size:
            p[later], mean[later] = solve(self, points.take(later), with_mean)
        return np.reshape([p, mean], (2, *shape))
