"""The numbers behind the migration tab: the term μ, and the bias from leaving it out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.model.memory import remembered
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.parameters import Settings, featuring

OWN = ("immigration", "immigrant_odds_ratio", "emigration", "emigrant_odds_ratio")
NO_FLOWS = {p.name: p.default for p in scenarios.PARAMETERS if p.name in OWN}
PARAMETERS = featuring(scenarios.PARAMETERS, "scenario", *OWN)


@dataclass(frozen=True, eq=False, repr=False)
class Flow(Result):
    """Immigrants or emigrants by age: the prevalence among them, and their part of μ, per year."""

    prevalence: np.ndarray
    mu: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class MigrationStudy(Result):
    """A population with migration and without, at ``ages``; and the estimate of one who ignores it."""

    ages: np.ndarray
    prevalence: np.ndarray
    closed_prevalence: np.ndarray  # with the same rates, but no migration
    highest: float  # of the first, also between the ages
    closed_highest: float
    mu: np.ndarray  # per year
    immigrants: Flow | None  # None if there are none
    emigrants: Flow | None

    estimate_ages: np.ndarray
    incidence: np.ndarray  # per person-year at `estimate_ages`, like the next
    estimate: np.ndarray
    relative_bias: np.ndarray  # estimate / incidence − 1
    largest_bias: float  # the one furthest from 0, with its sign
    largest_bias_age: float
    rare: bool


@remembered(8)  # The flows do not change it, which halves the work of dragging them.
def _closed(**settings: Any) -> tuple[np.ndarray, float]:
    """Return the prevalence without migration, and its highest value."""
    scenario = scenarios.scenario_from(settings)
    model, t, ages = analyst.quick_model(scenario).replace(migration=None), scenario.t, scenario.ages
    p = model.prevalence(t, ages)
    return p, analyst.peak(model, t, ages, p)[1]


def migration_study(settings: Settings) -> MigrationStudy:
    """estimate = i + μ / (1 − p), for an analyst who knows everything but the migration."""
    scenario = scenarios.scenario_from(settings)
    model, t, ages = analyst.quick_model(scenario), scenario.t, scenario.ages
    p = model.prevalence(t, ages)
    flows = {}
    for sign, rate, prevalence in model.migration.streams:
        theirs = prevalence(t, ages, p=p)
        flows[sign] = Flow(theirs, sign * rate(t, ages) * (theirs - p))
    mu = model.migration.term(t, ages, p)

    judged = analyst.judged(scenario)
    incidence, bias = model.incidence(t, ages[judged]), mu[judged] / (1 - p[judged])
    relative = bias / incidence
    worst = np.abs(relative).argmax()
    closed, closed_highest = _closed(**{**scenario.settings, **NO_FLOWS})
    return MigrationStudy(
        ages=ages,
        prevalence=p,
        closed_prevalence=closed,
        highest=analyst.peak(model, t, ages, p)[1],
        closed_highest=closed_highest,
        mu=mu,
        rare=scenario.disease.rare,
        immigrants=flows.get(1),
        emigrants=flows.get(-1),
        estimate_ages=ages[judged],
        incidence=incidence,
        estimate=incidence + bias,
        relative_bias=relative,
        largest_bias=float(relative[worst]),
        largest_bias_age=float(ages[judged][worst]),
    )
