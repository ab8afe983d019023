"""Marks as SVG that stretches to any size, while its lines, dots and letters keep theirs.

A path's numbers are the plotted values times a round factor, so the browser reads them out without being told more.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from html import escape

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.plots.axes import Limits
from idm_explore.plots.marks import WEIGHT, Band, Line, Mark, Note, Points, Shades, Surface, runs


class Scale:
    """From values along one axis to the numbers in a path, and to percent of the chart. Upwards is negative."""

    def __init__(self, limits: Limits, log: bool = False, upward: bool = False) -> None:
        self.log, self.upward = log, upward
        low, high = np.log10(limits).tolist() if log else limits
        self.factor = (-1 if upward else 1) * 10.0 ** (3 - round(math.log10(high - low)))
        self.start, self.length = (high if upward else low) * self.factor, (high - low) * abs(self.factor)

    def __call__(self, values: Array | float) -> Array:
        if self.log:
            with np.errstate(all="ignore"):  # a value of 0 leaves a gap
                values = np.log10(values)
        return np.asarray(values) * self.factor + 0.0

    def percent(self, value: float) -> str:
        return f"{100 * (float(self(value)) - self.start) / self.length:.2f}%"


def marks_svg(marks: Iterable[Mark], x: Scale, y: Scale, baseline: bool = False, edged: bool = False) -> str:
    """Return bands, then lines, then points. ``edged`` gives them a white edge, to stand out on a surface."""
    ordered = sorted(marks, key=lambda mark: isinstance(mark, Points) - isinstance(mark, Band))
    return "".join(
        _path(mark, x, y, baseline, edged) for mark in ordered if isinstance(mark, Line | Points | Band)
    )


def signs_svg(marks: Iterable[Mark], x: Scale, y: Scale) -> str:
    """Return the crosses and notes, which must not be stretched, placed in percent."""
    parts = []
    for mark in marks:
        if isinstance(mark, Note) or (isinstance(mark, Points) and mark.quantity.marker != "o"):
            known = np.isfinite(x(mark.x) + y(mark.y))
            sign = f"<text>{escape(mark.quantity.label)}</text>" if isinstance(mark, Note) else CROSS
            parts += [
                f'<svg class="idm-sign" x="{x.percent(a)}" y="{y.percent(b)}" '
                f'color="{escape(mark.quantity.colour)}">{sign}</svg>'
                for a, b in zip(mark.x[known], mark.y[known], strict=True)
            ]
    return "".join(parts)


def surface_svg(surface: Surface, shades: Shades, x: Scale, y: Scale) -> str:
    """Return filled contours, with the grid's values for the read-out."""
    grid = ";".join(_numbers(values.ravel()) for values in (surface.x, surface.y, surface.z))
    areas = ""
    for colour, rings in surface.contours(shades):
        path = "".join(
            "M" + _numbers(np.column_stack([x(ring[:, 0]), y(ring[:, 1])]).ravel()) for ring in rings
        )
        areas += f'<path d="{path}" fill="{colour}" stroke="{colour}"/>'
    return (
        f'<g class="idm-surface" data-label="{escape(surface.quantity.label)}" data-grid="{grid}">{areas}</g>'
    )


def swatch(mark: Mark) -> str:
    """Return a mark's look, for a legend."""
    shape = _stroke(mark, "M0 5h22")
    if isinstance(mark, Band):
        shape = _stroke(mark, "M0 0h22v10h-22")
    elif isinstance(mark, Points):
        shape = _stroke(mark, "M14 5h.001") + f'<svg class="idm-sign" x="14" y="5">{CROSS}</svg>' * (
            mark.quantity.marker != "o"
        )
    return (
        f'<svg width="22" height="10" color="{escape(mark.quantity.colour)}" aria-hidden="true">{shape}</svg>'
    )


CROSS = '<path d="M-3.4 -3.4l6.8 6.8m0 -6.8l-6.8 6.8"/>'


def _numbers(values: Array) -> str:
    return ("%.6g " * values.size) % tuple(values.tolist())


def _stroke(mark: Mark, path: str, more: str = "") -> str:
    quantity = mark.quantity
    kind = "band" if isinstance(mark, Band) else "line" if isinstance(mark, Line) else "dots"
    if kind == "dots" and quantity.marker != "o":
        kind = "crosses"
    elif kind == "line" and quantity.dash:
        more += f' stroke-dasharray="{" ".join(f"{WEIGHT * length:g}" for length in quantity.dash)}"'
    return f'<path class="idm-{kind}" color="{escape(quantity.colour)}" d="{path}"{more}/>'


def _path(mark: Mark, x: Scale, y: Scale, baseline: bool, edged: bool) -> str:
    at = np.column_stack([x(mark.x), y(mark.y)])
    known = np.isfinite(at.sum(axis=1))
    label = f' data-label="{escape(mark.quantity.label)}"' + " data-baseline" * baseline
    if isinstance(mark, Band):
        upper = np.column_stack([at[:, 0], y(mark.upper)])
        parts = runs(known & np.isfinite(upper[:, 1]))
        path = "".join("M" + _numbers(np.vstack([at[i:j], upper[i:j][::-1]]).ravel()) for i, j in parts)
        return _stroke(mark, path, label * bool(mark.y.any()))  # shading down to 0 has nothing to read out
    if isinstance(mark, Points):
        path = ("M%.6g %.6g h.001" * known.sum()) % tuple(at[known].ravel().tolist())
    else:
        path = "".join("M" + _numbers(at[i:j].ravel()) for i, j in runs(known))
    return _stroke(mark, path, " data-edge") * edged + _stroke(mark, path, label)
