"""At what age the new cases of one year fall ill."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, by_age, increasing_ages
from .errors import InputError
from .results import Table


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
    """
    ages = increasing_ages(ages)
    healthy = 1 - by_age("prevalence", prevalence, ages, high=1)
    new_cases = by_age("incidence", incidence, ages) * healthy * by_age("population", population, ages)
    cases = float(new_cases.sum())
    if cases == 0:
        raise InputError(
            "Nobody falls ill, so there is no age of onset. Give ages with both incidence and population above 0."
        )
    share = new_cases / cases
    mean = float(share @ ages)
    sd = float(np.sqrt(share @ (ages - mean) ** 2))
    padded = np.pad(ages, 1, mode="reflect", reflect_type="odd") if ages.size > 1 else ages + [-1, 0, 1]
    borders = (padded[1:] + padded[:-1]) / 2
    median = float(np.interp(0.5, np.append(0, share.cumsum()), borders))
    mode = float(ages[np.argmax(share / np.diff(borders))])
    return AgeOfOnset(ages, new_cases, share, mean, sd, median, mode, cases)
