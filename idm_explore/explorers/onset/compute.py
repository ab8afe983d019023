"""The settings of "Age of onset", and its result: two populations that meet the same rates, or each their own."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from idm_explore.data.populations import population
from idm_explore.data.sexes import SEXES
from idm_explore.explorers.arguments import Arguments, is_shipped, recipe_arguments
from idm_explore.explorers.onset.recipe import (
    FIRST_AGE_BY_SEX,
    Rates,
    Side,
    compare_onsets,
    first_age,
    rates_of,
    sides,
)
from idm_explore.explorers.refusals import ELSEWHERE
from idm_explore.methods.histories import first_onsets, never_ill
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.errors import NotApplicable
from idm_explore.model.memory import remembered
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings, featuring
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS, whose_rates
from idm_explore.scenarios.settings import BY_SEX, Age, among_ages
from idm_explore.scenarios.whom import people_named, whom

YEARS = np.arange(1950.0, 2101, 5)
END_OF_LIFE, _OLD = 110, 90
_COUNTRIES = {"countries": "Two countries or years"}


def _comparisons(settings: Settings) -> dict[str, object]:
    """Men and women can be compared only from age 60, which leaves out much of most diseases."""
    start, end = starting_disease(settings).ages
    if end < FIRST_AGE_BY_SEX + 10:
        return {"options": _COUNTRIES, "default": "countries"}
    return {} if start >= 30 else {"default": "countries"}


def _from_the_first_age(settings: Settings) -> dict[str, object]:
    ages = among_ages(0, 1)(settings)
    return ages | {"default": ages["low"]}


def _place(side: str, country: str) -> tuple[Parameter, ...]:
    when, name = {"compare": ("countries",)}, side.upper()
    ages = "Changes the age structure, not the rates. UN figures; projected after 2020."
    return (
        Choice(
            f"country_{side}",
            f"Population {name}",
            country,
            COUNTRY_OPTIONS,
            help=ages,
            when=when,
            options_since=COUNTRIES_SINCE,
        ),
        Number(f"year_{side}", f"Year of {name}", 2020, YEARS[0], YEARS[-1], 5, help=ages, when=when),
    )


# The recipe gets these by name, as its ``settings``.
# fmt: off
OWN_PARAMETERS = (
    Choice(
        "compare", "Compare", "sexes",
        {"sexes": "Men and women, Germany 2002", **_COUNTRIES},
        help="The two populations, A and B. Men and women are counted from age 60; in countries, the chosen sex.",
        main=True, adapt=_comparisons,
    ),
    Choice(
        "rates", "Rates", "same", {"same": "The same for both", "own": "Each sex's own"},
        help="With the same incidence and mortality, only the age structure differs.",
        when={"compare": ("sexes",), "scenario": BY_SEX},
    ),
    *_place("a", "Nigeria"),
    *_place("b", "Japan"),
    Age(
        "life_from", "Follow one person from age", 60, 60, 100, 1, unit="years", adapt=_from_the_first_age, since=3,
        help="For lifetime risk and the years ahead. The person is healthy at this age, and the rates stay fixed.",
    ),
)
# fmt: on
PARAMETERS = (*featuring(scenarios.PARAMETERS, "scenario", "incidence_level"), *OWN_PARAMETERS)


@dataclass(frozen=True, eq=False, repr=False)
class Group(Result):
    """One population by single year of age (``onset.ages``). Rates are per person-year."""

    label: str
    whom: str
    side: Side
    people: np.ndarray
    incidence: np.ndarray
    prevalence: np.ndarray
    onset: AgeOfOnset
    first_onsets: AgeOfOnset | None  # among those; None without remission, or with migrants
    means: np.ndarray  # of onset in each of YEARS, for the same sex, country and rates


@dataclass(frozen=True, eq=False, repr=False)
class Onset(Result):
    """Two populations, B's mean age of onset less A's, and that gap if both meet the scenario's rates."""

    a: Group
    b: Group
    gap: float
    gap_with_same_rates: float
    same_rates: bool
    first_age: float
    followed: str  # whose lifetime risk and years these are
    rare: bool
    remits: bool
    numbers: dict[str, float] = field(repr=False)


class OnsetArguments(Arguments):
    """And the age up to which one person is followed."""

    until: float


def arguments(settings: Settings) -> OnsetArguments:
    """Return what the recipe is called with, here and in the snippet."""
    if settings["scenario"] not in BY_SEX:  # The control is hidden then, and must have no effect.
        settings = {**settings, "rates": "same"}
    given = recipe_arguments(settings, OWN_PARAMETERS)
    end = given["scenario"].end_age
    # The shipped rates of old age may be carried on. Nothing is known of a user's, or of adults beyond a child's.
    return {**given, "until": END_OF_LIFE if is_shipped(settings) and end >= _OLD else end}


def onset(settings: Settings) -> Onset:
    """Compare the two populations, and apply the scenario's rates to each year of their countries."""
    given = arguments(settings)
    scenario, tolerance = given["scenario"], given["tolerance"]
    first = first_age(scenario, given["settings"])
    side_a, side_b = sides(scenario, given["settings"])
    # The recipe remembers these, so each sex is solved once.
    sexes = {side_a.rates, side_b.rates}
    rates = {sex: rates_of(scenario, tolerance, sex, first) for sex in sexes}
    common = rates[settings["sex"]]
    if common.incidence.max() <= 1e-12:
        raise NotApplicable(f"Nobody falls ill after age {first:g}, so there is no age of onset. {ELSEWHERE}")
    people_a, people_b = _people(side_a, rates[side_a.rates]), _people(side_b, rates[side_b.rates])
    found = compare_onsets(**given)

    def group(side: Side, people: np.ndarray, new_cases: AgeOfOnset) -> Group:
        own, place = rates[side.rates], f"{side.country} {side.year:g}"
        whose = side.rates if settings["scenario"] in BY_SEX else whose_rates(scenario)
        never = _never_ill(scenario, tolerance, side.rates, first)
        return Group(
            label=SEXES[side.sex] if settings["compare"] == "sexes" else place,
            whom=whom(side.sex, own.edges[0], own.edges[-1], f"{side.country}, {side.year:g}", whose),
            side=side,
            people=people,
            incidence=own.incidence,
            prevalence=own.prevalence,
            onset=new_cases,
            first_onsets=first_onsets(own.ages, own.incidence, never, people),
            means=_mean_age(own, _each_year(side.country, side.sex, tuple(own.edges))),
        )

    return Onset(
        a=group(side_a, people_a, found.a),
        b=group(side_b, people_b, found.b),
        gap=found.numbers["B less A"],
        gap_with_same_rates=float(_mean_age(common, people_b) - _mean_age(common, people_a)),
        same_rates=side_a.rates == side_b.rates,
        first_age=first,
        followed=_followed(scenario, settings["life_from"], given["until"]),
        rare=scenario.rare,
        remits=scenario.remits,
        numbers=found.numbers,
    )


@remembered(8)  # The populations do not change it.
def _never_ill(scenario: scenarios.Scenario, tolerance: float, sex: str, first: float) -> np.ndarray | None:
    if sex != scenario.settings["sex"]:
        scenario = scenarios.scenario(**{**scenario.settings, "sex": sex})
    return never_ill(scenario.solved_to(tolerance), scenario.t, scenario.ages[scenario.ages > first])


def _followed(scenario: scenarios.Scenario, age: float, until: float) -> str:
    people = people_named(scenario.sex if scenario.sex in SEXES else whose_rates(scenario), age, age + 1)
    end = "" if until == END_OF_LIFE else f", only up to {until:g}"
    return f"{people} healthy at {age:g}{end}, at the rates of {scenario.time_label(scenario.t)}"


def _people(side: Side, rates: Rates) -> np.ndarray:
    """Return the people by age, or refuse a population in which nobody can fall ill."""
    people = population(side.country, side.year, side.sex, from_age=side.from_age).people_between(rates.edges)
    if not (rates.incidence * people).any():
        raise NotApplicable(
            f"{side.country} in {side.year:g} has nobody at the ages of the new cases. {ELSEWHERE}"
        )
    return people


@lru_cache(maxsize=16)
def _each_year(country: str, sex: str, edges: tuple[float, ...]) -> np.ndarray:
    return np.array([population(country, year, sex).people_between(edges) for year in YEARS])


def _mean_age(rates: Rates, people: np.ndarray) -> np.ndarray:
    """Return the mean age of onset in one population by age, or in each row of several."""
    new_cases = rates.incidence * (1 - rates.prevalence) * people
    total = new_cases.sum(axis=-1)
    return new_cases @ rates.ages / np.where(total > 0, total, np.nan)  # in early years, nobody may be so old
