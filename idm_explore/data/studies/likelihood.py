"""The numbers behind the likelihood tab: the MLE paper's R(d), chosen by hand and then fitted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES
from idm_explore.data.parameters import Choice, Number, Seed, Settings, complete
from idm_explore.data.studies import ridge
from idm_explore.data.studies.quadratic import SurveyModel, T, survey_prevalence
from idm_explore.data.studies.ridge import BOUNDS, Fitted
from idm_explore.maths.checks import Array
from idm_explore.maths.likelihood import Counts
from idm_explore.maths.results import Result
from idm_explore.maths.sampling import draw_survey

TRUE_GAMMA = (0.04, 5.0, 1.0)  # made the paper's counts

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
    p, deviance = survey_prevalence(gamma), float(ridge.deviance(counts, gamma))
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
    """Fit γ to the chosen counts."""
    return ridge.fit_gamma(_counts(settings), progress)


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
        deviance = np.append(
            deviance, ridge.deviance(counts, np.where(np.arange(3) == j, more[:, None], gamma))
        )
        values = np.append(values, more)
        order = values.argsort()
        values, deviance = values[order], deviance[order]
        peak = np.flatnonzero(deviance < deviance.min() + 12)
        low, high = values[max(peak[0] - 1, 0)], values[min(peak[-1] + 1, values.size - 1)]
    return values, counts.saturated() - deviance / 2
