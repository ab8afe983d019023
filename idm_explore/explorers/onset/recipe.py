"""The headline numbers of "Age of onset", by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.recipes import faster
from idm_explore.methods.lifetime import risk_and_years
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario

FIRST_AGE_BY_SEX = 60.0  # men and women are compared from this age on, as in the Onset paper


class Side(NamedTuple):
    """One of the two populations, and the sex whose rates it meets."""

    country: str
    year: float
    sex: str
    rates: str
    from_age: float = 0  # of the table of people


class Findings(NamedTuple):
    """The new cases in the populations A and B."""

    numbers: dict[str, float]
    a: AgeOfOnset
    b: AgeOfOnset


def compare_onsets(scenario: Scenario, tolerance: float, settings: Settings, until: float) -> Findings:
    """New cases at age a are i(a) (1 − p(a)) N(a), with the rates of the scenario's own year.

    One healthy person is followed through the same rates, up to the age ``until``.
    """
    first = first_age(scenario, settings)
    onsets = []
    for side in sides(scenario, settings):
        rates = rates_of(scenario, tolerance, side.rates, first)
        people = idm.population(side.country, side.year, side.sex, from_age=side.from_age).people_between(
            rates.edges
        )
        onsets.append(idm.age_of_onset(rates.ages, rates.incidence, rates.prevalence, people))
    a, b = onsets
    risk, years_free, years_ill = one_life(scenario, tolerance, settings["life_from"], until)
    numbers = {
        "Mean age of onset in A": a.mean,
        "Mean age of onset in B": b.mean,
        "B less A": b.mean - a.mean,
        "New cases a year in A": a.cases,
        "New cases a year in B": b.cases,
        "Lifetime risk": risk,
        "Years without it": years_free,
        "Years with it": years_ill,
    }
    return Findings(numbers, a, b)


@remembered(4)  # The populations do not change it.
def one_life(scenario: Scenario, tolerance: float, age: float, until: float) -> tuple[float, float, float]:
    """Return the risk that someone healthy at this age falls ill, and their years without and with the disease."""
    model = scenario.solved_to(max(tolerance, 1e-4))  # The digits need no finer one.
    return follow(model, scenario.t, age, until)


@faster(risk_and_years)
def follow(model: idm.Model, t: float, age: float, until: float) -> tuple[float, float, float]:
    life = idm.life_expectancy(model, t, age, until=until, period=True)
    return idm.lifetime_risk(model, t, age, until=until, period=True), life.years_free, life.years_ill


def sides(scenario: Scenario, settings: Settings) -> tuple[Side, Side]:
    """Return the populations A and B that the settings ask for."""
    sex = scenario.settings["sex"]
    if settings["compare"] == "countries":
        a = Side(settings["country_a"], settings["year_a"], scenario.sex, rates=sex)
        b = Side(settings["country_b"], settings["year_b"], scenario.sex, rates=sex)
        return a, b
    own = settings["rates"] == "own"
    men = Side("Germany", 2002, "male", "male" if own else sex, FIRST_AGE_BY_SEX)
    women = Side("Germany", 2002, "female", "female" if own else sex, FIRST_AGE_BY_SEX)
    return men, women


def first_age(scenario: Scenario, settings: Settings) -> float:
    """Return the age from which people and their cases are counted."""
    if settings["compare"] == "sexes":
        return max(scenario.start_age, FIRST_AGE_BY_SEX)
    return scenario.start_age


class Rates(NamedTuple):
    ages: np.ndarray  # the middle of each year of age
    edges: np.ndarray  # its borders
    incidence: np.ndarray  # per person-year
    prevalence: np.ndarray


@remembered(8)  # Two populations that meet the same rates share one solve.
def rates_of(scenario: Scenario, tolerance: float, sex: str, first: float) -> Rates:
    """Return the incidence and prevalence of one sex, from the age ``first`` on."""
    if sex != scenario.settings["sex"]:
        scenario = idm.scenario(**{**scenario.settings, "sex": sex})
    model, ages = scenario.solved_to(tolerance), scenario.ages[scenario.ages > first]
    edges = np.append(ages - 0.5, ages[-1] + 0.5)
    return Rates(ages, edges, model.incidence(scenario.t, ages), model.prevalence(scenario.t, ages))
