"""At what age the new cases of one year fall ill."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, by_age, increasing_ages
from idm_explore.model.errors import InputError
from idm_explore.model.results import Table


@dataclass(frozen=True, eq=False, repr=False)
class AgeOfOnset(Table):
    """New cases a year at each age, their shares (which add up to 1), their total, and summaries in years."""

    ages: Array
    new_cases: Array
    distribution: Array
    mean: float
    sd: float
    median: float
    mode: float
    cases: float

    _columns = ("ages", "new_cases", "distribution")


def age_of_onset(ages: ArrayLike, incidence: Any, prevalence: Any, population: Any) -> AgeOfOnset:
    """New cases at age a are i(a) (1 − p(a)) N(a); the age of onset is distributed as they are.

    Each entry stands for an age class with its middle at ``ages``, and ``population`` counts the people in
    that class. The median takes the cases to be spread evenly over classes that meet halfway between the
    ages, and the mode is the age with the most cases per year of age.

    Each argument is one value per age, or a function of age such as an AgeTable. A population table is summed
    over each class; any other function gives people per year of age, and is multiplied by the class's width.
    """
    ages = increasing_ages(ages)
    padded = np.pad(ages, 1, mode="reflect", reflect_type="odd") if ages.size > 1 else ages + [-1, 0, 1]
    borders = (padded[1:] + padded[:-1]) / 2
    if hasattr(population, "people_between"):
        population = population.people_between(borders)
    elif callable(population):
        population = _at("population", population, ages) * np.diff(borders)
    healthy = 1 - _at("prevalence", prevalence, ages, high=1)
    new_cases = _at("incidence", incidence, ages) * healthy * _at("population", population, ages)
    cases = float(new_cases.sum())
    if cases == 0:
        raise InputError(
            "Nobody falls ill, so there is no age of onset. Give ages with both incidence and population above 0."
        )
    share = new_cases / cases
    mean = float(share @ ages)
    sd = float(np.sqrt(share @ (ages - mean) ** 2))
    median = float(np.interp(0.5, np.append(0, share.cumsum()), borders))
    mode = float(ages[np.argmax(share / np.diff(borders))])
    return AgeOfOnset(ages, new_cases, share, mean, sd, median, mode, cases)


def _at(name: str, values: Any, ages: Array, high: float = np.inf) -> Array:
    if getattr(values, "kind", name) not in (name, "rate"):
        raise InputError(
            f"{name} is a table of {values.kind}. Give incidence, prevalence and population, in that order."
        )
    return by_age(name, values(ages) if callable(values) else values, ages, high)
