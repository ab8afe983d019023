"""A rate given by the knots of its logarithm."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array

if TYPE_CHECKING:
    from scipy.interpolate import PchipInterpolator


class LogCurve:
    """exp of a shape-preserving cubic through ``log`` at the knots ``x``, and constant beyond them."""

    def __init__(self, x: ArrayLike, log: ArrayLike) -> None:
        self.x, self.log = np.asarray(x, float), np.asarray(log, float)

    def __call__(self, a: ArrayLike) -> Array:
        return np.exp(self._cubic(np.clip(a, self.x[0], self.x[-1])))

    @cached_property
    def _cubic(self) -> PchipInterpolator:
        from scipy.interpolate import PchipInterpolator  # slow to import

        return PchipInterpolator(self.x, self.log)
