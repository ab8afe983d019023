"""The numbers above the panels."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from idm_explore.plots import Quantity
from idm_explore.plots.axes import brief
from idm_explore.plots.markup import NOTHING, tag
from idm_explore.plots.units import Unit, is_rare

_NONE, _FEW = 1e-9, 0.001  # proportions


@dataclass(frozen=True)
class Headline:
    """A number above the panels, with the baseline's below it in the same unit.

    Parameters
    ----------
    label : str
        The words above the number.
    value : callable
        Takes the result, and returns the number. NaN and infinity are shown as a dash.
    format : str
        Writes the number and its unit, as in ``"{:.1f} years"``, or ``"{:.1%}"`` for a proportion.
    quantity : Quantity, optional
        Lends its colour, to tie the number to a curve.
    digits : int, optional
        Significant digits to round to, for a number of any size.
    rare : (float, str), optional
        A factor and words, such as ``(1e5, "per 100,000")``. They take over from ``format`` where the result has a
        true field ``rare``, and the number then has three significant digits.
    whom : callable, optional
        Takes the result, and says whom the number counts. The words stand below it.
    what : callable, optional
        The same for what it counts, where the label could mislead. It may return no words.

    Examples
    --------
    >>> from idm_explore.widgets import Headline
    >>> ill = Headline("Prevalence", lambda counts: counts["ill"] / counts["alive"], "{:.1%}")
    >>> ill.format.format(ill.value({"ill": 30, "alive": 400})), ill.unit
    ('7.5%', 'proportion')
    """

    label: str
    value: Callable[[Any], float]
    format: str = "{:.3g}"
    quantity: Quantity | None = None
    digits: int | None = None
    rare: tuple[float, str] | None = None
    whom: Callable[[Any], str] | None = None
    what: Callable[[Any], str] | None = None

    def counted(self, result: object) -> str:
        """Return the words on what and whom the number counts."""
        parts = [words(result) for words in (self.what, self.whom) if words]
        return ": ".join(filter(None, parts))

    @property
    def unit(self) -> str:
        """The words after the number; "proportion" for a value that is only shown as a percentage."""
        return "proportion" if "%}" in self.format else self.format.rpartition("}")[2].strip()


def headlines_html(headlines: Sequence[Headline], result: object, baseline: object) -> Markup:
    """Return the headline numbers, each with the baseline's below it."""
    if not headlines:
        return NOTHING
    return tag("dl", [_tile(headline, result, baseline) for headline in headlines])


def _tile(headline: Headline, result: object, baseline: object) -> Markup:
    rare_unit = Unit(*headline.rare) if headline.rare and is_rare(result) else None
    unit = f" {rare_unit.words}" if rare_unit else ""
    now = _written(headline, headline.value(result), rare_unit)
    before = None if baseline is None else _written(headline, headline.value(baseline), rare_unit)
    whom = headline.whom(result) if headline.whom else ""
    if before is None:
        compared = None
    elif headline.whom and (others := headline.whom(baseline)) != whom:
        compared = tag("small", f"baseline {before}{unit}{_difference(others, whom)}")
    elif before == now:
        compared = tag("small", "as the baseline")
    else:
        compared = tag("small", f"baseline {before}{unit}")
    number = tag("b", "–") if now is None else tag("b", now, tag("span", unit) if unit else None)
    style = f"border-color:{headline.quantity.colour}" if headline.quantity else None
    words = headline.counted(result)
    counted = tag("span", words, class_="idm-whom") if words else None
    return tag("div", tag("dt", headline.label), tag("dd", number, counted, compared), style=style)


def _difference(others: str, whom: str) -> str:
    """Return, in brackets, those of the words on the baseline's people that the present ones lack."""
    parts = [part for part in others.split(", ") if part not in whom.split(", ")]
    return f" ({', '.join(parts) or others})"


def _written(headline: Headline, value: float, rare_unit: Unit | None) -> str | None:
    """Return a value in the headline's format, or as a bare number of the ``rare_unit``; None if it is no number."""
    if not math.isfinite(value):
        return None
    if rare_unit:
        return brief(rare_unit.factor * value)
    if headline.rare and headline.unit == "proportion" and _NONE < value < _FEW:
        return f"{100 * value:.{1 - math.floor(math.log10(100 * value))}f}%"  # two digits, not "0.0%"
    written = headline.format.format(value)
    number = written.partition(" ")[0]
    figures = re.sub(r"\D", "", number).lstrip("0")
    # Only where the format shows more, or 76.53 would be rounded twice: to 76.5, and then to 76.
    if headline.digits and len(figures) > headline.digits:
        written = headline.format.format(float(f"{value:.{headline.digits}g}"))
    written = re.sub(r"^\+(?=[0.]+(?![\d.]))", "", written)  # zero has no sign
    return re.sub(r"^-", "−", written)
