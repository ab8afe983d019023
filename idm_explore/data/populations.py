"""Populations by age: real ones from the UN's World Population Prospects 2022, and stationary ones."""

from __future__ import annotations

import csv
from functools import cache
from importlib.resources import files
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.data.mortality import SEXES
from idm_explore.data.papers import german_male_share
from idm_explore.data.parameters import Choice, Number, Parameter, Settings
from idm_explore.data.scenarios import Scenario
from idm_explore.model.checks import by_age, increasing_ages, refuse_other_tables
from idm_explore.model.errors import InputError
from idm_explore.model.quadrature import integrals
from idm_explore.model.rates import Rate, RateLike
from idm_explore.tables.age_table import AgeTable

ENTRANTS = 100_000  # people who reach a stationary population's first age each year
_LOWER = np.arange(0.0, 101, 5)
_UPPER = np.append(_LOWER[1:], np.inf)


def _read_extract() -> dict[str, np.ndarray]:
    """Return, for each country, rows of the year and the thousands of people in each age group."""
    lines = files(__package__).joinpath("wpp2022.csv").read_text(encoding="utf-8").splitlines()
    _header, *records = csv.reader(line for line in lines if not line.startswith("#"))
    rows: dict[str, list[list[str]]] = {}
    for country, *numbers in records:
        rows.setdefault(country, []).append(numbers)
    return {country: np.array(numbers, dtype=float) for country, numbers in rows.items()}


_EXTRACT = _read_extract()
COUNTRIES = tuple(_EXTRACT)

# fmt: off
_COUNTRY = Choice("country", "Country", "Germany", {country: country for country in COUNTRIES})
_SEX = Choice("sex", "Sex", "both", {"both": "both sexes", "female": "women", "male": "men"})
_YEAR = Number("year", "Year", 2020, 1950, 2100, 1)
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "population", "Population", "scenario",
        {"scenario": "The scenario's own", "stationary": "Stationary", **_COUNTRY.options}, symbol="N(a)",
        help="Whose age structure the rates are applied to.", group="Population",
    ),
    Number(
        "population_year", "Year of the population", _YEAR.default, _YEAR.low, _YEAR.high, 5,
        help="Changes the age structure, not the rates. UN projections after 2020.",
        group="Population", when={"population": COUNTRIES},
    ),
)
# fmt: on


def population(country: str, year: float, sex: str = "both") -> AgeTable:
    """Return the people in ``country`` in ``year`` (1950 to 2100), in five-year age groups up to 100+.

    Each group is linear between the shipped years: every fifth, and 2002. ``sex`` "female" or "male"
    exists only for Germany in 2002, and starts at age 60.
    """
    return _population(_COUNTRY.check(country), _YEAR.check(year), _SEX.check(sex))


@cache
def _population(country: str, year: float, sex: str) -> AgeTable:
    if sex == "both":
        years, *groups = _EXTRACT[country].T
        return AgeTable(_LOWER, _UPPER, [1000 * np.interp(year, years, n) for n in groups], "population")
    if (country, year) != ("Germany", 2002):
        raise InputError(
            f"sex is {sex!r}, but {country} in {year:g} is shipped only for both sexes together; "
            "leave sex out, or use Germany in 2002."
        )
    ages = np.arange(60.5, 105)
    share = german_male_share(ages) if sex == "male" else 1 - german_male_share(ages)
    people = (share * population(country, year)(ages)).reshape(-1, 5).sum(axis=1)
    return AgeTable(_LOWER[-people.size :], _UPPER[-people.size :], people, "population")


def stationary_population(ages: ArrayLike, m: ArrayLike | RateLike) -> np.ndarray:
    """N(a) = 100,000 exp(−∫ m): the people per year of age, if 100,000 reach ``ages[0]`` each year.

    ``m`` is general mortality: a number, an AgeTable, a function of age, or its values at ``ages``, which should then
    be at most a year apart.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    at = increasing_ages(ages, at_least=2)
    refuse_other_tables("m", m)
    if callable(m) or np.isscalar(m):
        rate = Rate("m", cast(RateLike, m), "a")
        hazard = np.append(0, integrals(lambda a, _: rate(a=a), at[:-1], at[1:], 1e-8).cumsum())
    else:
        hazard = CubicSpline(at, by_age("m", m, at)).antiderivative()(at)
    return ENTRANTS * np.exp(-hazard)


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
    return people, f"{country} {year:g}, {_SEX.options[sex]}{rates}"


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
        return disease.country, min(max(year, _YEAR.low), _YEAR.high), disease.sex if by_sex else "both"
    return settings["population"], settings["population_year"], "both"
