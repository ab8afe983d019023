"""Prevalence by the papers' integrals, one point at a time and with no steps.

They hold for a closed population without remission, whose mortality is known without p (so not from m).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Index, lexis_points, number, numbers
from idm_explore.model.errors import InputError
from idm_explore.model.model import Model
from idm_explore.model.quadrature import integrals


def keiding_prevalence(model: Model, t: ArrayLike, a: ArrayLike) -> Array:
    """p = C / (M(a) + C) with C = ∫ i(y) M(y) exp(−∫ m1 from y to a) dy, over the onset ages y (Keiding 1991).

    M(y) = exp(−∫ (i + m0) up to y) is the chance to reach age y alive and without the disease.

    Parameters
    ----------
    model : Model
        With no remission or migration, and a mortality that is known without p (so not from m).
    t, a : array_like
        Calendar time and age, in years. They broadcast.

    Returns
    -------
    float or ndarray
        The prevalence, as a proportion.

    Examples
    --------
    A harmless disease has p = 1 − exp(−i a).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, R=1))
    >>> idm.keiding_prevalence(model, 2020, [10, 50]).round(4).tolist()
    [0.0952, 0.3935]
    """

    def prevalence(life: _Life) -> float:
        def log_healthy(y: Array) -> Array:
            return -integrals(lambda x, _: life.leaving(x), np.full(y.shape, model.start_age), y, 1e-10)

        def log_ill(y: Array) -> Array:
            return log_healthy(y) - integrals(
                lambda x, k: life.m1(x, x - y[k]), y, np.full(y.shape, life.a), 1e-10
            )

        # Both states are taken relative to the larger one, lest they underflow together.
        scale = log_ill(np.linspace(model.start_age, life.a, 101)).max()
        ill = life.over_onsets(lambda y: life.incidence(y) * np.exp(log_ill(y) - scale))
        ill += life.odds0 * np.exp(log_ill(np.array([model.start_age]))[0] - scale)
        healthy = np.exp(log_healthy(np.array([life.a]))[0] - scale)
        return float(ill / (healthy + ill))

    return _each(model, t, a, prevalence, odds=False)


def kernel(model: Model, t: float, a: float, delta: ArrayLike) -> Array:
    """Y(δ) = exp(−∫ (m1 − m0 − i) over the last δ years), for people who fell ill δ years before (t, a).

    It is the weight with which the incidence of δ years ago enters today's prevalence odds.

    Parameters
    ----------
    model : Model
        With no remission or migration, and a mortality that is known without p (so not from m).
    t, a : float
        Calendar time and age, in years.
    delta : array_like
        The years since onset, from 0 to a − ``model.start_age``.

    Returns
    -------
    float or ndarray
        Y, which has no unit, in the shape of ``delta``.

    Examples
    --------
    Here m1 − m0 − i = 0.1, so Y(δ) = exp(−0.1 δ).

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.13))
    >>> idm.kernel(model, 2020, 80, [0, 10, 20]).round(4).tolist()
    [1.0, 0.3679, 0.1353]
    """
    life = _Life(model, number("t", t), number("a", a, model.start_age))
    back = numbers("delta", delta, 0, life.a - model.start_age, "Nobody fell ill before start_age.")
    return life.kernel(life.a - back.ravel()).reshape(back.shape)[()]


def prevalence_odds(model: Model, t: ArrayLike, a: ArrayLike) -> Array:
    """p / (1 − p) = ∫ i(t − δ, a − δ) Y(δ) dδ, the pseudo-convolution of Mohammadi Saem and Brinks.

    Parameters
    ----------
    model : Model
        With no remission or migration, and a mortality that is known without p (so not from m).
    t, a : array_like
        Calendar time and age, in years. They broadcast.

    Returns
    -------
    float or ndarray
        The odds: the ill for each healthy person.

    Examples
    --------
    Here `kernel` is Y(δ) = exp(−0.1 δ), so the odds are 0.01 (1 − exp(−0.1 a)) / 0.1.

    >>> import idm_explore as idm
    >>> model = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.13))
    >>> idm.prevalence_odds(model, 2020, [10, 80]).round(4).tolist()
    [0.0632, 0.1]
    """

    def odds(life: _Life) -> float:
        return life.inherited() + life.over_onsets(lambda y: life.incidence(y) * life.kernel(y))

    return _each(model, t, a, odds)


def exponential_prevalence_odds(model: Model, t: ArrayLike, a: ArrayLike) -> Array:
    """p / (1 − p) = i(t, a) ∫ exp(−(k1 + k2) δ) Y(δ) dδ, for an incidence exp(k0 + k1 a + k2 t).

    Here the pseudo-convolution is a true convolution. The growth k1 + k2 is read from the model.

    Parameters
    ----------
    model : Model
        As for `prevalence_odds`. An incidence that is not exponential along the cohort is refused.
    t, a : array_like
        Calendar time and age, in years. They broadcast.

    Returns
    -------
    float or ndarray
        The odds: the ill for each healthy person.

    Examples
    --------
    This disease is rare, so Y(δ) is close to exp(−0.1 δ), and the odds to i(80) / (0.1 + 0.1).

    >>> import numpy as np
    >>> import idm_explore as idm
    >>> model = idm.Model(lambda a: 1e-4 * np.exp(0.1 * (a - 80)), idm.Mortality(m0=0.02, m1=0.12))
    >>> round(float(idm.exponential_prevalence_odds(model, 2020, 80)), 5)
    0.0005
    """

    def odds(life: _Life) -> float:
        ages = np.linspace(model.start_age, life.a, 201)[1:]
        with np.errstate(all="ignore"):
            log_i = np.log(life.incidence(ages))
            growth = (log_i[-1] - log_i[0]) / (ages[-1] - ages[0])
            if not np.abs(log_i - log_i[-1] + growth * (life.a - ages)).max() < 1e-9:
                raise InputError(
                    f"incidence is not exponential between ages {model.start_age:g} and {life.a:g}. "
                    "Use prevalence_odds, which takes any incidence."
                )
        since = life.over_onsets(lambda y: np.exp(log_i[-1] - growth * (life.a - y)) * life.kernel(y))
        return life.inherited() + since

    return _each(model, t, a, odds)


class _Life:
    """The rates along the life line that ends at (t, a), as functions of age."""

    def __init__(self, model: Model, t: float, a: float) -> None:
        mortality = model.mortality
        obstacles = {
            "the general mortality m": "m" in mortality.rates,
            "m1 with R where only one takes d": mortality.pair == ("m1", "R"),
            "an initial_prevalence of 1": model.initial_prevalence == 1,
            "remission": not model.remission.is_zero,
            "migration": bool(model.migration.streams),
        }
        for obstacle, present in obstacles.items():
            if present:
                raise InputError(
                    f"Keiding's formula does not cover {obstacle}. Use model.prevalence instead."
                )
        self.model, self.birth, self.a = model, t - a, a
        self.odds0 = model.initial_prevalence / (1 - model.initial_prevalence)

    def incidence(self, age: Array) -> Array:
        return self.model.incidence(self.birth + age, age)

    def leaving(self, age: Array) -> Array:
        return self.incidence(age) + self.model.mortality.rates["m0"](self.birth + age, age)

    def m1(self, age: Array, d: Array) -> Array:
        values = {name: rate(self.birth + age, age, d) for name, rate in self.model.mortality.rates.items()}
        _, m1 = self.model.mortality.split(values, p=np.nan)  # a pair without m needs no p
        return m1

    def kernel(self, onset: Array) -> Array:
        def excess(age: Array, k: Index) -> Array:
            return self.m1(age, age - onset[k]) - self.leaving(age)

        return np.exp(np.minimum(-integrals(excess, onset, np.full(onset.shape, self.a), 1e-10), 600))

    def inherited(self) -> float:
        """The part of the odds that comes from those ill at the start age."""
        if self.odds0 == 0:
            return 0.0
        return float(self.odds0 * self.kernel(np.array([self.model.start_age]))[0])

    def over_onsets(self, f: Callable[[Array], Array]) -> float:
        limits = np.array([self.model.start_age]), np.array([self.a])
        return float(integrals(lambda y, _: f(y.ravel()).reshape(y.shape), *limits, 1e-7)[0])


def _each(
    model: Model, t: ArrayLike, a: ArrayLike, value: Callable[[_Life], float], odds: bool = True
) -> Array:
    """Return the ``value`` at each point, which is the ``odds`` or else the prevalence."""
    t, a = lexis_points(t, a)
    lives = (_Life(model, *point) for point in zip(t.flat, a.flat, strict=True))

    def at(life: _Life) -> float:
        if life.a < model.start_age:
            return 0.0
        if life.a == model.start_age:
            return life.odds0 if odds else model.initial_prevalence
        return value(life)

    return np.reshape([at(life) for life in lives], a.shape)[()]
