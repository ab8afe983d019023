"""Why an inversion is wrong: its error by age, split by cause."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.surveys.inversion import Design, Inversion
from idm_explore.model.checks import Array, increasing_ages, numbers
from idm_explore.model.equation import checked_parts
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import RateLike
from idm_explore.model.results import Table

_TREND_STEP = 0.25  # years either side of a single survey, for the central difference ∂t p


@dataclass(frozen=True, eq=False, repr=False)
class ErrorSources(Table):
    """total = estimate − true = linearisation + mortality + migration + trend, per person-year at time ``t``."""

    ages: Array
    true: Array
    estimate: Array
    total: Array
    linearisation: Array
    mortality: Array
    migration: Array
    trend: Array
    t: float
    #: The exact prevalence that the analyst saw, shape (surveys, surveyed ages).
    surveyed: Array = field(repr=False)

    _columns = ("ages", "true", "estimate", "total", "linearisation", "mortality", "migration", "trend")


def error_sources(
    model: Model,
    t: ArrayLike,
    ages: ArrayLike,
    mortality: Mortality | None = None,
    *,
    migration: Migration | None = None,
    at: ArrayLike | None = None,
) -> ErrorSources:
    """Split the error of an analyst who sees the model's exact prevalence at ``ages``, at one or two times ``t``.

    Linearisation comes first: it is the error that remains when every assumption is right, from the spline between
    the ages and the straight line over the gap. The other three are separate terms of the equation at the
    prevalence so read, so their order does not matter. The analyst knows the remission. The model is solved once.

    Parameters
    ----------
    model : Model
        The truth.
    t : float, or two of them
        The calendar time of each survey, in years.
    ages : array
        The ages surveyed, in years and rising.
    mortality : Mortality, optional
        What the analyst assumes; by default the true one, averaged over durations.
    migration : Migration, optional
        What the analyst assumes; by default none.
    at : float or array, optional
        The ages to estimate at, in years. The default is that of the plain estimators.

    Returns
    -------
    ErrorSources
        At ``ages``, per healthy person-year: ``total`` = ``estimate`` − ``true`` = ``linearisation`` + ``mortality``
        + ``migration`` + ``trend``.

    Examples
    --------
    The ill die no faster, but the analyst assumes an excess of 0.1. At age 50 that adds 0.1 p = 0.1 (1 − exp(−0.5)).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> errors = idm.error_sources(model, 2020, range(30, 71, 5), idm.Mortality(m0=0.02, m1=0.12), at=50)
    >>> print(f"{errors.mortality[0]:.4f} of {errors.total[0]:.4f}")
    0.0393 of 0.0393
    """
    ages, times = increasing_ages(ages, at_least=2), numbers("t", t).ravel()
    design = Design([ages] * times.size, times.tolist(), at)
    at = design.at
    assumed, _ = checked_parts(model.mortality if mortality is None else mortality, migration)

    # One solve gives the surveys, and then the truth at the date of the estimate and around it.
    around = design.t + np.array([0, -_TREND_STEP, _TREND_STEP] if times.size == 1 else [0])
    seen = times.size * ages.size
    state = model.state(
        np.append(times.repeat(ages.size), around.repeat(at.size)),
        np.append(np.tile(ages, times.size), np.tile(at, around.size)),
    )
    surveyed = state.prevalence[:seen].reshape(times.size, -1)
    if times.size == 1:
        _, before, after = state.prevalence[seen:].reshape(3, -1)
        drift = (after - before) / (2 * _TREND_STEP)
    else:  # Two surveys see the trend themselves.
        drift = np.zeros(at.size)

    def true_rate(name: str) -> RateLike:
        rate = model.mortality.rates.get(name)
        if rate is None or rate is model.mortality.by_duration:
            return lambda a: getattr(state, name)[seen : seen + at.size]
        return rate

    # The truth is stated by the same two measures as the assumption, so that a right assumption costs nothing.
    truth = Mortality(**{name: true_rate(name) for name in assumed.pair})
    informed = Inversion(design, truth, model.remission, model.migration)
    assuming = Inversion(design, mortality or truth, model.remission, model.migration)
    analyst = Inversion(design, mortality or truth, model.remission, migration)

    estimate = analyst.estimate(list(surveyed)).incidence
    p, change = design.read(list(surveyed))
    true = np.where(at < model.start_age, 0, model.incidence(design.t, np.maximum(at, model.start_age)))
    best = informed.incidence(p, change + drift)
    without_trend, with_mortality = informed.incidence(p, change), assuming.incidence(p, change)
    return ErrorSources(
        ages=at,
        true=true,
        estimate=estimate,
        total=estimate - true,
        linearisation=best - true,
        mortality=with_mortality - without_trend,
        migration=estimate - with_mortality,
        trend=without_trend - best,
        t=design.t,
        surveyed=surveyed,
    )
