"""What is plotted, as files: its numbers and its figure."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from idm_explore.plots.marks import is_shading
from idm_explore.plots.panels import Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = ("panel", "series", "x_label", "x", "y_label", "y", "y_upper", "z")


def rows(
    panels: Sequence[Panel], result: object, in_units_of: object = None
) -> Iterator[tuple[str | float | None, ...]]:
    """Yield a row for every plotted point, in the units of its axes. Bands fill y_upper, and surfaces z.

    Given another result, the points are ``in_units_of`` that one's axes, as those of a baseline are.
    """
    for panel in panels:
        for chart in (each.of(result if in_units_of is None else in_units_of) for each in panel.charts):
            marks = chart.marks(result)
            for mark in marks:
                twins = [other for other in marks if other is not mark and other.quantity == mark.quantity]
                if is_shading(mark) and twins:  # it would only repeat its curve
                    continue
                for x, y, upper, z in mark.points():
                    if np.isfinite(y):
                        yield panel.title, mark.quantity.label, chart.x.label, x, chart.y.label, y, upper, z


def image(figure: Figure, kind: str) -> bytes:
    """Return ``figure`` as "svg", whose text stays text, or as "png" at 300 dots per inch when 10 inches wide."""
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(file, format=kind, dpi=3000 / figure.get_figwidth(), facecolor="white")
    return file.getvalue()
