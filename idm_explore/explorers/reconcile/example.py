"""An invented disease of later life, and tables drawn from it by the solver."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from idm_explore.explorers.reconcile.recipe import example_mortality
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.tables.reader.result import ReadTable

FIRST_AGE, END_AGE, YEAR, GAP = 50, 90, 2020.0, 5.0
FIRST_PREVALENCE = 0.004
_QUARTERS = np.arange(FIRST_AGE + 0.125, END_AGE, 0.25)


def incidence(a: Array) -> Array:
    return np.exp(-12.8 + 0.11 * a)


def excess(a: Array) -> Array:
    return 0.004 + np.exp(-9.2 + 0.085 * a)


mortality = example_mortality


@lru_cache(maxsize=8)
def _prevalence(drift: float) -> Array:
    """At one date, a drift acts on the age curve just as more excess mortality would."""
    deaths = Mortality(m0=1.0, m1=lambda a: 1 + excess(a) + drift)
    model = Model(incidence, deaths, start_age=FIRST_AGE, initial_prevalence=FIRST_PREVALENCE)
    return model.prevalence(0, _QUARTERS)


def prevalence(a: Array, drift: float) -> Array:
    return np.interp(a, _QUARTERS, _prevalence(drift))


def tables(size: float, drift: float, seed: int | None, width: int = 5) -> dict[str, ReadTable]:
    """Draw each table from ``size`` people or person-years. The "second" survey is `GAP` years later.

    Without a seed, the counts are the expected ones.
    """
    rng, p = np.random.default_rng(seed), _prevalence(drift)
    later = 1 / (1 + (1 / p - 1) * np.exp(-drift * GAP))  # the odds have grown by the drift
    survival = np.exp(-mortality(_QUARTERS) / 0.096)  # a Gompertz rate, over its slope, is its own integral
    alive = size * survival / survival.sum()
    lower = np.arange(FIRST_AGE, END_AGE, width)

    def by_group(quarters: Array) -> Array:
        return quarters.reshape(lower.size, -1).sum(axis=1)

    def drawn(kind: str, values: Array, among: Array, year: float = YEAR) -> ReadTable:
        expected = by_group(values * among) / by_group(among)
        people = by_group(among).round()
        if seed is None:
            seen = expected
        elif kind == "prevalence":
            seen = rng.binomial(people.astype(int), expected) / people
        else:
            seen = rng.poisson(people * expected) / people
        return ReadTable(lower, lower + width, seen, kind, people=people, year=year)

    return {
        "prevalence": drawn("prevalence", p, alive),
        "incidence": drawn("incidence", incidence(_QUARTERS), alive * (1 - p)),
        "deaths": drawn("deaths", p * excess(_QUARTERS), alive),
        "second": drawn("prevalence", later, alive, YEAR + GAP),
    }
