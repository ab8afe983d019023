"""Populations by age: real ones from the UN's World Population Prospects 2022, and stationary ones."""

from __future__ import annotations

import csv
from functools import cache
from importlib.resources import files
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.data.mortality import SEXES
from idm_explore.data.papers import german_male_share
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
WHOSE = {"both": "both sexes", **SEXES}


def population(country: str, year: float, sex: str = "both") -> AgeTable:
    """Return the people in a country and year, in five-year age groups up to 100+.

    Parameters
    ----------
    country : str
        A country such as "Germany", or "World". Any other name is refused with the list.
    year : float
        From 1950 to 2100. Each group is linear between the shipped years: every fifth, and 2002.
    sex : {"both", "female", "male"}
        One sex alone exists only for Germany in 2002, and starts at age 60.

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
    return _population(
        one_of("country", country, COUNTRIES),
        in_range("year", year, FIRST_YEAR, LAST_YEAR),
        one_of("sex", sex, WHOSE),
    )


@cache
def _population(country: str, year: float, sex: str) -> AgeTable:
    if sex == "both":
        years, *groups = _EXTRACT[country].T
        return AgeTable(_LOWER, _UPPER, [1000 * np.interp(year, years, n) for n in groups], "population")
    if (country, year) != ("Germany", 2002):
        raise InputError(
            f"sex is {sex!r}, but {country} in {year:g} is shipped only for both sexes together; "
            "leave sex out, or use Germany in 2002."
        )
    ages = np.arange(60.5, 105)
    share = german_male_share(ages) if sex == "male" else 1 - german_male_share(ages)
    people = (share * population(country, year)(ages)).reshape(-1, 5).sum(axis=1)
    from_60 = _LOWER >= 60
    return AgeTable(_LOWER[from_60], _UPPER[from_60], people, "population")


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
