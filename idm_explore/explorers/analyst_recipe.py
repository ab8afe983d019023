"""An imagined analyst, who surveys a scenario and estimates its incidence. The controls are in ``analyst.py``."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.methods.surveys.inversion import IncidenceEstimate
from idm_explore.model.rates import RateLike
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario


class Analyst(NamedTuple):
    """Someone who surveys the prevalence at one or two times, and estimates the incidence at time t."""

    times: tuple[float, ...]
    t: float  # midway between the surveys
    assumed_R: float | None  # None if the analyst knows the true R of each age
    allows_for_migration: bool


class Known(NamedTuple):
    """What the analyst takes as known, rightly or wrongly."""

    mortality: idm.Mortality
    remission: RateLike
    migration: idm.Migration | None


def analyst_of(scenario: Scenario, settings: Settings) -> Analyst:
    """Return the analyst whom the settings describe."""
    times = [scenario.t]
    if settings["surveys"] == "two":
        times.append(scenario.t + settings["survey_gap"])
    assumed_R = None
    if settings["analyst_mortality"] == "assumed":
        assumed_R = settings["assumed_relative_mortality"]
    allows_for_migration = settings["analyst_migration"] == "known"
    return Analyst(tuple(times), sum(times) / len(times), assumed_R, allows_for_migration)


def taken_as_known(
    analyst: Analyst, scenario: Scenario, model: idm.Model, at: np.ndarray, true_R: np.ndarray | None = None
) -> Known:
    """Return the analyst's assumptions for the ages ``at``. Give the ``true_R`` there if it is already solved.

    The analyst always knows remission, and whichever of m and m0 the scenario is given by.
    """
    if analyst.assumed_R is None:
        R = model.state(analyst.t, at).R if true_R is None else true_R
        mortality = scenario.mortality_with(lambda a: np.interp(a, at, R))
    else:
        mortality = scenario.assuming(analyst.assumed_R)
    migration = model.migration if analyst.allows_for_migration else None
    return Known(mortality, model.remission, migration)


def estimate_incidence(
    analyst: Analyst, known: Known, ages: np.ndarray, prevalences: Iterable[np.ndarray], at: np.ndarray
) -> IncidenceEstimate:
    """Return the estimate for the ages ``at``, from each survey's prevalence at ``ages``."""
    if len(analyst.times) == 1:
        (only,) = prevalences
        return idm.incidence_from_one_survey(ages, only, t=analyst.t, at=at, **known._asdict())
    first, second = prevalences
    t0, t1 = analyst.times
    return idm.incidence_from_two_surveys(ages, first, second, t0, t1, at=at, **known._asdict())


def within_reach(analyst: Analyst, at: np.ndarray, surveyed: np.ndarray) -> np.ndarray:
    """Return those of the ages ``at`` whose birth cohorts are within the ``surveyed`` ages in every survey."""
    half_gap = (analyst.times[-1] - analyst.times[0]) / 2
    return at[(at >= surveyed[0] + half_gap) & (at <= surveyed[-1] - half_gap)]


def falling_ill(scenario: Scenario, ages: np.ndarray) -> np.ndarray:
    """Mark the ages with enough incidence for a relative error to mean something."""
    incidence = scenario.disease.model.incidence(scenario.t, ages)
    return incidence > 1e-3 * incidence.max(initial=0)


def judged(scenario: Scenario) -> np.ndarray:
    """Mark those of the scenario's ages at which an estimate of incidence is held against the truth."""
    first, last, _step = scenario.disease.estimate_ages
    ages = scenario.ages
    return (ages >= first) & (ages <= last) & falling_ill(scenario, ages)
