"""Penalised splines: a curve is a weighted sum of bell-shaped cubics, and is smooth if its weights are."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array


def cubic_basis(ages: Array, first: float, last: float, pieces: int) -> Array:
    """Return the cubic B-splines at ``ages``, shape (ages, pieces + 3). A curve is this times its coefficients.

    Knots cut the range from ``first`` to ``last`` into equal ``pieces``. One B-spline peaks at each knot, and one
    more a piece beyond each end.
    """
    position = (ages - first) / (last - first) * pieces
    peaks = np.arange(-1, pieces + 2)
    distance = np.abs(position[:, None] - peaks)
    wide, narrow = np.maximum(2 - distance, 0), np.maximum(1 - distance, 0)
    return (wide * wide * wide - 4 * narrow * narrow * narrow) / 6


def difference_matrix(count: int, order: int) -> Array:
    """Return D, such that D β holds the differences of that ``order`` between ``count`` coefficients β."""
    return np.diff(np.eye(count), order, axis=0)


def difference_penalty(count: int, order: int) -> Array:
    """Return P = Dᵀ D, such that β P β is the sum of the squared differences: the roughness of the curve."""
    differences = difference_matrix(count, order)
    return differences.T @ differences
