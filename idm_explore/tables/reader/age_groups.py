"""From age labels to one set of age groups that do not overlap."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.age_labels import (
    OLDEST,
    UNITS,
    Label,
    age_label,
    in_years,
    is_summary,
    undated,
)
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import Options, some, text

MAX_GROUPS = 2_000
_SLACK = 0.01  # years by which groups in different units may miss each other: 28 days are not quite a month
_PILE = 2.5  # times the people of the ages before it, at which an age must stand for all older ones too
PILE = "Age {age:g} has many more people than those before it, so it was read as {age:g} and over."


class Group(NamedTuple):
    """The ages ``lower <= a < upper``, and the position of their label among the cells."""

    lower: float
    upper: float
    position: int

    def holds(self, other: Group) -> bool:
        """Say whether ``other`` is a narrower group within this one."""
        within = self.lower <= other.lower and other.upper <= self.upper
        return within and (self.lower, self.upper) != (other.lower, other.upper)


def age_groups(
    cells: Sequence[Cell],
    places: Sequence[str],
    known: Sequence[bool],
    heading: str,
    options: Options,
    unit: str = "years",
) -> list[Group]:
    """Return the finest groups, in order of age.

    ``known`` marks the entries that have a value. A wide one stands in for finer ones that have none.
    Ages that name no unit of their own are in ``unit``.
    """
    labels, aside = {}, []
    for k, cell in enumerate(cells):
        label = age_label(cell, unit)
        if label is None and (meant := undated(cell)):
            cause = f"The age in {places[k]} is the date {text(cell)!r}; a spreadsheet probably made it from {meant!r}."
            options.settle("dates", ["restore"], cause)
            options.note(f"The date {text(cell)!r} was read as the age group {meant}.")
            label = age_label(meant, unit)
        if label:
            labels[k] = label
        elif is_summary(cell):
            aside.append(cell)
        else:
            raise not_understood(cell, f"in {places[k]}")
    _by_neighbours(labels, cells, places, options)
    if cut := next((cell for cell in cells if re.fullmatch(r"\(\d+(\.0)?, ?\d+(\.0)?\]", text(cell))), None):
        options.note(
            f"Groups such as {cut!r} were taken to be cut from exact ages. If they were cut from whole years, "
            "their people are a year older: give labels as the ages."
        )
    seen: dict[Label, int] = {}
    for k, label in labels.items():
        if (first := seen.setdefault(label, k)) != k:
            raise InputError(
                f"The age {text(cells[k])!r} stands twice, in {places[first]} and {places[k]}. "
                "Choose the entries of one table, as in rows='5-25'."
            )
    if len(labels) > MAX_GROUPS:
        raise InputError(f"The table has more than the limit of {MAX_GROUPS:,} age groups. Use wider ones.")
    rest = [k for k, label in labels.items() if label.form == "rest"]
    labels = {k: label for k, label in labels.items() if label.form != "rest"}
    if infants := _within_the_first_year(labels, known):
        aside += [cells[k] for k in infants]
        labels = {k: label for k, label in labels.items() if k not in infants}
    closed = _joined(_closed(labels, heading, options), labels) if labels else []
    end = max((group.upper for group in closed if known[group.position]), default=math.inf)
    for k in rest:
        if end < math.inf:
            closed.append(Group(end, math.inf, k))
        else:
            aside.append(cells[k])
    valued = [group for group in closed if known[group.position]]
    closed = [group for group in closed if known[group.position] or not _has_stand_in(group, valued)]
    groups: list[Group] = []
    for group in sorted(closed, key=lambda group: (group.upper, -group.lower)):
        if not groups or group.lower >= groups[-1].upper:
            groups.append(group)
        elif any(group.holds(other) for other in closed):
            aside.append(cells[group.position])
        else:
            before, k = groups[-1].position, group.position
            raise InputError(
                f"The ages {text(cells[before])!r} in {places[before]} and {text(cells[k])!r} in {places[k]} overlap. "
                "Correct or delete one of them."
            )
    if aside:
        options.note(f"Totals and summary groups were set aside: {some(dict.fromkeys(aside))}.")
    return groups


def not_understood(cell: Cell, where: str) -> InputError:
    """Return the error for a cell that is no age."""
    remedy = "Write it like 60-64 or 85+, or give a label for each age, as the ages."
    if re.fullmatch(r"\d{3,4}", text(cell)):
        remedy = (
            f"If it is a code, give its meaning, as in ages='{text(cell)}=total' or '{text(cell)}=unknown'."
        )
    return InputError(f"The age {text(cell)!r:.60} {where} is not understood. {remedy}")


def is_a_pile(people: np.ndarray, age: float) -> bool:
    """Say whether the last of these ``people``, at an old ``age``, must be all older ones too."""
    before = people[-4:-1]
    return bool(
        age >= 60 and before.size == 3 and before.all() and people[-1] >= max(20, _PILE * before.mean())
    )


def _within_the_first_year(labels: dict[int, Label], known: Sequence[bool]) -> list[int]:
    """Return the groups in days or months of a table that also has the first year as a whole."""
    first_year = (Label(0, 1, "exact"), Label(0, 0, "bare"), Label(0, 0, "range"))
    if not any(label in first_year and known[k] for k, label in labels.items()):
        return []
    return [k for k, label in labels.items() if label.step < 1 and label.lower < 1 and label.upper <= 1]


def _joined(groups: list[Group], labels: dict[int, Label]) -> list[Group]:
    """Let a group in days or weeks end where the next group or year begins, if they all but meet."""
    starts, joined = sorted({group.lower for group in groups}), []
    for group in groups:
        if labels[group.position].step < UNITS["months"]:
            nearest = min([*starts, round(min(group.upper, OLDEST))], key=lambda age: abs(age - group.upper))
            if nearest > group.lower and abs(nearest - group.upper) < _SLACK:
                group = group._replace(upper=nearest)
        joined.append(group)
    return joined


def _has_stand_in(empty: Group, valued: list[Group]) -> bool:
    """Say whether a group without a value lies within one of the finest groups that have one."""
    return any(wide.holds(empty) and not any(wide.holds(other) for other in valued) for wide in valued)


def _by_neighbours(
    labels: dict[int, Label], cells: Sequence[Cell], places: Sequence[str], options: Options
) -> None:
    """Give a meaning to the words around one number: those that set the oldest apart mean "and over"."""
    count = Counter(word for k in labels for word in set(_words(cells[k])))
    starts = sorted(label.lower for label in labels.values() if label.form != "rest")
    for k, label in labels.items():
        own = [word for word in label.words.split() if count[word] < 2]
        # A singular, as in "1 an" before "2 ans" or "1 rok" before "2 lata", is no more than an age.
        if not own or (len(label.words.split()) == 1 and label.lower <= 1 and starts.count(label.lower) == 1):
            labels[k] = label._replace(words="")
        elif label.lower == starts[0] > 0 and starts.count(label.lower) == 2:
            labels[k] = Label(0, label.lower, "exact")
            options.note(f"{text(cells[k])!r} was read as under {label.lower:g}.")
        elif label.lower >= starts[-1] and len(starts) > 1:
            labels[k] = Label(label.lower, math.inf, "over")
            options.note(f"{text(cells[k])!r} was read as an open group.")
        elif label.lower == starts[0] and label.lower + 1 in starts and len(starts) > 1:
            labels[k] = Label(0, label.lower + 1, "exact")
            options.note(f"{text(cells[k])!r} was read as {label.lower:g} and under.")
        else:
            raise not_understood(cells[k], f"in {places[k]}")


def _words(cell: Cell) -> list[str]:
    return re.findall(r"[^\W\d_]+", text(cell).casefold())


def _closed(labels: dict[int, Label], heading: str, options: Options) -> list[Group]:
    """Give every label an exclusive end, judging by its neighbours."""
    starts = sorted({label.lower for label in labels.values()})
    ends = [label.upper for label in labels.values() if label.form == "range" and label.upper < math.inf]
    known = {label.lower for label in labels.values() if label.form != "over"}
    following = [_after(label.upper, label.step) for label in labels.values() if label.form == "range"]
    touching = sum(end in known for end in ends) > sum(age in known for age in following)
    if touching:
        options.note("Each age group ends where the next begins, so its last age was taken to be outside it.")
    finest = min(label.step for label in labels.values())
    steps = [later - earlier for earlier, later in pairwise(starts)] or [finest]
    bare = [label.lower for label in labels.values() if label.form == "bare"]
    called_middles = re.search(r"mid|mean|mitte|cent(re|er)", heading.casefold())
    fractions = any(round(label.lower / label.step, 4) % 1 for label in labels.values())
    if len(bare) == len(labels) and (called_middles or fractions):
        options.note("The ages were read as the middles of their groups.")
        around = _around(starts, steps)
        return [Group(*around[label.lower], k) for k, label in labels.items()]
    if bare and not ends and max(steps) > 1:
        options.note("The ages were read as the starts of their groups.")
    width = dict(zip(starts, _widths([round(step / finest, 6) for step in steps]), strict=False))
    closed = []
    for k, (lower, upper, form, _, step) in labels.items():
        if form == "bare" and ends and lower == starts[-1] and steps[-1] > 1:
            options.note(f"The last age was read as {lower:g} and over.")
            upper = math.inf
        elif form == "bare":
            upper = _after(lower, step) if ends else _after(lower, finest, width[lower])
        elif form == "range" and 0 < lower < upper == step == 1 and upper in known:
            pass  # "28 days to 1 year", before "1-4 years"
        elif form == "range" and (not touching or lower == upper):
            upper = _after(upper, step)  # its last age is in it
        elif form == "over" and not touching and lower in ends:
            lower = _after(lower, step)  # after 80-84, ">84" starts at 85, as ">85" does
        closed.append(Group(lower, upper, k))
    return closed


def _after(age: float, step: float, steps: float = 1) -> float:
    """Return the age that is so many ``steps`` of one unit higher."""
    return in_years(round(age / step, 6) + steps, step)


def _widths(steps: list[float]) -> list[float]:
    """Return the widths of groups that start ``steps`` apart. A multiple of both neighbours is a gap."""
    widths = []
    for k, step in enumerate(steps):
        neighbours = [steps[n] for n in (k - 1, k + 1) if 0 <= n < len(steps)]
        beside = max(neighbours, default=step)
        widths.append(beside if step % beside == 0 and len(steps) > 2 else step)
    return [*widths, widths[-1]]


def _around(middles: list[float], steps: list[float]) -> dict[float, tuple[float, float]]:
    """Return groups that touch and have these middles."""
    edges = [max(middles[0] - min(steps[:2]) / 2, 0)]
    for middle in middles:
        if middle <= edges[-1]:
            raise InputError(f"No age groups fit the middles {some(middles)}. Write the groups, like 60-64.")
        edges.append(2 * middle - edges[-1])
    return dict(zip(middles, pairwise(edges), strict=True))
