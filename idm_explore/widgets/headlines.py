"""The numbers above the panels."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from idm_explore.plots import Quantity
from idm_explore.plots.axes import tick_label


@dataclass(frozen=True)
class Headline:
    """A number above the panels. ``value`` takes the result; ``format`` is as in ``"{:.1f} years"``."""

    label: str
    value: Callable[[Any], float]
    format: str = "{:.3g}"
    quantity: Quantity | None = None
    digits: int | None = None  # significant digits to round to, for a number of any size
    rare: tuple[float, str] | None = (
        None  # a factor and words that take over where the result says it is ``rare``
    )

    @property
    def unit(self) -> str:
        """The words after the number; "proportion" for a value that is only shown as a percentage."""
        return "proportion" if "%}" in self.format else self.format.rpartition("}")[2].strip()


def headlines_html(headlines: Sequence[Headline], result: Any, baseline: Any) -> str:
    """Return the headline numbers, each with the baseline's below it."""
    tiles = []
    for headline in headlines:
        now = _number(headline, result)
        before = "–" if baseline is None else _number(headline, baseline)
        colour = f' style="border-color:{escape(headline.quantity.colour)}"' if headline.quantity else ""
        compared = (
            "as the baseline"
            if before == now
            else f"baseline {before.partition('<span>')[0] if '<span>' in now else before}"
        )
        was = "" if before == "–" else f"<small>{compared}</small>"
        tiles.append(f"<div{colour}><dt>{escape(headline.label)}</dt><dd><b>{now}</b>{was}</dd></div>")
    return f"<dl>{''.join(tiles)}</dl>" if tiles else ""


def _number(headline: Headline, result: Any) -> str:
    value = headline.value(result)
    if headline.rare and result.rare and math.isfinite(value):
        return (
            f"{tick_label(float(f'{value * headline.rare[0]:.3g}'))}<span> {escape(headline.rare[1])}</span>"
        )
    figures = re.sub(r"\D", "", headline.format.format(value).partition(" ")[0]).lstrip("0")
    # Only where the format shows more, or 76.53 would be rounded twice: to 76.5, and then to 76.
    if headline.digits and len(figures) > headline.digits:
        value = float(f"{value:.{headline.digits}g}")
    written = re.sub(r"^\+(?=[0.]+(?![\d.]))", "", headline.format.format(value))  # zero has no sign
    return escape(re.sub(r"^-", "−", written)) if math.isfinite(value) else "–"
