"""Sorting the columns of a table into labels and values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import Pointed, letters
from idm_explore.tables.reader.age_labels import is_summary
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.numerals import BRACKETED, INTERVAL, PAIR, is_figure, is_missing
from idm_explore.tables.reader.options import KEYWORDS, text

SAMPLE = 400  # cells by which a row or column is judged


class Place(str):
    """Where an entry is, for messages. ``shift`` is the columns by which a folded table has moved it right."""

    line: int
    shift: int

    def __new__(cls, line: int, across: bool = False, shift: int = 0) -> Place:
        place = super().__new__(cls, f"column {letters(line)}" if across else f"row {line}")
        place.line, place.shift = line, shift
        return place


@dataclass
class Column:
    """A column of values, and what its heading says: its measure, unit, sex, year or place."""

    name: str
    cells: list[Cell]
    labels: dict[str, str]
    line: int  #: its column in the file, from 0; or its row, if the ages run across
    repeated: bool = False  #: an earlier column has the same heading
    #: Where ages run across, its cells under other headings.
    keys: dict[str, str] = field(default_factory=dict)


class Aside(NamedTuple):
    """A column that is neither the ages, nor values, nor a label by which the table is split."""

    heading: str
    cells: list[Cell]
    line: int


@dataclass
class Layout:
    """A table with its ages running down. ``labels`` holds the columns that are not values, by their role."""

    titles: list[str]
    ages: list[Cell] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    footers: list[str] = field(default_factory=list)
    ageless: list[str] = field(default_factory=list)  # the label and place of numbers without an age
    age_heading: str = ""
    delimiter: str = ""
    across: bool = False
    age_line: int = 0  #: where the ages are, like `Column.line`
    at: Pointed = Pointed()
    headings: dict[str, str] = field(default_factory=dict)  #: of the ``labels``, as the file has them
    codes: list[Aside] = field(default_factory=list)  #: columns such as "State Code"
    sexes: list[str] = field(default_factory=list)  #: of each column, where titles stand side by side
    other_ages: list[Aside] = field(default_factory=list)

    def cells(self, line: int, entries: Iterable[int]) -> list[tuple[int, int]]:
        """Return the row and column in the file of some entries of a column."""
        places = (self.places[k] for k in entries)
        return [(line, place.line) if self.across else (place.line, line + place.shift) for place in places]


def add_columns(
    table: Layout,
    header: list[list[Cell]],
    rows: list[list[Cell]],
    age: int,
    lines: Sequence[int],
    at: Pointed,
) -> None:
    """Enter every column of ``rows`` but that of the ages in ``table``. ``lines`` says where each is in the file."""
    if header:
        lowest = _with_ends_named(header[-1], rows)
        header = [*(_flush_left(row, lowest, age) for row in header[:-1]), lowest]
    # A heading over several columns stands only above the first of them.
    spread = [filled_in("" if k == age else cell for k, cell in enumerate(row)) for row in header[:-1]]
    spread += [list(map(text, row)) for row in header[-1:]]
    corners = [_corner(row, age) for row in header]
    has_age_from = any(vocabulary.role(row[age]) == "age from" for row in header)
    age_headings = [text(row[age]) for row in header]
    table.age_heading, table.age_line = " ".join(filter(None, age_headings)), lines[age]
    last_headed = max((k for row in header for k, cell in enumerate(row) if cell != ""), default=None)
    ends = None  # the column of the groups' last ages, if it is pointed at
    if at.ages and not at.ages.across and at.ages.columns.last > age:
        ends = at.ages.columns.last
    names: set[str] = set()
    for k, cells in enumerate(map(list, zip(*rows, strict=True))):
        filled = [cell for cell in cells if not is_missing(cell)]
        heading = next((text(row[k]) for row in reversed(header) if row[k] != ""), "")
        if k == age or not (filled or heading):
            continue
        if last_headed is not None and k > max(last_headed, age + 1) and table.delimiter and not at.values:
            _refuse_stray(table, cells)
        role = "age to" if k == ends else _role(heading, filled, has_age_from, table)
        # A column that only flags the totals, as "Notes" does, says nothing of the rows after them.
        flags = cells[0] == "" and len(set(filled)) == 1 and is_summary(filled[0])
        if flags and vocabulary.role(heading) is None:
            role = keyword_of(heading)
        if lines[k] in at.series:
            role = None
        if role == "age to":
            table.ages = [f"{text(a)}-{text(b) or 'inf'}" for a, b in zip(table.ages, cells, strict=True)]
        elif role in ("age", "id"):
            aside = table.other_ages if role == "age" else table.codes
            aside.append(Aside(heading, cells, lines[k]))
        elif role is None:
            parts = [(corner, line[k]) for corner, line in zip(corners, spread, strict=True) if line[k]]
            name = " ".join(dict.fromkeys(part for _, part in parts)) or f"column {k + 1}"
            repeated = name in names
            if repeated:
                name += f" ({k + 1})"
            names.add(name)
            labels = _heading_labels(parts)
            if table.sexes and table.sexes[k]:
                labels.setdefault("sex", table.sexes[k])
            if labels.get("measure") == "interval limits" and any(map(_has_limits, filled[:SAMPLE])):
                del labels["measure"]  # "Prevalence 95% CI" over "3.1 (2.5-3.8)"
            keys = {}
            if table.across:
                keys = {key: line[k] for key, line in zip(age_headings, spread, strict=True) if key}
            if filled or labels.keys() & {"sex", "year"}:  # an empty one still shows how the table is split
                table.columns += _split_pairs(Column(name, cells, labels, lines[k], repeated, keys))
        elif filled:
            role = f"{role}_{k + 1}" if role in table.labels else role
            table.labels[role] = list(map(text, cells)) if flags else filled_in(cells)
            table.headings[role] = heading
    _fold_case(table)
    _find_denominators(table)


def keyword_of(heading: str) -> str:
    """Return the keyword that chooses among the labels under this heading."""
    keyword = re.sub(r"\W+", "_", vocabulary.plain(heading)).strip("_") or "label"
    return f"{keyword}_column" if keyword in ("source", "kind", *KEYWORDS) else keyword


def _flush_left(upper: list[Cell], lower: list[Cell], age: int) -> list[Cell]:
    """Where the ``lower`` headings repeat in blocks, move the one heading above each block to its first column."""
    first = next((cell for cell in lower[age + 1 : SAMPLE] if cell != "" and lower.count(cell) > 1), None)
    starts = [k for k, cell in enumerate(lower) if cell == first and k > age]
    if len(starts) < 2:
        return upper
    width, moved = starts[1] - starts[0], list(upper)
    for start in starts:
        block = slice(start, start + width)
        headings = [cell for cell in upper[block] if cell != ""]
        if len(headings) != 1 or lower[block] != lower[starts[0] : starts[1]]:
            return upper
        moved[block] = [*headings, *[""] * (width - 1)]
    return moved


def _with_ends_named(headings: list[Cell], rows: list[list[Cell]]) -> list[Cell]:
    """Give "95% CI" its two ends, where it stands over two columns of numbers."""
    named = list(headings)
    for k, (heading, following) in enumerate(pairwise(headings)):
        spans_two = following == "" and vocabulary.is_interval(heading)
        if spans_two and any(is_figure(row[k]) and is_figure(row[k + 1]) for row in rows[:SAMPLE]):
            named[k : k + 2] = f"{heading} lower", f"{heading} upper"
    return named


def _has_limits(cell: Cell) -> bool:
    return is_figure(cell) and bool(BRACKETED.search(text(cell)))


def filled_in(cells: Iterable[Cell]) -> list[str]:
    """Let a label hold for the blank cells after it, as in merged cells."""
    labels, last = [], ""
    for cell in cells:
        last = text(cell) or last
        labels.append(last)
    return labels


def _corner(row: list[Cell], age: int) -> str | None:
    """Return what a line of the headings holds."""
    if {"male", "female"} <= set(map(vocabulary.sex, row[:SAMPLE])):
        return "sex"
    return vocabulary.role(row[age]) or ("id" if vocabulary.plain(row[age]) in ("note", "notes") else None)


def _role(heading: str, filled: list[Cell], has_age_from: bool, table: Layout) -> str | None:
    """Return what a column of labels holds, or None for a column of values."""
    role, sample = vocabulary.role(heading), filled[:: len(filled) // SAMPLE + 1]
    numeric = sum(map(is_figure, sample)) >= len(sample) / 2
    if role == "age to" and has_age_from:
        return role
    if role in ("age from", "age to") or (role == "age" and vocabulary.measure(heading)):
        role = None
    if role:
        return role
    if sample and all(map(vocabulary.sex, sample)):
        return "sex"
    if vocabulary.measure(heading) == "interval limits" and any(INTERVAL.fullmatch(text(c)) for c in sample):
        return None
    keyword = keyword_of(heading)
    if numeric and not vocabulary.measure(heading) and not vocabulary.is_value(heading):
        distinct = set(filled)
        # Years and codes repeat from age to age; counts of about 2,000 do not.
        repeats = 2 * len(distinct) <= len(filled)
        if (
            sample
            and all(map(vocabulary.year, sample))
            and (repeats or re.search(r"\byear", keyword.replace("_", " ")))
        ):
            return (
                "id" if re.search(r"birth|born|geburt|naiss|cohort|pub(_|$|lis|licat)", keyword) else "year"
            )
        if repeats and heading and not table.across and _tells_tables_apart(filled, table.ages):
            return keyword
    if numeric or vocabulary.measure(heading) and any(map(is_figure, sample)):
        return None
    if heading:
        return keyword
    return "measure" if any(map(vocabulary.measure, set(sample))) else "label"


def _tells_tables_apart(cells: list[Cell], ages: list[Cell]) -> bool:
    """Say whether whole numbers are codes, as for sex or region: each goes with most of the ages."""
    codes, all_ages = set(cells), set(ages)
    if (
        len(cells) != len(ages)
        or len(codes) < 2
        or len(all_ages) < 3
        or not all(text(c).isdecimal() for c in codes)
    ):
        return False
    return len(set(zip(cells, ages, strict=True))) >= 0.9 * len(codes) * len(all_ages)


def _split_pairs(column: Column) -> list[Column]:
    """Make two columns of one that holds counts with their percentages or rates, as in "20 (2.0%)"."""
    pairs = [PAIR.fullmatch(cell[:100]) if isinstance(cell, str) else None for cell in column.cells[:SAMPLE]]
    counted, _, bracket = column.name.partition("(")
    of_counts = vocabulary.measure(counted) in vocabulary.COUNTS or vocabulary.plain(counted) in (
        "n",
        "no",
        "number",
    )
    with_rates = of_counts and (
        vocabulary.is_rate(bracket)
        or vocabulary.unit(bracket) not in (None, "percent", *vocabulary.COUNT_UNITS)
    )
    if not any(pair and (pair["sign"] or "(%)" in column.name or with_rates) for pair in pairs):
        return [column]
    counts: list[Cell] = []
    shares: list[Cell] = []
    signed = False
    for cell in column.cells:
        if pair := PAIR.fullmatch(text(cell)[:100]):
            counts.append(pair["count"])
            shares.append(pair["share"])
            signed = signed or bool(pair["sign"])
        else:
            counts.append(cell)
            shares.append("0" if text(cell) == "0" else "")
    labels = {role: label for role, label in column.labels.items() if role not in ("measure", "unit")}
    if with_rates:
        measure = vocabulary.measure(counted)
        of_cases = labels | {"measure": measure if measure in vocabulary.COUNTS else "cases"}
        rates = replace(column, name=f"{column.name}: rate", cells=shares)
        return [replace(column, cells=counts, labels=of_cases), rates]
    percent = replace(column, name=f"{column.name}: %", cells=shares, labels=labels | {"unit": "percent"})
    if signed or re.search(r"\b(n|no|number|cases|f(ä|ae)lle)\b", vocabulary.plain(column.name)):
        return [replace(column, cells=counts, labels=labels | {"measure": "cases"}), percent]
    # Under "Prevalence (%)", 20 (2.0) may as well be a percentage and its standard error.
    return [replace(column, cells=counts, labels=percent.labels), percent]


def _fold_case(table: Layout) -> None:
    """Spell alike the labels that differ only in case, unless the case is all that tells two entries apart."""
    for role, labels in table.labels.items():
        first = {label.casefold(): label for label in reversed(dict.fromkeys(labels))}
        if len(first) < len(set(labels)):
            folded = table.labels | {role: [first[label.casefold()] for label in labels]}
            before = set(zip(table.ages, *table.labels.values(), strict=True))
            after = set(zip(table.ages, *folded.values(), strict=True))
            if len(before) == len(after):
                table.labels[role] = folded[role]


def _refuse_stray(table: Layout, cells: list[Cell]) -> None:
    for cell, place in zip(cells, table.places, strict=True):
        if is_figure(cell):
            raise InputError(
                f"{place.capitalize()} has more cells than there are headings. "
                "Name the column, or put quotes round numbers that hold a comma."
            )


def _heading_labels(parts: list[tuple[str | None, str]]) -> dict[str, str]:
    """Read the lines of a heading, each with the role that the corner of its line names. Lower lines win."""
    labels: dict[str, str] = {}
    for role, part in parts:
        is_a_sex = role == "sex" and vocabulary.sex(part)  # then "Persons" is no measure
        found = {
            "measure": None if is_a_sex else vocabulary.measure(part),
            "unit": vocabulary.unit(part),
            "sex": vocabulary.sex(part, within=True),
            "year": vocabulary.year(part, within=True),
        }
        if role == "place":
            found = {"place": part}
        elif role == "year":
            found = {"year": found["year"]}
        elif role == "id":
            found = {}
        elif found["sex"] == "both" and "sex" in labels:  # "Total" under "Men"
            found["sex"], found["total"] = None, part
        if found.get("unit") and not found["measure"]:  # "per 1,000" under "Deaths"
            found["measure"] = vocabulary.measure(" ".join(line for _, line in parts))
            labels.pop("measure", None)
        labels |= {name: value for name, value in found.items() if value}
    return labels


def _find_denominators(table: Layout) -> None:
    """Read "n" beside "N" as the cases, and "Total" beside counts as the people rather than both sexes."""
    names = {column.name for column in table.columns}
    counts = []
    for column in table.columns:
        if re.search(r"\bn\b", column.name) and re.sub(r"\bn\b", "N", column.name) in names:
            column.labels["measure"] = "cases"
        if column.labels.get("measure") in vocabulary.COUNTS or column.name == "n":
            counts.append(column)
    has_prevalence = any(column.labels.get("measure") == "prevalence" for column in table.columns)
    by_sex = any(column.labels.get("sex") in ("male", "female") for column in table.columns)
    for column in table.columns:
        if counts and "total" in column.labels:
            column.labels.setdefault("measure", "people")
        if column.labels.get("sex") == "both" and not by_sex:
            unnamed = (
                column.labels.get("measure") in (None, "people")
                and column.labels.get("unit") not in vocabulary.RATE_UNITS
            )
            sampled = column.labels.get("measure") == "people" and not vocabulary.is_population(column.name)
            if (counts and unnamed) or (has_prevalence and sampled):
                column.labels["measure"] = "people"
                del column.labels["sex"]
            elif "sex" in table.labels:  # "Total population" of the sex in its row
                del column.labels["sex"]
