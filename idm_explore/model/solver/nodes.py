"""A curve within one step, as its values at a few nodes."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array


class Nodes:
    """n Gauss or Radau nodes at the fractions θ of a step.

    Values at them stand for the polynomial through those values, and each matrix here acts on such values.
    """

    def __init__(self, theta: Array) -> None:
        self.theta, self.n = theta, theta.size
        self._coefficients = np.linalg.inv(np.vander(self.theta, increasing=True))
        #: ``weights @ values`` is the mean over the step.
        self.weights = self.integral_to(1.0)
        #: ``running @ values`` is the integral from the step's start to each node.
        self.running = self.integral_to(self.theta)
        #: ``from_moments @ moments`` gives the polynomial that has the same moments ∫ θᵏ f dθ, for k < n, as a rate f.
        # Let ℓ be the polynomial that is 1 at one node and 0 at the others. Then ∫ ℓ f dθ is a sum of moments, with ℓ's
        # coefficients. On Gauss and Radau nodes it is also that node's weight times the value that we want.
        self.from_moments = self._coefficients.T / self.weights[:, None]

    def value_at(self, theta: ArrayLike) -> Array:
        """Return the matrix that gives the polynomial at ``theta``."""
        powers = np.vander(np.ravel(theta), self.n, increasing=True)
        return (powers @ self._coefficients).reshape(*np.shape(theta), self.n)

    def integral_to(self, theta: ArrayLike) -> Array:
        """Return the matrix that gives its integral from 0 to ``theta``."""
        powers = np.arange(1, self.n + 1)
        return np.power.outer(theta, powers) / powers @ self._coefficients


@cache
def radau(n: int) -> Nodes:
    """Return the nodes for p. The last is the step's end, and their mean is exact up to degree 2n − 2."""
    roots = (Legendre.basis(n, [0, 1]) - Legendre.basis(n - 1, [0, 1])).roots()
    return Nodes(np.append(np.sort(roots.real)[:-1], 1.0))


@cache
def gauss(n: int) -> Nodes:
    """Return the nodes for onsets. All lie inside, away from any jump on a border; exact up to degree 2n − 1."""
    return Nodes(np.sort(Legendre.basis(n, [0, 1]).roots().real))
