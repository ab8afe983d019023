"""What the model's rates mean for one person: the risk of falling ill, and the years left to live."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, number
from idm_explore.model.coverage import BeyondTable
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import AccuracyWarning, InputError
from idm_explore.model.individual_mortality import checked_model, individual_mortality
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate
from idm_explore.model.results import Result

# Five nodes in each panel, the outer ones just inside so that a jump on a border costs nothing.
_NODES = np.array([1e-9, 0.25, 0.5, 0.75, 1 - 1e-9])
_POWERS = np.arange(1, 6)
#: Integrates the polynomial through the nodes from the panel's start to each node.
_RUNNING = (_NODES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(np.vander(_NODES, increasing=True))
_FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1])
_LONG = 15  # years to follow, of which a third must be lived, for yearly knots to be enough


@dataclass(frozen=True, eq=False, repr=False)
class LifeExpectancy(Result):
    """Years still to live, for three people of the same age.

    ``healthy`` is all the years of one who is free of the disease now: ``years_free`` without it, and ``years_ill``
    with it. ``with_disease`` is for one who falls ill today, and ``without_disease`` for one who never can.
    Falling ill today costs ``years_lost`` against the one who never can, and ``years_lost_against_healthy`` against
    the one who may yet. ``outliving`` is the highest of the three chances of being alive at the age where counting
    stops; unless it is near 0, the figures are cut short.
    """

    healthy: float
    years_ill: float
    with_disease: float
    without_disease: float
    years_lost: float
    outliving: float
    years_free: float
    years_lost_against_healthy: float


class _Course(NamedTuple):
    """At some ages: the ``hazard`` of leaving, and the ``gains`` g that count for as long as the person stays."""

    hazard: Array
    gains: list[Array]


class _Expected(NamedTuple):
    totals: list[float]  #: of each gain
    staying: float  #: the chance of not having left when counting stops


def lifetime_risk(
    model: Model, t: float, age: float | None = None, *, until: float = 110, period: bool = False
) -> float:
    """Return ∫ i exp(−∫ (i + m0)) da: the chance that someone healthy at ``age`` falls ill before ``until``.

    Only the first onset counts, so remission has no part.

    Parameters
    ----------
    model : Model
        The rates that the person meets.
    t : float
        The calendar time at which the person has that age, in years.
    age : float, optional
        In years; the model's ``start_age`` by default.
    until : float
        The age at which counting stops, in years.
    period : bool
        If true, the rates stay as they are at t. Otherwise the person meets those of the years to come.

    Returns
    -------
    float
        A probability, from 0 to 1.

    Examples
    --------
    With constant rates and time enough, the risk is i / (i + m0).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.02, idm.Mortality(m0=0.08, R=2))
    >>> round(idm.lifetime_risk(model, t=2020), 3)
    0.2
    """
    return _Life(model, t, age, until, period).risk()


def life_expectancy(
    model: Model, t: float, age: float | None = None, *, until: float = 110, period: bool = False
) -> LifeExpectancy:
    """Return ∫ exp(−∫ ((1 − p) m0 + p m1*)) da from ``age`` to ``until``, where p is a person's chance of being ill.

    The person may recover and relapse, and does not migrate.

    Parameters
    ----------
    model : Model
        The rates that the person meets.
    t : float
        The calendar time at which the person has that age, in years.
    age : float, optional
        In years; the model's ``start_age`` by default.
    until : float
        The age at which counting stops, in years.
    period : bool
        If true, the rates stay as they are at t. Otherwise the person meets those of the years to come.

    Returns
    -------
    LifeExpectancy
        Years still to live: ``healthy`` for one who is free of the disease now (``years_free`` of them without it
        and ``years_ill`` with it), ``with_disease`` for one who falls ill today, and ``without_disease`` for one who
        never can. Falling ill today costs ``years_lost`` against the last, and ``years_lost_against_healthy`` against
        the first. Unless the chance ``outliving`` is near 0, ``until`` cuts the figures short.

    Examples
    --------
    At a constant death rate m, 1 / m years remain.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.02, idm.Mortality(m0=0.1, m1=0.25))
    >>> life = idm.life_expectancy(model, t=2020)
    >>> print(f"{life.without_disease:.1f} − {life.with_disease:.1f} = {life.years_lost:.1f}")
    10.0 − 4.0 = 6.0
    """
    life = _Life(model, t, age, until, period)
    healthy, ill = life.follow(0), life.follow(1)
    immune = life.expect(lambda a: _Course(hazard=life.deaths["m0"](a=a), gains=[np.ones(a.size)]))
    years, years_ill = healthy.totals
    with_disease, _ = ill.totals
    (without_disease,) = immune.totals
    return LifeExpectancy(
        healthy=years,
        years_ill=years_ill,
        with_disease=with_disease,
        without_disease=without_disease,
        years_lost=without_disease - with_disease,
        outliving=max(healthy.staying, ill.staying, immune.staying),
        years_free=years - years_ill,
        years_lost_against_healthy=years - with_disease,
    )


def risk_and_years(model: Model, t: float, age: float, until: float) -> tuple[float, float, float]:
    """Return the period's `lifetime_risk`, and the years free and ill of its `life_expectancy`, in far less time."""
    life = _Life(model, t, age, until, period=True)
    risk = life.risk()
    if model.tolerance >= 1e-3 and until - age > _LONG:
        years, years_ill = life.follow_by_years().totals
        if years > _LONG / 3:
            return risk, years - years_ill, years_ill
    years, years_ill = life.follow(0).totals
    return risk, years - years_ill, years_ill


class _Life:
    """The rates that one person meets, as functions of age (and duration) alone."""

    def __init__(self, model: Model, t: float, age: float | None, until: float, period: bool) -> None:
        model, t = checked_model("model", model), number("t", t)
        self.age = model.start_age if age is None else number("age", age, 0, 1000, "Give the time first.")
        self.until, self.tolerance = number("until", until, 0, 1000), model.tolerance
        if self.until <= self.age:
            raise InputError(
                f"age is {self.age:g}, but counting stops at until = {self.until:g}. Raise until."
            )

        def met(rate: Rate, from_age: float = 0) -> Rate:
            def values(a: Array, d: Array | None = None) -> Array:
                at = np.maximum(a, from_age)
                time = t if period else t + at - self.age
                return np.where(a >= from_age, rate(time, at, d), 0.0)

            if not from_age and "t" not in rate.needs:
                return rate
            return Rate(rate.name, values, "ad", needs="ad" if "d" in rate.needs else "a")

        self.incidence, self.remission = met(model.incidence, model.start_age), met(model.remission)
        self.deaths = {name: met(rate) for name, rate in individual_mortality(model, period).items()}

    def risk(self) -> float:
        """Return the chance of a first onset."""

        def course(a: Array) -> _Course:
            i = self.incidence(a=a)
            return _Course(hazard=i + self.deaths["m0"](a=a), gains=[i])

        (risk,) = self.expect(course).totals
        return min(risk, 1.0)

    def person(self, p0: float) -> Model:
        """Return the model of someone who is healthy (p0 = 0) or has just fallen ill (p0 = 1)."""
        return Model(
            self.incidence,
            Mortality(**self.deaths),
            self.remission,
            start_age=self.age,
            tolerance=self.tolerance,
            initial_prevalence=p0,
        )

    def follow(self, p0: float) -> _Expected:
        """Return all the years of such a `person`, and those with the disease."""
        person = self.person(p0)

        def course(a: Array) -> _Course:
            state = person.state(0, a)
            return _Course(hazard=state.m, gains=[np.ones(a.size), state.prevalence])

        return self.expect(course)

    def follow_by_years(self) -> _Expected:
        """As ``follow(0)``, but solve only once a year, and more often at first. That suits a long life."""
        from scipy.interpolate import CubicSpline  # slow to import

        first = self.age + np.array([0, 0.25, 0.5, 1, 1.5])
        knots = np.concatenate([first, np.arange(self.age + 2, self.until - 0.1), [self.until]])
        state = self.person(0).state(0, knots)
        spline = CubicSpline(knots, [state.prevalence, state.m - state.m0], axis=1)

        def course(a: Array) -> _Course:
            p, excess = spline(a)
            return _Course(hazard=self.deaths["m0"](a=a) + excess, gains=[np.ones(a.size), p.clip(0)])

        return self.expect(course)

    def expect(self, course: Callable[[Array], _Course]) -> _Expected:
        """Return ∫ g S da for each gain g, and the final S, where S = exp(−∫ hazard).

        Panels of a year, sampled as finely as the solver does, are quartered until nothing that matters bends.
        """
        doubts: list[Warning] = []

        def sample(lower: Array, width: Array) -> tuple[Array, Array]:
            """Return the hazard, shape (panels, nodes), and the gains, shape (gains, panels, nodes)."""
            a = lower[:, None] + width[:, None] * _NODES
            with collecting(AccuracyWarning, BeyondTable) as caught:
                hazard, gains = course(a.ravel())
            doubts.extend(caught)
            return hazard.reshape(a.shape), np.reshape(gains, (-1, *a.shape))

        lower = np.arange(self.age, self.until, 1.0)
        width = np.diff(lower, append=self.until)
        hazard, gains = sample(lower, width)
        while True:
            within = (hazard @ _RUNNING.T * width[:, None]).clip(0)  # ∫ hazard from the panel's start
            across = within[:, -1]
            survival = np.exp(-np.append(0, across.cumsum()))
            entering = survival[:-1]
            integrands = gains * np.exp(-within)
            totals = integrands @ _RUNNING[-1] @ (entering * width)

            small = (10 * totals[:, None]).clip(1e-9, 1)  # a rare event is held to a share of itself
            bend = 30 * np.abs(hazard @ _FOURTH_DIFFERENCE)
            bend += (np.abs(integrands @ _FOURTH_DIFFERENCE) / small).max(axis=0)
            steep = np.where(across > 4, across, 0)
            rough = (entering * (bend * width + steep) > 1e-4) & (width > 1e-7)
            if not rough.any() or lower.size > 5000:
                break

            pieces = np.where(rough, 4, 1)
            width = np.repeat(width / pieces, pieces)
            lower = self.age + np.append(0, width[:-1].cumsum())
            hazard, gains = np.repeat(hazard, pieces, axis=0), np.repeat(gains, pieces, axis=1)
            new = np.repeat(rough, pieces)
            hazard[new], gains[:, new] = sample(lower[new], width[new])

        if doubts:  # Let them be raised again, but only for ages that the person may reach.
            course((lower + width)[entering > 1e-6])
        return _Expected(totals.tolist(), float(survival[-1]))
