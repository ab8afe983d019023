"""The rate that depends on duration, m1 or R, tabulated for each step and each earlier age of onset s.

Onsets are grouped into *bands* of age, each with a few Gauss nodes. Step 3 of a cohort has these bands:

    ill at the start │ step 0 │ step 1 │ step 2 │ step 3, whole │ step 3 again, in three ever narrower parts

The narrow parts are for a disease that kills within months: its survivors are mostly the very newest cases. They
count at the end of step 3 only. The whole band takes their place in all later steps.

All cohorts of a family share the table. That is why a factor of time and age is kept out of it (`Rate.times`).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.quadrature import moments, runs
from idm_explore.model.rates import Rate
from idm_explore.model.solver.nodes import Nodes, gauss
from idm_explore.model.solver.steps import Steps

#: The borders of the narrow parts, as fractions θ of the step.
PARTS = np.array([0, 1 / 2, 7 / 8, 1])
# The same for all of a step's own bands: the whole, and then the parts.
_OWN_BEGIN, _OWN_LENGTH = np.append(0, PARTS[:-1]), np.append(1, np.diff(PARTS))


class Page(NamedTuple):
    """The table of one span, for the nodes of all its bands in a row."""

    #: Shape (nodes + 1, onsets). ``[*c, G] @ exposure`` is G + ∫ c(u) rate(u, u − s) du / h, where c are values at
    #: the nodes. The integral runs over the step, from the onset s on. G counts only for onsets before the step.
    exposure: Array
    #: Shape (onsets, 2). ``w @ at_end`` is ∫ w ds and ∫ w(s) rate(a, a − s) ds, at the step's end a.
    at_end: Array


def without_factor(rate: Rate) -> Rate:
    return rate.parts[0] if rate.parts else rate


def changes_over_time(rate: Rate | None) -> bool:
    """Say whether the table depends on calendar time, so that no two cohorts can share it."""
    return rate is not None and "t" in without_factor(rate).needs


class DurationTable:
    """Reads the rate once, for the given ``nodes``. `pages` serves these or any fewer."""

    def __init__(self, rate: Rate, steps: Steps, nodes: Nodes, tolerance: float) -> None:
        self.rate, self.nodes, self.tolerance = without_factor(rate), nodes, tolerance
        first = steps.first_of_span  # one step of each span stands for all
        lower, upper, place = steps.lower[first], steps.upper[first], steps.place[first]
        birth, onset = steps.origin.birth[first], steps.origin.onset[first]
        #: For each step: the rate of a new case at its end, and of those ill at the start of a cohort's first step.
        self.of_new_case = self.rate(birth + upper, upper, 0.0)[steps.span]
        self.of_first_ill = self.rate(birth + lower, lower, np.where(place == 0, lower - onset, 0))[
            steps.span
        ]

        # 1. List the bands of all spans. Band 0 has no width; band k + 1 covers step k of the family's ladder.
        self.bands_per_span = 1 + place + _OWN_BEGIN.size
        span, band = runs(self.bands_per_span)
        earliest, years = onset[span], np.zeros(span.size)

        ladder, family = np.flatnonzero(steps.on_ladder[first]), steps.family[first]
        foot = np.searchsorted(family[ladder], family)  # where each span's family begins, in `ladder`
        earlier = np.flatnonzero((band > 0) & (band <= place[span]))
        covered = ladder[foot[span[earlier]] + band[earlier] - 1]
        earliest[earlier], years[earlier] = lower[covered], (upper - lower)[covered]

        self.own = np.flatnonzero(band > place[span]).reshape(
            first.size, -1
        )  #: each span's own bands, in a row
        earliest[self.own] = lower[:, None] + np.outer(upper - lower, _OWN_BEGIN)
        years[self.own] = np.outer(upper - lower, _OWN_LENGTH)

        # 2. Read the rate across each band at the step's end, and along the step from each of the band's nodes.
        birth, lower, upper = birth[span], lower[span], upper[span]
        self._at_end = moments(
            lambda s, k: self._value(birth[k], upper[k], s), earliest, years, tolerance, nodes.n
        )
        self._exposure = self._along(birth, lower, upper, earliest + years * gauss(nodes.n).theta[:, None])

    def _value(self, birth: Array, a: Array, onset: Array) -> Array:
        return self.rate(birth + a if "t" in self.rate.needs else None, a, np.maximum(a - onset, 0))

    def _along(self, birth: Array, lower: Array, upper: Array, onsets: Array) -> Array:
        """Return the exposure, with the axes: node of the step, node of the band, band."""
        nodes, n = self.nodes, self.nodes.n
        s, birth, since = onsets.ravel(), np.tile(birth, n), np.maximum(onsets, lower)
        years = np.maximum(upper - since, 0).ravel()
        found = moments(lambda u, k: self._value(birth[k], u, s[k]), since.ravel(), years, self.tolerance, n)
        exposure = ((nodes.weights[:, None] * nodes.from_moments) @ found).reshape(n, n, -1)

        # An onset within the step is exposed only for the rest of it. Refer that rest to the nodes of the whole step.
        theta = (_OWN_BEGIN + np.outer(gauss(n).theta, _OWN_LENGTH))[:, :, None]
        of_whole = nodes.value_at(theta + (1 - theta) * nodes.theta) * (1 - theta)[..., None]
        in_rest = exposure[:, :, self.own].transpose(
            1, 3, 2, 0
        )  # node of the band, band, span, node of the rest
        exposure[:, :, self.own] = (in_rest @ of_whole).transpose(3, 0, 2, 1)
        return exposure

    def pages(self, nodes: Nodes) -> list[Page]:
        """Return the page of each span."""
        n, exposure = nodes.n, self._exposure
        if nodes is not self.nodes:  # c, and the dependence on the onset, are polynomials of a lower degree
            exposure = np.tensordot(nodes.value_at(self.nodes.theta).T, exposure, 1)
            exposure = gauss(self.nodes.n).value_at(gauss(n).theta) @ exposure
        earlier = np.ones((1, *exposure.shape[1:]))
        earlier[:, :, self.own] = 0
        by_onset = np.concatenate([exposure, earlier]).transpose(0, 2, 1).reshape(n + 1, -1)

        at_end = np.ones((self._at_end.shape[1], n, 2))
        at_end[:, :, 1] = self._at_end[:n].T @ gauss(n).from_moments.T
        at_end[self.own[:, 0]] = 0  # the whole band does not count yet
        ends = at_end.reshape(-1, 2)

        borders = (n * np.append(0, self.bands_per_span.cumsum())).tolist()
        return [Page(by_onset[:, i:j], ends[i:j]) for i, j in zip(borders[:-1], borders[1:], strict=True)]
