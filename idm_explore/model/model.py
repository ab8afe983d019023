"""The illness-death model, and the questions it answers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Index, Mask, lexis_points, number
from idm_explore.model.durations import Durations, durations, life_line
from idm_explore.model.equation import Equation, State, depends_on_time, usual_tolerance
from idm_explore.model.errors import InputError
from idm_explore.model.mortality import Start
from idm_explore.model.quadrature import integrals
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.solver.error_control import solve
from idm_explore.model.solver.steps import SAME_AGE, Points


class Model(Equation):
    """(∂t + ∂a) p = (1 − p)(i − p (m1* − m0)) − r p + μ, from p = ``initial_prevalence`` at ``start_age``.

    Each rate is a number, an AgeTable, or a function whose parameter names (t, a, d) say what it depends on.

    Parameters
    ----------
    incidence : float, AgeTable or function of t and a
        i, the new cases per person-year without the disease.
    mortality : Mortality
        Any two of m, m0, m1 and R. Only m1 and R may take the duration d.
    remission : float, AgeTable or function of t and a
        r, the recoveries per person-year with the disease.
    migration : Migration, optional
        The flows that make μ. Without it the population is closed.
    start_age : float
        The age in years at which each cohort starts. Before it p is 0.
    tolerance : float, optional
        The absolute error allowed in p: 1e-6 by default, 1e-5 where mortality depends on duration. Larger is faster.
        A small p is also held to 0.1% of itself, or to 100 times the tolerance if that is more.
    initial_prevalence : float
        The proportion who are ill at ``start_age``. They have duration 0 there.

    Examples
    --------
    With constant rates, prevalence levels off at i / (m1 − m0) = 0.02 / 0.2.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.02, idm.Mortality(m0=0.05, m1=0.25), start_age=40)
    >>> model.prevalence(2020, [40, 50, 100]).round(3).tolist()
    [0.0, 0.085, 0.1]
    """

    def replace(self, **changes: object) -> Model:
        """Return a copy with some of the arguments changed.

        Parameters
        ----------
        **changes : object
            Arguments of `Model`, by name. A tolerance that is at its default follows a new mortality.

        Returns
        -------
        Model
            The copy. This model stays as it is.

        Examples
        --------
        With remission and no excess deaths, prevalence levels off at i / (i + r).

        >>> import idm_explore as idm
        >>> lifelong = idm.Model(0.1, idm.Mortality(m0=0.01, R=1))
        >>> round(float(lifelong.replace(remission=0.4).prevalence(2020, 60)), 4)
        0.2
        """
        arguments = vars(self).copy()
        if self.tolerance == usual_tolerance(self.mortality):
            arguments["tolerance"] = None
        arguments.update(changes)
        return Model(**arguments)

    def prevalence(self, t: ArrayLike, a: ArrayLike) -> Array:
        """Return p(t, a), the share of the living who are ill.

        Parameters
        ----------
        t, a : array_like
            Calendar time and age, in years. They broadcast: a point, a survey, a cohort or a surface.

        Returns
        -------
        float or ndarray
            The prevalence, as a proportion.

        Examples
        --------
        A harmless disease has p = 1 − exp(−i a).

        >>> import idm_explore as idm
        >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
        >>> model.prevalence(2020, [10, 50]).round(4).tolist()
        [0.0952, 0.3935]
        """
        p, _ = self._solve(self._points(*lexis_points(t, a)))
        return p

    def diseased_mortality(self, t: ArrayLike, a: ArrayLike) -> Array:
        """Return m1*(t, a), the mean of m1 over the durations of those ill; at duration 0 if nobody is ill.

        Parameters
        ----------
        t, a : array_like
            Calendar time and age, in years. They broadcast.

        Returns
        -------
        float or ndarray
            The deaths per person-year with the disease.

        Examples
        --------
        At 60 nobody is ill yet. At 60.5 all the ill are in their first year, and at 80 most have outlived it.

        >>> import idm_explore as idm
        >>> mortality = idm.Mortality(m0=0.02, m1=lambda d: 0.3 if d < 1 else 0.1)
        >>> model = idm.Model(0.01, mortality, start_age=60)
        >>> model.diseased_mortality(2020, [60, 60.5, 80]).round(2).tolist()
        [0.3, 0.3, 0.12]
        """
        return self.state(t, a).m1

    def state(self, t: ArrayLike, a: ArrayLike) -> State:
        """Return the prevalence, all four mortality measures and the migration term, from one solve.

        Parameters
        ----------
        t, a : array_like
            Calendar time and age, in years. They broadcast.

        Returns
        -------
        State
            ``prevalence`` is a proportion. ``m0``, ``m1`` (which is m1*) and the general mortality ``m`` are per
            person-year, and ``R`` is m1* / m0. ``mu`` is the change in prevalence that migration makes, per year.

        Examples
        --------
        Prevalence has levelled off at 0.02 / 0.2, so m = 0.9 × 0.05 + 0.1 × 0.25.

        >>> import idm_explore as idm
        >>> state = idm.Model(0.02, idm.Mortality(m0=0.05, m1=0.25)).state(2020, 80)
        >>> print(f"p = {state.prevalence:.3f}, m = {state.m:.3f}, R = {state.R:.1f}")
        p = 0.100, m = 0.070, R = 5.0
        """
        return self._state(*lexis_points(t, a))

    def _state(self, t: Array, a: Array, start: Start | None = None) -> State:
        by_duration = self.mortality.by_duration
        points = self._points_after(start, t, a) if start else self._points(t, a)
        p, mean = self._solve(points, with_mean=bool(by_duration))
        if by_duration:
            somebody_ill = (p > 0) & (a > self.start_age + SAME_AGE)
            mean = np.where(somebody_ill, mean * by_duration.factor(t, a), by_duration(t, a, 0.0))
        values = self.mortality.values(t, a, mean)
        m0, m1 = (np.maximum(m, 0) for m in self.mortality.split(values, p))
        with np.errstate(all="ignore"):
            R = values["R"] if "R" in values else np.where(m1 == m0, 1.0, m1 / m0)
        return State(p, m0, m1, (1 - p) * m0 + p * m1, R[()], self.migration.term(t, a, p)[()])

    def durations(self, t: float, a: float) -> Durations:
        """Return how long those ill at one point have been ill, and the kernel Y, to about three digits.

        Parameters
        ----------
        t, a : float
            Calendar time and age, in years. Somebody must be ill there.

        Returns
        -------
        Durations
            ``durations`` are the middles of quarter-year classes, in years. At each, ``density`` is the share of the
            ill per year of duration, and ``kernel`` is Y. ``mean`` is their mean duration so far, in years.

        Examples
        --------
        Here Y(d) = exp(−(m1 − m0 − i) d) = exp(−0.25 d), so the mean is 1 / 0.25.

        >>> import idm_explore as idm
        >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.28))
        >>> round(model.durations(2020, 80).mean, 1)
        4.0
        """
        t, a = number("t", t), number("a", a, 0, 1000)
        ages = life_line(self, a)
        return durations(self, t, a, self.state(t - a + ages, ages))

    def project(
        self, t: ArrayLike, a: ArrayLike, t0: float, p0: RateLike, *, duration: RateLike | None = None
    ) -> Array:
        """Return p(t, a) for t ≥ t0, given the age profile p0(a) at time t0.

        Parameters
        ----------
        t, a : array_like
            Calendar time and age, in years. They broadcast.
        t0 : float
            The calendar time at which the prevalence is known, in years.
        p0 : float, AgeTable or function of a
            The prevalence then, as a proportion.
        duration : float or function of a, optional
            The years that all those ill at t0 have been ill, by their age at t0. This matters where mortality depends
            on duration. Without it they have the mix of durations that this model gives their age at t0 (duration 0
            if it has nobody ill).

        Returns
        -------
        float or ndarray
            The prevalence, as a proportion.

        Examples
        --------
        Nobody falls ill any more, and the ill recover at 0.1 a year: p = 0.2 exp(−0.1 (t − 2020)).

        >>> import idm_explore as idm
        >>> model = idm.Model(0, idm.Mortality(m0=0.01, R=1), remission=0.1)
        >>> model.project([2020, 2030], 70, t0=2020, p0=0.2).round(4).tolist()
        [0.2, 0.0736]
        """
        t, a = lexis_points(t, a)
        t0 = number("t0", t0)
        if (t < t0).any():
            raise InputError(f"t is {t.min():g}, before t0 = {t0:g}. A projection runs forward: give t ≥ t0.")
        start, model = Start(t0, p0, duration), self
        if self.mortality.given_start:
            model = self.replace(mortality=self.mortality.given_start(start), tolerance=self.tolerance)
        p, _ = model._solve(model._points_after(start, t, a))
        return p

    def _points_after(self, given: Start, t: Array, a: Array) -> Points:
        """Return the points, on cohorts whose prevalence is ``given`` at some earlier time."""
        t0, p0, duration = given
        then = a - (t - t0)  # the age at t0
        then = np.where(np.abs(then - self.start_age) < 1e-9, self.start_age, then)
        known, ill_for = np.zeros(a.shape), np.zeros(a.shape)
        born = then >= 0
        known[born] = Rate("p0", p0, high=1)(t0, then[born])
        early = (then < self.start_age) & (known > self.tolerance + self.initial_prevalence)
        if early.any():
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
        return self._points(t, a)._replace(
            start=start, p_start=p_start, onset=start - ill_for, known=age, p_known=known
        )

    def _ever_ill(self, birth: Array, age: Array) -> Mask:
        """Say whether anyone in each cohort has started ill, fallen ill or come in ill, up to this age."""

        def first_cases(a: Array, k: Index) -> Array:
            t = births[k] + a
            return self.incidence(t, a) + np.maximum(self.migration.term(t, a, 0.0), 0)

        # Many points lie on one cohort.
        (births, ages), cohort = np.unique(
            [birth.ravel().round(8), age.ravel().round(8)], axis=1, return_inverse=True
        )
        begun = np.flatnonzero(ages > self.start_age)
        cases = np.zeros(ages.size)
        cases[begun] = integrals(
            lambda a, k: first_cases(a, begun[k]), np.full(begun.size, self.start_age), ages[begun], 1e-3
        )
        return (cases + self.initial_prevalence > 0)[cohort].reshape(age.shape)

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
