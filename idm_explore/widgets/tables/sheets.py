"""A user's sheet and what was read from it, as HTML, so that they can check one against the other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product

from markupsafe import Markup

from idm_explore.model.errors import InputError
from idm_explore.model.results import Result
from idm_explore.plots.markup import joined, tag
from idm_explore.plots.units import AS_IT_IS, PER_100_A_YEAR, PERCENT
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import letters
from idm_explore.tables.reader.files import Grid
from idm_explore.tables.reader.options import Options, text, typed
from idm_explore.tables.reader.person_rows import OWN_KEYWORDS
from idm_explore.tables.reader.pointing import located
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.sources import POPULATIONS, Source
from idm_explore.widgets.elements import button, select

_TOP, _ROWS, _COLUMNS = 6, 130, 40  # the first rows, and the most that are shown around the cells in use
_PARTS = {"ages": "Ages", "values": "Values", "people": "People"}
SHEET_FIELDS = (*_PARTS, "rows", "unit", "sheet", "only")  # what `sheet_html` lets the user tell the reader
_LOOKS = {"ages": "ages", "values": "figures", "people": "people"}
_VALUES = {
    "prevalence": ("Ill (%)", PERCENT),
    "mortality": ("Deaths per 100 a year", PER_100_A_YEAR),
    "incidence": ("New cases per 100 a year", PER_100_A_YEAR),
    "deaths": ("Deaths from it per 100 a year", PER_100_A_YEAR),
    "ratio": ("Ratio", AS_IT_IS),
    "population": ("People", AS_IT_IS),
}

Cell = tuple[int, int]  # the number of its row, and the index of its column


def preview_html(title: str, table: AgeTable | None, notes: Iterable[str]) -> Markup:
    """Return a card's heading, the table if there is one, and the notes beside it."""
    values = None
    if table is not None:
        values = tag("div", _table(table), tabindex=0, role="group", aria_label="The values")
    items = tag("ul", [tag("li", note) for note in notes], tabindex=0)
    return tag("h3", title) + tag("div", values, items, class_="idm-reading")


def _table(table: AgeTable) -> Markup:
    heading, unit = _VALUES.get(table.kind, ("Per 100 a year", PER_100_A_YEAR))
    columns: dict[str, Iterable[str]] = {
        "Age": map(group_label, table.lower, table.upper),
        heading: map(_figure, unit.factor * table.values),
    }
    if table.kind == "prevalence" and isinstance(table, ReadTable) and table.people is not None:
        columns["Effective n" if (table.people % 1).any() else "People"] = map(_figure, table.people)
    elif isinstance(table, ReadTable) and table.limits is not None:
        columns["95% limits"] = (
            f"{_figure(low)}–{_figure(high)}" for low, high in unit.factor * table.limits.T
        )
    head = tag("tr", [tag("th", name) for name in columns])
    rows = [tag("tr", [tag("td", cell) for cell in row]) for row in zip(*columns.values(), strict=True)]
    return tag("table", tag("thead", head), tag("tbody", rows))


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def sheet_html(source: Source, role: str, owner: str) -> Markup:
    """Return the sheet as a grid with the cells in use marked, under the controls that choose others."""
    grid = source.sheets[source.sheet]
    marked = {cell: part for part, cells in _in_use(source).items() for cell in cells}
    rows, columns = _in_sight(grid, marked)
    advice = (
        "To use others, choose what to mark. Then drag over its cells, click the first and the last, "
        "click a letter or number, or type an address. Ages may also be typed as labels: 18-44, 45-64, 65+."
    )
    height, width = len(grid.rows), len(grid.rows[0])
    if source.of_people:
        rows, advice = rows[:_TOP], "Each row is a person. Only the counts by age go into the results."
    elif len(rows) < height or len(columns) < width:
        advice += f" Part of {height:,} rows and {width:,} columns is shown."

    head = tag("tr", tag("td"), [tag("th", letters(column), scope="col") for column in columns])
    lines = []
    for row in rows:
        number, cells = grid.numbers[row], []
        for column in columns:
            look = _LOOKS[marked[number, column]] if (number, column) in marked else "cell"
            cells.append(tag("td", text(grid.rows[row][column])[:40], class_=f"idm-{look}"))
        lines.append(tag("tr", tag("th", str(number), scope="row"), cells))
    table = tag("table", tag("thead", head), tag("tbody", lines))
    fields = _fields_for_people(source, role) if source.of_people else _fields(source, role, owner, marked)
    if source.kind == "prevalence" and source.table is None:
        fields.append(
            button(
                f"turn:{role}", "It is a table by age" if source.of_people else "It has one row per person"
            )
        )
    return joined(
        tag("h3", "The first rows" if source.of_people else "The sheet, and the cells in use"),
        tag("p", advice),
        tag("div", fields, class_="idm-row idm-marking"),
        tag("div", table, class_="idm-sheet", tabindex=0, role="group", aria_label="The sheet"),
    )


def _in_sight(grid: Grid, marked: Mapping[Cell, str]) -> tuple[list[int], list[int]]:
    """Return the indices of the rows and the columns to show: the first few, and those around the cells in use."""
    height, width = len(grid.rows), len(grid.rows[0])
    first_number = min((number for number, _ in marked), default=0)
    first_values = min((column for (_, column), part in marked.items() if part == "values"), default=0)
    rows_above = sum(number < first_number for number in grid.numbers)
    top, left = max(rows_above - 2, _TOP), max(first_values - 4, _TOP)
    rows = [*range(min(_TOP, height)), *range(top, min(top + _ROWS, height))]
    columns = [*range(min(_TOP, width)), *range(left, min(left + _COLUMNS, width))]
    return rows, columns


def _box(role: str, keyword: str, told: str, **attributes: str) -> Markup:
    return tag("input", type="text", data_name=f"tell:{role}:{keyword}", data_value=told, **attributes)


def _fields_for_people(source: Source, role: str) -> list[Markup]:
    only = next(
        (f"{name}={typed(each)}" for name, each in source.answers.items() if name not in OWN_KEYWORDS), ""
    )
    ages = typed(source.answers.get("ages", ""))
    return [
        tag("label", "Only rows with ", _box(role, "only", only, placeholder="visit=1")),
        tag(
            "label",
            "Codes of ages ",
            _box(role, "ages", ages, placeholder="1=18-44; 2=45+; 9=unknown", class_="idm-wide"),
        ),
    ]


def _fields(source: Source, role: str, owner: str, marked: Mapping[Cell, str]) -> list[Markup]:
    def box(keyword: str, **attributes: str) -> Markup:
        told = source.answers.get(keyword, "")
        return _box(role, keyword, "" if isinstance(told, Result) else typed(told), **attributes)

    fields, counts_people = [], source.kind in ("population", POPULATIONS)
    for part, words in _PARTS.items():
        if part == "people" and counts_people:
            continue
        radio = tag("input", type="radio", name=f"{owner}-marking", value=part, checked=part == "ages")
        address = _address([cell for cell in marked if marked[cell] == part])
        cells = box(part, placeholder=address, aria_label=f"Cells of the {part}")
        fields.append(tag("span", tag("label", radio, f" {words}"), cells, class_=f"idm-{_LOOKS[part]}"))
    fields.append(tag("label", "Rows ", box("rows", placeholder="all")))

    units = vocabulary.COUNT_UNITS if counts_people else [*vocabulary.RATE_UNITS, "cases"]
    options = {"": "as the file says"} | {unit: unit for unit in units}
    fields.append(tag("label", "Unit ", select(f"tell:{role}:unit", options, source.answers.get("unit", ""))))
    if len(source.sheets) > 1:
        sheets = {name: name for name in source.sheets}
        fields.append(tag("label", "Sheet ", select(f"tell:{role}:sheet", sheets, source.sheet)))
    return fields


def _in_use(source: Source) -> dict[str, list[Cell]]:
    """Return the cells that were read, or else those that were pointed at."""
    if source.table or source.of_people:
        return source.table.cells if source.table else {}
    grid, cells = source.sheets[source.sheet], {}
    for part in _PARTS:
        try:
            block = getattr(located(grid, Options({part: source.answers.get(part)}))[1], part)
        except InputError:
            return {}
        if block:
            (top, bottom), (left, right) = block.rows, block.columns
            numbers = [number for number in grid.numbers if top <= number <= bottom]
            columns = [column for column in range(len(grid.rows[0])) if left <= column <= right]
            cells[part] = list(product(numbers[:_ROWS], columns))
    return cells


def _address(cells: list[Cell]) -> str:
    if not cells:
        return ""
    return ":".join(f"{letters(column)}{row}" for row, column in (min(cells), max(cells)))
