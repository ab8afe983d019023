"""Populations by age: real ones from the UN's World Population Prospects 2022, and stationary ones."""

from __future__ import annotations

import csv
from functools import lru_cache
from importlib.resources import files
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.data.papers import german_male_share
from idm_explore.data.sexes import WHOSE, male_share
from idm_explore.model.checks import Array, by_age, in_range, increasing_ages, one_of, refuse_other_tables
from idm_explore.model.errors import InputError
from idm_explore.model.quadrature import integrals
from idm_explore.model.rates import Rate, RateLike
from idm_explore.tables.age_table import AgeTable

ENTRANTS = 100_000  # people who reach a stationary population's first age each year
_LOWER = np.arange(0.0, 101, 5)
_UPPER = np.append(_LOWER[1:], np.inf)


def _read_extract() -> dict[str, Array]:
    """Return, for each country, rows of the year and the thousands of people in each age group."""
    lines = files(__package__).joinpath("wpp2022.csv").read_text(encoding="utf-8").splitlines()
    _header, *records = csv.reader(line for line in lines if not line.startswith("#"))
    rows: dict[str, list[list[str]]] = {}
    for country, *numbers in records:
        rows.setdefault(country, []).append(numbers)
    return {country: np.array(numbers, dtype=float) for country, numbers in rows.items()}


_EXTRACT = _read_extract()
COUNTRIES = tuple(_EXTRACT)

FIRST_YEAR, LAST_YEAR = 1950, 2100
_GERMAN_FIT_FROM = 60  # the age from which the Onset paper's population has a fitted split of its own


def population(country: str, year: float, sex: str = "both", *, from_age: float | None = None) -> AgeTable:
    """Return the people in a country and year, in five-year age groups up to 100+.

    Parameters
    ----------
    country : str
        A country such as "Germany", or "World". Any other name is refused with the list.
    year : float
        From 1950 to 2100. Each group is linear between the shipped years: every fifth, and 2002.
    sex : {"both", "female", "male"}
        Whom to count. The split is a fitted share of men, within 0.03 below age 90 from the year 2000 on (0.05 for
        Ethiopia).
    from_age : float, optional
        The age at which the table starts: 0, 5, … or 100. By default it is 0, with one exception. One sex in Germany
        in 2002 is the Onset paper's population, and starts at 60 unless you give ``from_age=0``.

    Returns
    -------
    AgeTable
        The number of people, as ``values`` for the ages ``lower`` to ``upper``. They come from the United Nations'
        World Population Prospects 2022.

    Examples
    --------
    >>> import idm_explore as idm
    >>> world = idm.population("World", 2020)
    >>> print(f"{world.values.sum() / 1e9:.2f} billion")
    7.84 billion
    """
    country, sex = one_of("country", country, COUNTRIES), one_of("sex", sex, WHOSE)
    year = in_range("year", year, FIRST_YEAR, LAST_YEAR)
    if from_age is None:
        from_age = usual_first_age(country, year, sex)
    if in_range("from_age", from_age, 0, 100) not in _LOWER:
        raise InputError(
            f"from_age is {from_age:g}, but the groups are five years wide. Give 0, 5, … or 100."
        )
    return _population(country, year, sex, from_age)


def usual_first_age(country: str, year: float, sex: str) -> int:
    """Return the age at which a `population` starts unless it is told another."""
    return _GERMAN_FIT_FROM if _is_onset_papers(country, year, sex) else 0


def _is_onset_papers(country: str, year: float, sex: str) -> bool:
    return (country, year) == ("Germany", 2002) and sex != "both"


@lru_cache(maxsize=2048)  # A table keeps its split into single ages, which is slow to make.
def _population(country: str, year: float, sex: str, from_age: float) -> AgeTable:
    years, *groups = _EXTRACT[country].T
    people = np.array([1000 * np.interp(year, years, thousands) for thousands in groups])
    if sex != "both":
        men = people * male_share(country, year, _LOWER + 2.5)
        if _is_onset_papers(country, year, sex):
            ages = np.arange(_GERMAN_FIT_FROM + 0.5, 105)
            by_single_age = german_male_share(ages) * population(country, year)(ages)
            men[_LOWER >= _GERMAN_FIT_FROM] = by_single_age.reshape(-1, 5).sum(axis=1)
        people = men if sex == "male" else people - men
    kept = from_age <= _LOWER
    return AgeTable(_LOWER[kept], _UPPER[kept], people[kept], "population")


def stationary_population(ages: ArrayLike, m: ArrayLike | RateLike) -> Array:
    """N(a) = 100,000 exp(−∫ m): the people per year of age, if 100,000 reach ``ages[0]`` each year.

    Parameters
    ----------
    ages : array_like
        At least two rising ages, in years.
    m : float, AgeTable, function of a, or array_like
        General mortality, per person-year. An array holds its values at ``ages``, which should then be at most a
        year apart.

    Returns
    -------
    ndarray
        The people per year of age, at each of the ``ages``.

    Examples
    --------
    Ten years at a death rate of 0.1 leave exp(−1) of them.

    >>> import idm_explore as idm
    >>> idm.stationary_population([80, 90], 0.1).round().tolist()
    [100000.0, 36788.0]
    """
    from scipy.interpolate import CubicSpline  # slow to import

    at = increasing_ages(ages, at_least=2)
    refuse_other_tables("m", m)
    if callable(m) or np.isscalar(m):
        rate = Rate("m", cast(RateLike, m), "a")
        hazard = np.append(0, integrals(lambda a, _: rate(a=a), at[:-1], at[1:], 1e-8).cumsum())
    else:
        hazard = CubicSpline(at, by_age("m", m, at)).antiderivative()(at)
    return ENTRANTS * np.exp(-hazard)
