"""Slow, plain ways to get the prevalence, which share no code with the package."""

import numpy as np
from scipy.integrate import solve_ivp


def by_ode(slope, start, end, breaks=(), p0=0.0):
    """Integrate dp/da = slope(a, p), restarting at each break."""
    edges = [start, *sorted(b for b in breaks if start < b < end), end]
    for low, high in zip(edges, edges[1:], strict=False):
        inside = low + 1e-11, high - 1e-11
        p0 = solve_ivp(lambda a, p: slope(a, p[0]), inside, [p0], "LSODA", rtol=1e-11, atol=1e-13).y[0, -1]
    return p0


def by_bookkeeping(i, death, R, start, end, *, general=False, r=0.0, mu=None, p0=0.0, d0=0.0, per_year=50):
    """Follow every duration in small first-order steps, and extrapolate. Returns p and the mean of R.

    ``death(a)`` is m0, or m if ``general``; ``mu(a, p)`` is the migration term.
    """

    def run(h):
        steps = round((end - start) / h)
        onset = np.append(start - d0, start + (np.arange(steps) + 0.5) * h)
        ill = np.append(p0, np.zeros(steps))
        for j in range(steps):
            a, p = start + (j + 0.5) * h, ill.sum()
            ratio = R(a, a + 1e-6 - onset[: j + 1] - h / 4)
            m0 = death(a) / (1 - p + ill[: j + 1] @ ratio) if general else death(a)
            ill[: j + 1] *= np.exp(-h * m0 * ratio)
            ill /= ill.sum() + (1 - p) * np.exp(-h * m0)
            ill *= 1 - h * r
            ill[j + 1] = h * i(a) * (1 - p)
            if mu and ill.sum():
                ill *= 1 + h * mu(a, p) / ill.sum()
            elif mu:
                ill[j + 1] = h * mu(a, p)
        return np.array([ill.sum(), ill @ R(end, end - onset) / ill.sum()])

    coarse, medium, fine = (run(1 / (per_year * k)) for k in (1, 2, 4))
    return (8 * fine - 6 * medium + coarse) / 3
