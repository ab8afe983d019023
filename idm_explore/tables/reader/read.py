"""The reader itself: it returns a reading that passes the checks, and otherwise asks or warns."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from copy import deepcopy

from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.plausibility import Doubt, doubts
from idm_explore.tables.reader import life_table, vocabulary
from idm_explore.tables.reader.addresses import POINTING, Unreadable
from idm_explore.tables.reader.choosing import QUANTITIES, RECIPES, Chosen, choose
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.extraction import extract
from idm_explore.tables.reader.files import SMALLER, Content, Grid, is_workbook, loaded, sheets
from idm_explore.tables.reader.layout import layout
from idm_explore.tables.reader.naming import ask_which_ages, tie_keywords
from idm_explore.tables.reader.options import KEYWORDS, Ambiguity, Options, shorten, some
from idm_explore.tables.reader.pointing import located
from idm_explore.tables.reader.records import MAX_RECORD_BYTES, RowsArePeople, refuse_people
from idm_explore.tables.reader.repeats import in_own_groups
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.reader.series import Series, all_series


def read_table(
    source: Content, kind: str, *, sex: str | None = None, year: float | str | None = None, **choices: object
) -> ReadTable:
    """Read a table by age from a file, in the library's units.

    Where the file can be read in several ways, the InputError names the keyword that settles it, and its choices.
    Numbers that are unusual for their kind give a `DataWarning`.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        CSV, TSV, spaced text, xlsx, xls, ods, Stata or SAS transport. A string is a path, so pass a table itself as
        bytes.
    kind : str
        "prevalence", "incidence", "mortality", "deaths" (from a disease), "population", "rate" or "ratio".
    sex : str, optional
        The part to read: "female", "male" or "both".
    year : float or str, optional
        The calendar year or period to read. 2002 also finds "2001/03".
    **choices : str, number, list or table
        What else the file leaves open: ``place``, ``sheet``, ``column``, ``denominator``, ``counts``, ``unit``,
        ``quantity``, ``decimal``, ``encoding``, ``gaps``, ``dates``, or a column's own name. ``ages``, ``values``
        and ``people`` point at cells ("B", "B5:B25", "C4:W4") and ``rows`` at the entries ("5-25"), in any
        language. ``ages`` may also be the labels themselves, as a list or a dict by code, and ``people`` a
        population by which to divide the counts. ``curve`` is as in `AgeTable`.

    Returns
    -------
    AgeTable
        Its ``values`` are proportions, rates per person-year, ratios, or people. ``notes`` spell out one row and say
        what was assumed and set aside; ``warnings`` are those of them that cast doubt on the numbers. ``people`` (the
        sample size or person-years of each group), ``year`` (the middle of the period), ``sex`` and ``limits``
        (a row of lower and a row of upper 95% limits) are None where they are not known. ``per_head`` is True
        for incidence that counts everyone's person-years, as that of the Global Burden of Disease does.

    Examples
    --------
    >>> import idm_explore as idm
    >>> table = idm.read_table(b"age,cases,n\\n60-64,12,1000\\n65-69,30,1200", "prevalence")
    >>> table.upper.tolist()
    [65.0, 70.0]
    >>> table.values.round(3).tolist()
    [0.012, 0.025]
    >>> table.notes[0]
    "Read prevalence from 'cases' / 'n'. Age 65-69: 30 cases / 1,200 people = 2.5%."
    """
    return with_warnings(read_quietly(source, kind, {"sex": sex, "year": year, **choices}))


def with_warnings(table: ReadTable) -> ReadTable:
    """Give the table's warnings to Python."""
    for warning in table.warnings:
        doubt(DataWarning(warning))
    return table


def read_quietly(source: Content, kind: str, keywords: Mapping[str, object]) -> ReadTable:
    """Do the work of `read_table`, for a caller who shows the table's warnings itself."""
    if not isinstance(kind, str) or kind not in RECIPES:
        raise InputError(f"kind is {kind!r:.60}; choose one of {', '.join(map(repr, RECIPES))}.")
    options = Options(keywords)
    if options.population is not None and not any(recipe.needs_people for recipe in RECIPES[kind]):
        raise InputError(f"people is a table, but a {kind} is not divided by people. Leave it out.")
    may_be_people = kind == "prevalence" and not options.given.keys() & {
        "ages",
        "values",
        "column",
        "rows",
        "unit",
    }
    if may_be_people:
        source = loaded(source, MAX_RECORD_BYTES)
        if not is_workbook(source):  # its first rows will do, and all of them may be too many for a table
            refuse_people(source, options)
    with opened(source, options) as grids:
        if may_be_people and is_workbook(source):
            named = options.get("sheet", grids)
            refuse_people(grids[named] if named else next(iter(grids.values()), Grid([], [])), options)
        sheet, table = chosen_sheet(grids, options)
        return best_reading(table, all_series(table, kind), sheet, kind, options)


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
        except RowsArePeople:
            raise
        except Unreadable as error:
            raise type(error)(" ".join([error.cause, *options.notes])) from None
        except InputError as error:
            raise Unreadable(" ".join([str(error), *options.notes])) from None
    except MemoryError:
        raise InputError(f"There is not enough memory to read this file. {SMALLER}") from None


def best_reading(table: Layout, series: list[Series], sheet: str, kind: str, options: Options) -> ReadTable:
    """Read the best series. If that fails, another column of a life table may stand in, if it raises no doubt."""
    first = deepcopy(options)
    chosen = choose(table, series, kind, first)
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
                second = _checked(table, others, choose(table, others, kind, options), sheet, kind, options)
                if not second.warnings:
                    return second
        raise


def _checked(
    table: Layout, series: list[Series], chosen: Chosen, sheet: str, kind: str, options: Options
) -> ReadTable:
    extracted = extract(table, series, chosen, kind, options)
    if unknown := options.unused.difference(KEYWORDS):
        raise InputError(f"The table has nothing called {some(sorted(unknown))}. Leave that keyword out.")
    chosen, read = chosen._replace(values=extracted.series), extracted.table
    found = doubts(read, read.people, counted=chosen.values.measure in vocabulary.COUNTS)
    if found and not _as_asked(chosen, found[0], read, options):
        raise _question(series, chosen, read, found[0])
    if kind == "mortality" and not found:
        found = life_table.disagreement(table, series, chosen, extracted.rows, read, options)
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
    read = in_own_groups(read, options.note)
    vars(read).update(
        notes=tuple(options.notes),
        warnings=tuple(options.warnings),
        offers=tuple(options.offers),
        sheet=sheet,
    )
    return read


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
    values = read.values * vocabulary.size_of(unit)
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


def chosen_sheet(grids: dict[str, Grid], options: Options) -> tuple[str, Layout]:
    """Return the name of the sheet to read, and its table."""
    if "" not in grids and (name := options.get("sheet", grids)) is not None:
        grids = {name: grids[name]}
    tables: dict[str, Layout | InputError] = {}
    for name, grid in grids.items():
        try:
            if found := layout(*located(grid, options)):
                tables[name] = found
        except InputError as error:
            tables[name] = error
    if not tables:
        raise InputError("No table with ages and numbers was found.")
    name = _sheet_name(list(tables), options)
    if isinstance(table := tables[name], InputError):
        raise table
    table.titles.append(name)
    ask_which_ages(table, grids[name])
    tie_keywords(table, options)
    return name, table


def _sheet_name(names: list[str], options: Options) -> str:
    """Return the only sheet, or the only one named after the sex or year asked for; else ask."""
    for role, read in (("sex", vocabulary.sex), ("year", vocabulary.year)):
        if wanted := read(options.given.get(role, "")):
            names = [name for name in names if read(name, within=True) == wanted] or names
    if len(names) == 1:
        return names[0]
    return options.settle("sheet", names, "Several sheets hold a table by age.")
