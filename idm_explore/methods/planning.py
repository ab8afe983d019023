"""How many people will be ill, and what a change in the rates would do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.methods.observed_start import starting_prevalence
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.model.individual_mortality import checked_model, individual_mortality
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality, Start
from idm_explore.model.rates import Rate, RateLike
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


def what_if(
    model: Model,
    t0: float,
    *,
    incidence: float = 1,
    m1: float = 1,
    remission: float = 1,
    incidence_trend: float = 0,
    m1_trend: float = 0,
    until: float | None = None,
) -> Model:
    """Return the model with i, m1 and r multiplied by the given factors from time t0 on, and m0 as it was.

    A trend multiplies its rate by (1 + trend)^(t − t0) as well, on top of any trend that the model has. General
    mortality m is an outcome: if the model gives it, it fixes the baseline's m0 and m1, and then changes with the
    what-if.

    Parameters
    ----------
    model : Model
        The baseline.
    t0 : float
        The calendar time of the change, in years.
    incidence, m1, remission : float
        The factor on each rate: 0.75 means 25% lower.
    incidence_trend, m1_trend : float
        The change in each year after t0: 0.02 means 2% more than the year before.
    until : float, optional
        The calendar time at which the trends end. The rates keep the level that they have reached.

    Returns
    -------
    Model
        A new model, which agrees with the baseline before t0.

    Examples
    --------
    If nobody falls ill after 2020, those aged 60 in 2030 keep the prevalence they had at 50: 1 − exp(−0.5).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> prevented = idm.what_if(model, 2020, incidence=0)
    >>> round(float(prevented.prevalence(2030, 60)), 3)
    0.393
    """
    model, t0 = checked_model("model", model), number("t0", t0)
    incidence, m1, remission = (
        number(name, factor, 0, remedy="Give a factor: 0.75 for 25% lower.")
        for name, factor in (("incidence", incidence), ("m1", m1), ("remission", remission))
    )
    incidence_trend, m1_trend = (
        number(name, trend, -0.5, 0.5, "Give a share: 0.02 for 2% a year.")
        for name, trend in (("incidence_trend", incidence_trend), ("m1_trend", m1_trend))
    )
    end = (
        np.inf
        if until is None
        else number("until", until, t0, remedy="Give the time at which the trends end.")
    )
    if incidence == m1 == remission == 1 and incidence_trend == m1_trend == 0:
        return model.replace()

    def changed(rate: Rate, factor: float, trend: float = 0) -> Rate:
        def by_time(t: Array, a: Array) -> Array:
            return np.where(t >= t0, factor * (1 + trend) ** (np.clip(t, t0, end) - t0), 1.0)

        return rate if (factor, trend) == (1, 0) else rate.times(Rate("factor", by_time))

    def changed_mortality(start: Start | None = None) -> Mortality:
        rates = individual_mortality(model, start=start)
        # With m0 fixed, R changes as m1 does.
        return Mortality(
            **{name: changed(rates[name], m1, m1_trend) for name in rates if name != "m0"}, m0=rates["m0"]
        )

    mortality = changed_mortality()
    mortality.given_start = changed_mortality
    return model.replace(
        incidence=changed(model.incidence, incidence, incidence_trend),
        mortality=mortality,
        remission=changed(model.remission, remission),
    )


def cases_by_age(model: Model, t: float, population: AgeGroups, *, ages: ArrayLike | None = None) -> Cases:
    """Cases at age a are p(t, a) N(a), with p taken in the middle of each year of age.

    Parameters
    ----------
    model : Model
        Gives the prevalence.
    t : float
        The calendar time, in years.
    population : AgeTable
        People by age group, of the kind "population".
    ages : (int, int), optional
        In years: (60, 80) keeps to those aged 60 to 79.

    Returns
    -------
    Cases
        At the middle of each year of age (``ages``): the ``population`` and the ``cases`` in people, and the
        ``prevalence``. ``total`` is the sum of the cases, and ``crude_prevalence`` their share of the people.

    Examples
    --------
    At age 50.5, the prevalence is 1 − exp(−0.505).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> people = idm.AgeTable([50], [51], [1000], "population")
    >>> round(idm.cases_by_age(model, 2020, people).total)
    396
    """
    middles, people = _single_years(population, ages)
    p = checked_model("model", model).prevalence(number("t", t), middles)
    total = float(p @ people)
    return Cases(middles, people, p, p * people, total, total / float(people.sum()))


def projected_cases(
    model: Model,
    years: ArrayLike,
    population: AgeGroups | Callable[[float], AgeGroups],
    *,
    what_if: Model | None = None,
    today: float | None = None,
    ages: ArrayLike | None = None,
    prevalence: RateLike | Survey | None = None,
) -> ProjectedCases:
    """Compare Σ p(t, a) N(t, a) with the shortcut Σ p(today, a) N(t, a), and with a what-if model.

    Without a ``prevalence`` the model runs from birth, and so need not have today's number of cases.

    Parameters
    ----------
    model : Model
        The baseline.
    years : list of float
        Calendar times, on the model's time scale.
    population : AgeTable, or a function from a year to one
        People by age group. All three columns use it as given.
    what_if : Model, optional
        Such as one from `what_if`. Without it, that column repeats the baseline.
    today : float, optional
        The year of the ``prevalence``, and the one whose prevalence the shortcut keeps; the earliest by default.
    ages : (int, int), optional
        In years: (60, 80) keeps to those aged 60 to 79.
    prevalence : AgeTable, Survey or function of a, optional
        The proportion observed to be ill ``today``. Every column starts from it. Ages that it lacks take the
        model's own prevalence, scaled to meet it, with a warning.

    Returns
    -------
    ProjectedCases
        The people ill in each of the ``years``: under the ``baseline``, under the ``what_if``, and at
        ``constant_prevalence``.

    Examples
    --------
    If nobody falls ill after 2020, those aged 50.5 in 2030 were at risk for only 40.5 years.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> people = idm.AgeTable([50], [51], [1000], "population")
    >>> cases = idm.projected_cases(model, [2020, 2030], people, what_if=idm.what_if(model, 2020, incidence=0))
    >>> cases.baseline.round().tolist(), cases.what_if.round().tolist()
    ([396.0, 396.0], [396.0, 333.0])
    """
    model, times = checked_model("model", model), numbers("years", years)
    if times.ndim != 1 or not times.size:
        raise InputError(f"years has shape {times.shape}. Give a list of at least one year.")
    today = times.min() if today is None else number("today", today)
    if callable(population) and not isinstance(population, AgeGroups):
        rows = [_single_years(population(t), ages) for t in times.tolist()]
    else:
        rows = [_single_years(population, ages)] * times.size
    a, people = np.hstack(rows)
    year = np.repeat(np.arange(times.size), [middles.size for middles, _ in rows])

    youngest = np.array([max(middles[0] - 0.5, model.start_age) for middles, _ in rows])
    if youngest.max() > youngest.min():
        doubt(
            DataWarning(
                f"The population of {times[youngest.argmax()]:g} lacks the ages below {youngest.max():g}, which other "
                "years count. Give it those ages, or keep to the shared ones with ages=."
            )
        )

    start = None
    if prevalence is not None:
        if times.min() < today:
            raise InputError(
                f"years begins at {times.min():g}, before today = {today:g}. A forecast from a prevalence runs "
                "forward: leave the earlier years out."
            )
        ages_today = np.append(a, a - (times[year] - today))
        start = starting_prevalence(model, today, prevalence, ages_today[ages_today >= 0])

    def totals(rates: Model, t: Array | float) -> Array:
        p = rates.prevalence(t, a) if start is None else rates.project(t, a, today, start)
        return np.bincount(year, p * people).astype(float)

    baseline = changed = totals(model, times[year])
    if what_if is not None:
        changed = totals(checked_model("what_if", what_if), times[year])
    return ProjectedCases(times, baseline, changed, totals(model, today))


def _single_years(population: object, ages: ArrayLike | None) -> tuple[Array, Array]:
    """Return the middle of each year of age in the range, and the people in it."""
    if not (isinstance(population, AgeGroups) and population.kind == "population"):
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
        first, end = span
        if first < population.lower[0] or end > population.upper[-1]:
            raise InputError(
                f"ages is {ages!r:.60}, but the population runs from {population.lower[0]:g} to "
                f"{population.upper[-1]:g}. Keep within that."
            )
        keep = (table.lower >= first) & (table.upper <= end)
    if not table.values[keep].any():
        raise InputError("population holds nobody at these ages. Give ages with people in them.")
    return table.lower[keep] + 0.5, table.values[keep]
