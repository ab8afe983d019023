"""Adaptive quadrature on many intervals at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from idm_explore.model.checks import Array

# The end nodes sit just inside, so a jump on the border of an interval costs nothing.
_NODES = np.array([1e-9, 0.25, 0.5, 0.75, 1 - 1e-9])[:, None]
_BOOLE_AND_FOURTH_DIFFERENCE = np.array([np.array([7, 32, 12, 32, 7]) / 90, [1, -4, 6, -4, 1]])
_QUARTERS = np.arange(4) / 4
_MAX_DEPTH = 16
_MAX_PIECES = 200_000
_AT_ONCE = 3000  # intervals; their nodes then stay in the processor's cache


def interval_means(f: Callable[[Array, Any], Array], lower: Array, width: Array, tolerance: float) -> Array:
    """Return (1/w) ∫ f(x) dx over each interval [lower, lower + w].

    ``f(x, which)`` gets nodes of shape (5, n), and an index or slice that says which interval each column is in.
    A piece is quartered until its fourth difference is negligible, which closes in on jumps and kinks.
    ``tolerance`` bounds the error of the integral; a small integral is also held to a share of itself.
    """
    means = np.empty(lower.size)
    for first in reversed(range(0, lower.size, _AT_ONCE)):  # a rate that has to solve then does so once
        part = slice(first, first + _AT_ONCE)
        means[part] = _some_means(f, part, lower[part], width[part], tolerance)
    return means


def _some_means(
    f: Callable[[Array, Any], Array], part: slice, lower: Array, width: Array, tolerance: float
) -> Array:
    which, total = np.arange(lower.size), np.zeros(lower.size)
    for depth in range(_MAX_DEPTH + 1):
        mean, bend = _BOOLE_AND_FOURTH_DIFFERENCE @ f(
            lower + width * _NODES, which + part.start if depth else part
        )
        if not depth:
            allowed = 0.3 * np.minimum(tolerance, max(1e-4, 10 * tolerance) * np.abs(mean) * width + 1e-13)
        rough = np.flatnonzero((np.abs(bend) - 10 * tolerance * np.abs(mean)) * width > allowed)
        if depth == _MAX_DEPTH or rough.size > _MAX_PIECES:
            rough = rough[:0]
        mean[rough] = 0
        total += np.bincount(which, mean, total.size) / 4**depth if depth else mean
        if not rough.size:
            break
        which, allowed = which[rough].repeat(4), allowed[rough].repeat(4)
        lower = (lower[rough, None] + width[rough, None] * _QUARTERS).ravel()
        width = np.repeat(width[rough] / 4, 4)
    return total


def integrals(f: Callable[[Array, Any], Array], lower: Array, upper: Array, tolerance: float) -> Array:
    """Integrate from each lower to each upper limit, in pieces of at most a year."""
    pieces = np.maximum(np.ceil(upper - lower), 1).astype(int)
    owner = np.repeat(np.arange(lower.size), pieces)
    start = lower[owner] + np.arange(owner.size) - (pieces.cumsum() - pieces)[owner]
    width = np.minimum(upper[owner] - start, 1)
    means = interval_means(lambda x, k: f(x, owner[k]), start, width, tolerance)
    return np.bincount(owner, means * width, lower.size).astype(float)
