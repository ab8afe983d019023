"""The population that a scenario's rates are applied to."""

from __future__ import annotations

import math
from typing import TypedDict, final

from idm_explore.data.populations import COUNTRIES, ENTRANTS, FIRST_YEAR, LAST_YEAR, usual_first_age
from idm_explore.data.sexes import WHOSE
from idm_explore.model.disease_parts import Counted
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings
from idm_explore.scenarios.scenario import Scenario
from idm_explore.scenarios.whom import UNSTATED, whom

COUNTRY_OPTIONS = {name: name for name in COUNTRIES}
COUNTRIES_SINCE = {"Denmark": 2}  # the ``options_since`` of any menu of countries

# fmt: off
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "population", "Population", "scenario",
        {"scenario": "The scenario's own", "stationary": "Stationary", **COUNTRY_OPTIONS}, symbol="N(a)",
        help="The people to whom the rates are applied. The scenario's sex is counted.",
        group="Population", options_since=COUNTRIES_SINCE,
    ),
    Number(
        "population_year", "Year of the population", 2020, FIRST_YEAR, LAST_YEAR, 5,
        help="Changes the age structure, not the rates. UN projections after 2020.",
        group="Population", when={"population": COUNTRIES},
    ),
)
# fmt: on


@final
class Population(TypedDict):
    """The arguments of `idm_explore.population`."""

    country: str
    year: float
    sex: str
    from_age: float


@final
class OwnPopulation(TypedDict):
    """A disease's own ``people`` between the ``edges`` of age. An open group ends at None."""

    edges: list[float | None]
    people: list[float]


def own_population(scenario: Scenario, settings: Settings) -> Counted | None:
    """Return the disease's own people, if the settings ask for them."""
    return scenario.disease.population if settings["population"] == "scenario" else None


def chosen_population(scenario: Scenario, settings: Settings) -> Population | OwnPopulation | None:
    """Return the people that ``settings`` ask for, or None for a stationary population."""
    if own := own_population(scenario, settings):
        return OwnPopulation(
            edges=[None if math.isinf(age) else age for age in own.edges], people=list(own.people)
        )
    return _country(scenario, settings)


def _country(scenario: Scenario, settings: Settings) -> Population | None:
    """Return a country's people of the scenario's sex, if the settings or the disease name one."""
    if settings["population"] in COUNTRIES:
        country, year = settings["population"], settings["population_year"]
    elif (
        settings["population"] == "stationary"
        or scenario.disease.country not in COUNTRIES
        or not scenario.year
    ):
        return None
    else:
        country, year = scenario.disease.country, min(max(math.floor(scenario.year), FIRST_YEAR), LAST_YEAR)
    usual = usual_first_age(country, year, scenario.sex)
    from_age = usual if scenario.start_age >= usual else 0
    return Population(country=country, year=year, sex=scenario.sex, from_age=from_age)


def whose_rates(scenario: Scenario) -> str:
    """Return the sex whose rates a scenario has. The PDE paper's are men's, although it offers no choice."""
    return "male" if scenario.name == "pde_dementia" else scenario.sex


def population_label(scenario: Scenario, settings: Settings) -> str:
    """Say whom a `chosen_population` counts."""
    first, end, rates = scenario.edges[0], scenario.edges[-1], whose_rates(scenario)
    if own := own_population(scenario, settings):
        shared = scenario.edges[(scenario.edges >= own.edges[0]) & (scenario.edges <= own.edges[-1])]
        if shared.size > 1:
            first, end = shared[[0, -1]]
        return whom(own.sex if own.sex in WHOSE else UNSTATED, first, end, own.place, rates)
    enter = f"reach {scenario.start_age:g}" if scenario.start_age else "are born"
    place = f"where {ENTRANTS:,} {enter} each year"
    if country := _country(scenario, settings):
        place = f"{country['country']}, {country['year']:g}"
    return whom(scenario.sex, first, end, place, rates)


def is_the_uns(scenario: Scenario, settings: Settings) -> bool:
    """Say whether a `chosen_population` is one that ships."""
    own = own_population(scenario, settings)
    return not own.private if own else _country(scenario, settings) is not None
