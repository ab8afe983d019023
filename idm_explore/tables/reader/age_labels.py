"""One age or age group, as people write it in any language."""

from __future__ import annotations

import datetime
import math
import re
from functools import lru_cache
from typing import NamedTuple

from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import text
from idm_explore.tables.reader.vocabulary import names_a_sex, plain

OLDEST = 130
_N = r"(\d{1,3}(?:[.,]\d+)?)"
_FILLER = r"(?<![a-z])(aged?|ages|alter|years?|yrs?|y|old|of age|j(ä|ae|.)hrigen?|jahren?|jahr|j|von|from)(?![a-z])\.?"
_OPEN = r"\+|plus|(?:and|or|&|und|oder|u\.) ?(?:over|older|above|more|up|(?:ä|ae|.)lter|mehr|dar(?:ü|ue)ber)"
_SUMMARY = re.compile(
    r"\b(total|all|overall|sum|standardi[sz]ed|adjusted|crude|unknown|unk|not stated|(ins)?gesamt|zusammen|summe|alle"
    r"|unbekannt|ensemble|\w*standardisiert)\b|^_t$|neonatal",
    re.IGNORECASE,
)
#: The years that each unit of age lasts, and its words.
UNITS = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25}
UNIT_WORDS = {
    "years": r"years?|yrs?|jahren?|jahr|ans?|años?|anos?|år|jaar",
    "months": r"months?|mo|mos|mn|mths?|monate?n?|mois|mes|meses|mesi|mån[ae]d\w*|maand\w*",
    "weeks": r"weeks?|wks?|wochen?|semaines?|semanas?|uger|veckor|weken",
    "days": r"days?|tage?n?|jours?|d[ií]as?|giorni|dagar|dagen?",
}
#: One of those words, or its first letter straight after a number.
_UNIT = re.compile(
    "|".join(
        rf"(?P<{unit}>(?<![^\W\d])({words}|(?<=\d){unit[0]})(?![^\W\d]))"
        for unit, words in UNIT_WORDS.items()
    )
)
_MONTHS = "jan feb m(?:ar|är|rz) apr ma[yi] jun jul aug sep o[ck]t nov de[cz]"


class Label(NamedTuple):
    """Ages as written, in years. The end of a "range" may or may not be in it, and a "bare" age has no end yet.

    ``words`` are those around a single number that were not understood; its neighbours will show what they mean.
    The "rest" is an open group that does not say where it starts. ``step`` is the years that one unit of its last
    age lasts.
    """

    lower: float
    upper: float
    form: str  # "exact", "range", "bare", "over" or "rest"
    words: str = ""
    step: float = 1


class _Spelling(NamedTuple):
    """A way to write an age group. Its first number is the lower age and its last the upper, unless it lacks one."""

    pattern: str
    form: str
    from_birth: bool = False
    endless: bool = False


_SPELLINGS = (
    _Spelling(_N, "bare"),
    _Spelling(
        rf"{_N} ?(?:-|to|bis)? ?(?:<|under|unter) ?{_N}|[\[(]{_N}[,;-] ?{_N}[)\[]|\({_N}[,;] ?{_N}\]", "exact"
    ),
    _Spelling(rf"\[?{_N} ?(?:-|to|bis| ) ?{_N}\]?|\[{_N}[,;] ?{_N}\]", "range"),
    _Spelling(
        rf"{_N} ?(?:{_OPEN})|(?:≥|>=|≧|ge|ab) ?{_N}|[\[(]{_N}[,;] ?inf[)\]]|{_N} ?- ?inf",
        "exact",
        endless=True,
    ),
    _Spelling(rf"(?:>|over|above|(?:ü|ue)ber) ?{_N}", "over", endless=True),
    _Spelling(rf"(?:<|under|unter|below|less than|lt|bis unter) ?{_N}", "exact", from_birth=True),
    _Spelling(rf"(?:≤|<=|bis|up to) ?{_N}", "range", from_birth=True),
)


@lru_cache(4096)
def age_label(cell: Cell, unit: str = "years") -> Label | None:
    """Read one of the usual spellings of an age or an age group. Unless it names a unit, it is in ``unit``."""
    words = re.sub(r"[‐-―−]|\.\.+", "-", text(cell)[:60].casefold().replace("_", " "))
    words = re.sub(r"^(\d\d?[.)]|\[\d\d?\]) (?=[\d<])", "", words)  # the code in "01. 0-4" or "[1] 0-4"
    units = [str(match.lastgroup) for match in _UNIT.finditer(words)] or [unit]
    if set(units) == {"years"}:
        return _as_written(cell, words, OLDEST)
    if re.search(r"\d\D+\d+\D+\d", words) or (len(units) > 1 and not re.search("-|to|bis|<|à| a ", words)):
        return None  # as in "1 year 6 months"
    first, last = UNITS[units[0]], UNITS[units[-1]]
    words = _UNIT.sub(" ", words)
    if len(re.findall(r"[^\W\d]{5,}", words)) > 1:
        return None  # a title, such as "Anaemia in children aged 6-59 months"
    label = _as_written(cell, words, 1000, rising=first == last)
    if label is None or label.words or label.lower * first > label.upper * last:
        return None
    return label._replace(lower=in_years(label.lower, first), upper=in_years(label.upper, last), step=last)


def in_years(age: float, step: float) -> float:
    """Convert without the last bit of error, so that twelve months end just where the next year begins."""
    return round(age * step, 12)


def _as_written(cell: Cell, words: str, oldest: float, rising: bool = True) -> Label | None:
    """Return the ages in their own unit. In two units, as in "6 months-4 years", they need not be ``rising``."""
    words = " ".join(re.sub(_FILLER, " ", words).split()).strip("*†‡¹²³'= ").strip('"')
    words = re.sub(r"\( ?\)|(?<=\d) ?-(?= ?(?:bis|$))", "", words).strip()
    spaced = re.sub(r"(?<=[\[(])(\d+),(?=\d)", r"\1, ", words)  # the comma of [60,65) is no decimal mark
    for spelling in _SPELLINGS:
        if match := re.fullmatch(spelling.pattern, spaced):
            ages = [float(age.replace(",", ".")) for age in match.groups() if age]
            lower = 0 if spelling.from_birth else ages[0]
            upper = math.inf if spelling.endless else ages[-1]
            if lower <= oldest and (lower <= upper or not rising):
                return Label(lower, math.inf if upper >= oldest else upper, spelling.form)
    if re.fullmatch(r"open([ -]ended)?( class)?", words):
        return Label(OLDEST, math.inf, "rest")
    if is_summary(cell) or undated(cell) or names_a_sex(text(cell)):
        return None
    return _by_numbers(words)


def _by_numbers(label: str) -> Label | None:
    """Read a short label in unknown words, such as "60-64 ans", "16 and 17", "65t69" or "75 ans ou plus"."""
    ages = [float(age) for age in re.findall(r"\d+", label)]
    words = [part.strip() for part in re.split(r"\d+", label)]  # before, between and after the ages
    if (
        not ages
        or len(label.split()) > 5
        or max(ages) > OLDEST
        or re.search(r"[%:;=/.,]", "".join(words[1:-1]))
    ):
        return None
    if len(ages) == 1 and not re.search(r"[%:;=/]", label):
        if "+" in label or "≥" in label:
            return Label(ages[0], math.inf, "exact")
        return Label(ages[0], ages[0], "bare", " ".join(re.findall(r"[^\W\d]+", label)) or "?")
    if len(ages) == 2 and ages[0] < ages[1]:
        _, between, after = words
        glued = re.fullmatch(r"([^\W\d]+)\W+", between)  # as in "60ans-64ans", but not the misspelt "6o-64"
        if not glued or glued[1] in after:
            form = "exact" if re.search("<|moins|menos|under|unter", between) else "range"
            return Label(ages[0], ages[1], form)
    return None


def unit_named(heading: str) -> str | None:
    """Return the one unit of age that a heading names."""
    named = [unit for unit, words in UNIT_WORDS.items() if re.search(rf"(\b|age)({words})\b", plain(heading))]
    return named[0] if len(named) == 1 else None


def is_summary(cell: Cell) -> bool:
    """Say whether a label stands for a total, or for something else that is no age group."""
    return bool(_SUMMARY.search(text(cell)[:200]))


def undated(cell: Cell) -> str | None:
    """Return the age group that a spreadsheet turned into this date ("1-4" into 4 January), if it is one."""
    words = text(cell)[:30].casefold()
    if re.fullmatch(r"[34]\d{4}", words):  # a date shown as its number of days
        words = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(words)))
    for number, month in enumerate(_MONTHS.split(), 1):
        words = re.sub(rf"\b{month}[a-zä]*", f" {number} ", words)
    parts = [int(part) for part in re.findall(r"\d+", words)]
    if not re.fullmatch(r"[\d ./-]+", words) or len(parts) not in (2, 3):
        return None
    if len(parts) == 3:
        year = parts.pop(0 if parts[0] > 31 else 2) % 100
        if 1 in parts and year in (max(parts) + 4, max(parts) + 9):  # "10-14" became October 2014
            parts = [max(parts), year]
    return f"{min(parts)}-{max(parts)}" if max(parts) < 100 else None
