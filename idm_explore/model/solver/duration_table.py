"""The rate that depends on duration, m1 or R, for each step and each age of onset s in its `bands`.

Someone who fell ill at s dies at age u at the rate m1 = c(u) · rate(u, u − s). The factor c holds all that may differ
between cohorts: m0 if the rate is R, and any trend or what-if (`Rate.times`). So a whole family shares the table.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.quadrature import moments
from idm_explore.model.rates import Rate
from idm_explore.model.solver.bands import OWN_BEGIN, OWN_LENGTH, Bands
from idm_explore.model.solver.nodes import Nodes, gauss
from idm_explore.model.solver.steps import Steps


class Page(NamedTuple):
    """The table of one span. Its onsets are the nodes of all its bands, in a row."""

    #: A column for each onset, and a row for each node of the step: ``h c(nodes) @ hazard[:-1]`` is ∫ m1 du, over the
    #: part of the step that follows the onset. The last row is 1 for onsets before the step, and 0 for those in it.
    hazard: Array
    #: A row for each onset: ``w @ at_end`` is the pair ∫ w ds and ∫ w(s) rate(a, a − s) ds, at the step's end a.
    at_end: Array


def without_factor(rate: Rate) -> Rate:
    return rate.parts[0] if rate.parts else rate


def changes_over_time(rate: Rate | None) -> bool:
    """Say whether the table depends on calendar time, so that no two cohorts can share it."""
    return rate is not None and "t" in without_factor(rate).needs


class DurationTable:
    """Reads the rate once, for the given ``nodes``. `pages` serves these or any fewer."""

    def __init__(self, rate: Rate, steps: Steps, nodes: Nodes, tolerance: float) -> None:
        self.rate, self.steps, self.nodes, self.tolerance = without_factor(rate), steps, nodes, tolerance
        self.bands = bands = Bands(steps)
        one = steps.first_of_span
        lower, upper = steps.lower[one], steps.upper[one]
        onset = np.where(steps.place[one] == 0, steps.origin.onset[one], lower)
        #: For each step: the rate of a new case at its end.
        self.of_new_case = self._value(one, upper, upper)[steps.span]
        #: For a cohort's first step: the rate at its start, of those who are ill then.
        self.of_first_ill = self._value(one, lower, onset)[steps.span]

        def across_band(s: Array, band: Index) -> Array:
            return self._value(bands.step[band], steps.upper[bands.step[band]], s)

        self._at_end = moments(across_band, bands.earliest, bands.years, tolerance, nodes.n)
        self._hazard = self._along_step()

    def _value(self, step: Index, a: Array, onset: Array) -> Array:
        t = self.steps.origin.birth[step] + a if "t" in self.rate.needs else None
        return self.rate(t, a, np.maximum(a - onset, 0))

    def _along_step(self) -> Array:
        """Return the rows of `Page.hazard`, with the axes: node of the step, band, node of the band."""
        steps, bands, nodes, n = self.steps, self.bands, self.nodes, self.nodes.n

        # 1. Follow each onset through the step, and turn the rate into values at nodes, times their weights.
        step = bands.step.repeat(n)
        onset = (bands.earliest[:, None] + np.outer(bands.years, gauss(n).theta)).ravel()
        since = np.maximum(onset, steps.lower[step])
        years = np.maximum(steps.upper[step] - since, 0)
        found = moments(lambda u, k: self._value(step[k], u, onset[k]), since, years, self.tolerance, n)
        hazard = ((nodes.weights[:, None] * nodes.from_moments) @ found).reshape(n, -1, n)

        # 2. For an onset at θ within the step, those nodes span only the rest of it, a share 1 − θ. But c is known at
        #    the nodes of the whole step. So take c from there to these.
        theta = OWN_BEGIN[:, None] + np.outer(OWN_LENGTH, gauss(n).theta)
        rest = 1 - theta
        c_in_rest = nodes.value_at(theta[..., None] + rest[..., None] * nodes.theta)
        # Axes: r node of the rest, w node of the whole step, s span, b own band, o onset in the band.
        weighted = hazard[:, bands.own] * rest
        hazard[:, bands.own] = np.einsum("rsbo,borw->wsbo", weighted, c_in_rest)
        return hazard

    def pages(self, nodes: Nodes) -> list[Page]:
        """Return the page of each span."""
        n, many, own = nodes.n, self.nodes.n, self.bands.own
        hazard = self._hazard
        if n < many:
            hazard = np.tensordot(nodes.value_at(self.nodes.theta).T, hazard, 1)  # for c at fewer nodes
            hazard = np.tensordot(hazard, gauss(many).value_at(gauss(n).theta).T, 1)  # at fewer onsets
        before_step = np.ones((1, *hazard.shape[1:]))
        before_step[:, own] = 0
        rows = np.concatenate([hazard, before_step]).reshape(n + 1, -1)

        at_end = np.ones((self.bands.step.size, n, 2))
        at_end[:, :, 1] = (gauss(n).from_moments @ self._at_end[:n]).T
        at_end[own[:, 0]] = 0  # a step's whole band does not count yet
        ends = at_end.reshape(-1, 2)

        borders = (n * np.append(0, self.bands.per_span.cumsum())).tolist()
        return [Page(rows[:, i:j], ends[i:j]) for i, j in zip(borders[:-1], borders[1:], strict=True)]
