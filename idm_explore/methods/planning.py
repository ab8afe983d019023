"""How many people will be ill, and what a change in the rates would do."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import checked_model, individual_mortality
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate
from idm_explore.model.results import Table


@dataclass(frozen=True, eq=False, repr=False)
class Cases(Table):
    """The people, prevalence and cases in each single year of age (``ages`` are their middles), and totals."""

    ages: Array
    population: Array
    prevalence: Array
    cases: Array
    total: float
    crude_prevalence: float

    _columns = ("ages", "population", "prevalence", "cases")


@dataclass(frozen=True, eq=False, repr=False)
class ProjectedCases(Table):
    """Total cases in each year: under the model, under its what-if, and if p(a) stayed as it is today."""

    years: Array
    baseline: Array
    what_if: Array
    constant_prevalence: Array

    _columns = ("years", "baseline", "what_if", "constant_prevalence")


def what_if(model: Model, t0: float, *, incidence: float = 1, m1: float = 1, remission: float = 1) -> Model:
    """Return the model with i, m1 and r multiplied by the given factors from time t0 on, and m0 as it was.

    A factor of 0.75 means 25% lower. General mortality m is an outcome: if the model gives it, it fixes the
    baseline's m0 and m1, and then changes with the what-if.
    """
    model, t0 = checked_model("model", model), number("t0", t0)
    incidence, m1, remission = (
        number(name, factor, 0, remedy="Give a factor: 0.75 for 25% lower.")
        for name, factor in (("incidence", incidence), ("m1", m1), ("remission", remission))
    )
    if incidence == m1 == remission == 1:
        return model.replace()

    def scaled(rate: Rate, factor: float) -> Rate:
        return (
            rate if factor == 1 else rate.times(Rate("factor", lambda t, a: np.where(t >= t0, factor, 1.0)))
        )

    deaths = {name: scaled(x, 1 if name == "m0" else m1) for name, x in individual_mortality(model).items()}
    return model.replace(
        incidence=scaled(model.incidence, incidence),
        mortality=Mortality(**deaths),
        remission=scaled(model.remission, remission),
    )


def cases_by_age(model: Model, t: float, population: Any, *, ages: ArrayLike | None = None) -> Cases:
    """Cases at age a are p(t, a) N(a), with p taken in the middle of each year of age.

    ``population`` is an AgeTable of that kind. ``ages=(60, 80)`` keeps to those aged 60 to 79.
    """
    middles, people = _single_years(population, ages)
    p = checked_model("model", model).prevalence(number("t", t), middles)
    total = float(p @ people)
    return Cases(middles, people, p, p * people, total, total / float(people.sum()))


def projected_cases(
    model: Model,
    years: ArrayLike,
    population: Any,
    *,
    what_if: Model | None = None,
    today: float | None = None,
    ages: ArrayLike | None = None,
) -> ProjectedCases:
    """Compare Σ p(t, a) N(t, a) with the shortcut Σ p(today, a) N(t, a), and with a what-if model.

    ``population`` is an AgeTable, or a function that returns one for a year on the model's time scale. All
    three columns use it as given. ``today`` is the earliest year by default; without ``what_if``, that column
    repeats the baseline.
    """
    times = numbers("years", years)
    if times.ndim != 1 or not times.size:
        raise InputError(f"years has shape {times.shape}. Give a list of at least one year.")
    today = times.min() if today is None else number("today", today)
    varies = callable(population) and not hasattr(population, "single_ages")
    rows = [_single_years(population(t) if varies else population, ages) for t in times.tolist()]
    a, people = np.hstack(rows)
    year = np.repeat(np.arange(times.size), [middles.size for middles, _ in rows])

    def totals(p: Array) -> Array:
        return np.bincount(year, p * people).astype(float)

    baseline = changed = totals(checked_model("model", model).prevalence(times[year], a))
    if what_if is not None:
        changed = totals(checked_model("what_if", what_if).prevalence(times[year], a))
    return ProjectedCases(times, baseline, changed, totals(model.prevalence(today, a)))


def _single_years(population: Any, ages: ArrayLike | None) -> tuple[Array, Array]:
    """Return the middle of each year of age in the range, and the people in it."""
    if getattr(population, "kind", None) != "population":
        raise InputError(
            f"population is {population!r:.60}. Give population(country, year), "
            'or AgeTable(lower, upper, people, "population").'
        )
    table = population.single_ages()
    keep = np.ones(table.lower.size, bool)
    if ages is not None:
        span = numbers("ages", ages, 0)
        if span.shape != (2,) or span[0] >= span[1] or (span % 1).any():
            raise InputError(f"ages is {ages!r:.60}. Give two rising whole ages: (60, 80) for 60 to 79.")
        if span[0] < population.lower[0] or span[1] > population.upper[-1]:
            raise InputError(
                f"ages is {ages!r:.60}, but the population runs from {population.lower[0]:g} to "
                f"{population.upper[-1]:g}. Keep within that."
            )
        keep = (table.lower >= span[0]) & (table.upper <= span[1])
    if not table.values[keep].any():
        raise InputError("population holds nobody at these ages. Give ages with people in them.")
    return table.midpoints[keep], table.values[keep]
