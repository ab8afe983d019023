"""Where the user says that the ages and values are, in a spreadsheet's own terms: B, B5:B25, 4, C4:W4."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.options import Options

POINTING = (
    "To say where the table is, give the cells of its ages and values, as in ages='A5:A25', values='C5:C25', "
    "or mark them in the Your data tab."
)
Span = tuple[float, float]
ALL: Span = (0, math.inf)


class Block(NamedTuple):
    """The first and last row, counted from 1, and the first and last column, counted from 0."""

    rows: Span = ALL
    columns: Span = ALL

    @property
    def across(self) -> bool:
        return self.rows[0] == self.rows[1] and self.columns[0] != self.columns[1]

    @property
    def line(self) -> int:
        """The row or column that the block runs along."""
        return int(self.rows[0] if self.across else self.columns[0])


class Pointed(NamedTuple):
    """The blocks that were named, and the rows and columns to which they confine the entries."""

    ages: Block | None = None
    values: Block | None = None
    people: Block | None = None
    rows: Span = ALL
    columns: Span = ALL

    @property
    def series(self) -> list[int]:
        return [block.line for block in (self.values, self.people) if block]


def pointed(options: Options) -> Pointed:
    """Read the keywords ``ages``, ``values``, ``people`` and ``rows``."""
    named = {name: _block(name, text) for name in ("ages", "values", "people") if (text := options.get(name))}
    if len({block.across for block in named.values()}) > 1:
        raise InputError(f"{' and '.join(named)} must all run down, or all across. {POINTING}")
    for name, block in named.items():
        wide = block.columns[1] - block.columns[0] > (name == "ages")
        if wide and not block.across:
            raise InputError(f"{name} is {options.get(name)!r:.40}, but must lie in one column or one row.")
    across = any(block.across for block in named.values())
    spans = {block.columns if across else block.rows for block in named.values()} - {ALL}
    if len(spans) > 1:
        raise InputError(
            f"{' and '.join(named)} do not lie side by side. Give them the same first and last cell."
        )
    along, rows = next(iter(spans), ALL), ALL
    if text := options.get("rows"):
        if not (match := re.fullmatch(r"\W*(\d{1,9})(?:\s*[-–:,]\s*(\d{1,9})?)?\W*", text)):
            raise InputError(
                f"rows is {text!r:.40}. Give the first and last row of the entries, as in '5-25'."
            )
        rows = int(match[1]), int(match[2]) if match[2] else math.inf if text[-1] in "-–:" else int(match[1])
    if not across:
        rows, along = (max(rows[0], along[0]), min(rows[1], along[1])), ALL
    return Pointed(named.get("ages"), named.get("values"), named.get("people"), rows, along)


def letters(column: int) -> str:
    """Return a spreadsheet's name for a column, counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _block(name: str, text: str) -> Block:
    corner = r"([A-Z]{0,3})(\d{0,9})"
    match = re.fullmatch(rf"{corner}(?:[:-]{corner})?", re.sub(r"[\s$]", "", text.upper()))
    left, top, right, bottom = match.groups() if match else [""] * 4
    if right is None:
        right, bottom = left, top
    if not (left or top) or bool(left) != bool(right) or bool(top) != bool(bottom):
        raise InputError(
            f"{name} is {text!r:.40}. Give a column such as 'B', a row such as 4, or cells such as 'B5:B25'."
        )
    first, last = (sum((ord(c) - 64) * 26**k for k, c in enumerate(each[::-1])) - 1 for each in (left, right))
    rows = (min(int(top), int(bottom)), max(int(top), int(bottom))) if top else ALL
    return Block(rows, (min(first, last), max(first, last)) if left else ALL)
