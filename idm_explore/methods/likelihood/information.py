"""The curvature of the log-likelihood at an estimate, and what it says about each parameter."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from idm_explore.methods.likelihood.binomial import NUDGE, Likelihood, Point, variance
from idm_explore.model.checks import Array, Mask

#: Combinations of parameters that move p less than this, relative to one parameter alone, are solver noise.
_FLAT = 1e-4


class Curvature(NamedTuple):
    """The inverse of the observed information, over the directions in which it exists."""

    covariance: Array
    on_bound: Mask  #: for each parameter, whether it is at the edge of what is allowed
    undetermined: Mask  #: for each parameter, whether it takes part in a flat direction
    newton: Array  #: the step to the maximum of the quadratic approximation
    distance: float  #: its length, in standard errors; inf where the likelihood curves upwards


class _Differences(NamedTuple):
    """The central differences of p over one step."""

    slope: Array
    bend: Array


def curvature(likelihood: Likelihood, point: Point) -> Curvature:
    """Return the inverse of −∇²ℓ = −Σ (ℓ″ ∇p ∇pᵀ + ℓ′ ∇²p), where ℓ′ and ℓ″ are derivatives in p.

    Only p is differenced, and along the principal axes of the expected information, by a tenth of a
    standard error. So neither the parameters' units nor a narrow ridge affects the result.
    """
    n, c, p = likelihood.counts.alive, likelihood.counts.cases, point.p
    v = variance(p)
    axes, on_bound, undetermined, push = _principal_axes(likelihood, point)
    reach = max(0.1, float(NUDGE * np.sqrt(n @ v)))

    def differences(step: Array) -> _Differences | None:
        ahead, behind = likelihood.trial(point.x + step), likelihood.trial(point.x - step)
        if ahead is None or behind is None:
            return None
        return _Differences(slope=(ahead.p - behind.p) / 2, bend=ahead.p + behind.p - 2 * p)

    steps, slopes, bends = [], [], []
    for axis in axes:
        for step in np.outer(reach / 4.0 ** np.arange(4), axis):
            found = differences(step)
            if found and (n / v) @ found.bend**2 < 0.25 * (n / v) @ found.slope**2:
                steps.append(step)
                slopes.append(found.slope)
                bends.append(found.bend)
                break
        else:  # Not straight over a thousandth of a standard error: that standard error means nothing.
            share = np.abs(axis / likelihood.steps)
            undetermined |= share > 0.01 * share.max()

    first = (c - n * p) / v  # ℓ′
    second = (c * (1 - p) ** 2 + (n - c) * p**2) / v**2  # −ℓ″
    basis, J = np.reshape(steps, (-1, point.x.size)), np.reshape(slopes, (-1, p.size))
    bend = np.diag([first @ each for each in bends])
    for j, k in combinations(range(len(steps)), 2):
        # Half of each step lies between points that are known to be allowed.
        if found := differences((steps[j] + steps[k]) / 2):
            bend[j, k] = bend[k, j] = (4 * first @ found.bend - bend[j, j] - bend[k, k]) / 2
        else:
            on_bound |= (steps[j] != 0) | (steps[k] != 0)
    information, score = (J * second) @ J.T - bend, J @ first
    if (np.linalg.eigvalsh(information) <= 0).any():
        size = point.x.size
        return Curvature(np.zeros((size, size)), on_bound, undetermined, np.zeros(size), np.inf)
    inverse = np.linalg.inv(information)
    distance = max(float(np.sqrt(score @ inverse @ score)), push)
    return Curvature(basis.T @ inverse @ basis, on_bound, undetermined, score @ inverse @ basis, distance)


def _principal_axes(likelihood: Likelihood, point: Point) -> tuple[Array, Mask, Mask, float]:
    """Return steps of one expected standard error, which parameters are on a bound, and which are flat.

    The last value is the strongest pull, in standard errors, on a parameter to leave its bound.
    """
    n, c, size = likelihood.counts.alive, likelihood.counts.cases, point.x.size
    v = variance(point.p)
    J, on_bound, push = np.zeros((n.size + size, size)), np.zeros(size, bool), 0.0
    for j, unit in enumerate(np.eye(size)):
        if not (slope := likelihood.slope(point, j)).any():
            continue
        for step in likelihood.steps[j] * np.array([1, 1 / 30]):
            ahead, behind = likelihood.trial(point.x + step * unit), likelihood.trial(point.x - step * unit)
            if ahead and behind:
                J[: n.size, j] = np.sqrt(n / v) * (ahead.p - behind.p) / (2 * step)
                break
        else:
            on_bound[j] = True
            inwards = slope if ahead else -slope
            push = max(push, float((c - n * point.p) / v @ inwards / np.sqrt((n / v) @ slope**2)))
    free = np.flatnonzero(~on_bound)
    norms = np.linalg.norm(J[:, free], axis=0)
    norms[norms == 0] = 1
    _, strength, directions = np.linalg.svd(J[:, free] / norms, full_matrices=False)
    firm = strength > _FLAT
    axes, flat = np.zeros((firm.sum(), size)), np.zeros(size, bool)
    axes[:, free] = directions[firm] / norms / strength[firm, None]
    flat[free] = np.linalg.norm(directions[~firm], axis=0) > 0.01
    return axes, on_bound, flat, push
