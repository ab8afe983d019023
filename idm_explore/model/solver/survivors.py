"""The mean of m1 or R between the ends of a step.

The integral over onsets gives that mean only at the ends, but F needs it at every node. It also says how many ill
survive the step. So take the parabola between the ends that, as everyone's rate, would spare just as many. The step
of p is then as good as the integral, however much the true mean swings within it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Index, Mask
from idm_explore.model.solver.nodes import Nodes


class Ill(NamedTuple):
    """The ill of each step as shares of their cohort, as they would be at its end if none of them died."""

    old: Array  #: who were ill at its start
    new: Array  #: who fell ill in it, with a row for each onset
    nodes: Nodes
    onset_to_end: Array  #: integrates values at the nodes from each of those onsets to the step's end

    def survivors(self, hazard: Array) -> tuple[Array, Array]:
        """Return the old and the new who are alive at the end, if all die at this ``hazard`` per step."""
        return self.old * np.exp(-self.nodes.weights @ hazard), self.new * np.exp(-self.onset_to_end @ hazard)

    def in_steps(self, which: Index) -> Ill:
        return self._replace(old=self.old[which], new=self.new[:, which])


def mean_within(
    ill: Ill, c: Array, at_start: Array, at_end: Array, alive: Array, rough: bool, tolerance: float
) -> Array:
    """Return the mean at the nodes, such that the hazard c · mean leaves these ``alive``.

    A ``rough`` mean is a straight line to ``at_end``, so that the error estimate feels what its shape matters.
    """
    theta = ill.nodes.theta[:, None]
    line = at_start + (at_end - at_start) * theta
    shape = 1 - theta if rough else theta * (1 - theta)
    mean, fits = _fitted(ill, c, line, shape, alive, tolerance)
    if (wild := np.flatnonzero(~fits)).size:  # Where no parabola above 0 will do, a constant does.
        zero, one = np.zeros(theta.shape), np.ones(theta.shape)
        mean[:, wild], _ = _fitted(ill.in_steps(wild), c[:, wild], zero, one, alive[wild], tolerance)
    return np.maximum(mean, 0)


def _fitted(
    ill: Ill, c: Array, base: Array, shape: Array, alive: Array, tolerance: float
) -> tuple[Array, Mask]:
    """Find x in ``mean = base + x · shape`` by Newton's method. Return the mean, and where it fits."""
    # One more of x adds this much to the hazard of the old, and to that of the new.
    on_old, on_new = ill.nodes.weights @ (c * shape), ill.onset_to_end @ (c * shape)
    matters = (alive > 1e-100) & (on_old > 1e-12)  # not where nobody is ill, or nobody dies
    mean = base
    for _ in range(10):
        old, new = ill.survivors(c * mean)
        spared = old + new.sum(axis=0)
        too_many = np.where(matters, np.log(spared / alive), 0)
        fewer_per_x = (old * on_old + (new * on_new).sum(axis=0)) / spared
        mean = mean + shape * np.where(matters, too_many / fewer_per_x, 0)
        if not (too_many**2 > tolerance).any():  # that square is about what this last correction leaves
            break
    return mean, (too_many**2 <= tolerance) & (mean >= 0).all(axis=0)
