"""The inputs of the source papers, and curves fitted to German statistics.

Rates are per person-year. The papers are:

ODE
    Brinks, "A new method for deriving incidence rates from prevalence data and its application to
    dementia in Germany".
Onset
    "Age of onset in chronic diseases: new method and application to dementia in Germany".
PDE
    Brinks and Landwehr, "A new relation between prevalence and incidence of a chronic disease".
Migration
    Brinks, "On the age-, time- and migration dependent dynamics of diseases".
MLE
    Mohammadi Saem and Brinks, "Maximum likelihood estimation for aggregated current status data".
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from idm_explore.data.sexes import of_both_sexes
from idm_explore.model.checks import Array
from idm_explore.model.coverage import warn_beyond
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.tables.age_table import AgeTable


def _percent_from_60(kind: str, percent: list[float], open_end: bool = False) -> AgeTable:
    lower = 60.0 + 5 * np.arange(len(percent))
    upper = np.append(lower[1:], np.inf if open_end else lower[-1] + 5)
    return AgeTable(lower, upper, np.array(percent) / 100, kind, curve="midpoints")


# Dementia in Germany in 2002, from the insurance claims studied by Ziegler and Doblhammer (2009),
# "Prävalenz und Inzidenz von Demenz in Deutschland". Prevalence is Table 2 of the ODE paper.
# Incidence is its Table 4, with the groups 60-64 and 95+ from Ziegler and Doblhammer's abstract.
DEMENTIA_PREVALENCE = {
    "female": _percent_from_60("prevalence", [0.6, 1.3, 3.1, 6.8, 12.8, 23.1, 31.3]),
    "male": _percent_from_60("prevalence", [0.8, 1.5, 3.2, 5.6, 10.3, 17.9, 24.2]),
}
DEMENTIA_INCIDENCE = {
    "female": _percent_from_60("incidence", [0.14, 0.3, 0.8, 1.8, 3.5, 6.9, 9.7, 10.9], open_end=True),
    "male": _percent_from_60("incidence", [0.18, 0.3, 0.7, 1.7, 3.0, 5.2, 7.6, 9.9], open_end=True),
}
# Relative mortality with dementia (Rait et al. 2010, as quoted in the ODE and PDE papers).
DEMENTIA_R_FIRST_YEAR, DEMENTIA_R_LATER, DEMENTIA_R_AVERAGE = 3.7, 2.4, 2.63


def _log_quartic(*coefficients: float) -> Callable[[Array], Array]:
    def m(a: Array) -> Array:
        warn_beyond("The curve of German mortality", a, (50, np.inf))
        return np.exp(polyval((np.minimum(a, 101) - 80) / 10, coefficients))

    return m


# General mortality m(a), fitted to the 2001/03 life table of the Federal Statistical Office (Destatis).
# Flat above age 101, and not valid below 50.
GERMAN_MORTALITY = {
    "female": _log_quartic(-3.0485, 1.3052, 0.0364, -0.0510, -0.0086),
    "male": _log_quartic(-2.5710, 1.0221, 0.0017, -0.0222, -0.0041),
}


def german_life_table(sex: str) -> AgeTable:
    """`GERMAN_MORTALITY` by single ages, from 50, so that its range is checked like that of any table."""
    ages = np.arange(50.0, 120)
    m = of_both_sexes(GERMAN_MORTALITY, "Germany", 2002) if sex == "both" else GERMAN_MORTALITY[sex]
    return AgeTable(ages, ages + 1, m(ages + 0.5), "mortality", curve="midpoints")


def german_male_share(a: Array) -> Array:
    """The share of men among Germans of age ``a`` in 2002; a fitted curve, valid from age 60."""
    return 1 / (1 + np.exp(-polyval((a - 80) / 10, (-0.687, -0.5335, -0.0631, 0.0106))))


def pde_incidence(a: Array) -> Array:
    """i = exp(−12.8 + 0.11 a): dementia in German men from age 50 (PDE paper)."""
    return np.exp(-12.8 + 0.11 * a)


def pde_mortality(t: Array, a: Array) -> Array:
    """m0 = exp(−9 + 0.085 a) / 1.01^t, with t in years since 1960 (PDE paper)."""
    return np.exp(-9.0 + 0.085 * a - t * np.log(1.01))


def hypothetical_incidence(a: Array) -> Array:
    """i = max(a − 30, 0) / 3000 (MLE and Migration papers)."""
    return np.maximum(a - 30, 0) / 3000


def gompertz_mortality(a: Array) -> Array:
    """m0 = exp(−10.7 + 0.1 a), which the Migration paper takes as close to that of German men."""
    return np.exp(-10.7 + 0.1 * a)


def hypothetical_mortality(t: Array, a: Array) -> Array:
    """m0 = exp(−10.7 + 0.1 a) 0.998^t (MLE paper)."""
    return np.exp(-10.7 + 0.1 * a + np.log(0.998) * t)


# Table 1 of the MLE paper: a simulated survey at t = 100, at the middles of the groups 40-44 to 90-94.
MLE_AGES = np.arange(42.5, 95, 5)
MLE_ALIVE = np.array([9858, 9786, 9597, 9328, 8857, 8040, 6873, 5329, 3706, 2104, 910])
MLE_CASES = np.array([283, 501, 781, 1145, 1228, 1347, 1240, 997, 679, 370, 164])


def mle_model(gamma: ArrayLike = (0.04, 5, 1)) -> Model:
    """R(d) = γ1 (d − γ2)² + γ3, with the MLE paper's incidence and m0. The default γ made its Table 1."""
    g1, g2, g3 = np.asarray(gamma, dtype=float)
    mortality = Mortality(m0=hypothetical_mortality, R=lambda d: g1 * (d - g2) ** 2 + g3)
    return Model(hypothetical_incidence, mortality, start_age=30)


def diabetes_incidence(a: Array) -> Array:
    """i = 0.032 / (1 + exp(−(a − 55)/8)), roughly fitted to the Robert Koch Institute's figures for men."""
    return 0.032 / (1 + np.exp(-(a - 55) / 8))


def diabetes_fading(a: Array) -> Array:
    """w = exp(−(a − 35)/17) from age 35, so that R = 1 + 4.8 w; fitted like `diabetes_incidence`."""
    return np.exp(-np.maximum(a - 35, 0) / 17)


def register_model() -> Model:
    """The Migration paper's register: R = 2, m0 falls by 0.2% a year from t = 20, and i by 1% from t = 50."""
    return Model(
        lambda t, a: hypothetical_incidence(a) * 0.99 ** np.maximum(t - 50, 0),
        Mortality(m0=lambda t, a: hypothetical_mortality(np.maximum(t - 20, 0), a), R=2),
    )
