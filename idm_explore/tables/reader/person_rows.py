"""Which people of a file to count: those of one sex or year, or with some code under any heading."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from idm_explore.model.checks import Mask
from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.naming import names
from idm_explore.tables.reader.options import Options, some
from idm_explore.tables.reader.person_columns import BLANK, code_of, coded
from idm_explore.tables.reader.records import Records

if TYPE_CHECKING:
    import pandas as pd

#: The keywords that only a file of people has, and all its own. Any other is a heading.
OF_PEOPLE = ("age", "width", "ill", "cases", "missing", "weight", "sex_code")
OWN_KEYWORDS = (*OF_PEOPLE, "ages", "sex", "year", "sheet", "encoding", "decimal")
_SEX = r"sex|gend|gndr|geschl|^(fe)?male$|^(wo)?man$"
_SURVEY_YEAR = r"(i|int|interview|survey|srvy|exam)? ?(year|yr)"


@dataclass
class Selection:
    """The ``keywords`` that choose rows, by heading, and the columns of the sex and the year where they choose too."""

    keywords: dict[str, str] = field(default_factory=dict)
    sex_column: str | None = None
    year_column: str | None = None
    sex: str | None = None
    year: float | None = None
    chosen: list[str] = field(default_factory=list)  #: in words, once `rows` has run

    @property
    def headings(self) -> list[str]:
        return [*self.keywords, *filter(None, [self.sex_column, self.year_column])]

    @property
    def words(self) -> str:
        return f", for {some(self.chosen)}" if self.chosen else ""

    def rows(self, columns: Mapping[str, pd.Series], size: int, options: Options) -> Mask:
        """Return the rows to count."""
        chosen = np.ones(size, dtype=bool)
        if self.sex_column:
            chosen &= self._of_the_sex(columns[self.sex_column], self.sex_column, options)
        if self.year_column:
            chosen &= self._of_the_year(columns[self.year_column], self.year_column, options)
        for heading, keyword in self.keywords.items():
            column = coded(columns[heading])
            codes = options.settle_several(keyword, column.codes, "")
            chosen &= column.among(codes)
            self.chosen.append(f"{heading} {' or '.join(codes)}")
        return chosen

    def _of_the_sex(self, cells: pd.Series, heading: str, options: Options) -> Mask:
        column = coded(cells)
        self.chosen.append(str(self.sex))
        codes = [code for code in column.codes if vocabulary.sex(code) == self.sex]
        if vocabulary.sex(heading) and set(column.codes) <= {"0", "1", BLANK}:  # "male" is 1 for men
            return column.among(["1" if vocabulary.sex(heading) == self.sex else "0"])
        if codes and "h" not in map(str.casefold, column.codes):  # beside H, the letter M may be women
            return column.among(codes)
        cause = f"{heading!r:.40} has the codes {column.tally()}. Which means {self.sex}?"
        return column.among([options.settle("sex_code", column.codes, cause)])

    def _of_the_year(self, cells: pd.Series, heading: str, options: Options) -> Mask:
        column = coded(cells)
        years = {code: middle for code in column.codes if (middle := vocabulary.middle_year(code))}
        if len(years) > 1 or "year" in options.given:
            year = options.offer("year", [*years, "all"], f"{heading!r:.40} has several years.")
            if year in years:
                self.chosen.append(year)
                self.year = years[year]
                return column.among([year])
            options.note(f"The years {some(years)} are counted together, as one survey.")
        if years:
            self.year = float(np.mean(list(years.values())))
        return np.ones(column.places.size, dtype=bool)


def selection(records: Records, taken: Collection[str | None], options: Options) -> Selection:
    """Tie the keywords to the file's headings, of which some are ``taken`` for the age, status and weight."""
    found = Selection()
    for keyword in options.given.keys() - set(OWN_KEYWORDS):
        headings = [heading for heading in records.headings if names(keyword, heading)]
        if not headings:
            raise InputError(f"The file has nothing called {keyword:.60}. Leave that keyword out.")
        found.keywords[headings[0]] = keyword

    others = [each for each in records.headings if each and each not in taken]
    if given := options.given.get("sex"):
        options.given["sex"] = vocabulary.sex(given) or given
    sexes = [each for each in records.headings if _holds_sexes(records, each)]
    if not sexes or found.keywords.keys() & set(sexes):
        found.sex = options.get("sex", vocabulary.SEXES)
        if "sex_code" in options.given and not sexes:
            raise InputError(
                "No column is headed as the sex. In place of sex_code, give its heading with the code, as in v104=2."
            )
        if found.sex and not sexes:
            two_codes = [
                each for each in others if found.sex != "both" and 0 < len(_codes(records, each)) <= 2
            ]
            _take_for("sex", found.sex, two_codes, found, options)
    else:
        found.sex = options.offer(
            "sex", vocabulary.SEXES, f"The file has the column {sexes[0]!r:.40}. Whom should it count?"
        )
        if found.sex in ("female", "male"):
            found.sex_column = sexes[0]
        elif len(records.codes(sexes[0])) > 1:
            found.sex = "both"
            found.chosen.append("both sexes")

    headed = (each for each in others if _is_the_year(each) and each not in found.keywords)
    found.year_column = next((each for each in headed if _holds_years(records, each)), None)
    if not found.year_column and (year := options.get("year")):
        found.year = vocabulary.middle_year(year)
        if found.year is None:
            raise InputError(f"year is {year!r:.40}. Give a calendar year, such as 2016.")
        dated = [each for each in others if _holds_years(records, each)]
        _take_for("year", year, dated, found, options)
    return found


def _take_for(role: str, value: str, candidates: list[str], found: Selection, options: Options) -> None:
    """Say that no heading names the sex or year. Warn if one of the ``candidates`` may hold it, and chooses no rows."""
    note = f"The file names no {role}, so it was taken to be for {value}."
    if candidates and not found.keywords.keys() & set(candidates):
        note += f" If a column holds it ({some(map(repr, candidates))}), choose the rows by that heading."
        options.note(note, warn=True)
    else:
        options.note(note)


def _is_the_year(heading: str) -> bool:
    """Say whether a heading names the year of the survey, and not that of birth or diagnosis."""
    return vocabulary.role(heading) in ("year", "wave") or bool(
        re.fullmatch(_SURVEY_YEAR, vocabulary.plain(heading))
    )


def _codes(records: Records, heading: str) -> set[str]:
    return {code_of(cell) for cell in records.codes(heading)} - {BLANK}


def _holds_sexes(records: Records, heading: str) -> bool:
    codes = _codes(records, heading)
    in_words = {"female", "male"} <= set(map(vocabulary.sex, codes)) if len(codes) <= 4 else False
    return in_words or (0 < len(codes) <= 5 and bool(re.search(_SEX, vocabulary.plain(heading))))


def _holds_years(records: Records, heading: str) -> bool:
    codes = _codes(records, heading)
    return 0 < len(codes) <= 60 and all(map(vocabulary.year, codes))
