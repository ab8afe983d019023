"""From age labels to one set of age groups that do not overlap."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import Options, some, text

OLDEST, MAX_GROUPS = 130, 2_000
_N = r"(\d{1,3}(?:[.,]\d+)?)"
_FILLER = r"(?<![a-z])(aged?|ages|alter|years?|yrs?|y|old|of age|j(ä|ae|.)hrigen?|jahren?|jahr|j|von|from)(?![a-z])\.?"
_OPEN = r"\+|plus|(?:and|or|&|und|oder|u\.) ?(?:over|older|above|more|up|(?:ä|ae|.)lter|mehr|dar(?:ü|ue)ber)"
_SUMMARY = re.compile(
    r"\b(total|all|overall|sum|standardi[sz]ed|adjusted|crude|unknown|unk|not stated|(ins)?gesamt|zusammen|summe|alle"
    r"|unbekannt|\w*standardisiert)\b|neonatal|\b(months?|days?|weeks?)\b",
    re.IGNORECASE,
)
_MONTHS = "jan feb m(?:ar|är|rz) apr ma[yi] jun jul aug sep o[ck]t nov de[cz]"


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


def age_groups(
    cells: Sequence[Cell], places: Sequence[str], heading: str, options: Options
) -> list[tuple[float, float, int]]:
    """Return lower age, upper age (exclusive) and position of the finest groups, in order of age."""
    labels, aside = {}, []
    for k, cell in enumerate(cells):
        label = age_label(cell)
        if label is None and (meant := undated(cell)):
            cause = f"The age in {places[k]} is the date {text(cell)!r}; a spreadsheet probably made it from {meant!r}."
            options.settle("dates", ["restore"], cause)
            options.note(f"The date {text(cell)!r} was read as the age group {meant}.")
            label = age_label(meant)
        if label:
            labels[k] = label
        elif is_summary(cell):
            aside.append(cell)
        else:
            raise InputError(
                f"The age {text(cell)!r:.60} in {places[k]} is not understood. Write it like 60-64 or 85+."
            )
    seen: dict[Label, int] = {}
    for k, label in labels.items():
        if (first := seen.setdefault(label, k)) != k:
            raise InputError(
                f"The age {text(cells[k])!r} stands twice, in {places[first]} and {places[k]}. "
                "Delete one, or add a column that tells them apart."
            )
    if len(labels) > MAX_GROUPS:
        raise InputError(f"The table has more than the limit of {MAX_GROUPS:,} age groups. Use wider ones.")
    groups: list[tuple[float, float, int]] = []
    closed = _closed(labels, heading, options) if labels else []
    for lower, upper, k in sorted(closed, key=lambda group: (group[1], -group[0])):
        if not groups or lower >= groups[-1][1]:
            groups.append((lower, upper, k))
        elif any(
            lower <= start and end <= upper and (start, end) != (lower, upper) for start, end, _ in closed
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


def _closed(labels: dict[int, Label], heading: str, options: Options) -> list[tuple[float, float, int]]:
    """Give every label an exclusive end, judging by its neighbours."""
    starts = sorted({label.lower for label in labels.values()})
    ends = [label.upper for label in labels.values() if label.form == "range" and label.upper < math.inf]
    known = {label.lower for label in labels.values() if label.form != "over"}
    touching = sum(end in known for end in ends) > sum(end + 1 in known for end in ends)
    if touching:
        options.note("Each age group ends where the next begins, so its last age was taken to be outside it.")
    steps = [later - earlier for earlier, later in zip(starts, starts[1:], strict=False)] or [1.0]
    bare = [label.lower for label in labels.values() if label.form == "bare"]
    called_middles = re.search(r"mid|mean|mitte|cent(re|er)", heading.casefold())
    if len(bare) == len(labels) and (called_middles or any(age % 1 for age in bare)):
        options.note("The ages were read as the middles of their groups.")
        around = _around(starts, steps)
        return [(*around[label.lower], k) for k, label in labels.items()]
    if bare and not ends and max(steps) > 1:
        options.note("The ages were read as the starts of their groups.")
    width = dict(zip(starts, _widths(steps), strict=False))
    closed = []
    for k, (lower, upper, form) in labels.items():
        if form == "bare" and ends and lower == starts[-1] and steps[-1] > 1:
            options.note(f"The last age was read as {lower:g} and over.")
            upper = math.inf
        elif form == "bare":
            upper = lower + (1 if ends else width[lower])
        elif form == "range":
            upper += not touching or lower == upper
        elif form == "over":  # ">84" after 80-84, but ">85" after 80-84 too
            lower += not touching and lower in ends
        closed.append((lower, upper, k))
    return closed


def _widths(steps: list[float]) -> list[float]:
    """Return the widths of groups that start ``steps`` apart. A multiple of both neighbours is a gap."""
    widths = []
    for k, step in enumerate(steps):
        beside = max(steps[max(k - 1, 0) : k] + steps[k + 1 : k + 2] or [step])
        widths.append(beside if step % beside == 0 and len(steps) > 2 else step)
    return [*widths, widths[-1]]


def _around(middles: list[float], steps: list[float]) -> dict[float, tuple[float, float]]:
    """Return groups that touch and have these middles."""
    edges = [max(middles[0] - min(steps[:2]) / 2, 0)]
    for middle in middles:
        if middle <= edges[-1]:
            raise InputError(f"No age groups fit the middles {some(middles)}. Write the groups, like 60-64.")
        edges.append(2 * middle - edges[-1])
    return dict(zip(middles, zip(edges, edges[1:], strict=False), strict=True))
