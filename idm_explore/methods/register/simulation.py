"""A simulated register: individual lives, drawn from a model's rates and never from its equation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.register.counting import (
    Census,
    LexisTable,
    events,
    group_counts,
    person_years,
    ratio,
)
from idm_explore.methods.register.thinning import Hazard
from idm_explore.methods.surveys.sampling import Seed, generator
from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.equation import refuse_initial_prevalence
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import checked_model
from idm_explore.model.model import Model
from idm_explore.model.results import Table

_CHUNK, _CHUNK_YEARS = 2**16, 200  # the most people, and years of birth, in work at once
_MAX_PEOPLE = 50_000_000
_WIDTH = 5.0  # of the default periods and age groups, in years


@dataclass(frozen=True, eq=False, repr=False)
class Register(Table):
    """One entry a person, in order of birth: the time of ``birth``, ``onset_age`` and ``death_age``, in years.

    ``onset_age`` is NaN for those who never fall ill. Follow-up ends at ``max_age``, and those still alive
    then have a ``death_age`` of inf.
    """

    birth: Array
    onset_age: Array
    death_age: Array
    max_age: float

    _columns = ("birth", "onset_age", "death_age")

    def survey(self, t: float, ages: ArrayLike | None = None) -> Census:
        """Count those alive and those ill at time ``t``.

        Parameters
        ----------
        t : float
            The calendar time, in years.
        ages : array, optional
            The borders of the age groups, in years; by default 0, 5, …, 100, or up to ``max_age`` if that is lower.

        Returns
        -------
        Census
            The people ``alive`` and the ``cases`` in each group, whose middles are ``ages``, and the ``prevalence`` as
            a proportion. That of an empty group is NaN.
        """
        t, ages = number("t", t), self._age_borders(ages)
        age = t - self.birth
        living = age < self.death_age
        ill = living & (self.onset_age <= age)
        alive, cases = group_counts(age[living], ages), group_counts(age[ill], ages)
        return Census(_middles(ages), alive, cases, ratio(cases, alive), t)

    def lexis(self, times: ArrayLike | None = None, ages: ArrayLike | None = None) -> LexisTable:
        """Tabulate person-years and events in the cells of a Lexis diagram. A cell holds its lower borders.

        Parameters
        ----------
        times : array, optional
            The borders of the periods, in calendar years; by default every five years, over the years of birth.
        ages : array, optional
            The borders of the age groups, in years; by default 0, 5, …, 100, or up to ``max_age`` if that is lower.

        Returns
        -------
        LexisTable
            Arrays of shape (periods, age groups): ``healthy_years`` and ``ill_years`` in person-years; the counts
            ``onsets``, ``healthy_deaths`` and ``ill_deaths``; and ``incidence``, ``m0`` and ``m1`` per person-year.
        """
        ages = self._age_borders(ages)
        if times is None:
            times = _WIDTH * np.arange(self.birth.min() // _WIDTH, self.birth.max() // _WIDTH + 2)
        times = _borders("times", times)
        cells = (times.size - 1, ages.size - 1)
        healthy_years, ill_years = np.zeros((2, *cells))
        onsets, healthy_deaths, ill_deaths = np.zeros((3, *cells), int)
        for first in range(0, self.birth.size, _CHUNK):
            chunk = slice(first, first + _CHUNK)
            birth, onset, death = self.birth[chunk], self.onset_age[chunk], self.death_age[chunk]
            seen = np.flatnonzero((birth <= times[-1]) & (birth + death >= times[0]))
            birth, onset, death = birth[seen], onset[seen], death[seen]
            ill = ~np.isnan(onset)
            healthy_years += person_years(birth, np.zeros(birth.size), np.fmin(onset, death), times, ages)
            ill_years += person_years(birth[ill], onset[ill], death[ill], times, ages)
            onsets += events(birth[ill], onset[ill], times, ages)
            healthy_deaths += events(birth[~ill], death[~ill], times, ages)
            ill_deaths += events(birth[ill], death[ill], times, ages)
        return LexisTable(
            _middles(times), _middles(ages), healthy_years, ill_years, onsets, healthy_deaths, ill_deaths
        )

    def _age_borders(self, ages: ArrayLike | None) -> Array:
        if ages is None:
            top = min(100, self.max_age)
            return np.append(np.arange(0, top, _WIDTH), top)
        return _borders("ages", numbers("ages", ages, 0, self.max_age, "Nobody is followed beyond max_age."))


def simulate_register(
    model: Model,
    births_per_year: int = 2000,
    years: int = 151,
    seed: Seed = None,
    *,
    first_year: float = 0.0,
    max_age: float = 1000.0,
) -> Register:
    """Follow people from birth to death: the healthy leave at rate i + m0, and the ill at rate m1(t, a, d).

    Parameters
    ----------
    model : Model
        Remission, migration, general mortality and an initial prevalence are refused.
    births_per_year : int
        The people born in each year, at uniform times.
    years : int
        The number of years with births.
    seed : int or Generator, optional
        The same number gives the same register.
    first_year : float
        The calendar time at which births begin, in years.
    max_age : float
        The age at which follow-up ends, in years.

    Returns
    -------
    Register
        Each person's time of ``birth``, ``onset_age`` (NaN if never ill) and ``death_age`` (inf if alive at
        ``max_age``), in years. Its `survey` and `lexis` count them.

    Examples
    --------
    Counting onsets and person-years gives the incidence back.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.1))
    >>> register = idm.simulate_register(model, births_per_year=2000, years=20, seed=1)
    >>> register.lexis(times=[0, 100], ages=[0, 100]).incidence.round(3).tolist()
    [[0.01]]
    """
    ways_out = hazards(checked_model("model", model))
    births_per_year, years = _whole("births_per_year", births_per_year), _whole("years", years)
    first_year, max_age = number("first_year", first_year, -1e6, 1e6), number("max_age", max_age, 1, 1000)
    if (size := births_per_year * years) > _MAX_PEOPLE:
        raise InputError(
            f"births_per_year × years is {size:,} people, more than the {_MAX_PEOPLE:,} that one register may "
            "hold. Lower one of them."
        )
    return follow(ways_out, births_per_year, years, seed, first_year, max_age)


def follow(
    ways_out: tuple[Hazard, Hazard],
    births_per_year: int,
    years: int,
    seed: Seed,
    first_year: float,
    max_age: float,
) -> Register:
    """Do the work of `simulate_register`. Further registers from the same ``ways_out`` take half the time."""
    healthy, ill = ways_out
    size, rng = births_per_year * years, generator(seed)
    birth = np.sort(rng.random((years, births_per_year)), axis=1)
    birth = (birth + first_year + np.arange(years)[:, None]).ravel()
    onset, death = np.full(size, np.nan), np.empty(size)
    chunk = min(_CHUNK, _CHUNK_YEARS * births_per_year)
    for first in range(0, size, chunk):
        born = birth[first : first + chunk]
        death[first : first + chunk], fell_ill = healthy.first_event(born, np.zeros(born.size), max_age, rng)
        who = first + np.flatnonzero(fell_ill)
        onset[who] = death[who]
        death[who], _ = ill.first_event(birth[who], onset[who], max_age, rng)
    return Register(birth, onset, death, max_age)


def hazards(model: Model) -> tuple[Hazard, Hazard]:
    """Return the ways out of health (onset first, then death) and out of illness."""
    for rate, remedy in (
        (model.remission, "remission=0"),
        (model.migration.immigration, "migration=None"),
        (model.migration.emigration, "migration=None"),
    ):
        if callable(rate.source) or rate.source:
            raise InputError(
                f"{rate.name} is {rate!r}, but a register follows a closed population with at most one onset a "
                f"person. Use model.replace({remedy})."
            )
    refuse_initial_prevalence(model, "everyone in a register is born healthy and has an onset")
    mortality = model.mortality
    rates = mortality.rates
    if "m0" not in rates or "m" in rates:
        cause = "the general mortality m" if "m" in rates else "m1 and R, of which only one takes d"
        raise InputError(
            f"mortality is given by {cause}, so one person's risk would depend on who else is ill. "
            "To simulate a register, give m0 with m1 or R."
        )

    def leave_health(t: Array, a: Array, d: Array) -> list[Array]:
        at = np.maximum(a, model.start_age)
        incidence = model.incidence(t + (at - a), at)
        incidence = np.where(a >= model.start_age, incidence, 0.0)
        return [incidence, rates["m0"](t, a)]

    def die_ill(t: Array, a: Array, d: Array) -> list[Array]:
        at = np.maximum(a, model.start_age)
        t = t + (at - a)
        if "m1" in rates:
            return [rates["m1"](t, at, d)]
        return [rates["m0"](t, at) * rates["R"](t, at, d)]

    ill_needs = rates["m1"].needs if "m1" in rates else rates["m0"].needs + rates["R"].needs
    return (
        Hazard("incidence + m0", leave_health, model.incidence.needs + rates["m0"].needs),
        Hazard("m1", die_ill, ill_needs),
    )


def _whole(name: str, value: object) -> int:
    if (count := number(name, value, 1)) % 1:
        raise InputError(f"{name} is {count:g}. Give a whole number.")
    return int(count)


def _borders(name: str, values: ArrayLike) -> Array:
    borders = numbers(name, values)
    if borders.ndim != 1 or borders.size < 2 or (np.diff(borders) <= 0).any():
        raise InputError(
            f"{name} is {values!r:.60}. Give the borders of the groups in rising order, such as [60, 65, 70]."
        )
    return borders


def _middles(borders: Array) -> Array:
    return (borders[1:] + borders[:-1]) / 2
