"""A chart as stacked SVG pictures: a frame that seldom changes, and the marks that move.

The frame (axes, ticks, labels, baseline) is an image, sent only when the limits step or the baseline changes.
The marks go into the page itself, which spares the browser from loading an image at every move. A surface and
its colour bar lie in a third picture between the two, whose colours no theme alters.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from idm_explore.plots.axes import Limits, tick_label
from idm_explore.plots.marks import FAINT, Array, Band, Mark, Shades, Surface
from idm_explore.plots.panels import GRID, INK, RULE, Chart, View
from idm_explore.plots.svg import Place, marks_svg, polyline, stroke, text

LEFT, RIGHT, BOTTOM, TOP = 58, 17, 39, 8  # margins around the axes, in points
BAR = 60  # more on the right, for a colour bar
FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"


@dataclass(frozen=True)
class Picture:
    """A drawn chart: what is in it, and its layers as SVG."""

    marks: Sequence[Mark]
    baseline: Sequence[Mark]
    view: View
    frame: bytes
    moving: str
    surface: bytes = b""


class Layers:
    """Draws one chart at a size in points, which is about its size on screen in pixels."""

    def __init__(self, chart: Chart, width: float, height: float) -> None:
        self.chart, self._size = chart, (width, height)
        right = width - RIGHT - (BAR if chart.z else 0)
        self._across, self._up = (LEFT, right), (height - BOTTOM, TOP)
        self._bar = right + 0.03 * (right - LEFT), right + 0.065 * (right - LEFT)

    def draw(self, marks: Sequence[Mark], baseline: Sequence[Mark], last: Picture | None = None) -> Picture:
        """Return the picture that follows ``last``, reusing its limits and any layer that is unchanged."""
        baseline = [] if self.chart.z else baseline
        view = self.chart.view([*marks, *baseline], last.view if last else None)
        if last and last.view != view:
            last = None
        lines, surfaces = _split(marks)
        last_lines, last_surfaces = _split(last.marks if last else [])
        surface = last.surface if last and _same(surfaces, last_surfaces) else self._surface(surfaces, view)
        frame = last.frame if last and _same(baseline, last.baseline) else self._frame(view, baseline)
        moving = last.moving if last and _same(lines, last_lines) else self._svg(self._marks(lines, view))
        return Picture(marks, baseline, view, frame, moving, surface)

    def _place(self, view: View, x: Array, y: Array) -> Array:
        across = _scaled(x, view.x, self._across, self.chart.x.log)
        return np.column_stack([across, _scaled(y, view.y, self._up, self.chart.y.log)])

    def _marks(self, marks: Sequence[Mark], view: View) -> str:
        """Draw marks, cut off just outside the axes."""
        pad = 1.5 if self.chart.y.log else 5
        x, y = LEFT - pad, TOP - pad
        width, height = self._across[1] + pad - x, self._up[0] + pad - y
        return (
            f'<svg x="{x}" y="{y}" width="{width:g}" height="{height:g}" viewBox="{x} {y} {width:g} {height:g}">'
            f"{marks_svg(marks, partial(self._place, view), edged=bool(view.z))}</svg>"
        )

    def _surface(self, surfaces: Sequence[Surface], view: View) -> bytes:
        if not (limits := view.z):
            return b""

        def in_bar(x: Array, y: Array) -> Array:
            return np.column_stack([_scaled(x, (0, 1), self._bar), _scaled(y, limits, self._up)])

        shades = self.chart.shades(view)
        parts = [_filled(surface, shades, partial(self._place, view)) for surface in surfaces]
        return self._svg(*parts, _filled(self.chart.scale(view), shades, in_bar)).encode()

    def _frame(self, view: View, baseline: Sequence[Mark]) -> bytes:
        chart, (left, right), (bottom, top) = self.chart, self._across, self._up
        parts = [
            text(chart.x.label, (left + right) / 2, bottom + 33.1, "middle", 12),
            text(chart.y.label, 12.5, (bottom + top) / 2, "middle", 12, -90),
        ]
        for value in chart.y.ticks(view.y):
            y = float(_scaled(value, view.y, self._up, chart.y.log))
            parts.append(text(tick_label(value), left - 4.5, y + 4.4, "end"))
            if not chart.z:
                parts.append(stroke(f"M{left} {y:.2f}H{right:g}", GRID if value else RULE, 1))
        rules = f"M{left} {bottom:g}H{right:g}"
        for value in chart.x_ticks(view, right - left):
            x = float(_scaled(value, view.x, self._across, chart.x.log))
            parts.append(text(tick_label(value), x, bottom + 15.7, "middle"))
            rules += f"M{x:.2f} {bottom:g}v3.5"
        if chart.z and view.z:
            parts.append(text(chart.z.label, self._size[0] - 5.9, (bottom + top) / 2, "middle", 12, -90))
            for value in chart.z.ticks(view.z):
                y = float(_scaled(value, view.z, self._up))
                parts.append(text(tick_label(value), self._bar[1] + 5.5, y + 4.4, "start"))
                rules += f"M{self._bar[1]:.2f} {y:.2f}h3.5"
        faint = self._marks([mark for mark in baseline if not isinstance(mark, Band)], view)
        return self._svg(
            f'<g font-family="{FONT}" fill="{INK}">{"".join(parts)}</g>',
            stroke(rules, RULE, 0.8),
            f'<g stroke-opacity="{FAINT}">{faint}</g>',
        ).encode()

    def _svg(self, *parts: str) -> str:
        width, height = self._size
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
            f'viewBox="0 0 {width:g} {height:g}">{"".join(parts)}</svg>'
        )


def _scaled(values: Array | float, limits: Limits, ends: Limits, log: bool = False) -> Array:
    """Return the positions of ``values`` on an axis whose ``limits`` lie at ``ends``; not finite if they have none."""
    with np.errstate(all="ignore"):
        scale = np.log if log else np.asarray
        low, high = scale(limits)
        return ends[0] + (scale(values) - low) / (high - low) * (ends[1] - ends[0])


def _filled(surface: Surface, shades: Shades, place: Place) -> str:
    return "".join(
        f'<path d="{"".join(polyline(place(*ring.T)) for ring in rings)}" fill="{colour}" stroke="{colour}" '
        'stroke-width=".4" stroke-linejoin="round"/>'
        for colour, rings in surface.contours(shades)
    )


def _split(marks: Sequence[Mark]) -> tuple[list[Mark], list[Surface]]:
    return [m for m in marks if not isinstance(m, Surface)], [m for m in marks if isinstance(m, Surface)]


def _same(these: Sequence[Mark], those: Sequence[Mark]) -> bool:
    return len(these) == len(those) and all(a.same_as(b) for a, b in zip(these, those, strict=True))
