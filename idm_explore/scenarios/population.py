"""The population that a scenario's rates are applied to."""

from __future__ import annotations

import math
from typing import TypedDict

from idm_explore.data.populations import COUNTRIES, ENTRANTS, FIRST_YEAR, LAST_YEAR, usual_first_age
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings
from idm_explore.scenarios.scenario import Scenario
from idm_explore.scenarios.whom import whom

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


class Population(TypedDict):
    """The arguments of `idm_explore.population`."""

    country: str
    year: float
    sex: str
    from_age: float


def chosen_population(scenario: Scenario, settings: Settings) -> Population | None:
    """Return the population that ``settings`` ask for, or None for a stationary one. It has the scenario's sex."""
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


def population_label(scenario: Scenario, population: Population | None) -> str:
    """Say whom a `chosen_population` counts."""
    if population is None:
        place = f"where {ENTRANTS:,} reach {scenario.start_age:g} each year"
    else:
        place = f"{population['country']}, {population['year']:g}"
    return whom(scenario.sex, scenario.edges[0], scenario.edges[-1], place, whose_rates(scenario))
