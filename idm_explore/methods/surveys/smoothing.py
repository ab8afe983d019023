"""The prevalence behind a survey's counts, raw or smoothed, and replicates of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from idm_explore.methods.deviance import binomial_deviance
from idm_explore.methods.splines import cubic_basis, difference_matrix, difference_penalty
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.checks import Array, number
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import AccuracyWarning, InputError
from idm_explore.model.results import Table

Smoothing: TypeAlias = float | Literal["auto"]

_ORDER = 3  # of the penalised derivative; with 2, the slope would flatten at both ends
_MOST_PIECES = 40
_STRENGTHS = 20
_TINY = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class SmoothedPrevalence(Table):
    """The prevalence at a survey's ages, and the strength of ``smoothing`` that was used, in years."""

    ages: Array
    prevalence: Array
    smoothing: float

    _columns = ("ages", "prevalence")


def smooth_prevalence(survey: Survey, smoothing: Smoothing = "auto") -> SmoothedPrevalence:
    """p = sin² η, where the spline η(a) maximises the binomial log-likelihood − λ/2 ∫ η‴² da.

    Parameters
    ----------
    survey : Survey
        The counts by age.
    smoothing : float or "auto"
        In years: a wave of that length in the prevalence is halved, shorter ones vanish, and longer ones stay.
        "auto" averages over strengths by how well each explains the counts. With 0, or with fewer than four ages,
        the result is cases / alive.

    Returns
    -------
    SmoothedPrevalence
        The ``prevalence`` (a proportion) at the survey's ``ages``, and the ``smoothing`` that was used, in years.

    Examples
    --------
    A zigzag between 9% and 11% is a wave of two years, so smoothing by 20 years removes it.

    >>> import idm_explore as idm
    >>> survey = idm.Survey(range(60, 80), alive=[1000] * 20, cases=[90, 110] * 10)
    >>> idm.smooth_prevalence(survey, 20).prevalence[8:12].round(2).tolist()
    [0.1, 0.1, 0.1, 0.1]
    """
    curve = curve_through(survey, smoothing)
    return SmoothedPrevalence(survey.ages, curve.prevalence, curve.smoothing)


def curve_through(survey: Survey, smoothing: Smoothing) -> RawCurve | SmoothCurve:
    """Check the arguments, and fit the curve that they ask for."""
    if not isinstance(survey, Survey):
        raise InputError(f"survey is {survey!r:.60}. Give Survey(ages, alive, cases, t).")
    if not isinstance(smoothing, str | bool):
        smoothing = number("smoothing", smoothing, 0, remedy="Give years, 0 for none, or 'auto'.")
    elif smoothing != "auto":
        raise InputError(f"smoothing is {smoothing!r:.60}. Give years, 0 for none, or 'auto'.")
    if smoothing == 0 or survey.ages.size <= _ORDER:
        return RawCurve(survey)
    return SmoothCurve(survey, smoothing)


class RawCurve:
    """Each age on its own. Replicates are Beta(cases + ½, alive − cases + ½), which vary even at zero cases."""

    smoothing = 0.0

    def __init__(self, survey: Survey) -> None:
        self.survey, self.prevalence = survey, survey.prevalence

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Return replicates of the prevalence, shape (count, ages)."""
        ill, healthy = self.survey.cases, self.survey.alive - self.survey.cases
        return rng.beta(ill + 0.5, healthy + 0.5, (count, ill.size))


class SmoothCurve:
    """A penalised spline for the angle η, on which every person carries the same information, 4, whatever p is.

    Replicates read the penalty as a prior. They come from the normal approximation to the posterior, which
    allows for the bias of smoothing as well as the noise. Each draws its own strength by the evidence, and then
    takes the next weaker one, because the evidence tends to smooth a slope too much. A manual strength can
    weaken a replicate further, but never makes it smoother than the counts support.
    """

    def __init__(self, survey: Survey, smoothing: Smoothing) -> None:
        span, pieces = np.ptp(survey.ages), min(2 * survey.ages.size, _MOST_PIECES)
        step = span / pieces
        basis = cubic_basis(survey.ages, survey.ages[0], survey.ages[-1], pieces)
        # A strength is the length of the wave that it halves. A manual one comes last.
        waves = np.geomspace(2 * step, 4 * span, _STRENGTHS)
        if smoothing != "auto":  # Beyond these limits the curve no longer changes.
            waves = np.append(waves, np.clip(smoothing, step / 4, 10 * span))
        lam = 4 * survey.alive.sum() / pieces * (waves / (2 * np.pi * step)) ** (2 * _ORDER)
        self.angles, information, fit = _maximise(survey, basis, lam)

        root = np.linalg.cholesky(information)
        # The log of each strength's marginal likelihood, by Laplace's approximation and up to a constant.
        of_prior = (basis.shape[1] - _ORDER) / 2 * np.log(lam)  # ½ ln det of the penalty
        of_posterior = np.log(root.diagonal(axis1=1, axis2=2)).sum(axis=1)  # ½ ln det of the information
        evidence = (fit + of_prior - of_posterior)[:_STRENGTHS]
        self.weights = np.exp(evidence - evidence.max())
        self.weights /= self.weights.sum()
        self.spread = np.linalg.inv(root) @ basis.T
        #: The fit that stands in for each strength in the replicates.
        self.drawn = np.maximum(np.arange(_STRENGTHS) - 1, 0)
        if smoothing == "auto":
            angle, smoothing = self.weights @ self.angles, np.exp(self.weights @ np.log(waves))
        else:
            angle = self.angles[-1]
            self.drawn[waves[self.drawn] > waves[-1]] = _STRENGTHS
        self.prevalence, self.smoothing = np.sin(angle) ** 2, float(smoothing)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Return replicates of the prevalence, shape (count, ages)."""
        strength = rng.choice(self.drawn, count, p=self.weights)
        noise = rng.standard_normal((count, self.spread.shape[1]))
        angles = self.angles[strength]
        for k in np.unique(strength):
            angles[strength == k] += noise[strength == k] @ self.spread[k]
        return np.sin(angles) ** 2


def _counts(survey: Survey) -> tuple[Array, Array]:
    """Return the ill and the healthy. Expected counts may hold a fraction so tiny that the search would not settle."""
    all_ill = survey.cases > (1 - _TINY) * survey.alive  # but for rounding
    ill = np.where(all_ill, survey.alive, survey.cases)
    ill[(ill > 0) & (ill < _TINY)] = _TINY
    return ill, survey.alive - ill


def _maximise(survey: Survey, basis: Array, lam: Array) -> tuple[Array, Array, Array]:
    """Newton's method for every λ at once. Return η, the information and −(deviance + penalty) / 2."""
    ill, healthy = _counts(survey)
    differences = difference_matrix(basis.shape[1], _ORDER)
    penalty = lam[:, None, None] * difference_penalty(basis.shape[1], _ORDER)
    # The likelihood is concave between these walls, and each step stops short of them.
    floor, ceiling = np.where(ill > 0, 0, -np.pi / 2), np.where(healthy > 0, np.pi / 2, np.pi)
    start = np.arcsin(np.sqrt((ill.sum() + 0.5) / (survey.alive.sum() + 1)))
    beta = np.full((lam.size, basis.shape[1]), start)
    for _ in range(200):
        angles, rough = beta @ basis.T, beta @ differences.T
        sin, cos = np.where(ill > 0, np.sin(angles), 1), np.where(healthy > 0, np.cos(angles), 1)
        slope = 2 * (ill * np.cos(angles) / sin - healthy * np.sin(angles) / cos)
        score = slope @ basis - lam[:, None] * rough @ differences
        information = (basis.T * 2 * (ill / sin**2 + healthy / cos**2)[:, None]) @ basis + penalty
        move = np.linalg.solve(information, score[..., None])[..., 0]
        if (move * score).sum(axis=1).max() < 1e-6:
            break
        shift = move @ basis.T
        reach = np.maximum(shift / (ceiling - angles), shift / (floor - angles)).max(axis=1)
        beta += move * (0.8 / np.maximum(reach, 0.8))[:, None]
    else:
        doubt(AccuracyWarning("The smoother did not settle. Merge sparse age groups."))
    deviance = binomial_deviance(ill, survey.alive, np.sin(angles) ** 2, np.cos(angles) ** 2).sum(axis=1)
    roughness = (rough**2).sum(axis=1)
    return angles, information, -(deviance + lam * roughness) / 2
