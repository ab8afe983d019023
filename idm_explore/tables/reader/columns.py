"""Sorting the columns of a table into labels and values."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_groups import age_label
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.numerals import is_figure, is_missing
from idm_explore.tables.reader.options import KEYWORDS, text

SAMPLE = 400  # cells by which a row or column is judged


@dataclass
class Column:
    """A column of values, and what its heading says: its measure, unit, sex, year or place."""

    name: str
    cells: list[Cell]
    labels: dict[str, str]


@dataclass
class Layout:
    """A table with its ages running down. ``labels`` holds the columns that are not values, by their role."""

    titles: list[str]
    ages: list[Cell] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # where each entry is in the file, for messages
    labels: dict[str, list[str]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    footers: list[str] = field(default_factory=list)
    ageless: list[str] = field(default_factory=list)  # the places of numbers without an age
    age_heading: str = ""
    delimiter: str = ""


def add_columns(table: Layout, header: list[list[Cell]], rows: list[list[Cell]], age: int) -> None:
    """Enter every column of ``rows`` but that of the ages in ``table``."""
    # A heading over several columns stands only above the first of them.
    spread = [filled_in("" if k == age else cell for k, cell in enumerate(row)) for row in header[:-1]]
    spread += [list(map(text, row)) for row in header[-1:]]
    corners = [
        "sex" if {"male", "female"} <= set(map(vocabulary.sex, row)) else vocabulary.role(row[age])
        for row in header
    ]
    has_age_from = any(vocabulary.role(row[age]) == "age from" for row in header)
    table.age_heading = " ".join(text(row[age]) for row in header)
    last_headed = max((k for row in header for k, cell in enumerate(row) if cell != ""), default=None)
    for k, cells in enumerate(map(list, zip(*rows, strict=True))):
        filled = [cell for cell in cells if not is_missing(cell)]
        heading = next((text(row[k]) for row in reversed(header) if row[k] != ""), "")
        if k == age or not (filled or heading):
            continue
        if last_headed is not None and k > max(last_headed, age + 1):
            _refuse_stray(table, cells)
        role = _role(heading, filled[:: len(filled) // SAMPLE + 1], has_age_from)
        if role == "age to":
            table.ages = [f"{text(a)}-{text(b) or 'inf'}" for a, b in zip(table.ages, cells, strict=True)]
        elif role == "age" and table.columns:
            _refuse_other_ages(table, cells)
        elif role is None:
            parts = [(corner, line[k]) for corner, line in zip(corners, spread, strict=True) if line[k]]
            name = " ".join(dict.fromkeys(part for _, part in parts)) or f"column {k + 1}"
            name += f" ({k + 1})" * any(column.name == name for column in table.columns)
            labels = _heading_labels(parts)
            if filled or labels.keys() & {"sex", "year"}:  # an empty one still shows how the table is split
                table.columns.append(Column(name, cells, labels))
        elif filled and role not in ("id", "age"):
            table.labels[f"{role}_{k + 1}" if role in table.labels else role] = filled_in(cells)
    _find_denominators(table)


def filled_in(cells: Iterable[Cell]) -> list[str]:
    """Let a label hold for the blank cells after it, as in merged cells."""
    last = ""
    return [last := text(cell) or last for cell in cells]


def _role(heading: str, sample: list[Cell], has_age_from: bool) -> str | None:
    """Return what a column of labels holds, or None for a column of values."""
    role = vocabulary.role(heading)
    numeric = sum(map(is_figure, sample)) >= len(sample) / 2
    if role == "age to" and has_age_from:
        return role
    if role in ("age from", "age to") or (role == "age" and vocabulary.measure(heading)):
        role = None
    if role:
        return role
    if sample and all(map(vocabulary.sex, sample)):
        return "sex"
    # Years repeat from age to age; counts of about 2,000 do not.
    if not heading and all(map(vocabulary.year, sample)) and 2 * len(set(sample)) <= len(sample):
        return "year"
    if numeric or vocabulary.measure(heading) and any(map(is_figure, sample)):
        return None
    if heading:
        keyword = re.sub(r"\W+", "_", vocabulary.plain(heading)).strip("_") or "label"
        return f"{keyword}_column" if keyword in ("source", "kind", *KEYWORDS) else keyword
    return "measure" if any(map(vocabulary.measure, set(sample))) else "label"


def _refuse_stray(table: Layout, cells: list[Cell]) -> None:
    for cell, place in zip(cells, table.places, strict=True):
        if is_figure(cell):
            raise InputError(
                f"{place.capitalize()} has more cells than there are headings. "
                "Name the column, or put quotes round numbers that hold a comma."
            )


def _refuse_other_ages(table: Layout, cells: list[Cell]) -> None:
    for first, second, place in zip(table.ages, cells, table.places, strict=True):
        one, other = age_label(first), age_label(second)
        if one and other and not is_figure(second) and one.lower != other.lower:
            raise InputError(
                f"{place.capitalize()} has two ages, {text(first)!r} and {text(second)!r}. "
                "Give each table a sheet of its own."
            )


def _heading_labels(parts: list[tuple[str | None, str]]) -> dict[str, str]:
    """Read the lines of a heading, each with the role that the corner of its line names. Lower lines win."""
    labels: dict[str, str] = {}
    for role, part in parts:
        found = {
            "measure": None
            if role == "sex" and vocabulary.sex(part)
            else vocabulary.measure(part),  # "Persons"
            "unit": vocabulary.unit(part),
            "sex": vocabulary.sex(part, within=True),
            "year": vocabulary.year(part, within=True),
            "place": part if role == "place" else None,
        }
        if found["sex"] == "both" and "sex" in labels:  # "Total" under "Men"
            found["sex"], found["measure"] = None, found["measure"] or "people"
        if found["unit"] and not found["measure"]:  # "per 1,000" under "Deaths"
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
    by_sex = any(column.labels.get("sex") in ("male", "female") for column in table.columns)
    for column in table.columns:
        if column.labels.get("sex") == "both" and not by_sex:
            unnamed = (
                column.labels.get("measure") in (None, "people")
                and column.labels.get("unit") not in vocabulary.RATE_UNITS
            )
            if counts and unnamed:
                column.labels["measure"] = "people"
                del column.labels["sex"]
            elif "sex" in table.labels:  # "Total population" of the sex in its row
                del column.labels["sex"]
