"""At what age the new cases of one year fall ill."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.model.checks import Array, by_age, increasing_ages
from idm_explore.model.errors import InputError
from idm_explore.model.results import Table

#: One value for each age, or a function of age.
ByAge: TypeAlias = ArrayLike | Callable[[Array], ArrayLike]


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


def age_of_onset(ages: ArrayLike, incidence: ByAge, prevalence: ByAge, population: ByAge) -> AgeOfOnset:
    """New cases at age a are i(a) (1 − p(a)) N(a); the age of onset is distributed as they are.

    Each entry stands for an age class, and the classes meet halfway between the ages. The other arguments are one
    value per age, or a function of age such as an `AgeTable`.

    Parameters
    ----------
    ages : array
        The middles of the classes, in years and rising.
    incidence : array or function of age
        New cases per healthy person-year.
    prevalence : array or function of age
        The proportion ill.
    population : array, AgeTable or function of age
        The people in each class. A population table is summed over each class. Any other function gives people
        per year of age, and is multiplied by the class's width.

    Returns
    -------
    AgeOfOnset
        The ``new_cases`` a year in each class, their ``distribution`` (shares) and their total ``cases``; and the
        ``mean``, ``sd``, ``median`` and ``mode`` in years. The median takes the cases to be spread evenly within
        each class, and the mode is the age with the most cases per year of age.

    Examples
    --------
    Ten fall ill at 60, and 0.06 × 500 = 30 at 80.

    >>> import idm_explore as idm
    >>> onset = idm.age_of_onset([60, 80], incidence=[0.01, 0.06], prevalence=[0, 0.5], population=[1000, 1000])
    >>> print(f"{onset.cases:.0f} cases, at a mean age of {onset.mean:.0f}")
    40 cases, at a mean age of 75
    """
    ages = increasing_ages(ages)
    borders = _class_borders(ages)
    if callable(population):
        if isinstance(population, AgeGroups):
            population = population.people_between(borders)
        else:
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


def _class_borders(ages: Array) -> Array:
    """Classes meet halfway between the ages, and the outer ones are symmetric. A lone class is a year wide."""
    if ages.size == 1:
        before, after = ages[0] - 1, ages[0] + 1
    else:
        before, after = 2 * ages[0] - ages[1], 2 * ages[-1] - ages[-2]
    padded = np.concatenate([[before], ages, [after]])
    return (padded[1:] + padded[:-1]) / 2


def _at(name: str, values: ByAge, ages: Array, high: float = np.inf) -> Array:
    if not callable(values):
        return by_age(name, values, ages, high)
    if isinstance(values, AgeGroups) and values.kind not in (name, "rate"):
        raise InputError(
            f"{name} is a table of {values.kind}. Give incidence, prevalence and population, in that order."
        )
    return by_age(name, values(ages), ages, high)
