"""General mortality from birth, for 22 countries and the world."""

from __future__ import annotations

import json
from collections.abc import Callable
from importlib.resources import files

import numpy as np

from idm_explore.data.sexes import WHOSE, of_both_sexes
from idm_explore.model.checks import Array, one_of
from idm_explore.model.curves import LogCurve
from idm_explore.tables.age_table import AgeTable

_MIDDLE = 2017.5  # of the period 2015-2020
_KNOTS = json.loads(files(__package__).joinpath("mortality.json").read_bytes())
#: By place and sex. Some diseases of the gallery need another period than `PLACES` offers.
CURVES = {
    place: {sex: LogCurve(**knots) for sex, knots in both.items()}
    for place, both in (_KNOTS["2015-2020"] | _KNOTS["other periods"]).items()
}
PLACES = ("World", *(place for place in _KNOTS["2015-2020"] if place != "World"))


def mortality_curve(place: str, sex: str) -> Callable[[Array], Array]:
    """Return m(a) in one of the `PLACES`, of one sex or of "both"."""
    return of_both_sexes(CURVES[place], place, _MIDDLE) if sex == "both" else CURVES[place][sex]


def general_mortality(country: str, sex: str) -> AgeTable:
    """Return mortality in 2015-2020 by single ages from 0 to 110.

    It is a curve fitted to the United Nations' World Population Prospects 2019: life expectancy is within 0.4 years
    of theirs, and the typical age group within 5%, but single groups can be off by 30%.

    Parameters
    ----------
    country : str
        One of 22 countries, such as "Japan", or "World". Any other name is refused with the list.
    sex : {"female", "male", "both"}
        Whose mortality. For both, each sex counts with its share of the people of that age.

    Returns
    -------
    AgeTable
        The deaths from all causes per person-year, as ``values`` for the ages ``lower`` to ``upper``.

    Examples
    --------
    The deaths per 1,000 person-years, of Japanese women aged 60 and 80:

    >>> import idm_explore as idm
    >>> table = idm.general_mortality("Japan", "female")
    >>> [round(1000 * float(table.values[age])) for age in (60, 80)]
    [3, 22]
    """
    curve = mortality_curve(one_of("country", country, PLACES), one_of("sex", sex, WHOSE))
    ages = np.arange(111.0)
    within_each_year = ages[:, None] + np.arange(0.01, 1, 0.02)
    return AgeTable(ages, ages + 1, curve(within_each_year).mean(axis=1), "mortality")
