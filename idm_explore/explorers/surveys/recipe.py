"""The headline numbers of the surveys tab, by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import idm_explore as idm
from idm_explore.explorers.analyst_recipe import (
    Analyst,
    Known,
    analyst_of,
    estimate_incidence,
    judged,
    taken_as_known,
    within_reach,
)
from idm_explore.methods.surveys.attribution import ErrorSources
from idm_explore.methods.surveys.bands import IncidenceBands
from idm_explore.methods.surveys.smoothing import Smoothing
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario

OLDEST = 100  # no age group reaches beyond, unless the disease starts about there
NEARLY_ALL = 0.9  # the estimate divides by 1 − p, so it stops where the surveys show this share ill


class Findings(NamedTuple):
    """The surveys, and what the analyst makes of them. Errors are per person-year, at the estimate's ages."""

    numbers: dict[str, float]
    samples: list[idm.Survey]
    estimate: IncidenceBands
    exact: ErrorSources  # of an analyst who sees the exact prevalence
    error: np.ndarray
    bias: np.ndarray


def analyse_surveys(
    scenario: Scenario, tolerance: float, settings: Settings, cases: ArrayLike | None = None
) -> Findings:
    """Draw the surveys unless their ``cases`` are given, estimate the incidence, and split its error."""
    analyst = analyst_of(scenario, settings)
    smoothing: Smoothing = "auto" if settings["smoothing"] == "auto" else float(settings["smoothing"])
    ages, known, exact = exact_surveys(scenario, tolerance, analyst, settings["group_width"])

    # Each survey examines the same number of people in each age group. A Survey calls them ``alive``.
    alive = np.full(ages.size, int(settings["sample_size"]) // ages.size)
    if cases is None:
        cases = np.random.default_rng(settings["seed"]).binomial(alive, exact.surveyed)
    samples = [idm.Survey(ages, alive, ill, t) for ill, t in zip(np.array(cases), analyst.times, strict=True)]

    at = until_nearly_all_are_ill(exact.ages, analyst, samples, smoothing)
    estimate = idm.incidence_with_bands(samples, smoothing=smoothing, at=at, **known._asdict())

    # The same analysis of the expected counts has the bias, but no chance.
    curves = []
    for p, years in zip(exact.surveyed, estimate.smoothing, strict=True):
        expected = idm.Survey(ages, alive, alive * p)
        curves.append(idm.smooth_prevalence(expected, years).prevalence)
    without_chance = estimate_incidence(analyst, known, ages, curves, at)

    true = exact.true[: at.size]
    error = estimate.incidence - true
    bias = without_chance.incidence - true
    in_the_band = (estimate.lower <= true) & (true <= estimate.upper)
    numbers = {
        "Typical yearly error": typical(error),
        "Chance alone": typical(error - bias),
        "Bias alone": typical(bias),
        "Ages with the truth in the band": float(in_the_band.mean()),
    }
    return Findings(numbers, samples, estimate, exact, error, bias)


@remembered(4)  # Another sample of the same population needs no solve.
def exact_surveys(
    scenario: Scenario, tolerance: float, analyst: Analyst, group_width: float
) -> tuple[np.ndarray, Known, ErrorSources]:
    """Return the ages of the groups, the analyst's assumptions, and the errors if p there were known exactly."""
    model = scenario.solved_to(tolerance)
    ages = group_middles(scenario, group_width)
    at = ages_to_estimate(scenario, analyst, ages)
    known = taken_as_known(analyst, scenario, model, at)
    exact = idm.error_sources(model, analyst.times, ages, known.mortality, migration=known.migration, at=at)
    return ages, known, exact


def surveyed_ages(scenario: Scenario) -> tuple[float, float]:
    """Return the ages between which the groups lie."""
    if scenario.start_age > OLDEST - 5:
        return scenario.start_age, scenario.end_age
    return scenario.start_age, min(scenario.end_age, OLDEST)


def group_middles(scenario: Scenario, width: float) -> np.ndarray:
    """Return the middle of each age group."""
    first, end = surveyed_ages(scenario)
    groups = (end - first) // width
    return first + width * (np.arange(groups) + 0.5)


def ages_to_estimate(scenario: Scenario, analyst: Analyst, middles: np.ndarray) -> np.ndarray:
    """Return the ages with new cases on which groups with these middles have something to say."""
    if middles.size < 2:  # one group shows no slope
        return np.empty(0)
    return within_reach(analyst, scenario.ages[judged(scenario)], middles)


def until_nearly_all_are_ill(
    at: np.ndarray, analyst: Analyst, samples: list[idm.Survey], smoothing: Smoothing
) -> np.ndarray:
    """Return the ages ``at`` up to where the samples show nearly all as ill, and at least the first."""
    from scipy.interpolate import CubicSpline

    if all(sample.prevalence.max() <= NEARLY_ALL / 2 for sample in samples):
        return at
    seen = []  # the prevalence of each birth cohort, in each survey
    for sample in samples:
        curve = CubicSpline(
            sample.ages, idm.smooth_prevalence(sample, smoothing).prevalence, bc_type="natural"
        )
        seen.append(curve(at + (sample.t - analyst.t)))
    prevalence = np.mean(seen, axis=0)
    for k in range(1, at.size):
        if prevalence[k] > NEARLY_ALL:
            return at[:k]
    return at


def typical(error: np.ndarray) -> float:
    """Return the root mean square over the ages."""
    return float(np.sqrt(np.mean(error**2)))
