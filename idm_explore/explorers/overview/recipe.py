"""The headline numbers of the overview, by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.analyst_recipe import (
    Analyst,
    analyst_of,
    estimate_incidence,
    falling_ill,
    taken_as_known,
    within_reach,
)
from idm_explore.explorers.peak_recipe import Peak, peak_of
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.equation import State
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.population import OwnPopulation, Population
from idm_explore.scenarios.scenario import Scenario


class Findings(NamedTuple):
    """The prevalence, the incidence estimated back from it, and the age of onset."""

    numbers: dict[str, float]
    analyst: Analyst
    state: State  # begins with the first survey, on the scenario's grid
    prevalence: np.ndarray  # on that grid, a row for each survey
    peak: Peak
    people: np.ndarray  # in each year of age
    onset: AgeOfOnset | None  # None if nobody falls ill
    estimate_ages: np.ndarray
    estimate: np.ndarray  # per person-year
    relative_error: np.ndarray  # estimated / true − 1


def there_and_back(
    scenario: Scenario, tolerance: float, settings: Settings, population: Population | OwnPopulation | None
) -> Findings:
    """Go from the rates to the prevalence, back to the incidence, and on to the cases in a ``population``.

    Without one, the population is the stationary one that the scenario's own mortality leaves.
    """
    model, t = scenario.solved_to(tolerance), scenario.t
    analyst = analyst_of(scenario, settings)
    grid, at = scenario.grid, ages_to_estimate(scenario, analyst)
    state, prevalence, true_R = solve(model, analyst, grid, at)
    peak = peak_of(model, t, grid, prevalence[0])

    # The grid begins with the start age, which is an end point and not a year of age.
    p, incidence = prevalence[0][1:], model.incidence(t, scenario.ages)
    if population is None:
        people = idm.stationary_population(grid, state.m[: grid.size])[1:]
    elif "country" in population:
        people = idm.population(**population).people_between(scenario.edges)
    else:
        people = own_people(population, scenario.edges)
    numbers = {"Highest prevalence": peak.prevalence, "People who are ill": float(p @ people)}

    estimate = relative_error = np.empty(0)
    if at.size:
        known = taken_as_known(analyst, scenario, model, at, true_R)
        estimate = estimate_incidence(analyst, known, grid, prevalence, at).incidence
        relative_error = estimate / model.incidence(analyst.t, at) - 1
        numbers["Largest estimate error"] = float(max(relative_error, key=abs))

    onset = None
    numbers["New cases a year"] = 0
    if (incidence * people).any():
        onset = idm.age_of_onset(scenario.ages, incidence, p, people)
        numbers["New cases a year"] = onset.cases
        numbers["Mean age of onset"] = onset.mean
    return Findings(numbers, analyst, state, prevalence, peak, people, onset, at, estimate, relative_error)


def own_people(population: OwnPopulation, edges: np.ndarray) -> np.ndarray:
    """Return the people between the ``edges``, and nobody at the ages that the population lacks."""
    ages = [np.inf if age is None else age for age in population["edges"]]
    table = idm.AgeTable(ages[:-1], ages[1:], population["people"], "population")
    known = np.flatnonzero((edges >= ages[0]) & (edges <= ages[-1]))
    people = np.zeros(edges.size - 1)
    if known.size > 1:
        people[known[:-1]] = table.people_between(edges[known])
    return people


def ages_to_estimate(scenario: Scenario, analyst: Analyst) -> np.ndarray:
    """Return ages at which a relative error means something: incidence is above 0 and has no kink."""
    first, last, step = scenario.disease.estimate_ages
    at = within_reach(analyst, np.arange(first, last + step / 2, step), scenario.grid)
    return at[falling_ill(scenario, at)]


def solve(
    model: idm.Model, analyst: Analyst, grid: np.ndarray, at: np.ndarray
) -> tuple[State, np.ndarray, np.ndarray]:
    """Return from one solve the whole state, each survey's prevalence, and the true R if the analyst knows it."""
    t = np.repeat(analyst.times, grid.size)
    a = np.tile(grid, len(analyst.times))
    surveyed = a.size
    if analyst.assumed_R is None:
        t = np.append(t, np.full(at.size, analyst.t))
        a = np.append(a, at)
    state = model.state(t, a)
    return state, state.prevalence[:surveyed].reshape(-1, grid.size), state.R[surveyed:]
