"""What each part of a table measures, and in which unit: by its heading, its rows, or else the titles."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from idm_explore.model.errors import InputError
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.columns import Column, Layout
from idm_explore.tables.reader.options import text

_MAX_SERIES = 100_000
_SCALES = {"3": "thousands", "6": "millions", "PT": "percent", "PC": "percent"}  # as SDMX writes them


@dataclass(frozen=True)
class Series:
    """Some entries of one column, and what the file says they are."""

    column: Column
    rows: list[int]
    measure: str | None
    unit: str | None
    name: str
    unit_is_near: bool = False  #: the unit stands in its heading or rows, not in a title
    in_own_words: bool = False  #: its measure is a label of its rows that is not understood


def all_series(table: Layout, kind: str) -> list[Series]:
    """Split each column by the measures and units that the rows name."""
    roles: list[str] = [role for role in ("measure", "metric", "unit") if role in table.labels]
    sections = set(table.labels.get("section", ()))
    if any(map(vocabulary.unit, sections)) or len(set(map(vocabulary.titled, sections)) - {None}) > 1:
        roles.append("section")
    named = len(roles)  # the roles after these describe a series without being part of its name
    roles += [role for role, labels in table.labels.items() if role not in roles and _describes(role, labels)]
    by_cause = "metric" in table.labels and "cause" in table.labels
    if by_cause:
        roles.append("cause")
    parts: dict[tuple[str, ...], list[int]] = {}
    for k in range(len(table.ages)):
        parts.setdefault(tuple(table.labels[role][k] for role in roles), []).append(k)
    if len(parts) * len(table.columns) > _MAX_SERIES:
        raise InputError(f"The table mixes more than {_MAX_SERIES:,} series. Export only what you need.")
    titled = [measure for title in table.titles if (measure := vocabulary.titled(title, kind))]
    preferred = [measure for measure in ("qx", kind, "survivors") if measure in titled]
    default = next(iter(preferred + titled), None)
    if kind == "deaths" and default == "deaths from one cause":
        default = "deaths"
    units = _units_in_titles(table)
    marked = any(vocabulary.is_value(column.name) for column in table.columns)
    series = []
    for labels, rows in parts.items():
        said = dict(zip(roles, labels, strict=True))
        unknown = said.get("measure", "").strip("%‰")  # a bare unit names no measure
        told = [label for role, label in said.items() if role != "cause" and not role.startswith("scale")]
        in_words = next(filter(None, map(vocabulary.measure, told)), None)
        in_rows = in_words or unknown
        scales = [_SCALES.get(label, label) for role, label in said.items() if role.startswith("scale")]
        for column in table.columns:
            measure = column.labels.get("measure")
            if marked and not column.labels and not vocabulary.is_value(column.name):
                measure = "other columns"
            elif in_rows and measure not in ("interval limits", "people", *vocabulary.COUNTS):
                measure = in_rows
            unit = column.labels.get("unit") or next(filter(None, map(vocabulary.unit, told + scales)), None)
            if by_cause:
                measure, unit = _burden_of_disease(measure, said["metric"], said["cause"], kind)
            if kind == "deaths" and measure == "deaths from one cause":
                is_rate = unit in vocabulary.RATE_UNITS or vocabulary.is_rate(column.name.split(" per")[0])
                measure = "mortality" if is_rate else "deaths"
            if measure == kind == "mortality" and default == "qx" and not vocabulary.is_rate(column.name):
                measure = "qx"
            measure = measure or default
            near, unit = bool(unit), unit or _stated_unit(units, measure, kind)
            if unit not in (None, *vocabulary.COUNT_UNITS) and not column.labels.get("measure"):
                measure = vocabulary.AS_RATE.get(measure or "", measure)
            if unit == "thousands" and all(text(column.cells[k]).endswith("000") for k in rows):
                unit = vocabulary.UNCLEAR  # they may be "rounded to the nearest thousand"
            if measure == "people" and unit in vocabulary.RATE_UNITS:
                measure = "shares"
            name, own_words = ", ".join([*labels[:named], column.name]), measure == unknown and not in_words
            series.append(Series(column, rows, measure, unit, name, near, own_words))
    return _with_cases_named(series, set(titled))


def _describes(role: str, labels: list[str]) -> bool:
    """Say whether a column of labels gives the scale, or under any heading names rates and life-table symbols."""
    distinct = set(labels)
    if role in ("sex", "year", "place", "section", "cause") or len(distinct) > 100:
        return False
    telling = ("prevalence", "incidence", "mortality", "qx", "survivors", "life expectancy in years")
    return role.startswith("scale") or any(vocabulary.measure(label) in telling for label in distinct)


def _units_in_titles(table: Layout) -> set[tuple[str | None, str | None]]:
    """Return each unit that the titles state, with the measure that its line speaks of."""
    units = set()
    for line in filter(vocabulary.unit, table.titles):
        # A title that names two measures does not say whose unit it gives.
        unit = vocabulary.UNCLEAR if vocabulary.rates_named(line) > 1 else vocabulary.unit(line)
        units.add((unit, vocabulary.titled(line)))
    # "Proportions" may be in percent.
    return {(unit, of) for unit, of in units if unit != "proportion"} or units


def _stated_unit(units: set[tuple[str | None, str | None]], measure: str | None, kind: str) -> str | None:
    """Return the unit for ``measure``, given pairs of a unit and the measure that its title speaks of."""
    if measure == "people":
        found: set[str | None] = {
            unit for unit, of in units if unit in vocabulary.COUNT_UNITS and of in (None, "people")
        }
        if kind == "population":
            found |= {unit for unit, of in units if of == "people"}
    else:
        own = {unit for unit, of in units if of == measure}
        found = own or {unit for unit, of in units if of != "people"}
    return vocabulary.UNCLEAR if len(found) > 1 else next(iter(found), None)


def _burden_of_disease(
    measure: str | None, metric: str, cause: str, kind: str
) -> tuple[str | None, str | None]:
    """In tables by cause and metric, a "Rate" is per 100,000 and a "Percent" is a share of all causes."""
    if measure == "interval limits":
        return measure, None
    of_all = vocabulary.plain(cause) == "all causes"
    if measure == "deaths" and kind == "deaths" and of_all:
        return "deaths from all causes", None
    if measure == "deaths" and kind != "deaths" and not of_all:
        return "deaths from one cause", None
    if vocabulary.plain(metric) == "rate":
        return "mortality" if measure == "deaths" else measure, "per 100,000"
    if vocabulary.unit(metric) == "percent":
        return "shares of all causes (“Percent”)", None
    return "counts without a population", None


def _with_cases_named(series: list[Series], titled: set[str]) -> list[Series]:
    """Tell new cases from existing ones by what else the table speaks of."""
    spoken = titled | {each.measure for each in series}
    if any(re.search(vocabulary.PERSON_TIME, vocabulary.plain(each.name)) for each in series):
        spoken.add("incidence")
    if "prevalence" in spoken and "incidence" in spoken:
        meaning = "cases that may be new or existing"
    elif "prevalence" in spoken:
        meaning = "existing cases"
    elif "incidence" in spoken:
        meaning = "new cases"
    else:
        return series
    return [replace(each, measure=meaning) if each.measure == "cases" else each for each in series]
