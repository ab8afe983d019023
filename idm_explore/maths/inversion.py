"""Incidence from prevalence: the model's equation, solved for i."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, by_age, increasing_ages, number, numbers
from .errors import InputError
from .migration import Migration
from .model import checked_parts
from .mortality import Mortality
from .rates import Rate, RateLike
from .results import Table


@dataclass(frozen=True, eq=False, repr=False)
class IncidenceEstimate(Table):
    """Incidence per person-year without the disease at time ``t``, with the prevalence it rests on."""

    ages: Array
    incidence: Array
    prevalence: Array
    #: True where the estimate is below 0: the data and the assumptions disagree there.
    negative: Any
    t: float

    _columns = ("ages", "incidence", "prevalence", "negative")


def incidence_from_one_survey(
    ages: ArrayLike,
    prevalence: ArrayLike,
    mortality: Mortality,
    t: float = 0.0,
    *,
    remission: RateLike = 0.0,
    migration: Migration | None = None,
    at: ArrayLike | None = None,
) -> IncidenceEstimate:
    """i = (dp/da + r p − μ) / (1 − p) + p (m1 − m0), with p the natural cubic spline through the survey.

    This assumes that prevalence at each age does not change with calendar time. The rates are read at time
    ``t``. ``at`` gives the ages to estimate at; the default is ``ages``.
    """
    ages = increasing_ages(ages, at_least=2)
    curve = _spline(ages, by_age("prevalence", prevalence, ages, high=1))
    at = ages if at is None else _within(at, ages[0], ages[-1])
    return _estimate(number("t", t), at, curve(at), curve(at, 1), mortality, remission, migration)


def incidence_from_two_surveys(
    ages: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    t0: float,
    t1: float,
    mortality: Mortality,
    *,
    remission: RateLike = 0.0,
    migration: Migration | None = None,
    at: ArrayLike | None = None,
) -> IncidenceEstimate:
    """Algorithm 2.1 of Brinks and Landwehr: follow each cohort from p(t0, a − Δ/2) to p(t1, a + Δ/2).

    Their mean stands for p, and their difference over Δ = t1 − t0 for (∂t + ∂a) p, midway between the surveys.
    Between its ages a survey is read from its natural cubic spline; it is never extrapolated. ``at`` gives the
    ages to estimate at. The default is those of ``ages`` that lie at least Δ/2 from both ends, or the middle
    age if there are none.
    """
    ages = increasing_ages(ages, at_least=2)
    t0, t1 = number("t0", t0), number("t1", t1)
    half = (t1 - t0) / 2
    if half <= 0:
        raise InputError(f"t1 = {t1:g} is not after t0 = {t0:g}. Give the earlier survey first.")
    low, high = ages[0] + half, ages[-1] - half
    if low > high + 1e-9:
        raise InputError(
            f"The surveys are {2 * half:g} years apart, but ages spans only {ages[-1] - ages[0]:g} years, so no "
            "cohort is in both. Use closer surveys, or a wider range of ages."
        )
    if at is None:
        inside = ages[(ages >= low - 1e-9) & (ages <= high + 1e-9)]
        at = inside if inside.size else [(low + high) / 2]
    at = _within(at, low, high)
    before = _spline(ages, by_age("first", first, ages, high=1))(at - half)
    after = _spline(ages, by_age("second", second, ages, high=1))(at + half)
    change = (after - before) / (2 * half)
    return _estimate(t0 + half, at, (before + after) / 2, change, mortality, remission, migration)


def _spline(ages: Array, values: Array) -> Any:
    from scipy.interpolate import CubicSpline  # Slow to import, and a first plot should not wait for it.

    return CubicSpline(ages, values, axis=-1, bc_type="natural")


def _within(at: ArrayLike, low: float, high: float) -> Array:
    return np.atleast_1d(
        numbers("at", at, low - 1e-9, high + 1e-9, "The surveys say nothing about other ages.")
    )


def _estimate(
    t: float,
    a: Array,
    p: Array,
    change: Array,
    mortality: Mortality,
    remission: RateLike,
    migration: Migration | None,
) -> IncidenceEstimate:
    mortality, migration = checked_parts(mortality, migration)
    if mortality.by_duration:
        raise InputError(
            f"{mortality.by_duration.name} depends on duration, which a survey does not show. Give its mean over "
            "those ill instead: a number, or for a known model m1=model.diseased_mortality."
        )
    if (full := p >= 1 - 1e-12).any():
        raise InputError(
            f"The prevalence reaches 1 at age {a[full][0]:g}, where nobody is left to fall ill. "
            "Leave that age out, or merge it with the one before."
        )
    p = np.maximum(p, 0)  # A spline can dip below 0 between two ages.
    deaths = {name: rate(t, a) for name, rate in mortality.rates.items()}
    mortality.check(deaths, p, a)
    gain, loss, f = mortality.flows(deaths, p)
    loss = loss + Rate("remission", remission)(t, a)
    incidence = (change + loss * p - migration.term(t, a, p)) / (1 - p) + f * p - gain
    return IncidenceEstimate(a, incidence, p, incidence < 0, t)
