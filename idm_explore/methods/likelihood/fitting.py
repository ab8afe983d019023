"""Maximum likelihood for any parameters of a model, from aggregated current-status counts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.methods.likelihood.binomial import Bounds, Counts, Likelihood, Name, Point, Values
from idm_explore.methods.likelihood.information import Curvature, curvature
from idm_explore.methods.likelihood.profiles import Profile, Progress, Region, no_progress
from idm_explore.methods.likelihood.search import climb, other_starts
from idm_explore.model.checks import Array, Mask, number, numbers
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import FitWarning, InputError
from idm_explore.model.model import Model
from idm_explore.model.results import Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Table):
    """The maximum of a likelihood. ``estimate`` and ``standard_error`` are dicts if the start was one.

    A standard error that does not exist is inf, as are its entries in ``covariance``; ``message`` says why.
    ``fitted`` (the prevalence) and ``residuals`` (deviance residuals) have the shape of the counts.
    """

    estimate: Any  # A dict or an array, as the start was. No one type fits what takes that form.
    standard_error: Any
    log_likelihood: float
    deviance: float
    converged: bool
    identified: bool
    on_bound: tuple[Any, ...]
    message: str
    names: tuple[Name, ...] = field(repr=False)
    covariance: Array = field(repr=False)
    fitted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    model: Model = field(repr=False)
    _likelihood: Likelihood = field(repr=False)
    _best: Point = field(repr=False)

    def wald_interval(self, level: float = 0.95) -> Any:
        """Return estimate ± z · standard error.

        Parameters
        ----------
        level : float
            The confidence level, as a proportion.

        Returns
        -------
        array or dict
            One (lower, upper) for each parameter, in its own unit. It is a dict if the start was one.
        """
        half = normal_quantile(level) * np.sqrt(np.diag(self.covariance))
        return self._likelihood.shaped(np.column_stack([self._best.x - half, self._best.x + half]))

    def profile(
        self,
        parameter: Name,
        level: float = 0.95,
        *,
        reach: float = 1000,
        spacing: float | None = None,
        progress: Progress | None = None,
    ) -> Profile:
        """Return the profile curve and interval of one parameter. One that is not reliable gives a `FitWarning`.

        Parameters
        ----------
        parameter : str or int
            Its name if the start was a dict, and else its position.
        level : float
            The confidence level, as a proportion.
        reach : float
            How far from the estimate the search ends, in standard errors.
        spacing : float, optional
            For a smooth plot: the greatest distance between the curve's values, in the parameter's unit.
        progress : function, optional
            Is called with a number that rises from 0 to 1.

        Returns
        -------
        Profile
            The interval from ``lower`` to ``upper`` and the curve's ``values``, in the parameter's unit, with the
            ``log_likelihood`` at each. ``message`` says whether an end is open, and whether it is ``reliable``.
        """
        widest = np.inf if spacing is None else number("spacing", spacing, 1e-300)
        region = self._region(level, reach)
        result = region.profile(self._likelihood.index(parameter), widest, progress or no_progress)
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

        A band that may reach further, or a refit that beats the estimate, gives a `FitWarning`.

        Parameters
        ----------
        function : function
            Takes the parameters in the form of the start, and returns a number or an array.
        level : float
            The confidence level, as a proportion.
        reach : float
            How far from the estimate the search ends, in standard errors.
        progress : function, optional
            Is called with a number that rises from 0 to 1.

        Returns
        -------
        array
            In the unit and the shape of the function's values, with a last axis of (lower, upper).
        """
        if not callable(function):
            raise InputError(f"function is {function!r:.60}. Give a function from the parameters to numbers.")
        shape = numbers("function(estimate)", function(self.estimate)).shape
        ends, doubts = self._region(level, reach).band(
            lambda x: np.asarray(function(self._likelihood.shaped(x)), float).ravel(),
            progress or no_progress,
        )
        if doubts:
            doubt(FitWarning(" ".join(doubts)))
        return ends.reshape(*shape, 2)

    def _region(self, level: float, reach: float) -> Region:
        z, reach = normal_quantile(level), number("reach", reach, 0.1)
        return Region(self._likelihood, self._best, self.covariance, z, reach)

    def log_likelihood_at(self, parameters: Values) -> float:
        """Return the log-likelihood of the same counts at other parameters.

        Parameters
        ----------
        parameters : sequence or dict
            A value for each, in the form and the units of the start.

        Returns
        -------
        float
            The natural logarithm, binomial coefficients included.
        """
        known = self._likelihood
        other = Likelihood(known.build, parameters, None, known.counts)
        if set(other.names) != set(self.names):
            raise InputError(
                f"parameters is {parameters!r:.60}. Give a value for each of {list(self.names)}."
            )
        return known.counts.saturated() - other.at(other.start).deviance / 2

    def to_frame(self) -> pd.DataFrame:
        """Return each parameter's estimate, standard error and 95% Wald interval as a pandas DataFrame."""
        import pandas as pd

        x, error = self._best.x, np.sqrt(np.diag(self.covariance))
        half = normal_quantile(0.95) * error
        columns = {"estimate": x, "standard_error": error, "lower": x - half, "upper": x + half}
        return pd.DataFrame({"parameter": self.names, **columns})


def fit(
    build: Callable[[Any], Model],
    start: Values,
    t: ArrayLike,
    ages: ArrayLike,
    alive: ArrayLike,
    cases: ArrayLike,
    *,
    bounds: Bounds = None,
    max_iterations: int = 100,
    progress: Progress | None = None,
) -> Fit:
    """Maximise ℓ(x) = Σ ln Binomial(cases; alive, p(t, a)), where p is the prevalence of ``build(x)``.

    ``t``, ``ages`` and ``alive`` broadcast to the shape of ``cases``. A doubtful result comes with a `FitWarning`.

    Parameters
    ----------
    build : function
        Takes x, as an array or a dict to match ``start``, and returns a `Model`.
    start : sequence or dict
        A first guess at each parameter, in the unit that ``build`` takes.
    t : float or array
        The calendar time of each count, in years.
    ages : array
        The age of each count, in years.
    alive : int or array
        The people examined, ill or not.
    cases : array
        How many of them were ill.
    bounds : sequence or dict, optional
        (low, high) for each parameter, where None means no limit. Values for which the model raises `InputError`
        are avoided without it.
    max_iterations : int
        The most steps of the search that leads to the estimate.
    progress : function, optional
        Is called with a number that rises from 0 to 1.

    Returns
    -------
    Fit
        The ``estimate`` and its ``standard_error``, in the form and units of ``start``; the ``log_likelihood`` and
        ``deviance``; the ``fitted`` prevalence and the ``model``; and whether it ``converged``, with a ``message``.
        Its `profile`, `band` and `wald_interval` give confidence intervals.

    Examples
    --------
    Without excess mortality, p = 1 − exp(−i a). If half are ill at age 50, then i = ln 2 / 50.

    >>> import idm_explore as idm
    >>> def build(x):
    ...     return idm.Model(x["i"], idm.Mortality(m0=0.01, R=1))
    >>> result = idm.fit(build, {"i": 0.01}, t=0, ages=[50], alive=[1000], cases=[500])
    >>> round(result.estimate["i"], 4)
    0.0139
    >>> interval = result.profile("i")
    >>> print(f"{interval.lower:.4f} to {interval.upper:.4f}")
    0.0127 to 0.0151
    """
    counts = Counts(t, ages, alive, cases)
    likelihood = Likelihood(build, start, bounds, counts)
    limit, report = int(number("max_iterations", max_iterations, 1)), progress or no_progress
    try:
        best = likelihood.at(likelihood.start)
    except InputError as error:
        raise InputError(f"start = {likelihood.shaped(likelihood.start)} cannot be used. {error}") from error
    steps = count()

    def report_step() -> None:
        report(1 - 20 / (20 + next(steps)))  # The number of steps is not known, so this only approaches 1.

    best, shape, settled = _maximise(likelihood, best, limit, report_step)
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
    if limit > first:
        best, settled = run(best, limit - first)
    best, shape = _polish(likelihood, best, 5 if settled else 0)
    return best, shape, settled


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
    def listed(which: Mask) -> str:
        return ", ".join(likelihood.label(int(j)) for j in np.flatnonzero(which))

    notes = []
    if not converged:
        if settled:
            cause, remedy = "it stopped where no maximum is confirmed", "Try another start, or bounds"
        else:
            cause, remedy = "it ran out of iterations", "Raise max_iterations, or try another start"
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
    """Return z, such that ±z standard errors hold this share of a normal distribution: 1.96 for 0.95."""
    return NormalDist().inv_cdf((1 + number("level", level, 0.01, 0.999999, "Give 0.95 for 95%.")) / 2)
