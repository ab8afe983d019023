"""The 95% limits that a table gives with its values: in their cells, in one column, or in two."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import numbers
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.numerals import BRACKETED, INTERVAL
from idm_explore.tables.reader.options import Options, shorten, text
from idm_explore.tables.reader.series import Series

#: Words that show two numbers to be something else than 95% limits.
_OTHER_SPREAD = r"\b(?!95)[5-9]\d ?%|\biqr\b|quartil|\brange\b|spannweite"
_OTHER_LEVEL = r"(?<![\d.])(?!95|97[.,]5)[5-9]\d(?!\d)"  # in the heading of a limit, it needs no sign
_OTHER_INTERVALS = r"(?<![\d.])(?!95)[5-9]\d([.,]\d)? ?% ?([cu]i\b|confid|uncert|credib|konfid)"


def limits(
    table: Layout, series: list[Series], own: Series, rows: list[int], options: Options
) -> Array | None:
    """Return a row of lower and one of upper limits, in the unit of ``own``, if one pair encloses all its values."""
    quiet = options.quiet()

    def read(each: Series) -> Array:
        try:
            return numbers(table, each, rows, quiet)
        except InputError:
            return np.full(len(rows), np.nan)

    pairs = (
        [] if re.search(_OTHER_SPREAD, vocabulary.plain(own.name)) else _within_cells(own, rows, BRACKETED)
    )
    beside = [each for each in series if _are_limits_of(own, rows, each)]
    for each in beside:
        pairs += _within_cells(each, rows, INTERVAL)
    lower, upper = (
        [each for each in beside if re.search(end, vocabulary.plain(each.column.name))]
        for end in (vocabulary.LOWER, vocabulary.UPPER)
    )
    if len(lower) == len(upper):
        pairs += zip(lower, upper, strict=True)
    if not pairs:
        return None
    lines = [line.casefold() for line in (*table.titles, *table.footers)]
    if any(re.search(_OTHER_INTERVALS, line) for line in lines):
        options.note("The table speaks of intervals at another level than 95%, so its limits are not used.")
        return None

    values = numbers(table, own, rows, options)
    enclosing = [(low, high) for low, high in pairs if ((read(low) <= values) & (values <= read(high))).all()]
    if len(enclosing) > 1:  # limits follow their value
        enclosing = [pair for pair in enclosing if 0 <= pair[0].column.line - own.column.line <= 2][:1]
    if not enclosing:
        if own.measure not in vocabulary.COUNTS:
            options.note(
                "The table has limits, but no one pair of them encloses every value, so none are used."
            )
        return None
    ((low, high),) = enclosing
    source = " and ".join(dict.fromkeys(repr(shorten(each.column.name)) for each in (low, high)))
    options.note(f"The limits in {source} were taken as 95% intervals.")
    return np.array([read(low), read(high)])


def _within_cells(series: Series, rows: list[int], pattern: re.Pattern[str]) -> list[tuple[Series, Series]]:
    """Return the two ends of the intervals in a series' cells as series of their own, if it has any."""
    find = pattern.search if pattern is BRACKETED else pattern.fullmatch
    matches = {k: match for k in rows if (match := find(text(series.column.cells[k])[:100]))}
    if not matches:
        return []

    def end(group: int) -> Series:
        cells: list[Cell] = [
            matches[k][group] if k in matches else "" for k in range(len(series.column.cells))
        ]
        return replace(series, column=replace(series.column, cells=cells))

    return [(end(1), end(2))]


def _are_limits_of(own: Series, rows: list[int], other: Series) -> bool:
    """Say whether ``other`` holds limits for these rows and the same people, at no other level than 95%."""
    if other.measure != "interval limits" or other.rows[0] > rows[0] or not set(rows) <= set(other.rows):
        return False
    for role in own.column.labels.keys() & other.column.labels.keys() & {"sex", "year", "place"}:
        if own.column.labels[role] != other.column.labels[role]:
            return False
    return not re.search(f"{_OTHER_SPREAD}|{_OTHER_LEVEL}", vocabulary.plain(other.column.name))
