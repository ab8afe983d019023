"""The numbers of a series, and the people behind them."""

from __future__ import annotations

from itertools import islice

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_labels import age_label
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.numerals import figures
from idm_explore.tables.reader.options import Ambiguity, Options, text
from idm_explore.tables.reader.series import Series


def numbers(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    others = islice((cell for column in table.columns for cell in column.cells[:500]), 20_000)
    places = [f"{table.places[k]}, under {series.column.name!r:.40}" for k in rows]
    # A file set apart by commas has decimal points, but even there "1.850" people may be 1,850.
    whole = series.measure in ("people", "survivors", *vocabulary.COUNTS) and not series.unit
    usual = ""
    if table.delimiter == ",":
        usual = "," if whole else "."
    return np.array(figures([series.column.cells[k] for k in rows], places, others, usual, options))


def mark_from_counts(table: Layout, cases: Series, people: Series, at: list[int], options: Options) -> None:
    """Settle an unclear decimal mark if only one leaves fewer cases than people, as for 20 among "1.000"."""
    rows = [cases.rows[k] for k in at]

    def fits(trial: Options) -> bool:
        return not (numbers(table, cases, rows, trial) > people_of(table, people, rows, trial)).any()

    try:
        fits(options)
    except Ambiguity:
        if len(marks := [mark for mark in ".," if fits(Options({"decimal": mark}))]) == 1:
            options.given["decimal"] = marks[0]
            options.note(
                f"The decimal mark is {marks[0]!r}; otherwise there would be more cases than people."
            )


def sample_size(
    column: Series, counts: np.ndarray, values: np.ndarray, kind: str, options: Options
) -> tuple[np.ndarray | None, str]:
    """Return the people examined, given ``counts`` beside ready-made values, and words for how they follow."""
    choices = ["sample size", "cases", "neither"]
    if (
        kind == "prevalence"
        and not vocabulary.is_sample(column.name)
        and not {"denominator", "people"} & options.given.keys()
    ):
        cause = f"{column.name!r:.60} may count the people examined, or the cases. The band depends on it."
        options.settle("counts", choices, cause)
    meaning = options.get("counts", choices)
    if meaning == "cases":
        return counts / values, "with the sample size worked out from the cases in"
    if meaning == "neither":
        return None, ""
    return counts, "with the sample size"


def aligned(table: Layout, among: list[int], rows: list[int]) -> list[int]:
    """Return the entry ``among`` others that has the age of each of ``rows``, as a long table holds it elsewhere."""
    by_age = {age_label(table.ages[k]) or table.ages[k]: k for k in among}
    for k in rows:
        if (age_label(table.ages[k]) or table.ages[k]) not in by_age:
            raise InputError(
                f"The age {text(table.ages[k])!r} in {table.places[k]} has no number of people. Add it."
            )
    return [by_age[age_label(table.ages[k]) or table.ages[k]] for k in rows]


def people_of(table: Layout, series: Series, rows: list[int], options: Options) -> np.ndarray:
    """Return the people of each of the numerator's age groups."""
    people = numbers(table, series, aligned(table, series.rows, rows), options)
    return people / vocabulary.COUNT_UNITS.get(series.unit or "", 1)
