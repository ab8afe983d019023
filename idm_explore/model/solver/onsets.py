"""Durations: the mean of m1 or R over those who are ill, by an integral over their ages of onset s.

Those who fell ill at age s, and are still ill at age a, make up this share of their cohort:

    w(s) = i(s) (1 − p(s)) exp(−∫ₛᵃ [m1(u, u − s) + g(u)] du),    g = r − m − μ / p.

g is all that acts alike on every duration. Recovery r thins the ill out. A share's denominator, all who are alive,
shrinks at the rate m. Ill migrants are taken to have the residents' mix of durations, so μ / p scales all of w. Then

    ∫ w ds = p,    and the mean of the rate is    ∫ w(s) rate(a, a − s) ds / ∫ w ds.

Both integrals are sums over the onsets in the `bands`, taken at the end of each step. Mohammadi Saem and Brinks give
this integral for the odds p / (1 − p), without remission and migration. `Model.durations` shows it in that form.
"""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.solver.bands import PARTS
from idm_explore.model.solver.duration_table import DurationTable
from idm_explore.model.solver.nodes import gauss
from idm_explore.model.solver.problem import Means, Problem
from idm_explore.model.solver.survivors import Ill, mean_within

_TRACE = 1e-150  # a share of the cohort that is too small to matter, unless nobody else is ill
_TINY = 1e-300  # keeps a division or a logarithm away from 0, and is small even beside a trace
_MOST_ARRIVING = 100  # h μ / p, which is infinite where ill immigrants find nobody ill


class Onsets:
    """The integral over onsets, on the steps and nodes of a problem. For ``rough``, see `mean_within`."""

    def __init__(self, problem: Problem, table: DurationTable, rough: bool) -> None:
        self.problem, self.table, self.rough = problem, table, rough
        self.steps, self.nodes = problem.steps, problem.nodes
        self.pages = table.pages(self.nodes)
        self.rate_is_R = problem.model.mortality.by_duration is problem.model.mortality.rates.get("R")

        # The onsets in a step's narrow bands, as fractions θ of it, and the part ds of it that each stands for.
        self.band, lengths = gauss(self.nodes.n), np.diff(PARTS)[:, None]
        self.theta = (PARTS[:-1, None] + lengths * self.band.theta).ravel()
        self.ds = (lengths * self.band.weights).reshape(-1, 1)
        # These take values at the step's nodes to their value at each onset, and their integral from there on.
        self.at_onsets = self.nodes.value_at(self.theta)
        self.onset_to_end = self.nodes.weights - self.nodes.integral_to(self.theta)
        #: Whether immigrants come in ill even where no resident is.
        self.ill_arrive = bool(np.any(problem.mu(problem.nobody_ill)))
        #: The steps at whose start w is scaled to add up to p. A projection sets p anew, but not the mix of durations.
        # Where ill immigrants arrive, μ / p would multiply any gap between ∫ w ds and p from each step to the next.
        self.anew = self.steps.given | self.ill_arrive

    def means(self, p: Array, mean: Array) -> Means:
        """Return a better mean of the rate, from the prevalence p to which the former ``mean`` has led."""
        problem, steps, nodes, h = self.problem, self.steps, self.nodes, self.steps.width
        p_end, p = p[-1].clip(0, 1), p.clip(_TRACE, 1)

        # 1. Find g, and the c in m1 = c · rate. Both are per step, not per year.
        m0, m1 = problem.model.mortality.split(problem.deaths(mean), p)
        m = (1 - p) * m0 + p * m1
        arriving = (h * problem.mu(p) / p).clip(-_MOST_ARRIVING, _MOST_ARRIVING)
        g = h * (problem.r - m) - arriving
        c = np.broadcast_to(h * problem.factor * (m0 if self.rate_is_R else 1), p.shape)

        # 2. Let g act: it keeps a part of those who are ill already, and of the step's new cases.
        kept = np.exp(-nodes.weights @ g)
        new = self.ds * (self.at_onsets @ (h * problem.i * (1 - p))) * np.exp(-self.onset_to_end @ g)
        p_start = steps.start_values(p_end)
        if self.ill_arrive:
            p_start, new = self._date_the_first_ill(p_start, kept, new)
            # Where ill immigrants find p = 0, μ / p is infinite, and no sum over nodes gets its integral right.
            # It scales all cases alike, so scale them until their survivors add up to p at the step's end.
            old_alive, new_alive = Ill(p_start * kept, new, nodes, self.onset_to_end).survivors(c * mean)
            scale = (p_end + _TINY) / (old_alive + new_alive.sum(axis=0) + _TINY)
            # Beside a jump in i, its polynomial dips below 0, and so can the sum of the new cases.
            kept, new = kept * np.abs(scale), new * scale

        # 3. Let the deaths act, onset by onset, and take both integrals at the end of each step.
        alive, at_end = self._follow(p_start, kept, new, c)

        # 4. Fill in the mean between the ends.
        ill = Ill(np.where(self.anew, p_start, alive[steps.previous]) * kept, new, nodes, self.onset_to_end)
        at_start = np.where(steps.place == 0, self.table.of_first_ill[steps.span], at_end[steps.previous])
        mean = mean_within(ill, c, at_start, at_end, alive, self.rough, self.table.tolerance)
        return Means(mean, at_end, _unseen(nodes.weights @ mean, np.maximum(at_start, at_end), c[-1] / h))

    def _date_the_first_ill(self, p_start: Array, kept: Array, new: Array) -> tuple[Array, Array]:
        """Return p at the start of each step, and its ``new`` cases, after giving an onset to those who have none.

        Where ill immigrants find nobody ill, there is no mix of durations to copy. They then count as new cases of the
        step's first moment. A trace of them is enough, since μ / p multiplies it.
        """
        first_step = self.steps.place == 0  # there, band 0 holds them
        later = np.flatnonzero(~first_step & (p_start == 0))
        # A sum over a band's nodes with these weights is the value at the band's very start.
        at_very_start = self.band.value_at(0.0)[:, None]
        new[: self.band.n, later] += at_very_start * _TRACE * kept[later]
        return np.where(first_step, p_start + _TRACE, p_start), new

    def _follow(self, p_start: Array, kept: Array, new: Array, c: Array) -> tuple[Array, Array]:
        """Carry w(s) ds along the cohorts, one span at a time. Return ∫ w ds and the mean, for each step.

        w has a row for each cohort, and n columns for each band. A step's own bands overwrite the parts before them:

            after step 0:   start │ step 0 │ part │ part │ part
            after step 1:   start │ step 0 │ step 1 │ part │ part │ part
        """
        steps, n = self.steps, self.nodes.n
        whole_band = self.band.value_at(self.theta).T @ new  # the same cases, shared out among fewer onsets
        entering = np.vstack([whole_band, new]).T
        # exp(factors @ page.losses) is exp(−∫ m1), times ``kept`` for those who were ill before the step.
        factors = np.vstack([-c, np.log(kept + _TINY)]).T
        w = np.zeros((steps.cohort.max() + 1, n * (1 + steps.place.max()) + entering.shape[1]))
        first = steps.place == 0
        w[steps.cohort[first], 0] = p_start[first]
        restarts = set(steps.span[self.anew & ~first].tolist())

        sums = np.empty((steps.span.size, 2))
        borders = [*steps.first_of_span.tolist(), steps.span.size]
        for span, page in enumerate(self.pages):
            these = slice(borders[span], borders[span + 1])
            cohorts = steps.cohort[these]
            # A step of the ladder changes w itself. A side step leads nowhere, and works on a copy.
            rows = slice(cohorts[0], cohorts[-1] + 1) if steps.on_ladder[these.start] else cohorts
            shares = w[rows, : len(page.end_weights)]
            if span in restarts:
                scale = p_start[these] / (sums[steps.previous[these], 0] + _TINY)
                shares *= np.where(self.anew[these], scale, 1)[:, None]
            shares[:, -entering.shape[1] :] = entering[these]
            shares *= np.exp(factors[these] @ page.losses)
            sums[these] = shares @ page.end_weights
        alive, weighted = sums.T
        return alive, np.where(np.abs(alive) < 1e-250, self.table.of_new_case[steps.span], weighted / alive)


def _unseen(within: Array, at_ends: Array, c: Array) -> Array:
    """Return the share of each step's deaths that the mean at its ends does not account for, if that is plain.

    Say that all die within a day once they have been ill for four years. Many die in each step, so the mean ``within``
    it is high. Yet at its end no node falls on that day, and the mean there is low. Less than 5% of the deaths, or
    than 1 in 1,000 of the ill a year, can be an honest hump or rounding.
    """
    beyond = within - at_ends
    return np.where((beyond > 0.05 * within) & (c * beyond > 1e-3), beyond / within, 0)
