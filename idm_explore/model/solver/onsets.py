"""Durations: the mean of m1 or R over those who are ill, by an integral over their ages of onset s.

Those who fell ill at age s, and are still ill at age a, make up this share of their cohort:

    w(s) = i(s) (1 − p(s)) exp(−∫ₛᵃ [m1(u, u − s) + g(u)] du),    g = r − m − μ / p.

This is the MLE paper's integrand, written for p instead of the odds. g is all that acts alike on every duration:
recovery and emigration thin the ill out, while everyone's deaths raise the share of whoever is left. Then

    ∫ w ds = p,    and the mean of the rate is    ∫ w(s) rate(a, a − s) ds / ∫ w ds.

Both integrals are sums over the onsets of the `duration_table`, taken at the end of each step.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.solver.duration_table import PARTS, DurationTable
from idm_explore.model.solver.nodes import gauss
from idm_explore.model.solver.problem import Means, Problem

_TRACE = 1e-150  # a share of the cohort that is too small to matter, unless nobody else is ill
_MOST_ARRIVING = 100  # h μ / p, which is infinite where ill immigrants find nobody ill


class _Ill(NamedTuple):
    """The ill of each step, as they would be at its end if none of them died."""

    kept: Array  #: for each one who is ill at the step's start
    new: Array  #: its new cases as shares of the cohort, with a row for each node of its narrow bands


class Onsets:
    """The integral over onsets. ``rough`` makes the mean a straight line within each step, for the error estimate."""

    def __init__(self, problem: Problem, table: DurationTable, rough: bool) -> None:
        self.problem, self.table, self.rough = problem, table, rough
        self.steps, self.nodes = problem.steps, problem.nodes
        self.pages = table.pages(self.nodes)

        # The onsets within a step, as fractions θ of it; and the matrices that take values at its nodes to them.
        self.band, lengths = gauss(self.nodes.n), np.diff(PARTS)[:, None]
        self.theta = (PARTS[:-1, None] + lengths * self.band.theta).ravel()
        self.ds = (lengths * self.band.weights).reshape(-1, 1)
        self.at_onsets = self.nodes.value_at(self.theta)
        self.onset_to_end = self.nodes.weights - self.nodes.integral_to(self.theta)
        #: Whether immigrants come in ill even where no resident is.
        self.ill_arrive = bool(np.any(problem.mu(problem.nobody_ill)))

    def means(self, p: Array, mean: Array) -> Means:
        """Return a better mean of the rate, from the prevalence p to which the former ``mean`` has led."""
        problem, steps, h = self.problem, self.steps, self.steps.width
        p_end, p = p[-1].clip(0, 1), p.clip(_TRACE, 1)

        # 1. Split the ill's rate of leaving into g, and their own m1 = c × rate. Both are per step, not per year.
        mortality = problem.model.mortality
        m0, m1 = mortality.split(problem.deaths(mean), p)
        m, arriving = (1 - p) * m0 + p * m1, (h * problem.mu(p) / p).clip(-_MOST_ARRIVING, _MOST_ARRIVING)
        g = h * (problem.r - m) - arriving
        c = np.broadcast_to(h * problem.factor * (m0 if self.table.rate.name == "R" else 1), p.shape)

        # 2. Let g act on those already ill, and on each step's new cases.
        cases = self.ds * (self.at_onsets @ (h * problem.i * (1 - p)))
        ill = _Ill(np.exp(-self.nodes.weights @ g), cases * np.exp(-self.onset_to_end @ g))
        p_start, ill = self._with_first_ill(ill, p_end, c * mean)

        # 3. Let the deaths act, onset by onset, and take both integrals at the end of each step.
        total, at_end = self._follow(ill, c, p_start)

        # 4. Between the ends, make the mean the parabola that leaves as many ill as their several durations do.
        #    The step of p is then as good as the integral, however much the true mean swings within it.
        before = np.where(steps.given, p_start, total[steps.previous])
        at_start = np.where(steps.place == 0, self.table.of_first_ill, at_end[steps.previous])
        theta = self.nodes.theta[:, None]
        line, bend = (
            at_start + (at_end - at_start) * theta,
            (1 - theta if self.rough else theta * (1 - theta)),
        )
        mean, fits = self._leaving(total, before, ill, c, line, bend)
        if (wild := np.flatnonzero(~fits)).size:  # then no parabola will do, but a constant does
            few = _Ill(ill.kept[wild], ill.new[:, wild])
            mean[:, wild] = self._leaving(
                total[wild], before[wild], few, c[:, wild], 0 * theta, 1 + 0 * theta
            )[0]
        mean = np.maximum(mean, 0)

        # 5. A mean well above its value at both ends counts deaths that no node sees: the rate leaps at some duration.
        beyond = self.nodes.weights @ mean - np.maximum(at_start, at_end)
        share = beyond / (self.nodes.weights @ mean)
        return Means(mean, at_end, np.where((share > 0.05) & (beyond * c[-1] > 1e-3 * h), share, 0))

    def _with_first_ill(self, ill: _Ill, p_end: Array, hazard: Array) -> tuple[Array, _Ill]:
        """Give duration 0 to those who are ill without an onset, where nobody was ill before them.

        They come from a projection's given p, or are immigrants. Return also each step's p at its start, without them.
        """
        steps = self.steps
        p_start = steps.start_values(p_end)
        first = np.flatnonzero((steps.place > 0) & (p_end[steps.previous] == 0))
        at_once = self.band.value_at(0.0)[:, None]  # stands for the very start of a band
        ill.new[: self.band.n, first] += (
            at_once * (p_start[first] + _TRACE * self.ill_arrive) * ill.kept[first]
        )
        p_start[first] = 0
        if not self.ill_arrive:
            return p_start, ill
        # Then μ / p is infinite at p = 0, and no sum over nodes gets its integral right. But p shows what it must be.
        p_start[steps.place == 0] += _TRACE
        old, new = self._survivors(p_start, ill, hazard)
        growth = (p_end + _TRACE**2) / (old + new.sum(axis=0) + _TRACE**2)
        return p_start, _Ill(ill.kept * growth, ill.new * growth)

    def _survivors(self, before: Array, ill: _Ill, hazard: Array) -> tuple[Array, Array]:
        """Return the old cases and the new ones that are left at each step's end, if all have the same ``hazard``."""
        old = before * ill.kept * np.exp(-self.nodes.weights @ hazard)
        return old, ill.new * np.exp(-self.onset_to_end @ hazard)

    def _follow(self, ill: _Ill, c: Array, p_start: Array) -> tuple[Array, Array]:
        """Carry w(s) ds along the cohorts, one span at a time. Return ∫ w ds and the mean, for each step."""
        steps, n = self.steps, self.nodes.n
        whole_band = self.band.value_at(self.theta).T @ ill.new  # the same cases, spread over fewer nodes
        entering = np.vstack([whole_band, ill.new]).T
        own = entering.shape[1]
        w = np.zeros((steps.cohort.max() + 1, n * (1 + steps.place.max()) + own))
        first = steps.place == 0
        w[steps.cohort[first], 0] = p_start[first]
        restarts = set(steps.span[steps.given & ~first].tolist())

        sums = np.empty((steps.span.size, 2))
        exponent = np.vstack([-c, np.log(ill.kept + 1e-300)]).T
        borders = [*steps.first_of_span.tolist(), steps.span.size]
        for span, (exposure, at_end) in enumerate(self.pages):
            these = slice(borders[span], borders[span + 1])
            cohorts = steps.cohort[these]
            # A step of the ladder works on w itself. A side step leads nowhere, and works on a copy.
            rows = slice(cohorts[0], cohorts[-1] + 1) if steps.on_ladder[these.start] else cohorts
            shares = w[rows, : len(at_end)]
            if span in restarts:  # a projection sets p anew, and keeps the mix of durations
                anew = p_start[these] / (sums[steps.previous[these], 0] + _TRACE**2)
                shares *= np.where(steps.given[these], anew, 1)[:, None]
            shares[:, -own:] = entering[these]
            shares *= np.exp(exponent[these] @ exposure)
            sums[these] = shares @ at_end
        total, weighted = sums.T
        return total, np.where(total < 1e-250, self.table.of_new_case, weighted / total)

    def _leaving(
        self, total: Array, before: Array, ill: _Ill, c: Array, line: Array, bend: Array
    ) -> tuple[Array, np.ndarray]:
        """Return the mean ``line + x · bend`` that leaves this ``total`` ill, and whether one was found."""
        on_old, on_new = self.nodes.weights @ (c * bend), self.onset_to_end @ (c * bend)
        matters = (total > 1e-100) & (on_old > 1e-12)  # not where nobody is ill, or nobody dies
        mean = line
        for _ in range(10):  # Newton's method, for the logarithm of the number left
            old, new = self._survivors(before, ill, c * mean)
            left = old + new.sum(axis=0)
            too_many = np.where(matters, np.log(left / total), 0)
            share_per_x = (old * on_old + (new * on_new).sum(axis=0)) / left
            mean = mean + bend * np.where(matters, too_many / share_per_x, 0)
            if not (too_many**2 > self.table.tolerance).any():
                break
        return mean, (too_many**2 <= self.table.tolerance) & (mean >= 0).all(axis=0)
