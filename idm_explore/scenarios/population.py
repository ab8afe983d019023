"""The population that a scenario's rates are applied to."""

from __future__ import annotations

import numpy as np

from idm_explore.data.mortality import SEXES
from idm_explore.data.populations import (
    COUNTRIES,
    ENTRANTS,
    FIRST_YEAR,
    LAST_YEAR,
    WHOSE,
    population,
    stationary_population,
)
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


def chosen_population(scenario: Scenario, settings: Settings, m: np.ndarray) -> tuple[np.ndarray, str]:
    """Return the population that ``settings`` ask for, in each of the scenario's years of age, and its name.

    ``m`` is general mortality on the scenario's ``grid``; only a stationary population needs it.
    """
    country, year, sex = _choice(scenario, settings)
    if country not in COUNTRIES:
        name = f"stationary, {ENTRANTS:,} reach age {scenario.start_age:g} each year"
        return stationary_population(scenario.grid, m)[1:], name
    rates = (
        f" at {SEXES[scenario.disease.sex]}'s rates"
        if sex == "both" and scenario.disease.sex in SEXES
        else ""
    )
    people = population(country, year, sex).people_between(scenario.edges)
    return people, f"{country} {year:g}, {WHOSE[sex]}{rates}"


def population_code(scenario: Scenario, settings: Settings) -> str:
    """Return Python for the people of `chosen_population`, where ``s`` is the scenario."""
    country, year, sex = _choice(scenario, settings)
    if country in COUNTRIES:
        return f"idm.population({country!r}, {year:g}, {sex!r}).people_between(s.edges)"
    return "idm.stationary_population(s.grid, s.model.state(s.t, s.grid).m)[1:]"


def _choice(scenario: Scenario, settings: Settings) -> tuple[str, float, str]:
    disease, year = scenario.disease, scenario.year
    if settings["population"] == "scenario" and disease.country in COUNTRIES and year:
        by_sex = (
            (disease.country, year) == ("Germany", 2002) and scenario.start_age >= 60 and disease.sex in SEXES
        )
        return disease.country, min(max(year, FIRST_YEAR), LAST_YEAR), disease.sex if by_sex else "both"
    return settings["population"], settings["population_year"], "both"
