"""Sampling error: confidence bands for the incidence from one or two surveys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.surveys.inversion import Design, IncidenceEstimate, Inversion
from idm_explore.methods.surveys.sampling import Seed, Survey, generator
from idm_explore.methods.surveys.smoothing import Smoothing, curve_through
from idm_explore.model.checks import Array, increasing_ages, number
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import RateLike

_CELLS_AT_ONCE = 30_000


@dataclass(frozen=True, eq=False, repr=False)
class IncidenceBands(IncidenceEstimate):
    """An estimate with a band that holds at each age separately, with probability ``level``."""

    lower: Array
    upper: Array
    level: float
    #: For each survey, the strength of smoothing in years, and the prevalence at its ages that was inverted.
    smoothing: tuple[float, ...]
    curves: tuple[Array, ...] = field(repr=False)

    _columns = ("ages", "incidence", "lower", "upper", "prevalence", "negative")


def incidence_with_bands(
    surveys: Survey | Sequence[Survey],
    mortality: Mortality,
    *,
    smoothing: Smoothing = "auto",
    R_uncertainty: float = 0.0,
    level: float = 0.95,
    replicates: int = 2000,
    seed: Seed = 0,
    remission: RateLike = 0.0,
    migration: Migration | None = None,
    at: ArrayLike | None = None,
) -> IncidenceBands:
    """Estimate incidence from the counts of one survey or two independent ones, with a bootstrap band.

    Each replicate redraws the prevalence given the counts and inverts it; the band lies between their
    quantiles. It shows chance, not the errors that `error_sources` splits.

    Parameters
    ----------
    surveys : Survey, or a list of one or two
        The earlier comes first.
    mortality : Mortality
        Two measures of mortality, with rates per person-year. Neither may depend on duration.
    smoothing : float or "auto"
        In years, as in `smooth_prevalence`. With 0 the estimate is that of the plain estimators.
    R_uncertainty : float
        The standard error of ln R, common to all ages: ln(upper / lower) / 3.92 for a published 95% interval.
    level : float
        The probability that the band holds at one age.
    replicates : int
        How often the prevalence is redrawn.
    seed : int, Generator or None
        The same number gives the same band.
    remission : float, AgeTable or function of t and a
        Recoveries per person-year with the disease.
    migration : Migration, optional
        By default the population is closed.
    at : float or array, optional
        The ages to estimate at, in years. The default is that of the plain estimators.

    Returns
    -------
    IncidenceBands
        The ``incidence`` and its ``lower`` and ``upper`` limits, per healthy person-year, at ``ages`` and time ``t``;
        the ``prevalence`` that it rests on; and each survey's ``smoothing``, in years.

    Examples
    --------
    At age 70, i = 0.01 / 0.8 + 0.2 × 0.05.

    >>> import idm_explore as idm
    >>> survey = idm.Survey([60, 70, 80], alive=[1000, 1000, 1000], cases=[100, 200, 300])
    >>> band = idm.incidence_with_bands(survey, idm.Mortality(m0=0.02, m1=0.07), at=70)
    >>> print(f"{band.incidence[0]:.4f}, from {band.lower[0]:.3f} to {band.upper[0]:.3f}")
    0.0225, from 0.020 to 0.025
    """
    if not isinstance(surveys, Sequence) or isinstance(surveys, str):
        surveys = [surveys]
    curves = [curve_through(survey, smoothing) for survey in surveys]
    ages = [increasing_ages(survey.ages, at_least=2) for survey in surveys]
    design = Design(ages, [survey.t for survey in surveys], at)
    inversion = Inversion(design, mortality, remission, migration)
    level = number("level", level, 0.01, 0.999, "Give a proportion (0.95, not 95 percent).")
    fewest = np.ceil(2 / (1 - level) - 1e-9)
    count = int(number("replicates", replicates, fewest, 200_000, "The usual number is 2000."))
    sigma = number("R_uncertainty", R_uncertainty, 0, 2, "Give the standard error of ln R, such as 0.1.")
    if sigma and "R" not in mortality.pair:
        raise InputError(
            f"R_uncertainty is {sigma:g}, but mortality is given by {' and '.join(mortality.pair)}. "
            "Give it with R, as in Mortality(m=..., R=...)."
        )
    prevalences = tuple(curve.prevalence for curve in curves)
    estimate = inversion.estimate(prevalences)

    rng = generator(seed)
    R_factor = np.exp(sigma * rng.standard_normal((count, 1)))
    values = np.empty((design.at.size, count))
    chunk = max(_CELLS_AT_ONCE // max(design.at.size, *map(len, ages)), 50)
    for start in range(0, count, chunk):
        factor = R_factor[start : start + chunk]
        p, change = design.read([curve.draw(rng, len(factor)) for curve in curves])
        values[:, start : start + chunk] = inversion.incidence(p, change, factor if sigma else None).T
    values.sort()
    tails = [(1 - level) / 2, (1 + level) / 2]
    lower, upper = np.quantile(values, tails, axis=1, method="weibull", overwrite_input=True)
    return IncidenceBands(
        **vars(estimate),
        # At zero cases the estimate lies on the edge of its replicates, and the band must still hold it.
        lower=np.minimum(lower, estimate.incidence),
        upper=np.maximum(upper, estimate.incidence),
        level=level,
        smoothing=tuple(curve.smoothing for curve in curves),
        curves=prevalences,
    )
