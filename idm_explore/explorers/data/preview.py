"""A table by age as HTML, so that the user can check it against their file."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from idm_explore.tables.age_table import AgeTable, group_label

_VALUES = {
    "prevalence": ("Ill (%)", 100),
    "mortality": ("Deaths per 100 a year", 100),
    "population": ("People", 1),
}


def preview_html(title: str, table: AgeTable | None, notes: Iterable[str]) -> str:
    """Return a card's heading, the table if there is one, and the notes beside it."""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    shown = "" if table is None else f'<div tabindex="0">{_table(table)}</div>'
    return f'<h3>{escape(title)}</h3><section>{shown}<ul tabindex="0">{items}</ul></section>'


def _table(table: AgeTable) -> str:
    heading, scale = _VALUES[table.kind]
    columns = {"Age": map(group_label, table.lower, table.upper), heading: map(_figure, scale * table.values)}
    if table.kind == "prevalence" and (people := getattr(table, "people", None)) is not None:
        columns["People"] = map(_figure, people)
    head = "".join(f"<th>{name}</th>" for name in columns)
    rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in zip(*columns.values(), strict=True))
    return f"<table><thead><tr>{head}</tr></thead><tbody><tr>{'</tr><tr>'.join(rows)}</tr></tbody></table>"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
