"""The numbers behind the likelihood tab: the MLE paper's R(d), chosen by hand and then fitted."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES
from idm_explore.explorers.likelihood.quadratic import SurveyModel, T, relative_mortality, survey_prevalence
from idm_explore.methods.likelihood.binomial import Counts
from idm_explore.methods.likelihood.fitting import Fit, fit
from idm_explore.methods.likelihood.profiles import Profile
from idm_explore.methods.surveys.sampling import draw_survey
from idm_explore.model.checks import Array
from idm_explore.model.errors import FitWarning
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, complete

TRUE_GAMMA = (0.04, 5.0, 1.0)  # made the paper's counts
BOUNDS: list[tuple[float, float]] = [(0, 0.2), (-10, 15), (0, 4)]
DURATIONS = np.linspace(0, 20, 41)

GAMMAS = (
    Number(
        "gamma1", "Curvature", 0.02, *BOUNDS[0], 0.001, symbol="γ₁", unit="per year²",
        help="How fast R(d) = γ₁ (d − γ₂)² + γ₃ rises on both sides of its lowest point. At 0, R is constant.",
    ),
    Number(
        "gamma2", "Safest duration", 5, *BOUNDS[1], 0.1, symbol="γ₂", unit="years",
        help="The duration at which R(d) is lowest. Below 0, R rises from the onset on.",
    ),
    Number(
        "gamma3", "Lowest R", 1.5, *BOUNDS[2], 0.01, symbol="γ₃",
        help="The relative mortality at duration γ₂. At 1, the ill die no faster than the healthy there.",
    ),
)  # fmt: skip
_FRESH = {"counts": ("fresh",)}
SAMPLE = (
    Choice(
        "counts", "Counts", "paper", {"paper": "The paper's Table 1", "fresh": "A fresh sample"},
        help="Either way they come from γ = (0.04, 5, 1), in eleven age groups from 40 to 94.",
    ),
    Number(
        "size", "Sample size", 1, 0.1, 20, 0.1, unit="× the paper's", when=_FRESH,
        help=f"The paper examines {MLE_ALIVE.sum():,} people. The age groups keep their shares.",
    ),
    Seed(help="Another sample from the same model.", when=_FRESH),
)  # fmt: skip
PARAMETERS = (*GAMMAS, *SAMPLE)


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Result):
    """The maximum within ``BOUNDS``, reached from ``start``, and 95% profile intervals as (lower, upper) rows."""

    fit: Fit
    start: list[float]
    profiles: tuple[Profile, ...] = field(repr=False)  # they run on until the likelihood is near 0
    intervals: Array  # of each γ
    band: Array  # of R at each of DURATIONS
    reliable: bool  # whether the search for those settled


@dataclass(frozen=True, eq=False, repr=False)
class LikelihoodStudy(Result):
    """The counts by age group, how well ``gamma`` explains them, and the fit once it has been made."""

    gamma: Array
    ages: Array
    alive: Array
    cases: Array
    prevalence: Array
    residuals: Array  # deviance residuals
    deviance: float
    log_likelihood: float
    #: For each γ, its values and the log-likelihood there, with the other two held still.
    slices: tuple[tuple[Array, Array], ...] = field(repr=False)
    fitted: Fitted | None


def likelihood_study(settings: Settings) -> LikelihoodStudy:
    """Hold the sliders' γ against the counts. ``settings["fit"]`` may bring the outcome of `fit_counts`."""
    s = complete(PARAMETERS, {name: settings[name] for name in settings.keys() - {"fit"}})
    gamma, counts = np.array([s[each.name] for each in GAMMAS]), _counts(s)
    p, deviance = survey_prevalence(gamma), float(_deviance(counts, gamma))
    return LikelihoodStudy(
        gamma=gamma,
        ages=MLE_AGES,
        alive=counts.alive,
        cases=counts.cases,
        prevalence=p,
        residuals=counts.residuals(p),
        deviance=deviance,
        log_likelihood=counts.saturated() - deviance / 2,
        slices=tuple(_slice(counts, gamma, j) for j in range(gamma.size)),
        fitted=settings.get("fit"),
    )


def fit_counts(settings: Settings, progress: Callable[[float], Any]) -> Fitted:
    """Fit γ to the chosen counts. Doubts are left in the result's flags, not warned of."""
    counts, start = _counts(settings), [gamma.default for gamma in GAMMAS]
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("ignore", FitWarning)
        for retries in 2, 1, 0:  # In a small sample, a profile may come upon a higher peak.
            best = fit(SurveyModel, start, T, MLE_AGES, counts.alive, counts.cases, bounds=BOUNDS)
            profiles = [best.profile(j, 0.999, spacing=np.ptp(BOUNDS[j]) / 25) for j in range(3)]
            higher = [each.better for each in profiles if each.better is not None]
            if not (higher and retries):
                break
            start = higher[0].round(4).tolist()
        warnings.simplefilter("always", FitWarning)
        ends = best.band(
            lambda gamma: np.append(gamma, relative_mortality(gamma, DURATIONS)),
            progress=lambda done: progress(0.25 + 0.75 * done),
        )
    return Fitted(best, start, tuple(profiles), ends[:3], ends[3:], not doubts)


def _deviance(counts: Counts, gamma: Array) -> Array:
    """Return the deviance of each γ along the last axis."""
    return np.sum(counts.residuals(survey_prevalence(gamma)) ** 2, axis=-1)


def _counts(s: Settings) -> Counts:
    if s["counts"] == "paper":
        return Counts(T, MLE_AGES, MLE_ALIVE, MLE_CASES)
    alive = np.round(s["size"] * MLE_ALIVE)
    survey = draw_survey(SurveyModel(np.array(TRUE_GAMMA)), T, MLE_AGES, alive, seed=s["seed"])
    return Counts(T, MLE_AGES, alive, survey.cases)


def _slice(counts: Counts, gamma: Array, j: int) -> tuple[Array, Array]:
    """The peak can be a thousandth of the range wide, so each pass adds points around it."""
    values, deviance = np.empty(0), np.empty(0)
    low, high = BOUNDS[j]
    for _ in range(3):
        more = np.setdiff1d(np.linspace(low, high, 41), values)
        deviance = np.append(deviance, _deviance(counts, np.where(np.arange(3) == j, more[:, None], gamma)))
        values = np.append(values, more)
        order = values.argsort()
        values, deviance = values[order], deviance[order]
        peak = np.flatnonzero(deviance < deviance.min() + 12)
        low, high = values[max(peak[0] - 1, 0)], values[min(peak[-1] + 1, values.size - 1)]
    return values, counts.saturated() - deviance / 2
