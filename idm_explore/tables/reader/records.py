"""A file with one row per person: its columns, and how to tell it from a table by age."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_labels import age_label
from idm_explore.tables.reader.files import (
    Cell,
    Content,
    Grid,
    decoded,
    is_workbook,
    loaded,
    sheets,
    text_grid,
)
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import Options, some, text
from idm_explore.tables.reader.statistical import format_of, frame_of

if TYPE_CHECKING:
    import pandas as pd

MAX_RECORD_BYTES = 1_500 * 10**6
MOST_CODES = 12  # in a column that says who is ill
_HEAD_ROWS, _HEAD_CELLS, _HEAD_BYTES = 2_000, 60_000, 1_000_000
#: Surveys run their words together, as in RIDAGEYR, so "age" may stand anywhere but at the end of a known word.
_AGE = (
    r"(?<!percent)(?<!aver|vill)(?<!langu|marri|cover)(?<!\bst)(?<!\bw)age(?!n[dct])"
    r"|alter\b|edad|idade|âge|\betà|leeftijd"
)
_ID = r"(^|\b|pat|sub|subj|rand|rec|case|resp)id\b|seqn|serial|^id"
_SUMS = r"(crude )?rate|count|freq\w*|number|anzahl|total|mean|est(imate)?|percent\w*|%"
_SUMMED = ("prevalence", "incidence", "mortality", "people", "qx", "survivors", *vocabulary.COUNTS)


class RowsArePeople(InputError):
    """A file that is for `read_people`. Commands and pages go on to that."""


class Records:
    """The columns of a file under their ``headings``. At first only the ``head`` is read: its first rows."""

    def __init__(self, source: Content | Grid, options: Options) -> None:
        self._options = options
        self._content = source if isinstance(source, Grid) else loaded(source, MAX_RECORD_BYTES)
        if isinstance(self._content, bytes) and is_workbook(self._content):
            self._content = _one_sheet(sheets(self._content, options), options)
        self.head = self._head()
        # The headings are the first row that is about as full as any: a title has fewer cells.
        filled = [len(row) - row.count("") for row in self.head.rows[:60]]
        self._top = next((k for k, cells in enumerate(filled) if cells > max(1, max(filled) / 2)), 0)
        self.headings = [text(cell) for cell in self.head.rows[self._top]] if filled else []
        self._first = list(zip(*self.head.rows[self._top + 1 :], strict=True)) or [()] * len(self.headings)

    def first(self, heading: str) -> Sequence[Cell]:
        """Return the first cells of a column."""
        return self._first[self.headings.index(heading)]

    def codes(self, heading: str) -> set[Cell]:
        """Return the different values among those."""
        return set(self.first(heading)) - {""}

    def ages(self) -> list[str]:
        """Return the columns that are headed as ages and hold some."""
        headed = [each for each in self.headings if re.search(_AGE, vocabulary.plain(each))]
        return [each for each in headed if sum(bool(age_label(code)) for code in self.codes(each)) > 1]

    def ids(self) -> list[str]:
        """Return the columns that are headed as a person's number."""
        return [each for each in self.headings if re.search(_ID, vocabulary.plain(each))]

    def columns(self, headings: Sequence[str]) -> dict[str, pd.Series]:
        """Read some columns to their end."""
        import pandas as pd

        places = sorted({self.headings.index(each) for each in headings})
        content = self._content
        if isinstance(content, Grid):
            cells = [[row[k] for k in places] for row in content.rows[self._top + 1 :]]
            frame = pd.DataFrame(cells, columns=places, dtype=object)
        elif not isinstance(content, bytes):
            frame = content.iloc[:, places]
        elif format_of(content):
            frame = frame_of(content).iloc[:, places]
        else:
            frame = self._text_columns(content, places)
        return {self.headings[k]: frame.iloc[:, n] for n, k in enumerate(places)}

    def _text_columns(self, content: bytes, places: list[int]) -> pd.DataFrame:
        import pandas as pd

        try:
            return pd.read_csv(
                io.StringIO(decoded(content, self._options)),
                sep=r"\s+" if self.head.delimiter == " " else self.head.delimiter,
                skiprows=self.head.numbers[self._top] - 1,
                usecols=places,
                index_col=False,
                dtype=object,
                na_filter=False,
                skipinitialspace=True,
            )
        except ValueError as error:
            raise InputError(
                f"The file is not valid CSV ({str(error).strip():.200}). Look for an unclosed quote."
            ) from None

    def _head(self) -> Grid:
        content = self._content
        if isinstance(content, Grid):
            return Grid(content.rows[:_HEAD_ROWS], content.numbers[:_HEAD_ROWS])
        if isinstance(content, bytes) and not format_of(content):
            return text_grid(self._first_lines(content))
        frame = frame_of(content, _HEAD_ROWS) if isinstance(content, bytes) else content
        rows = min(_HEAD_ROWS, _HEAD_CELLS // max(frame.shape[1], 1) + 100)
        return sheets(frame.head(rows).reset_index(drop=True), self._options)[""]

    def _first_lines(self, content: bytes) -> str:
        if len(content) > _HEAD_BYTES:
            end = content.rfind(b"\n", 0, _HEAD_BYTES) + 1 or _HEAD_BYTES
            if end % 2 and 0 in content[:400]:  # in UTF-16, a letter has two bytes
                end += 1
            content = content[:end]
        lines = decoded(content, self._options).split("\n")
        width = max(len(re.findall(r"[,;\t|]", line)) for line in lines[:60]) + 1
        return "\n".join(lines[: min(_HEAD_ROWS, _HEAD_CELLS // width + 100)])


def _one_sheet(grids: dict[str, Grid], options: Options) -> Grid:
    """Return the sheet of a workbook that the user names, or its only one."""
    filled = {name: grid for name, grid in grids.items() if grid.rows}
    if len(filled) > 1 or "sheet" in options.given:
        return filled[options.settle("sheet", filled, "The workbook has several sheets.")]
    return next(iter(filled.values()), Grid([], []))


def refuse_people(source: Content | Grid, options: Options) -> None:
    """Raise `RowsArePeople` if they are. Whatever is wrong with any other file is left for its reader to say."""
    try:
        records = Records(source, Options({"encoding": options.given.get("encoding")}))
    except InputError:
        return
    if ages := _ages_of_people(records):
        raise RowsArePeople(
            f"The file seems to have one row per person: the ages under {ages!r:.40} repeat, and no column holds "
            f"counts or rates. Read it with read_people(source, age=…, ill=…); its columns are "
            f"{some(map(repr, records.headings), 60)}."
        )


def _ages_of_people(records: Records) -> str | None:
    """Return the heading of the ages, if the rows are people."""
    ages = records.ages()
    rows = len(records.first(ages[0])) if ages else 0
    if rows < 8 or len(set(records.headings)) < len(records.headings) - 1:
        return None
    distinct = {heading: len(records.codes(heading)) for heading in records.headings if heading}
    coded = [
        each
        for each, count in distinct.items()
        if 1 < count <= min(MOST_CODES, rows / 3) and each not in ages
    ]
    if not coded or any(_is_summed(records, each) for each in distinct):
        return None
    numbered = any(distinct[each] == rows for each in records.ids())
    questionnaire = sum(all(map(is_figure, records.codes(each) - {"NA", "."})) for each in coded) > 6
    # In a table by age, the labels tell any two rows apart.
    labels = [
        each
        for each in distinct
        if each in ages or distinct[each] <= 30 or not is_figure(records.first(each)[0])
    ]
    repeated = len(Counter(zip(*map(records.first, labels), strict=True))) < 0.98 * rows
    # And it has each age as often as the others.
    frequencies = Counter(Counter(records.first(ages[0])).values())
    uneven = len(frequencies) > 4 and max(frequencies.values()) < frequencies.total() / 2
    return ages[0] if numbered or questionnaire or repeated or uneven else None


def _is_summed(records: Records, heading: str) -> bool:
    """Say whether a column is headed as counts or rates, and holds other numbers than small codes."""
    words = vocabulary.plain(heading)
    is_a_sum = (
        vocabulary.measure(heading) in _SUMMED or vocabulary.is_value(heading) or re.fullmatch(_SUMS, words)
    )
    if not is_a_sum or heading in records.ids():
        return False
    numbers = [text(code) for code in records.codes(heading) if is_figure(code)]
    return not all(re.fullmatch(r"-?\d(\.0)?|9\d|77|88", each) for each in numbers)
