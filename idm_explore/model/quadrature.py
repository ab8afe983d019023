"""Adaptive quadrature on many intervals at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np

from idm_explore.model.checks import Array, Index

#: ``f(x, which)`` gets points of shape (5, n), and says by ``which`` in which interval each column lies.
Integrand = Callable[[Array, Index], Array]

# The outer samples sit just inside, so a jump on the border of an interval costs nothing.
_SAMPLES = np.array([1e-9, 0.25, 0.5, 0.75, 1 - 1e-9])
# The fourth difference says how far f strays from a cubic. It can vanish by chance, so a little of the third is added.
_DIFFERENCES = np.array([[1, -4, 6, -4, 1], np.array([-1, 2, 0, -2, 1]) / 50])
_DEEPEST = 16
_MOST_PIECES = 200_000
_AT_ONCE = 4000  # intervals; more would not fit the processor's cache


def moments(
    f: Integrand, lower: Array, width: Array, tolerance: float, count: int, longest: float = 1
) -> Array:
    """Return ∫₀¹ θᵏ f(lower + θ width) dθ for k < ``count``, with a row for each k and a column for each interval.

    An interval is cut into parts of at most ``longest`` years, with five samples each. A part is quartered until f
    follows a cubic on it, which closes in on jumps and kinks. ``tolerance`` bounds the error of ∫ f dx; a small
    integral is also held to a share of itself.
    """
    needed = np.maximum(np.ceil(width / longest - 1e-9), 1).astype(int)
    if needed.max(initial=1) == 1:
        return _closing_in(f, lower, width, np.arange(lower.size), tolerance, count)
    # Intervals with the same number of parts are cut and joined together, but all are sampled in one go.
    numbers_of_parts = np.flatnonzero(np.bincount(needed)).tolist()
    groups = {parts: np.flatnonzero(needed == parts) for parts in numbers_of_parts}
    pieces = [_cut(lower, width, which, parts) for parts, which in groups.items()]
    starts, widths, owners = (np.concatenate(column) for column in zip(*pieces, strict=True))
    found = _closing_in(f, starts, widths, owners, tolerance, count)
    result = np.empty((count, lower.size))
    for parts, which in groups.items():
        of_group, found = np.hsplit(found, [parts * which.size])
        result[:, which] = _joined(of_group, parts)
    return result


def _closing_in(
    f: Integrand,
    lower: Array,
    width: Array,
    which: Index,
    tolerance: float,
    count: int,
    allowed: Array | None = None,
    depth: int = 0,
) -> Array:
    """Return the moments of pieces from five samples each, or from their quarters where f is rough."""
    values = np.empty((5, lower.size))
    # Oldest first: an m0 that a model implies then solves that model once, and not again for each further age.
    for first in reversed(range(0, lower.size, _AT_ONCE)):
        part = slice(first, first + _AT_ONCE)
        values[:, part] = f(lower[part] + width[part] * _SAMPLES[:, None], which[part])
    result, bend = _from_samples(count) @ values, np.abs(_DIFFERENCES @ values).sum(axis=0)
    size = np.abs(result[0])
    if allowed is None:
        # The tolerance, or 0.01% of a small integral; with a margin, since an interval has many parts.
        allowed = 0.3 * np.minimum(tolerance, max(1e-4, 10 * tolerance) * size * width + 1e-13)
    bend -= 10 * tolerance * size  # the rule is far more accurate than a slight bend suggests
    rough = np.flatnonzero(bend * width > allowed)
    if 0 < rough.size <= _MOST_PIECES and depth < _DEEPEST:
        lower, width, each = _cut(lower, width, rough, 4)
        quarters = _closing_in(f, lower, width, which[each], tolerance, count, allowed[each], depth + 1)
        result[:, rough] = _joined(quarters, 4)
    return result


def _cut(lower: Array, width: Array, which: Index, parts: int) -> tuple[Array, Array, Index]:
    """Cut the intervals ``which`` into equal parts. Return each part's lower end, width and interval."""
    each = np.concatenate([which] * parts)
    theta = (np.arange(parts) / parts).repeat(which.size)
    return lower[each] + width[each] * theta, width[each] / parts, each


def _joined(of_parts: Array, parts: int) -> Array:
    """Return the moments of intervals from those of the parts that `_cut` made."""
    return _from_parts(len(of_parts), parts) @ of_parts.reshape(len(of_parts) * parts, -1)


@cache
def _from_samples(count: int) -> Array:
    """The moments of the quartic through the samples."""
    of_powers = 1 / (np.arange(count)[:, None] + np.arange(5) + 1)
    return of_powers @ np.linalg.inv(np.vander(_SAMPLES, increasing=True))


@cache
def _from_parts(count: int, parts: int) -> Array:
    """In part q, θ = (q + φ) / parts. So θᵏ is a sum of the powers φʲ, by the binomial theorem."""
    matrix = np.zeros((count, count, parts))
    for k in range(count):
        for j in range(k + 1):
            for q in range(parts):
                matrix[k, j, q] = comb(k, j) * float(q) ** (k - j) / parts ** (k + 1)
    return matrix.reshape(count, -1)


def interval_means(f: Integrand, lower: Array, width: Array, tolerance: float) -> Array:
    """Return (1/w) ∫ f(x) dx over each interval [lower, lower + w]."""
    return moments(f, lower, width, tolerance, 1)[0]


def integrals(f: Integrand, lower: Array, upper: Array, tolerance: float) -> Array:
    """Integrate from each lower to each upper limit, in whole years from the lower one."""
    pieces = np.maximum(np.ceil(upper - lower), 1).astype(int)
    owner, place = runs(pieces)
    start = lower[owner] + place
    order = np.argsort(start)  # so that a rate of age alone is asked for each age just once
    owner, start = owner[order], start[order]
    width = np.minimum(upper[owner] - start, 1)
    means = interval_means(lambda x, k: f(x, owner[k]), start, width, tolerance)
    return np.bincount(owner, means * width, lower.size).astype(float)


def runs(lengths: Index) -> tuple[Index, Index]:
    """Lay runs end to end; return each item's run, and its place in it. [2, 3] gives 0 0 1 1 1 and 0 1 0 1 2."""
    run = np.repeat(np.arange(lengths.size), lengths)
    return run, np.arange(run.size) - (lengths.cumsum() - lengths)[run]
