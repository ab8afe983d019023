"""Finding the table in a grid: its ages, and which rows are titles, header, entries and footers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_groups import age_label, is_summary, undated
from idm_explore.tables.reader.columns import SAMPLE, Layout, add_columns, filled_in
from idm_explore.tables.reader.files import Cell, Grid
from idm_explore.tables.reader.numerals import is_figure, is_missing
from idm_explore.tables.reader.options import text

Row = list[Cell]
_TOP = 60  # rows within which the header must stand


def layout(grid: Grid) -> Layout | None:
    """Return the table in ``grid``, or None if it has no ages."""
    rows = _unpacked(grid.rows)
    down = [_ageness(column) for column in zip(*rows[:SAMPLE], strict=True)]
    across = [_ageness(row[:SAMPLE]) for row in rows[:_TOP]]
    if max([0, *down, *across]) == 0:
        return None
    if max(down) >= max(across):
        table = _downwards(rows, [f"row {number}" for number in grid.numbers], down.index(max(down)))
    else:
        table = _sideways(rows, across.index(max(across)))
    table.delimiter = grid.delimiter
    return table if table.columns else None


def _unpacked(rows: list[Row]) -> list[Row]:
    """Give labels that share the first cell ("unit,sex,age,geo") a column each."""
    names = text(rows[0][0]).split(",") if rows else []
    if 1 < len(names) < 10 and "age" in names and all(text(r[0]).count(",") == len(names) - 1 for r in rows):
        return [[*(part.partition("\\")[0] for part in text(row[0]).split(",")), *row[1:]] for row in rows]
    return rows


def _ageness(cells: Sequence[Cell]) -> float:
    """Score how surely ``cells`` are the ages. Bare numbers count only under a heading that says so."""
    labels = [age_label(cell) for cell in cells]
    first = next((k for k, label in enumerate(labels) if label), len(cells))
    headings = [cell for cell in cells[:first] if cell != ""][-3:]
    roles = {vocabulary.role(cell) for cell in headings}
    limits = bool(headings) and vocabulary.measure(headings[-1]) == "interval limits"
    if "id" in roles or (limits and not roles & {"age", "age from"}):
        return 0
    spelled = {c for c, label in zip(cells, labels, strict=True) if label and not is_figure(c)}
    share = sum(map(bool, labels)) / max(sum(cell != "" for cell in cells[first:]), 1)
    if not spelled and "age" not in roles:
        return share / 2 if "age from" in roles else 0
    return share * (("age" in roles) * 2 + min(len(spelled), 3))


def _line(row: Row) -> str:
    return " ".join(dict.fromkeys(text(cell) for cell in row if cell != ""))


def _is_heading(row: Row) -> bool:
    filled = [cell for cell in row if cell != ""]
    return len(filled) == 1 and (not is_figure(filled[0]) or bool(vocabulary.year(filled[0])))


def _is_label_row(cells: Row, years: bool) -> bool:
    """Say whether ``cells`` hold words, or else ``years``, and no values."""
    cells = [cell for cell in cells if not is_missing(cell)]
    return bool(cells) and all(not is_figure(cell) or (years and vocabulary.year(cell)) for cell in cells)


def _sideways(rows: list[Row], age_row: int) -> Layout:
    """Turn a table whose ages run across. Its headings between rows become one more column of labels."""
    ages = rows[age_row]
    at = [k for k, cell in enumerate(ages) if age_label(cell) or undated(cell)]
    start = at[0]
    # Where ages repeat, or span several columns, the rows next to them say what tells the columns apart.
    again = next((k for k in range(start, at[-1] + 1) if ages[k] in ("", *ages[start:k])), len(ages))
    top, bottom = age_row, age_row + 1
    while top and _is_label_row(rows[top - 1][again:], years=True):
        top -= 1
    while bottom < len(rows) and _is_label_row(rows[bottom][again:], years=False):
        bottom += 1
    labels = [[*row[:start], *filled_in(row[start:])] for row in rows[top:bottom] if row is not ages]
    kept, titles = [ages, *labels], [_line(row) for row in rows[:top]]
    sections: Row = [""] * len(kept)
    pending: list[str] = []
    for row in rows[bottom:]:
        if row in rows[top:bottom]:
            continue
        if any(map(is_figure, row[start:])):
            kept.append(row)
            sections.append(" ".join(pending))
            pending = []
        else:
            pending.append(_line(row))
    if titles and any(sections) and not sections[bottom - top]:
        sections[bottom - top] = titles[-1]
    turned = [sections, *map(list, zip(*kept, strict=True))]
    places = [f"column {k}" for k in range(len(turned))]
    table = Layout(titles, footers=pending)
    entries = _add_entries(table, turned[start + 1 :], places[start + 1 :], 0, [])
    add_columns(table, [row for row in turned[: start + 1] if _line(row)], entries, 0)
    return table


def _downwards(rows: list[Row], places: list[str], age: int) -> Layout:
    first = next(k for k, row in enumerate(rows) if age_label(row[age]))
    named = [k for k, row in enumerate(rows[:first]) if _names_ages(row, age)]
    # Entries may stand above the first age that is understood: a total, a date, a misspelt age.
    for k in range(named[-1] + 1 if named else 0, first):
        entry, values = _is_entry(rows[k], age), _has_values(rows[k], age)
        if undated(rows[k][age]) or ((entry or values) if named else (entry and values)):
            first = k
            break
    header: list[Row] = []
    titles, between = [], []
    last = max((k for k in range(first) if rows[k][age] != "" and not _is_heading(rows[k])), default=-1)
    for k, row in enumerate(rows[:first]):
        alone = _is_heading(row) and any(cell != "" for cell in row[: age + 1])
        foreign = _is_prose(row[0]) or (row[age] != "" and not vocabulary.role(row[age]))
        if alone and _names_ages(row, age):
            header.append(row)
        elif alone or (foreign and k < (named[-1] if named else last)):
            titles.append(_line(row))
            if alone and ((header and k > last) or vocabulary.sex(titles[-1]) or vocabulary.year(titles[-1])):
                between.append(k)
        else:
            header.append(row)
    table = Layout(titles)
    body = [*between, *range(first, len(rows))]
    entries = _add_entries(table, [rows[k] for k in body], [places[k] for k in body], age, header[-_TOP:])
    add_columns(table, header[-_TOP:], entries, age)
    return table


def _names_ages(row: Row, age: int) -> bool:
    return vocabulary.role(row[age]) in ("age", "age from") and not _is_prose(row[age])


def _is_prose(cell: Cell) -> bool:
    return len(text(cell).split()) > 5 or bool(re.match(r"[^:]{0,20}: ", text(cell)))


def _has_values(row: Row, age: int) -> bool:
    """Say whether a row has numbers that cannot be the years of a header."""
    return any(is_figure(cell) and not vocabulary.year(cell) for k, cell in enumerate(row) if k != age)


def _is_entry(row: Row, age: int) -> bool:
    """Say whether a row is for an age, even a misspelt one, or for a total."""
    label = text(row[age])
    if age_label(label):
        return True
    if _is_prose(label) or not any(is_figure(cell) for k, cell in enumerate(row) if k != age):
        return False
    return bool(is_summary(label) or undated(label) or re.search(r"(?<!\d)\d{1,3}(?!\d)", label))


def _shares_age(row: Row, above: Row, age: int) -> bool:
    """Say whether a row without an age belongs to the age above it, as under a merged cell."""
    if row[age] != "" or not any(map(is_figure, row)):
        return False
    for k, (cell, other) in enumerate(zip(row, above, strict=True)):
        both_words = not any(is_figure(each) or is_missing(each) for each in (cell, other))
        if k > age and (both_words or (vocabulary.year(cell) and vocabulary.year(other))):
            return True
        if vocabulary.sex(cell) in ("male", "female") and vocabulary.sex(other):
            return True
    return False


def _add_entries(table: Layout, rows: list[Row], places: list[str], age: int, header: list[Row]) -> list[Row]:
    """Enter the ages and the headings between them in ``table``, and return the rows that are entries."""
    entries: list[Row] = []
    sections: list[dict[str, str]] = []
    section = {"sex": "", "year": "", "section": ""}
    pending: list[str] = []  # the lines since the last entry
    for k, (row, place) in enumerate(zip(rows, places, strict=True)):
        label = row[age]
        if entries and not pending and _shares_age(row, entries[-1], age):
            label = table.ages[-1]
        elif row in header:
            continue
        elif not _is_entry(row, age):
            if _names_ages(row, age) and any(age_label(later[age]) for later in rows[k + 1 : k + 4]):
                raise InputError(
                    f"A second table with other headings starts in {place}. Give it a sheet of its own."
                )
            line = _line(row)
            if any(map(is_figure, row)) and not (
                _is_heading(row) or vocabulary.unit(line) or vocabulary.is_credit(line)
            ):
                table.ageless.append(place)
            else:
                pending.append(line)
            continue
        if pending:
            if entries and not section["section"] and table.titles:
                sections = [_first_section(table, pending[-1])] * len(sections)
            for line in pending:
                section = _section(line, section)
            pending = []
        entries.append(row)
        sections.append(section)
        table.ages.append(label)
        table.places.append(place)
    table.footers += pending[:_TOP]
    for role in section:
        if any(each[role] for each in sections):
            table.labels[role] = [each[role] for each in sections]
    return entries


def _section(line: str, before: dict[str, str]) -> dict[str, str]:
    return {
        "sex": vocabulary.sex(line, within=True) or before.get("sex", ""),
        "year": vocabulary.year(line, within=True) or before.get("year", ""),
        "section": line,
    }


def _first_section(table: Layout, second: str) -> dict[str, str]:
    """Make the last title the heading of the first block. It says nothing of a block with its own measure."""
    return _section(table.titles.pop() if vocabulary.measure(second) else table.titles[-1], {})
