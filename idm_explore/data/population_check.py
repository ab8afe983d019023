"""A user's population beside a country's. A file in thousands that names no unit shows in nothing else."""

from __future__ import annotations

import numpy as np

from idm_explore.data.populations import FIRST_YEAR, LAST_YEAR, population
from idm_explore.data.sexes import WHOSE
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.reader.result import ReadTable

_APART = 200  # a fifth of the factor that thousands make, since the people may be those of another country


def beside_country(table: AgeTable, country: str, remedy: str) -> list[str]:
    """Return a caution if a table that was read has far more people than the country, or far fewer and no unit."""
    first, end = table.span
    if not isinstance(table, ReadTable) or first >= 100:
        return []
    year = round(np.clip(table.year or 2020, FIRST_YEAR, LAST_YEAR))
    nation = population(country, year, table.sex if table.sex in WHOSE else "both", from_age=0)
    own, theirs = table.values.sum(), nation.people_between([first, min(end, 105)]).sum()
    if not (own > _APART * theirs or (own < theirs / _APART and table.unit is None)):
        return []
    return [
        f"Your population has {own:,.0f} people aged {group_label(first, end)}, where {country} has "
        f"{float(f'{theirs:.3g}'):,.0f} in {year}. To say whether it counts people, thousands or millions, {remedy}."
    ]
