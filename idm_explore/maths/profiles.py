"""The profile likelihood of one parameter, and the interval it gives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .checks import Array
from .likelihood import Likelihood, Point
from .results import Table
from .search import climb

Progress = Callable[[float], object]
_MOST_POINTS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Table):
    """The highest ``log_likelihood`` at each of a parameter's ``values``, the others being refitted.

    The interval from ``lower`` to ``upper`` holds the values at which it is above ``cutoff``. An end is open
    if the curve was not seen to fall that far; it is then the last value allowed, or ±inf. ``reliable`` is
    false if a refit did not settle at an end, or beat the fit itself. ``message`` says all this in words.
    """

    parameter: Any
    values: Array
    log_likelihood: Array
    cutoff: float
    lower: float
    upper: float
    lower_open: bool
    upper_open: bool
    reliable: bool
    message: str

    _columns = ("values", "log_likelihood")


def profile(
    likelihood: Likelihood, best: Point, covariance: Array, j: int, z: float, reach: float, progress: Progress
) -> Profile:
    """Walk from the estimate in both directions until the deviance has risen by z²."""
    if np.isfinite(covariance[j, j]):
        stride = np.where(np.isfinite(covariance[j]), covariance[j], 0) / np.sqrt(covariance[j, j]) * z / 4
        farthest = reach * np.sqrt(covariance[j, j])
    else:
        stride = np.eye(best.x.size)[j] * likelihood.steps[j] * 100
        farthest = reach * 100 * stride[j]
    points, ends, is_open, notes, reliable = [best], [], [], [], True
    for side, word in enumerate(("lower", "upper")):
        walk = _Walk(likelihood, best, j, z)
        end = walk.run(stride * (2 * side - 1), farthest, lambda done, side=side: progress((side + done) / 2))  # type: ignore[misc]
        points += walk.points
        ends.append(end)
        is_open.append(not walk.crossed)
        if not walk.crossed:
            reason = "the last value allowed" if np.isfinite(end) else "as far as the search went"
            notes.append(
                f"The {word} end is open: the data do not rule out {walk.inside.x[j]:.4g}, {reason}."
            )
        elif not walk.settled:
            reliable = False
            notes.append(f"The refit did not settle at the {word} end, so the interval may reach further.")
    points.sort(key=lambda point: point.x[j])
    values, deviance = np.array([(point.x[j], point.deviance) for point in points]).T
    if deviance.min() < best.deviance - 0.01:
        reliable = False
        better = likelihood.shaped(points[int(deviance.argmin())].x)
        notes.append(f"The likelihood is higher at {better} than at the estimate. Fit again from there.")
    progress(1.0)
    top = likelihood.counts.saturated()
    message = " ".join([f"{likelihood.label(j)} lies between {ends[0]:.4g} and {ends[1]:.4g}.", *notes])
    return Profile(
        likelihood.names[j], values, top - deviance / 2, top - (best.deviance + z**2) / 2,
        ends[0], ends[1], is_open[0], is_open[1], reliable, message,
    )  # fmt: skip


class _Walk:
    """One side of a profile. The height √(rise in deviance) is nearly straight, so secants find z quickly."""

    def __init__(self, likelihood: Likelihood, best: Point, j: int, z: float) -> None:
        self.likelihood, self.best, self.j, self.z = likelihood, best, j, z
        self.inside = best
        self.points: list[Point] = []
        self.crossed, self.settled = False, True

    def height(self, point: Point) -> float:
        return float(np.sqrt(max(point.deviance - self.best.deviance, 0)))

    def refit(self, guess: Array) -> Point | None:
        """Maximise over the other parameters, from the guess or else from values nearer the estimate."""
        likelihood, others = self.likelihood, np.arange(guess.size) != self.j
        guess = guess.clip(likelihood.low, likelihood.high)
        point = likelihood.trial(guess)
        for share in (0, 0.1, 0.3, 1):
            nearer = self.inside.x + share * (self.best.x - self.inside.x)
            point = point or likelihood.trial(np.where(others, nearer, guess))
        if point:
            point, settled = climb(likelihood, point, np.flatnonzero(others), 1e-3, 25, 1e-6)
            self.points.append(point)
            if self.height(point) >= self.z:  # A better refit could only bring a point inside.
                self.settled = settled
        return point

    def run(self, stride: Array, farthest: float, progress: Progress) -> float:
        """Return the end of the interval."""
        j, z, first = self.j, self.z, abs(stride[self.j])
        bound = float((self.likelihood.high if stride[j] > 0 else self.likelihood.low)[j])
        walled, done = False, 0.0
        for _ in range(3 * _MOST_POINTS):
            last = self.inside
            far = abs(last.x[j] - self.best.x[j]) >= 0.999 * farthest
            if last.x[j] == bound or (walled and abs(stride[j]) < 1e-3 * first):
                return float(last.x[j])
            if far or len(self.points) >= _MOST_POINTS:
                break
            progress(done := max(done, self.height(last) / z, min(len(self.points) / _MOST_POINTS, 1)))
            left = farthest - abs(last.x[j] - self.best.x[j])
            point = self.refit(last.x + stride * min(1, left / abs(stride[j])))
            if point is None:
                walled, stride = True, stride / 4
            elif self.height(point) < z:
                rise = max(self.height(point) - self.height(last), 1e-9)
                self.inside, stride = point, (point.x - last.x) * np.clip(z / 4 / rise, 1, 2)
            elif self.height(point) > 1.5 * z and abs(stride[j]) > 0.01 * first:
                self.points.pop()  # So large a leap may have lost the ridge.
                stride = stride / 4
            else:
                return self.crossing(point)
        return float(np.copysign(np.inf, stride[j]))

    def crossing(self, outside: Point) -> float:
        """Close in on the value of height z between the last point inside and one outside."""
        self.crossed = True
        for attempt in range(12):
            low, high = self.height(self.inside), self.height(outside)
            share = (self.z - low) / (high - low)
            if min(self.z - low, high - self.z) < 1e-3:
                break
            step = (share if attempt < 4 else 0.5) * (outside.x - self.inside.x)
            if (point := self.refit(self.inside.x + step)) is None:
                self.settled = False
                break
            self.inside, outside = (point, outside) if self.height(point) < self.z else (self.inside, point)
        else:  # A curve that still leaps across z has lost its ridge.
            self.settled &= high - low < 0.05
        low, high = self.height(self.inside), self.height(outside)
        share = (self.z - low) / (high - low)
        return float(self.inside.x[self.j] + share * (outside.x - self.inside.x)[self.j])
