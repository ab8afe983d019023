"""The highest prevalence, which may lie between the ages that were solved."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm


class Peak(NamedTuple):
    age: float
    prevalence: float


def peak_of(model: idm.Model, t: float, ages: np.ndarray, p: np.ndarray) -> Peak:
    """Return the highest prevalence at time ``t``, from a spline through its values ``p`` at these ages."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(ages, p)
    level_at = spline.derivative().roots(extrapolate=False)
    candidates = np.append(level_at, [ages[-1], ages[0]])
    age = candidates[np.nanargmax(spline(candidates))]

    top = p.argmax()
    around = p[max(top - 3, 0) : top + 4]
    smooth = around.size == 7 and np.abs(np.diff(around, 4)).max() < 2e-3 * p[top]
    if smooth or spline(age) < 1.0003 * p[top]:
        return Peak(float(age), float(spline(age)))
    # The spline may overshoot a sharp bend, so ask the model.
    near = np.linspace(max(age - 1, ages[0]), min(age + 1, ages[-1]), 21)
    solved = model.prevalence(t, near)
    return Peak(float(near[solved.argmax()]), float(solved.max()))
