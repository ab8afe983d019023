"""Numbers as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import Options, text

_MISSING = re.compile(
    r"|[.:x/?…‐-―-]+( [a-z])?|#?n\.?/?a\.?|nan|null|none|k\. ?a\.|n\.?d\.?"
    r"|not a(pplic|vail)able|missing|suppressed|unreliable",
    re.IGNORECASE,
)
#: A count with its percentage.
PAIR = re.compile(r"(?P<count>\d+(?:[ ,.]\d{3})*)\s*\(\s*(?P<share>[\d.,]+)\s*(?P<sign>%?)\s*\)\W*")
_END = r"(\d{1,3}(?: \d{3})+|[.,]?\d{1,20}(?:[.,]\d{1,20}){0,3}?) ?[%‰]?"
_LIMITS = rf"(?:95 ?% ?[CKU]I\W{{0,2}})? ?{_END} ?(?:[-‐-―−;]|to|bis|, |,(?=\d+\.)) ?{_END} ?"
#: Two limits in a cell of their own, as in "2.5-3.8"; and after a value, as in "3.1 (2.5, 3.8)".
INTERVAL = re.compile(rf"[(\[]?{_LIMITS}[)\]]?")
BRACKETED = re.compile(rf"[(\[]{_LIMITS}[)\]]")
_FIGURE = re.compile(
    r"'?(?P<number>[+−-]?(?:\d{1,3}(?:[\s'’]\d{3})+[\d.,]*|[.,]?\d[\d.,]*+)(?:[eE][+−-]?\d+)?)\s*+(?P<unit>[%‰]?)"
    r"\s*+(?P<bracket>[(\[].*[)\]]|(?:±|\+/?-).*)?\s*(?:[*†‡¹²³]+|(?<=\s)(?!k|m|bn)[a-z]{1,2})?"
)
_WITH_DECIMAL = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{other}\d{{2,3}})*\{other}\d{{3}})(\{mark}\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or (len(cell) < 100 and bool(_FIGURE.fullmatch(cell)))


def unit_in(cells: Iterable[Cell]) -> set[str]:
    """Return the signs (%, ‰ or none) that the figures among ``cells`` carry."""
    matches = (_FIGURE.fullmatch(text(cell)) for cell in cells if is_figure(cell))
    return {match["unit"] if match else "" for match in matches}


def figures(
    cells: Sequence[Cell], places: Sequence[str], others: Iterable[Cell], usual: str, options: Options
) -> list[float]:
    """Return the numbers in ``cells``, NaN where there is no digit, as in “Not Applicable”.

    ``others`` may show which mark is the decimal one. If not, the marks in ``usual`` have their English meaning.
    """
    cells = [cell if isinstance(cell, float) or re.search(r"\d", cell) else "" for cell in cells]
    for cell, place in zip(cells, places, strict=True):
        if isinstance(cell, str) and cell and not _marks(cell):
            raise InputError(f"{cell!r:.60} in {place} is not a number. Correct it, or leave the cell empty.")
    texts = {k: cell for k, cell in enumerate(cells) if isinstance(cell, str) and not is_missing(cell)}
    written = {places[k]: cell for k, cell in texts.items()}
    mark = options.get("decimal", ".,") or _decimal_mark(written, others, usual, options)
    separator = "," if mark == "." else "."  # of thousands
    values = [cell if isinstance(cell, float) else math.nan for cell in cells]
    for k, cell in texts.items():
        if mark not in _marks(cell):
            raise InputError(
                f"{cell!r} in {places[k]} does not fit the decimal mark {mark!r}. Use one mark throughout."
            )
        values[k] = float(_digits(cell).replace(separator, "").replace(",", "."))
    for value, cell, place in zip(values, cells, places, strict=True):
        if value < 0 or math.isinf(value):
            raise InputError(
                f"The value {cell} in {place} must be finite and at least 0. Correct it, or leave it empty."
            )
    return values


def _decimal_mark(written: dict[str, str], others: Iterable[Cell], usual: str, options: Options) -> str:
    """Return the decimal mark that the cells in ``written`` (by their place) show, or else ask for it."""
    if own := next((marks for marks in map(_marks, written.values()) if len(marks) == 1), None):
        return own
    unclear = {place: cell for place, cell in written.items() if re.search("[.,]", _digits(cell))}
    if not unclear:
        return "."
    shown = {marks for cell in others if isinstance(cell, str) and len(marks := _marks(cell)) == 1}
    if len(shown) == 1:
        return shown.pop()
    place, cell = next(iter(unclear.items()))
    if set(re.findall("[.,]", "".join(map(_digits, unclear.values())))) <= set(usual):
        if "," in usual:
            options.note(f"The comma in counts such as {cell!r} was read as a thousands separator.")
        return "."
    return options.settle(
        "decimal", ".,", f"{cell!r} in {place} may have a decimal mark or a thousands separator."
    )


def mark_of_column(cells: Sequence[str], heading: str, options: Options) -> str:
    """Return the decimal mark of a long column, of which these are some cells."""
    numbers = [cell for cell in cells if cell and _marks(cell)]
    telling = next((cell for cell in numbers if len(_marks(cell)) == 1), None)
    marked = telling or next((cell for cell in numbers if re.search("[.,]", cell)), "0")
    usual = "." if all("." in cell for cell in numbers) else ""  # either way, they keep their proportions
    return options.get("decimal", ".,") or _decimal_mark(
        {f"the column {heading!r:.40}": marked}, (), usual, options
    )


def _digits(cell: str) -> str:
    match = _FIGURE.fullmatch(cell) if len(cell) < 100 else None
    return re.sub(r"[\s'’]", "", match["number"]).replace("−", "-") if match else "?"


def _marks(cell: str) -> str:
    """Return the decimal marks with which ``cell`` is a well-formed number."""
    return "".join(mark for mark, pattern in _WITH_DECIMAL.items() if pattern.fullmatch(_digits(cell)))
