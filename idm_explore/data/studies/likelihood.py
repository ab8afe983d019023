"""The numbers behind the likelihood tab: the MLE paper's R(d), chosen by hand and then fitted."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES
from idm_explore.data.parameters import Choice, Number, Seed, Settings, complete
from idm_explore.data.studies.quadratic import SurveyModel, T, relative_mortality, survey_prevalence
from idm_explore.maths.checks import Array
from idm_explore.maths.errors import FitWarning
from idm_explore.maths.fitting import Fit, fit
from idm_explore.maths.likelihood import Counts
from idm_explore.maths.profiles import Profile
from idm_explore.maths.results import Result
from idm_explore.maths.sampling import draw_survey

TRUE_GAMMA = (0.04, 5.0, 1.0)  # made the paper's counts; the search starts here too
DURATIONS = np.linspace(0, 20, 41)
CHI2 = 3.841459  # the rise in deviance at the ends of a 95% interval

GAMMAS = (
    Number(
        "gamma1", "Curvature", 0.02, 0, 0.2, 0.001, symbol="γ₁", unit="per year²",
        help="How fast R(d) = γ₁ (d − γ₂)² + γ₃ rises on both sides of its lowest point. At 0, R is constant.",
    ),
    Number(
        "gamma2", "Safest duration", 5, -10, 15, 0.1, symbol="γ₂", unit="years",
        help="The duration at which R(d) is lowest. Below 0, R rises from the onset on.",
    ),
    Number(
        "gamma3", "Lowest R", 1.5, 0, 4, 0.01, symbol="γ₃",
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
BOUNDS = [(gamma.low, gamma.high) for gamma in GAMMAS]


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Result):
    """The maximum within ``BOUNDS``, each γ's profile, and the 95% band of R at ``DURATIONS``."""

    fit: Fit
    profiles: tuple[Profile, ...] = field(repr=False)
    lower: Array
    upper: Array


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
    """Fit γ to the chosen counts. Doubts are left in the flags of the fit and its profiles, not warned of."""
    counts, profiles = _counts(settings), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        best = fit(SurveyModel, TRUE_GAMMA, T, MLE_AGES, counts.alive, counts.cases, bounds=BOUNDS)
        for j in range(len(GAMMAS)):
            progress((j + 1) / 5)
            profiles.append(best.profile(j, reach=1e4))  # so that only a bound leaves an end open
    progress(0.8)
    return Fitted(best, tuple(profiles), *_band(counts, best))


def _counts(s: Settings) -> Counts:
    if s["counts"] == "paper":
        return Counts(T, MLE_AGES, MLE_ALIVE, MLE_CASES)
    alive = np.round(s["size"] * MLE_ALIVE)
    survey = draw_survey(SurveyModel(np.array(TRUE_GAMMA)), T, MLE_AGES, alive, seed=s["seed"])
    return Counts(T, MLE_AGES, alive, survey.cases)


def _deviance(counts: Counts, gamma: Array) -> Array:
    return np.sum(counts.residuals(survey_prevalence(gamma)) ** 2, axis=-1)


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


def _band(counts: Counts, best: Fit) -> Array:
    """Return the least and greatest R(d) over all γ whose deviance is within CHI2 of the fit's.

    That is the profile interval of R at each duration. Unlike a Wald band, it exists on a bound and stays
    above 0. The region is curved, so the durations are swept both ways, each search starting where the last ended.
    """
    from scipy.optimize import minimize

    scale = np.ptp(BOUNDS, axis=1)
    limits, centre = np.array(BOUNDS) / scale[:, None], best.estimate / scale

    def room(x: Array) -> Any:
        return 1 - (_deviance(counts, x * scale) - best.deviance) / CHI2

    def room_slope(x: Array) -> Array:
        ahead, behind = room(x + 1e-6 * np.stack([np.eye(3), -np.eye(3)]))
        return np.asarray((ahead - behind) / 2e-6)

    def height(x: Array, d: float, sign: int) -> tuple[float, Array]:
        g1, g2, g3 = x * scale
        slope = np.array([(d - g2) ** 2, -2 * g1 * (d - g2), 1])
        return sign * (g1 * (d - g2) ** 2 + g3), sign * scale * slope

    inside = {"type": "ineq", "fun": room, "jac": room_slope}
    found = [centre]
    for sign in (1, -1):
        for sweep in (DURATIONS, DURATIONS[::-1]):
            x = centre
            for d in sweep:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Values in x were outside bounds")
                    end = minimize(height, x, (d, sign), "SLSQP", True, bounds=limits, constraints=inside).x
                x = end if room(end) > -1e-4 else centre
                found.append(x)
    curves = np.array([relative_mortality(x * scale, DURATIONS) for x in found])
    return np.array([curves.min(axis=0), curves.max(axis=0)])
