"""The reader itself: it returns a reading that passes the checks, and otherwise asks or warns."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.plausibility import Doubt, doubts
from idm_explore.tables.reader import life_table, vocabulary
from idm_explore.tables.reader.addresses import POINTING, Pointed, Unreadable, pointed
from idm_explore.tables.reader.choosing import QUANTITIES, RECIPES, Chosen, choose
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.extraction import extract
from idm_explore.tables.reader.files import SMALLER, Content, Grid, sheets
from idm_explore.tables.reader.intervals import limits
from idm_explore.tables.reader.layout import layout
from idm_explore.tables.reader.options import KEYWORDS, Ambiguity, Options, shorten, some
from idm_explore.tables.reader.series import Series, all_series


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ReadTable(AgeTable):
    """An AgeTable from a file.

    ``notes`` say what was assumed or set aside, and ``warnings`` are those of them that cast doubt on the numbers.
    ``people`` is the sample size or exposure of each group, ``year`` the middle of the period and ``sex`` the one
    that was read, where known. ``limits`` has a row of lower and a row of upper 95% limits, if the file gives them.
    ``cells`` holds the row (from 1) and column (from 0) of the "ages", "values" and
    "people" in the ``sheet``.
    """

    people: np.ndarray | None
    limits: np.ndarray | None = field(repr=False)
    year: float | None
    sex: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = field(repr=False)
    sheet: str = field(repr=False)
    cells: dict[str, list[tuple[int, int]]] = field(repr=False)

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        values: ArrayLike,
        kind: str,
        curve: str = "means",
        *,
        per_head: bool = False,
        people: np.ndarray | None = None,
        limits: np.ndarray | None = None,
        year: float | None = None,
        sex: str | None = None,
        notes: tuple[str, ...] = (),
        warnings: tuple[str, ...] = (),
        sheet: str = "",
        cells: dict[str, list[tuple[int, int]]] | None = None,
    ) -> None:
        own = {
            "people": people,
            "limits": limits,
            "year": year,
            "sex": sex,
            "notes": notes,
            "warnings": warnings,
            "sheet": sheet,
            "cells": cells or {},
        }
        for name, value in own.items():
            object.__setattr__(self, name, value)
        super().__init__(lower, upper, values, kind, curve=curve, per_head=per_head)


def read_table(
    source: Content, kind: str, *, sex: str | None = None, year: float | str | None = None, **choices: object
) -> ReadTable:
    """Read a table by age from a file, in the library's units.

    Where the file can be read in several ways, the InputError names the keyword that settles it, and its choices.
    Numbers that are unusual for their kind give a `DataWarning`.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        CSV, TSV, spaced text, xlsx, xls or ods. A string is a path, so pass a table itself as bytes.
    kind : str
        "prevalence", "incidence", "mortality", "deaths" (from a disease), "population", "rate" or "ratio".
    sex : str, optional
        The part to read: "female", "male" or "both".
    year : float or str, optional
        The calendar year or period to read. 2002 also finds "2001/03".
    **choices : str or number
        What else the file leaves open: ``place``, ``sheet``, ``column``, ``denominator``, ``counts``, ``unit``,
        ``quantity``, ``decimal``, ``encoding``, ``gaps``, ``dates``, or a column's own name. ``ages``, ``values``
        and ``people`` point at cells ("B", "B5:B25", "C4:W4") and ``rows`` at the entries ("5-25"), in any
        language. ``curve`` is as in `AgeTable`.

    Returns
    -------
    AgeTable
        Its ``values`` are proportions, rates per person-year, ratios, or people. ``notes`` say what was read,
        assumed and set aside, and ``warnings`` are those of them that cast doubt on the numbers. ``people`` (the
        sample size or person-years of each group), ``year`` (the middle of the period), ``sex`` and ``limits``
        (a row of lower and a row of upper 95% limits) are None where they are not known. ``per_head`` is True
        for incidence from an export of the Global Burden of Disease, which counts everyone's person-years.

    Examples
    --------
    >>> import idm_explore as idm
    >>> table = idm.read_table(b"age,cases,n\\n60-64,12,1000\\n65-69,30,1200", "prevalence")
    >>> table.upper.tolist()
    [65.0, 70.0]
    >>> table.values.round(3).tolist()
    [0.012, 0.025]
    """
    table = read_quietly(source, kind, {"sex": sex, "year": year, **choices})
    for warning in table.warnings:
        doubt(DataWarning(warning))
    return table


def read_quietly(source: Content, kind: str, keywords: Mapping[str, object]) -> ReadTable:
    """Do the work of `read_table`, for a caller who shows the table's warnings itself."""
    if not isinstance(kind, str) or kind not in RECIPES:
        raise InputError(f"kind is {kind!r:.60}; choose one of {', '.join(map(repr, RECIPES))}.")
    options = Options(keywords)
    at = pointed(options)
    with opened(source, options) as grids:
        sheet, table = chosen_sheet(grids, at, options)
        return best_reading(table, all_series(table, kind), sheet, kind, at, options)


@contextlib.contextmanager
def opened(source: Content, options: Options) -> Iterator[dict[str, Grid]]:
    """Give the sheets of a file. A failure to read a table from them is told with the notes, and with advice."""
    try:
        grids = sheets(source, options)
        try:
            yield grids
        except Ambiguity as question:
            question.args = (" ".join([str(question), *options.notes, POINTING]),)
            raise
        except InputError as error:
            raise Unreadable(" ".join([str(error), *options.notes])) from None
    except MemoryError:
        raise InputError(f"There is not enough memory to read this file. {SMALLER}") from None


def best_reading(
    table: Layout, series: list[Series], sheet: str, kind: str, at: Pointed, options: Options
) -> ReadTable:
    """Read the best series. If that fails, another column of a life table may stand in, if it raises no doubt."""
    first = deepcopy(options)
    chosen = choose(table, series, kind, at, first)
    try:
        return _checked(table, series, chosen, sheet, kind, first)
    except Ambiguity as question:
        if (
            kind == "mortality"
            and question.keyword == "unit"
            and not chosen.named
            and "unit" not in options.given
        ):
            others = [each for each in series if each.measure != chosen.values.measure]
            options = deepcopy(options)
            options.note(
                f"{shorten(chosen.values.name)!r} was passed over, since it holds no plain death rates."
            )
            with contextlib.suppress(InputError):
                second = _checked(
                    table, others, choose(table, others, kind, at, options), sheet, kind, options
                )
                if not second.warnings:
                    return second
        raise


def _checked(
    table: Layout, series: list[Series], chosen: Chosen, sheet: str, kind: str, options: Options
) -> ReadTable:
    extracted = extract(table, chosen, kind, options)
    if unknown := options.unused.difference(KEYWORDS):
        raise InputError(f"The table has nothing called {some(sorted(unknown))}. Leave that keyword out.")
    read = AgeTable(extracted.lower, extracted.upper, extracted.values, kind)
    found = doubts(read)
    if found and not _as_asked(chosen, found[0], read, options):
        raise _question(series, chosen, read, found[0])
    if kind == "mortality" and not found:
        found = life_table.disagreement(table, series, chosen, extracted.rows, read)
        if found and not (chosen.named or "quantity" in options.given):
            usable = [each.name for each in series if each.measure in QUANTITIES.values()]
            raise Ambiguity(found[0].text, "column", dict.fromkeys([chosen.values.name, *usable]))
    if chosen.headed:
        found.append(
            Doubt(
                f"{shorten(chosen.values.name)!r} was read as {kind}, but the file calls it {chosen.headed}."
            )
        )
    for oddity in found:
        options.note(oddity.text, warn=True)
    intervals = None
    if kind in ("prevalence", "incidence", "deaths"):
        intervals = limits(table, series, chosen.values, extracted.rows, read.values, options)
    return ReadTable(
        read.lower,
        read.upper,
        read.values,
        kind,
        curve=options.get("curve", ["means", "midpoints"]) or "means",
        per_head=extracted.per_head,
        people=extracted.people,
        limits=intervals,
        year=extracted.year,
        sex=chosen.labels.get("sex"),
        notes=tuple(options.notes),
        warnings=tuple(options.warnings),
        sheet=sheet,
        cells=extracted.cells,
    )


def _as_asked(chosen: Chosen, oddity: Doubt, read: AgeTable, options: Options) -> bool:
    """Say whether a doubtful reading is the user's own choice or plainly labelled, and so no guess of ours."""
    series, given = chosen.values, options.given
    counted = series.measure in vocabulary.COUNTS
    if series.measure == "survivors" and given.get("quantity", "survivors") != "survivors":
        # The keywords contradict the file's own label, and the numbers side with the file.
        return "values" in given
    if "unit" in given and not counted:
        return True
    if oddity.grave:
        return chosen.named and (counted or series.unit_is_near or series.measure == "survivors")
    from_title = series.unit and not series.unit_is_near and not counted
    labelled = series.measure or (read.kind == "prevalence" and series.unit)
    return bool(chosen.named or labelled) and not (from_title and _passes(read, series.unit))


def _passes(read: AgeTable, unit: str | None) -> bool:
    """Say whether the numbers would raise no doubt if they had no ``unit``."""
    values = read.values * (vocabulary.RATE_UNITS | vocabulary.COUNT_UNITS).get(unit or "", 1)
    possible = read.kind != "prevalence" or values.max() <= 1
    return possible and not doubts(AgeTable(read.lower, read.upper, values, read.kind))


def _question(series: list[Series], chosen: Chosen, read: AgeTable, oddity: Doubt) -> Ambiguity:
    """Return the question whose answer either mends a doubtful reading or makes it the user's own."""
    name = f"{shorten(chosen.values.name)!r}"
    if chosen.values.measure == "survivors" and chosen.named:
        return Ambiguity(
            f"{oddity.text} {name} holds the survivors of a life table.", "quantity", ["survivors"]
        )
    cause = f"{oddity.text} So {name} may hold something other than {read.kind}"
    if chosen.values.measure in (*vocabulary.COUNTS, "survivors"):
        return Ambiguity(
            f"{cause}. Name the column to read it all the same.",
            "column",
            dict.fromkeys(s.name for s in series),
        )
    units = vocabulary.COUNT_UNITS if read.kind == "population" else vocabulary.RATE_UNITS
    return Ambiguity(f"{cause}, or be in another unit.", "unit", units)


def chosen_sheet(grids: dict[str, Grid], at: Pointed, options: Options) -> tuple[str, Layout]:
    if "" not in grids and (name := options.get("sheet", grids)) is not None:
        grids = {name: grids[name]}
    tables: dict[str, Layout | InputError] = {}
    for name, grid in grids.items():
        try:
            if found := layout(grid, at):
                tables[name] = found
        except InputError as error:
            tables[name] = error
    if not tables:
        raise InputError("No table with ages and numbers was found.")
    name = _sheet_name(list(tables), options)
    if isinstance(table := tables[name], InputError):
        raise table
    table.titles.append(name)
    return name, table


def _sheet_name(names: list[str], options: Options) -> str:
    """Return the only sheet, or the only one named after the sex or year asked for; else ask."""
    for role, read in (("sex", vocabulary.sex), ("year", vocabulary.year)):
        if wanted := read(options.given.get(role, "")):
            names = [name for name in names if read(name, within=True) == wanted] or names
    if len(names) == 1:
        return names[0]
    return options.settle("sheet", names, "Several sheets hold a table by age.")
