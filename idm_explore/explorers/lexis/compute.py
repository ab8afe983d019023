"""The settings of "Age and time", and its result: prevalence and cases to come, with and without a what-if."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.data.populations import COUNTRIES
from idm_explore.data.sexes import SEXES
from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.lexis.recipe import AFTER, HORIZON, STEP, first_population_year, project
from idm_explore.methods.planning import ProjectedCases
from idm_explore.model.errors import NotApplicable
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Settings, featuring
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.scenarios.settings import Age, among_ages


def _the_diseases_country(settings: Settings) -> dict[str, str]:
    country = starting_disease(settings).country
    return {"default": country} if country in COUNTRIES else {}


# The recipe gets these by name, as its ``settings``.
# fmt: off
OWN_PARAMETERS = (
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
        adapt=_the_diseases_country,
    ),
)
# fmt: on
PARAMETERS = (*featuring(scenarios.PARAMETERS, "scenario"), *OWN_PARAMETERS)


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
    numbers: dict[str, float] = field(repr=False)

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    def when(self, year: float) -> str:
        """Name one of the times for a reader, as the scenario does."""
        return self.scenario.time_label(year - self.scenario.disease.epoch)


def arguments(settings: Settings) -> Arguments:
    """Return what the recipe is called with, here and in the snippet."""
    return recipe_arguments(settings, OWN_PARAMETERS)


def lexis(settings: Settings) -> Lexis:
    """Put the surface on the calendar, and sum the cases Σ p(t, a) N(t, a) in each of its years."""
    given = arguments(settings)
    scenario, country = given["scenario"], settings["country"]
    found = project(**given)
    if not found.baseline[-1].any():
        raise NotApplicable("Nobody is ill at these ages, so there are no cases to project.")
    if found.numbers["Cases at the end: baseline"] == 0:
        raise NotApplicable(f"{country} has nobody at the ages of the ill, so there are no cases to project.")

    today = scenario.t + scenario.disease.epoch
    years, survey_year = today + np.array(AFTER), today + settings["survey_after"]
    cases = ProjectedCases(
        years,
        baseline=(found.baseline * found.people).sum(axis=1),
        what_if=(found.prevalence * found.people).sum(axis=1),
        constant_prevalence=(found.baseline[0] * found.people).sum(axis=1),
    )
    return Lexis(
        years=years,
        ages=scenario.ages,
        baseline=found.baseline,
        prevalence=found.prevalence,
        what_if_year=today + settings["what_if_start"],
        unchanged=found.unchanged,
        survey_year=survey_year,
        survey=found.survey,
        birth_year=survey_year - settings["cohort_age"],
        cohort_ages=found.cohort_ages,
        cohort=found.cohort,
        cohort_age=settings["cohort_age"],
        crossing=found.numbers["Ill where the cuts cross"],
        cases=cases,
        population_label=_population_label(scenario, country, today),
        scenario=scenario,
        numbers=found.numbers,
    )


def _population_label(scenario: scenarios.Scenario, country: str, today: float) -> str:
    notes, first = ["both sexes"], first_population_year(scenario)
    if first != today:
        notes.append(f"year {today:g} taken as {first:g}")
    if scenario.disease.sex in SEXES:
        notes.append(f"at {SEXES[scenario.disease.sex]}'s rates")
    return f"{country} ({', '.join(notes)})"
