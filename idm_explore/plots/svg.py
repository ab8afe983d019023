"""Marks as SVG that stretches to any size, while its lines, dots and letters keep theirs.

A path's numbers are the plotted values times a round factor, so the browser reads them out without being told more.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from markupsafe import Markup

from idm_explore.model.checks import Array
from idm_explore.plots.axes import Limits
from idm_explore.plots.marks import WEIGHT, Band, Line, Mark, Note, Points, Shades, Surface, is_shading, runs
from idm_explore.plots.markup import Attribute, joined, tag

_CROSS = tag("path", d="M-3.4 -3.4l6.8 6.8m0 -6.8l-6.8 6.8")


class Scale:
    """From values along one axis to the numbers in a path, and to percent of the chart. Upwards is negative."""

    def __init__(self, limits: Limits, log: bool = False, upward: bool = False) -> None:
        self.log = log
        low, high = np.log10(limits).tolist() if log else limits
        stretch = 10.0 ** (3 - round(math.log10(high - low)))  # to a length of about a thousand
        self.factor = -stretch if upward else stretch
        self.start = self.factor * (high if upward else low)
        self.length = stretch * (high - low)

    def __call__(self, values: Array | float) -> Array:
        if self.log:
            with np.errstate(all="ignore"):  # a value of 0 leaves a gap
                values = np.log10(values)
        return np.asarray(values) * self.factor + 0.0  # which turns −0 into 0

    def percent(self, value: float) -> str:
        place = float(np.log10(value) if self.log else value) * self.factor + 0.0
        return f"{100 * (place - self.start) / self.length:.2f}%"


class Pen(NamedTuple):
    """How a mark is drawn. The style sheet has a class for each ``kind``."""

    kind: Literal["band", "line", "dots", "crosses"]
    colour: str
    dashes: str | None = None

    @classmethod
    def of(cls, mark: Mark) -> Pen:
        quantity = mark.quantity
        if isinstance(mark, Band):
            return cls("band", quantity.colour)
        if isinstance(mark, Points):
            return cls("dots" if quantity.marker == "o" else "crosses", quantity.colour)
        dashes = " ".join(f"{WEIGHT * length:g}" for length in quantity.dash or ())
        return cls("line", quantity.colour, dashes or None)

    def stroke(self, path: str, **more: Attribute) -> Markup:
        return tag(
            "path", class_=f"idm-{self.kind}", color=self.colour, d=path, stroke_dasharray=self.dashes, **more
        )


def marks_svg(
    marks: Sequence[Mark], x: Scale, y: Scale, baseline: bool = False, edged: bool = False
) -> Markup:
    """Return bands, then lines, then points. ``edged`` gives them a white edge, to stand out on a surface."""
    paths = []
    for kind in (Band, Line, Points):
        for mark in marks:
            if not isinstance(mark, kind):
                continue
            pen, path = Pen.of(mark), _path(mark, x, y)
            if edged and not isinstance(mark, Band):
                paths.append(pen.stroke(path, data_edge=True))
            if is_shading(mark):  # which has nothing to read out
                paths.append(pen.stroke(path))
            else:
                paths.append(pen.stroke(path, data_label=mark.quantity.label, data_baseline=baseline))
    return joined(*paths)


def signs_svg(marks: Sequence[Mark], x: Scale, y: Scale) -> Markup:
    """Return the crosses and notes, which must not be stretched, placed in percent."""
    signs = []
    for mark in marks:
        if isinstance(mark, Note):
            sign = tag("text", mark.quantity.label)
        elif isinstance(mark, Points) and Pen.of(mark).kind == "crosses":
            sign = _CROSS
        else:
            continue
        known = np.isfinite(x(mark.x) + y(mark.y))
        signs += [
            tag("svg", sign, class_="idm-sign", x=x.percent(a), y=y.percent(b), color=mark.quantity.colour)
            for a, b in zip(mark.x[known], mark.y[known], strict=True)
        ]
    return joined(*signs)


def surface_svg(surface: Surface, shades: Shades, x: Scale, y: Scale) -> Markup:
    """Return filled contours, with the grid's values for the read-out."""
    grid = ";".join(_numbers(values) for values in (surface.x, surface.y, surface.z))
    areas = []
    for colour, rings in surface.contours(shades):
        path = "".join("M" + _numbers(_pairs(x(ring[:, 0]), y(ring[:, 1]))) for ring in rings)
        areas.append(tag("path", d=path, fill=colour, stroke=colour))
    return tag("g", *areas, class_="idm-surface", data_label=surface.quantity.label, data_grid=grid)


@lru_cache(maxsize=256)
def swatch(pen: Pen) -> Markup:
    """Return a sample of what ``pen`` draws, for a legend."""
    if pen.kind == "band":
        sample = pen.stroke("M0 0h22v10h-22")
    elif pen.kind == "line":
        sample = pen.stroke("M0 5h22")
    else:
        sample = pen.stroke("M14 5h.001")
    cross = tag("svg", _CROSS, class_="idm-sign", x=14, y=5) if pen.kind == "crosses" else None
    return tag("svg", sample, cross, width=22, height=10, color=pen.colour, aria_hidden=True)


def _pairs(x: Array, y: Array) -> Array:
    return np.array([x, y]).T


def _numbers(values: Array) -> str:
    return ("%.6g " * values.size) % tuple(values.ravel().tolist())


def _path(mark: Mark, x: Scale, y: Scale) -> str:
    """Return the path of a band, a line or points, with a new start after each gap."""
    at = _pairs(x(mark.x), y(mark.y))
    known = np.isfinite(at.sum(axis=1))
    if isinstance(mark, Points):  # a dot is a very short line with round ends
        return ("M%.6g %.6g h.001" * known.sum()) % tuple(at[known].ravel().tolist())
    if isinstance(mark, Band):
        upper = _pairs(at[:, 0], y(mark.upper))
        known &= np.isfinite(upper[:, 1])
        pieces = [np.vstack([at[start:stop], upper[start:stop][::-1]]) for start, stop in runs(known)]
    else:
        pieces = [at[start:stop] for start, stop in runs(known)]
    return "".join("M" + _numbers(piece) for piece in pieces)
