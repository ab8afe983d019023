"""From the numbers as they are written to the library's units."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError
from idm_explore.tables.plausibility import SPARSE_AGE
from idm_explore.tables.reader import life_table, vocabulary
from idm_explore.tables.reader.age_labels import UNITS
from idm_explore.tables.reader.choosing import QUANTITIES, NoPeople
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.numerals import unit_in
from idm_explore.tables.reader.options import Options, shorten, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.units import unit_of
from idm_explore.tables.reader.working import figure

_COUNTED = {"incidence": "new cases", "mortality": "deaths", "deaths": "deaths"}


class Entries(NamedTuple):
    """A series by age group: the entry of each in the table, its ``written`` number, and any people beside it."""

    table: Layout
    series: Series
    lower: Array
    upper: Array
    rows: list[int]
    written: Array
    people: Array | None
    among: str  #: what the people are called

    def place(self, k: int) -> str:
        """Name one of the groups for a message."""
        return f"age {text(self.table.ages[self.rows[k]])!r} in {self.table.places[self.rows[k]]}"

    @property
    def are_person_years(self) -> bool:
        return bool(re.search(f"{vocabulary.PERSON_TIME}|exposure", vocabulary.plain(self.among)))


class Converted(NamedTuple):
    """The written numbers over their ``divisor``: that of their ``unit``, and the people if they are ``counts``.

    Those of a life table's ``quantity`` have then become rates.
    """

    values: Array
    divisor: Array
    unit: str | None = None
    counts: bool = False
    quantity: str | None = None
    period: str | None = None  #: the "months", "weeks" or "days" of counts that are not yearly


def in_person_years(entries: Entries, kind: str, options: Options) -> Entries:
    """Turn person-months, say, into person-years."""
    if entries.people is None:
        return entries
    period = _period_of([entries.among], kind, options)
    return entries._replace(people=entries.people * UNITS[period or "years"])


def converted(entries: Entries, kind: str, options: Options) -> Converted:
    """Return proportions, rates per person-year, ratios or people. They are NaN where the cells give none."""
    with np.errstate(all="ignore"):
        if kind == "mortality":
            return _death_rates(entries, options)
        return _possible(entries, _divided(entries, kind, options), 1 if kind == "prevalence" else np.inf)


def sum_for(entries: Entries, found: Converted, k: int, kind: str) -> str:
    """Return the sum that leads from the cells of group ``k`` to its value."""
    series, number, width = entries.series, entries.written[k], figure(entries.upper[k] - entries.lower[k], 4)
    if found.quantity == "survivors":
        return f"survivors, ln({figure(number)} / {figure(entries.written[k + 1])}) / {width}"
    if found.counts and entries.people is not None:
        counted = _COUNTED.get(kind, "cases")
        whom = "person-years" if entries.are_person_years else "people"
        count = number / vocabulary.size_of(found.unit)
        if found.period:
            counted += f" a {found.period.removesuffix('s')}"
        words = f"{figure(count)} {counted} / {figure(entries.people[k], 5)} {whom}"
    else:
        words = repr(shorten(text(series.column.cells[entries.rows[k]])))
        if found.unit:
            words += f" ({found.unit})"
    if found.quantity == "qx":
        return f"{words} is a probability, so −ln(1 − {figure(number / found.divisor[k])}) / {width}"
    return words


def _period_of(headings: list[str], kind: str, options: Options) -> str | None:
    """Return a rate's unit of time, if it is not the year."""
    period = next(filter(None, map(vocabulary.period, headings)), None)
    if period is None or kind in ("prevalence", "population", "ratio"):
        return None
    options.note(f"The file counts time in {period}, which were turned into years.")
    return period


def _divided(entries: Entries, kind: str, options: Options) -> Converted:
    table, series, written, people = entries.table, entries.series, entries.written, entries.people
    if series.measure not in vocabulary.COUNTS:
        telling = written[entries.lower < SPARSE_AGE] if kind == "mortality" else written
        whole = not (written % 1 > 0).any() and kind not in ("population", "rate")
        may_count = people is not None or (whole and (len(table.columns) > 1 or series.measure is None))
        unit = unit_of(table, series, entries.rows, kind, telling, may_count, options)
        if unit != "cases":
            period = _period_of([series.name, *table.titles], kind, options)
            divisor = np.full(written.size, vocabulary.size_of(unit) * UNITS[period or "years"])
            return Converted(written / divisor, divisor, unit)
    elif any(unit_in(series.column.cells[k] for k in entries.rows)):
        raise InputError(
            f"{series.name!r:.60} is headed as a count, but has a % or ‰ sign. Head it {kind!r}."
        )
    elif vocabulary.unit(options.get("unit") or "") in vocabulary.RATE_UNITS:
        options.note(
            "The unit was not needed, since counts were divided by people. Name a column to apply it there."
        )
    elif series.unit in vocabulary.RATE_UNITS and (written % 1 > 0).any() and "unit" not in options.given:
        options.note(
            f"{series.name!r:.60} was divided by the people, but has decimals and may be rates already, "
            f"{series.unit}. If so, name that column and the unit.",
            warn=True,
        )
    if people is None:
        raise NoPeople("The table has counts, but no number of people for them.")
    unit = series.unit if series.measure and series.unit in vocabulary.COUNT_UNITS else None
    period = None if entries.are_person_years else _period_of([series.name], kind, options)
    divisor = vocabulary.size_of(unit) * UNITS[period or "years"] * np.where(people > 0, people, np.nan)
    return Converted(written / divisor, divisor, unit, counts=True, period=period)


def _possible(entries: Entries, found: Converted, most: float) -> Converted:
    if (bad := (found.values > most) | np.isinf(found.values)).any():
        k = int(np.argmax(bad))
        what = "has more cases or deaths than people" if found.counts else "comes to more than everyone"
        raise InputError(
            f"The {entries.place(k)} {what} ({found.values[k]:.0%}). Check its numbers, and the unit."
        )
    return found


def _death_rates(entries: Entries, options: Options) -> Converted:
    """Return mortality from any column of a life table."""
    name, written = f"{entries.series.name!r:.60}", entries.written
    quantity = _quantity(entries.series, options)
    falls = written[0] > 100 and (np.diff(written) <= 0).all()
    if quantity is None and entries.people is None and "unit" not in options.given and falls:
        cause = f"{name} falls with age, as the survivors of a life table do."
        # Asked first, since the unit would be the wrong question.
        options.settle("quantity", ["rates", "probabilities", "survivors"], cause)
    if quantity == "survivors":
        found = Converted(written, np.ones(written.size))
    else:
        found = _possible(entries, _divided(entries, "mortality", options), 1 if quantity == "qx" else np.inf)
    if quantity is None and not found.counts:
        cause = f"{name} may hold death rates (mx), probabilities of death (qx) or survivors (lx)."
        options.settle("quantity", ["rates", "survivors", "probabilities"], cause)
    if quantity not in life_table.FORMULAS:
        return found
    options.note(life_table.FORMULAS[quantity])
    rates = life_table.rates(quantity, found.values, entries.lower, entries.upper)
    if (rates < 0).any():
        raise InputError(f"The survivors rise after {entries.place(int(np.argmax(rates < 0)))}. Check them.")
    return found._replace(values=rates, quantity=quantity)


def _quantity(series: Series, options: Options) -> str | None:
    """Return which column of a life table a series is: as the user says, or else as the file does."""
    if given := options.get("quantity", QUANTITIES):
        return QUANTITIES[given]
    if series.measure is None:
        return "mortality" if vocabulary.is_rate(series.name) else None
    return series.measure if series.measure in QUANTITIES.values() else "mortality"
