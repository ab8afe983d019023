"""Whether a table's numbers can be what they are said to be, whatever file they came from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.tables.age_table import AgeTable, group_label

SPARSE_AGE = 95  # from here on, real life tables have holes and rates above 1
_WORLD = 1.3e10  # more people than any projection has
_RAREST = 1e-7  # a disease that is rarer at every age could not be measured


class Doubt(NamedTuple):
    """A sentence about what is odd. ``grave`` marks what no group of people shows, however unusual."""

    text: str
    grave: bool = False


def doubts(table: AgeTable, people: Array | None = None, counted: bool = False) -> list[Doubt]:
    """Return what speaks against the table being of its kind, and against the ``people`` behind its values.

    Values that are ``counted`` come from cases and people.
    """
    checks = {
        "mortality": _mortality,
        "prevalence": lambda table: _prevalence(table, counted),
        "population": _population,
        "deaths": _deaths,
        "incidence": _rate,
        "ratio": _ratio,
    }
    found = checks[table.kind](table) if table.kind in checks else []
    if people is not None and people.sum() > _WORLD:
        text = f"The values rest on {people.sum():,.0f} people or person-years, more than the world holds."
        found.insert(0, Doubt(text, grave=table.kind == "prevalence" or people.max() > _WORLD))
    highest = table.values.max()
    if 0 < highest < _RAREST and table.kind != "population":
        where = _at(table, table.values.argmax())
        text = f"Even the highest value, {where}, is only {highest:.3g}: under one in ten million."
        found.insert(0, Doubt(text, grave=True))
    return found


def human_mortality(a: Array) -> tuple[Array, Array]:
    """Return bounds on general mortality: about a third of today's lowest, and above that of wars and famines."""
    return np.exp(-13.3 + 0.105 * a), np.where(a < 5, 0.8, 0.1 + np.exp(-7 + 0.075 * a))


def _at(table: AgeTable, k: int | np.intp) -> str:
    return f"at age {group_label(table.lower[k], table.upper[k])}"


def _adult_slope(ages: Array, values: Array) -> float:
    """Return the typical rise of ln(values) per year of age from 30 to 90; NaN unless 15 years are covered."""
    adult = (ages >= 30) & (ages <= 90) & (values > 0)
    if not adult.any() or np.ptp(ages[adult]) < 15:
        return np.nan
    return float(np.polyfit(ages[adult], np.log(values[adult]), 1)[0])


def _mortality(table: AgeTable) -> list[Doubt]:
    a, m = table.midpoints, table.values
    if not m.any():
        return [Doubt("Mortality is 0 at every age.", grave=True)]
    # An open or wide group may hold far older people than its middle. Small populations have years without deaths.
    oldest = np.minimum(np.where(table.upper < np.inf, a, 100), 130)
    low, _ = human_mortality(a)
    _, high = human_mortality(oldest)
    # In the first weeks of life, rates per year are as high as among the oldest.
    judged = (table.lower < SPARSE_AGE) & (m > 0) & (table.upper >= 1)
    excess = np.where(judged, m / high, 0)
    shortfall = np.where(judged, low / np.maximum(m, 1e-300), 0)
    for ratio, words, lone in (excess, "higher", 5), (shortfall, "lower", 30):
        if (ratio > 1).sum() > judged.sum() / 4 or ratio.max() > lone:
            k = ratio.argmax()
            text = f"Mortality {_at(table, k)} is {m[k]:.3g} per person-year, {words} than in any known population."
            return [Doubt(text, grave=(m[judged] > 1).mean() > 0.25)]
    if _adult_slope(a, m) < 0.02:
        return [Doubt("Mortality hardly rises through adult life, unlike that of any whole population.")]
    return []


def _prevalence(table: AgeTable, counted: bool) -> list[Doubt]:
    p = table.values
    if np.median(p) > 0.8 or np.median(np.append(p[table.upper <= 40], 0)) > 0.5:
        k = p.argmax()
        return [Doubt(f"Most people are ill at most ages ({p[k]:.0%} {_at(table, k)}), which is rare.")]
    if p.size > 3 and abs(p.sum() - 1) < 0.0025 and not counted:
        return [
            Doubt("The values add up to 100%, as shares of all cases do. A prevalence is a share of one age.")
        ]
    before, middle, after = p[:-2], p[1:-1], p[2:]
    peak = middle / (np.maximum(before, after) + 0.002)
    if peak.max(initial=0) > 8:
        k = peak.argmax() + 1
        return [
            Doubt(f"Prevalence {_at(table, k)} is {p[k]:.1%}, many times that of the ages on both sides.")
        ]
    return []


def _population(table: AgeTable) -> list[Doubt]:
    total, per_year = table.values.sum(), table.values / (2 * (table.midpoints - table.lower))
    if total > _WORLD:
        return [
            Doubt(f"The population adds up to {total:.3g} people, more than the world holds.", grave=True)
        ]
    if _adult_slope(table.midpoints, per_year) > 0.025:
        return [
            Doubt("The numbers rise steeply with age, as deaths or cases do and a whole population does not.")
        ]
    if per_year.max() < 100 and (table.values % 1).any():
        return [
            Doubt(f"The population adds up to only {total:,.1f} people. It may be in thousands or percent.")
        ]
    return []


def _deaths(table: AgeTable) -> list[Doubt]:
    adult = (table.lower >= 30) & (table.lower < SPARSE_AGE)
    # A little below the longest-lived women's mortality.
    least = np.exp(-11.5 + 0.093 * table.midpoints[adult])
    if adult.sum() > 2 and (table.values[adult] > least).all() and table.upper[-1] > 75:
        return [
            Doubt(
                "These deaths are as many as a whole population's from all causes. Give those from the disease only."
            ),
            *_rate(table),
        ]
    return _rate(table)


def _rate(table: AgeTable) -> list[Doubt]:
    rates = np.where(table.lower < SPARSE_AGE, table.values, 0)
    if rates.max() > 0.5:
        k = rates.argmax()
        return [
            Doubt(
                f"The rate {_at(table, k)} is {rates[k]:.3g} per person-year, too high for a chronic disease."
            )
        ]
    return []


def _ratio(table: AgeTable) -> list[Doubt]:
    typical = np.median(table.values)
    if not 0.2 <= typical <= 100:
        return [
            Doubt(
                f"The ratio is {typical:.3g} at most ages. R is how many times faster the ill die, such as 2.4."
            )
        ]
    return []
