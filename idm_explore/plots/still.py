"""Figures small enough to store in a notebook."""

from __future__ import annotations

import io
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

_DOTS_PER_INCH, _PIXELS_PER_INCH = 120, 80  # stored, and on screen


class Still:
    """A figure that shows itself as a PNG of few colours; ``description`` is for those who cannot see it."""

    def __init__(self, figure: Figure, description: str) -> None:
        self.figure, self.description = figure, description

    def __repr__(self) -> str:
        return f"<Figure: {self.description}>"

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        drawn, packed = io.BytesIO(), io.BytesIO()
        self.figure.savefig(drawn, format="png", dpi=_DOTS_PER_INCH, facecolor="white")
        Image.open(drawn).convert("RGB").quantize(96, Image.Quantize.MAXCOVERAGE).save(
            packed, "png", optimize=True
        )
        return packed.getvalue(), {
            "width": round(self.figure.get_figwidth() * _PIXELS_PER_INCH),
            "alt": self.description,
        }
