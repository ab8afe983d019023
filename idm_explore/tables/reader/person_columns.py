"""A long column as numbers, or as a few codes. Each different cell is looked at once, however many rows have it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Mask
from idm_explore.tables.reader.files import cell_of
from idm_explore.tables.reader.numerals import mark_of_column
from idm_explore.tables.reader.options import Options, some, text

if TYPE_CHECKING:
    import pandas as pd

_SAMPLE = 2_000  # cells that show the decimal mark
BLANK = "(blank)"
_EMPTY = ("", ".", "NA", "NaN", "N/A", "#N/A", "NULL")  # as programs write a value that is not there


class Coded(NamedTuple):
    """The different ``codes`` of a column, and the place among them of each row's."""

    codes: list[str]
    places: np.ndarray

    def among(self, codes: Iterable[str]) -> Mask:
        """Return the rows that have one of these codes."""
        wanted = set(codes)
        return np.array([code in wanted for code in self.codes], dtype=bool)[self.places]

    def tally(self) -> str:
        """List the codes with the number of their rows."""
        counts = np.bincount(self.places, minlength=len(self.codes))
        return some((f"{code} ({count:,}×)" for code, count in zip(self.codes, counts, strict=True)), 13)


def coded(column: pd.Series) -> Coded:
    """Return a column's codes as they would be typed, numbers first and in their order."""
    places, values = column.astype(object).factorize(use_na_sentinel=False)
    written = [code_of(value) for value in values]
    numeric = {code: float(code) for code in written if re.fullmatch(r"-?\d+(\.\d+)?", code)}
    codes = sorted(
        set(written), key=lambda code: (code == BLANK, code not in numeric, numeric.get(code, 0), code)
    )
    position = {code: k for k, code in enumerate(codes)}
    return Coded(codes, np.array([position[code] for code in written], dtype=int)[places])


def code_of(value: object) -> str:
    """Return a cell as a code: 1.0 is 1, and every kind of empty cell is `BLANK`."""
    code = text(cell_of(value.decode("latin-1") if isinstance(value, bytes) else value))
    return BLANK if code in _EMPTY else re.sub(r"(?<=\d)[.,]0{1,2}$", "", code).replace(";", ",")


def as_numbers(column: pd.Series, heading: str, options: Options) -> tuple[Array, list[str]]:
    """Return a column's numbers, with NaN elsewhere, and the different cells that are neither numbers nor empty."""
    import pandas as pd

    if column.dtype.kind in "iuf":
        return column.to_numpy(dtype=float, na_value=np.nan), []
    places, values = column.astype(object).factorize(use_na_sentinel=False)
    cells = pd.Series(values, dtype=object)
    texts = [cell for cell in values[:: len(values) // _SAMPLE + 1] if isinstance(cell, str)]
    mark = mark_of_column(texts, heading, options)
    if mark == "," or any("," in cell for cell in texts):
        plain = str.maketrans({",": ".", ".": None} if mark == "," else {",": None})
        cells = cells.map(lambda cell: cell.translate(plain) if isinstance(cell, str) else cell)
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
    words = [code for value in values[np.isnan(numbers)] if (code := code_of(value)) != BLANK]
    return numbers[places], words
