"""Charts and panels as declarations, and the static figures made from them."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.plots.axes import Axis, Limits, tick_label
from idm_explore.plots.marks import Band, Factors, Mark, Note, Points, Quantity, Shades, Surface
from idm_explore.plots.units import AS_IT_IS

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, RULE, GRID = "#4A5462", "#9AA3AF", "#E6E9EE"
MOST_COLOURS = 16  # steps on a colour bar


class View(NamedTuple):
    """The limits of a chart's two axes, and of its colour bar if it has one."""

    x: Limits
    y: Limits
    z: Limits | None = None


@dataclass(frozen=True)
class Chart:
    """One pair of axes, and what is drawn on them for a result.

    Parameters
    ----------
    x, y : Axis
        The horizontal and the vertical axis. Each shows the marks' values in its own unit.
    marks : callable
        A pure function from a result to a list of `Line`, `Points`, `Band`, `Note` or `Surface`.
    width : float
        The chart's share of its panel, relative to the other charts there.
    z : Axis, optional
        The axis of the colour bar, which a `Surface` needs. A chart that has one shows no baseline.

    Examples
    --------
    >>> from idm_explore.plots import Axis, Chart, Line, Unit
    >>> from idm_explore.plots.quantities import PREVALENCE
    >>> percent = Axis("Prevalence (%)", include=(0,), unit=Unit(100, "%"))
    >>> chart = Chart(Axis("Age (years)", tight=True), percent, lambda p: [Line(PREVALENCE, [60, 80], p)])
    >>> ax = chart.plot([0.02, 0.25])
    >>> ax.lines[0].get_ydata().tolist()
    [2.0, 25.0]
    """

    x: Axis
    y: Axis
    marks: Callable[[Any], Sequence[Mark]]
    width: float = 1.0
    z: Axis | None = None

    def of(self, result: object) -> Chart:
        """Return the chart as it is for ``result``: its ``marks`` give the numbers that its axes show.

        Any other result, such as the baseline, comes out in the same units. A second call changes nothing.
        """
        x_factor, x = _shown(self.x, result)
        y_factor, y = _shown(self.y, result)
        z_factor, z = _shown(self.z, result) if self.z else (1.0, None)
        if x is self.x and y is self.y and z is self.z:
            return self
        factors = Factors(x_factor, y_factor, z_factor)

        def marks(result: object) -> list[Mark]:
            return [mark.scaled(factors) for mark in self.marks(result)]

        return replace(self, x=x, y=y, z=z, marks=marks)

    def view(self, marks: Sequence[Mark], current: View | None = None) -> View:
        """Return limits that hold ``marks``, keeping the ``current`` ones where they still serve."""
        x = np.concatenate([[], *(mark.x for mark in marks)])
        y = np.concatenate([[], *(mark.heights for mark in marks)])
        z = np.concatenate([[], *(mark.z.ravel() for mark in marks if isinstance(mark, Surface))])
        if z.size and not self.z:
            raise InputError("A Surface needs a colour bar. Give its Chart one, as in z=Axis(label).")
        return View(
            self.x.limits(x, current.x if current else None),
            self.y.limits(y, current.y if current else None),
            self.z.limits(z, current.z if current else None) if self.z else None,
        )

    def x_ticks(self, view: View, width: float) -> list[float]:
        """Return as many ticks as suit a horizontal axis that is ``width`` points long."""
        return self.x.ticks(view.x, 4 if width < 180 else 8)

    def shades(self, view: View) -> Shades:
        """Return the colours of a surface, and the heights at which they change."""
        assert self.z and view.z
        if self.z.centred:
            return Shades.around_zero(self.z.ticks(view.z, 2 * MOST_COLOURS))
        return Shades.rising(sorted({*view.z, *self.z.ticks(view.z, MOST_COLOURS)}))

    def scale(self, view: View) -> Surface:
        """Return the surface that fills the colour bar, over x from 0 to 1."""
        assert self.z and view.z
        return Surface(Quantity(self.z.label, INK), (0, 1), view.z, [view.z] * 2)

    def artists(self, marks: Iterable[Mark], view: View) -> list[Artist]:
        """Return an artist for each mark. Over a surface, the others get a white edge to stand out."""
        from matplotlib.patheffects import withStroke

        if not (self.z and view.z):
            return [mark.artist() for mark in marks]
        shades, artists = self.shades(view), []
        for mark in marks:
            artists.append(mark.artist(shades=shades) if isinstance(mark, Surface) else mark.artist())
            if not isinstance(mark, Surface | Note):
                artists[-1].set_path_effects([withStroke(linewidth=5, foreground="white")])
        return artists

    def colour_bar(self, ax: Axes) -> Axes:
        """Return new, empty axes for the colour bar, to the right of ``ax``."""
        bar = ax.inset_axes((1.03, 0, 0.035, 1), xticks=[], frame_on=False)
        bar.yaxis.tick_right()
        bar.yaxis.set_label_position("right")
        bar.yaxis.set_label_text(self.z.label if self.z else "", color=INK, fontsize=12, parse_math=False)
        bar.yaxis.set_major_formatter(lambda value, _: tick_label(value))
        bar.tick_params(color=RULE, labelcolor=INK, labelsize=11.5, pad=2)
        return bar

    def colours(self, bar: Axes, view: View) -> Artist:
        """Set the limits and ticks of the colour ``bar``, and return the artist that fills it."""
        assert self.z and view.z
        bar.set(yticks=self.z.ticks(view.z), xlim=(0, 1), ylim=view.z)
        return self.artists([self.scale(view)], view)[0]

    def dress(self, ax: Axes) -> None:
        """Give ``ax`` the labels, scales and style, which never change."""
        for axis, declared in ((ax.xaxis, self.x), (ax.yaxis, self.y)):
            axis.set_label_text(declared.label, color=INK, fontsize=12, parse_math=False)
        if self.x.log:
            ax.set_xscale("log", nonpositive="mask")
        if self.y.log:
            ax.set_yscale("log", nonpositive="mask")
        ax.minorticks_off()
        ax.spines[["top", "right", "left"]].set_visible(False)
        ax.spines["bottom"].set_color(RULE)
        ax.tick_params(color=RULE, labelcolor=INK, labelsize=11.5, left=False)
        ax.tick_params(axis="y", pad=1)
        ax.grid(axis="y", color=GRID, linewidth=1)
        ax.set_axisbelow(True)
        if self.z:
            ax.grid(False)

    def frame(self, ax: Axes, view: View) -> None:
        """Set the limits and ticks of ``ax``. The grid line at zero is darker."""
        for axis, ticks in (
            (ax.xaxis, self.x_ticks(view, 72 * ax.bbox.width / ax.figure.dpi)),
            (ax.yaxis, self.y.ticks(view.y)),
        ):
            axis.set_ticks(ticks)
            axis.set_major_formatter(lambda value, _: tick_label(value))
        for tick, value in zip(ax.yaxis.get_major_ticks(), ax.get_yticks(), strict=True):
            tick.gridline.set_color(GRID if value else RULE)
        ax.set(xlim=view.x, ylim=view.y)

    def plot(self, result: object, ax: Axes | None = None, baseline: object = None) -> Axes:
        """Draw ``result``, over a faint ``baseline`` result if given, on ``ax`` (or a new one); return it."""
        from matplotlib.figure import Figure

        if (adapted := self.of(result)) is not self:
            return adapted.plot(result, ax, baseline)
        if ax is None:
            ax = Figure(layout="constrained").add_subplot()
        marks = self.marks(result)
        faint = [] if baseline is None or self.z else self.marks(baseline)
        view = self.view([*marks, *faint])
        self.dress(ax)
        self.frame(ax, view)
        # A marker on a limit is drawn whole. Only a log axis leaves values out, so only there are they cut off.
        artists = [*(mark.artist(faint=True) for mark in faint), *self.artists(marks, view)]
        for mark, artist in zip([*faint, *marks], artists, strict=True):
            ax.add_artist(artist)
            heights = mark.y[np.isfinite(mark.y)]
            if isinstance(mark, Points) and (heights >= view.y[0]).all():
                artist.set(clip_on=False, in_layout=False)
        if self.z:
            bar = self.colour_bar(ax)
            bar.add_artist(self.colours(bar, view))
        if keys := legend_marks(marks):
            _legend(ax, keys)
        return ax


def _shown(axis: Axis, result: object) -> tuple[float, Axis]:
    """Return what an axis multiplies the values of ``result`` by, and the axis for values so multiplied."""
    axis = axis.of(result)
    factor = axis.factor * axis.unit.factor
    if factor == 1 and axis.unit == AS_IT_IS:
        return factor, axis
    return factor, replace(axis, factor=1.0, unit=AS_IT_IS)


def _legend(ax: Axes, keys: Sequence[Mark]) -> None:
    """Put the keys above ``ax``, to be read across, in as few rows as fit."""
    for columns in range(len(keys), 0, -1):
        # matplotlib fills a legend column by column.
        down = [key for first in range(columns) for key in keys[first::columns]]
        handles, labels = [key.artist() for key in down], [key.quantity.label for key in down]
        legend = ax.legend(
            handles,
            labels,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            borderaxespad=0.2,
            ncols=columns,
            columnspacing=1.2,
            frameon=False,
            labelcolor=INK,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
        if legend.get_window_extent().width <= 1.1 * ax.bbox.width:  # the layout will widen the axes
            return


class Panel:
    """A title over one chart, or several side by side.

    Parameters
    ----------
    title : str
        The heading of the panel's card, or of its part of a figure.
    *charts : Chart
        From left to right. In an explorer they share one legend.

    Examples
    --------
    >>> from idm_explore.plots import Axis, Chart, Line, Panel
    >>> from idm_explore.plots.quantities import INCIDENCE
    >>> def marks(rates):
    ...     return [Line(INCIDENCE, [60, 70, 80], rates)]
    >>> plain = Chart(Axis("Age (years)"), Axis("Per person-year"), marks, width=2)
    >>> logarithmic = Chart(Axis("Age (years)"), Axis("Per person-year (log)", log=True), marks)
    >>> [chart.width for chart in Panel("Incidence on two scales", plain, logarithmic).charts]
    [2, 1.0]
    """

    def __init__(self, title: str, *charts: Chart) -> None:
        self.title, self.charts = title, charts


def legend_marks(marks: Iterable[Mark]) -> list[Mark]:
    """Return one mark for each quantity that has something to show, preferring a line to its band."""
    keys: dict[str, Mark] = {}
    for mark in marks:
        if isinstance(mark, Surface | Note):  # the colour bar, or its own words, explain it
            continue
        known = keys.get(mark.quantity.label)
        if np.isfinite(mark.heights).any() and (known is None or isinstance(known, Band)):
            keys[mark.quantity.label] = mark
    return list(keys.values())


def figure(panels: Sequence[Panel], result: object, baseline: object = None, caption: str = "") -> Figure:
    """Draw ``panels`` for ``result``, two to a row, on a new figure that pyplot does not know of.

    Parameters
    ----------
    panels : sequence of Panel
        What to draw; at least one.
    result : object
        What each chart's ``marks`` takes.
    baseline : object, optional
        Another result, drawn faintly in the units of ``result``.
    caption : str, optional
        Lines of text below the panels.

    Returns
    -------
    matplotlib.figure.Figure
        With 7.5 by 4.2 inches for each panel, and room for the caption. Its ``savefig`` writes a file.

    Examples
    --------
    >>> from idm_explore.plots import Axis, Chart, Line, Panel, figure
    >>> from idm_explore.plots.quantities import PREVALENCE
    >>> chart = Chart(Axis("Age (years)"), Axis("Ill (%)"), lambda p: [Line(PREVALENCE, [60, 80], p)])
    >>> drawn = figure([Panel("Prevalence", chart)], [2, 20], baseline=[3, 25])
    >>> [line.get_ydata().tolist() for line in drawn.axes[0].lines]
    [[3.0, 25.0], [2.0, 20.0]]
    """
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.08)
    lines = [part for line in caption.splitlines() for part in textwrap.wrap(line, 100 * columns)]
    whole = Figure(figsize=(7.5 * columns, 4.2 * rows + 0.16 * len(lines)), layout=layout)
    for panel, part in zip(panels, whole.subfigures(rows, columns, squeeze=False).flat, strict=False):
        part.suptitle(panel.title, x=0.01, ha="left", fontsize=14, fontweight="bold", parse_math=False)
        widths = [chart.width for chart in panel.charts]
        axes = part.subplots(1, len(widths), width_ratios=widths, squeeze=False)
        for chart, ax in zip(panel.charts, axes.flat, strict=True):
            chart.plot(result, ax, baseline)
    if lines or baseline is not None:
        words = "\n".join(lines) or "Faint curves show the baseline."
        whole.supxlabel(words, x=0.01, ha="left", color=INK, fontsize=9.5, parse_math=False)
    return whole
