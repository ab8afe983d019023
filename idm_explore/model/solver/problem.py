"""The problem. Along a birth cohort, the model is an ordinary differential equation in age:

    dp/da = F(p) = (1 − p)(i − p (m1* − m0)) − r p + μ,    μ = φ₊ (p₊ − p) − φ₋ (p₋ − p).

Where m1 or R depends on duration, its ``mean`` over those ill is an argument of F, and `onsets` supplies it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.equation import Equation
from idm_explore.model.quadrature import moments
from idm_explore.model.rates import Rate
from idm_explore.model.solver.nodes import Nodes
from idm_explore.model.solver.steps import Steps


class Means(NamedTuple):
    """The mean of m1 or R over the durations of those ill."""

    at_nodes: Array  #: for F
    at_end: Array  #: of each step, for the answer
    unseen: Array  #: the share of each step's deaths that the mean at its end misses; nearly always 0


class Solution(NamedTuple):
    p: Array  #: at the nodes
    left: Array  #: what the rounds have left to correct in p, at the end of each step
    means: Means | None  #: None if mortality does not depend on duration

    def at(self, steps: Index, with_mean: bool) -> Array:
        """Return two rows: p at the end of these steps, and the mean there. A mean that is not asked for is 0."""
        mean = self.means.at_end[steps] if with_mean and self.means else np.zeros(steps.size)
        return np.array([self.p[-1, steps], mean])


class RatesOnSteps:
    """Turns rates into values at the nodes. It reads each one once, as its first ``count`` moments over each step.

    The polynomial with those moments then stands for the rate. Unlike one through a few samples, it has the right
    integral and the right centre even where the rate jumps, or is a pulse of three months. A shorter one may go unseen.
    """

    def __init__(self, steps: Steps, count: int, tolerance: float) -> None:
        self.steps, self.count, self.tolerance = steps, count, tolerance
        self._moments: dict[tuple[Rate, ...], Array] = {}

    def at(self, nodes: Nodes, *rates: Rate, formula: Callable[..., Array] = lambda rate: rate) -> Array:
        """Return a rate at the nodes, or a ``formula`` of several. That is right also where they jump together."""
        steps = self.steps
        if not any(rate.needs for rate in rates):  # plain numbers
            return formula(*(rate(a=steps.lower[:1]) for rate in rates))
        if rates not in self._moments:  # the same rates always come with the same formula
            timed = any("t" in rate.needs for rate in rates)
            read = np.arange(steps.span.size) if timed else steps.first_of_span
            birth = steps.origin.birth[read]

            def values(a: Array, k: Index) -> Array:
                return formula(*(rate(birth[k] + a, a) for rate in rates))

            # A table has many kinks, whose errors add up. Where all cohorts share it, reading it closely is cheap.
            tolerance = self.tolerance if timed else self.tolerance / 10
            longest = 1 / 2 if tolerance < 1e-4 else 1  # years: eight samples a year, or four
            found = moments(values, steps.lower[read], steps.width[read], tolerance, self.count, longest)
            self._moments[rates] = found if timed else found[:, steps.span]
        return nodes.from_moments @ self._moments[rates][: nodes.n]


class Problem:
    """The equation at the nodes of all steps."""

    def __init__(self, model: Equation, rates: RatesOnSteps, nodes: Nodes) -> None:
        self.model, self.rates, self.steps, self.nodes = model, rates, rates.steps, nodes
        self.nobody_ill = np.zeros((nodes.n, self.steps.width.size))  #: p = 0
        self.i = rates.at(nodes, model.incidence)
        self.r = rates.at(nodes, model.remission)
        self.phi = [rates.at(nodes, stream.rate) for stream in model.migration.streams]

        mortality, by_duration = model.mortality, model.mortality.by_duration
        # p enters w(s) through 1 − p and m. Together they just count the healthy, who do not depend on the ill
        # unless m0 is inferred, or people recover or migrate.
        self.p_shapes_durations = "m0" not in mortality.pair or not model.remission.is_zero or bool(self.phi)
        self.excess: Array | None = None  #: m1 − m0, where it is a product m0 (R − 1) of two functions
        #: Otherwise the given rates, but for one that depends on duration.
        self._deaths: dict[str, Array] = {}
        if mortality.pair == ("m0", "R") and mortality.rates["R"].needs and not by_duration:
            self.excess = rates.at(nodes, *mortality.rates.values(), formula=lambda m0, R: m0 * (R - 1))
        else:
            given = mortality.rates.items()
            self._deaths = {name: rates.at(nodes, rate) for name, rate in given if rate is not by_duration}
        #: A trend or a what-if multiplies the rate that depends on duration by this. ``mean`` leaves it out.
        self.factor = rates.at(nodes, by_duration.factor) if by_duration else 1.0

    def F(self, p: Array, mean: Array | None = None) -> Array:
        """Return dp/da."""
        if self.excess is None:
            # f is m1* − m0. Where that would divide by p or 1 − p, deaths count as a gain or a loss instead.
            gain, loss, f = self.model.mortality.flows(self.deaths(mean), p)
        else:
            gain, loss, f = 0.0, 0.0, self.excess
        return (1 - p) * (self.i + gain - p * f) - (self.r + loss) * p + self.mu(p)

    def deaths(self, mean: Array | None) -> dict[str, Array]:
        """Return the two given measures of mortality, by name."""
        if (by_duration := self.model.mortality.by_duration) and mean is not None:
            return self._deaths | {by_duration.name: self.factor * mean}
        return self._deaths

    def mu(self, p: Array) -> Array | float:
        """Return μ, the yearly change in p that migration makes."""
        mu: Array | float = 0.0
        for (sign, rate, theirs), phi in zip(self.model.migration.streams, self.phi, strict=True):
            if "p" not in theirs.needs:
                ill_migrants = self.rates.at(self.nodes, rate, theirs, formula=np.multiply)
            elif theirs.needs == ("p",):
                ill_migrants = phi * theirs.of_prevalence(p)
            else:
                ill_migrants = self._ill_migrants(rate, theirs, p)
            mu = mu + sign * (ill_migrants - phi * p)
        return mu

    def _ill_migrants(self, rate: Rate, theirs: Rate, p: Array) -> Array:
        """Return φ p±, for a p± that follows the residents' p and may also jump with age or time."""
        steps, nodes = self.steps, self.nodes

        def values(a: Array, k: Index) -> Array:
            theta, t = (a - steps.lower[k]) / steps.width[k], steps.origin.birth[k] + a
            residents = np.vecdot(nodes.value_at(theta), p[:, k].T).clip(0, 1)
            return rate(t, a) * theirs(t, a, p=residents)

        return nodes.from_moments @ moments(values, steps.lower, steps.width, self.rates.tolerance, nodes.n)
