"""Marks and lettering as SVG elements, for the live charts, which cannot wait for matplotlib.

Positions are in points from the top left. The looks are those of each mark's ``artist``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape

import numpy as np

from idm_explore.plots.marks import CROSS, DOT, WASH, WEIGHT, Array, Band, Mark, Note, Points, runs

Place = Callable[[Array, Array], Array]  # from x and y in the units of the axes to positions, shape (n, 2)


def marks_svg(marks: Iterable[Mark], place: Place, edged: bool = False) -> str:
    """Return bands, then lines, then points. ``edged`` gives them a white edge, to stand out on a surface."""
    ordered = sorted(marks, key=lambda mark: isinstance(mark, Points) - isinstance(mark, Band))
    return "".join(_mark(mark, place, edged) for mark in ordered)


def polyline(points: Array) -> str:
    """Return the path data of a line through ``points``."""
    return "M" + ("%.2f %.2f " * len(points)) % tuple(points.ravel().tolist())


def stroke(path: str, colour: str, width: float, style: str = "") -> str:
    """Return an unfilled path."""
    return (
        f'<path d="{path}" fill="none" stroke="{escape(colour)}" stroke-width="{width:g}" '
        f'stroke-linejoin="round" {style}/>'
    )


def text(words: str, x: float, y: float, anchor: str, size: float = 11.5, angle: int = 0) -> str:
    """Return ``words`` with their baseline through (x, y). The browser sets them, in the page's font."""
    place = f"translate({x:.1f} {y:.1f}) rotate({angle})"
    return f'<text transform="{place}" text-anchor="{anchor}" font-size="{size:g}">{escape(words)}</text>'


def _mark(mark: Mark, place: Place, edged: bool) -> str:
    quantity, at = mark.quantity, place(mark.x, mark.y)
    known, style = np.isfinite(at.sum(axis=1)), 'stroke-linecap="round"'
    if isinstance(mark, Note):
        return f'<g fill="{escape(quantity.colour)}">{text(quantity.label, at[0, 0], at[0, 1], "middle", 12)}</g>'
    if isinstance(mark, Band):
        upper = place(mark.x, mark.upper)
        parts = runs(known & np.isfinite(upper[:, 1]))
        path = "".join(polyline(np.vstack([at[i:j], upper[i:j][::-1]])) for i, j in parts)
        return f'<path d="{path}" fill="{escape(quantity.colour)}" opacity="{WASH}"/>'
    if isinstance(mark, Points):
        shape, width = "h0", float(DOT)
        if quantity.marker != "o":
            arm, width, style = 0.375 * CROSS, CROSS / 8**0.5, ""
            shape = f"m{-arm} {-arm}l{2 * arm} {2 * arm}m0 {-2 * arm}l{-2 * arm} {2 * arm}"
        path, edge = "".join(f"M{x:.2f} {y:.2f}{shape}" for x, y in at[known].tolist()), width + 5
    else:
        path, width, edge = "".join(polyline(at[i:j]) for i, j in runs(known)), WEIGHT, 5
        if quantity.dash:
            style = f'stroke-dasharray="{" ".join(f"{WEIGHT * length:g}" for length in quantity.dash)}"'
    return (stroke(path, "white", edge, style) if edged else "") + stroke(path, quantity.colour, width, style)
