"""A chart as two stacked SVG pictures: a frame that seldom changes, and the marks that move.

The frame (axes, ticks, labels, baseline) costs about ten times as much as the marks, so it is drawn only
when the limits step or the baseline changes, and recent frames are remembered. A surface and its colour bar
lie in a third picture between the two, whose colours no theme alters.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.transforms import IdentityTransform

from .marks import Mark, Surface
from .panels import Chart, View

LEFT, RIGHT, BOTTOM, TOP = 58, 17, 39, 8  # margins around the axes, in points
BAR = 60  # more on the right, for a colour bar
FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
FRAMES_KEPT = 16


@dataclass(frozen=True)
class Picture:
    """A drawn chart: what is in it, and its layers as SVG."""

    marks: Sequence[Mark]
    baseline: Sequence[Mark]
    view: View
    frame: bytes
    moving: bytes
    surface: bytes = b""


class Layers:
    """Draws one chart at a size in points, which is about its size on screen in pixels."""

    def __init__(self, chart: Chart, width: float, height: float) -> None:
        self.chart, self._size = chart, (width, height)
        right = RIGHT + (BAR if chart.z else 0)
        box = (LEFT / width, BOTTOM / height, 1 - (LEFT + right) / width, 1 - (BOTTOM + TOP) / height)
        self._ax = ax = Figure(figsize=(width / 72, height / 72), dpi=72).add_axes(box)
        chart.dress(ax)
        # Labels at fixed places stay still, and spare matplotlib from measuring every tick.
        ax.xaxis.set_label_coords(0.5, -24 / ax.bbox.height)
        ax.yaxis.set_label_coords((15 - LEFT) / ax.bbox.width, 0.5)
        self._bar = bar = chart.colour_bar(ax) if chart.z else None
        if bar:
            bar.yaxis.set_label_coords(width - 15, ax.bbox.y0 + ax.bbox.height / 2, IdentityTransform())
        self._frames: dict[tuple[View, bytes], bytes] = {}

    def draw(self, marks: Sequence[Mark], baseline: Sequence[Mark], last: Picture | None = None) -> Picture:
        """Return the picture that follows ``last``, reusing its limits and any layer that is unchanged."""
        baseline = [] if self._bar else baseline
        view = self.chart.view([*marks, *baseline], last.view if last else None)
        if last and last.view != view:
            last = None
        self._ax.set(xlim=view.x, ylim=view.y)
        lines, surfaces = _split(marks)
        last_lines, last_surfaces = _split(last.marks if last else [])
        surface = last.surface if last and _same(surfaces, last_surfaces) else self._surface(surfaces, view)
        frame = last.frame if last and _same(baseline, last.baseline) else self._frame(view, baseline)
        if last and _same(lines, last_lines):
            moving = last.moving
        else:
            moving = self._svg(self._placed(self.chart.artists(lines, view), self._ax))
        return Picture(marks, baseline, view, frame, moving, surface)

    def _surface(self, surfaces: Sequence[Mark], view: View) -> bytes:
        if not self._bar:
            return b""
        colours = self._placed([self.chart.colours(self._bar, view)], self._bar)
        return self._svg([*self._placed(self.chart.artists(surfaces, view), self._ax), *colours])

    def _frame(self, view: View, baseline: Sequence[Mark]) -> bytes:
        key = (
            view,
            b"".join(repr(m.quantity).encode() + m.x.tobytes() + m.heights.tobytes() for m in baseline),
        )
        if key not in self._frames:
            if len(self._frames) >= FRAMES_KEPT:
                del self._frames[next(iter(self._frames))]
            ax = self._ax
            self.chart.frame(ax, view)
            faint = self._placed([mark.artist(faint=True) for mark in baseline], ax)
            scale = [self._bar.yaxis] if self._bar else []
            self._frames[key] = self._svg([ax.yaxis, ax.xaxis, ax.spines["bottom"], *scale, *faint])
        return self._frames[key]

    def _placed(self, artists: Sequence[Artist], ax: Axes) -> list[Artist]:
        for artist in artists:
            artist.set_figure(self._ax.figure)
            artist.set_transform(ax.transData)
            artist.set_clip_box(ax.bbox.padded(1.5 if self.chart.y.log else 5))
        return sorted(artists, key=Artist.get_zorder)

    def _svg(self, artists: Iterable[Artist]) -> bytes:
        text = io.StringIO()
        renderer = _Renderer(*self._size, text, metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
        for artist in artists:
            artist.draw(renderer)
        renderer.finalize()
        return text.getvalue().encode()


class _Renderer(RendererSVG):
    """Leaves lettering to the browser: it matches the page, and is far smaller than outlines."""

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        anchor = "start"
        if mtext is not None:  # the browser's font has other widths, so it must do the aligning
            anchor = {"left": "start", "center": "middle", "right": "end"}[mtext.get_horizontalalignment()]
            at = mtext.get_transform().transform(mtext.get_unitless_position())
            x, y = (x, self.height - at[1]) if angle else (at[0], y)
        style = f"font:{prop.get_size():g}px {FONT};fill:{to_hex(gc.get_rgb())};text-anchor:{anchor}"
        self.writer.element(
            "text", s, style=style, transform=f"translate({x:.1f} {y:.1f}) rotate({-angle:g})"
        )


def _split(marks: Sequence[Mark]) -> tuple[list[Mark], list[Mark]]:
    return [m for m in marks if not isinstance(m, Surface)], [m for m in marks if isinstance(m, Surface)]


def _same(these: Sequence[Mark], those: Sequence[Mark]) -> bool:
    return len(these) == len(those) and all(a.same_as(b) for a, b in zip(these, those, strict=True))
