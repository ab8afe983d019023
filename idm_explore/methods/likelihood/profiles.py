"""Profile likelihoods: the curve and interval of a parameter, and the band of any function of the parameters."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from idm_explore.methods.likelihood.binomial import Likelihood, Name, Point
from idm_explore.methods.likelihood.search import climb
from idm_explore.model.checks import Array
from idm_explore.model.results import Table

Progress = Callable[[float], object]
_BEYOND = 0.003  # The last refit aims this far above z, so that the end is interpolated.


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Table):
    """The highest ``log_likelihood`` at each of a parameter's ``values``, the others being refitted.

    The interval from ``lower`` to ``upper`` holds the values at which it is above ``cutoff``. An end is open
    if the curve was not seen to fall that far; it is then the last value allowed, or ±inf. ``reliable`` is
    false if a refit did not settle at an end, or beat the fit itself; ``better`` then holds its parameters.
    ``message`` says all this in words.
    """

    parameter: Name
    values: Array
    log_likelihood: Array
    cutoff: float
    lower: float
    upper: float
    lower_open: bool
    upper_open: bool
    reliable: bool
    better: Any
    message: str

    _columns = ("values", "log_likelihood")


def no_progress(done: float) -> None:
    """Report to nobody."""


class _End(NamedTuple):
    value: float
    crossed: bool  #: whether the height reached z
    settled: bool


class Region:
    """The parameters whose height, √(deviance − that of the estimate), is at most z.

    ``points`` holds the estimate and every refit so far. The search ends ``reach`` standard errors out.
    """

    def __init__(
        self, likelihood: Likelihood, best: Point, covariance: Array, z: float, reach: float
    ) -> None:
        self.likelihood = copy(likelihood)
        self.likelihood.steps = likelihood.steps.copy()  # One profile must not change the next.
        self.best, self.z, self.reach, self.points = best, z, reach, [best]
        error = np.sqrt(np.diag(covariance))
        self.scales = np.where(np.isfinite(error), error, 200 * likelihood.steps)

    def height(self, point: Point) -> float:
        return float(np.sqrt(max(point.deviance - self.best.deviance, 0)))

    def profile(self, j: int, spacing: float, progress: Progress) -> Profile:
        """Walk from the estimate in both directions of parameter j."""
        done = 0.0

        def report(before: float, share_of_side: float) -> None:
            nonlocal done
            done = max(done, before + share_of_side / 2)
            progress(done)

        lower = self.side(j, -1, spacing, partial(report, 0.0))
        upper = self.side(j, 1, spacing, partial(report, 0.5))
        # A long stride that fell far may have lost the ridge, so only near misses are part of the curve.
        least_deviance: dict[float, float] = {}
        for point in self.points:
            value = point.x[j]
            highest = self.z + 1e-3 if lower.value <= value <= upper.value else 1.5 * self.z
            if self.height(point) < highest:
                least_deviance[value] = min(point.deviance, least_deviance.get(value, np.inf))
        values, deviance = np.array(sorted(least_deviance.items())).T
        notes = [f"{self.likelihood.label(j)} lies between {lower.value:.4g} and {upper.value:.4g}."]
        for word, end, last in (("lower", lower, values[0]), ("upper", upper, values[-1])):
            if not end.settled:
                notes.append(
                    f"The refit did not settle at the {word} end, so the interval may reach further."
                )
            elif not end.crossed:
                reason = "the last value allowed" if np.isfinite(end.value) else "as far as the search went"
                notes.append(f"The {word} end is open: the data do not rule out {last:.4g}, {reason}.")
        progress(1.0)
        saturated, better = self.likelihood.counts.saturated(), self.better()
        if better is not None:
            notes.append(self.advice(better))
        return Profile(
            parameter=self.likelihood.names[j],
            values=values,
            log_likelihood=saturated - deviance / 2,
            cutoff=saturated - (self.best.deviance + self.z**2) / 2,
            lower=lower.value,
            upper=upper.value,
            lower_open=not lower.crossed,
            upper_open=not upper.crossed,
            reliable=lower.settled and upper.settled and better is None,
            better=None if better is None else self.likelihood.shaped(better.x),
            message=" ".join(notes),
        )

    def band(self, f: Callable[[Array], Array], progress: Progress) -> tuple[Array, list[str]]:
        """Return the least and greatest value of each element of f(x) as rows, and any doubts.

        The parameters' own profiles outline the region. Each walk then starts from the most extreme point
        known, which is quick, and finds the right arm of a ridge that bends.
        """
        for j, sign in product(range(self.scales.size), (-1, 1)):
            self.side(j, sign)
        origin, settled = f(self.best.x), True
        known: list[Array] = []

        def reached() -> Array:
            """Return f(x) − f(estimate) at each point, scaled back if it is just outside, and 0 if far outside."""
            for point in self.points[len(known) :]:
                excess = max(self.height(point) / self.z, 1)
                known.append((f(point.x) - origin) / excess if excess < 1.005 else 0 * origin)
            return np.array(known)

        def element(k: int, x: Array) -> float:
            return float(f(x)[k])

        ends = np.array([origin, origin], float)
        for (side, sign), k in product(enumerate((-1, 1)), range(origin.size)):
            progress((side * origin.size + k + 1) / (2 * origin.size + 1))
            out = sign * reached()[:, k]
            stride = sign * max(out.max(), np.ptp(out) / 100)
            if stride != 0:
                end = self.walk(partial(element, k), self.points[out.argmax()], stride, abs(stride) / 2)
                ends[side, k] = end.value
                # At its own extreme f has no slope, so a refit that ends there need not settle.
                if end.crossed and not end.settled:
                    settled = False
        progress(1.0)
        values = np.vstack([origin + reached(), ends])
        doubts = [] if settled else ["A refit did not settle, so the band may reach further."]
        if (better := self.better()) is not None:
            doubts.append(self.advice(better))
        return np.column_stack([values.min(axis=0), values.max(axis=0)]), doubts

    def better(self) -> Point | None:
        """Return the best refit, if it beat the estimate."""
        top = min(self.points, key=lambda point: point.deviance)
        return None if top.deviance > self.best.deviance - 0.002 else top

    def advice(self, better: Point) -> str:
        x = self.likelihood.shaped(better.x)
        return f"The likelihood is higher at {x} than at the estimate. Fit again from there."

    def side(self, j: int, sign: int, spacing: float = np.inf, progress: Progress = no_progress) -> _End:
        stride = sign * min(self.scales[j] * self.z / 4, spacing)
        return self.walk(itemgetter(j), self.best, stride, self.scales[j], spacing, progress)

    def walk(
        self,
        f: Callable[[Array], float],
        start: Point,
        stride: float,
        scale: float,
        spacing: float = np.inf,
        progress: Progress = no_progress,
    ) -> _End:
        """Move f(x) away from the estimate until the height is z. ``scale`` is about its standard error.

        Each refit pulls f(x) towards a target by a stiff spring. Wherever it comes to rest, no other point with
        that f(x) is more likely. So a refit can start from the last, which is known to be valid. The height is
        nearly straight in f(x), so secants find z quickly.
        """
        z, origin = self.z, float(f(self.best.x))
        # These three belong to the last refit inside the region. The force is half the deviance's slope.
        value, height, force = origin, 0.0, 0.0
        misses = overshoots = 0
        while misses < 50:
            if abs(value - origin) >= self.reach * scale:
                return _End(np.copysign(np.inf, stride), crossed=False, settled=True)
            stiffness = 10 / max(abs(value + stride - f(start.x)), scale / 10)
            spring = partial(_spring, f, value + stride + force / stiffness**2, stiffness)
            point, settled = climb(self.likelihood, start, gain=2e-4, limit=12, damping=1e-12, pull=spring)
            if settled or point.deviance < self.best.deviance:
                self.points.append(point)
            advance, reached = float(f(point.x)) - value, self.height(point)
            rise = max(reached - height, 1e-9)
            if abs(advance) < spacing / 4 or reached >= z:
                misses += 1
            if reached >= z:
                if settled and (reached - z) * (z - height) < 1e-3 and reached < z + 0.05:
                    return _End(value + advance * (z - height) / rise, crossed=True, settled=True)
                overshoots += 1
                stride *= max(min((z + _BEYOND - height) / rise, 0.99) ** overshoots, 0.1)
                continue
            start, value, height, overshoots = point, value + advance, reached, 0
            force = stiffness * spring(point.x)
            progress(height / z)
            least_share = 0 if rise > 0.01 else 0.01  # of the stride, for the refit to count as a move
            if advance / stride > least_share:
                wanted = min(z + _BEYOND - height, z / 3)
                secant = min(abs(advance) * min(wanted / rise, 2), spacing)
                tangent = wanted * (height + wanted / 2) / (abs(force) + 1e-300)
                stride = np.copysign(np.clip(tangent, secant / 10, secant), stride)
            elif abs(spring(point.x)) < 5:
                stride *= 10
            else:  # No pull moves it: this is a bound or an edge.
                return _End(value, crossed=False, settled=settled)
        return _End(value, crossed=True, settled=False)


def _spring(f: Callable[[Array], float], target: float, stiffness: float, x: Array) -> float:
    return stiffness * (target - f(x))
