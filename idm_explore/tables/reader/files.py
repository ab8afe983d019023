"""From a path, bytes or a DataFrame to a grid of cells: stripped text, or floats where the source has numbers."""

from __future__ import annotations

import codecs
import csv
import datetime
import html
import io
import os
import pickle
import re
import subprocess
import sys
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from idm_explore.model.errors import InputError
from idm_explore.tables.csv_text import PROVENANCE
from idm_explore.tables.reader import unpack
from idm_explore.tables.reader.addresses import column_number
from idm_explore.tables.reader.options import Ambiguity, Options, some, text
from idm_explore.tables.reader.statistical import FORMATS, format_of, frame_of
from idm_explore.tables.reader.vocabulary import role

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES, MAX_UNPACKED, MAX_ROWS, MAX_CELLS = 50 * 10**6, 250 * 10**6, 500_000, 5_000_000
MAX_COLUMNS = 5_000
_PIECE = 10**6  # bytes that are read at once
ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp850", "mac-roman", "cp932", "cp949", "gbk", "utf-16")
SMALLER = "Export only the places, years and measures that you need."
_SPACED_DECIMAL = re.compile(r"[\d+] +[\d.]+,\d+%?(\s|$)")

Cell = str | float
#: What a table is read from: a path, a file's bytes, an open file, or a table of pandas.
Content: TypeAlias = "str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame | pd.Series"


@dataclass
class Grid:
    """Rows of cells, each with its number in the file. Empty rows are left out."""

    rows: list[list[Cell]]
    numbers: list[int]
    delimiter: str = ""  # of a text file


def sheets(source: Content, options: Options) -> dict[str, Grid]:
    """Return the grid of each sheet. Anything but a workbook has one, without a name."""
    content = loaded(source)
    if not isinstance(content, bytes):
        return {"": _unpacked(_grid(_frame_rows(content)))}
    if is_workbook(content):
        return _workbook(content)
    if format_of(content):
        return sheets(frame_of(content, MAX_ROWS + 1), options)
    return {"": _unpacked(text_grid(decoded(content, options)))}


def is_workbook(content: object) -> bool:
    """Say whether these are the bytes of a spreadsheet's file."""
    return isinstance(content, bytes) and content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def loaded(source: object, most: int = MAX_BYTES) -> bytes | pd.DataFrame:
    """Return a file's bytes, of which there may be ``most``, or a table of pandas as a DataFrame."""
    if hasattr(source, "itertuples"):
        return source
    if hasattr(source, "to_frame"):
        return source.to_frame()
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                source = _at_most(file, most)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(
                f"{os.fspath(source)!r:.120} cannot be read ({cause}). Check the path; pass a table itself as bytes."
            ) from None
    elif hasattr(source, "read"):
        source = _at_most(source, most)
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(f"The source is a {type(source).__name__}. Give a path, bytes or a DataFrame.")
    if len(source) > most:
        raise InputError(f"The file is larger than the limit of {most // 10**6:,} MB. {SMALLER}")
    return bytes(source)


def _at_most(file: Any, most: int) -> bytes:
    """Read a little more than ``most`` bytes, without setting that much memory aside first."""
    pieces: list[bytes] = []
    while len(pieces) * _PIECE <= most and (piece := file.read(_PIECE)):
        pieces.append(piece.encode() if isinstance(piece, str) else piece)
    return b"".join(pieces)


def _check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"The table is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. {SMALLER}"
        )


def _grid(rows: Iterable[Iterable[object]], delimiter: str = "") -> Grid:
    grid, width = Grid([], [], delimiter), 0
    for number, row in enumerate(rows, 1):
        cells = [_tidy(cell) if type(cell) is str else cell_of(cell) for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"Row {number} is longer than the limit of {MAX_COLUMNS:,} columns. {SMALLER}")
        if cells:
            grid.rows.append(cells)
            grid.numbers.append(number)
            width = max(width, len(cells))
            _check_size(len(grid.rows), len(grid.rows) * width)
    # What a page wrote beside its table would be taken for the table's own words.
    if grid.rows and tuple(grid.rows[0][-len(PROVENANCE) :]) == PROVENANCE:
        width = len(grid.rows[0]) - len(PROVENANCE)
    for cells in grid.rows:
        cells[width:] = []
        cells += [""] * (width - len(cells))
    return grid


def _unpacked(grid: Grid) -> Grid:
    """Give labels that share the first cell ("unit,sex,age,geo") a column each."""
    names = text(grid.rows[0][0]).casefold().split(",") if grid.rows else []
    if (
        1 < len(names) < 10
        and "age" in names
        and all(text(r[0]).count(",") == len(names) - 1 for r in grid.rows)
    ):
        grid.rows = [
            [*(part.partition("\\")[0] for part in text(r[0]).split(",")), *r[1:]] for r in grid.rows
        ]
    return grid


def _tidy(cell: str) -> str:
    """Return a cell without spaces around it, and with a plain point for the raised one of some journals."""
    return re.sub(r"(?<=\d)·(?=\d)", ".", cell).strip() if "·" in cell else cell.strip()


def cell_of(value: object) -> Cell:
    """Return a value of a workbook or of pandas as a cell."""
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


def _frame_rows(frame: pd.DataFrame) -> Iterator[Iterable[object]]:
    _check_size(len(frame), frame.size)
    index = frame.index
    across = any(role(str(name)) == "age" for name in frame.columns.names)
    if across and not any(index.names) and index.dtype.kind in "iu":
        frame = frame.set_axis([""] * len(frame))
    if across or any(index.names) or index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    if kind := frame.attrs.get("kind"):  # as `AgeTable.to_frame` leaves it
        yield [kind]
    for level, corner in enumerate(frame.columns.names):
        names = frame.columns.get_level_values(level)
        names = ["" if re.match(r"Unnamed: \d|(index|level_\d)$", str(name)) else name for name in names]
        yield [corner, *names[1:]] if role(str(corner)) == "age" else names
    yield from frame.itertuples(index=False)


def _workbook(content: bytes) -> dict[str, Grid]:
    command = [sys.executable, "-P", unpack.__file__, str(MAX_CELLS)]
    try:
        if content.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(content)))
        output = subprocess.run(command, input=content, capture_output=True, check=True, timeout=120).stdout
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive raises errors of many kinds
        raise InputError(
            f"The file begins like a workbook, but cannot be opened. It may be damaged, have a password, or be "
            f"another kind of document. {FORMATS}"
        ) from error
    found = pickle.loads(output)
    if isinstance(found, int):
        _check_size(0, found)
    return {name: _grid(rows) for name, rows in found.items()}


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse before the library fills memory: it unpacks everything, and allots every cell up to the last."""
    names = archive.namelist()
    if not any("workbook" in name or name == "content.xml" for name in names):
        raise InputError(
            f"The file is a zip archive of {some(names, 3)}. Unpack it, and give the table itself."
        )
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB. {SMALLER}"
        )
    for name in names:
        if "worksheets/" in name and name.endswith(".xml"):
            rows = columns = 0
            for cell in re.finditer(
                rb'<(?:\w+:)?c [^<>]*?r="([A-Z]{1,9})(\d{1,12})"[^<>]*+(?<!/)>', archive.read(name)
            ):
                rows = max(rows, int(cell[2]))
                columns = max(columns, column_number(cell[1].decode()) + 1)
                _check_size(rows, rows * columns)


def decoded(content: bytes, options: Options) -> str:
    """Return a file as text, with one kind of line end."""
    given, head = options.get("encoding"), content[:400]
    encoding = given or _marked_encoding(head)
    try:
        words = content.decode(encoding or "utf-8")
    except (ValueError, LookupError):
        if given:
            raise Ambiguity(f"The file is not text in {given!r:.30}.", "encoding", ENCODINGS) from None
        words = content.decode("cp1252", errors="replace")
        options.note(
            "The file is not UTF-8 and was read as Windows-1252; if labels look wrong, give its encoding."
        )
    if odd := re.search(r"[\x00-\x08]|^\s*(<[?!a-z]+[ >]|\{\s*\")", words[:4000]):
        seen = words[max(odd.start() - 12, 0) : odd.end() + 12]
        raise InputError(f"The file is neither a text table nor a workbook: it holds {seen!r}. {FORMATS}")
    words = re.sub("[\ufeff\u200b-\u200f\u00ad\x1a]", "", words).replace("\r\n", "\n").replace("\r", "\n")
    words = re.sub("&(lt|gt|le|ge|amp|nbsp);", lambda entity: html.unescape(entity[0]), words)
    return unicodedata.normalize("NFC", words)


def _marked_encoding(head: bytes) -> str | None:
    """Return the encoding that the first bytes show: by their mark, or by a zero beside nearly every letter."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, letters, zeros in (
        ("utf-16-le", head[::2], head[1::2]),
        ("utf-16-be", head[1::2], head[::2]),
    ):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) <= len(letters) / 20:
            return encoding
    return None


def text_grid(content: str) -> Grid:
    """Split text into cells."""
    _check_size(content.count("\n"), 0)
    if hint := re.match(r'"?sep=(.)"?\s*?\n', content, re.IGNORECASE):  # as Excel writes it
        content = "\n" + content[hint.end() :]
    delimiter = hint[1] if hint else _delimiter(content)
    _check_size(0, content.count(delimiter) if delimiter != " " else 0)
    if delimiter == " ":
        return _grid(_spaced(content.split("\n")), delimiter)
    if delimiter == ",":  # the comma of an unquoted "per 100,000" or "[60,65)" separates nothing
        content = re.sub(r"(?<![^,\n])([\[(]\d+),(?= ?(\d+|[Ii]nf)[)\]])", r"\1;", content)
        content = re.sub(r"(?<=[A-Za-z(/])( ?10{0,2}),(?=000(?!\d))", r"\1 ", content)
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    try:
        grid = _grid(reader, delimiter)
    except csv.Error as error:
        raise InputError(
            f"Row {reader.line_num} is not valid CSV ({error}). Look for an unclosed quote."
        ) from None
    swallowed = re.compile(rf"\n.*\d\"?{re.escape(delimiter)}\"?\d")
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        if any(swallowed.search(text(cell)) for cell in row if "\n" in text(cell)):
            raise InputError(
                f"Row {number} has a quote that is not closed, and swallows the rows after it. Close it."
            )
    return grid


def _delimiter(content: str) -> str:
    """Return the first of tab, semicolon, bar and comma that most lines with figures hold; else a space."""
    lines = re.sub(r'"[^"]*"', "0", content[:200_000]).split("\n")
    figures = [line for line in lines if re.search(r"\d.*\d", line)] or lines
    for delimiter in "\t;|,":
        holding = [line for line in figures if delimiter in line.strip()]
        if delimiter == ",":  # it is none where it only stands inside numbers that are set apart by spaces
            holding = [line for line in holding if not _SPACED_DECIMAL.search(line)]
        if len(holding) >= 0.5 * len(figures):
            return delimiter
    return " "


def _spaced(lines: list[str]) -> Iterator[list[str]]:
    """Split at wide gaps, or at any space. A line that does not fit the table stays whole, as a title."""
    wide, narrow = re.compile(r"\s{2,}|\t").split, re.compile(r'"[^"]*"|\S+').findall

    def usual(split: Callable[[str], list[str]]) -> int:
        counts = Counter(len(split(line.strip())) for line in lines[:2000] if re.search(r"[\d)%]\s*$", line))
        return max(counts, key=lambda width: (counts[width], width), default=0)

    width = usual(wide) if usual(wide) > 1 else usual(narrow)
    for number, line in enumerate(map(str.strip, lines), 1):
        cells = wide(line)
        cells = cells if len(cells) == width else narrow(line)
        if len(cells) not in (0, 1, width) and all(re.fullmatch(r"[\d.,+<≥%–-]+", cell) for cell in cells):
            raise InputError(
                f"Row {number} has {len(cells)} values, not {width}. Mark a missing one with a dot."
            )
        yield [cell.strip('"') for cell in cells] if len(cells) == width else [line]
