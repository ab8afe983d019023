"""One set of curves from tables of prevalence, incidence and deaths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.methods.reconciling.result import Reconciliation
from idm_explore.scenarios.parameters import Settings


class Reconciled(NamedTuple):
    numbers: dict[str, float]
    fit: Reconciliation
    judged: int  # the place in the fit's ages to which the numbers refer


def example_mortality(a: np.ndarray) -> np.ndarray:
    """That of everyone, in the population from which the simulated tables are drawn."""
    return np.exp(-10.2 + 0.096 * a)


def reconcile_tables(
    settings: Settings,
    prevalence: idm.AgeTable | None = None,
    second: idm.AgeTable | None = None,
    incidence: idm.AgeTable | None = None,
    deaths: idm.AgeTable | None = None,
    mortality: idm.AgeTable | None = None,
    population: idm.AgeTable | None = None,
    remission: idm.AgeTable | None = None,
) -> Reconciled:
    """Fit the curves, and read them three quarters along their ages. A precision or a gap of 0 is not given."""
    fit = idm.reconcile(
        [survey for survey in (prevalence, second) if survey is not None],
        incidence,
        deaths,
        mortality=example_mortality if settings["tables"] == "example" else mortality,
        population=population,
        remission=settings["remission"] / 100 if remission is None else remission,
        drift="fit" if settings["drift_is"] == "fitted" else round(settings["drift"] / 100, 9),
        smoothing="auto" if settings["smoothing"] == "auto" else float(settings["smoothing"]),
        incidence_per=settings["incidence_per"],
        precision=settings["precision"] / 100 or None,
        years=[0, settings["gap"]] if settings["gap"] else None,
    )
    judged = 3 * fit.ages.size // 4
    excess = fit.excess_mortality  # m1 − m0
    numbers = {
        "Excess mortality": excess.estimate[judged],
        "Top of its 95% band": excess.upper[judged] / excess.estimate[judged] - 1,
        "Deviance": fit.deviance,
        "Deviance by chance": fit.freedom,
    }
    if fit.R is not None and not np.isnan(fit.R.estimate[judged]):  # R needs a life table of that age
        numbers["Relative mortality R"] = fit.R.estimate[judged]
    return Reconciled(numbers, fit, judged)
