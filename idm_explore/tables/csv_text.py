"""CSV in which text stays text."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Mapping

#: The last columns of a table that a page has written. They say what it is of, and hold none of its data.
PROVENANCE = ("disease", "settings", "counted", "source")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return ``rows`` as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def columns_csv(columns: Mapping[str, Iterable[object]]) -> str:
    """Return columns of one length as CSV, under their names."""
    return csv_text([columns, *zip(*columns.values(), strict=True)])


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.8g}"
    return value
