"""A prediction that is drawn. `browser/sketch.js` does the drawing, as heights at the places that are given here."""

from __future__ import annotations

import json
from contextlib import closing
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from idm_explore.course.states import give_only
from idm_explore.course.tasks import Guide
from idm_explore.model.errors import InputError
from idm_explore.plots import Chart, Line, Mark, Panel, Points, Quantity
from idm_explore.plots.axes import tick_label
from idm_explore.plots.live import draw, panel_html
from idm_explore.plots.marks import Factors, runs
from idm_explore.plots.markup import tag
from idm_explore.plots.panels import INK
from idm_explore.plots.svg import Pen, Scale
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.explorer import explorer_of

PLACES = 41  # of which the keyboard visits every fifth
SKETCHED = Quantity("Your sketch", "#9B59D0", dash=(1.5, 1))


class Sketch:
    """The first curve of a panel's chart that differs between the ``present`` result and the ``true`` one."""

    def __init__(self, panel: Panel, chart: Chart, present: object, true: object) -> None:
        self._title, self._result, self._chart = panel.title, present, chart.of(present)
        self._present, self._truth = _moving_curve(self._chart, present, true)
        spaced = np.geomspace if self._chart.x.log else np.linspace
        self._places = spaced(self._present.x[0], self._present.x[-1], PLACES)
        self._view = self._chart.view([*self._chart.marks(present), self._truth, *self._other_guesses()])
        x, y = chart.x.of(present), chart.y.of(present)
        self._to_library_units = Factors(1 / (x.factor * x.unit.factor), 1 / (y.factor * y.unit.factor))
        self._last_text, self._marks = "", list[Mark]()

    def _other_guesses(self) -> list[Mark]:
        """Return curves for which to leave room, so that the axis does not tell which way the truth lies."""
        axis, now, true = self._chart.y, self._heights(self._present), self._heights(self._truth)
        may_be_negative = min(now.min(), true.min(), *axis.include) < 0
        lowest = axis.floor if may_be_negative else 0
        foot = 0 if 0 in axis.include else now.min()
        guesses = (2 * now - true, now + (now - foot) / 2)
        return [Line(SKETCHED, self._places, guess.clip(lowest, axis.ceiling)) for guess in guesses]

    def _heights(self, curve: Line) -> np.ndarray:
        return np.interp(self._places, curve.x, curve.y)

    def _drawn(self, text: str) -> Line | None:
        """Return the curve that the browser wrote as a list of heights, with null for a gap; None if it is none."""
        try:
            heights = np.array(json.loads(text), dtype=float)
        except (ValueError, TypeError, OverflowError, RecursionError):
            return None
        if heights.shape != (PLACES,) or np.isfinite(heights).sum() < 2:
            return None
        return Line(SKETCHED, self._places, heights.clip(*self._view.y))

    def pad(self, field: Markup) -> Markup:
        """Return the chart to draw on, with the ``field`` that holds the heights."""
        pad = tag(
            "div",
            panel_html([draw(self._chart, self._result, view=self._view)]),
            class_="idm-pad",
            tabindex=0,
            role="application",
            aria_label="Your sketch. The left and right arrow keys choose a point, and up and down move it.",
            data_places=json.dumps(self._places.round(6).tolist()),
            data_present=json.dumps(self._heights(self._present).tolist()),
            style=f"--sketch:{SKETCHED.colour}",
        )
        advice = f"Redraw “{self._present.quantity.label}” by pointer, finger or arrow keys."
        rub_out = tag("button", "Rub out", type="button", data_rub=True)
        foot = tag("div", tag("span", advice, role="status"), rub_out, class_="idm-row")
        return tag("div", tag("h3", self._title), pad, field, foot, class_="idm-card idm-sketch")

    def marks(self, text: str, with_truth: bool) -> list[Mark]:
        """Return what to add to the explorer's chart, in the library's units. The same text gives the same marks."""
        if text != self._last_text:
            drawn = self._drawn(text)
            marks = [drawn, self._answer()] if drawn else []
            self._last_text, self._marks = text, [mark.scaled(self._to_library_units) for mark in marks]
        return self._marks if with_truth else self._marks[:1]

    def _answer(self) -> Line:
        look = replace(self._truth.quantity, label="The answer", dash=(5, 1.2, 1, 1.2))
        return Line(look, self._truth.x, self._truth.y)

    def picture(self, text: str) -> str:
        """Return an image in SVG of the sketch with the present curve and the true one, to hand in; or nothing."""
        if not (drawn := self._drawn(text)):
            return ""
        chart, view = self._chart, self._view
        x, y = Scale(view.x, chart.x.log), Scale(view.y, chart.y.log, upward=True)
        left, top, width, height = 70, 30, 390, 170

        def across(values: np.ndarray | float) -> np.ndarray:
            return (left + width * (x(values) - x.start) / x.length).round(1)

        def down(values: np.ndarray | float) -> np.ndarray:
            return (top + height * (y(values) - y.start) / y.length).round(1)

        parts = [
            tag("text", chart.x.label, x=left + width / 2, y=top + height + 34),
            tag("text", chart.y.label, transform=f"translate(14 {top + height / 2}) rotate(-90)"),
        ]
        for value in chart.x_ticks(view, width):
            parts.append(tag("text", tick_label(value), x=float(across(value)), y=top + height + 16))
        for value in chart.y.ticks(view.y):
            parts.append(
                tag("text", tick_label(value), x=left - 6, y=float(down(value)) + 4, text_anchor="end")
            )
            parts.append(tag("path", d=f"M{left} {down(value)}h{width}", stroke="#ddd"))
        before = Line(Quantity("Before", INK), self._present.x, self._present.y)
        for k, curve in enumerate((before, drawn, self._answer())):
            points, pen = np.array([across(curve.x), down(curve.y)]).T, Pen.of(curve)
            path = f"M{left + 130 * k} 10h24"  # its key
            for start, stop in runs(np.isfinite(points.sum(axis=1))):
                path += "M" + " ".join(f"{a:g} {b:g}" for a, b in points[start:stop])
            parts.append(pen.stroke(path, fill="none", stroke=pen.colour, stroke_width=2))
            parts.append(tag("text", curve.quantity.label, x=left + 130 * k + 30, y=14, text_anchor="start"))
        look = "font:12px sans-serif;text-anchor:middle"
        inner = tag("g", parts, fill=INK)
        return tag("svg", inner, xmlns="http://www.w3.org/2000/svg", width=480, height=240, style=look)


def sketch_of(guide: Guide, number: int) -> Sketch:
    """Return the sketch of a task. Its curves come from an explorer of their own, which no student has changed."""
    task, topic = guide.tasks[number - 1], named_topic(guide.topic)
    panel_number, chart_number = task.sketched
    panel = topic.panels[panel_number - 1]
    try:
        with closing(explorer_of(topic, None, guide.start(task))) as explorer:
            give_only(explorer, task.tables)
            present = explorer.result
            explorer.set(**task.states[0])
            return Sketch(panel, panel.charts[chart_number - 1], present, explorer.result)
    except InputError as error:
        raise InputError(f"In task {number}: {error}") from None


def _curves(chart: Chart, result: object) -> dict[str, Line]:
    """Return the first line or row of points of each colour that runs from left to right, without its gaps."""
    curves: dict[str, Line] = {}
    for mark in chart.marks(result) if result is not None else ():
        if not isinstance(mark, Line | Points):
            continue
        known = np.isfinite(mark.x + mark.y)
        x = mark.x[known]
        if x.size and x[0] < x[-1] and (np.diff(x) >= 0).all():
            curves.setdefault(mark.quantity.colour, Line(mark.quantity, x, mark.y[known]))
    return curves


def _moving_curve(chart: Chart, present: object, true: object) -> tuple[Line, Line]:
    """Return the first curve that visibly differs between the two results, as it is in each."""
    later = _curves(chart, true)
    for colour, now in _curves(chart, present).items():
        if colour in later:
            then = np.interp(now.x, later[colour].x, later[colour].y)
            if np.abs(then - now.y).max() > 0.01 * np.abs(now.y).max():
                return now, later[colour]
    raise InputError(
        "That chart has no curve at the task's start that its first state moves. "
        "Choose another panel or chart, or change the start or the state."
    )
