"""The search for a likelihood's maximum: Levenberg-Marquardt on the deviance residuals.

SciPy's least squares would stall at the edge of the valid models, which no bound describes (R(d) ≥ 0 for all
d, say). This search measures such an edge and slides along it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.methods.likelihood.binomial import Likelihood, Point, variance
from idm_explore.model.checks import Array

#: One more residual, as a function of the parameters. Its square is added to the deviance.
Pull = Callable[[Array], float]


def climb(
    likelihood: Likelihood,
    point: Point,
    gain: float,
    limit: int,
    damping: float = 1.0,
    pull: Pull = lambda x: 0.0,
    report: Callable[[], object] = lambda: None,
) -> tuple[Point, bool]:
    """Return the point of least deviance + pull², and whether it settled to ``gain`` within ``limit`` steps."""
    for _ in range(limit):
        report()
        step = _Step(likelihood, point, pull)
        point, damping, settled = step.take(damping, gain)
        if settled:
            return point, True
    return point, False


def other_starts(likelihood: Likelihood) -> list[Point]:
    """Return valid points spread widely around the start, the most likely first.

    A parameter with two bounds is spread evenly between them. Any other takes either sign, and from a
    hundredth to ten times its starting size.
    """
    start, low, high = likelihood.start, likelihood.low, likelihood.high
    evenly = np.tile(np.linspace(0.01, 0.99, 32), (start.size, 1))
    # A Latin hypercube, shape (points, parameters).
    share = np.random.default_rng(0).permuted(evenly, axis=1).T
    sign = np.where(share < 0.25, -1, 1)
    exponent = 3 * (4 * share % 1) - 2  # from −2 to 1 within each quarter of the shares
    spread = np.where(start == 0, 1, start) * sign * 10**exponent
    boxed = np.isfinite(high - low)
    spread[:, boxed] = low[boxed] + share[:, boxed] * (high - low)[boxed]
    points = [point for x in spread if (point := likelihood.trial(x.clip(low, high)))]
    return sorted(points, key=lambda point: point.deviance)


class _Step:
    """The residuals near a point are r − J z. A unit of z is a difference step, so all have a like effect."""

    def __init__(self, likelihood: Likelihood, point: Point, pull: Pull) -> None:
        self.likelihood, self.point, self.pull = likelihood, point, pull
        n, c, v = likelihood.counts.alive, likelihood.counts.cases, variance(point.p)
        self.r = self.residuals(point)  # the pull comes last
        r = point.residuals
        small = np.abs(r) < 1e-4
        weight = np.where(small, np.sqrt(n / v), (c - n * point.p) / (v * np.where(small, 1, r)))
        slopes = np.column_stack([weight * likelihood.slope(point, j) for j in range(point.x.size)])
        self.unit = likelihood.steps.copy()
        #: The bounds, in units of z.
        self.lowest, self.highest = (
            (likelihood.low - point.x) / self.unit,
            (likelihood.high - point.x) / self.unit,
        )
        nudges = np.where(self.highest > -self.lowest, 0.01, -0.01)  # towards the further bound
        tugs = np.array([self.r[-1] - pull(self.moved(z)) for z in np.diag(nudges)]) / nudges
        self.J = np.vstack([slopes * self.unit, tugs])
        self.size = np.linalg.norm(self.J[:-1], axis=0).max() + 1e-9
        #: The valid models end near the planes normal · z = offset. Steps keep ``gap`` away from them.
        self.normals, self.offsets = np.empty((0, point.x.size)), np.empty(0)
        self.gap = 1e-4 / max(self.size, 0.1)
        self.valid: Callable[[Array], object] = likelihood.allows

    def residuals(self, point: Point) -> Array:
        return np.append(point.residuals, self.pull(point.x))

    def moved(self, z: Array) -> Array:
        x = np.where(z <= self.lowest, self.likelihood.low, self.point.x + z * self.unit)
        return np.where(z >= self.highest, self.likelihood.high, x)

    def take(self, damping: float, gain: float) -> tuple[Point, float, bool]:
        """Return a point that is no worse, the next step's damping, and whether the search has settled."""
        cost = float(self.r @ self.r)
        for _ in range(40):
            z, edges = self.solve(self.r, damping, self.offsets), self.offsets.size
            promised = cost - np.sum((self.r - self.J @ z) ** 2)
            if promised < gain:
                return self.point, damping, True
            new, lower = self.follow(z, damping, cost - 0.75 * promised)
            # Damping stands in for the curvature that the linear residuals missed along this step.
            missed = (lower - cost + promised) / (self.size**2 * (z @ z))
            halving = max(4 * damping, np.sum((self.J[:-1] @ z / self.size) ** 2) / (z @ z))
            if cost - lower > 0.1 * promised:
                return new, max(min(missed, halving), damping / 10, 1e-14), False
            if edges or not self.offsets.size:  # The first edge found is no reason for a shorter step.
                damping = halving
        return self.point, damping, False

    def follow(self, z: Array, damping: float, enough: float) -> tuple[Point, float]:
        """Return the best point near the step z, and its cost.

        A straight step drifts off a curved ridge or edge. Solving again with the drift known returns to it.
        """
        best, least, r, offsets = self.point, np.inf, self.r, self.offsets
        for _ in range(6):
            z, offsets = self.onto_edge(z, offsets)
            if not (new := self.likelihood.trial(self.moved(z))):
                if offsets.size and self.gap < 0.1 and self.valid(self.moved(z)):
                    self.gap *= 5  # The solver looks at other points, and puts the edge a little further in.
                    continue
                if least == np.inf:
                    self.find_edge(z)
                break
            found = self.residuals(new)
            cost, before = float(found @ found), least
            if cost < least:
                best, least = new, cost
            if cost < enough or cost - enough > (before - enough) / 2:
                break
            r = found + self.J @ z
            z = self.solve(r, damping, offsets)
        return best, least

    def solve(self, r: Array, damping: float, offsets: Array) -> Array:
        """Minimise |r − J z|² + damping |size · z|², within the bounds and short of the edges."""
        from scipy.optimize import lsq_linear

        count, edges = self.unit.size, offsets.size
        system = np.vstack([self.J / self.size, np.sqrt(damping) * np.eye(count)])
        target = np.append(r / self.size, np.zeros(count))
        z = np.linalg.lstsq(system, target)[0]
        if (self.lowest <= z).all() and (z <= self.highest).all() and (self.normals @ z <= offsets).all():
            return z
        # Each edge is the heavily weighted equation normal · z + slack = offset, with slack ≥ 0.
        weight = 1e4 * np.abs(system).max()
        system = np.block(
            [[system, np.zeros((target.size, edges))], [weight * self.normals, weight * np.eye(edges)]]
        )
        lowest, highest = (
            np.append(self.lowest, np.zeros(edges)),
            np.append(self.highest, np.full(edges, np.inf)),
        )
        found = lsq_linear(
            system, np.append(target, weight * offsets), (lowest, highest), method="bvls", tol=1e-14
        )
        return np.asarray(found.x[:count])

    def onto_edge(self, z: Array, offsets: Array) -> tuple[Array, Array]:
        """Move a step that ends on a plane to the curved edge that it stands for, and the plane with it."""
        touched = self.normals @ z > offsets - self.gap
        if not touched.any():
            return z, offsets
        inside, far = bool(self.valid(self.moved(z))), 0.1 * float(np.linalg.norm(z)) + self.gap
        outwards = touched @ self.normals
        towards = outwards if inside else -outwards

        def same_side(s: float) -> bool:
            return bool(self.valid(self.moved(z + s * towards))) == inside

        if same_side(far):
            return z, offsets
        distance = _bisect(same_side, self.gap / 4, far, 0.01)
        to_edge = distance if inside else -1.01 * distance
        z = z + (to_edge - self.gap) * outwards
        return z, np.where(touched, self.normals @ z, offsets)

    def find_edge(self, z: Array) -> None:
        """Add the plane at which the step z leaves the valid models.

        From a point just inside, the distance to a plane along each axis is inverse to its normal there.
        """
        if self.valid(self.moved(z)):  # Only the solver sees the fault. Asking it is slow, so try less first.
            if self.likelihood.trial(self.moved(z / 30)):
                return
            self.valid = self.likelihood.trial

        def reach(origin: Array, direction: Array, precision: float) -> float:
            return _bisect(lambda s: self.valid(self.moved(origin + s * direction)), 1e-12, 1, precision)

        inside = 0.999 * reach(0 * z, z, 1e-3) * z
        normal = np.zeros(z.size)
        for axis in np.vstack([np.eye(z.size), -np.eye(z.size)]) * max(np.abs(inside).max(), 1):
            if not self.valid(self.moved(inside + axis)):
                normal += axis / reach(inside, axis, 1e-4)
        if normal.any():
            normal /= np.linalg.norm(normal)
            self.normals = np.vstack([self.normals, normal])
            self.offsets = np.append(self.offsets, max(float(normal @ inside) - self.gap, 0))


def _bisect(holds: Callable[[float], object], near: float, far: float, precision: float) -> float:
    """Return the last value between near and far that holds, to a relative precision."""
    while far > (1 + precision) * near:
        middle = (near * far) ** 0.5
        if holds(middle):
            near = middle
        else:
            far = middle
    return near
