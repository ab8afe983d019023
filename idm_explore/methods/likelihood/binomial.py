"""The binomial likelihood of aggregated current-status counts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.deviance import binomial_deviance, deviance_residuals
from idm_explore.model.checks import Array, Mask, numbers
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import AccuracyWarning, InputError
from idm_explore.model.model import Model

#: A parameter's key in a dict, or else its position.
Name: TypeAlias = str | int
#: One number for each parameter, in a sequence or by name.
Values: TypeAlias = ArrayLike | Mapping[str, float]
#: (low, high), where None means no limit.
Limits: TypeAlias = Sequence[float | None] | Array | None
Bounds: TypeAlias = Iterable[Limits] | Mapping[str, Limits] | None

#: A difference step moves the log-odds of p by about this much: far above the solver's error, still linear.
NUDGE = 1e-3
_GIVE_BOUNDS = "Give (low, high) for each parameter, or a dict of them; None means no limit."


class Counts:
    """Rows of a survey: at time t and age a, c of the n people alive have the disease."""

    def __init__(self, t: ArrayLike, ages: ArrayLike, alive: ArrayLike, cases: ArrayLike) -> None:
        given = {"t": numbers("t", t), "ages": numbers("ages", ages, 0, 1000, "Give ages in years.")}
        given |= {"alive": numbers("alive", alive), "cases": numbers("cases", cases)}
        self.shape = given["cases"].shape
        try:
            columns = [np.broadcast_to(column, self.shape).ravel() for column in given.values()]
        except ValueError:
            shapes = ", ".join(f"{name} {column.shape}" for name, column in given.items())
            raise InputError(
                f"The shapes are {shapes}. Give one row for each count of cases; for a table of "
                "survey dates by ages, pass t[:, None]."
            ) from None
        self.t, self.ages, self.alive, self.cases = columns
        n, c = self.alive, self.cases
        self.refuse((n < 0) | (c < 0), "Counts cannot be negative: correct the row or leave it out.")
        self.refuse(c > n, "alive includes the cases, so it cannot be smaller: check the two columns.")
        fraction = np.maximum(np.abs(n - n.round()), np.abs(c - c.round()))
        self.refuse(fraction > 1e-6, "Give whole numbers of people, not proportions or weights.")
        if not n.any():
            raise InputError("alive holds nobody. Give at least one row with people in it.")
        self.alive, self.cases = n.round(), c.round()

    def refuse(self, bad: Mask, remedy: str) -> None:
        if bad.any():
            k = int(np.argmax(bad))
            raise InputError(
                f"Row {k} (t = {self.t[k]:g}, age {self.ages[k]:g}) has {self.cases[k]:.10g} cases among "
                f"{self.alive[k]:.10g} alive. {remedy}"
            )

    def residuals(self, p: Array) -> Array:
        """Return each row's deviance residual at the prevalence p. Their squares sum to the deviance."""
        deviance = binomial_deviance(self.cases, self.alive, p)
        return deviance_residuals(self.cases, self.alive * p, deviance)

    def saturated(self) -> float:
        """Return the log-likelihood, binomial coefficients included, of a model that meets every count."""
        from scipy.special import gammaln, xlogy

        n, c = self.alive, self.cases
        everyone, ill, healthy = (gammaln(k + 1) - xlogy(k, k) for k in (n, c, n - c))
        return math.fsum(everyone - ill - healthy)

    def lives(self, start_age: float) -> tuple[Array, Array, Array]:
        """Return times, ages and durations spread over the past of those counted, its corners included."""
        # A point is a share of the years lived since start_age, and the share of those that were spent ill.
        # Each row gets its three corners. Further points, spread by the golden ratio, go to the rows in turn.
        rows, k = self.ages.size, np.arange(1024)
        lived = np.append(np.repeat([0, 1, 1], rows), k * 0.618034 % 1).clip(1e-9, 1 - 1e-9)
        ill = np.append(np.repeat([0, 0, 1], rows), k / k.size).clip(1e-9, 1 - 1e-9)
        birth = np.resize(self.t - self.ages, lived.size)
        span = np.resize(self.ages - start_age, lived.size)
        a = start_age + lived * span
        t, d = birth + a, ill * lived * span
        at_risk = span > 0
        return t[at_risk], a[at_risk], d[at_risk]

    def change(self, p: Array, q: Array) -> float:
        """Return the root mean square change in log-odds from p to q, weighting rows by their information."""
        v = variance((p + q) / 2)
        return float(np.sqrt((self.alive @ ((q - p) ** 2 / v)) / (self.alive @ v)))


def variance(p: Array) -> Array:
    """Return p (1 − p), kept above 0."""
    return np.maximum(p * (1 - p), 1e-50)


class Point(NamedTuple):
    """Parameters, the prevalence they give in each row, and its deviance residuals and deviance."""

    x: Array
    p: Array
    residuals: Array
    deviance: float


class Likelihood:
    """ℓ(x) = Σ ln Binomial(c; n, p(t, a; x)) = ℓ(saturated) − deviance / 2, for x within its bounds."""

    def __init__(self, build: Callable[[Any], Model], start: Values, bounds: Bounds, counts: Counts) -> None:
        if not callable(build):
            raise InputError(f"build is {build!r:.60}. Give a function from the parameters to a Model.")
        self.build, self.counts, self.named = build, counts, isinstance(start, Mapping)
        values = list(start.values()) if isinstance(start, Mapping) else start
        self.start = np.atleast_1d(numbers("start", values))
        if self.start.ndim != 1 or not self.start.size:
            raise InputError(f"start has shape {self.start.shape}. Give one number for each parameter.")
        self.names: tuple[Name, ...] = tuple(start if isinstance(start, Mapping) else range(self.start.size))
        self.low, self.high = self._bounds(bounds)
        self.steps = NUDGE * np.where(self.start == 0, 1, np.abs(self.start))
        self._lives = lru_cache(1)(counts.lives)

    def _bounds(self, bounds: Bounds) -> tuple[Array, Array]:
        lows, highs = np.full(self.start.size, -np.inf), np.full(self.start.size, np.inf)
        for name, pair in self._pairs(bounds):
            j = self.index(name)
            if pair is None:
                continue
            try:
                low, high = pair
                low = -np.inf if low is None else low
                high = np.inf if high is None else high
                lows[j], highs[j] = low, high
            except (TypeError, ValueError):
                raise InputError(f"The bounds of {self.label(j)} are {pair!r:.60}. {_GIVE_BOUNDS}") from None
            if not (lows[j] <= self.start[j] <= highs[j] and lows[j] < highs[j]):
                raise InputError(
                    f"{self.label(j)} starts at {self.start[j]:g} with bounds {low} and {high}. "
                    "Give low < high, and a start between them."
                )
        return lows, highs

    def _pairs(self, bounds: Bounds) -> Iterable[tuple[Name, Limits]]:
        """Return the limits that are given, each with its parameter's name."""
        if bounds is None:
            return []
        if isinstance(bounds, Mapping):
            return bounds.items()
        if np.iterable(bounds):
            bounds = list(bounds)
            if len(bounds) == self.start.size:
                return zip(self.names, bounds, strict=True)
        raise InputError(f"bounds is {bounds!r:.60} for {self.start.size} parameters. {_GIVE_BOUNDS}")

    def index(self, name: Name) -> int:
        if name not in self.names:
            raise InputError(f"There is no parameter {name!r:.60}. Choose one of {list(self.names)}.")
        return self.names.index(name)

    def label(self, j: int) -> str:
        return str(self.names[j]) if self.named else f"parameter {j}"

    def shaped(self, x: Array) -> Any:
        """Return one value per parameter in the form of ``start``: a dict or an array."""
        return dict(zip(self.names, x.tolist(), strict=True)) if self.named else x.copy()

    def model(self, x: Array) -> Model:
        """Build the model at x, or raise InputError if one of its rates is impossible."""
        model = self.build(self.shaped(x))
        if not isinstance(model, Model):
            raise TypeError(f"build returned {model!r:.60}. Make it return a Model.")
        for rate in (model.incidence, model.remission, *model.mortality.rates.values()):
            if rate.needs:
                rate(*self._lives(model.start_age))
        return model

    def allows(self, x: Array) -> bool:
        """Say whether the rates at x are possible. This is far quicker than a solve, and finds most faults."""
        try:
            with np.errstate(all="ignore"):
                return bool(self.model(x))
        except (InputError, OverflowError):
            return False

    def at(self, x: Array) -> Point:
        """Solve the model at x, or raise InputError. Its accuracy matters only at the estimate."""
        counts = self.counts
        with collecting(AccuracyWarning), np.errstate(all="ignore"):
            p = self.model(x).prevalence(counts.t, counts.ages)
        counts.refuse(
            ((p < 1e-50) & (counts.cases > 0)) | ((p == 1) & (counts.cases < counts.alive)),
            "The model's prevalence there is 0 or 1, which rules that out. Check start_age and the incidence.",
        )
        residuals = counts.residuals(p)
        return Point(x, p, residuals, float(residuals @ residuals))

    def trial(self, x: Array) -> Point | None:
        """Solve the model at x, or return None if x is out of bounds or gives no valid model."""
        if not ((x >= self.low) & (x <= self.high) & np.isfinite(x)).all():
            return None
        try:
            return self.at(x)
        except (InputError, OverflowError):
            return None

    def slope(self, point: Point, j: int) -> Array:
        """Return ∂p/∂x_j by a one-sided difference, resizing its step until it moves p by about NUDGE."""
        unit, slope, step = np.eye(point.x.size)[j], np.zeros(point.p.size), self.steps[j]
        short, long = 0.0, np.inf  # steps that are known to be too short and too long
        for _ in range(12):
            near = self.trial(point.x + step * unit) or self.trial(point.x - step * unit)
            ratio = self.counts.change(point.p, near.p) / NUDGE if near else 100.0
            if near and ratio > 1e-6:
                slope, self.steps[j] = (near.p - point.p) / (near.x - point.x)[j], step
            if 1 / 3 < ratio < 3:
                break
            if ratio < 1:
                short = step
            else:
                long = step
            bracketed = short > 0 and long < np.inf
            step = np.sqrt(short * long) if bracketed else step / max(ratio, 1e-2)
        return slope
