"""The numbers behind the overview: rates, prevalence, estimated incidence and age of onset."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.methods.onset import AgeOfOnset, age_of_onset
from idm_explore.model.results import Result
from idm_explore.scenarios import population as populations
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.parameters import Settings, complete
from idm_explore.scenarios.settings import SCENARIO
from idm_explore.scenarios.start import start_of

PARAMETERS = (*scenarios.PARAMETERS, *analyst.PARAMETERS, *populations.PARAMETERS)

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

    @property
    def rare(self) -> bool:
        return self.scenario.rare


def overview(settings: Settings, tolerance: float | None = None) -> Overview:
    """Compute the overview in one solve. A setting left out takes its default for the scenario.

    ``tolerance`` is that of `Model`; the default is fast, and good for three significant digits.
    """
    settings = complete(
        PARAMETERS,
        start_of(settings.get("scenario", SCENARIO.default), PARAMETERS, "overview") | dict(settings),
    )
    scenario = scenarios.scenario_from(settings)
    model = scenario.model.replace(tolerance=tolerance) if tolerance else analyst.quick_model(scenario)
    t = scenario.t
    ages = scenario.grid
    times, at = analyst.survey_times(scenario, settings), analyst.estimate_ages(scenario, settings)
    t_estimate, two = float(times.mean()), times.size == 2

    # The points to solve for: each survey, then those at which the analyst knows the true R.
    known_at = at if settings["analyst_mortality"] == "known" else at[:0]
    state = model.state(
        np.append(np.repeat(times, ages.size), np.full(known_at.size, t_estimate)),
        np.append(np.tile(ages, times.size), known_at),
    )
    first, surveyed = slice(ages.size), times.size * ages.size
    p = state.prevalence[:surveyed].reshape(times.size, ages.size)
    incidence = model.incidence(t, ages)

    estimated = analyst.estimate(scenario, settings, ages, p, state.R[surveyed:])
    true = model.incidence(t_estimate, at)
    error = estimated / true - 1
    worst = np.abs(error).argmax() if at.size else None
    assumed = settings["assumed_relative_mortality"]
    right_R = known_at.size or np.allclose(
        state.R[first], scenario.assuming(assumed).given["R"](t, ages), rtol=3e-3
    )

    people, population_label = populations.chosen_population(scenario, settings, state.m[first])
    years = slice(1, None)  # the start age is an end point, not a year of age
    people_ill = float(p[0, years] @ people)
    peak_age, peak_prevalence = analyst.peak(model, t, ages, p[0])
    pivot, rates = scenario.disease.pivot_age, model.mortality.rates
    by_age = "R" not in rates or "a" in rates["R"].needs
    durations = (
        _DURATIONS
        if plain_R(scenario.disease)
        else _DURATIONS[max(pivot - model.start_age, 0.5) >= _DURATIONS]
    )

    return Overview(
        scenario=scenario,
        time_label=scenario.time_label(t),
        ages=ages,
        incidence=incidence,
        m0=state.m0[first],
        m1=state.m1[first],
        m=state.m[first],
        prevalence=p[0],
        second_prevalence=p[1] if two else None,
        second_time_label=scenario.time_label(times[1]) if two else None,
        peak_prevalence=peak_prevalence,
        peak_age=peak_age,
        durations=durations,
        relative_mortality=scenario.relative_mortality(pivot, durations),
        relative_mortality_age=pivot if by_age else None,
        estimate_time_label=scenario.time_label(t_estimate),
        true_incidence_curve=model.incidence(t_estimate, ages),
        estimate_ages=at,
        estimated_incidence=estimated,
        relative_error=error,
        largest_error=np.nan if worst is None else float(error[worst]),
        largest_error_age=np.nan if worst is None else float(at[worst]),
        wrong_R=None if right_R else assumed,
        ignores_migration=settings["analyst_migration"] == "ignored" and bool(np.abs(state.mu).max() > 1e-12),
        population_label=population_label,
        onset=age_of_onset(ages[years], incidence[years], p[0, years], people)
        if (incidence[years] * people).any()
        else None,
        people_ill=people_ill,
    )
