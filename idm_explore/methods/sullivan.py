"""Health expectancy by Sullivan's method: a life table's years, split by the prevalence at each age."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.model.checks import Array, number, refuse_other_tables
from idm_explore.model.coverage import covers
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.results import Result

_OLDEST = 130.0  # from this age on, a function keeps its value
_STEP = 1 / 64  # years; a function counts as constant over so short a time
_FEW = 0.005  # years; so few, lived beyond the end of a table, change no second decimal


@dataclass(frozen=True, eq=False, repr=False)
class HealthExpectancy(Result):
    """The years that people of one age can expect to live: in ``total``, ``free`` of the disease, and ``ill``."""

    total: float
    free: float
    ill: float


def health_expectancy(prevalence: RateLike, mortality: RateLike, age: float = 65) -> HealthExpectancy:
    """Return ∫ (1 − p) S da from ``age`` on, with S = exp(−∫ m): Sullivan's years free of the disease.

    It describes everyone of that age, ill or not, under one year's prevalence and mortality. A table's value holds
    throughout its age group, so those who reach an open last group live 1 / m more years.

    Parameters
    ----------
    prevalence : AgeTable, float or function of a
        The proportion who are ill.
    mortality : AgeTable, float or function of a
        General mortality m, per person-year.
    age : float
        The age from which years are counted.

    Returns
    -------
    HealthExpectancy
        The years left in ``total``, and those of them that are ``free`` of the disease and spent ``ill``.

    Examples
    --------
    At a death rate of 0.1, ten years remain. A fifth of them are spent ill.

    >>> import idm_explore as idm
    >>> years = idm.health_expectancy(prevalence=0.2, mortality=0.1)
    >>> print(f"{years.total:.1f} = {years.free:.1f} + {years.ill:.1f}")
    10.0 = 8.0 + 2.0
    """
    age = number("age", age, 0, _OLDEST - 1)
    refuse_other_tables("mortality", mortality)
    if isinstance(mortality, AgeGroups) and mortality.kind == "deaths":
        raise InputError("mortality is a table of deaths from one disease. Give a life table, of all causes.")
    if isinstance(prevalence, AgeGroups) and prevalence.kind not in ("prevalence", "rate"):
        raise InputError(
            f"prevalence is a table of {prevalence.kind}. Give prevalence first, then mortality."
        )
    given = {"prevalence": prevalence, "mortality": mortality}
    tables = {name: each for name, each in given.items() if isinstance(each, AgeGroups)}

    # Short steps that end at each table's borders. The last one is open.
    borders = [np.arange(age, _OLDEST, _STEP)]
    for name, table in tables.items():
        if age < table.lower[0]:
            raise InputError(
                f"age is {age:g}, but the table of {name} begins at {table.lower[0]:g}. "
                "Raise age, or give a table of the younger ages too."
            )
        borders += [table.lower, table.upper]
    lower = np.unique(np.concatenate(borders))
    lower = lower[(lower >= age) & (lower < _OLDEST)]
    width = np.diff(lower, append=np.inf)
    middles = lower + np.minimum(width, _STEP) / 2
    p, m = _within("prevalence", prevalence, middles, high=1), _within("mortality", mortality, middles)
    if m[-1] == 0:
        raise InputError("mortality is 0 at the oldest age, so life would never end. Give a rate above 0.")

    alive = np.exp(-np.append(0, np.cumsum(m[:-1] * width[:-1])))  # at the start of each step
    years = alive * np.divide(-np.expm1(-m * width), m, out=width.copy(), where=m > 0)
    for name, table in tables.items():
        if (beyond := years[lower >= table.upper[-1]].sum()) > _FEW:
            doubt(
                DataWarning(
                    f"{covers(f'The table of {name}', table.span)}, so its last value was kept for the "
                    f"{beyond:.2g} years that are lived beyond them. Give a table with an open last group."
                )
            )
    total, ill = float(years.sum()), float(p @ years)
    return HealthExpectancy(total, total - ill, ill)


def _within(name: str, given: RateLike, ages: Array, high: float = np.inf) -> Array:
    """Return the value at each age. In a table it is that of the age's group, and linear across a gap."""
    if not isinstance(given, AgeGroups):
        return Rate(name, given, "a", high)(a=ages)
    table = given

    def steps(a: Array) -> Array:
        ends = np.column_stack([table.lower, np.minimum(table.upper, 1000) - 1e-9])
        return np.interp(a, ends.ravel(), table.values.repeat(2))

    return Rate(name, steps, "a", high)(a=ages)
