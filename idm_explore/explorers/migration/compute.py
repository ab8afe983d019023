"""The settings of the migration tab, and its result: the term μ, and the bias from leaving it out."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.migration.recipe import ignore_migration
from idm_explore.explorers.refusals import refuse_without_incidence
from idm_explore.model.disease import Disease
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.parameters import Parameter, Settings, featuring

FLOWS = ("immigration", "immigrant_odds_ratio", "emigration", "emigrant_odds_ratio")
_NO_FLOWS = {p.name: p.default for p in scenarios.PARAMETERS if p.name in FLOWS}

# The recipe gets these by name, as its ``settings``. The flows reach it within the scenario.
OWN_PARAMETERS: tuple[Parameter, ...] = ()
PARAMETERS = (*featuring(scenarios.PARAMETERS, "scenario", *FLOWS), *OWN_PARAMETERS)


def opening(disease: Disease) -> dict[str, float]:
    """Let healthy people move in, unless the disease has migrants of its own or its settings start a flow."""
    started = {name.removeprefix("migration.") for name in disease.settings}
    if disease.model.migration.streams or started & {"immigration", "emigration"}:
        return {}
    return {"immigration": 3.0}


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
    remission: float  # per person-year, at that age
    rare: bool

    numbers: dict[str, float] = field(repr=False)


class MigrationArguments(Arguments):
    closed: scenarios.Scenario


def arguments(settings: Settings) -> MigrationArguments:
    """Return what the recipe is called with, here and in the snippet."""
    closed = scenarios.scenario_from({**settings, **_NO_FLOWS})
    return {**recipe_arguments(settings, OWN_PARAMETERS), "closed": closed}


def migration_study(settings: Settings) -> MigrationStudy:
    """Compare the population with a closed one, and split μ between those who come and those who go."""
    given = arguments(settings)
    scenario = given["scenario"]
    refuse_without_incidence(scenario)
    found = ignore_migration(**given)

    t, ages, p = scenario.t, scenario.ages, found.prevalence
    flows = {}
    for sign, rate, prevalence in scenario.model.migration.streams:
        theirs = prevalence(t, ages, p=p)
        flows[sign] = Flow(theirs, sign * rate(t, ages) * (theirs - p))
    relative_bias = found.bias / found.incidence
    worst_age = float(found.estimate_ages[np.abs(relative_bias).argmax()])
    return MigrationStudy(
        ages=ages,
        prevalence=p,
        closed_prevalence=found.closed_prevalence,
        highest=found.numbers["Highest prevalence"],
        closed_highest=found.numbers["Without migration"],
        mu=found.mu,
        immigrants=flows.get(+1),
        emigrants=flows.get(-1),
        estimate_ages=found.estimate_ages,
        incidence=found.incidence,
        estimate=found.incidence + found.bias,
        relative_bias=relative_bias,
        largest_bias=found.numbers["Largest bias in incidence"],
        largest_bias_age=worst_age,
        remission=float(scenario.model.remission(t, worst_age)),
        rare=scenario.rare,
        numbers=found.numbers,
    )
