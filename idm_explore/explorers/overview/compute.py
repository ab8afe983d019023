"""The settings of the overview, and its result: rates, prevalence, estimated incidence and age of onset."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.overview.recipe import there_and_back
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.results import Result
from idm_explore.scenarios import population as populations
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.parameters import Settings

OWN_PARAMETERS = analyst.PARAMETERS  # The recipe gets these by name, as its ``settings``.
PARAMETERS = (*scenarios.PARAMETERS, *OWN_PARAMETERS, *populations.PARAMETERS)

# The two points at one year draw the step of a first-year spike upright.
_DURATIONS = np.sort(np.append(np.linspace(0, 20, 41), 1 - 1e-9))


@dataclass(frozen=True, eq=False, repr=False)
class Overview(Result):
    """All that the overview shows. Rates are per person-year; prevalence and errors are proportions."""

    scenario: scenarios.Scenario
    time_label: str  # of the (first) survey, to which all refers but the estimate

    # Rates and prevalence at `ages`: the start age, then the middle of each year of age.
    ages: np.ndarray
    incidence: np.ndarray
    m0: np.ndarray
    m1: np.ndarray  # m1*, averaged over the durations of the ill
    m: np.ndarray
    prevalence: np.ndarray
    second_prevalence: np.ndarray | None  # None with one survey
    second_time_label: str | None
    peak_prevalence: float
    peak_age: float  # the last of `ages` if prevalence is still rising there

    # R(d) at `durations`, from 0 to at most 20 years.
    durations: np.ndarray = field(repr=False)
    relative_mortality: np.ndarray = field(repr=False)
    relative_mortality_age: float | None  # the age it is drawn for; None if it holds at every age

    # The analyst's estimate, midway between the surveys.
    estimate_time_label: str
    true_incidence_curve: np.ndarray  # at `ages`
    estimate_ages: np.ndarray
    estimated_incidence: np.ndarray  # at `estimate_ages`, like the next; may be negative
    relative_error: np.ndarray  # estimated / true − 1
    largest_error: float  # the relative error furthest from 0, with its sign
    largest_error_age: float
    wrong_R: float | None  # the R that the analyst assumes, unless it is the true one
    ignores_migration: bool  # where it moves prevalence

    # The population from the start age on.
    population_label: str
    onset: AgeOfOnset | None  # None if nobody falls ill
    people_ill: float

    numbers: dict[str, float] = field(repr=False)

    @property
    def rare(self) -> bool:
        return self.scenario.rare


class OverviewArguments(Arguments):
    population: populations.Population | populations.OwnPopulation | None


def arguments(settings: Settings) -> OverviewArguments:
    """Return what the recipe is called with, here and in the snippet."""
    given = recipe_arguments(settings, OWN_PARAMETERS)
    return {**given, "population": populations.chosen_population(given["scenario"], settings)}


def overview_study(settings: Settings) -> Overview:
    """Compute the overview in one solve."""
    given = arguments(settings)
    found = there_and_back(**given)
    scenario, state, times = given["scenario"], found.state, found.analyst.times
    model, t, ages = scenario.model, scenario.t, scenario.grid
    first_survey, two_surveys = slice(ages.size), len(times) == 2

    worst_age = np.nan
    if found.estimate_ages.size:
        worst_age = float(found.estimate_ages[np.abs(found.relative_error).argmax()])
    migration_matters = bool(np.abs(state.mu).max() > 1e-12)

    pivot, rates = scenario.disease.pivot_age, model.mortality.rates
    R_varies_with_age = "R" not in rates or "a" in rates["R"].needs
    durations = _DURATIONS
    if plain_R(scenario.disease) is None:  # its R need not make sense for longer than anyone has been ill
        durations = durations[durations <= max(pivot - model.start_age, 0.5)]

    return Overview(
        scenario=scenario,
        time_label=scenario.time_label(t),
        ages=ages,
        incidence=model.incidence(t, ages),
        m0=state.m0[first_survey],
        m1=state.m1[first_survey],
        m=state.m[first_survey],
        prevalence=found.prevalence[0],
        second_prevalence=found.prevalence[1] if two_surveys else None,
        second_time_label=scenario.time_label(times[1]) if two_surveys else None,
        peak_prevalence=found.peak.prevalence,
        peak_age=found.peak.age,
        durations=durations,
        relative_mortality=scenario.relative_mortality(pivot, durations),
        relative_mortality_age=pivot if R_varies_with_age else None,
        estimate_time_label="midway" if two_surveys else scenario.time_label(t),
        true_incidence_curve=model.incidence(found.analyst.t, ages),
        estimate_ages=found.estimate_ages,
        estimated_incidence=found.estimate,
        relative_error=found.relative_error,
        largest_error=found.numbers.get("Largest estimate error", np.nan),
        largest_error_age=worst_age,
        wrong_R=_if_wrong(found.analyst.assumed_R, scenario, state.R[first_survey]),
        ignores_migration=migration_matters and not found.analyst.allows_for_migration,
        population_label=populations.population_label(scenario, settings),
        onset=found.onset,
        people_ill=found.numbers["People who are ill"],
        numbers=found.numbers,
    )


def _if_wrong(assumed_R: float | None, scenario: scenarios.Scenario, true_R: np.ndarray) -> float | None:
    """Return the analyst's R, unless it comes to the true one all along the scenario's grid."""
    if assumed_R is None:
        return None
    by_age = scenario.assuming(assumed_R).given["R"](scenario.t, scenario.grid)
    return None if np.allclose(true_R, by_age, rtol=3e-3) else assumed_R
