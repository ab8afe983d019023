"""The exact solution of dp/da = gain (1 − p) − loss p − f p (1 − p), for rates that are constant over a step."""

from __future__ import annotations

import numpy as np

from idm_explore.model.checks import Array


def exact_step(gain: Array, loss: Array, f: Array, h: float) -> tuple[Array, Array, Array, Array]:
    """Return A, B, C, D such that a step of length h takes the odds π = p / (1 − p) to (A + B π) / (C + D π).

    The healthy and the ill follow a linear system. Up to a factor that cancels in the odds, its matrix
    exponential is κ I + [[δ, loss], [gain, −δ]] with κ = ω / tanh(h ω), which neither overflows nor is 0/0.
    """
    delta = (loss + f - gain) / 2
    omega = np.sqrt(np.abs(delta * delta + gain * loss) + 1e-100)
    kappa = omega / np.tanh(h * omega) * (1 + 1e-15)  # so that rounding leaves it above |δ|
    return gain, kappa - delta, kappa + delta, loss + 1e-100
