"""The 95% limits that a table gives beside its values."""

from __future__ import annotations

import re

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import numbers
from idm_explore.tables.reader.options import Options
from idm_explore.tables.reader.series import Series

_LOWER = r"\b(lower|low|lc[il]|unter\w*)\b"
_UPPER = r"\b(upper|high|uc[il]|ober\w*)\b"


def limits(
    table: Layout, series: list[Series], own: Series, rows: list[int], values: Array, options: Options
) -> Array | None:
    """Return the lower and upper limits in the unit of ``values``, if just one pair of columns encloses them all."""
    beside = [each for each in series if _are_limits_of(own, rows, each)]
    if not beside or own.measure in vocabulary.COUNTS:
        return None
    quiet = Options(dict(options.given))

    def headed(pattern: str) -> list[Array]:
        named = [each for each in beside if re.search(pattern, vocabulary.plain(each.column.name))]
        return [numbers(table, each, rows, quiet) for each in named]

    try:
        plain = numbers(table, own, rows, quiet)
        lower = [column for column in headed(_LOWER) if (column <= plain).all()]
        upper = [column for column in headed(_UPPER) if (column >= plain).all()]
    except InputError:
        return None
    if len(lower) != 1 or len(upper) != 1 or not plain.any():
        return None
    options.note(
        "The columns of lower and upper limits were kept as 95% intervals, which only reconciling uses."
    )
    return np.array([lower[0], upper[0]]) * values.max() / plain.max()


def _are_limits_of(own: Series, rows: list[int], other: Series) -> bool:
    """Say whether ``other`` holds limits for these rows and the same people, at no other level than 95%."""
    if other.measure != "interval limits" or other.rows[0] > rows[0] or not set(rows) <= set(other.rows):
        return False
    for role in own.column.labels.keys() & other.column.labels.keys() & {"sex", "year", "place"}:
        if own.column.labels[role] != other.column.labels[role]:
            return False
    return not re.search(r"\b(?!95)\d\d ?%", other.name)
