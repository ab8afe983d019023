"""The MLE paper's survey: how well a relative mortality R(d) = γ1 (d − γ2)² + γ3 explains its counts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.likelihood.quadratic import survey_model
from idm_explore.explorers.recipes import faster
from idm_explore.methods.likelihood.fitting import Fit
from idm_explore.scenarios.parameters import Settings

T, AGES = 100, idm.papers.MLE_AGES  # the date of the survey, and the middles of its age groups
TRUE_GAMMA = (0.04, 5.0, 1.0)  # made the paper's counts
BOUNDS: list[tuple[float, float]] = [(0, 0.2), (-10, 15), (0, 4)]


class Judged(NamedTuple):
    numbers: dict[str, float]
    gamma: np.ndarray
    alive: np.ndarray
    cases: np.ndarray
    prevalence: np.ndarray
    perfect: float  # the log-likelihood of a model that meets every count


@faster(survey_model)
def build(gamma: np.ndarray) -> idm.Model:
    """Return the paper's model, with the relative mortality R(d) = γ1 (d − γ2)² + γ3."""
    return idm.papers.mle_model(gamma)


def survey(settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Return the people alive in each age group, and the cases among them."""
    if settings["counts"] == "paper":
        return idm.papers.MLE_ALIVE, idm.papers.MLE_CASES
    alive = np.round(settings["size"] * idm.papers.MLE_ALIVE)
    return alive, idm.draw_survey(build(np.array(TRUE_GAMMA)), T, AGES, alive, seed=settings["seed"]).cases


def log_likelihood(alive: np.ndarray, cases: np.ndarray, p: np.ndarray) -> float:
    """Return ℓ = Σ ln Binomial(cases; alive, p) over the age groups."""
    from scipy.special import gammaln, xlogy  # ln (x − 1)! and x ln y

    healthy = alive - cases
    ways = gammaln(alive + 1) - gammaln(cases + 1) - gammaln(healthy + 1)
    return float(np.sum(ways + xlogy(cases, p) + xlogy(healthy, 1 - p)))


def judge(settings: Settings) -> Judged:
    """Hold your γ against the counts."""
    gamma = np.array([settings["gamma1"], settings["gamma2"], settings["gamma3"]])
    alive, cases = survey(settings)
    p = build(gamma).prevalence(T, AGES)
    yours = log_likelihood(alive, cases, p)
    perfect = log_likelihood(alive, cases, cases / alive)
    numbers = {"Your log-likelihood": yours, "Your deviance": 2 * (perfect - yours)}
    return Judged(numbers, gamma, alive, cases, p, perfect)


def fit_gamma(alive: np.ndarray, cases: np.ndarray, start: list[float]) -> Fit:
    return idm.fit(build, start, T, AGES, alive, cases, bounds=BOUNDS)


def numbers_of(fit: Fit) -> dict[str, float]:
    gamma1, gamma2, gamma3 = fit.estimate
    return {
        "Highest log-likelihood": fit.log_likelihood,
        "Fitted γ₁": gamma1,
        "Fitted γ₂": gamma2,
        "Fitted γ₃": gamma3,
    }


def judge_and_fit(settings: Settings, start: list[float]) -> Judged:
    """Also search, from ``start``, for the γ with the highest likelihood."""
    judged = judge(settings)
    judged.numbers.update(numbers_of(fit_gamma(judged.alive, judged.cases, start)))
    return judged
