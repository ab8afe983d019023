"""Reading every year and sex of a population. Where the reader would ask which one, each is read in turn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import islice

import numpy as np

from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.tables.age_table import group_label
from idm_explore.tables.populations import Populations
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.files import Content, Grid
from idm_explore.tables.reader.options import Ambiguity, Options, some
from idm_explore.tables.reader.read import best_reading, chosen_sheet, opened
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.reader.series import Series, all_series

_MOST_TABLES = 1000
_LEAP = 0.25  # a change in all people of more than this share in a year is likely a mistake


def read_populations(source: Content, **choices: object) -> Populations:
    """Read a population by age, for all the years and sexes that a file holds, such as an official projection.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        As for `read_table`. Years and sexes may stand in rows, in columns or on sheets.
    **choices : str or number
        As for `read_table`. A file that names no sex needs ``sex``, to say whom it counts.

    Returns
    -------
    Populations
        A function from a year and a sex ("both" by default) to an `AgeTable`. Between the file's years it is linear,
        and it refuses any year outside them. ``years(sex)`` lists them, and ``notes`` say what was read.

    Examples
    --------
    >>> import idm_explore as idm
    >>> people = idm.read_populations(b"year,age,women,men\\n2020,0-49,500,500\\n2020,50+,300,200\\n"
    ...                               b"2030,0-49,400,400\\n2030,50+,400,300")
    >>> people(2025, "female").values.tolist(), people(2030).values.tolist()
    ([450.0, 350.0], [800.0, 700.0])
    """
    populations, _ = read_all_quietly(source, choices)
    for warning in populations.warnings:
        doubt(DataWarning(warning))
    return populations


def read_all_quietly(source: Content, keywords: Mapping[str, object]) -> tuple[Populations, ReadTable]:
    """Do the work of `read_populations`. Also return the first table, with the notes of all, for a page to show."""
    options = Options(keywords)
    with opened(source, options) as grids:
        parts = list(islice(_of_each_sheet(grids, options), _MOST_TABLES + 1))
    if len(parts) > _MOST_TABLES:
        raise InputError(f"The file has over {_MOST_TABLES:,} years and sexes. Export only what you need.")

    tables: dict[str, dict[float, ReadTable]] = {}
    parts = _open_alike(parts)
    first = parts[0]
    for part in parts:
        if part.year is None:
            raise InputError(
                "The population names no year. Give it a column of years, or a column for each year."
            )
        if part.sex not in ("female", "male", "both"):
            raise Ambiguity("The table does not say which sex it counts.", "sex", ["female", "male", "both"])
        if part.year in tables.setdefault(part.sex, {}):
            raise InputError(
                f"The population has two tables for {part.year:g} ({part.sex}). Keep one of them."
            )
        if part.span != first.span:
            raise InputError(
                f"The population has the ages {group_label(*first.span)} in {first.year:g} ({first.sex}), but "
                f"{group_label(*part.span)} in {part.year:g} ({part.sex}). Give every year the same ages."
            )
        tables[part.sex][part.year] = part

    warnings = list(dict.fromkeys([each for part in parts for each in part.warnings]))[:3] + _leaps(tables)
    notes = [
        *_summary(tables),
        f"The first of {len(parts)} tables is shown. {first.notes[0]}",
        *(each for part in parts for each in part.notes[1:]),
        *warnings,
    ]
    notes = list(dict.fromkeys(notes))
    shown = deepcopy(first)
    vars(shown).update(notes=tuple(notes), warnings=tuple(warnings))
    return Populations(tables, shown.notes, shown.warnings), shown


def _open_alike(parts: list[ReadTable]) -> list[ReadTable]:
    """A last age that is open in one year is so in all, although its people may show that only in some."""
    open_from = {part.lower[-1] for part in parts if part.upper[-1] == np.inf}
    return [
        replace(part, upper=np.append(part.upper[:-1], np.inf))
        if part.lower[-1] in open_from and part.upper[-1] - part.lower[-1] == 1
        else part
        for part in parts
    ]


def _of_each_sheet(grids: dict[str, Grid], options: Options) -> Iterator[ReadTable]:
    try:
        sheet, table = chosen_sheet(grids, options)
    except Ambiguity as question:
        named = [
            name for name in question.choices if vocabulary.sex(name, True) or vocabulary.year(name, True)
        ]
        meanings = {(vocabulary.sex(name, True), vocabulary.year(name, True)) for name in named}
        if "sheet" in options.given or not 1 < len(named) == len(meanings):
            raise
        for name in named:
            yield from _of_each_sheet(grids, _with(options, "sheet", name))
    else:
        yield from _of_each_part(table, all_series(table, "population"), sheet, options)


def _of_each_part(table: Layout, series: list[Series], sheet: str, options: Options) -> Iterator[ReadTable]:
    try:
        yield best_reading(table, series, sheet, "population", options)
    except Ambiguity as question:
        role = question.keyword
        understood = vocabulary.sex if role == "sex" else vocabulary.years
        choices = [choice for choice in question.choices if understood(choice)]
        if role not in ("sex", "year") or role in options.given or not choices:
            raise
        by_year = _by_year(table, series) if role == "year" else {}
        for choice in choices:
            yield from _of_each_part(table, by_year.get(choice, series), sheet, _with(options, role, choice))
    except InputError as error:
        part = [options.given[role] for role in ("sex", "year") if role in options.given]
        raise InputError(f"For {some(part)}: {error}" if part else str(error)) from None


def _by_year(table: Layout, series: list[Series]) -> dict[str, list[Series]]:
    """Sort the rows by their year, so that a long file is gone through once, and not again for each year."""
    if "year" not in table.labels or any("year" in each.column.labels for each in series):
        return {}
    by_year: dict[str, list[Series]] = {}
    for each in series:
        rows: dict[str, list[int]] = {}
        for k in each.rows:
            rows.setdefault(table.labels["year"][k], []).append(k)
        for year in rows:
            by_year.setdefault(year, []).append(replace(each, rows=rows[year]))
    return by_year


def _with(options: Options, keyword: str, value: str) -> Options:
    more = deepcopy(options)
    more.given[keyword] = value
    return more


def _summary(tables: Mapping[str, Mapping[float, ReadTable]]) -> list[str]:
    """Say for each sex how many people there are, and which years the file lacks."""
    notes = []
    for sex, by_year in tables.items():
        first, last = min(by_year), max(by_year)
        people = " and ".join(
            f"{by_year[year].values.sum():,.0f} in {year:g}" for year in sorted({first, last})
        )
        notes.append(f"All ages, {sex}: {people}.")
    return notes + [note for by_year in tables.values() if (note := interpolated(sorted(by_year)))]


def interpolated(years: Sequence[float]) -> str:
    """Name the years that lie between those of a file, if any do."""
    lacking = [f"{year:g}" for year in np.arange(np.ceil(years[0]), years[-1]) if year not in years]
    return f"Years that the file lacks are interpolated, age by age: {some(lacking)}." if lacking else ""


def _leaps(tables: Mapping[str, Mapping[float, ReadTable]]) -> list[str]:
    for sex, by_year in tables.items():
        years = sorted(by_year)
        for before, after in zip(years, years[1:], strict=False):
            then, now = by_year[before].values.sum(), by_year[after].values.sum()
            if max(then, now) > min(then, now) * (1 + _LEAP) ** min(after - before, 10):
                return [
                    f"The population ({sex}) leaps from {then:,.0f} in {before:g} to {now:,.0f} in {after:g}. "
                    "Check that both years have the same ages and unit."
                ]
    return []
