"""A table is flat beyond its ends. No number may rest on that without a warning."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, TableByAge
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning
from idm_explore.model.rates import Rate, RateLike

Span = tuple[float, float]

_WORDS = {"a": "ages", "d": "durations", "t": "times"}
_ROUNDING = 1e-5  # years


class BeyondTable(DataWarning):
    """A table was read where it has no values."""


def exceeds(points: ArrayLike, span: Span) -> bool:
    """Say whether any of the ``points`` lies outside the ``span``."""
    points = np.asarray(points)
    if points.size == 0:
        return False
    first, last = span
    return bool(points.min() < first - _ROUNDING or points.max() > last + _ROUNDING)


def covers(subject: str, span: Span, variable: str = "a") -> str:
    """Say how far a table reaches, as in "The table of mortality covers only ages 50 to 75"."""
    first, last = span
    extent = f"from {first:g}" if np.isinf(last) else f"{first:g} to {last:g}"
    return f"{subject} covers only {_WORDS[variable]} {extent}"


def warn_beyond(subject: str, points: ArrayLike, span: Span, variable: str = "a") -> None:
    """Warn if a table is read outside its ``span``. The words omit the points, so that Python shows them once."""
    if not exceeds(points, span):
        return
    warning = BeyondTable(
        f"{covers(subject, span, variable)}. It was carried on beyond them, so numbers that rest on other "
        f"{_WORDS[variable]} may be wrong. Keep to these {_WORDS[variable]}, or give a table that reaches further."
    )
    doubt(warning)


def held_flat(subject: str, rate: RateLike, needed: Span) -> tuple[RateLike, list[str]]:
    """Return the rate, and a warning if it is a table short of the ``needed`` ages. The rate then warns no more."""
    if not isinstance(rate, TableByAge):
        return rate, []
    span = rate.span
    flat = Rate(subject, lambda a: rate(np.clip(a, *span)))
    if not exceeds(needed, span):
        return flat, []
    youngest, oldest = needed
    return flat, [
        f"{covers(subject, span)}, but ages {youngest:g} to {oldest:g} need it. Its nearest value was used, "
        "which may be far off. Give a table of all these ages."
    ]


def known_within(subject: str, source: RateLike, spans: Mapping[str, Span]) -> Rate:
    """Return the same rate, which warns like a table where it is read outside these ``spans`` of a, d or t."""
    rate = Rate(subject, source, "tadp")

    def values(**at: Array) -> Array:
        for variable in spans.keys() & at.keys():
            warn_beyond(subject, at[variable], spans[variable], variable)
        return rate.unchecked(at)

    return Rate(subject, values, "tadp", needs=rate.needs) if rate.needs else rate
