"""The result of "Age and time": prevalence and cases to come, with and without a what-if."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from idm_explore.data.sexes import SEXES
from idm_explore.explorers.arguments import recipe_arguments
from idm_explore.explorers.lexis.one_solve import Observed
from idm_explore.explorers.lexis.recipe import AFTER, CHANGES, Cases, People, of_sex, people_in, project
from idm_explore.explorers.lexis.settings import OWN_PARAMETERS
from idm_explore.explorers.lexis.start import compared
from idm_explore.explorers.lexis.years import Years, own_years, shipped_years
from idm_explore.methods.planning import ProjectedCases
from idm_explore.model.errors import NotApplicable
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.population import whose_rates
from idm_explore.scenarios.scenario import Scenario
from idm_explore.scenarios.settings import BY_SEX
from idm_explore.scenarios.whom import whom
from idm_explore.tables.populations import Populations

OWN_POPULATION = "population"  # the role of the user's table


class Plan(NamedTuple):
    """The arguments of the recipe, but with all that is known of the ``years``."""

    scenario: Scenario
    tolerance: float
    settings: Settings
    t: float
    observed: dict[str, Observed]
    years: Years
    populations: Populations | None

    @property
    def today(self) -> int:
        """The year in which the forecast starts, on the scenario's calendar."""
        return math.floor(self.scenario.disease.epoch + self.t)

    @property
    def sex(self) -> str:
        """That of all who are counted."""
        return self.scenario.sex if len(self.observed) == 1 else "both"

    def arguments(self) -> dict[str, Any]:
        """Return what the recipe is called with, here and in the snippet."""
        return self._asdict() | {"years": self.years.on_the_surface()}

    def whom(self, sex: str, *after: float) -> str:
        """Say whom a count of this sex is of: in one year ``after`` the start, or from one to another."""
        year = " to ".join(f"{self.years.of_start + each:g}" for each in after)
        place = "your population" if self.populations else self.settings["country"]
        edges = self.scenario.edges
        end = edges[-1]
        if self.populations:
            end = min(end, self.populations(self.years.of_start + after[0], sex).single_ages().upper[-1])
        rates = None if self.scenario.disease.sex in SEXES else whose_rates(self.scenario)
        return whom(sex, edges[0], end, f"{place}, {year}", rates)

    def people(self, sex: str, after: float) -> People:
        """Return the people of one sex, some years ``after`` the start."""
        year, country = self.years.of_start + after, self.settings["country"]
        return people_in(year, sex, self.scenario.edges, country, self.populations)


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
    cohort_ages: np.ndarray  # its whole life, also beyond `years`; but none before an observed start
    cohort: np.ndarray
    cohort_age: float
    crossing: float

    cases: ProjectedCases  # in those years that the population has
    split: Cases  # in the same years
    population_label: str  # whom the last of the cases count
    from_observed: bool
    model_error: float  # the model's cases over the observed ones at the start, less 1; or NaN
    plan: Plan = field(repr=False)
    scenario: Scenario
    numbers: dict[str, float] = field(repr=False)

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    def when(self, year: float) -> str:
        """Name one of the times for a reader."""
        return f"{year:g}" if self.scenario.year else f"year {year:g}"


def plan_of(settings: Settings, sexes: list[str] | None = None) -> Plan:
    """Settle where the forecast starts, and whom it counts in which years: by default, those that the settings say."""
    given = recipe_arguments(settings, OWN_PARAMETERS)
    scenario, survey = given["scenario"], given["scenario"].disease.surveyed
    if sexes is None:
        adds_both = settings["count"] == "both" and settings["scenario"] in BY_SEX
        sexes = list(SEXES) if adds_both else [scenario.sex]
    observed: dict[str, Observed] = dict.fromkeys(sexes, ())
    if survey and settings["forecast_from"] == "observed":
        observed = {sex: compared(of_sex(scenario, sex), given["tolerance"]).start for sex in sexes}

    t = survey.t if survey else scenario.t
    today, horizon = math.floor(scenario.disease.epoch + t), settings["horizon"]
    populations, years = None, shipped_years(today, horizon)
    if source := settings.get("sources", {}).get(OWN_POPULATION):
        populations = source.populations
        years = own_years(populations, sexes, scenario, today, horizon)
    return Plan(**given, t=t, observed=observed, years=years, populations=populations)


def lexis(settings: Settings) -> Lexis:
    """Put the surface on the calendar, and sum the cases Σ p(t, a) N(t, a) in each of its years."""
    plan = plan_of(settings)
    found, scenario, today = project(**plan.arguments()), plan.scenario, plan.today
    surfaces, cases = found.surfaces, found.cases
    if not surfaces.baseline[AFTER[-1]].any():
        raise NotApplicable("Nobody is ill at these ages, so there are no cases to project.")
    if cases.baseline[-1] == 0:
        place = "Your population" if plan.populations else settings["country"]
        raise NotApplicable(f"{place} has nobody at the ages of the ill, so there are no cases to project.")

    counted = today + np.array(list(plan.years.on_the_surface()), float)
    survey_year = today + settings["survey_after"]
    return Lexis(
        years=today + np.array(AFTER, float),
        ages=scenario.ages,
        baseline=np.array([surfaces.baseline[after] for after in AFTER]),
        prevalence=np.array([surfaces.what_if[after] for after in AFTER]),
        what_if_year=today + settings["what_if_start"],
        unchanged=not any(settings[name] for name in CHANGES),
        survey_year=survey_year,
        survey=surfaces.what_if[settings["survey_after"]],
        birth_year=survey_year - settings["cohort_age"],
        cohort_ages=found.cohort_ages,
        cohort=surfaces.along[0],
        cohort_age=settings["cohort_age"],
        crossing=found.numbers["Ill where the cuts cross"],
        cases=ProjectedCases(counted, cases.baseline, cases.what_if, cases.constant_prevalence),
        split=cases,
        population_label=plan.whom(plan.sex, plan.years.last),
        from_observed=bool(plan.observed[scenario.sex]),
        model_error=_model_error(plan),
        plan=plan,
        scenario=scenario,
        numbers=found.numbers,
    )


def _model_error(plan: Plan) -> float:
    """Compare the cases at the ages that were observed, among the first people who are counted."""
    if not plan.scenario.disease.surveyed:
        return math.nan
    model = data = 0.0
    for sex in plan.observed:
        both = compared(of_sex(plan.scenario, sex), plan.tolerance)
        people = plan.people(sex, plan.years.first).by_age
        model, data = model + both.model @ people, data + both.data @ people
    return float(model / data - 1) if data else math.nan
