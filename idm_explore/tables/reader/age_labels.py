"""One age or age group, as people write it in any language."""

from __future__ import annotations

import datetime
import math
import re
from functools import lru_cache
from typing import NamedTuple

from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import text
from idm_explore.tables.reader.vocabulary import names_a_sex

OLDEST = 130
_N = r"(\d{1,3}(?:[.,]\d+)?)"
_FILLER = r"(?<![a-z])(aged?|ages|alter|years?|yrs?|y|old|of age|j(ä|ae|.)hrigen?|jahren?|jahr|j|von|from)(?![a-z])\.?"
_OPEN = r"\+|plus|(?:and|or|&|und|oder|u\.) ?(?:over|older|above|more|up|(?:ä|ae|.)lter|mehr|dar(?:ü|ue)ber)"
_SUMMARY = re.compile(
    r"\b(total|all|overall|sum|standardi[sz]ed|adjusted|crude|unknown|unk|not stated|(ins)?gesamt|zusammen|summe|alle"
    r"|unbekannt|ensemble|\w*standardisiert)\b|^_t$|neonatal|\b(months?|days?|weeks?|monate?|mois|meses|tage)\b",
    re.IGNORECASE,
)
_MONTHS = "jan feb m(?:ar|är|rz) apr ma[yi] jun jul aug sep o[ck]t nov de[cz]"


class Label(NamedTuple):
    """Ages as written. The end of a "range" may or may not be in it, and a "bare" age has no end yet.

    ``words`` are those around a single number that were not understood; its neighbours will show what they mean.
    The "rest" is an open group that does not say where it starts.
    """

    lower: float
    upper: float
    form: str  # "exact", "range", "bare", "over" or "rest"
    words: str = ""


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
def age_label(cell: Cell) -> Label | None:
    """Read one of the usual spellings of an age or an age group."""
    words = re.sub(r"[‐-―−]|\.\.+", "-", text(cell)[:60].casefold().replace("_", " "))
    words = " ".join(re.sub(_FILLER, " ", words).split()).strip("*†‡¹²³'= ").strip('"')
    words = re.sub(r"\( ?\)|(?<=\d) ?-(?= ?(?:bis|$))", "", words).strip()
    spaced = re.sub(r"(?<=[\[(])(\d+),(?=\d)", r"\1, ", words)  # the comma of [60,65) is no decimal mark
    for spelling in _SPELLINGS:
        if match := re.fullmatch(spelling.pattern, spaced):
            ages = [float(age.replace(",", ".")) for age in match.groups() if age]
            lower = 0 if spelling.from_birth else ages[0]
            upper = math.inf if spelling.endless else ages[-1]
            if lower <= min(upper, OLDEST):
                return Label(lower, math.inf if upper >= OLDEST else upper, spelling.form)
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


def is_summary(cell: Cell) -> bool:
    """Say whether a label stands for a total, or for something else that is no group in years."""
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
