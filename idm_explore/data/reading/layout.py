"""Finding the table in a grid: its ages, its labels and its columns of values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...maths.errors import InputError
from . import words
from .figures import is_figure, is_missing
from .files import Cell, Grid
from .groups import age_label, is_summary, undated
from .options import text

_SAMPLE = 400  # cells by which a row or column is judged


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
    ages: list[Cell]
    places: list[str]  # where each entry is in the file, for messages
    labels: dict[str, list[str]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    delimiter: str = ""


def layout(grid: Grid) -> Layout | None:
    """Return the table in ``grid``, or None if it has no ages."""
    rows = _unpacked(grid.rows)
    down = [_ageness(column) for column in zip(*rows[:_SAMPLE], strict=True)]
    across = [_ageness(row[:_SAMPLE]) for row in rows[:40]]
    if max([0, *down, *across]) == 0:
        return None
    if max(down) >= max(across):
        table = _downwards(rows, [f"row {number}" for number in grid.numbers], down.index(max(down)))
    else:
        table = _sideways(rows, across.index(max(across)))
    table.delimiter = grid.delimiter
    return table if table.columns else None


def _unpacked(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Give labels that share the first cell ("unit,sex,age,geo") a column each."""
    count = text(rows[0][0]).count(",") if rows else 0
    if (
        count
        and "age" in text(rows[0][0]).split(",")
        and all(text(row[0]).count(",") == count for row in rows)
    ):
        return [[*text(row[0]).partition("\\")[0].split(","), *row[1:]] for row in rows]
    return rows


def _ageness(cells: Sequence[Cell]) -> float:
    """Score how surely ``cells`` are the ages. Bare numbers count only under a heading that says so."""
    labels = [age_label(cell) for cell in cells]
    first = next((k for k, label in enumerate(labels) if label), len(cells))
    headings = [cell for cell in cells[:first] if cell != ""][-3:]
    roles = {words.role(cell) for cell in headings}
    if "id" in roles or (
        headings and words.measure(headings[-1]) == "interval limits" and "age from" not in roles
    ):
        return 0
    spelled = {c for c, label in zip(cells, labels, strict=True) if label and not is_figure(c)}
    share = sum(map(bool, labels)) / max(sum(cell != "" for cell in cells[first:]), 1)
    if not spelled and "age" not in roles:
        return share / 2 if "age from" in roles else 0
    return share * (("age" in roles) * 2 + min(len(spelled), 3))


def _is_heading(row: Sequence[Cell]) -> bool:
    filled = [cell for cell in row if cell != ""]
    return len(filled) == 1 and (not is_figure(filled[0]) or bool(words.year(filled[0])))


def _filled(cells: Iterable[Cell]) -> list[str]:
    """Let a label hold for the blank cells after it, as in merged cells."""
    last = ""
    return [last := text(cell) or last for cell in cells]


def _sideways(rows: list[list[Cell]], age_row: int) -> Layout:
    """Turn a table whose ages run across. Its headings between rows become one more column of labels."""
    start = next(k for k, cell in enumerate(rows[age_row]) if age_label(cell))
    kept, titles, sections, section = [], [], [], ""
    for k, row in enumerate(rows):
        if k == age_row or any(map(is_figure if k > age_row else bool, row[start:])):
            if k < age_row and start and row[0] != "" and not words.role(row[0]):
                titles.append(" ".join(map(text, row)))
                continue
            kept.append(row)
            sections.append(section)
        elif k < age_row:
            titles.append(" ".join(map(text, row)))
        else:
            section = " ".join(map(text, row)).strip()
    at = next(k for k, row in enumerate(kept) if row is rows[age_row])
    turned: list[list[Cell]] = [list(sections), *map(list, zip(*kept, strict=True))]
    table = _downwards(turned, [f"column {k}" for k in range(len(turned))], at, start + 1)
    table.titles += titles
    return table


def _downwards(rows: list[list[Cell]], places: list[str], age: int, first: int | None = None) -> Layout:
    def has_values(row: list[Cell]) -> bool:
        return any(is_figure(cell) and not words.year(cell) for k, cell in enumerate(row) if k != age)

    def is_entry(row: list[Cell]) -> bool:
        if age_label(row[age]):
            return True
        label = text(row[age])
        return has_values(row) and bool(
            is_summary(label) or (re.search(r"\d", label) and not words.role(label))
        )

    titles: list[str] = []
    header = rows[:first]
    start = first or 0
    if first is None:
        named = next(
            (k for k, row in enumerate(rows[:60]) if words.role(row[age]) and not _is_heading(row)), 0
        )
        named = 0 if any(age_label(row[age]) for row in rows[:named]) else named
        first = next(
            k
            for k, row in enumerate(rows)
            if k >= named and is_entry(row) and (named or age_label(row[age]) or undated(row[age]) or k)
        )
        start, header, titles = _top(rows[:first], age)
    header = [row for row in header if any(cell != "" for cell in row)]

    entries, sections, section = [], [], {"sex": "", "year": "", "section": ""}
    for k in range(start, len(rows)):
        row = rows[k]
        if _is_heading(row) and not age_label(row[age]):
            label = next(text(cell) for cell in row if cell != "")
            sex, year = words.sex(label, within=True), words.year(label, within=True)
            section = {"sex": sex or section["sex"], "year": year or section["year"], "section": label}
        elif k < first or row in header:
            continue
        elif is_entry(row) or (
            row[age] != ""
            and has_values(row)
            and not words.role(row[age])
            and k + 1 < len(rows)
            and age_label(rows[k + 1][age])
        ):
            entries.append(k)
            sections.append(section)
        elif words.role(row[age]) == "age" and k + 1 < len(rows) and age_label(rows[k + 1][age]):
            raise InputError(
                f"A second table with other headings starts in {places[k]}. Give it a sheet of its own."
            )
    table = Layout(titles, [rows[k][age] for k in entries], [places[k] for k in entries])
    for role in section:
        if any(each[role] for each in sections):
            table.labels[role] = [each[role] for each in sections]
    _add_columns(table, header, [rows[k] for k in entries], age)
    return table


def _top(rows: list[list[Cell]], age: int) -> tuple[int, list[list[Cell]], list[str]]:
    """Split the rows above the first age into titles and header, and say where headings of sections begin."""
    header, titles, start = [], [], len(rows)
    named = max((k for k, row in enumerate(rows) if row[age] != "" and not _is_heading(row)), default=-1)
    for k, row in enumerate(rows):
        alone = _is_heading(row) and any(cell != "" for cell in row[: age + 1])
        if alone or (k < named and row[age] != "" and not words.role(row[age])):
            titles.append(" ".join(map(text, row)).strip())
            if alone and (words.sex(titles[-1]) or words.year(titles[-1]) or (header and k > named)):
                start = min(start, k)
        else:
            header.append(row)
    return start, header, titles


def _add_columns(table: Layout, header: list[list[Cell]], rows: list[list[Cell]], age: int) -> None:
    if not rows:
        return
    # A heading over several columns stands only above the first of them.
    spread = [_filled("" if k == age else cell for k, cell in enumerate(row)) for row in header[:-1]]
    spread += [list(map(text, row)) for row in header[-1:]]
    names: set[str] = set()
    for k, column in enumerate(zip(*rows, strict=True)):
        cells = list(column)
        sample = [cell for cell in cells[:: len(cells) // _SAMPLE + 1] if not is_missing(cell)]
        own = [text(row[k]) for row in header if row[k] != ""]
        role = words.role(own[-1]) if own else None
        if k == age or not (sample or own) or role == "id":
            continue
        if (
            header
            and not own
            and len(header[-1]) == k + 1
            and table.places[0].startswith("row")
            and len(header) == 1
            and any(map(is_figure, sample))
        ):
            place = table.places[next(j for j, cell in enumerate(cells) if cell != "")]
            raise InputError(
                f"{place.capitalize()} has more cells than there are headings. Name the column, or look for a stray separator."
            )
        if role == "age to" and any(words.role(row[age]) == "age from" for row in header):
            table.ages = [f"{text(a)}-{text(b) or 'inf'}" for a, b in zip(table.ages, cells, strict=True)]
            continue
        if role in ("age from", "age to") or (role == "age" and words.measure(own[-1])):
            role = None
        if role is None and sample and all(map(words.sex, sample)):
            role = "sex"
        elif role is None and sample and not own and all(map(words.year, sample)):
            role = "year"
        if role is None and sum(map(is_figure, sample)) >= len(sample) / 2:
            parts = [
                (words.role(row[age]), line[k]) for row, line in zip(header, spread, strict=True) if line[k]
            ]
            name = " ".join(dict.fromkeys(part for _, part in parts)) or f"column {k + 1}"
            name += f" ({k + 1})" * (name in names)
            names.add(name)
            table.columns.append(Column(name, cells, _heading_labels(parts)))
        else:
            labels = _filled(cells)
            if role is None and any(words.measure(label) for label in set(labels[:_SAMPLE])) and not own:
                role = "measure"
            if role is None or role in table.labels or role == "age":
                role = words.plain(own[-1]).replace(" ", "_") if own else "label"
            table.labels[f"{role}_{k + 1}" if role in table.labels else role] = labels


def _heading_labels(parts: list[tuple[str | None, str]]) -> dict[str, str]:
    """Read the lines of a heading, each with the role that the corner of its line names. Lower lines win."""
    labels = {}
    for role, part in parts:
        found = {
            "measure": words.measure(part),
            "unit": words.unit(part),
            "sex": words.sex(part, within=True),
            "year": words.year(part, within=True),
            "place": part if role == "place" else None,
        }
        if found["sex"] == "both" and "sex" in labels:  # "Total" under "Men"
            found["sex"], found["measure"] = None, found["measure"] or "people"
        labels |= {name: value for name, value in found.items() if value}
    return labels
