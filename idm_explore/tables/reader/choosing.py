"""Narrowing a table to the one series that was asked for."""

from __future__ import annotations

import re
from dataclasses import replace

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.age_groups import age_label
from idm_explore.tables.reader.columns import Layout
from idm_explore.tables.reader.options import Ambiguity, Options, some
from idm_explore.tables.reader.series import Series, all_series

#: For each kind, the measures that give it, best first. A pair is a numerator and its denominator.
RECIPES: dict[str, list[tuple[str, ...]]] = {
    "prevalence": [("existing cases", "people"), ("cases", "people"), ("prevalence",)],
    "incidence": [("incidence",), ("new cases", "people"), ("cases", "people")],
    "mortality": [("mortality",), ("deaths", "people"), ("qx",)],
    "population": [("people",)],
}
_NEEDED = {
    "prevalence": "prevalence, or cases and people",
    "incidence": "incidence rates, or new cases and person-years",
    "mortality": "death rates from all causes, qx, or deaths and exposure",
    "population": "numbers of people",
}
_PLURALS = {"place": "places", "sex": "sexes", "year": "years"}


def choose(table: Layout, kind: str, options: Options) -> tuple[Series, Series | None, dict[str, str]]:
    """Return the series that gives ``kind``, its denominator or sample size if any, and the labels chosen."""
    series = all_series(table, kind)
    names = dict.fromkeys(each.name for each in series)
    if (name := options.get("denominator", names)) is not None:
        others = [each for each in series if each.measure != "people" and each.name != name]
        series = [*others, *(replace(each, measure="people") for each in series if each.name == name)]
    if (name := options.get("column", names)) is not None:
        series = _named(series, name, kind)
    measure = _measure(series, kind)
    needs_people = measure in vocabulary.COUNTS
    may_have_people = kind == "prevalence" or (measure is None and kind != "population")
    wanted = {measure, "people"} if needs_people or may_have_people else {measure}
    series = [each for each in series if each.measure in wanted]
    chosen: dict[str, str] = {}
    for role in _PLURALS:
        series = _narrowed(table, series, role, chosen, options)
    for role in table.labels:
        rows = next((each.rows for each in series if each.measure == measure), [])
        if role not in _PLURALS and (role in options.unused or _tells_apart(table, role, rows)):
            series = _narrowed(table, series, role, chosen, options)
    values = _one([each for each in series if each.measure == measure], "column", measure or kind, options)
    if values is None:
        raise InputError(f"The table has no {kind} for {some(chosen.values())}. Choose another part.")
    # People counted over both sexes, or all years, are not the people of one.
    split = {role for role in _specified(values) if values.column.labels[role] != "both"}
    counted = [each for each in series if each.measure == "people" != measure]
    if options.get("denominator") is None:
        varied = {role for role in split if len({c.labels.get(role) for c in table.columns} - {None}) > 1}
        counted = [each for each in counted if varied <= _specified(each)]
    people = _one(counted, "denominator", "people", options)
    if needs_people and people is None:
        raise InputError(f"The table has no number of people for {some(chosen.values())}. Add that column.")
    return values, people, chosen


def _specified(series: Series) -> set[str]:
    return _PLURALS.keys() & series.column.labels


def _one(series: list[Series], keyword: str, what: str, options: Options) -> Series | None:
    """Return the series whose heading is the most specific, or ask which."""
    most = max((len(_specified(each)) for each in series), default=0)
    alike = {each.name: each for each in series if len(_specified(each)) == most}
    if len(alike) > 1:
        return alike[options.settle(keyword, alike, f"Several columns could be the {what}.")]
    return next(iter(alike.values()), None)


def _named(series: list[Series], name: str, kind: str) -> list[Series]:
    """Keep the named column as the numerator or the value, whatever its heading says."""
    chosen = next((each for each in series if each.name == name), None)
    if chosen is None:
        raise InputError(f"The column {name!r:.60} holds people. Name another, or leave out the denominator.")
    if chosen.measure not in [recipe[0] for recipe in RECIPES[kind]]:
        chosen = replace(chosen, measure=None)
    people = [each for each in series if each.measure == "people" and each.name != name]
    return [chosen] if kind == "population" else [chosen, *people]


def _measure(series: list[Series], kind: str) -> str | None:
    """Return the best measure for ``kind`` that the table holds, or None for values that it does not name."""
    held = dict.fromkeys(each.measure for each in series)
    for recipe in RECIPES[kind]:
        if held.keys() >= set(recipe):
            return recipe[0]
    unnamed = [each for each in series if each.measure is None]
    counts = [recipe[0] for recipe in RECIPES[kind] if len(recipe) == 2 and recipe[0] in held]
    if unnamed and counts and not any(each.unit in vocabulary.RATE_UNITS for each in unnamed):
        cause = f"The table has {counts[0]}, but no column is headed as the people."
        raise Ambiguity(cause, "denominator", dict.fromkeys(each.name for each in unnamed))
    others = [measure for measure in held if measure and measure != "interval limits"]
    if unnamed and set(others) <= {"people", *counts}:
        return None
    people = [each for each in series if each.measure == "people"]
    if unnamed or (others == ["people"] and len(people) > len({str(each.column.labels) for each in people})):
        cause = f"The table holds {some(others)}, and no column is headed as {kind}."
        raise Ambiguity(cause, "column", dict.fromkeys(each.name for each in unnamed or people))
    raise InputError(
        f"The table holds {some(others) or 'interval limits'}, not {kind}. Use a file with {_NEEDED[kind]}."
    )


def _in_titles(table: Layout, role: str) -> dict[str, str]:
    """Return the one sex or year that the titles name, if they do. A source's year is not the table's."""
    if role == "sex":
        lines = [line for line in table.titles if vocabulary.names_a_sex(line)] or table.footers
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

    def spelled(label: str) -> str:
        return (vocabulary.sex(label) if role == "sex" else None) or label or "(blank)"

    in_rows = table.labels.get(role)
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
            options.note(f"The table names no {role}, so it was taken to be for {value}.")
        return series
    if value is not None:
        options.given[role] = _period(value, list(firsts)) if role == "year" else spelled(value)
        value = options.get(role, firsts)
    elif len(firsts) > 1:
        (_, here), (_, there) = list(firsts.items())[:2]
        cause = f"The table has several {_PLURALS.get(role, f'values of {role!r}')} (see {here} and {there})."
        raise Ambiguity(cause, role, firsts)
    chosen[role] = value = next(iter(firsts)) if value is None else value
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


def _period(wanted: str, labels: list[str]) -> str:
    """Let a year stand for the one period or date that is centred on it, or else that holds it."""
    if wanted in labels or not re.fullmatch(r"\d{4}(\.5)?", wanted):
        return wanted
    spans = {label: span for label in labels if (span := vocabulary.years(label))}
    centred = [label for label, span in spans.items() if sum(span) / 2 == float(wanted)]
    holding = centred or [label for label, span in spans.items() if span[0] <= float(wanted) <= span[1]]
    if len(holding) > 1:
        raise Ambiguity(f"Several periods or dates hold {wanted}.", "year", holding)
    return holding[0] if holding else wanted


def _tells_apart(table: Layout, role: str, rows: list[int]) -> bool:
    """Say whether a label differs within an age, as a cause does and a footnote on an age does not."""
    ages = ((age_label(table.ages[k]), table.labels[role][k]) for k in rows)
    pairs = {(age, label) for age, label in ages if age}
    return len(pairs) > len({age for age, _ in pairs})
