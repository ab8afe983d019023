"""What the model's rates mean for one person: the risk of falling ill, and the years left to live."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.model.checks import Array, number
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import checked_model, individual_mortality
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate
from idm_explore.model.results import Result

# Five nodes in each panel, the outer ones just inside so that a jump on a border costs nothing.
_NODES = np.array([1e-9, 0.25, 0.5, 0.75, 1 - 1e-9])
_POWERS = np.arange(1, 6)
#: Integrates the polynomial through the nodes from the panel's start to each node.
_RUNNING = (_NODES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(np.vander(_NODES, increasing=True))
_FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1])


@dataclass(frozen=True, eq=False, repr=False)
class LifeExpectancy(Result):
    """Years still to live, for three people of the same age.

    ``healthy`` is for one who is free of the disease now, and who can expect to spend ``years_ill`` of them
    with it. ``with_disease`` is for one who falls ill today, and ``without_disease`` for one who never can.
    ``years_lost`` is the gap between these two. ``outliving`` is the highest of the three chances of being
    alive at the age where counting stops; unless it is near 0, the figures are cut short.
    """

    healthy: float
    years_ill: float
    with_disease: float
    without_disease: float
    years_lost: float
    outliving: float


def lifetime_risk(
    model: Model, t: float, age: float | None = None, *, until: float = 110, period: bool = False
) -> float:
    """Return ∫ i exp(−∫ (i + m0)) da: the chance that someone healthy at ``age`` falls ill before ``until``.

    The person has that age (``start_age`` by default) at time t, and meets the rates of the years to come;
    with ``period`` the rates stay as they are at t. Only the first onset counts, so remission has no part.
    """
    life = _Life(model, t, age, until, period)

    def rates(a: Array) -> Any:
        i = life.incidence(a=a)
        return i + life.deaths["m0"](a=a), i

    return min(life.expect(rates)[0], 1.0)


def life_expectancy(
    model: Model, t: float, age: float | None = None, *, until: float = 110, period: bool = False
) -> LifeExpectancy:
    """Return ∫ exp(−∫ ((1 − p) m0 + p m1*)) da from ``age`` to ``until``, where p is a person's chance of being ill.

    ``t``, ``age`` and ``period`` are as in `lifetime_risk`. The person may recover and relapse, and does not migrate.
    """
    life = _Life(model, t, age, until, period)

    def years(p0: float) -> list[float]:
        """Follow someone who is healthy (p0 = 0) or has just fallen ill (p0 = 1)."""
        person = Model(
            life.incidence,
            Mortality(**life.deaths),
            life.remission,
            start_age=life.age,
            tolerance=model.tolerance,
            initial_prevalence=p0,
        )

        def rates(a: Array) -> Any:
            state = person.state(0, a)
            return state.m, np.ones(a.size), state.prevalence

        return life.expect(rates)

    (healthy, years_ill, left), (ill, _, left_ill) = years(0), years(1)
    never, left_never = life.expect(lambda a: (life.deaths["m0"](a=a), np.ones(a.size)))
    return LifeExpectancy(healthy, years_ill, ill, never, never - ill, max(left, left_ill, left_never))


class _Life:
    """The rates that one person meets, as functions of age (and duration) alone."""

    def __init__(self, model: Model, t: float, age: float | None, until: float, period: bool) -> None:
        model, t = checked_model("model", model), number("t", t)
        self.age = model.start_age if age is None else number("age", age, 0, 1000, "Give the time first.")
        self.until = number("until", until, 0, 1000)
        if self.until <= self.age:
            raise InputError(
                f"age is {self.age:g}, but counting stops at until = {self.until:g}. Raise until."
            )

        def met(rate: Rate, from_age: float = 0) -> Rate:
            def values(a: Array, d: Array | None = None) -> Array:
                at = np.maximum(a, from_age)
                return rate(t if period else t + at - self.age, at, d) * (a >= from_age)

            if not from_age and "t" not in rate.needs:
                return rate
            return Rate(rate.name, values, "ad", needs="ad" if "d" in rate.needs else "a")

        self.incidence, self.remission = met(model.incidence, model.start_age), met(model.remission)
        self.deaths = {name: met(rate) for name, rate in individual_mortality(model, period).items()}

    def expect(self, rates: Callable[[Array], Any]) -> list[float]:
        """Return ∫ g S da for each g, and then the final S = exp(−∫ hazard); ``rates`` gives hazard and the g.

        Panels of a year, sampled as finely as the solver does, are quartered until nothing that matters bends.
        """
        doubts: list[Warning] = []

        def sample(lower: Array, width: Array) -> Array:
            a = lower[:, None] + width[:, None] * _NODES
            with collecting(Warning) as caught:
                values = np.reshape(rates(a.ravel()), (-1, *a.shape))
            doubts.extend(caught)
            return values

        lower = np.arange(self.age, self.until, 1.0)
        width = np.diff(lower, append=self.until)
        values = sample(lower, width)
        while True:
            within = (values[0] @ _RUNNING.T * width[:, None]).clip(0)
            reached = np.exp(-np.append(0, within[:, -1].cumsum()))
            integrands = values[1:] * np.exp(-within)
            totals = integrands @ _RUNNING[-1] @ (reached[:-1] * width)
            small = (10 * totals[:, None]).clip(1e-9, 1)  # a rare event is held to a share of itself
            bend = 30 * np.abs(values[0] @ _FOURTH_DIFFERENCE)
            bend += (np.abs(integrands @ _FOURTH_DIFFERENCE) / small).max(0)
            steep = within[:, -1] * (within[:, -1] > 4)
            rough = (reached[:-1] * (bend * width + steep) > 1e-4) & (width > 1e-7)
            if not rough.any() or lower.size > 5000:
                if doubts:  # Let them be raised again, but only for ages that the person may reach.
                    rates((lower + width)[reached[:-1] > 1e-6])
                return [*totals.tolist(), float(reached[-1])]
            pieces = np.where(rough, 4, 1)
            width, values = np.repeat(width / pieces, pieces), np.repeat(values, pieces, axis=1)
            lower, new = self.age + np.append(0, width[:-1].cumsum()), np.repeat(rough, pieces)
            values[:, new] = sample(lower[new], width[new])
