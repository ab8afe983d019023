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

_ENDS = r"\b(lower|low|lc[il]|unter\w*)\b", r"\b(upper|high|uc[il]|ober\w*)\b"


def limits(
    table: Layout, series: list[Series], own: Series, rows: list[int], values: Array, options: Options
) -> Array | None:
    """Return the lower and upper limits in the unit of ``values``, if just one pair of columns encloses them all."""
    beside = [
        each
        for each in series
        if each.measure == "interval limits"
        and each.rows[0] <= rows[0]
        and set(rows) <= set(each.rows)
        and all(
            each.column.labels.get(role, label) == label
            for role, label in own.column.labels.items()
            if role in ("sex", "year", "place")
        )
        and not re.search(r"\b(?!95)\d\d ?%", each.name)
    ]
    if not beside or own.measure in vocabulary.COUNTS:
        return None
    quiet = Options(dict(options.given))
    try:
        plain = numbers(table, own, rows, quiet)
        ends = [
            [
                x
                for each in beside
                if re.search(end, vocabulary.plain(each.column.name))
                and (side * ((x := numbers(table, each, rows, quiet)) - plain) >= 0).all()
            ]
            for end, side in zip(_ENDS, (-1, 1), strict=True)
        ]
    except InputError:
        return None
    if [len(each) for each in ends] != [1, 1] or not plain.any():
        return None
    options.note(
        "The columns of lower and upper limits were kept as 95% intervals, which only reconciling uses."
    )
    return np.array(ends)[:, 0] * values.max() / plain.max()
