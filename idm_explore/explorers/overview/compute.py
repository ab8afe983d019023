"""The settings of the overview, and its result: rates, prevalence, estimated incidence and age of onset."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.overview.recipe import Findings, there_and_back
from idm_explore.methods.histories import first_onsets, never_ill, share_ill_within
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.equation import State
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
    remission: np.ndarray
    prevalence: np.ndarray
    recent_prevalence: np.ndarray | None  # of the onsets that the observed one counts; None if it counts all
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
    keeps_the_mean_R: bool  # of the disease before any control was moved
    ignores_migration: bool  # where it moves prevalence
    error_from_R: float  # about that part of the largest error, like the next
    error_from_migration: float

    # The population from the start age on.
    population_label: str
    onset: AgeOfOnset | None  # None if nobody falls ill
    first_onsets: AgeOfOnset | None  # among those; None without remission, or with migrants
    people_ill: float

    numbers: dict[str, float] = field(repr=False)

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    @property
    def remits(self) -> bool:
        return self.scenario.remits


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
    survey = State(**{name: values[: ages.size] for name, values in vars(state).items()})  # the first
    incidence, two_surveys = model.incidence(t, ages), len(times) == 2

    worst_age = np.nan
    if found.estimate_ages.size:
        worst_age = float(found.estimate_ages[np.abs(found.relative_error).argmax()])
    migration_matters = bool(np.abs(state.mu).max() > 1e-12)

    pivot, rates = scenario.disease.pivot_age, model.mortality.rates
    R_varies_with_age = "R" not in rates or "a" in rates["R"].needs
    durations = _DURATIONS
    if plain_R(scenario.disease) is None:  # its R need not make sense for longer than anyone has been ill
        durations = durations[durations <= max(pivot - model.start_age, 0.5)]

    solved, disease = scenario.solved_to(given["tolerance"]), scenario.disease
    recent = None
    if disease.observed and disease.observed_within:
        recent = found.prevalence[0] * share_ill_within(solved, t, ages, disease.observed_within, survey)
    # The grid begins with the start age, at which nobody is counted.
    never = never_ill(solved, t, ages, survey)
    first = first_onsets(ages[1:], incidence[1:], None if never is None else never[1:], found.people)
    error_from_R, error_from_migration = _parts_of_error(scenario, found, worst_age)

    return Overview(
        scenario=scenario,
        time_label=scenario.time_label(t),
        ages=ages,
        incidence=incidence,
        m0=survey.m0,
        m1=survey.m1,
        m=survey.m,
        remission=model.remission(t, ages),
        prevalence=found.prevalence[0],
        recent_prevalence=recent,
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
        wrong_R=_if_wrong(found.analyst.assumed_R, scenario, survey.R),
        keeps_the_mean_R=analyst.keeps_the_mean_R(settings),
        ignores_migration=migration_matters and not found.analyst.allows_for_migration,
        error_from_R=error_from_R,
        error_from_migration=error_from_migration,
        population_label=populations.population_label(scenario, settings),
        onset=found.onset,
        first_onsets=first,
        people_ill=found.numbers["People who are ill"],
        numbers=found.numbers,
    )


def _parts_of_error(scenario: scenarios.Scenario, found: Findings, age: float) -> tuple[float, float]:
    """Return p times the error in m1 − m0, and μ / (1 − p), each as a share of the true incidence at this age."""
    if np.isnan(age):
        return 0.0, 0.0
    state, analyst, ages = found.state, found.analyst, scenario.grid

    def midway(values: np.ndarray) -> float:
        by_survey = values[: found.prevalence.size].reshape(found.prevalence.shape)
        return float(np.interp(age, ages, by_survey.mean(axis=0)))

    # The analyst takes p to be the mean of what the surveys find in one birth cohort.
    cohort = zip(analyst.times, found.prevalence, strict=True)
    p = float(np.mean([np.interp(age + t - analyst.t, ages, survey) for t, survey in cohort]))
    incidence = float(scenario.model.incidence(analyst.t, age))
    from_R = 0.0
    if analyst.assumed_R is not None:
        assumed = scenario.assuming(analyst.assumed_R)
        m0, m1 = assumed.split({name: rate(analyst.t, age) for name, rate in assumed.rates.items()}, p)
        from_R = p * (float(m1 - m0) - midway(state.m1 - state.m0))
    return from_R / incidence, midway(state.mu) / max(1 - p, 1e-12) / incidence


def _if_wrong(assumed_R: float | None, scenario: scenarios.Scenario, true_R: np.ndarray) -> float | None:
    """Return the analyst's R, unless it comes to the true one all along the scenario's grid."""
    if assumed_R is None:
        return None
    by_age = scenario.assuming(assumed_R).given["R"](scenario.t, scenario.grid)
    return None if np.allclose(true_R, by_age, rtol=3e-3) else assumed_R
