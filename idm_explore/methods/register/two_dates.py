"""The direct and the inverse problem of the Migration paper: a population seen at two dates only."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from idm_explore.methods.register.simulation import Register
from idm_explore.model.checks import Array, increasing_ages, number
from idm_explore.model.equation import refuse_initial_prevalence
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.results import Table

_NODES = chebyshev.chebpts2(9)  # p is smooth in h, so a polynomial through a few solutions gives all others
_TOLERANCE = 1e-5  # in p


@dataclass(frozen=True, eq=False, repr=False)
class DirectProblem(Table):
    """The prevalence at the later date, ``predicted`` and ``observed``, and their largest ``deviation``."""

    ages: Array
    predicted: Array
    observed: Array
    deviation: float

    _columns = ("ages", "predicted", "observed")


@dataclass(frozen=True, eq=False, repr=False)
class InverseProblem(Table):
    """The squared ``distance`` ∫ (predicted − observed)² da for each ``h``, and ``best``, the h* that minimises it."""

    h: Array
    distance: Array
    best: float

    _columns = ("h", "distance")


@dataclass(frozen=True)
class Snapshot:
    """What is seen at time ``t``: prevalence, incidence, m0 and m1 at the middles of the age groups."""

    t: float
    ages: Array
    values: dict[str, Array]

    def at(self, name: str, a: Array) -> Array:
        """Linear between the ages that have a value, and flat beyond; 0 if none has."""
        known = np.isfinite(self.values[name])
        return np.interp(a, self.ages[known], self.values[name][known]) if known.any() else np.zeros_like(a)


def direct_problem(
    source: Register | Model, t0: float, t1: float, ages: ArrayLike | None = None, *, period: float = 5.0
) -> DirectProblem:
    """Predict p(t1, a) from p(t0, a), with i, m0 and m1 linear in time between their values at t0 and t1.

    Parameters
    ----------
    source : Register or Model
        From a register, prevalence is counted at each date. A model gives its exact values instead, at the middles
        of the age groups.
    t0, t1 : float
        The earlier and the later calendar time, in years.
    ages : array, optional
        The borders of the age groups, in years; by default 0, 5, …, 100. A group is left out if it is empty at t1,
        or its cohort was not seen at t0.
    period : float
        A register's rates are counted in so many years, centred on each date.

    Returns
    -------
    DirectProblem
        The prevalence at t1, ``predicted`` and ``observed``, at the groups' middles ``ages``; and their largest
        ``deviation``. All three are proportions.

    Examples
    --------
    At age 52.5 the prevalence is 1 − exp(−0.525).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> result = idm.direct_problem(model, 2000, 2020)
    >>> print(f"at {result.ages[10]}: {result.predicted[10]:.3f} predicted, {result.observed[10]:.3f} observed")
    at 52.5: 0.408 predicted, 0.408 observed
    """
    return direct(*snapshots(source, t0, t1, ages, period))


def inverse_problem(
    source: Register | Model, t0: float, t1: float, ages: ArrayLike | None = None, *, period: float = 5.0
) -> InverseProblem:
    """h* = argmin ∫ (p_h(t1, a) − p(t1, a))² da on [0, 1], where p_h assumes i(t1, a) = (1 − h) i(t0, a).

    The incidence at t1 is not used.

    Parameters
    ----------
    source : Register or Model
        From a register, prevalence is counted at each date. A model gives its exact values instead, at the middles
        of the age groups.
    t0, t1 : float
        The earlier and the later calendar time, in years.
    ages : array, optional
        The borders of the age groups, in years; by default 0, 5, …, 100. A group is left out if it is empty at t1,
        or its cohort was not seen at t0.
    period : float
        A register's rates are counted in so many years, centred on each date.

    Returns
    -------
    InverseProblem
        ``best`` is h*, the proportion by which incidence fell; 0 may mean that it rose. ``distance`` is the integral,
        in years, at each ``h``.

    Examples
    --------
    Incidence falls steadily from 0.01 in 2000 to 0.008 in 2020, which is by a fifth.

    >>> import idm_explore as idm
    >>> model = idm.Model(lambda t: 0.01 - 0.0001 * (t - 2000), idm.Mortality(m0=0.02, R=1))
    >>> round(idm.inverse_problem(model, 2000, 2020).best, 2)
    0.2
    """
    return inverse(*snapshots(source, t0, t1, ages, period))


def direct(first: Snapshot, second: Snapshot, at: Array) -> DirectProblem:
    """Solve `direct_problem` from its `snapshots`."""
    predicted, observed = _predict(first, second, at), second.at("prevalence", at)
    return DirectProblem(at, predicted, observed, float(np.abs(predicted - observed).max()))


def inverse(first: Snapshot, second: Snapshot, at: Array) -> InverseProblem:
    """Solve `inverse_problem` from its `snapshots`."""
    solutions: dict[float, Array] = {}
    for nodes in _NODES[::2], _NODES:  # Every other node may be enough.
        for x in nodes:
            if x not in solutions:
                solutions[x] = _predict(first, second, at, h=(x + 1) / 2)
        polynomial = chebyshev.chebfit(list(solutions), list(solutions.values()), nodes.size - 1)
        if np.abs(polynomial[-1]).max() < _TOLERANCE / 10:
            break
    if np.ptp(list(solutions.values()), axis=0).max() < _TOLERANCE:
        raise InputError(
            f"Next to nobody falls ill around t0 = {first.t:g}, so every h fits equally well. "
            "Use a larger register, or ages and dates with new cases."
        )
    h = np.linspace(0, 1, 10_001)
    misfit = chebyshev.chebvander(2 * h - 1, nodes.size - 1) @ polynomial - second.at("prevalence", at)
    distance = misfit**2 @ np.gradient(at)
    return InverseProblem(h[::100], distance[::100], float(h[distance.argmin()]))


def _predict(first: Snapshot, second: Snapshot, ages: Array, h: float | None = None) -> Array:
    def between(name: str, h: float | None = None) -> Callable[[Array, Array], Array]:
        def rate(t: Array, a: Array) -> Array:
            share, early = np.clip((t - first.t) / (second.t - first.t), 0, 1), first.at(name, a)
            late = second.at(name, a) if h is None else (1 - h) * early
            return (1 - share) * early + share * late

        return rate

    model = Model(
        between("incidence", h), Mortality(m0=between("m0"), m1=between("m1")), tolerance=_TOLERANCE
    )
    return model.project(second.t, ages, first.t, lambda a: first.at("prevalence", a))


def snapshots(
    source: Register | Model, t0: float, t1: float, ages: ArrayLike | None, period: float
) -> tuple[Snapshot, Snapshot, Array]:
    """Return what is seen at both dates, and the ages at which a prediction can be compared."""
    t0, t1, period = number("t0", t0), number("t1", t1), number("period", period, 0.01)
    if t1 <= t0:
        raise InputError(f"t1 = {t1:g} is not after t0 = {t0:g}. Give the earlier date first.")
    borders = increasing_ages(np.arange(0, 101, 5) if ages is None else ages, at_least=3)
    first, second = (_snapshot(source, t, borders, period) for t in (t0, t1))
    counted_then, counted_now = (
        np.isfinite(first.values["prevalence"]),
        np.isfinite(second.values["prevalence"]),
    )
    then = second.ages - (t1 - t0)
    group_then = borders.searchsorted(then, "right") - 1
    newborn = (then < 0) & (borders[0] == 0)
    seen = counted_now & (newborn | ((group_then >= 0) & counted_then[group_then]))
    if seen.sum() < 2:
        raise InputError(
            f"Fewer than two of the age groups at t1 = {t1:g} were seen at t0 = {t0:g}. "
            "Use closer dates, or a wider range of ages."
        )
    return first, second, second.ages[seen]


def _snapshot(source: Register | Model, t: float, borders: Array, period: float) -> Snapshot:
    ages = (borders[1:] + borders[:-1]) / 2
    if isinstance(source, Model):
        refuse_initial_prevalence(source, "both problems take everyone to be born healthy")
        state = source.state(t, ages)
        p, m0, m1 = state.prevalence, state.m0, state.m1
        i = np.where(ages >= source.start_age, source.incidence(t, np.maximum(ages, source.start_age)), 0.0)
    elif isinstance(source, Register):
        cells = source.lexis([t - period / 2, t + period / 2], borders)
        p = source.survey(t, borders).prevalence
        i, m0, m1 = cells.incidence[0], cells.m0[0], cells.m1[0]  # of the one period
    else:
        raise InputError(f"source is {source!r:.60}. Give a simulated register or a Model.")
    if np.isfinite(p).sum() < 2:
        raise InputError(
            f"At time {t:g} the register has people in fewer than two age groups. Choose a date within its years."
        )
    return Snapshot(t, ages, {"prevalence": p, "incidence": i, "m0": m0, "m1": m1})
