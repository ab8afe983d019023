"""Printed figures beside computed ones."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Mask
from idm_explore.model.results import Table

_WIDTH = 100  # characters in a line of prose


class Row(NamedTuple):
    """One figure, shown to ``decimals`` places. With a ``tolerance`` of NaN it is shown but not judged."""

    quantity: str
    printed: float
    computed: float
    tolerance: float
    decimals: int


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Table):
    """A paper's figures and ours, the ``reason`` for the tolerance, and a ``note`` on where the two differ."""

    title: str
    quantity: tuple[str, ...]
    printed: Array
    computed: Array
    tolerance: Array
    decimals: tuple[int, ...]
    reason: str
    note: str

    _columns = ("quantity", "printed", "computed", "difference", "tolerance", "within")

    @classmethod
    def of(cls, title: str, rows: Iterable[Row], reason: str, note: str) -> Comparison:
        """Collect rows into a table."""
        quantity, printed, computed, tolerance, decimals = zip(*rows, strict=True)
        printed_, computed_, tolerance_ = np.array([printed, computed, tolerance], dtype=float)
        return cls(title, quantity, printed_, computed_, tolerance_, decimals, reason, note)

    @property
    def difference(self) -> Array:
        """Computed minus printed."""
        return self.computed - self.printed

    @property
    def within(self) -> Mask:
        """For each row, whether it keeps to its tolerance. A figure that could not be computed does not."""
        return np.abs(self.difference) <= np.where(np.isnan(self.tolerance), np.inf, self.tolerance)

    def __repr__(self) -> str:
        cells = [["", "printed", "computed", "difference", "tolerance", ""]]
        for k, (quantity, places) in enumerate(zip(self.quantity, self.decimals, strict=True)):
            judged = not np.isnan(self.tolerance[k])
            if not self.within[k]:
                verdict = "OUTSIDE"
            elif judged:
                verdict = "ok"
            else:
                verdict = ""
            cells.append(
                [
                    quantity,
                    f"{self.printed[k]:.7g}",
                    f"{self.computed[k]:.{places}f}",
                    f"{self.difference[k]:+z.{places}f}",
                    f"{self.tolerance[k]:.{places}f}" if judged else "none",
                    verdict,
                ]
            )
        name_width, *figure_widths, _ = (max(map(len, column)) for column in zip(*cells, strict=True))
        lines = []
        for name, *figures, verdict in cells:
            aligned = [figure.rjust(width) for figure, width in zip(figures, figure_widths, strict=True)]
            lines.append("  ".join([name.ljust(name_width), *aligned, verdict]).rstrip())
        prose = [textwrap.fill(text, _WIDTH) for text in (f"Tolerance: {self.reason}", self.note)]
        return "\n\n".join([self.title, "\n".join(lines), *prose])
