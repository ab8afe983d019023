"""How long the people who are ill at one point (t, a) have been ill."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.equation import Equation, State, duration_mean
from idm_explore.model.errors import InputError
from idm_explore.model.quadrature import integrals, interval_means
from idm_explore.model.rates import Rate, combined
from idm_explore.model.results import Table

_CLASS = 0.25  # years


@dataclass(frozen=True, eq=False, repr=False)
class Durations(Table):
    """The share of the ill per year of duration, and the kernel Y, in quarter-year classes; the mean in years."""

    durations: Array
    density: Array
    kernel: Array
    mean: float

    _columns = ("durations", "density", "kernel")


def life_line(model: Equation, a: float) -> Array:
    """Return the ages, from the start age up to ``a``, at which `durations` needs the state of the cohort."""
    span = a - model.start_age
    if span <= 0:
        raise _nobody(a)
    step = min(0.5, span / 8)
    return np.append(model.start_age, a - np.arange(0, span - step / 4, step)[::-1])


def durations(model: Equation, t: float, a: float, state: State) -> Durations:
    """density(d) = i(t − d, a − d) Y(d) / odds, with the kernel extended to remission and migration:

        Y(d) = exp(−∫ (m1 − m0 − i + (r − μ / p) / (1 − p)) over the last d years).

    p, and the mean over durations that m0 may need, come from the cohort's ``state`` at `life_line`.
    """
    from scipy.interpolate import CubicSpline

    span, by_duration = a - model.start_age, model.mortality.by_duration
    ages = life_line(model, a)
    if state.prevalence[-1] == 0:
        raise _nobody(a)
    if model.initial_prevalence == 1:
        raise InputError("initial_prevalence is 1, so there are no odds and no kernel. Give a lower one.")
    solved = CubicSpline(ages, [state.prevalence, duration_mean(model.mortality, state)], axis=1)
    inverse_odds = 1 / state.prevalence[-1] - 1

    def deaths(age: Array) -> tuple[Array, Array, Array]:
        """Return p, m0 and m1* along the life line."""
        p, mean = solved(age)
        p = p.clip(1e-15, 1 - 1e-9)
        return p, *model.mortality.split(model.mortality.values(t - a + age, age, mean), p)

    def alike(age: Array, _: Index) -> Array:
        """The terms of the exponent that do not depend on duration."""
        time = t - a + age
        p, m0, m1 = deaths(age)
        leaving = model.remission(time, age) - model.migration.term(time, age, p) / p
        excess = -m0 if by_duration else m1 - m0  # an m1 that depends on duration is integrated by itself
        return excess - model.incidence(time, age) + leaving / (1 - p)

    def healthy_mortality(a: Array) -> Array:
        _, m0, _ = deaths(a)
        return np.maximum(m0, 0)

    own_m1 = by_duration
    if by_duration and by_duration.name == "R":
        own_m1 = combined(np.multiply, Rate("m0", healthy_mortality), by_duration)

    def exponent(d: Array) -> Array:
        """Integrate over the last d years, for rising d."""
        onset = a - d
        total = integrals(alike, onset, np.append(a, onset[:-1]), 1e-4).cumsum()
        if own_m1:
            total += integrals(
                lambda age, k: own_m1(t - a + age, age, age - onset[k]), onset, np.full(d.size, a), 1e-4
            )
        return total

    # The exponent is smooth nearly everywhere, so it is interpolated between the classes wherever it is.
    lower = np.arange(0, span - 1e-9, _CLASS)
    width = np.minimum(span - lower, _CLASS)
    middle, borders = lower + width / 2, np.append(lower, span)
    at_borders = exponent(borders)
    smooth = CubicSpline(borders, at_borders)
    rough = np.ones(lower.size, bool)
    if lower.size > 4:
        bent = np.abs(np.diff(at_borders[:-1], 4)) > 1e-3
        rough[:-1] = np.convolve(bent, np.ones(4)) > 0  # each fourth difference spans four classes

    def kernel(d: Array) -> Array:
        values = smooth(d)
        exact = rough[np.minimum(d // _CLASS, lower.size - 1).astype(int)]
        rising, which = np.unique(d[exact], return_inverse=True)
        if rising.size:
            values[exact] = exponent(rising)[which]
        return np.exp(np.minimum(-values, 600))

    known: dict[bytes, Array] = {}  # the density and the mean ask for the same durations

    def share_per_year(d: Array, _: Index) -> Array:
        if (key := d.tobytes()) not in known:
            known[key] = model.incidence(t - d, a - d) * kernel(d) * inverse_odds
        return known[key]

    density = interval_means(share_per_year, lower, width, 1e-3)
    from_start = 0.0  # the share of the ill who were so at the start age; they count in the last class
    if p0 := model.initial_prevalence:
        from_start = p0 / (1 - p0) * kernel(np.array([span]))[0] * inverse_odds
    density[-1] += from_start / width[-1]
    total = density @ width
    if not abs(total - 1) < 0.01:
        advice = (
            "Immigrants may have come in ill while no resident was: let immigrant_prevalence follow the residents' p."
            if model.migration.streams
            else "The prevalence changes too fast to be followed in half-years: smooth the rate that jumps."
        )
        raise InputError(f"At age {a:g}, {total:.0%} of the ill can be traced to an onset, not all. {advice}")
    moment = interval_means(lambda d, k: d * share_per_year(d, k), lower, width, 1e-3)
    mean = (moment @ width + from_start * span) / total
    return Durations(middle, density / total, kernel(middle), float(mean))


def _nobody(a: float) -> InputError:
    return InputError(f"Nobody is ill at age {a:g}, so there are no durations. Choose a higher age.")
