"""Surveys as counts: given by the user, or drawn from a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, overload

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

    Parameters
    ----------
    ages : array
        The middles of the age groups, in years and rising. The groups may be unequal.
    alive : array
        The people examined in each group, ill or not. Counts may be fractional.
    cases : array
        How many of them were ill.
    t : float
        The calendar time, in years.

    Examples
    --------
    >>> import idm_explore as idm
    >>> idm.Survey(ages=[65, 75], alive=[200, 100], cases=[10, 20], t=2020).prevalence.tolist()
    [0.05, 0.2]
    """

    ages: Array
    alive: Array
    cases: Array
    t: float

    _columns = ("ages", "alive", "cases", "prevalence")

    def __init__(self, ages: ArrayLike, alive: ArrayLike, cases: ArrayLike, t: float = 0.0) -> None:
        ages = increasing_ages(ages)
        n, c = by_age("alive", alive, ages), by_age("cases", cases, ages)
        if (impossible := (n == 0) | (c > n)).any():
            k = impossible.argmax()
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


@overload
def draw_survey(model: Model, t: float, ages: ArrayLike, size: ArrayLike, *, seed: Seed = None) -> Survey: ...
@overload
def draw_survey(
    model: Model, t: Sequence[float] | Array, ages: ArrayLike, size: ArrayLike, *, seed: Seed = None
) -> list[Survey]: ...
def draw_survey(
    model: Model, t: ArrayLike, ages: ArrayLike, size: ArrayLike, *, seed: Seed = None
) -> Survey | list[Survey]:
    """cases ~ Binomial(alive, p(t, a)): draw a survey from a model.

    Parameters
    ----------
    model : Model
        Gives the true prevalence.
    t : float or list of float
        The calendar time of each survey, in years.
    ages : array
        In years, and rising.
    size : int or array
        The number of people in a survey, spread evenly over ``ages``, or one number for each age.
    seed : int or Generator, optional
        The same number gives the same draw. Surveys at different times are independent, even if they are drawn
        with the same seed.

    Returns
    -------
    Survey, or a list of them for a list of times
        The people ``alive`` and the ``cases`` at each age.

    Examples
    --------
    The true prevalence is 1 − exp(−0.01 a), and a large survey comes near it.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> survey = idm.draw_survey(model, 2020, ages=[20, 40], size=2_000_000, seed=1)
    >>> survey.alive.tolist(), survey.prevalence.round(2).tolist()
    ([1000000.0, 1000000.0], [0.18, 0.33])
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
        alive = np.full(ages.size, each)
        alive[:rest] += 1
    # The bits of the first time join the seed, so that one seed gives independent surveys at different times.
    from_seed, from_time = generator(seed).integers(2**63), np.float64(times[0]).view(np.uint64)
    cases = np.random.default_rng([int(from_seed), int(from_time)]).binomial(alive, prevalence)
    return [Survey(ages, alive, row, t) for t, row in zip(times, cases, strict=True)]


def generator(seed: Seed) -> np.random.Generator:
    """Return the random generator for a seed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed is {seed!r:.60}. Give a whole number from 0 up, or a Generator.") from None
