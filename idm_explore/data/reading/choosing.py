"""Narrowing a table to the one series that was asked for."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from ...maths.errors import InputError
from . import words
from .groups import age_label
from .layout import Column, Layout
from .options import Ambiguity, Options, some, text

#: For each kind, the measures that give it, best first. A pair is a numerator and its denominator.
RECIPES = {
    "prevalence": [("cases", "people"), ("prevalence",)],
    "incidence": [("incidence",), ("new cases", "people"), ("cases", "people")],
    "mortality": [("mortality",), ("deaths", "people"), ("qx",)],
    "population": [("people",)],
}
_PLURALS = {"sex": "sexes", "year": "years", "place": "places"}


@dataclass(frozen=True)
class Series:
    """Some entries of one column, and what the file says they are."""

    column: Column
    rows: list[int]
    measure: str | None
    unit: str | None
    name: str


def choose(table: Layout, kind: str, options: Options) -> tuple[list[Series], dict[str, str]]:
    """Return the series that gives ``kind``, then its denominator or sample size if any; and the labels chosen."""
    series = _all_series(table, kind)
    if (name := options.get("column", dict.fromkeys(each.name for each in series))) is not None:
        series = _named(series, name, kind)
    recipe = _recipe(series, kind)
    if recipe == (kind,) and kind == "prevalence" and any(each.measure == "people" for each in series):
        recipe = (kind, "people")
    series = [each for each in series if each.measure in recipe]
    chosen: dict[str, str] = {}
    for role in ("place", "sex", "year"):
        series = _narrowed(table, series, role, chosen, options)
    for role in table.labels:
        repeated = _repeated(table, series[0].rows)
        if role not in _PLURALS and (
            role in options.unused or len({table.labels[role][k] for k in repeated}) > 1
        ):
            if role in options.unused or _tells_apart(table, role, repeated):
                series = _narrowed(table, series, role, chosen, options)
    picked = []
    for measure in recipe:
        alike = [each for each in series if each.measure == measure]
        most = max((len(_PLURALS.keys() & each.column.labels) for each in alike), default=0)
        alike = [each for each in alike if len(_PLURALS.keys() & each.column.labels) == most]
        if not alike:
            if recipe == ("prevalence", "people") and picked:
                break
            raise InputError(
                f"The table has no {measure or kind} for {some(chosen.values())}. Choose another part."
            )
        if len(alike) > 1:
            keyword = "denominator" if picked else "column"
            names = [each.name for each in alike]
            alike = [
                alike[
                    names.index(
                        options.settle(keyword, names, f"Several columns could be the {measure or kind}.")
                    )
                ]
            ]
        picked.append(alike[0])
    return picked, chosen


def _all_series(table: Layout, kind: str) -> list[Series]:
    """Split each column by the measures and units that the rows name."""
    roles = [role for role in ("measure", "metric", "unit", "section") if role in table.labels]
    if "section" in roles and not all(map(words.measure, set(table.labels["section"]))):
        roles.remove("section")
    parts: dict[tuple[str, ...], list[int]] = {}
    for k in range(len(table.ages)):
        parts.setdefault(tuple(table.labels[role][k] for role in roles), []).append(k)
    if len(parts) * len(table.columns) > 100_000:
        raise InputError("The table mixes more than 100,000 series. Export only the measures that you need.")
    titled = [measure for title in table.titles for measure in words.measures(title)]
    wanted = [recipe[0] for recipe in RECIPES[kind] if len(recipe) == 1 and recipe[0] in titled]
    units = {words.unit(title) for title in table.titles} - {None}
    series = []
    for labels, rows in parts.items():
        said = dict(zip(roles, labels, strict=True))
        in_rows = next(filter(None, map(words.measure, labels)), said.get("measure"))
        for column in table.columns:
            measure = column.labels.get("measure")
            measure = (
                measure if measure and (not in_rows or measure in ("interval limits", "people")) else in_rows
            )
            unit = column.labels.get("unit") or next(filter(None, map(words.unit, labels)), None)
            if "metric" in said and "cause" in table.labels:
                measure, unit = _burden_of_disease(
                    measure, said["metric"], {table.labels["cause"][k] for k in rows}
                )
            measure = measure or (
                None if unit and "people" in titled and not wanted else next(iter(wanted + titled), None)
            )
            if measure == "people" and unit and unit not in ("thousands", "millions"):
                measure = "shares"
            if unit is None and len(units) == 1 and (measure != "people" or kind == "population"):
                unit = next(iter(units))
            series.append(Series(column, rows, measure, unit, ", ".join([*labels, column.name])))
    return series


def _burden_of_disease(measure: str | None, metric: str, causes: set[str]) -> tuple[str | None, str | None]:
    """In tables by cause and metric, a "Rate" is per 100,000 and a "Percent" is a share of all causes."""
    if measure == "interval limits":
        return measure, None
    if words.plain(metric) != "rate":
        return f"{measure} as {metric!r}" + " (a share of all causes)" * (
            words.unit(metric) == "percent"
        ), None
    if measure == "deaths":
        measure = "mortality" if set(map(words.plain, causes)) == {"all causes"} else "deaths from one cause"
    return measure, "per 100,000"


def _named(series: list[Series], name: str, kind: str) -> list[Series]:
    """Keep the named column as the numerator or the value, whatever its heading says."""
    chosen = next(each for each in series if each.name == name)
    if chosen.measure not in [recipe[0] for recipe in RECIPES[kind]]:
        chosen = replace(chosen, measure=next(recipe[0] for recipe in RECIPES[kind] if len(recipe) == 1))
    return [
        chosen,
        *(each for each in series if each.measure == "people" != chosen.measure and each.name != name),
    ]


def _recipe(series: list[Series], kind: str) -> tuple[str | None, ...]:
    held = dict.fromkeys(each.measure for each in series)
    for recipe in RECIPES[kind]:
        if held.keys() >= set(recipe):
            return recipe
    counts = [each for each in series if each.measure in ("cases", "new cases", "deaths")]
    if None in held and not counts:
        return (None, "people") if kind == "prevalence" and "people" in held else (None,)
    needed = ", or ".join(" and ".join(recipe) for recipe in RECIPES[kind])
    held.pop("interval limits", None)
    raise InputError(
        f"The table holds {some(filter(None, held), 8) or 'only interval limits'}, not {kind}. "
        f"Use a file with {needed} by age, under headings that say so."
    )


def _narrowed(
    table: Layout, series: list[Series], role: str, chosen: dict[str, str], options: Options
) -> list[Series]:
    """Keep one value of a label, which may stand in the rows, in the headings or in the title."""

    def spelled(label: str) -> str:
        return (words.sex(label) if role == "sex" else None) or label

    in_rows = table.labels.get(role)
    spelling = {label: spelled(label) for label in set(in_rows or ())}
    firsts: dict[str, str] = {}  # each value, and where it first stands
    for each in series:
        if role in each.column.labels:
            firsts.setdefault(each.column.labels[role], f"the column {each.column.name!r:.40}")
        elif in_rows:
            for k in each.rows:
                firsts.setdefault(spelling[in_rows[k]], table.places[k])
    if not firsts and role == "sex":
        titled = {words.sex(title, within=True) for title in table.titles} - {None, "both"}
        firsts = {str(titled.pop()): "the title"} if len(titled) == 1 else {}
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
    spans = {label: span for label in labels if (span := words.years(label))}
    centred = [label for label, span in spans.items() if sum(span) / 2 == float(wanted)]
    holding = centred or [label for label, span in spans.items() if span[0] <= float(wanted) <= span[1]]
    if len(holding) > 1:
        raise Ambiguity(f"Several periods or dates hold {wanted}.", "year", holding)
    return holding[0] if holding else wanted


def _repeated(table: Layout, rows: list[int]) -> list[int]:
    """Return the entries whose age comes more than once."""
    ages = [age_label(table.ages[k]) for k in rows]
    counts = Counter(ages)
    return [k for k, age in zip(rows, ages, strict=True) if age and counts[age] > 1]


def _tells_apart(table: Layout, role: str, rows: list[int]) -> bool:
    """Say whether a label differs within an age, as a cause does and a footnote on an age does not."""
    pairs = {(text(table.ages[k]), table.labels[role][k]) for k in rows}
    return len(pairs) > len({age for age, _ in pairs})
