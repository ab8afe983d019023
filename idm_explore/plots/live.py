"""A chart as HTML and SVG that fit any screen, with a description for those who cannot see it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from idm_explore.model.checks import Array
from idm_explore.plots.axes import Axis, Limits, brief, tick_label
from idm_explore.plots.marks import Band, Mark, Note, Surface
from idm_explore.plots.markup import joined, tag
from idm_explore.plots.panels import Chart, View, legend_marks
from idm_explore.plots.svg import Pen, Scale, marks_svg, signs_svg, surface_svg, swatch

_FOOT = tag("line", x2="100%", y1="100%", y2="100%", class_="idm-rule")


class Picture(NamedTuple):
    """A drawn chart. ``frame`` (ticks), ``bar`` (colours) and ``under`` (baseline or surface) are kept if unchanged."""

    chart: Chart
    marks: Sequence[Mark]
    beneath: Sequence[Mark]
    view: View
    frame: Markup
    bar: Markup | None
    under: Markup
    html: Markup


def draw(
    chart: Chart,
    result: object,
    baseline: object = None,
    last: Picture | None = None,
    narrow: bool = False,
    view: View | None = None,
    added: Sequence[Mark] = (),
) -> Picture:
    """Return the picture that follows ``last``, whose limits it keeps where they serve, unless a ``view`` is given.

    The ``added`` marks lie beneath the chart's own.
    """
    scaled = replace(chart, marks=lambda _: added).of(result).marks(result) if added else ()
    chart = chart.of(result)
    marks = [*scaled, *chart.marks(result)]
    beneath: Sequence[Mark] = [mark for mark in marks if isinstance(mark, Surface)]
    if not chart.z and baseline is not None and baseline is not result:
        beneath = [mark for mark in chart.marks(baseline) if not isinstance(mark, Band | Note)]
    if last and (last.chart.x, last.chart.y, last.chart.z) != (chart.x, chart.y, chart.z):
        last = None
    view = view or chart.view([*marks, *beneath], last.view if last else None)
    if last and last.view != view:
        last = None
    x, y = Scale(view.x, chart.x.log), Scale(view.y, chart.y.log, upward=True)
    frame = last.frame if last else _frame(chart, view, x, y, narrow)
    bar = last.bar if last else _colour_bar(chart, view)
    if last and _alike(beneath, last.beneath):
        under = last.under
    elif chart.z:
        shades = chart.shades(view)
        under = joined(surface_svg(mark, shades, x, y) for mark in beneath if isinstance(mark, Surface))
    else:
        under = marks_svg(beneath, x, y, baseline=True)
    moving = tag(
        "svg",
        tag("g", under),
        marks_svg(marks, x, y, edged=bool(chart.z)),
        class_="idm-moving",
        viewBox=f"{x.start:.9g} {y.start:.9g} {x.length:.9g} {y.length:.9g}",
        preserveAspectRatio="none",
    )
    signs = tag("svg", signs_svg(marks, x, y), class_="idm-signs")
    axes = {
        name: {"label": axis.label, "factor": scale.factor, "log": scale.log}
        for name, axis, scale in (("x", chart.x, x), ("y", chart.y, y))
    }
    html = tag(
        "div",
        tag("span", chart.y.label, class_="idm-y"),
        tag("div", frame, moving, signs, class_="idm-plot"),
        bar,
        tag("span", chart.x.label, class_="idm-x"),
        class_="idm-chart",
        style=f"--share:{chart.width:g};--ticks:{_widest(chart.y, view.y)}ch",
        role="img",
        tabindex=0,
        aria_label=described(chart, marks),
        data_axes=json.dumps(axes),
    )
    return Picture(chart, marks, beneath, view, frame, bar, under, html)


def panel_html(pictures: Sequence[Picture]) -> Markup:
    """Return the charts of one panel under their common legend."""
    keys = legend_marks(mark for picture in pictures for mark in picture.marks)
    legend = [tag("span", swatch(Pen.of(mark)), mark.quantity.label) for mark in keys]
    charts = [picture.html for picture in pictures]
    return joined(tag("p", legend, class_="idm-legend"), tag("div", charts, class_="idm-charts"))


def described(chart: Chart, marks: Sequence[Mark]) -> str:
    """Say what a chart shows: where each curve starts and ends, and any peak or trough between."""
    parts = [f"{chart.y.label} by {chart.x.label}"]
    for mark in marks:
        if isinstance(mark, Surface):
            parts.append(
                f"{mark.quantity.label} ranges from {brief(np.nanmin(mark.z))} to {brief(np.nanmax(mark.z))}"
            )
    for mark in legend_marks(marks):
        known = np.isfinite(mark.x + mark.y)
        if known.any() and not isinstance(mark, Band):
            parts.append(f"{mark.quantity.label} {_course(mark.x[known], mark.y[known])}")
    return ". ".join(parts) + "."


def _course(x: Array, y: Array) -> str:
    """Say how a curve runs, in words that follow its name."""
    if x.size == 1:
        return f"is {brief(y[0])} at {x[0]:.4g}"
    if x[0] == x[-1]:  # an upright line
        return f"at {x[0]:.4g}"
    if y.min() == y.max():
        return f"is {brief(y[0])}"
    words = f"goes from {brief(y[0])} at {x[0]:.4g} to {brief(y[-1])} at {x[-1]:.4g}"
    for turn, k in (("highest", y.argmax()), ("lowest", y.argmin())):
        if 0 < k < x.size - 1:
            words += f", {turn} {brief(y[k])} at {x[k]:.4g}"
    return words


def _alike(these: Sequence[Mark], those: Sequence[Mark]) -> bool:
    return len(these) == len(those) and all(a.same_as(b) for a, b in zip(these, those, strict=True))


def _widest(axis: Axis, limits: Limits) -> int:
    return max(3, *(len(tick_label(value)) for value in axis.ticks(limits)))


def _frame(chart: Chart, view: View, x: Scale, y: Scale, narrow: bool) -> Markup:
    up = [_y_tick(value, y) for value in chart.y.ticks(view.y)]
    along = [_x_tick(value, x) for value in chart.x_ticks(view, 150 if narrow else 400)]
    return tag(
        "svg", tag("g", up, class_="idm-up"), _FOOT, tag("g", along, class_="idm-along"), class_="idm-frame"
    )


# Ticks are many, and hold nothing but numbers, so they are written out.
def _y_tick(value: float, y: Scale) -> Markup:
    look = "idm-rule" if value == 0 else "idm-grid"
    return Markup(
        f'<svg y="{y.percent(value)}"><text x="-5">{tick_label(value)}</text><line x2="100%" class="{look}"/></svg>'
    )


def _x_tick(value: float, x: Scale) -> Markup:
    return Markup(
        f'<svg x="{x.percent(value)}" y="100%"><line y2="4" class="idm-rule"/>'
        f'<text y="1.3em">{tick_label(value)}</text></svg>'
    )


def _colour_bar(chart: Chart, view: View) -> Markup | None:
    if not (chart.z and view.z):
        return None
    shades, z = chart.shades(view), Scale(view.z, upward=True)
    feet = shades.levels[:-1]
    steps = [f"{colour} 0 {z.percent(foot)}" for colour, foot in zip(shades.colours, feet, strict=True)]
    gradient = ",".join(reversed(steps))  # which runs from the top down
    ticks = [
        tag("text", tick_label(value), x="100%", dx=4, y=z.percent(value)) for value in chart.z.ticks(view.z)
    ]
    style = f"background:linear-gradient({gradient});margin-right:{_widest(chart.z, view.z) + 2}ch"
    return joined(
        tag("svg", ticks, class_="idm-bar", style=style), tag("span", chart.z.label, class_="idm-z")
    )
