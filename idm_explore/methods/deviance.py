"""The deviance of counts: twice the log-likelihood that a model lacks, beside one that meets every count."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array

_LEAST_EXCESS = np.nextafter(-1.0, 0.0)  # just above −1, so that 0 ln 0 comes out as 0


def poisson_deviance(observed: Array, expected: Array) -> Array:
    """Return 2 (O ln(O / E) − (O − E)) for each count O, where E were expected."""
    surplus = observed - expected
    with np.errstate(all="ignore"):
        excess = np.fmax(surplus / expected, _LEAST_EXCESS)  # O / E − 1; fmax also replaces 0 / 0
    log_ratio = np.log1p(excess)  # Unlike log(O / E), this keeps its digits where large counts nearly agree.
    return 2 * np.maximum(observed * log_ratio - surplus, 0)


def binomial_deviance(cases: Array, alive: Array, p: Array, q: Array | None = None) -> Array:
    """Return 2 (c ln(c / np) + (n − c) ln((n − c) / (n − np))) for each c cases among n alive.

    This is the Poisson deviance of the ill plus that of the healthy, whose two surpluses cancel.
    Give ``q`` = 1 − p if p may lie so near 1 that the subtraction would leave 0.
    """
    if q is None:
        q = 1 - p
    healthy = np.maximum(alive - cases, 0)
    return poisson_deviance(cases, alive * p) + poisson_deviance(healthy, alive * q)


def deviance_residuals(observed: Array, expected: Array, deviance: Array) -> Array:
    """Return ±√deviance, above 0 where more was observed than expected. Chance makes these about standard normal."""
    return np.sign(observed - expected) * np.sqrt(deviance)
