"""Where the user says that the ages and values are, in a spreadsheet's own terms: B, B5:B25, 4, C4:W4."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from idm_explore.model.errors import InputError

POINTING = (
    "To say where the table is, give the cells of its ages and values, as in ages='A5:A25', values='C5:C25', "
    "or mark them in the Your data tab."
)


class Span(NamedTuple):
    """The first and the last of some rows or columns, both included."""

    first: float
    last: float

    def holds(self, line: int) -> bool:
        return self.first <= line <= self.last


ALL = Span(0, math.inf)


class Unreadable(InputError):
    """A table that pointing at its cells may make readable. Commands and pages add their own advice to ``cause``."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause} {POINTING}"


class Block(NamedTuple):
    """The first and last row, counted from 1, and the first and last column, counted from 0."""

    rows: Span = ALL
    columns: Span = ALL

    @property
    def across(self) -> bool:
        return self.rows.first == self.rows.last and self.columns.first != self.columns.last

    @property
    def line(self) -> int:
        """The row or column that the block runs along."""
        return int(self.rows.first if self.across else self.columns.first)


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


def pointed(addresses: Mapping[str, str], some_rows: str | None = None) -> Pointed:
    """Read the ``addresses`` of the ages, values and people, and the keyword ``rows``."""
    named = {name: _block(name, text) for name, text in addresses.items()}
    if len({block.across for block in named.values()}) > 1:
        raise Unreadable(f"{' and '.join(named)} must all run down, or all across.")
    for name, block in named.items():
        most = 2 if name == "ages" else 1  # the ages may have a column for their ends
        if block.columns.last - block.columns.first + 1 > most and not block.across:
            raise InputError(f"{name} is {addresses[name]!r:.40}, but must lie in one column or one row.")
    across = any(block.across for block in named.values())
    spans = {block.columns if across else block.rows for block in named.values()} - {ALL}
    if len(spans) > 1:
        raise InputError(
            f"{' and '.join(named)} do not lie side by side. Give them the same first and last cell."
        )
    along, rows = next(iter(spans), ALL), ALL
    if some_rows:
        rows = _rows(some_rows)
    if across:
        columns = along
    else:
        rows, columns = Span(max(rows.first, along.first), min(rows.last, along.last)), ALL
    return Pointed(named.get("ages"), named.get("values"), named.get("people"), rows, columns)


def letters(column: int) -> str:
    """Return a spreadsheet's name for a column, counted from 0."""
    leading = letters(column // 26 - 1) if column >= 26 else ""
    return leading + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    """Return the column, counted from 0, that a spreadsheet calls ``name``."""
    count = 0
    for letter in name:
        count = 26 * count + ord(letter) - ord("A") + 1
    return count - 1


def _rows(text: str) -> Span:
    """Read "5-25", "5-" or "5"."""
    match = re.fullmatch(r"\W*(\d{1,9})(?:\s*[-–:,;]\s*(\d{1,9})?)?\W*", text)
    if not match:
        raise InputError(f"rows is {text!r:.40}. Give the first and last row of the entries, as in '5-25'.")
    first, last = match.groups()
    if last:
        return Span(int(first), int(last))
    if text.endswith(("-", "–", ":")):
        return Span(int(first), math.inf)
    return Span(int(first), int(first))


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
    rows = _between(int(top), int(bottom)) if top else ALL
    columns = _between(column_number(left), column_number(right)) if left else ALL
    return Block(rows, columns)


def _between(one: int, other: int) -> Span:
    return Span(min(one, other), max(one, other))
