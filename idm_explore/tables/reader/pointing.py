"""Finding in a sheet what the user names: cells by their address or heading, and ages by labels of their own."""

from __future__ import annotations

import re
from dataclasses import replace

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.addresses import ALL, Block, Pointed, Span, column_number, letters, pointed
from idm_explore.tables.reader.age_labels import age_label, is_summary
from idm_explore.tables.reader.age_meaning import split_meaning
from idm_explore.tables.reader.files import Cell, Grid
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import Options, listed, some, text
from idm_explore.tables.reader.vocabulary import role

TOP = 60  # rows within which the header must stand
_PAIR = re.compile(r"(.*?[^<>=])=(.+)")  # a code and its label, as in "4=>=65"


def located(grid: Grid, options: Options) -> tuple[Grid, Pointed]:
    """Read the keywords ``ages``, ``values``, ``people`` and ``rows``. Labels for the ages go into the grid."""
    where = {name: options.get(name) or "" for name in ("ages", "values", "people")}
    where["ages"], _ = split_meaning(where["ages"])
    where = {name: _address(grid, words) for name, words in where.items() if words}
    labels = where.pop("ages") if are_labels(where.get("ages", "")) else ""
    at = pointed(where, options.get("rows"))
    if not labels:
        return grid, at
    along = at.values and (at.columns if at.values.across else at.rows)
    if along and along.last < ALL.last and not _PAIR.fullmatch(listed(labels)[0]):
        return _with_ages(grid, at, listed(labels), options)
    return _relabelled(grid, at, labels, options)


def are_labels(ages: str) -> bool:
    """Say whether the keyword ``ages`` gives the ages themselves."""
    return len(listed(ages)) > 1 or bool(_PAIR.fullmatch(ages))


def labels_by_code(labels: str, codes: list[str], options: Options) -> dict[str, str]:
    """Return the label of each code. A plain list has one for each of the ``codes``, which are sorted if numbers."""
    items = listed(labels)
    if pairs := _pairs(items):
        # A whole codebook may have codes that nobody has. Beside a code without a label, one is a slip.
        unlabelled = [code for code in codes if code not in pairs and not is_summary(code)]
        if (unknown := pairs.keys() - set(codes)) and unlabelled:
            raise InputError(
                f"There is no age {min(unknown)!r:.40}, and the age {unlabelled[0]!r:.40} has no label. "
                "Give it one, such as 'unknown', or correct the other."
            )
        pairs = {code: label for code, label in pairs.items() if code not in unknown}
    elif len(items) != len(codes):
        raise InputError(
            f"ages has {len(items)} labels for the {len(codes)} codes {some(codes)}. Give one for each, "
            "or pairs of a code and its label, as in '1=18-44; 2=45-64'."
        )
    else:
        if all(code.isdecimal() for code in codes):
            codes = sorted(codes, key=int)
        pairs = dict(zip(codes, items, strict=True))
    _check(list(pairs.values()))
    options.note(f"The ages were given: {some(f'{code} as {label}' for code, label in pairs.items())}.")
    return pairs


def _pairs(items: list[str]) -> dict[str, str]:
    matches = [_PAIR.fullmatch(item) for item in items]
    return {match[1].strip(): match[2].strip() for match in matches if match} if all(matches) else {}


def _check(labels: list[str]) -> None:
    for label in labels:
        if not (age_label(label) or is_summary(label)):
            raise InputError(
                f"The label {label!r:.40} is no age. Write it like 60-64 or 85+, or as 'unknown'."
            )


def name_of(grid: Grid, column: int, heading: str) -> str:
    """Return what points at a column: its heading, unless that could mean another."""
    return heading if _address(grid, heading) == letters(column) else letters(column)


def _address(grid: Grid, words: str) -> str:
    """Return the letters of the one column that has these ``words`` as its heading, or else the words."""
    width = len(grid.rows[0]) if grid.rows else 0
    if is_figure(words) or (re.fullmatch("[A-Za-z]{1,3}", words) and column_number(words.upper()) < width):
        return words
    if re.fullmatch(r"[A-Z]+\d+:[A-Z]+\d+", words):
        return words
    headed = {k for row in grid.rows[:TOP] for k, cell in enumerate(row) if cell == words}
    return letters(headed.pop()) if len(headed) == 1 else words


def _with_ages(grid: Grid, at: Pointed, labels: list[str], options: Options) -> tuple[Grid, Pointed]:
    """Write the labels beside the cells of the values, in a new last column or row."""
    assert at.values
    width = len(grid.rows[0]) if grid.rows else 0
    if at.values.across:
        places = [k for k in range(width) if at.columns.holds(k)]
    else:
        places = [number for number in grid.numbers if at.rows.holds(number)]
    if len(places) != len(labels):
        raise InputError(
            f"ages has {len(labels)} labels for {len(places)} cells of values. Give one for each."
        )
    _check(labels)
    options.note(f"The ages were given, in the order of the cells: {some(labels)}.")
    by_place = dict(zip(places, labels, strict=True))
    if at.values.across:
        ages: list[Cell] = [by_place.get(k, "") for k in range(width)]
        grid = replace(grid, rows=[ages, *grid.rows], numbers=[0, *grid.numbers])
        return grid, at._replace(ages=Block(Span(0, 0), at.columns))
    rows = [[*row, by_place.get(number, "")] for row, number in zip(grid.rows, grid.numbers, strict=True)]
    return replace(grid, rows=rows), at._replace(ages=Block(at.rows, Span(width, width)))


def _relabelled(grid: Grid, at: Pointed, labels: str, options: Options) -> tuple[Grid, Pointed]:
    """Put the labels in place of the codes: in the column that has most of those, or else is headed as the ages."""
    columns = [[text(cell) for cell in column] for column in zip(*grid.rows, strict=True)]
    found = list(range(len(columns)))
    if pairs := _pairs(listed(labels)):
        held = [len(pairs.keys() & set(column)) for column in columns]
        most = max(held, default=0)
        found = [k for k in found if 0 < held[k] == most]
    headings = {k: n for k in found for n, cell in enumerate(columns[k][:TOP]) if role(cell) == "age"}
    if len(found) > 1 or not pairs:
        found = list(headings)
    if len(found) != 1:
        raise InputError(
            "No one column was found to which the labels of the ages belong. Check their codes, or give the cells "
            "of the values, with one label for each."
        )
    (k,) = found
    start = headings.get(k, -1) + 1
    codes = [code for code in dict.fromkeys(columns[k][start:]) if code and (pairs or not is_summary(code))]
    pairs = labels_by_code(labels, codes, options)
    rows = [[*row[:k], pairs.get(text(row[k]), row[k]), *row[k + 1 :]] for row in grid.rows[start:]]
    return replace(grid, rows=grid.rows[:start] + rows), at._replace(ages=Block(ALL, Span(k, k)))
