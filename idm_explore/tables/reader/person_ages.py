"""Sorting people into age groups: by their ages in years, or by the groups that the file gives them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Mask
from idm_explore.model.errors import InputError
from idm_explore.tables.reader.age_groups import PILE, age_groups, is_a_pile, not_understood
from idm_explore.tables.reader.age_labels import OLDEST, UNITS, Label, age_label, is_summary
from idm_explore.tables.reader.age_meaning import meant
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.options import Ambiguity, Options, some, text
from idm_explore.tables.reader.person_columns import BLANK, Coded, as_numbers, coded
from idm_explore.tables.reader.pointing import are_labels, labels_by_code

if TYPE_CHECKING:
    import pandas as pd

USUAL_WIDTH = 5
_OFTEN_CODES = (97, 98, 99)  # for "refused" and "not known"
_MOST_LABELS = 2_000  # a column with more different cells holds exact ages


class Grouped(NamedTuple):
    """The groups that have anyone, and the place among them of each person's: −1 for those who are not counted."""

    lower: Array
    upper: Array
    places: np.ndarray


def grouped(cells: pd.Series, heading: str, wanted: Mask, width: int | None, options: Options) -> Grouped:
    """Return the age groups of the ``wanted`` people."""
    ages, words = as_numbers(cells, heading, options)
    if np.unique(ages).size > _MOST_LABELS:
        if odd := [word for word in words if any(map(str.isdigit, word))]:
            raise InputError(f"The age {odd[0]!r:.40} under {heading!r:.40} is not a number. Correct it.")
        _, unit = meant([], heading, [], options)
        return _by_years(ages * UNITS[unit], wanted, width, False, options)

    column = coded(cells)
    labels: list[Cell] = list(column.codes)
    if are_labels(given := options.get("ages") or ""):
        by_code = labels_by_code(given, [code for code in column.codes if code != BLANK], options)
        labels = [by_code.get(code, code) for code in column.codes]
    # Words without a digit, such as "Refused", and codes such as -9 stand for an age that is not known.
    known = [k for k, label in enumerate(labels) if _is_known(text(label))]
    labels, unit = meant([labels[k] for k in known], heading, [], options, of_people=True)
    read = [age_label(label, unit) for label in labels]
    if _are_groups([each for each in read if each]):
        if width not in (None, USUAL_WIDTH):
            options.note("The width has no effect, since the file gives the ages in groups.")
        return _by_labels(column, dict(zip(known, labels, strict=True)), heading, unit, wanted, options)

    years = np.full(len(column.codes), np.nan)
    for k, label, each in zip(known, labels, read, strict=True):
        if each is None and not re.fullmatch(r"\d+([.,]\d+)?", text(label)):
            raise not_understood(label, f"under {heading!r:.40}")
        years[k] = each.lower if each else float(text(label).replace(",", ".")) * UNITS[unit]
        if each and each.form == "over" and Label(each.lower, each.lower, "bare") in read:
            years[k] += 1  # beside 84, ">84" starts at 85
    is_open = any(each and each.upper == np.inf for each in read)
    return _by_years(years[column.places], wanted, width, is_open, options)


def _are_groups(labels: list[Label]) -> bool:
    """Say whether ages are written as groups, or are the starts or middles of groups of five or ten years."""
    steps = set(np.diff(sorted({label.lower for label in labels})))
    spelt = sum(label.form in ("range", "exact") for label in labels)
    return spelt > max(1, len(labels) / 2) or (len(labels) > 3 and steps in ({5}, {10}))


def _is_known(label: str) -> bool:
    return any(map(str.isdigit, label)) and not re.match(r"\[?-", label) and not is_summary(label)


def _by_labels(
    column: Coded, labels: dict[int, Cell], heading: str, unit: str, wanted: Mask, options: Options
) -> Grouped:
    """Take the file's own groups. Several codes may have one label."""
    distinct = list(dict.fromkeys(labels.values()))
    places = [f"the column {heading!r:.40}"] * len(distinct)
    groups = age_groups(distinct, places, [True] * len(distinct), heading, options, unit)
    place_of = {distinct[group.position]: n for n, group in enumerate(groups)}
    by_code = np.array([place_of.get(labels.get(k, ""), -1) for k in range(len(column.codes))])
    lower, upper, _ = map(np.array, zip(*groups, strict=True))
    return _with_people(lower, upper, np.where(wanted, by_code[column.places], -1), options)


def _by_years(ages: Array, wanted: Mask, width: int | None, is_open: bool, options: Options) -> Grouped:
    """Make groups that start at multiples of the width, except that the outer two end with the people."""
    if width is None:
        width = int(
            options.offer("width", ["5", "10", "2", "1"], "How many years should an age group span?")
            or USUAL_WIDTH
        )
    counted = wanted & (ages >= 0) & (ages < OLDEST)
    years = np.floor(np.where(counted, ages, 0) + 1e-9).astype(int)
    people = np.bincount(years[counted], minlength=1)
    held = np.flatnonzero(people)
    if not held.size and (ages[wanted] >= OLDEST).any():
        raise Ambiguity(
            f"No age is below {OLDEST}, so they are not years.", "ages", ["months", "weeks", "days"]
        )
    if not held.size:
        return _with_people(np.empty(0), np.empty(0), np.full(years.size, -1), options)
    youngest, oldest = held[0], held[-1]
    edges = np.unique(
        [youngest, *range(youngest - youngest % width + width, oldest + 1, width), oldest + 1]
    ).astype(float)
    if is_open or _ends_in_a_pile(people, options):
        edges = np.append(np.union1d(edges[:-1], oldest), np.inf)
    places = np.where(counted, np.searchsorted(edges, years, side="right") - 1, -1)
    return _with_people(edges[:-1], edges[1:], places, options)


def _ends_in_a_pile(people: np.ndarray, options: Options) -> bool:
    """Say whether the oldest age holds all older ``people`` too. Warn of the ages that look like codes."""
    held = np.flatnonzero(people)
    oldest = held[-1]
    codes = [
        age for age in _OFTEN_CODES if age <= oldest and people[age] >= max(20, 5 * people[93:97].mean())
    ]
    if codes:
        options.note(
            f"Age {codes[0]} has many more people than those before it. If it is a code, give its meaning, as in "
            f"ages='{codes[0]}=unknown' or '{codes[0]}={codes[0]}+'.",
            warn=True,
        )
    if is_a_pile(people, oldest):
        options.note(PILE.format(age=oldest))
        return True
    if beyond := [age for age in held[:-1] if is_a_pile(people[: age + 1], age) and not people[age + 1]]:
        options.note(
            f"Age {beyond[0]} has many more people than those before it, and is followed by a gap. If the higher ages "
            f"({some(held[held > beyond[0]])}) are codes, give their meaning, as in ages='{oldest}=unknown' "
            f"or '{oldest}={oldest}+'.",
            warn=True,
        )
    return False


def _with_people(lower: Array, upper: Array, places: np.ndarray, options: Options) -> Grouped:
    kept = np.unique(places[places >= 0])
    if not kept.size:
        raise InputError(
            "Nobody who was chosen has both an age and a known status. Check the columns and their codes."
        )
    if (np.diff(kept) > 1).any():
        after = upper[kept[np.argmax(np.diff(kept) > 1)]]
        options.note(
            f"Nobody is in the group from age {after:g}, but some are older. If those ages are codes for unknown, "
            "say so, as in ages='99=unknown'.",
            warn=True,
        )
    return Grouped(lower[kept], upper[kept], np.where(places >= 0, np.searchsorted(kept, places), -1))
