"""Maximum likelihood for any parameters of a model, from aggregated current-status counts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.likelihood.binomial import Counts, Likelihood, Point
from idm_explore.methods.likelihood.information import Curvature, curvature
from idm_explore.methods.likelihood.profiles import Profile, Progress, Region
from idm_explore.methods.likelihood.search import climb, other_starts
from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import FitWarning, InputError
from idm_explore.model.model import Model
from idm_explore.model.results import Table


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Table):
    """The maximum of a likelihood. ``estimate`` and ``standard_error`` are dicts if the start was one.

    A standard error that does not exist is inf, as are its entries in ``covariance``; ``message`` says why.
    ``fitted`` (the prevalence) and ``residuals`` (deviance residuals) have the shape of the counts.
    """

    estimate: Any
    standard_error: Any
    log_likelihood: float
    deviance: float
    converged: bool
    identified: bool
    on_bound: tuple[Any, ...]
    message: str
    names: tuple[Any, ...] = field(repr=False)
    covariance: Array = field(repr=False)
    fitted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    model: Model = field(repr=False)
    _likelihood: Likelihood = field(repr=False)
    _best: Point = field(repr=False)

    def wald_interval(self, level: float = 0.95) -> Any:
        """Return estimate ± z · standard error, as one (lower, upper) for each parameter."""
        half = normal_quantile(level) * np.sqrt(np.diag(self.covariance))
        return self._likelihood.shaped(np.column_stack([self._best.x - half, self._best.x + half]))

    def profile(
        self,
        parameter: Any,
        level: float = 0.95,
        *,
        reach: float = 1000,
        spacing: float | None = None,
        progress: Progress | None = None,
    ) -> Profile:
        """Return the profile curve and interval of one parameter, given by its name or position.

        The search ends ``reach`` standard errors from the estimate. For a smooth plot, ``spacing`` limits the
        distance between the curve's values.
        """
        widest = np.inf if spacing is None else number("spacing", spacing, 1e-300)
        region = self._region(level, reach)
        result = region.profile(self._likelihood.index(parameter), widest, progress or (lambda done: None))
        if not result.reliable:
            doubt(FitWarning(result.message))
        return result

    def band(
        self,
        function: Callable[[Any], ArrayLike],
        level: float = 0.95,
        *,
        reach: float = 1000,
        progress: Progress | None = None,
    ) -> Array:
        """Return the profile interval of each value of ``function(parameters)``, such as R at several durations.

        The result has the shape of those values, and a last axis of (lower, upper).
        """
        if not callable(function):
            raise InputError(f"function is {function!r:.60}. Give a function from the parameters to numbers.")
        shape = numbers("function(estimate)", function(self.estimate)).shape
        ends, doubts = self._region(level, reach).band(
            lambda x: np.asarray(function(self._likelihood.shaped(x)), float).ravel(),
            progress or (lambda done: None),
        )
        if doubts:
            doubt(FitWarning(" ".join(doubts)))
        return ends.reshape(*shape, 2)

    def _region(self, level: float, reach: float) -> Region:
        z, reach = normal_quantile(level), number("reach", reach, 0.1)
        return Region(self._likelihood, self._best, self.covariance, z, reach)

    def log_likelihood_at(self, parameters: Any) -> float:
        """Return the log-likelihood of the same counts at other parameters, given in the form of the start."""
        known = self._likelihood
        other = Likelihood(known.build, parameters, None, known.counts)
        if set(other.names) != set(self.names):
            raise InputError(
                f"parameters is {parameters!r:.60}. Give a value for each of {list(self.names)}."
            )
        return known.counts.saturated() - other.at(other.start).deviance / 2

    def to_frame(self) -> Any:
        """Return each parameter's estimate, standard error and 95% Wald interval as a pandas DataFrame."""
        import pandas as pd

        x, error = self._best.x, np.sqrt(np.diag(self.covariance))
        half = normal_quantile(0.95) * error
        columns = {"estimate": x, "standard_error": error, "lower": x - half, "upper": x + half}
        return pd.DataFrame({"parameter": self.names, **columns})


def fit(
    build: Callable[[Any], Model],
    start: Any,
    t: ArrayLike,
    ages: ArrayLike,
    alive: ArrayLike,
    cases: ArrayLike,
    *,
    bounds: Any = None,
    max_iterations: int = 100,
    progress: Progress | None = None,
) -> Fit:
    """Maximise ℓ(x) = Σ ln Binomial(cases; alive, p(t, a)), where p is the prevalence of ``build(x)``.

    ``start`` is a sequence or a dict, and ``build`` gets x as an array or a dict to match. ``t``, ``ages`` and
    ``alive`` broadcast to the shape of ``cases``. ``bounds`` holds (low, high) for each parameter, or a dict
    of them; values for which the model raises InputError are avoided without it. ``progress`` is called
    with a number that rises from 0 to 1. A doubtful result comes with a FitWarning.
    """
    counts = Counts(t, ages, alive, cases)
    likelihood = Likelihood(build, start, bounds, counts)
    limit, report = int(number("max_iterations", max_iterations, 1)), progress or (lambda done: None)
    try:
        best = likelihood.at(likelihood.start)
    except InputError as error:
        raise InputError(f"start = {likelihood.shaped(likelihood.start)} cannot be used. {error}") from error
    steps = count()
    best, shape, settled = _maximise(likelihood, best, limit, lambda: report(1 - 20 / (20 + next(steps))))
    # Along an edge that involves several parameters, no test of one at a time can confirm a maximum.
    room = np.minimum(best.x - likelihood.low, likelihood.high - best.x)
    cornered = (shape.on_bound & (room > likelihood.steps)).sum() > 1
    converged = settled and shape.distance < 0.02 and not cornered
    missing = shape.on_bound | shape.undetermined | (not converged)
    covariance = np.where(missing | missing[:, None], np.inf, shape.covariance)
    message = _verdict(likelihood, best, shape, converged, settled)
    if missing.any():
        doubt(FitWarning(message))
    model = likelihood.model(best.x)
    fitted = model.prevalence(counts.t, counts.ages)  # This time the solver may warn of its accuracy.
    report(1.0)
    return Fit(
        estimate=likelihood.shaped(best.x),
        standard_error=likelihood.shaped(np.sqrt(np.diag(covariance))),
        log_likelihood=counts.saturated() - best.deviance / 2,
        deviance=best.deviance,
        converged=converged,
        identified=not shape.undetermined.any(),
        on_bound=tuple(likelihood.names[j] for j in np.flatnonzero(shape.on_bound)),
        message=message,
        names=likelihood.names,
        covariance=covariance,
        fitted=fitted.reshape(counts.shape),
        residuals=counts.residuals(fitted).reshape(counts.shape),
        model=model,
        _likelihood=likelihood,
        _best=best,
    )


def _maximise(
    likelihood: Likelihood, start: Point, limit: int, report: Callable[[], object]
) -> tuple[Point, Curvature, bool]:
    """Climb from the start. Unless that soon ends on a clear peak that fits, go on from the best of several."""

    def run(point: Point, steps: int) -> tuple[Point, bool]:
        return climb(likelihood, point, 1e-6, steps, report=report)

    first = min(limit, 30)
    best, settled = run(start, first)
    if settled:
        best, shape = _polish(likelihood, best, 5)
        clear = shape.distance < 0.02 and not (shape.on_bound | shape.undetermined).any()
        if clear and _plausible(best):
            return best, shape, True
    for other in other_starts(likelihood)[:3]:
        other, arrived = run(other, first)
        if other.deviance < best.deviance - 1e-3:
            best, settled = other, arrived
        elif arrived and other.deviance < best.deviance + 1e-3:
            break  # Two searches agree.
    best, settled = run(best, limit - first) if limit > first else (best, settled)
    return *_polish(likelihood, best, 5 if settled else 0), settled


def _plausible(point: Point) -> bool:
    """Say whether the deviance passes a χ² test at 5%."""
    from scipy.special import chdtri

    return bool(point.deviance < chdtri(max(point.p.size - point.x.size, 1), 0.05))


def _polish(likelihood: Likelihood, best: Point, steps: int) -> tuple[Point, Curvature]:
    """Finish with Newton steps: on a flat ridge the search stops a little short."""
    shape = curvature(likelihood, best)
    for _ in range(steps):
        closer = likelihood.trial(best.x + shape.newton) if shape.distance > 1e-4 else None
        if not closer or closer.deviance >= best.deviance:
            break
        best, shape = closer, curvature(likelihood, closer)
    return best, shape


def _verdict(likelihood: Likelihood, best: Point, shape: Curvature, converged: bool, settled: bool) -> str:
    def listed(which: Any) -> str:
        return ", ".join(likelihood.label(int(j)) for j in np.flatnonzero(which))

    notes = []
    if not converged:
        cause = "it stopped where no maximum is confirmed" if settled else "it ran out of iterations"
        remedy = "Try another start, or bounds" if settled else "Raise max_iterations, or try another start"
        notes.append(f"The fit did not converge: {cause}, so it has no standard errors. {remedy}.")
    if shape.undetermined.any():
        notes.append(
            f"Not identified: {listed(shape.undetermined)}. Other values fit about as well, so there is no "
            "standard error. Fix a parameter, or add data."
        )
    if shape.on_bound.any():
        notes.append(
            f"On a bound, or at the edge of the valid models: {listed(shape.on_bound)}. No standard error "
            "applies there, and any others take it as known. Use profile intervals."
        )
    notes = notes or ["The fit converged."]
    if converged and not _plausible(best):
        notes.append(
            f"Its deviance of {best.deviance:,.1f} is more than chance usually leaves: "
            "look at the residuals, and try another start or another model."
        )
    return " ".join(notes)


def normal_quantile(level: float) -> float:
    return NormalDist().inv_cdf((1 + number("level", level, 0.01, 0.999999, "Give 0.95 for 95%.")) / 2)
