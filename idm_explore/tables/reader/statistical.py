"""The files of statistics programs: pandas reads those of Stata and SAS, and the others are named."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from idm_explore.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMATS = "Save the table as CSV, TSV, xlsx, xls or ods."
_STATA, _SAS_TRANSPORT = "a Stata file", "a SAS transport file"
#: The bytes with which each kind of file begins.
_SIGNATURES = {
    b"<stata_dta>": _STATA,
    b"HEADER RECORD*******LIBRARY HEADER RECORD": _SAS_TRANSPORT,
    b"HEADER RECORD*******LIBV8": "a SAS transport file of version 8",
    bytes(12) + b"\xc2\xea\x81\x60": "a SAS data set",
    b"$FL2": "an SPSS file",
    b"$FL3": "an SPSS file",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "packed with gzip, as the files of R are",
}
_OLD_STATA = (104, 105, 108, 110, 111, 113, 114, 115)  # the first byte is the version of the format
_SAS_ZERO = 1e-78  # pandas reads the 0 of a transport file as 5.4e-79


def format_of(content: bytes) -> str | None:
    """Return what a file is, if its first bytes say so."""
    if len(content) > 3 and content[0] in _OLD_STATA and content[1:4] in (b"\1\1\0", b"\2\1\0"):
        return _STATA
    return next((name for start, name in _SIGNATURES.items() if content.startswith(start)), None)


def frame_of(content: bytes, most_rows: int | None = None) -> pd.DataFrame:
    """Return the table in a file that has a `format_of`. Stata's codes are given as their labels."""
    import pandas as pd

    name = format_of(content)
    if name not in (_STATA, _SAS_TRANSPORT):
        raise InputError(f"The file is {name}, which cannot be read here. {FORMATS}")
    try:
        if name == _STATA:
            return _stata(content, most_rows)
        with pd.read_sas(io.BytesIO(content), format="xport", encoding="latin-1", iterator=True) as reader:
            frame = reader.read(most_rows)
    except MemoryError:
        raise
    except Exception as error:  # a damaged file raises errors of many kinds
        raise InputError(f"The file begins like {name}, but pandas cannot read it. {FORMATS}") from error
    numbers = frame.select_dtypes("number")
    frame[numbers.columns] = numbers.mask(numbers.abs() < _SAS_ZERO, 0.0)
    return frame


def _stata(content: bytes, most_rows: int | None) -> pd.DataFrame:
    import pandas as pd

    def read(labelled: bool) -> pd.DataFrame:
        with pd.io.stata.StataReader(io.BytesIO(content), convert_categoricals=labelled) as reader:
            return reader.read(most_rows)

    try:
        return read(labelled=True)
    except ValueError:  # two codes have one label
        return read(labelled=False)
