"""From the chosen series to a table: its age groups, values, people and limits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.plausibility import SPARSE_AGE
from idm_explore.tables.reader import agreement, vocabulary
from idm_explore.tables.reader.age_groups import PILE, Group, age_groups, is_a_pile
from idm_explore.tables.reader.age_meaning import meant
from idm_explore.tables.reader.choosing import Chosen
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.counts import (
    aligned,
    mark_from_counts,
    numbers,
    people_of,
    sample_size,
    with_units,
)
from idm_explore.tables.reader.denominators import with_population
from idm_explore.tables.reader.intervals import limits
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import Options, shorten, some, text
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.values import Converted, Entries, converted, in_person_years, sum_for
from idm_explore.tables.reader.working import telling_row, total, working


class Extracted(NamedTuple):
    """A ``table`` that has no notes yet, the entries of the `Layout` that its groups come from, and their series."""

    table: ReadTable
    rows: list[int]
    series: Series


def extract(table: Layout, others: list[Series], chosen: Chosen, kind: str, options: Options) -> Extracted:
    """Return the table that the ``chosen`` series gives. The ``others`` may check it, or hold its limits."""
    period, sex = chosen.labels.get("year", ""), chosen.labels.get("sex")
    year = vocabulary.middle_year(period)
    entries = in_file = in_person_years(_entries(table, others, chosen, kind, options), kind, options)
    if options.population is not None:
        entries = with_population(entries, sex, year, options)
    found = converted(entries, kind, options)
    keep = _without_holes(entries, np.isfinite(found.values), kind, options)
    lower, upper, values = entries.lower[keep], entries.upper[keep], found.values[keep]
    series, rows = entries.series, [entries.rows[k] for k in keep]
    options.notes.insert(0, _what_was_read(entries, found, keep, chosen, kind))

    intervals = None
    if kind in ("prevalence", "incidence", "deaths") and entries.rows == in_file.rows:
        written = limits(table, others, series, rows, options)
        intervals = None if written is None else written / found.divisor[keep]
    people = _people(entries, found, keep, kind, intervals is not None, options)
    if found.counts and kind != "prevalence" and not entries.are_person_years:
        _doubt_the_period(table, period, found, options)
    of_everyone = "metric" in table.labels or (found.counts and vocabulary.is_population(entries.among))
    if per_head := kind == "incidence" and of_everyone:
        options.note(
            "These rates are per person of the whole population; divide by 1 − prevalence for the model's i."
        )

    used = [k for k, age in zip(in_file.rows, in_file.lower, strict=True) if lower[0] <= age < upper[-1]]
    cells = {"ages": table.cells(table.age_line, used), "values": table.cells(series.column.line, used)}
    if chosen.people:
        cells["people"] = table.cells(chosen.people.column.line, aligned(table, chosen.people.rows, rows))
    read = ReadTable(
        lower,
        upper,
        values,
        kind,
        options.get("curve", ["means", "midpoints"]) or "means",
        per_head=per_head,
        people=people,
        limits=intervals,
        year=year,
        sex=sex,
        cells=cells,
        measure=series.measure,
        unit=found.unit,
    )
    return Extracted(read, rows, series)


def _entries(table: Layout, others: list[Series], chosen: Chosen, kind: str, options: Options) -> Entries:
    """Return the numbers of the chosen series and of its people, once their mark and units are settled."""
    series, denominator = chosen.values, chosen.people
    lower, upper, positions = map(np.array, zip(*_groups(table, chosen, kind, options), strict=True))
    rows = [series.rows[k] for k in positions]
    judged = [series.rows[k] for k in positions[lower < SPARSE_AGE]]
    if series.measure in vocabulary.COUNTS:
        if denominator and not (series.unit or denominator.unit):
            mark_from_counts(table, series, denominator, judged, options)
        series, denominator = with_units(table, series, denominator, options)
    if options.population is None:
        both = chosen._replace(values=series, people=denominator)
        series = agreement.checked(table, others, both, judged, kind, options)
    people = people_of(table, denominator, rows, options) if denominator else None
    among = denominator.name if denominator else ""
    written = numbers(table, series, rows, options)
    counted = written if kind == "population" else people
    if counted is not None and upper[-1] - lower[-1] == 1 and is_a_pile(counted, lower[-1]):
        upper = np.append(upper[:-1], np.inf)
        options.note(PILE.format(age=lower[-1]))
    return Entries(table, series, lower, upper, rows, written, people, among)


def _groups(table: Layout, chosen: Chosen, kind: str, options: Options) -> list[Group]:
    series = chosen.values
    ages, unit = meant(
        [table.ages[k] for k in series.rows], table.age_heading, [*table.titles, *table.footers], options
    )
    places = [table.places[k] for k in series.rows]
    known = [is_figure(series.column.cells[k]) for k in series.rows]
    groups = age_groups(ages, places, known, table.age_heading, options, unit)
    if table.ageless:
        options.note(f"Numbers without an age were set aside: {some(table.ageless)}.")
    if not groups:
        whose = some(chosen.labels.values()) or kind
        raise InputError(f"The table has totals for {whose}, but no age groups. Export it by age.")
    return groups


def _doubt_the_period(table: Layout, period: str, found: Converted, options: Options) -> None:
    """Say so if counts that were divided by people may be those of more or less than a year."""
    span = vocabulary.years(period)
    title = next(filter(vocabulary.is_not_one_year, table.titles), None)
    if span and span[0] < span[1]:
        note = "The people were taken as person-years. That is wrong if only the counts sum several years."
        options.note(note, warn=options.population is not None)
    elif title and not found.period:
        options.note(
            f"The counts were taken as those of one year, but the file says {shorten(title)!r}.", warn=True
        )


def _what_was_read(entries: Entries, found: Converted, keep: np.ndarray, chosen: Chosen, kind: str) -> str:
    """Name the columns, and spell out one row."""
    source = repr(shorten(entries.series.name))
    if found.counts:
        source += f" / {shorten(entries.among)!r}" if chosen.people else f" / {entries.among}"
    if chosen.labels:
        source += f" for {some(_with_heading(entries.table, *each) for each in chosen.labels.items())}"
    k = int(keep[telling_row(found.values[keep])])
    written = text(entries.table.ages[entries.rows[k]])
    row = working(
        entries.lower[k], entries.upper[k], written, sum_for(entries, found, k, kind), found.values[k], kind
    )
    if kind == "population":
        row += " " + total(entries.lower[keep], entries.upper[keep], found.values[keep])
    return f"Read {kind} from {source}. {row}"


def _with_heading(table: Layout, role: str, label: str) -> str:
    """Put its heading before a code, which says nothing alone."""
    is_code = is_figure(label) and role != "year" and table.headings.get(role)
    return f"{table.headings[role]} {label}" if is_code else label


def _people(
    entries: Entries, found: Converted, keep: np.ndarray, kind: str, has_limits: bool, options: Options
) -> Array | None:
    """Return the sample size or the person-years, if every group has some."""
    people = None if entries.people is None else entries.people[keep]
    if people is not None and kind == "prevalence" and not (people > 0).all():
        options.note(
            f"Some ages have no number above 0 under {entries.among!r:.60}, so it gives no sample size."
        )
    elif people is not None and kind == "prevalence":
        with np.errstate(all="ignore"):
            people = sample_size(entries.among, people, found.values[keep], found.counts, has_limits, options)
    return people if people is not None and ((people > 0) & (people < np.inf)).all() else None


def _without_holes(entries: Entries, known: np.ndarray, kind: str, options: Options) -> np.ndarray:
    """Return the positions to keep. A hole among the very old ends a life table; any other needs a decision."""
    table, lower, upper, rows = entries.table, entries.lower, entries.upper, entries.rows
    keep = np.flatnonzero(known)
    if not keep.size:
        raise InputError("Every value of the chosen part of the table is missing. Choose another part.")
    for n, (before, after) in enumerate(zip(keep, keep[1:], strict=False)):
        if lower[after] > upper[before] + 1e-9:
            if upper[before] >= SPARSE_AGE and kind == "mortality" and options.get("gaps") is None:
                keep = keep[: n + 1]
                break
            hole = f"no value from age {upper[before]:g} to {lower[after]:g}"
            cause = f"There is a gap: {hole}, before {table.places[rows[after]]}."
            if kind == "population":
                raise InputError(f"{cause} Add the people of those ages; they cannot be interpolated.")
            options.settle("gaps", ["interpolate"], cause)
            options.note(f"There is {hole}; it is bridged by interpolation.")
    if keep.size < len(rows):
        left = (table.ages[rows[k]] for k in np.setdiff1d(np.arange(len(rows)), keep))
        options.note(f"Ages without a usable value, or beyond one, were left out: {some(left)}.")
    return keep
