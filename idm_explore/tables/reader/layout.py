"""Finding the table in a grid: its ages, and which rows are titles, header, entries and footers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from os.path import commonprefix

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import ALL, Pointed, letters
from idm_explore.tables.reader.age_labels import Label, age_label, is_summary, undated
from idm_explore.tables.reader.columns import SAMPLE, Layout, Place, add_columns, filled_in
from idm_explore.tables.reader.files import Cell, Grid
from idm_explore.tables.reader.numerals import is_figure, is_missing
from idm_explore.tables.reader.options import shorten, text
from idm_explore.tables.reader.pointing import TOP

Row = list[Cell]


def layout(grid: Grid, at: Pointed) -> Layout | None:
    """Return the table in ``grid``, or None if it has no ages. What is pointed ``at`` is not looked for."""
    rows, refrain = _without_refrain(grid.rows)
    numbers = grid.numbers
    width = len(rows[0]) if rows else 0
    for name, block in ("ages", at.ages), ("values", at.values), ("people", at.people):
        if block is None:
            continue
        lines = numbers if block.across else range(width)
        if block.line not in lines:
            raise InputError(f"{name} points at cells that are empty.")
    if at.ages:
        across = at.ages.across
        age = numbers.index(at.ages.line) if across else at.ages.line
    else:
        chosen = [row for row, number in zip(rows, numbers, strict=True) if at.rows.holds(number)]
        some = rows[:SAMPLE] if at.rows.last <= SAMPLE or at.rows == ALL else rows[:TOP] + chosen[:SAMPLE]
        down = [0 if k in at.series else _ageness(cells) for k, cells in enumerate(zip(*some, strict=True))]
        entries = _entries_below(rows[:TOP], down.index(max(down))) if any(down) else []
        along = [0 if k in entries else _ageness(row[:SAMPLE], 1) for k, row in enumerate(rows[:TOP])]
        across = at.values.across if at.values else max(down, default=0) < max(along, default=0)
        scores = along if across else down
        if max(scores, default=0) == 0:
            return None
        age = scores.index(max(scores))
    if across:
        table = _sideways(rows, numbers, age, at, grid.delimiter)
    else:
        places = [Place(number) for number in numbers]
        if at == Pointed():
            rows, places = _unfolded(rows, places, age)
        else:
            rows, places = _cropped(rows, places, age, at)
        table = _downwards(rows, places, age, at, grid.delimiter)
    table.at = at
    table.titles += refrain
    return table if table.columns else None


def _entries_below(rows: list[Row], column: int) -> list[int]:
    """Return the rows whose only age group stands in this column, if several differ. Their numbers are no ages."""

    def groups(row: Row) -> list[int]:
        return [k for k, cell in enumerate(row[:SAMPLE]) if _plain_age(cell) and not is_figure(cell)]

    entries = [k for k, row in enumerate(rows) if groups(row) == [column]]
    return entries if len({rows[k][column] for k in entries}) > 1 else []


def _without_refrain(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Where headings differ only in an age, leave just that, and return the words that they share as a title."""
    for k, row in enumerate(rows[:3]):
        long = [cell for cell in row if isinstance(cell, str) and len(cell) > 25 and not age_label(cell)]
        start = re.sub(r"[^\s:(]*$", "", commonprefix(long))
        end = re.sub(r"^[^\s(]*", "", _common_suffix(long))
        short = {cell: cell[len(start) : len(cell) - len(end)] for cell in long}
        if len(start + end) > 15 and len({_plain_age(each) for each in short.values()} - {None}) > 2:
            rows = rows.copy()
            rows[k] = [short.get(cell, cell) if isinstance(cell, str) else cell for cell in row]
            return rows, [start + end]
    return rows, []


def _common_suffix(texts: list[str]) -> str:
    backwards = commonprefix([each[::-1] for each in texts])
    return backwards[::-1]


def _ageness(cells: Sequence[Cell], lines: int = 3) -> float:
    """Score how surely ``cells`` are the ages: by their spelling, their heading, or else their run of values.

    The heading is the last ``lines`` cells before them.
    """
    labels = [age_label(cell) for cell in cells]
    first = next((k for k, label in enumerate(labels) if label and not label.words), None)
    if first is None:
        first = next((k for k, label in enumerate(labels) if label), len(cells))
    labels[:first] = [None] * first
    headings = [cell for cell in cells[:first] if cell != ""][-lines:]
    roles = {vocabulary.role(cell) for cell in headings}
    measure = vocabulary.measure(headings[-1]) if headings else None
    if "id" in roles or (measure == "interval limits" and not roles & {"age", "age from"}):
        return 0
    found = [label for label in labels if label]
    spelled = {
        c for c, label in zip(cells, labels, strict=True) if label and not label.words and not is_figure(c)
    }
    filled = sum(cell != "" for cell in cells[first:])
    share = sum(label.lower % 0.5 == 0 for label in found) / max(filled, 1)
    spellings = min(len(spelled), 3)
    if "age" in roles:
        return share * (2 + spellings)
    if spelled:
        return share * spellings
    if "age from" in roles:
        return share / 2
    if not measure and _is_run(found):
        return share / 4
    return 0


def _plain_age(cell: Cell) -> Label | None:
    """Return an age that no title would be taken for, as "Table 1" might."""
    label = age_label(cell)
    return label if label and not label.words else None


def _is_run(labels: list[Label]) -> bool:
    """Say whether numbers rise like ages, by 1, 5 or 10. Those that count up from 1 number the rows."""
    ages = list(dict.fromkeys(label.lower for label in labels))
    if ages[:3] == [0, 1, 5]:  # an abridged life table sets the first year apart
        ages = ages[2:]
    steps = [later - earlier for earlier, later in pairwise(ages)]
    return len(steps) >= 3 and set(steps) in ({1}, {5}, {10}) and ages[0] != 1


def _unfolded(rows: list[Row], places: list[Place], age: int) -> tuple[list[Row], list[Place]]:
    """Move the rest of a table under its start, where it goes on to the right under the same headings."""
    top = next((row for row in rows[:TOP] if _names_ages(row, age) and row.count(row[age]) > 1), None)
    if top is None:
        return rows, places
    starts = [k for k, cell in enumerate(top) if cell == top[age] and k >= age]
    if len(starts) < 2:
        return rows, places
    width = starts[1] - age
    blocks = [[(row[k : k + width] + [""] * width)[:width] for row in rows] for k in starts]
    entries = [[n for n, row in enumerate(block) if _is_age(row, 0)] for block in blocks]
    ages = [block[n][0] for block, each in zip(blocks, entries, strict=True) for n in each]
    first = min(entries[0], default=0)
    headed = [n for n in range(first) if _names_ages(rows[n], age) or any(rows[n][starts[1] :])]
    if len(set(ages)) < len(ages) or any(block[n] != blocks[0][n] for block in blocks for n in headed):
        return rows, places
    end = max(entries[0], default=0) + 1
    kept = [row[: starts[1]] for row in rows]
    margin: Row = [""] * age
    moved, shifted = [], []
    for start, block, each in zip(starts[1:], blocks[1:], entries[1:], strict=True):
        for n in each:
            moved.append(margin + block[n])
            shifted.append(Place(places[n].line, shift=start - age))
    return kept[:end] + moved + kept[end:], places[:end] + shifted + places[end:]


def _cropped(rows: list[Row], places: list[Place], age: int, at: Pointed) -> tuple[list[Row], list[Place]]:
    """Keep the rows that are pointed at, under the nearest headings above them."""
    if at.rows == ALL:
        return rows, places
    keep = [k for k, place in enumerate(places) if at.rows.holds(place.line)]
    headed = False
    for k in reversed(range(keep[0] if keep else 0)):
        if _is_entry(rows[k], age) or _has_values(rows[k], age):
            if headed:
                break
        elif headed or not _is_heading(rows[k]) or k + 1 == keep[0]:
            keep.insert(0, k)
            headed = headed or not _is_heading(rows[k])
    return [rows[k] for k in keep], [places[k] for k in keep]


def _line(row: Row) -> str:
    return " ".join(dict.fromkeys(text(cell) for cell in row if cell != ""))


def _is_heading(row: Row) -> bool:
    filled = [cell for cell in row if cell != ""]
    return len(filled) == 1 and (not is_figure(filled[0]) or bool(vocabulary.year(filled[0])))


def _is_label_row(cells: Row, years: bool) -> bool:
    """Say whether ``cells`` hold words, or else ``years``, and no values."""
    cells = [cell for cell in cells if not is_missing(cell)]
    return bool(cells) and all(not is_figure(cell) or (years and vocabulary.year(cell)) for cell in cells)


def _sideways(rows: list[Row], numbers: list[int], age_row: int, at: Pointed, delimiter: str) -> Layout:
    """Turn a table whose ages run across. Its headings between rows become one more column of labels."""
    ages = rows[age_row]
    below = rows[age_row + 1 : age_row + 5]
    found = [
        k
        for k, cell in enumerate(ages)
        if _plain_age(cell)
        or undated(cell)
        or (age_label(cell) and any(_has_values([row[k]], 1) for row in below))
    ]
    if not found:
        raise InputError(f"Row {numbers[age_row]} holds no ages.")
    # A group that is not understood must not pass for a label: it is pointed at, or has a digit and values.
    odd = [
        k
        for k in range(found[0])
        if re.search(r"(?<!\d)\d\d?(?!\d)", text(ages[k])) and not _is_prose(ages[k])
    ]
    odd = [k for k in odd if any(_has_values([row[k]], 1) for row in below)]
    start = min(found + odd)
    if at.columns != ALL:
        start = min(start, int(at.columns.first))
    # Where ages repeat, or span several columns, the rows next to them say what tells the columns apart.
    again = next((k for k in range(start, found[-1] + 1) if ages[k] in ("", *ages[start:k])), len(ages))
    top, bottom = age_row, age_row + 1
    while top and _is_label_row(rows[top - 1][again:], years=True):
        top -= 1
    while bottom < len(rows) and _is_label_row(rows[bottom][again:], years=False):
        bottom += 1
    lines = [numbers[age_row], *(numbers[k] for k in range(top, bottom) if k != age_row)]
    labels = [[*row[:start], *filled_in(row[start:])] for row in rows[top:bottom] if row is not ages]
    kept, titles = [ages, *labels], [_line(row) for row in rows[:top]]
    sections: Row = [""] * len(kept)
    pending: list[str] = []
    for k, (row, number) in enumerate(zip(rows, numbers, strict=True)):
        if number not in at.series and (k < bottom or row in rows[top:bottom]):
            continue
        if not any(map(is_figure, row[start:])):
            pending.append(_line(row))
        elif number in at.series or at.rows.holds(number):
            kept.append(row)
            lines.append(number)
            sections.append(" ".join(pending))
            pending = []
    if titles and any(sections) and not sections[bottom - top]:
        sections[bottom - top] = titles[-1]
    turned = [sections, *map(list, zip(*kept, strict=True))]
    body = [k for k in range(start, len(ages)) if at.columns.holds(k)]
    corner = _corner_units([ages], kept[1:], range(start))
    table = Layout(titles + corner, footers=pending, delimiter=delimiter, across=True)
    entries = _add_entries(table, [turned[k + 1] for k in body], [Place(k, True) for k in body], 0, [])
    add_columns(table, [row for row in turned[: start + 1] if _line(row)], entries, 0, lines, at)
    return table


def _corner_units(header: list[Row], entries: list[Row], columns: range) -> list[str]:
    """Return the headings of these columns that state the unit of the whole table, and not of their own numbers."""
    units = []
    for k in columns:
        has_numbers = any(is_figure(row[k]) and not vocabulary.year(row[k]) for row in entries[:SAMPLE])
        for heading in (row[k] for row in header if vocabulary.unit(row[k])):
            if not has_numbers or is_summary(heading):
                units.append(text(heading))
    return units


def _downwards(rows: list[Row], places: list[Place], age: int, at: Pointed, delimiter: str) -> Layout:
    first = next((k for k, row in enumerate(rows) if _is_age(row, age)), None)
    if first is None:
        raise InputError(f"Column {letters(age)} holds no ages in these rows.")
    named = [k for k, row in enumerate(rows[:first]) if _names_ages(row, age)]
    # Entries may stand above the first age that is understood: a total, a date, a misspelt age.
    for k in range(named[-1] + 1 if named else 0, first):
        entry, values = _is_entry(rows[k], age), _has_values(rows[k], age)
        # So may other strata than age, whose numbers stand where those of the ages do.
        alike = k > 0 and list(map(is_figure, rows[k])) == list(map(is_figure, rows[first]))
        belongs = (entry or values) if named else (values and (entry or alike))
        if undated(rows[k][age]) or belongs:
            first = k
            break
    header: list[Row] = []
    titles, between = [], []
    # In a paper's first table, "Age" is one heading among those of other strata, all below the header.
    stratum = bool(named) and _is_heading(rows[named[-1]])
    above = [k for k in range(first) if not (stratum and _has_values(rows[k], age))]
    last = max((k for k in above if rows[k][age] != "" and not _is_heading(rows[k])), default=-1)
    headed_above = stratum and last >= 0 and rows[last].count("") <= rows[first].count("")
    last_of_header = named[-1] if named and not headed_above else last
    for k in above:
        row = rows[k]
        alone = _is_heading(row) and any(cell != "" for cell in row[: age + 1])
        foreign = _is_prose(row[0]) or (row[age] != "" and not vocabulary.role(row[age]))
        if {"male", "female"} <= set(map(vocabulary.sex, row)) or (alone and _names_ages(row, age)):
            header.append(row)
        elif alone or (foreign and k < last_of_header):
            titles.append(_line(row))
            if alone and ((header and k > last) or vocabulary.sex(titles[-1]) or vocabulary.year(titles[-1])):
                between.append(k)
        else:
            header.append(row)
    corner = _corner_units(header, rows[first:], range(age)) + _corner_units(header, [], range(age, age + 1))
    table = Layout(titles + corner, delimiter=delimiter)
    table.sexes = _sexes_side_by_side([row for row in rows[:first] if row not in header])
    body = [*between, *range(first, len(rows))]
    entries = _add_entries(table, [rows[k] for k in body], [places[k] for k in body], age, header[-TOP:])
    add_columns(table, header[-TOP:], entries, age, range(len(rows[0])), at)
    return table


def _sexes_side_by_side(titles: list[Row]) -> list[str]:
    """Return the sex of each column, if one row holds a title for men and another for women."""
    for row in titles:
        named = [cell if vocabulary.names_a_sex(text(cell)) else "" for cell in row]
        sexes = [vocabulary.sex(cell, within=True) or "" for cell in named]
        if {"male", "female"} <= set(sexes):
            return filled_in(sexes)
    return []


def _names_ages(row: Row, age: int) -> bool:
    return vocabulary.role(row[age]) in ("age", "age from") and not _is_prose(row[age])


def _is_prose(cell: Cell) -> bool:
    return len(text(cell).split()) > 5 or bool(re.match(r"[^:]{0,20}: ", text(cell)))


def _has_values(row: Row, age: int) -> bool:
    """Say whether a row has numbers that cannot be the years of a header."""
    return any(is_figure(cell) and not vocabulary.year(cell) for k, cell in enumerate(row) if k != age)


def _is_age(row: Row, age: int) -> bool:
    return bool(_plain_age(row[age]) or (age_label(row[age]) and _has_values(row, age)))


def _is_entry(row: Row, age: int) -> bool:
    """Say whether a row is for an age, even a misspelt one, or for a total."""
    label = text(row[age])
    if _is_age(row, age):
        return True
    if _is_prose(label) or not any(is_figure(cell) for k, cell in enumerate(row) if k != age):
        return False
    return bool(is_summary(label) or undated(label) or re.search(r"(?<!\d)\d{1,3}(?!\d)", label))


def _is_footnote(row: Row, age: int) -> bool:
    """Say whether a row is a number and some words, which below a table are a footnote and no age."""
    others = [cell for k, cell in enumerate(row) if k != age and cell != ""]
    if not is_figure(row[age]) or len(others) != 1:
        return False
    return " " in text(others[0]) and not (is_figure(others[0]) or is_missing(others[0]))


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


def _add_entries(
    table: Layout, rows: list[Row], places: list[Place], age: int, header: list[Row]
) -> list[Row]:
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
        elif entries and pending and _is_footnote(row, age):
            pending.append(_line(row))
            continue
        elif not _is_entry(row, age):
            if _names_ages(row, age) and any(age_label(later[age]) for later in rows[k + 1 : k + 4]):
                raise InputError(
                    f"A second table with other headings starts in {place}. Choose the entries of one table."
                )
            line = _line(row)
            usual = entries[-1] if entries else next((each for each in rows if _is_entry(each, age)), row)
            full = 2 * row.count("") <= usual.count("") + len(row) - 2
            remark = _is_heading(row) or ((vocabulary.unit(line) or vocabulary.is_credit(line)) and not full)
            if any(map(is_figure, row)) and not remark:
                name = text(label) or next((text(c) for c in row if c != "" and not is_figure(c)), "")
                table.ageless.append(f"{shorten(name)!r} in {place}" if name else place)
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
    table.footers += pending[:TOP]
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
    heading = table.titles[-1]
    if vocabulary.measure(second):
        table.titles.pop()
    return _section(heading, {})
