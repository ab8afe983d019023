"""Prevalence over age and calendar time, and the cases to come, with and without a change in the rates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.data.mortality import SEXES
from idm_explore.data.populations import COUNTRIES, population
from idm_explore.explorers.analyst import quick_model
from idm_explore.methods.planning import ProjectedCases, what_if
from idm_explore.model.errors import NotApplicable
from idm_explore.model.individual_mortality import prevalence_and_individuals
from idm_explore.model.memory import remembered
from idm_explore.model.model import Model
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Settings, featuring
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.scenarios.settings import Age, among_ages

STEP, HORIZON = 4, 48
IMAGINARY_TODAY = 2020  # the year whose population a scenario outside the UN's years starts with
_AFTER = np.arange(0.0, HORIZON + 1, STEP)

# fmt: off
PARAMETERS = (
    *featuring(scenarios.PARAMETERS, "scenario"),
    Number(
        "incidence_change", "What if incidence changed by", -40, -90, 100, 5, unit="%", main=True,
        help="At every age, from the what-if's start on. Below 0 is prevention.",
    ),
    Number(
        "mortality_change", "… and mortality of the ill by", 0, -50, 50, 5, unit="%", main=True,
        help="Below 0 is better care: the ill live longer, so there are more of them.",
    ),
    Number(
        "what_if_start", "The what-if starts after", 16, 0, 40, STEP, unit="years", main=True,
        help="Counted from the first year shown.",
    ),
    Number(
        "survey_after", "The survey is held after", 8, 0, HORIZON, STEP, unit="years", main=True,
        help="Counted from the first year shown. A survey is an upright cut: all ages at one time.",
    ),
    Age(
        "cohort_age", "Cohort's age at survey", 70, 62, 100, 2, unit="years", main=True,
        help="A birth cohort is a diagonal cut: one year older with each calendar year.",
        adapt=among_ages(2, 2),
    ),
    Choice(
        "country", "Population", "Germany", COUNTRY_OPTIONS, main=True, options_since=COUNTRIES_SINCE,
        help="The rates are applied to its people of both sexes in each year (UN; projected after 2020).",
        adapt=lambda s: {"default": country} if (country := starting_disease(s).country) in COUNTRIES else {},
    ),
)
# fmt: on


@dataclass(frozen=True, eq=False, repr=False)
class Lexis(Result):
    """All that "Age and time" shows. Times are calendar years where the scenario has them; p is a proportion."""

    years: np.ndarray
    ages: np.ndarray  # the middle of each year of age
    baseline: np.ndarray  # p without the what-if, shape (years, ages)
    prevalence: np.ndarray  # p with it
    what_if_year: float
    unchanged: bool  # the what-if leaves both rates as they are

    # Two cuts through `prevalence`, which cross at `cohort_age` in `survey_year`.
    survey_year: float
    survey: np.ndarray  # at `ages`
    birth_year: float
    cohort_ages: np.ndarray  # its whole life, also beyond `years`
    cohort: np.ndarray
    cohort_age: float
    crossing: float

    cases: ProjectedCases
    population_label: str
    scenario: scenarios.Scenario

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    def when(self, year: float) -> str:
        """Name one of the times for a reader, as the scenario does."""
        return self.scenario.time_label(year - self.scenario.disease.epoch)


def first_population_year(scenario: scenarios.Scenario) -> float:
    """Return the year of the population that goes with the scenario's own time."""
    return scenario.year if scenario.year and 1950 <= scenario.year <= 2100 - HORIZON else IMAGINARY_TODAY


@remembered(4)  # None of the tab's own sliders changes it.
def _baseline(**settings: Any) -> tuple[np.ndarray, Model]:
    """Return the surface, and the model, which remembers any m0 and m1 that it has had to work out."""
    s = scenarios.scenario_from(settings)
    return prevalence_and_individuals(quick_model(s), s.t + _AFTER[:, None], s.ages)


def lexis(settings: Settings) -> Lexis:
    """Solve p(t, a) without and with the what-if, and sum the cases Σ p(t, a) N(t, a) in each year."""
    s = scenarios.scenario_from(settings)
    (baseline, model), ages, after = _baseline(**s.settings), s.ages, _AFTER
    if not baseline[-1].any():
        raise NotApplicable("Nobody is ill at these ages, so there are no cases to project.")
    start, held, age = (settings[name] for name in ("what_if_start", "survey_after", "cohort_age"))
    incidence, m1 = (1 + settings[name] / 100 for name in ("incidence_change", "mortality_change"))
    changed = what_if(model, s.t + start, incidence=incidence, m1=m1)

    # One solve for the years that the what-if changes, the survey if it falls between the years, and the cohort.
    unchanged = incidence == m1 == 1
    reached, between = (after > start) & (not unchanged), np.setdiff1d(held, after)
    surveys = np.append(after[reached], between)
    cohort_ages = np.union1d(np.arange(s.start_age, s.end_age), age)
    p = changed.prevalence(
        s.t + np.append(surveys.repeat(ages.size), held + cohort_ages - age),
        np.append(np.tile(ages, surveys.size), cohort_ages),
    )
    surveyed, cohort = p[: -cohort_ages.size].reshape(-1, ages.size), p[-cohort_ages.size :]
    prevalence = baseline.copy()
    prevalence[reached] = surveyed[: reached.sum()]

    country, first, edges = settings["country"], first_population_year(s), s.edges
    people = np.array([population(country, first + years).people_between(edges) for years in after])
    if not baseline[-1] @ people[-1]:
        raise NotApplicable(f"{country} has nobody at the ages of the ill, so there are no cases to project.")
    today = s.t + s.disease.epoch
    totals = ((each * people).sum(axis=1) for each in (baseline, prevalence, baseline[0]))
    notes = ["both sexes"] + [f"year {today:g} taken as {first:g}"] * (first != today)
    if s.disease.sex in SEXES:
        notes.append(f"at {SEXES[s.disease.sex]}'s rates")
    return Lexis(
        years=today + after,
        ages=ages,
        baseline=baseline.copy(),
        prevalence=prevalence,
        what_if_year=today + start,
        unchanged=unchanged,
        survey_year=today + held,
        survey=surveyed[-1] if between.size else prevalence[after == held][0],
        birth_year=today + held - age,
        cohort_ages=cohort_ages,
        cohort=cohort,
        cohort_age=age,
        crossing=float(cohort[cohort_ages == age][0]),
        cases=ProjectedCases(today + after, *totals),
        population_label=f"{country} ({', '.join(notes)})",
        scenario=s,
    )
