"""The search for a likelihood's maximum: Levenberg-Marquardt on the deviance residuals.

SciPy's least squares would stall at the edge of the valid models, which no bound describes (R(d) ≥ 0 for all
d, say). This search measures such an edge and slides along it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .checks import Array
from .likelihood import Likelihood, Point, variance


def climb(
    likelihood: Likelihood,
    point: Point,
    free: Any,
    gain: float,
    limit: int,
    damping: float,
    report: Callable[[int], object] | None = None,
) -> tuple[Point, bool]:
    """Lower the deviance over the ``free`` parameters.

    Return the best point, and whether a step gained less than ``gain`` before ``limit`` steps were taken.
    A step along an edge costs about five times as much as another, and counts so.
    """
    slides = 0
    for iteration in range(limit if len(free) else 0):
        if report:
            report(iteration)
        before = point.deviance
        step = _Step(likelihood, point, free)
        point, damping = step.take(damping, gain)
        if before - point.deviance < gain:
            return point, True
        slides += step.edge is not None
        if 5 * slides > limit:
            break
    return point, not len(free)


class _Step:
    """The residuals near a point are r − J z. A unit of z is a difference step, so all have a like effect."""

    def __init__(self, likelihood: Likelihood, point: Point, free: Any) -> None:
        self.likelihood, self.point, self.free = likelihood, point, free
        n, c, v = likelihood.counts.alive, likelihood.counts.cases, variance(point.p)
        self.r = r = likelihood.counts.residuals(point.p)
        small = np.abs(r) < 1e-4
        weight = np.where(small, np.sqrt(n / v), (c - n * point.p) / (v * np.where(small, 1, r)))
        slopes = np.column_stack([weight * likelihood.slope(point, j) for j in free])
        self.unit = likelihood.steps[free]
        self.J = slopes * self.unit
        self.room = np.array([likelihood.low - point.x, likelihood.high - point.x])[:, free] / self.unit
        self.edge: Array | None = None  #: the valid models end near edge · z = 1

    def moved(self, z: Array) -> Point | None:
        x = self.point.x.copy()
        x[self.free] += z * self.unit
        return self.likelihood.trial(x.clip(self.likelihood.low, self.likelihood.high))

    def take(self, damping: float, gain: float) -> tuple[Point, float]:
        """Return a better point, or the same one if none promises ``gain``, and the next step's damping."""
        r, J, deviance, refusals = self.r, self.J, self.point.deviance, 0
        for _ in range(40):
            z = self.solve(r, damping)
            promised = r @ r - np.sum((r - J @ z) ** 2)
            if promised < gain / 10:
                break
            new = self.moved(z)
            if new and deviance - new.deviance < promised / 2:
                # Along a curved ridge a straight step drifts off; solving again with the drift known returns.
                again = self.moved(self.solve(self.likelihood.counts.residuals(new.p) + J @ z, damping))
                new = again if again and again.deviance < new.deviance else new
            if new and (won := deviance - new.deviance) > 0.1 * promised:
                return new, max(damping / 10, 1e-12) if won > promised / 2 else damping
            refusals += new is None
            if not new and self.edge is None and not self.moved(z / 3):
                self.edge = self.find_edge(np.abs(z).max())
            elif new or refusals < 8 or not self.hold_back(z):
                damping *= 5
        return self.point, damping

    def solve(self, r: Array, damping: float) -> Array:
        """Minimise |r − J z|² + damping |z|², within the bounds and short of the edge."""
        from scipy.optimize import lsq_linear

        size, count = np.linalg.norm(self.J, axis=0).max() + 1e-100, self.unit.size
        system = np.vstack([self.J / size, np.sqrt(damping) * np.eye(count)])
        target = np.append(r / size, np.zeros(count))
        z = lsq_linear(system, target, tuple(self.room), method="bvls").x
        if self.edge is not None and self.edge @ z > 0.9:
            weight, allowed = 1e6 * np.sqrt(1 + damping) / np.abs(self.edge).max(), 0.9
            system = np.vstack([system, weight * self.edge])
            for _ in range(2):  # The edge's direction is known to 1%, so a long slide keeps further off.
                z = lsq_linear(system, np.append(target, weight * allowed), tuple(self.room), method="bvls").x
                allowed = 0.9 - 0.01 * np.abs(self.edge * z).sum()
        return np.asarray(z)

    def find_edge(self, reach: float) -> Array:
        """Return 1 / the distance to the nearest invalid model along each parameter, found by bisection."""
        edge = np.zeros(self.unit.size)
        for k, axis in enumerate(np.eye(edge.size)):
            far = min(30 * reach, 100)
            while far > 1e-5 and (signs := [sign for sign in (1, -1) if not self.moved(sign * far * axis)]):
                edge[k], far = signs[0] / far, far / 16
                if len(signs) == 1:
                    near, far = 1e-5, 16 * far
                    while far > 1.01 * near:
                        middle = near**0.2 * far**0.8  # Invalid models fail fast, so try those first.
                        near, far = (middle, far) if self.moved(signs[0] * middle * axis) else (near, middle)
                    edge[k] = signs[0] / near
                    break
        return edge

    def hold_back(self, z: Array) -> bool:
        """Where edges meet, limit each parameter that alone would cross one. Return whether there is any."""
        blocked = [k for k, alone in enumerate(np.diag(z)) if not self.moved(alone)]
        for k in blocked:
            self.room[int(z[k] > 0), k] = z[k] / 3 if abs(z[k]) > 1e-2 else z[k] * 1e-9
        return bool(blocked)
