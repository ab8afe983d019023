"""One row of a table spelt out, from its cells to its value, so that a reader can check it by hand."""

from __future__ import annotations

import math
import re

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.tables.age_table import group_label


def telling_row(values: Array) -> int:
    """Return the position of the middle one of the values above 0."""
    positive = np.flatnonzero(values > 0)
    return int(positive[positive.size // 2]) if positive.size else int(np.isfinite(values).argmax())


def working(lower: float, upper: float, written: str, how: str, value: float, kind: str) -> str:
    """Return a sentence such as "Age 65-69: 122 deaths / 61,000 people = 200 per 100,000 a year."

    It quotes the age as it was ``written``, if that has other numbers than the group that it was taken for.
    """
    ages = group_label(lower, upper).replace("–", "-")
    if written and not set(re.findall(r"\d+", written)) <= {*re.findall(r"\d+", ages), f"{upper:g}"}:
        if upper < math.inf:
            ages = f"{lower:.4g} to under {upper:.4g}"
        ages += f" years ({written!r:.40})"
    return f"Age {ages}: {how} = {_in_words(value, kind)}."


def total(lower: Array, upper: Array, people: Array) -> str:
    """Return the sentence on all of a population."""
    return f"In total it has {people.sum():,.0f} people aged {group_label(lower[0], upper[-1])}."


def figure(value: float, digits: int = 8) -> str:
    """Write a number with thousands set apart, with no exponent unless it is tiny, and with no false digits."""
    if not 1e-4 <= abs(value) < math.inf:
        return f"{value:.{min(digits, 4)}g}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    return f"{value:,.{places}f}".rstrip("0").rstrip(".") if places else f"{value:,.0f}"


def _in_words(value: float, kind: str) -> str:
    if kind == "population":
        return f"{figure(value)} people"
    if kind == "ratio":
        return f"a ratio of {figure(value, 4)}"
    if kind == "prevalence":
        return f"{figure(100 * value, 4)}%" if value >= 1e-3 else f"{figure(1e5 * value, 4)} per 100,000"
    return f"{figure(1e5 * value, 4)} per 100,000 a year"
