"""Surveys as counts: given by the user, or drawn from a model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, by_age, increasing_ages, number, numbers
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.results import Table

Seed: TypeAlias = int | np.random.Generator | None


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Survey(Table):
    """Of ``alive`` people examined at each age at time ``t``, ``cases`` were ill.

    ``ages`` are the middles of the age groups, which may be unequal. Counts may be fractional.
    """

    ages: Array
    alive: Array
    cases: Array
    t: float

    _columns = ("ages", "alive", "cases", "prevalence")

    def __init__(self, ages: ArrayLike, alive: ArrayLike, cases: ArrayLike, t: float = 0.0) -> None:
        ages = increasing_ages(ages)
        n, c = by_age("alive", alive, ages), by_age("cases", cases, ages)
        for k in np.flatnonzero((n == 0) | (c > n)):
            raise InputError(
                f"cases is {c[k]:g} and alive is {n[k]:g} at age {ages[k]:g}. alive counts everyone examined, "
                "ill or not, and must be above 0. Correct the counts, or leave that age out."
            )
        vars(self).update(ages=ages, alive=n, cases=c, t=number("t", t))
        self.__post_init__()

    @property
    def prevalence(self) -> Array:
        """cases / alive."""
        return self.cases / self.alive


def draw_survey(model: Model, t: ArrayLike, ages: ArrayLike, size: ArrayLike, *, seed: Seed = None) -> Any:
    """cases ~ Binomial(alive, p(t, a)): return a `Survey`, or for a list of times a list of them.

    ``size`` is the number of people in a survey, spread evenly over ``ages``, or one number for each age.
    Surveys at different times are independent, even if they are drawn with the same seed.
    """
    ages, times = increasing_ages(ages), numbers("t", t)
    if times.ndim > 1 or not times.size:
        raise InputError(f"t has shape {times.shape}. Give one time, or a list of times.")
    surveys = sample(times.ravel(), ages, model.prevalence(times.reshape(-1, 1), ages), size, seed)
    return surveys if times.ndim else surveys[0]


def sample(times: Array, ages: Array, prevalence: Array, size: ArrayLike, seed: Seed) -> list[Survey]:
    """Draw as `draw_survey` does, from a prevalence of shape (times, ages) that is already solved."""
    people = numbers("size", size, 1, 1e15, "Survey at least one person at each age.")
    if (broken := people % 1 > 0).any():
        raise InputError(f"size is {people[broken][0]:g}. Give a whole number of people.")
    if people.ndim:
        alive = by_age("size", people, ages).astype(np.int64)
    elif people < ages.size:
        raise InputError(f"size is {people:g} for {ages.size} ages. It counts all ages together: raise it.")
    else:
        each, rest = divmod(int(people), ages.size)
        alive = each + (np.arange(ages.size) < rest)
    stream = [generator(seed).integers(2**63), np.float64(times[0]).view(np.uint64)]
    cases = np.random.default_rng([int(word) for word in stream]).binomial(alive, prevalence)
    return [Survey(ages, alive, row, t) for t, row in zip(times, cases, strict=True)]


def generator(seed: Seed) -> np.random.Generator:
    """Return the random generator for a seed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed is {seed!r:.60}. Give a whole number from 0 up, or a Generator.") from None
