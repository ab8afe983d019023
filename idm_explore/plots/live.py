"""A chart as HTML and SVG that fit any screen, with a description for those who cannot see it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np

from idm_explore.plots.axes import Axis, Limits, tick_label
from idm_explore.plots.marks import Band, Mark, Note, Surface
from idm_explore.plots.panels import Chart, View, legend_marks
from idm_explore.plots.svg import Scale, marks_svg, signs_svg, surface_svg, swatch


class Picture(NamedTuple):
    """A drawn chart. ``frame`` (ticks) and ``under`` (baseline or surface) are kept while they stay the same."""

    chart: Chart
    marks: Sequence[Mark]
    beneath: Sequence[Mark]
    view: View
    frame: str
    under: str
    html: str


def draw(
    chart: Chart,
    result: Any,
    baseline: Any = None,
    last: Picture | None = None,
    narrow: bool = False,
    view: View | None = None,
) -> Picture:
    """Return the picture that follows ``last``, whose limits it keeps where they serve, unless a ``view`` is given."""
    chart = chart.of(result)
    marks = chart.marks(result)
    beneath: Sequence[Mark] = [mark for mark in marks if isinstance(mark, Surface)]
    if not chart.z and baseline is not None and baseline is not result:
        beneath = [mark for mark in chart.marks(baseline) if not isinstance(mark, Band | Note)]
    if last and (last.chart.x, last.chart.y, last.chart.z) != (chart.x, chart.y, chart.z):
        last = None
    view = view or chart.view([*marks, *beneath], last.view if last else None)
    x, y = Scale(view.x, chart.x.log), Scale(view.y, chart.y.log, upward=True)
    last = last if last and last.view == view else None
    frame = last.frame if last else _frame(chart, view, x, y, narrow)
    if (
        last
        and len(beneath) == len(last.beneath)
        and all(a.same_as(b) for a, b in zip(beneath, last.beneath, strict=True))
    ):
        under = last.under
    elif chart.z:
        under = "".join(
            surface_svg(mark, chart.shades(view), x, y) for mark in beneath if isinstance(mark, Surface)
        )
    else:
        under = marks_svg(beneath, x, y, baseline=True)
    axes = {
        name: {"label": axis.label, "factor": scale.factor, "log": scale.log}
        for name, axis, scale in (("x", chart.x, x), ("y", chart.y, y))
    }
    html = (
        f'<div class="idm-chart" style="--share:{chart.width:g};--ticks:{_widest(chart.y, view.y)}ch" role="img" '
        f'tabindex="0" aria-label="{escape(described(chart, marks))}" data-axes="{escape(json.dumps(axes))}">'
        f'<span class="idm-y">{escape(chart.y.label)}</span><div class="idm-plot">{frame}'
        f'<svg class="idm-moving" viewBox="{x.start:.9g} {y.start:.9g} {x.length:.9g} {y.length:.9g}" '
        f'preserveAspectRatio="none"><g>{under}</g>{marks_svg(marks, x, y, edged=bool(chart.z))}</svg>'
        f'<svg class="idm-signs">{signs_svg(marks, x, y)}</svg></div>'
        f'{_colour_bar(chart, view)}<span class="idm-x">{escape(chart.x.label)}</span></div>'
    )
    return Picture(chart, marks, beneath, view, frame, under, html)


def panel_html(pictures: Sequence[Picture]) -> str:
    """Return the charts of one panel under their common legend."""
    keys = legend_marks(mark for picture in pictures for mark in picture.marks)
    legend = "".join(f"<span>{swatch(mark)}{escape(mark.quantity.label)}</span>" for mark in keys)
    return (
        f'<p class="idm-legend">{legend}</p><div class="idm-charts">{"".join(p.html for p in pictures)}</div>'
    )


def described(chart: Chart, marks: Sequence[Mark]) -> str:
    """Say what a chart shows: where each curve starts and ends, and any peak or trough between."""
    parts = [f"{chart.y.label} by {chart.x.label}"]
    for mark in marks:
        if isinstance(mark, Surface):
            parts.append(
                f"{mark.quantity.label} ranges from {_brief(np.nanmin(mark.z))} to {_brief(np.nanmax(mark.z))}"
            )
    for mark in legend_marks(marks):
        known = np.isfinite(mark.x + mark.y)
        x, y, label = mark.x[known], mark.y[known], mark.quantity.label
        if isinstance(mark, Band) or not x.size:
            continue
        if x.size > 1 and x[0] == x[-1]:
            parts.append(f"{label} at {x[0]:.4g}")
        elif y.min() == y.max():
            parts.append(f"{label} is {_brief(y[0])}" + f" at {x[0]:.4g}" * (x.size == 1))
        else:
            turns = [
                (word, k)
                for word, k in (("highest", y.argmax()), ("lowest", y.argmin()))
                if 0 < k < x.size - 1
            ]
            parts.append(
                f"{label} goes from {_brief(y[0])} at {x[0]:.4g} to {_brief(y[-1])} at {x[-1]:.4g}"
                + "".join(f", {word} {_brief(y[k])} at {x[k]:.4g}" for word, k in turns)
            )
    return ". ".join(parts) + "."


def _brief(value: float) -> str:
    return tick_label(float(f"{value:.3g}"))


def _widest(axis: Axis, limits: Limits) -> int:
    return max(3, *(len(tick_label(value)) for value in axis.ticks(limits)))


def _frame(chart: Chart, view: View, x: Scale, y: Scale, narrow: bool) -> str:
    up = "".join(
        f'<svg y="{y.percent(value)}"><text x="-5">{tick_label(value)}</text>'
        f'<line x2="100%" class="idm-{"grid" if value else "rule"}"/></svg>'
        for value in chart.y.ticks(view.y)
    )
    along = "".join(
        f'<svg x="{x.percent(value)}" y="100%"><line y2="4" class="idm-rule"/><text y="1.3em">'
        f"{tick_label(value)}</text></svg>"
        for value in chart.x_ticks(view, 150 if narrow else 400)
    )
    rule = '<line x2="100%" y1="100%" y2="100%" class="idm-rule"/>'
    return f'<svg class="idm-frame"><g class="idm-up">{up}</g>{rule}<g class="idm-along">{along}</g></svg>'


def _colour_bar(chart: Chart, view: View) -> str:
    if not (chart.z and view.z):
        return ""
    (levels, colours), z = chart.shades(view), Scale(view.z, upward=True)
    steps = [
        f"{colour} 0 {z.percent(level)}" for colour, level in zip(colours[::-1], levels[-2::-1], strict=True)
    ]
    ticks = "".join(
        f'<text x="100%" dx="4" y="{z.percent(value)}">{tick_label(value)}</text>'
        for value in chart.z.ticks(view.z)
    )
    return (
        f'<svg class="idm-bar" style="background:linear-gradient({",".join(steps)});'
        f'margin-right:{_widest(chart.z, view.z) + 2}ch">{ticks}</svg><span class="idm-z">'
        f"{escape(chart.z.label)}</span>"
    )
