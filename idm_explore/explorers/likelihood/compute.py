"""The numbers behind the likelihood tab: the MLE paper's R(d), chosen by hand and then fitted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from idm_explore.data.papers import MLE_ALIVE
from idm_explore.explorers.likelihood import recipe
from idm_explore.explorers.likelihood.quadratic import relative_mortality, survey_prevalence
from idm_explore.explorers.likelihood.recipe import BOUNDS
from idm_explore.methods.deviance import binomial_deviance, deviance_residuals
from idm_explore.methods.likelihood.fitting import Fit
from idm_explore.methods.likelihood.profiles import Profile
from idm_explore.model.checks import Array
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import FitWarning
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, values_of

DURATIONS = np.linspace(0, 20, 41)
_MOST_RESTARTS = 2
_PEAK = 12  # the rise in deviance within which a slice is drawn finely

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
    numbers: dict[str, float] = field(repr=False)


def likelihood_study(settings: Settings) -> LikelihoodStudy:
    """Hold the sliders' γ against the counts. ``settings["fit"]`` may bring the outcome of `fit_counts`."""
    judged = recipe.judge(values_of(PARAMETERS, settings))
    alive, cases, p = judged.alive, judged.cases, judged.prevalence
    numbers, fitted = judged.numbers, settings.get("fit")
    if fitted:
        numbers = numbers | recipe.numbers_of(fitted.fit)
    return LikelihoodStudy(
        gamma=judged.gamma,
        ages=recipe.AGES,
        alive=alive,
        cases=cases,
        prevalence=p,
        residuals=deviance_residuals(cases, alive * p, binomial_deviance(cases, alive, p)),
        deviance=numbers["Your deviance"],
        log_likelihood=numbers["Your log-likelihood"],
        slices=tuple(_slice(judged, j) for j in range(len(GAMMAS))),
        fitted=fitted,
        numbers=numbers,
    )


def fit_counts(settings: Settings, progress: Callable[[float], object]) -> Fitted:
    """Fit γ to the chosen counts. Doubts are left in the result's flags, not warned of."""
    alive, cases = recipe.survey(settings)
    with collecting(FitWarning):  # The fit holds these itself.
        start = [gamma.default for gamma in GAMMAS]
        best, profiles = _fit_with_profiles(alive, cases, start)
        for _ in range(_MOST_RESTARTS):  # In a small sample, a profile may come upon a higher peak.
            higher = [profile.better for profile in profiles if profile.better is not None]
            if not higher:
                break
            start = higher[0].round(4).tolist()
            best, profiles = _fit_with_profiles(alive, cases, start)
    with collecting(FitWarning) as doubts:
        ends = best.band(
            lambda gamma: np.append(gamma, relative_mortality(gamma, DURATIONS)),
            progress=lambda done: progress(0.25 + 0.75 * done),
        )
    intervals, band = np.split(ends, [len(GAMMAS)])
    return Fitted(best, start, profiles, intervals, band, reliable=not doubts)


def _fit_with_profiles(alive: Array, cases: Array, start: list[float]) -> tuple[Fit, tuple[Profile, ...]]:
    best = recipe.fit_gamma(alive, cases, start)
    profiles = [best.profile(j, 0.999, spacing=(high - low) / 25) for j, (low, high) in enumerate(BOUNDS)]
    return best, tuple(profiles)


def _slice(judged: recipe.Judged, j: int) -> tuple[Array, Array]:
    """Return values of one γ, and the log-likelihood at each.

    The peak can be a thousandth of the range wide, so each pass adds points around it.
    """
    values, deviance = np.empty(0), np.empty(0)
    low, high = BOUNDS[j]
    for _ in range(3):
        more = np.setdiff1d(np.linspace(low, high, 41), values)
        values = np.append(values, more)
        deviance = np.append(deviance, _deviance_along(judged, j, more))
        order = values.argsort()
        values, deviance = values[order], deviance[order]
        peak = np.flatnonzero(deviance < deviance.min() + _PEAK)
        before, after = max(peak[0] - 1, 0), min(peak[-1] + 1, values.size - 1)
        low, high = values[before], values[after]
    return values, judged.perfect - deviance / 2


def _deviance_along(judged: recipe.Judged, j: int, values: Array) -> Array:
    """Return the deviance at each of these values of one γ, with the other two held still."""
    gammas = np.tile(judged.gamma, (values.size, 1))
    gammas[:, j] = values
    return binomial_deviance(judged.cases, judged.alive, survey_prevalence(gammas)).sum(axis=-1)
