"""A user's sheet and what was read from it, as HTML, so that they can check one against the other."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from html import escape

from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import letters, pointed
from idm_explore.tables.reader.options import Options, text
from idm_explore.tables.sources import Source
from idm_explore.widgets.page import select

_TOP, _ROWS, _COLUMNS = 6, 130, 40  # the first rows, and the most that are shown around the cells in use
_PARTS = {"ages": "Ages", "values": "Values", "people": "People"}
SHEET_FIELDS = (*_PARTS, "rows", "unit", "sheet")  # the keywords of the reader that `sheet_html` offers
_LOOKS: dict[str | None, str] = {"ages": "ages", "values": "figures", "people": "people"}
_VALUES = {
    "prevalence": ("Ill (%)", 100),
    "mortality": ("Deaths per 100 a year", 100),
    "incidence": ("New cases per 100 a year", 100),
    "deaths": ("Deaths from it per 100 a year", 100),
    "ratio": ("Ratio", 1),
    "population": ("People", 1),
}


def preview_html(title: str, table: AgeTable | None, notes: Iterable[str]) -> str:
    """Return a card's heading, the table if there is one, and the notes beside it."""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    shown = (
        ""
        if table is None
        else f'<div tabindex="0" role="group" aria-label="The values">{_table(table)}</div>'
    )
    return f'<h3>{escape(title)}</h3><div class="idm-reading">{shown}<ul tabindex="0">{items}</ul></div>'


def _table(table: AgeTable) -> str:
    heading, scale = _VALUES.get(table.kind, ("Per 100 a year", 100))
    columns = {"Age": map(group_label, table.lower, table.upper), heading: map(_figure, scale * table.values)}
    if table.kind == "prevalence" and (people := getattr(table, "people", None)) is not None:
        columns["People"] = map(_figure, people)
    head = "".join(f"<th>{name}</th>" for name in columns)
    rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in zip(*columns.values(), strict=True))
    return f"<table><thead><tr>{head}</tr></thead><tbody><tr>{'</tr><tr>'.join(rows)}</tr></tbody></table>"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def sheet_html(source: Source, role: str, owner: str) -> str:
    """Return the sheet as a grid with the cells in use marked, under the controls that choose others."""
    grid, answers = source.sheets[source.sheet], source.answers
    marked = {cell: part for part, cells in _in_use(source).items() for cell in cells}
    first_row, first_column = (
        min(marked, default=(0, 0))[0],
        min((c for r, c in marked if marked[r, c] == "values"), default=0),
    )
    start = max(sum(number < first_row for number in grid.numbers) - 2, _TOP)
    rows = [*range(min(_TOP, len(grid.rows))), *range(start, min(start + _ROWS, len(grid.rows)))]
    left, width = max(first_column - 4, _TOP), len(grid.rows[0])
    columns = [*range(min(_TOP, width)), *range(left, min(left + _COLUMNS, width))]

    def line(k: int) -> str:
        number = grid.numbers[k]
        cells = "".join(
            f'<td class="idm-{_LOOKS.get(marked.get((number, c)), "cell")}">{escape(text(grid.rows[k][c])[:40])}</td>'
            for c in columns
        )
        return f'<tr><th scope="row">{number}</th>{cells}</tr>'

    fields = "".join(
        f'<span class="idm-{_LOOKS[part]}"><label><input type="radio" name="{owner}-marking" '
        f'value="{part}"{" checked" * (part == "ages")}> '
        f'{words}</label><input type="text" data-name="tell:{role}:{part}" '
        f'data-value="{escape(str(answers.get(part, "")))}" '
        f'placeholder="{_address([cell for cell in marked if marked[cell] == part])}" aria-label="Cells '
        f'of the {part}"></span>'
        for part, words in _PARTS.items()
        if part != "people" or source.kind != "population"
    )
    fields += (
        f'<label>Rows <input type="text" data-name="tell:{role}:rows" placeholder="all" '
        f'data-value="{escape(str(answers.get("rows", "")))}"></label>'
    )
    units = vocabulary.COUNT_UNITS if source.kind == "population" else [*vocabulary.RATE_UNITS, "cases"]
    menus = {"unit": ({"": "as the file says"} | {unit: unit for unit in units}, answers.get("unit", ""))}
    if len(source.sheets) > 1:
        menus["sheet"] = {name: name for name in source.sheets}, source.sheet
    for keyword, menu in menus.items():
        fields += f"<label>{keyword.capitalize()} {select(f'tell:{role}:{keyword}', *menu)}</label>"
    part = len(rows) < len(grid.rows) or len(columns) < width
    return (
        "<h3>The sheet, and the cells in use</h3><p>To use others, choose what to mark. Then drag over its cells, "
        "click the first and the last, click a letter or number, or type an address."
        f"{f' Part of {len(grid.rows):,} rows and {width:,} columns is shown.' * part}</p>"
        f'<div class="idm-row idm-marking">{fields}</div><div class="idm-sheet" tabindex="0" role="group" '
        'aria-label="The sheet">'
        f"<table><thead><tr><td></td>{''.join(f'<th scope=col>{letters(c)}</th>' for c in columns)}</tr></thead>"
        f"<tbody>{''.join(map(line, rows))}</tbody></table></div>"
    )


def _in_use(source: Source) -> dict[str, list[tuple[int, int]]]:
    """Return the cells that were read, or else those that were pointed at."""
    if source.table:
        return source.table.cells
    grid = source.sheets[source.sheet]
    with suppress(InputError):
        return {
            part: [
                (row, column)
                for row in [n for n in grid.numbers if block.rows[0] <= n <= block.rows[1]][:_ROWS]
                for column in range(len(grid.rows[0]))
                if block.columns[0] <= column <= block.columns[1]
            ]
            for part in _PARTS
            if (block := getattr(pointed(Options({part: source.answers.get(part)})), part))
        }
    return {}


def _address(cells: list[tuple[int, int]]) -> str:
    return ":".join(f"{letters(column)}{row}" for row, column in (min(cells), max(cells))) if cells else ""
