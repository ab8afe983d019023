"""From age labels to one set of age groups that do not overlap."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...maths.errors import InputError
from .files import Cell
from .options import Options, some, text

OLDEST = 130
_N = r"(\d{1,3}(?:[.,]\d+)?)"
_FILLER = r"(?<![a-z])(aged?|ages|alter|years?|yrs?|y|old|of age|j(ä|ae|.)hrigen?|jahren?|jahr|j|von|from)(?![a-z])\.?"
_OPEN = r"\+|plus|(?:and|or|&|und|oder|u\.) ?(?:over|older|above|more|up|(?:ä|ae|.)lter|mehr|dar(?:ü|ue)ber)"
_SUMMARY = re.compile(
    r"\b(total|all|overall|sum|standardi[sz]ed|adjusted|crude|unknown|unk|not stated|(ins)?gesamt|zusammen|summe|alle"
    r"|unbekannt|\w*standardisiert)\b|neonatal|\b(months?|days?|weeks?)\b",
    re.IGNORECASE,
)
_MONTHS = [
    "jan",
    "feb",
    "m(?:ar|är|rz)",
    "apr",
    "ma[yi]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
]


class Label(NamedTuple):
    """Ages as written. The end of a "range" may or may not be in it, and a "bare" age has no end yet."""

    lower: float
    upper: float
    form: str  # "exact", "range" or "bare"


@lru_cache(4096)
def age_label(cell: Cell) -> Label | None:
    """Read one of the usual spellings of an age or an age group."""
    words = re.sub(r"[‐-―−]|\.\.+", "-", text(cell)[:60].casefold().replace("_", " "))
    words = " ".join(re.sub(_FILLER, " ", words).split()).strip("*†‡¹²³'= ").strip('"')
    words = re.sub(r"\( ?\)|(?<=\d) ?-(?= ?(?:bis|$))", "", words).strip()
    for pattern, lower, upper, form in (
        (_N, 0, 0, "bare"),
        (
            rf"{_N} ?(?:-|to|bis)? ?(?:<|under|unter) ?{_N}|[\[(]{_N}[,;-] ?{_N}[)\[]|\({_N}[,;] ?{_N}\]",
            0,
            1,
            "exact",
        ),
        (rf"\[?{_N} ?(?:-|to|bis| ) ?{_N}\]?|\[{_N}[,;] ?{_N}\]", 0, 1, "range"),
        (rf"{_N} ?(?:{_OPEN})|(?:≥|>=|≧|ge|ab) ?{_N}|[\[(]{_N}[,;] ?inf[)\]]|{_N} ?- ?inf", 0, None, "exact"),
        (rf"(?:>|over|above|(?:ü|ue)ber) ?{_N}", 0, None, "over"),
        (rf"(?:<|under|unter|below|less than|lt|bis unter) ?{_N}", None, 0, "exact"),
        (rf"(?:≤|<=|bis|up to) ?{_N}", None, 0, "range"),
    ):
        if match := re.fullmatch(pattern, re.sub(r"(?<=[\[(])(\d+),(?=\d)", r"\1, ", words)):
            ages = [float(age.replace(",", ".")) for age in match.groups() if age]
            label = Label(
                0 if lower is None else ages[lower], math.inf if upper is None else ages[upper], form
            )
            if label.lower <= min(label.upper, OLDEST):
                return label._replace(upper=math.inf) if label.upper >= OLDEST else label
    return None


def is_summary(cell: Cell) -> bool:
    """Say whether a label stands for a total, or for something else that is no group in years."""
    return bool(_SUMMARY.search(text(cell)[:200]))


def undated(cell: Cell) -> str | None:
    """Return the age group that a spreadsheet turned into this date ("1-4" into 4 January), if it is one."""
    words = text(cell)[:30].casefold()
    for number, month in enumerate(_MONTHS, 1):
        words = re.sub(rf"\b{month}[a-zä]*", f" {number} ", words)
    parts = [int(part) for part in re.findall(r"\d+", words)]
    if not re.fullmatch(r"[\d ./-]+", words) or len(parts) not in (2, 3):
        return None
    if len(parts) == 3:
        year = parts.pop(0 if parts[0] > 31 else 2) % 100
        if 1 in parts and year in (max(parts) + 4, max(parts) + 9):  # "10-14" became October 2014
            parts = [max(parts), year]
    return f"{min(parts)}-{max(parts)}" if max(parts) < 100 else None


def age_groups(
    cells: Sequence[Cell], places: Sequence[str], options: Options
) -> list[tuple[float, float, int]]:
    """Return lower age, upper age (exclusive) and position of the finest groups, in order of age."""
    labels, aside = {}, []
    for k, cell in enumerate(cells):
        label = age_label(cell)
        if label is None and (meant := undated(cell)):
            cause = (
                f"The age in {places[k]} is the date {cell!r}; a spreadsheet probably made it from {meant!r}."
            )
            options.settle("dates", ["restore"], cause)
            options.note(f"The date {cell!r} was read as the age group {meant}.")
            label = age_label(meant)
        if label:
            labels[k] = label
        elif is_summary(cell):
            aside.append(cell)
        else:
            raise InputError(
                f"The age {text(cell)!r:.60} in {places[k]} is not understood. Write it like 60-64 or 85+."
            )
    groups: list[tuple[float, float, int]] = []
    for lower, upper, k in sorted(_closed(labels, options), key=lambda group: (group[1], -group[0])):
        if not groups or lower >= groups[-1][1]:
            groups.append((lower, upper, k))
        elif lower <= groups[-1][0] and (lower, upper) != groups[-1][:2]:
            aside.append(cells[k])
        elif any(
            lower <= inner.lower and inner.upper < upper - 1
            for inner in labels.values()
            if inner.lower > lower
        ):
            aside.append(cells[k])
        else:
            other = groups[-1][2]
            raise InputError(
                f"The ages {text(cells[other])!r} in {places[other]} and {text(cells[k])!r} in {places[k]} overlap. "
                "Correct or delete one of them."
            )
    if aside:
        options.note(f"Totals and summary groups were set aside: {some(dict.fromkeys(aside))}.")
    return groups


def _closed(labels: dict[int, Label], options: Options) -> list[tuple[float, float, int]]:
    """Give every label an exclusive end, judging by its neighbours."""
    starts = sorted({label.lower for label in labels.values()})
    ends = [label.upper for label in labels.values() if label.form == "range" and label.upper < math.inf]
    known = set(starts)
    touching = sum(end in known for end in ends) > sum(end + 1 in known for end in ends)
    if touching:
        options.note("Each age group ends where the next begins, so its last age was taken to be outside it.")
    steps = [later - earlier for earlier, later in zip(starts, starts[1:], strict=False)] or [1.0]
    # A step longer than those on both sides of it is a gap, not a wide group.
    widths = [
        min(step, max(steps[max(k - 1, 0) : k] + steps[k + 1 : k + 2] or [step]))
        for k, step in enumerate(steps)
    ]
    widths[-1] = steps[-1] if len(steps) < 3 else widths[-1]
    width = dict(zip(starts, [*widths, widths[-1]], strict=False))
    bare = [label.lower for label in labels.values() if label.form == "bare"]
    middles = any(age % 1 for age in bare) and len(set(steps)) == 1
    if middles:
        options.note("The ages were read as the middles of their groups.")
    elif bare and not ends and max(steps) > 1:
        options.note("The ages were read as the starts of their groups.")
    closed = []
    for k, (lower, upper, form) in labels.items():
        if form == "bare" and middles:
            lower, upper = max(lower - steps[0] / 2, 0), lower + steps[0] / 2
        elif form == "bare":
            upper = lower + (1 if ends else width[lower])
        elif form == "range":
            upper += not touching or lower == upper
        elif form == "over":  # ">84" after 80-84, but ">85" after 80-84 too
            lower += not touching and lower in ends
        closed.append((lower, upper, k))
    return closed
