"""The population that a scenario's rates are applied to."""

from __future__ import annotations

from typing import TypedDict

from idm_explore.data.populations import COUNTRIES, ENTRANTS, FIRST_YEAR, LAST_YEAR
from idm_explore.data.sexes import SEXES, WHOSE
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings
from idm_explore.scenarios.scenario import Scenario

COUNTRY_OPTIONS = {name: name for name in COUNTRIES}
COUNTRIES_SINCE = {"Denmark": 2}  # the ``options_since`` of any menu of countries

# fmt: off
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "population", "Population", "scenario",
        {"scenario": "The scenario's own", "stationary": "Stationary", **COUNTRY_OPTIONS}, symbol="N(a)",
        help="Whose age structure the rates are applied to.", group="Population", options_since=COUNTRIES_SINCE,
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


def chosen_population(scenario: Scenario, settings: Settings) -> Population | None:
    """Return the population that ``settings`` ask for, or None for a stationary one."""
    if settings["population"] in COUNTRIES:
        return Population(country=settings["population"], year=settings["population_year"], sex="both")
    country, year = scenario.disease.country, scenario.year
    if settings["population"] == "stationary" or country not in COUNTRIES or year is None:
        return None
    shipped_by_sex = country == "Germany" and year == 2002 and scenario.start_age >= 60
    sex = scenario.disease.sex if shipped_by_sex and scenario.disease.sex in SEXES else "both"
    return Population(country=country, year=min(max(year, FIRST_YEAR), LAST_YEAR), sex=sex)


def population_label(scenario: Scenario, population: Population | None) -> str:
    """Name a `chosen_population` for a reader."""
    if population is None:
        return f"stationary, {ENTRANTS:,} reach age {scenario.start_age:g} each year"
    label = f"{population['country']} {population['year']:g}, {WHOSE[population['sex']]}"
    if population["sex"] == "both" and scenario.disease.sex in SEXES:
        label += f" at {SEXES[scenario.disease.sex]}'s rates"
    return label
