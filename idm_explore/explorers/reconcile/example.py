"""An invented disease of later life, and tables drawn from it by the solver."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.tables.reader.read import ReadTable

FIRST_AGE, END_AGE, YEAR, GAP = 50, 90, 2020.0, 5.0
FIRST_PREVALENCE = 0.004
_QUARTERS = np.arange(FIRST_AGE + 0.125, END_AGE, 0.25)


def incidence(a: Array) -> Array:
    return np.exp(-12.8 + 0.11 * a)


def excess(a: Array) -> Array:
    return 0.004 + np.exp(-9.2 + 0.085 * a)


def mortality(a: Array) -> Array:
    """That of everyone."""
    return np.exp(-10.2 + 0.096 * a)


@lru_cache(maxsize=8)
def _prevalence(drift: float) -> Array:
    """At one date, a drift acts on the age curve just as more excess mortality would."""
    deaths = Mortality(m0=1.0, m1=lambda a: 1 + excess(a) + drift)
    return Model(incidence, deaths, start_age=FIRST_AGE, initial_prevalence=FIRST_PREVALENCE).prevalence(
        0, _QUARTERS
    )


def prevalence(a: Array, drift: float) -> Array:
    return np.interp(a, _QUARTERS, _prevalence(drift))


def tables(size: float, drift: float, seed: int | None, width: int = 5) -> dict[str, ReadTable]:
    """Draw each table from ``size`` people or person-years. The "second" survey is `GAP` years later.

    Without a seed, the counts are the expected ones.
    """
    rng, p = np.random.default_rng(seed), _prevalence(drift)
    later = 1 / (1 + (1 / p - 1) * np.exp(-drift * GAP))
    alive = np.exp(-mortality(_QUARTERS) / 0.096)
    alive, lower = size * alive / alive.sum(), np.arange(FIRST_AGE, END_AGE, width)

    def drawn(kind: str, values: Array, among: Array, year: float = YEAR) -> ReadTable:
        cases, people = (x.reshape(lower.size, -1).sum(axis=1) for x in (values * among, among))
        mean, people = cases / people, people.round()
        if seed is not None:
            mean = (
                rng.binomial(people.astype(int), mean) if kind == "prevalence" else rng.poisson(people * mean)
            ) / people
        return ReadTable(lower, lower + width, mean, kind, people=people, year=year)

    return {
        "prevalence": drawn("prevalence", p, alive),
        "incidence": drawn("incidence", incidence(_QUARTERS), alive * (1 - p)),
        "deaths": drawn("deaths", p * excess(_QUARTERS), alive),
        "second": drawn("prevalence", later, alive, YEAR + GAP),
    }
