"""An explorer's numbers as one table: the headlines and every plotted point, and then those of the baseline."""

from __future__ import annotations

from idm_explore.plots import export
from idm_explore.tables.csv_text import PROVENANCE, csv_text
from idm_explore.widgets.provenance import provenance_of
from idm_explore.widgets.state import Answer, State

COLUMNS = (*export.COLUMNS, *PROVENANCE)


def numbers_csv(state: State) -> str:
    """Return the table. The first row of the answer, and the first of the baseline, says what they are of."""
    rows = _rows(state, state.answer)
    if state.baseline.result is not None:
        for row in _rows(state, state.baseline):  # renamed, so that no filter by either name takes both
            rows.append(row | {name: f"Baseline: {row[name]}" for name in ("panel", "series")})
    return csv_text([COLUMNS, *([row.get(column) for column in COLUMNS] for row in rows)])


def _rows(state: State, answer: Answer) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for headline in state.topic.headlines:
        value = float(headline.value(answer.result))
        rows.append({"panel": "Headline", "series": headline.label, "y_label": headline.unit, "y": value})
        if counted := headline.counted(answer.result):
            rows[-1]["counted"] = counted
    points = export.rows(state.topic.panels, answer.result, in_units_of=state.answer.result)
    rows += [dict(zip(export.COLUMNS, point, strict=True)) for point in points]
    if rows:
        rows[0] = dict(zip(PROVENANCE, provenance_of(state, answer), strict=True)) | rows[0]
    return rows
