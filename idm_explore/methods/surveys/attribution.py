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

    The analyst assumes ``mortality`` (left out: the true one, averaged over durations) and ``migration`` (left
    out: none), and knows the remission. Linearisation comes first: it is the error that remains when every
    assumption is right, from the spline between the ages and the straight line over the gap. The other three
    are separate terms of the equation at the prevalence so read, so their order does not matter.
    The model is solved once.
    """
    ages, times = increasing_ages(ages, at_least=2), numbers("t", t).ravel()
    design = Design([ages] * times.size, times.tolist(), at)
    at = design.at
    pair = checked_parts(model.mortality if mortality is None else mortality, migration)[0].pair

    around = design.t + np.array([0, -_TREND_STEP, _TREND_STEP] if times.size == 1 else [0])
    seen = times.size * ages.size
    state = model.state(
        np.append(times.repeat(ages.size), around.repeat(at.size)),
        np.append(np.tile(ages, times.size), np.tile(at, around.size)),
    )
    surveyed = state.prevalence[:seen].reshape(times.size, -1)
    nearby = state.prevalence[seen:].reshape(around.size, -1)
    drift = (nearby[2] - nearby[1]) / (2 * _TREND_STEP) if times.size == 1 else 0.0

    def true_rate(name: str) -> RateLike:
        rate = model.mortality.rates.get(name)
        if rate is None or rate is model.mortality.by_duration:
            return lambda a: getattr(state, name)[seen : seen + at.size]
        return rate

    # The truth is stated by the same two measures as the assumption, so that a right assumption costs nothing.
    truth = Mortality(**{name: true_rate(name) for name in pair})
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
