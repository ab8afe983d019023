"""Tying keywords to the headings of a table, so that any column can choose rows by its own name."""

from __future__ import annotations

import re

from idm_explore.tables.reader.age_labels import age_label
from idm_explore.tables.reader.columns import SAMPLE, Aside, Layout, filled_in, keyword_of
from idm_explore.tables.reader.files import Cell, Grid
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import KEYWORDS, Ambiguity, Options, some, squeezed
from idm_explore.tables.reader.pointing import name_of


def tie_keywords(table: Layout, options: Options) -> None:
    """Make each keyword that names a heading the key of that column among the table's ``labels``."""
    _words_before_codes(table, options)
    for keyword, value in list(options.given.items()):
        if keyword in KEYWORDS or keyword in table.labels:
            continue
        roles = [role for role, heading in table.headings.items() if names(keyword, heading)]
        others = [Aside(column.name, column.cells, column.line) for column in table.columns] + table.codes
        other = next((each for each in others if names(keyword, each.heading)), None)
        if roles:
            role = next((role for role in roles if value in table.labels[role]), roles[0])
            if role in options.given:  # as in sex="female", gender=2
                table.labels[keyword], table.headings[keyword] = (
                    table.labels.pop(role),
                    table.headings.pop(role),
                )
            else:
                options.rename(keyword, role)
        elif other:
            table.labels[keyword], table.headings[keyword] = filled_in(other.cells), other.heading
            table.columns = [column for column in table.columns if column.line != other.line]


def names(keyword: str, heading: str) -> bool:
    """Say whether a keyword is this heading, but for its case and punctuation."""
    return bool(heading) and squeezed(keyword) in (squeezed(heading), squeezed(keyword_of(heading)))


def _words_before_codes(table: Layout, options: Options) -> None:
    """Where a label stands twice, as a code and in words, let the words have its role."""
    for role in "measure", "metric", "unit", "sex", "place", "cause":
        codes = table.labels.get(role, [])
        twin = next((name for name in table.labels if re.fullmatch(rf"{role}_\d+", name)), None)
        if twin and codes and all(map(is_figure, codes[:SAMPLE])) and options.given.get(role) not in codes:
            table.labels[role], table.labels[twin] = table.labels[twin], codes
            table.headings[role], table.headings[twin] = table.headings[twin], table.headings.get(role, "")


def ask_which_ages(table: Layout, grid: Grid) -> None:
    """Ask if another column is headed as ages too, and neither repeats nor merely codes those that were found."""
    # Beside a column that is headed as ages in words, x is a count.
    others = [each for each in table.other_ages if each.heading.casefold() != "x"]
    rivals = [each for each in others if _differ(table.ages, each.cells)]
    if not rivals or table.at.ages or table.at.values:
        return
    candidates = sorted(
        [Aside(table.age_heading, table.ages, table.age_line), *rivals], key=lambda each: each.line
    )
    if table.across:
        choices = [str(each.line) for each in candidates]
    else:
        choices = [name_of(grid, each.line, each.heading) for each in candidates]
    seen = "; ".join(
        f"{each.heading!r:.60} ({some(dict.fromkeys(each.cells[:SAMPLE]), 2)})" for each in candidates
    )
    raise Ambiguity(f"A row has two ages or more: under {seen}.", "ages", choices)


def _differ(ages: list[Cell], others: list[Cell]) -> bool:
    pairs = {(age_label(one), age_label(other)) for one, other in zip(ages, others, strict=True)}
    read = [(one, other) for one, other in pairs if one and other]
    if all(one.lower == other.lower for one, other in read):
        return False
    one_to_one = len(read) == len({one for one, _ in read}) == len({other for _, other in read})
    has_groups = any(one.form != "bare" for one, _ in read)
    has_codes = sum(other.form == "bare" for _, other in read) > len(read) / 2
    return not (one_to_one and has_groups and has_codes)
