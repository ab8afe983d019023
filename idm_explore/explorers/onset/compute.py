"""The age of onset in two populations, A and B, that meet the same rates or each their own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from idm_explore.data.populations import population
from idm_explore.explorers.analyst import quick_model
from idm_explore.explorers.phrases import ELSEWHERE
from idm_explore.methods.onset import AgeOfOnset, age_of_onset
from idm_explore.model.errors import NotApplicable
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings, featuring
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.scenarios.settings import BY_SEX

YEARS = np.arange(1950.0, 2101, 5)
SEXES = {"male": "men", "female": "women"}
FIRST_AGE_BY_SEX = 60.0  # the German population is split by sex from this age on
_COUNTRIES = {"countries": "Two countries or years"}


def _comparisons(settings: Settings) -> dict[str, Any]:
    """Men and women can be compared only from age 60, which leaves out much of most diseases."""
    start, end = starting_disease(settings).ages
    if end < FIRST_AGE_BY_SEX + 10:
        return {"options": _COUNTRIES, "default": "countries"}
    return {} if start >= 30 else {"default": "countries"}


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


# fmt: off
PARAMETERS = (
    *featuring(scenarios.PARAMETERS, "scenario", "incidence_level"),
    Choice(
        "compare", "Compare", "sexes",
        {"sexes": "Men and women, Germany 2002", **_COUNTRIES},
        help="The two populations, A and B. Men and women are counted from age 60.", main=True, adapt=_comparisons,
    ),
    Choice(
        "rates", "Rates", "same", {"same": "The same for both", "own": "Each sex's own"},
        help="With the same incidence and mortality, only the age structure differs.",
        when={"compare": ("sexes",), "scenario": BY_SEX},
    ),
    *_place("a", "Nigeria"),
    *_place("b", "Japan"),
)
# fmt: on


class Side(NamedTuple):
    """One of the two populations, and the sex whose rates it meets."""

    country: str
    year: float
    sex: str
    rates: str


@dataclass(frozen=True, eq=False, repr=False)
class Group(Result):
    """One population by single year of age (``onset.ages``). Rates are per person-year."""

    label: str
    side: Side
    people: np.ndarray
    incidence: np.ndarray
    prevalence: np.ndarray
    onset: AgeOfOnset
    means: np.ndarray  # of onset in each of YEARS: the country's two sexes together, at the scenario's rates


@dataclass(frozen=True, eq=False, repr=False)
class Onset(Result):
    """Two populations, B's mean age of onset less A's, and that gap if both meet the scenario's rates."""

    a: Group
    b: Group
    gap: float
    gap_with_same_rates: float
    same_rates: bool
    first_age: float
    rare: bool


def sides(settings: Settings) -> list[Side]:
    """Return the populations A and B that ``settings`` ask for."""
    if settings["compare"] == "countries":
        return [Side(settings[f"country_{x}"], settings[f"year_{x}"], "both", settings["sex"]) for x in "ab"]
    own = settings["rates"] == "own" and settings["scenario"] in BY_SEX
    return [Side("Germany", 2002, sex, sex if own else settings["sex"]) for sex in SEXES]


def first_age(settings: Settings) -> float:
    """Return the age from which people and their cases are counted."""
    start = starting_disease(settings).ages[0]
    return max(start, FIRST_AGE_BY_SEX) if settings["compare"] == "sexes" else start


def onset(settings: Settings) -> Onset:
    """New cases at age a are i(a) (1 − p(a)) N(a), with the rates of the scenario's own year."""
    both, s = sides(settings), scenarios.scenario_from(settings)
    ages = s.ages[s.ages > first_age(settings)]
    edges, rates = s.edges[-ages.size - 1 :], {}
    for sex in {side.rates for side in both}:
        model = quick_model(scenarios.scenario_from({**settings, "sex": sex}))
        rates[sex] = model.incidence(s.t, ages), model.prevalence(s.t, ages)
    i, p = rates[settings["sex"]]
    if not i.max() > 1e-12:
        raise NotApplicable(
            f"Nobody falls ill after age {first_age(settings):g}, so there is no age of onset. {ELSEWHERE}"
        )

    def mean(people: np.ndarray) -> np.ndarray:
        new_cases = i * (1 - p) * people
        total = new_cases.sum(axis=-1)
        return new_cases @ ages / np.where(total > 0, total, np.nan)  # in early years, nobody may be so old

    def group(side: Side) -> Group:
        people = population(side.country, side.year, side.sex).people_between(edges)
        if not (rates[side.rates][0] * people).any():
            raise NotApplicable(
                f"{side.country} in {side.year:g} has nobody at the ages of the new cases. {ELSEWHERE}"
            )
        return Group(
            SEXES.get(side.sex, f"{side.country} {side.year:g}"),
            side,
            people,
            *rates[side.rates],
            age_of_onset(ages, *rates[side.rates], people),
            mean(np.array([population(side.country, year).people_between(edges) for year in YEARS])),
        )

    a, b = map(group, both)
    same = float(mean(b.people) - mean(a.people))
    return Onset(
        a, b, b.onset.mean - a.onset.mean, same, len(rates) == 1, first_age(settings), s.disease.rare
    )
