"""Narrowing a table to the one series that was asked for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import POINTING, Block, Unreadable
from idm_explore.tables.reader.age_labels import age_label
from idm_explore.tables.reader.columns import Layout, keyword_of
from idm_explore.tables.reader.naming import names
from idm_explore.tables.reader.options import KEYWORDS, NONE, Ambiguity, Options, shorten, some, text
from idm_explore.tables.reader.series import Series
from idm_explore.tables.reader.units import proposed


class Recipe(NamedTuple):
    """A measure that gives a kind of table: as it is, or divided by the people."""

    measure: str
    needs_people: bool = False


#: For each kind, the measures that give it, best first.
RECIPES = {
    "prevalence": [
        Recipe("existing cases", needs_people=True),
        Recipe("cases", needs_people=True),
        Recipe("prevalence"),
    ],
    "incidence": [
        Recipe("incidence"),
        Recipe("new cases", needs_people=True),
        Recipe("cases", needs_people=True),
    ],
    "mortality": [
        Recipe("mortality"),
        Recipe("deaths", needs_people=True),
        Recipe("qx"),
        Recipe("survivors"),
    ],
    "deaths": [Recipe("deaths", needs_people=True), Recipe("mortality")],
    "population": [Recipe("people")],
    "ratio": [Recipe("ratios")],
    "rate": [Recipe("ratios"), Recipe("mortality")],
}
QUANTITIES = {"rates": "mortality", "probabilities": "qx", "survivors": "survivors"}
_NEEDED = {
    "prevalence": "prevalence, or cases and people",
    "incidence": "incidence rates, or new cases and person-years",
    "mortality": "death rates from all causes, qx, lx, or deaths and exposure",
    "deaths": "death rates from the disease, or such deaths and person-years",
    "population": "numbers of people",
    "ratio": "ratios such as R",
    "rate": "rates, such as of remission or excess mortality",
}
_AGE_STRATUM = r"(by )?age( ?(group|band|class|category)s?)?( \(years\))?|alter(sgruppen?)?"
_PLURALS = {"place": "places", "sex": "sexes", "year": "years"}


class NoPeople(Unreadable):
    """The table has counts, but not the people among whom they arose."""

    def __str__(self) -> str:
        return (
            f"{self.cause} Give a population that was read from another file as people=, "
            f"or point at their column with people='D'. {POINTING}"
        )


class Chosen(NamedTuple):
    """A series, its denominator or sample size, and the labels that single it out.

    ``named`` says that the user picked its column, and ``headed`` what the file calls it, if that is something else.
    """

    values: Series
    people: Series | None
    labels: dict[str, str]
    named: bool
    headed: str | None


def choose(table: Layout, series: list[Series], kind: str, options: Options) -> Chosen:
    """Return the one of ``series`` that gives ``kind``. What the user names comes first, and guesses after."""
    chosen: dict[str, str] = {}
    at = table.at
    series = _by_keys(series, chosen, options)
    for role, labels in table.labels.items():
        of_age = [label for label in set(labels) if re.fullmatch(_AGE_STRATUM, vocabulary.plain(label))]
        if len(of_age) == 1 and len(set(labels)) > 1:  # age is one of several strata
            options.given.setdefault(role, of_age[0])
        if role not in _PLURALS and role in options.given:
            series = _narrowed(table, series, role, chosen, options)
    if "measure" in chosen or options.given.get("column") or at.values:
        series = _as_headed(series)
    given = []
    if options.given.get("denominator") == NONE:
        series = [each for each in series if each.measure != "people"]
    elif given := _picked(series, "denominator", at.people, options):
        rest = [each for each in series if each.measure != "people" and each not in given]
        series = [*rest, *(replace(each, measure="people") for each in given)]
    headed = None
    if named := _picked(series, "column", at.values, options):
        series, headed = _as_named(series, named, kind, options)
    elif kind == "rate":
        series = _any_rate(table, series, chosen, options)
    if options.population is not None:
        series = _only_counts(series, kind)
    measure = _measure(table, series, kind, options)
    needs_people = measure in vocabulary.COUNTS or options.given.get("unit") == "cases"
    may_have_people = kind == "prevalence" or (measure is None and kind != "population")
    wanted = {measure, "people"} if needs_people or may_have_people else {measure}
    others = [each for each in series if each.measure is None and measure is not None]
    series = [each for each in series if each.measure in wanted]
    for role in _PLURALS:
        series = _narrowed(table, series, role, chosen, options)
    for role in table.labels:
        parts = [each.rows for each in series if each.measure == measure]
        alike = len({each.name for each in series if each.measure == measure}) == 1
        if not alike:
            parts = parts[:1]
        rows = [k for part in parts for k in part]
        if role not in _PLURALS and role not in chosen and _tells_apart(table, role, rows):
            series = _narrowed(table, series, role, chosen, options)
    values = _one([each for each in series if each.measure == measure], "column", measure or kind, others)
    if values is None:
        raise InputError(f"The table has no {kind} for {some(chosen.values())}. Choose another part.")
    # People counted over both sexes, or all years, are not the people of one.
    split = {role for role in _specified(values) if values.column.labels[role] != "both"}
    counted = [each for each in series if each.measure == "people" and measure != "people"]
    if not given:
        varied = {role for role in split if len({c.labels.get(role) for c in table.columns} - {None}) > 1}
        counted = [each for each in counted if varied <= _specified(each)]
        twin = re.sub(r"num(erator)?$", "denom", values.name.casefold())
        counted = [each for each in counted if each.name.casefold().startswith(twin)] or counted
    if len(counted) > 1 and needs_people and others and not (named or given):
        columns = dict.fromkeys(each.name for each in [values, *others])
        raise Ambiguity(f"Several columns could give the {kind}.", "column", columns)
    people = _one(counted, "denominator", "people", none=not needs_people)
    if needs_people and people is None:
        if measure and _are_rates(table, values, options):
            values = replace(values, measure=vocabulary.AS_RATE[measure])
        elif options.population is None:
            whom = some(chosen.values()) or "them"
            raise NoPeople(f"The table has {measure or 'cases'}, but no number of people for {whom}.")
    return Chosen(values, people, chosen, bool(named), headed)


def _by_keys(series: list[Series], chosen: dict[str, str], options: Options) -> list[Series]:
    """Where ages run across, keep the rows that keywords choose by the headings to the left of the ages."""
    for heading in series[0].column.keys if series else ():
        for keyword in options.given.keys() - {*_PLURALS, *KEYWORDS}:
            if names(keyword, heading):
                value = options.get(keyword, dict.fromkeys(each.column.keys[heading] for each in series))
                series = [each for each in series if each.column.keys[heading] == value]
                chosen[keyword] = f"{heading} {value}"
    return series


def _any_rate(table: Layout, series: list[Series], chosen: dict[str, str], options: Options) -> list[Series]:
    """No heading says which measure is "the rate" that is wanted, so several are a question."""
    if "measure" in table.labels and "measure" not in chosen:
        series = _as_headed(_narrowed(table, series, "measure", chosen, options))
    no_rates = ("interval limits", "other columns", "people", *vocabulary.COUNTS)
    rates = [each for each in series if each.measure not in no_rates]
    if len({each.measure for each in rates}) > 1:
        raise Ambiguity(
            "The table holds several measures.", "column", dict.fromkeys(each.name for each in rates)
        )
    return series


def _as_headed(series: list[Series]) -> list[Series]:
    """Once the user has chosen a measure in the file's own words, only the headings say what its columns hold."""
    return [
        replace(s, measure=s.column.labels.get("measure"), in_own_words=False) if s.in_own_words else s
        for s in series
    ]


def _only_counts(series: list[Series], kind: str) -> list[Series]:
    """Keep what can be divided by a table of people: the counts, or else the values that have no name or unit."""
    wanted = [recipe.measure for recipe in RECIPES[kind] if recipe.needs_people]
    counts = [each for each in series if each.measure in wanted]
    unnamed = [each for each in series if each.measure is None and each.unit not in vocabulary.RATE_UNITS]
    counts = counts or [
        replace(each, measure=wanted[0]) for each in unnamed if not vocabulary.is_rate(each.name)
    ]
    if counts:
        return counts
    cause = f"A table of people was given, but no column is headed as counts of {kind}."
    raise Ambiguity(
        f"{cause} Name the column, or leave the people out.", "column", dict.fromkeys(s.name for s in series)
    )


def _are_rates(table: Layout, counts: Series, options: Options) -> bool:
    """Say whether what is called counts is rates, as the user says. If a title or a footer suggests it, ask."""
    if "unit" not in options.given:
        _ask_whether_rates(table, counts, options)
        return False
    unit = vocabulary.unit(options.given["unit"])
    if unit in vocabulary.RATE_UNITS and options.population is not None:
        raise InputError(f"Values that are {unit} are not divided by people again. Leave the people out.")
    return unit in vocabulary.RATE_UNITS


def _ask_whether_rates(table: Layout, counts: Series, options: Options) -> None:
    """Ask if the file names a rate's unit. Beside a population, a footer's casts no doubt on whole numbers."""
    units = [*vocabulary.RATE_UNITS, "cases"]
    if counts.unit in vocabulary.RATE_UNITS:
        cause = f"{counts.name!r:.60} is headed as counts, but the file also says {counts.unit}."
        raise Ambiguity(cause, "unit", dict.fromkeys([counts.unit, *units]))
    decimals = (re.search(r"[.,]\d\d?$", text(counts.column.cells[k])) for k in counts.rows)
    if options.population is None or any(decimals):
        proposed(table, counts, units, options)


def _picked(series: list[Series], keyword: str, block: Block | None, options: Options) -> list[Series]:
    """Return the series that the user points at or names, by its full name or by its heading."""
    if block and not (series := [each for each in series if each.column.line == block.line]):
        raise InputError("There are no numbers in the cells that are pointed at.")
    name = options.given.get(keyword, "").casefold()
    by_heading = [each for each in series if each.column.name.casefold() == name]
    if by_heading and not any(each.name.casefold() == name for each in series):
        return by_heading
    full = options.get(keyword, dict.fromkeys(each.name for each in series))
    if full:
        return [each for each in series if each.name == full]
    return series if block else []


def _specified(series: Series) -> set[str]:
    return _PLURALS.keys() & series.column.labels


def _one(
    series: list[Series], keyword: str, what: str, others: Sequence[Series] = (), none: bool = False
) -> Series | None:
    """Return the series whose heading is the most specific, or ask which. The question offers the ``others`` too.

    With ``none``, it may be answered by that word.
    """
    most = max((len(_specified(each)) for each in series), default=0)
    alike = {each.name: each for each in series if len(_specified(each)) == most}
    if len(alike) <= 1:
        return next(iter(alike.values()), None)
    for heading in series[0].column.keys:
        labels = dict.fromkeys(each.column.keys[heading] for each in alike.values())
        are_codes = all(label.isdecimal() and len(label) < 3 for label in labels)  # which name no column well
        if len(labels) > 1 and are_codes and not (vocabulary.role(heading) or vocabulary.measure(heading)):
            raise Ambiguity(f"The table has several values of {heading!r:.60}.", keyword_of(heading), labels)
    choices = dict.fromkeys([*alike, *(each.name for each in others)])
    raise Ambiguity(f"Several columns could be the {what}.", keyword, [*choices, NONE] if none else choices)


def _as_named(
    series: list[Series], named: list[Series], kind: str, options: Options
) -> tuple[list[Series], str | None]:
    """Keep the named column as the numerator or the value. If its heading says otherwise, return that too."""
    unit = vocabulary.unit(options.given.get("unit", ""))
    alone = not any(each.measure == "people" for each in series)
    shares = any(re.match(r"0[.,]\d", text(cell)) for cell in named[0].column.cells[:200])
    rates = unit in vocabulary.RATE_UNITS or (alone and shares)  # then it holds no counts
    fits = [recipe.measure for recipe in RECIPES[kind] if not (rates and recipe.needs_people)]
    people = [
        each for each in series if each.measure == "people" and each not in named and kind != "population"
    ]
    if fitting := [each for each in named if each.measure in fits]:
        return fitting + people, None
    headed = named[0].measure
    if headed in ("other columns", "cases", "people") or (rates and headed in vocabulary.COUNTS):
        headed = None
    return [replace(each, measure=None) for each in named] + people, headed


def _measure(table: Layout, series: list[Series], kind: str, options: Options) -> str | None:
    """Return the best measure for ``kind`` that the table holds, or None for values that it does not name."""
    held = dict.fromkeys(each.measure for each in series if each.measure != "other columns")
    if kind == "mortality":
        quantity = options.get("quantity", QUANTITIES)
        if quantity and QUANTITIES[quantity] in held:
            return QUANTITIES[quantity]
    has_people = "people" in held or options.population is not None
    for recipe in RECIPES[kind]:
        if recipe.measure in held and (has_people or not recipe.needs_people):
            return recipe.measure
    unnamed = [each for each in series if each.measure is None]
    counts = [recipe.measure for recipe in RECIPES[kind] if recipe.needs_people and recipe.measure in held]
    if unnamed and counts and not any(each.unit in vocabulary.RATE_UNITS for each in unnamed):
        cause = f"The table has {counts[0]}, but no column is headed as the people."
        raise Ambiguity(cause, "denominator", dict.fromkeys(each.name for each in unnamed))
    others = [measure for measure in held if measure and measure != "interval limits"]
    if counts and not unnamed and others == counts[:1]:
        return counts[0]
    if unnamed and set(others) <= {"people", *counts}:
        return None
    own_words = dict.fromkeys(table.labels["measure"][s.rows[0]] for s in series if s.in_own_words)
    if own_words:
        heading = table.headings.get("measure", "")
        raise Ambiguity(
            f"No label under {heading!r:.60} is known to mean {kind}. Which one does?", "measure", own_words
        )
    people = [each for each in series if each.measure == "people"]
    if unnamed or (others == ["people"] and len(people) > len({str(each.column.labels) for each in people})):
        cause = f"No column is headed as {kind}, although some are as {some(others)}."
        candidates = [each for each in series if each.measure not in ("interval limits", "other columns")]
        raise Ambiguity(cause, "column", dict.fromkeys(each.name for each in [*unnamed, *candidates]))
    # Whatever the headings themselves do not call so has its measure from a title.
    seen = [each.name for each in series if vocabulary.measure(each.name)]
    if not seen:
        seen = list(filter(vocabulary.titled, table.titles)) or [each.name for each in series]
    raise InputError(
        f"Going by the words {some(map(repr, dict.fromkeys(map(shorten, seen))), 4)}, the table holds "
        f"{some(others) or 'interval limits'}, not {kind}. Use a file with {_NEEDED[kind]}."
    )


def _in_titles(table: Layout, role: str) -> dict[str, str]:
    """Return the one sex or year that the titles name, if they do. A source's year is not the table's."""
    if role == "sex":
        lines = [line for line in table.titles if vocabulary.names_a_sex(line)]
        lines = lines or [line for line in table.footers if vocabulary.states_a_sex(line)]
        found = {vocabulary.sex(line, within=True) for line in lines if vocabulary.names_a_sex(line)}
    else:
        found = {
            vocabulary.year(line, within=True) for line in table.titles if not vocabulary.is_credit(line)
        } - {None}
    label = found.pop() if len(found) == 1 else None
    return {label: "the title"} if label else {}


def _narrowed(
    table: Layout, series: list[Series], role: str, chosen: dict[str, str], options: Options
) -> list[Series]:
    """Keep one value of a label, which may stand in the rows, in the headings or in the title."""
    in_rows = table.labels.get(role)
    coded = role == "sex" and "h" in {label.casefold() for label in set(in_rows or ())}  # then M may be women

    def spelled(label: str) -> str:
        known = role == "sex" and not (coded and len(label) == 1)
        if known and (sex := vocabulary.sex(label)):
            return sex
        return label or "(blank)"

    spelling = {label: spelled(label) for label in set(in_rows or ())}
    firsts: dict[str, str] = {}  # each value, and where it first stands
    for each in series:
        if role in each.column.labels:
            firsts.setdefault(each.column.labels[role], f"the column {each.column.name!r:.40}")
        elif in_rows:
            for k in each.rows:
                firsts.setdefault(spelling[in_rows[k]], table.places[k])
    if not firsts and role in ("sex", "year"):
        firsts = _in_titles(table, role)
    value = options.get(role)
    if not firsts:
        if value is not None:
            chosen[role] = spelled(value)
            _take_for(table, series, role, chosen[role], options)
        return series
    if value is not None:
        options.given[role] = _period(value, list(firsts)) if role == "year" else spelled(value)
        value = options.get(role, firsts)
    elif len(firsts) > 1:
        here, there, *_ = firsts.values()
        what = _PLURALS.get(role, f"values of {table.headings.get(role) or role!r:.60}")
        cause = f"The table has several {what} (see {here} and {there})."
        raise Ambiguity(cause, role, firsts)
    if value is None:
        value = next(iter(firsts))
    chosen[role] = value
    if role == "sex" and vocabulary.sex(value):
        odd = [f"{label!r} in {place}" for label, place in firsts.items() if not vocabulary.sex(label)]
        if odd:
            options.note(f"Rows whose sex is not understood were left out: {some(odd)}.")
    kept = []
    for each in series:
        if role not in each.column.labels and in_rows:
            each = replace(each, rows=[k for k in each.rows if spelling[in_rows[k]] == value])
        if each.rows and each.column.labels.get(role, value) == value:
            kept.append(each)
    return kept


def _take_for(table: Layout, series: list[Series], role: str, value: str, options: Options) -> None:
    """Let ``series`` that name no sex or year be for the one that is asked for, unless another column is headed so."""
    unnamed = [column for column in table.columns if "measure" not in column.labels]
    rivals = [column.name for column in unnamed if _is_for(column.labels.get(role), role, value)]
    if rivals and series:
        cause = f"{series[0].name!r:.60} names no {role}, and {rivals[0]!r:.60} does."
        if not (options.given.get("column") or table.at.values):
            raise Ambiguity(cause, "column", dict.fromkeys([*rivals, *(each.name for each in series)]))
        options.note(f"{cause} Check that the first is for {value}, as it was taken to be.", warn=True)
        return
    note = f"The table names no {role}, so it was taken to be for {value}."
    repeats = any(column.repeated for column in table.columns)
    if repeats:
        note += " It repeats a heading, so check that the column is the right one."
    options.note(note, warn=repeats)


def _is_for(label: str | None, role: str, value: str) -> bool:
    """Say whether a heading's label is this year, or this one sex. "Total" need not speak of the sexes."""
    if label is None or value == "both":
        return False
    return label == (_period(value, [label]) if role == "year" else value)


def _period(wanted: str, labels: list[str]) -> str:
    """Let a year stand for the one period or date that is centred on it, or else that holds it."""
    if wanted in labels or not re.fullmatch(r"\d{4}(\.5)?", wanted):
        return wanted
    spans = {label: span for label in labels if (span := vocabulary.years(label))}
    year = float(wanted)
    centred = [label for label, (first, last) in spans.items() if (first + last) / 2 == year]
    holding = centred or [label for label, (first, last) in spans.items() if first <= year <= last]
    if len(holding) > 1:
        raise Ambiguity(f"Several periods or dates hold {wanted}.", "year", holding)
    return holding[0] if holding else wanted


def _tells_apart(table: Layout, role: str, rows: list[int]) -> bool:
    """Say whether a label differs within an age, as a cause does and a footnote on an age does not.

    Labels that name different years do so even at different ages, lest two surveys be joined.
    """
    ages = ((age_label(table.ages[k]), table.labels[role][k]) for k in rows)
    pairs = {(age, label) for age, label in ages if age}
    years = {vocabulary.year(label, within=True) for _, label in pairs} - {None}
    return len(pairs) > len({age for age, _ in pairs}) or 1 < len(years) < max(len(pairs), 4)
