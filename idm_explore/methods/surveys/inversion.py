"""Incidence from prevalence: the model's equation, solved for i."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Mask, by_age, increasing_ages, number, numbers
from idm_explore.model.equation import checked_parts
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.results import Table

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_FULL = 1 - 1e-12
_TABULATED = 300  # ages, up to which a table of weights is small


@dataclass(frozen=True, eq=False, repr=False)
class IncidenceEstimate(Table):
    """Incidence per person-year without the disease at time ``t``, with the prevalence it rests on."""

    ages: Array
    incidence: Array
    prevalence: Array
    #: True where the estimate is below 0: the data and the assumptions disagree there.
    negative: Mask
    t: float

    _columns: ClassVar[tuple[str, ...]] = ("ages", "incidence", "prevalence", "negative")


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

    This assumes that prevalence at each age does not change with calendar time.

    Parameters
    ----------
    ages : array
        At least two, in years and rising.
    prevalence : array
        The proportion ill at each age.
    mortality : Mortality
        Two measures of mortality, with rates per person-year. Neither may depend on duration.
    t : float
        The calendar time at which the rates are read, in years.
    remission : float, AgeTable or function of t and a
        Recoveries per person-year with the disease.
    migration : Migration, optional
        By default the population is closed.
    at : float or array, optional
        The ages to estimate at, in years; the default is ``ages``.

    Returns
    -------
    IncidenceEstimate
        The ``incidence`` per healthy person-year at ``ages`` and time ``t``, and the ``prevalence`` that it rests on.
        ``negative`` marks the ages at which the data and the assumptions disagree.

    Examples
    --------
    At age 70, i = 0.01 / 0.8 + 0.2 × 0.05.

    >>> import idm_explore as idm
    >>> mortality = idm.Mortality(m0=0.02, m1=0.07)
    >>> estimate = idm.incidence_from_one_survey([60, 70, 80], [0.1, 0.2, 0.3], mortality, at=70)
    >>> estimate.incidence.round(4).tolist()
    [0.0225]
    """
    ages = increasing_ages(ages, at_least=2)
    values = by_age("prevalence", prevalence, ages, high=1)
    return Inversion(Design([ages], [number("t", t)], at), mortality, remission, migration).estimate([values])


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
    second_ages: ArrayLike | None = None,
) -> IncidenceEstimate:
    """Algorithm 2.1 of Brinks and Landwehr: follow each cohort from p(t0, a − Δ/2) to p(t1, a + Δ/2).

    Their mean stands for p, and their difference over Δ = t1 − t0 for (∂t + ∂a) p, midway between the surveys.
    Between its ages a survey is read from its natural cubic spline; it is never extrapolated.

    Parameters
    ----------
    ages : array
        At least two, in years and rising.
    first, second : array
        The proportion ill at each age, in the earlier and in the later survey.
    t0, t1 : float
        Their calendar times, in years.
    mortality : Mortality
        Two measures of mortality, with rates per person-year. Neither may depend on duration.
    remission : float, AgeTable or function of t and a
        Recoveries per person-year with the disease.
    migration : Migration, optional
        By default the population is closed.
    at : float or array, optional
        The ages to estimate at, in years. The default is those of ``ages`` that lie at least Δ/2 from both ends, or
        the middle age if there are none.
    second_ages : array, optional
        The ages of the second survey, if they are not those of the first.

    Returns
    -------
    IncidenceEstimate
        The ``incidence`` per healthy person-year at ``ages`` and time ``t``, and the ``prevalence`` that it rests on.
        ``negative`` marks the ages at which the data and the assumptions disagree.

    Examples
    --------
    One cohort goes from 10% at age 60 to 30% at age 70. At 65, i = 0.02 / 0.8 + 0.2 × 0.05.

    >>> import idm_explore as idm
    >>> mortality = idm.Mortality(m0=0.02, m1=0.07)
    >>> estimate = idm.incidence_from_two_surveys([60, 70], [0.1, 0.2], [0.15, 0.3], 2010, 2020, mortality)
    >>> estimate.t, estimate.ages.tolist(), estimate.incidence.round(4).tolist()
    (2015.0, [65.0], [0.035])
    """
    ages = increasing_ages(ages, at_least=2)
    later = ages if second_ages is None else increasing_ages(second_ages, at_least=2)
    design = Design([ages, later], [number("t0", t0), number("t1", t1)], at)
    values = [by_age("first", first, ages, high=1), by_age("second", second, later, high=1)]
    return Inversion(design, mortality, remission, migration).estimate(values)


def negative(incidence: Array) -> Mask:
    """Mark the estimates that are below 0 by more than the ripple that rounding and a spline leave."""
    return incidence < -max(1e-9, 1e-6 * np.abs(incidence).max())


class Design:
    """The ages and times of one or two surveys, and the ages ``at`` and time ``t`` of the estimate."""

    def __init__(self, ages: Sequence[Array], times: Sequence[float], at: ArrayLike | None) -> None:
        if len(times) not in (1, 2):
            raise InputError(f"There are {len(times)} surveys. Give one or two.")
        self.ages, self.half = ages, (times[-1] - times[0]) / 2
        self.t = times[0] + self.half
        if len(times) == 2 and self.half <= 0:
            raise InputError(
                f"t1 = {times[1]:g} is not after t0 = {times[0]:g}. Give the earlier survey first."
            )
        first, last = ages[0], ages[-1]
        low = max(first[0] + self.half, last[0] - self.half)
        high = min(first[-1] + self.half, last[-1] - self.half)
        if low > high + 1e-9:
            raise InputError(
                f"The surveys are {2 * self.half:g} years apart and cover ages {first[0]:g} to {first[-1]:g} and "
                f"{last[0]:g} to {last[-1]:g}, so no cohort is in both. Use closer surveys, or a wider range of ages."
            )
        if at is None:
            inside = first[(first >= low - 1e-9) & (first <= high + 1e-9)]
            at = inside if inside.size else [(low + high) / 2]
        self.at = np.atleast_1d(
            numbers("at", at, low - 1e-9, high + 1e-9, "The surveys say nothing about other ages.")
        )
        if self.at.ndim != 1 or not self.at.size:
            raise InputError(f"at has shape {self.at.shape}. Give one age, or a list of ages.")

    def read(self, prevalences: Sequence[Array]) -> tuple[Array, Array]:
        """Return p and its yearly change, shape (..., at), from each survey's prevalence, shape (..., ages)."""
        if self.half:  # Two surveys give each cohort's value in the first and in the second.
            earlier = _spline(self.ages[0], prevalences[0], self.at - self.half, derivative=0)
            later = _spline(self.ages[1], prevalences[1], self.at + self.half, derivative=0)
            p, change = (earlier + later) / 2, (later - earlier) / (2 * self.half)
        else:
            p = _spline(self.ages[0], prevalences[0], self.at, derivative=0)
            change = _spline(self.ages[0], prevalences[0], self.at, derivative=1)
        return p.clip(0, _FULL), change  # A spline can leave [0, 1] between two ages.


def _spline(ages: Array, values: Array, at: Array, derivative: int) -> Array:
    """Return the natural spline through ``values``, shape (..., ages), or its slope."""
    if max(ages.size, at.size) > _TABULATED:
        return _natural_spline(ages, values)(at, derivative)
    return values @ _weights(tuple(ages.tolist()), tuple(at.tolist()), derivative)


@lru_cache(8)
def _weights(ages: tuple[float, ...], at: tuple[float, ...], derivative: int) -> Array:
    """A spline is linear in its values, so those of the unit vectors serve every survey and replicate."""
    return _natural_spline(np.array(ages), np.eye(len(ages)))(at, derivative)


def _natural_spline(ages: Array, values: Array) -> CubicSpline:
    from scipy.interpolate import CubicSpline  # Slow to import, and a first plot should not wait for it.

    return CubicSpline(ages, values, axis=-1, bc_type="natural")


class Inversion:
    """A design with the analyst's assumptions. The rates are read once, for any number of replicates."""

    def __init__(
        self, design: Design, mortality: Mortality, remission: RateLike, migration: Migration | None
    ) -> None:
        self.design = design
        self.mortality, self.migration = checked_parts(mortality, migration)
        if mortality.by_duration:
            raise InputError(
                f"{mortality.by_duration.name} depends on duration, which a survey does not show. Give its mean "
                "over those ill instead: a number, or for a known model m1=model.diseased_mortality."
            )
        self.deaths = {name: rate(design.t, design.at) for name, rate in mortality.rates.items()}
        self.remission = Rate("remission", remission)(design.t, design.at)

    def incidence(self, p: Array, change: Array, R_factor: Array | None = None) -> Array:
        """i = (change + r p − μ) / (1 − p) + p (m1 − m0), shape (..., at), with R times ``R_factor``."""
        deaths = self.deaths if R_factor is None else {**self.deaths, "R": self.deaths["R"] * R_factor}
        gain, loss, f = self.mortality.flows(deaths, p)
        mu = self.migration.term(self.design.t, self.design.at, p)
        return (change + (loss + self.remission) * p - mu) / (1 - p) + f * p - gain

    def estimate(self, prevalences: Sequence[Array]) -> IncidenceEstimate:
        """Return the estimate from each survey's prevalence, or refuse one that cannot be inverted."""
        at = self.design.at
        p, change = self.design.read(prevalences)
        if (full := p >= _FULL).any():
            raise InputError(
                f"The prevalence reaches 1 at age {at[full][0]:g}, where nobody is left to fall ill. "
                "Leave that age out, or merge it with the one before."
            )
        self.mortality.check(self.deaths, p, at)
        incidence = self.incidence(p, change)
        return IncidenceEstimate(at, incidence, p, negative(incidence), self.design.t)
