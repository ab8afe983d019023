"""The rate that depends on duration, m1 or R, for each step and each age of onset s in its `bands`.

Someone who fell ill at s dies at age u at the rate m1 = c(u) · rate(u, u − s). The factor c holds all that may differ
between cohorts: m0 if the rate is R, and any trend or what-if (`Rate.factor`). So a whole family shares the table.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.quadrature import moments
from idm_explore.model.rates import Rate
from idm_explore.model.solver.bands import Bands
from idm_explore.model.solver.nodes import Nodes, gauss
from idm_explore.model.solver.steps import SAME_AGE, Spans

#: From this tolerance on, the solver saves some care with durations that is worth up to about 1e-4 in p.
LOOSE = 5e-4


class Page(NamedTuple):
    """The table of one span. Its onsets are the nodes of all its bands, in a row."""

    #: A column for each onset. All rows but the last are its hazard: ``h c(nodes) @ losses[:-1]`` is ∫ m1 du, over the
    #: part of the step that follows the onset. The last row is 1 for onsets before the step, and 0 for the rest.
    losses: Array
    #: A row for each onset: ``w @ end_weights`` is the pair ∫ w ds and ∫ w(s) rate(a, a − s) ds, at the step's end a.
    end_weights: Array


def changes_over_time(rate: Rate | None) -> bool:
    """Say whether the table depends on calendar time, so that no two cohorts can share it."""
    return rate is not None and "t" in rate.without_factor.needs


class DurationTable:
    """Reads the rate once, for the given ``nodes``. `pages` serves these or any fewer.

    Any ``jumps`` are durations at which the rate is known to jump. That spares the quadrature from closing in on them.
    """

    def __init__(
        self, rate: Rate, spans: Spans, nodes: Nodes, jumps: tuple[float, ...], tolerance: float
    ) -> None:
        self.rate, self.spans, self.nodes, self.tolerance = rate, spans, nodes, tolerance
        self.bands = bands = Bands(spans)
        # At a loose tolerance, sample twice a year. A pulse of some weeks is a pair of jumps, which `jumps.py` finds.
        self._longest = 2 if tolerance >= LOOSE and not changes_over_time(rate) else 1
        self._reading = tolerance / self._longest**2  # longer parts must be smoother to be as accurate
        each, lower, upper = np.arange(spans.place.size), spans.lower, spans.upper
        onset = np.where(spans.place == 0, spans.onset, lower)
        #: For each span: the rate of a new case at its end.
        self.of_new_case = self._value(each, upper, upper)
        #: And that of a case from its middle, as a first guess of the mean.
        self.guess = self._value(each, upper, (lower + upper) / 2)
        #: For a cohort's first step: the rate at its start, of those who are ill then.
        self.of_first_ill = self._value(each, lower, onset)

        def across_band(s: Array, band: Index) -> Array:
            return self._value(bands.span[band], upper[bands.span[band]], s)

        self._at_end = moments(
            across_band, bands.earliest, bands.years, self._reading, nodes.n, self._longest
        )
        self._hazard = self._along_step(jumps)

    def _value(self, span: Index, a: Array, onset: Array) -> Array:
        t = self.spans.birth[span] + a if "t" in self.rate.needs else None
        d = np.maximum(a - onset, SAME_AGE)  # never quite 0, where a Weibull hazard is infinite
        return self.rate(t, a, d)

    def _along_step(self, jumps: tuple[float, ...]) -> Array:
        """Return hazard[j] = (1 / h) ∫ ℓⱼ(u) rate(u, u − s) du, over the part of the step that follows the onset s.

        ℓⱼ is the polynomial that is 1 at node j of the step and 0 at the others, so that c(u) = Σ cⱼ ℓⱼ(u).
        The axes are: node j of the step, band, node of the band.
        """
        bands, nodes, n = self.bands, self.nodes, self.nodes.n
        span = bands.span.repeat(n)
        onset = (bands.earliest[:, None] + np.outer(bands.years, gauss(n).theta)).ravel()
        lower, upper = self.spans.lower[span], self.spans.upper[span]

        # 1. Each onset's path through the step begins at the onset at the earliest. Cut it where it passes a jump.
        path, begin, end = np.arange(onset.size), np.maximum(onset, lower), upper
        for d in jumps:
            passes = onset[path] + d
            cut = np.flatnonzero((begin < passes) & (passes < end))
            path = np.append(path, path[cut])
            begin = np.append(begin, passes[cut])
            end = np.append(end, end[cut])
            end[cut] = passes[cut]

        # 2. On each piece, turn the rate into values at nodes, times their weights.
        def along_path(u: Array, piece: Index) -> Array:
            return self._value(span[path[piece]], u, onset[path[piece]])

        found = moments(along_path, begin, end - begin, self._reading, n, self._longest)
        hazard = (nodes.weights[:, None] * nodes.from_moments) @ found

        # 3. For a piece that fills its step, that is the answer. A shorter one has other nodes than the step.
        short = np.flatnonzero((begin > lower[path]) | (end < upper[path]))
        h = (upper - lower)[path[short]]
        theta, length = (begin[short] - lower[path[short]]) / h, (end[short] - begin[short]) / h
        # Sum over the piece's nodes k: what stands there, times ℓⱼ there. x counts the pieces.
        ell = nodes.value_at(theta + np.outer(nodes.theta, length))
        hazard[:, short] = np.einsum("kx,kxj->jx", hazard[:, short] * length, ell)

        # 4. Put the pieces of each path together again.
        whole, later_pieces = np.hsplit(hazard, [onset.size])
        np.add.at(whole.T, path[onset.size :], later_pieces.T)
        return whole.reshape(n, -1, n)

    def pages(self, nodes: Nodes) -> list[Page]:
        """Return the page of each span."""
        n, many, own = nodes.n, self.nodes.n, self.bands.own
        hazard = self._hazard
        if n < many:
            hazard = np.tensordot(nodes.value_at(self.nodes.theta).T, hazard, 1)  # for c at fewer nodes
            hazard = np.tensordot(hazard, gauss(many).value_at(gauss(n).theta).T, 1)  # at fewer onsets
        before_step = np.ones((1, *hazard.shape[1:]))
        before_step[:, own] = 0
        losses = np.concatenate([hazard, before_step]).reshape(n + 1, -1)

        weights = np.ones((self.bands.span.size, n, 2))
        weights[:, :, 1] = (gauss(n).from_moments @ self._at_end[:n]).T
        weights[own[:, 0]] = 0  # a step's whole band does not count yet
        end_weights = weights.reshape(-1, 2)

        borders = (n * np.append(0, self.bands.per_span.cumsum())).tolist()
        return [Page(losses[:, i:j], end_weights[i:j]) for i, j in pairwise(borders)]


_kept = lru_cache(4)(DurationTable)  # a step of the tab "Age and time" makes up to three solves
_MOST_KEPT = 12_000  # earlier bands in a table that is kept, which is then about 4 MB


def duration_table(rate: Rate, spans: Spans, nodes: Nodes, jumps: Array, tolerance: float) -> DurationTable:
    """Return the table of a rate without its factor. Most sliders leave that as it is, so the last few are kept.

    Only a shipped or saved rate has a `Rate.kept_as`. A user's function may read a variable that has changed.
    """
    rate, earlier_bands = rate.without_factor, spans.place.sum()
    if rate.kept_as is None or earlier_bands > _MOST_KEPT:
        return DurationTable(rate, spans, nodes, tuple(jumps), tolerance)
    # A saved rate warns where it is read beyond its ends. Reading it at the extremes lets it do so each time.
    a = np.array([spans.lower, spans.upper])
    rate(spans.birth + a, a, a - spans.onset)
    return _kept(rate.kept_as, spans, nodes, tuple(jumps), tolerance)
