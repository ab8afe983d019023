"""What the people of one survey have been through: who has never been ill, and who fell ill only recently.

Neither follows from the prevalence at one time. Both are integrals along each birth cohort's life line.
"""

from __future__ import annotations

import numpy as np

from idm_explore.methods.onset import AgeOfOnset, age_of_onset
from idm_explore.model.checks import Array
from idm_explore.model.equation import State, depends_on_time
from idm_explore.model.model import Model
from idm_explore.model.quadrature import integrals

_APART = 3  # years between the cohorts that are followed
_EARLY = np.array([0, 1, 3, 10.0])  # durations between which mortality may change quickly, or jump


class _LifeLines:
    """The past of those who have the rising ``ages`` at time t, once a year. Each array has a row for each cohort.

    Only some cohorts from the age ``youngest`` on are followed, and `at_all_ages` fills in the others. Where the rates
    never change, all have had the past that a ``survey`` at the ``ages`` shows, which saves a solve.
    """

    def __init__(self, model: Model, t: float, ages: Array, survey: State | None, youngest: float) -> None:
        self.grid = np.union1d(np.arange(ages[-1], model.start_age, -1), [model.start_age, *ages])
        self.ages = np.union1d(ages[ages >= youngest][::_APART], ages[-1])
        self.a = np.minimum(self.grid, self.ages[:, None])  # a row stands still from the time t on
        self.t = t - self.ages[:, None] + self.a
        if depends_on_time(model):
            self.state = model.state(self.t, self.a)
        else:
            if survey is None or self.grid.size > ages.size:
                survey = model.state(t, self.grid)
            place = self.grid.searchsorted(self.a)
            self.state = State(**{name: values[place] for name, values in vars(survey).items()})

    def at_all_ages(self, values: Array, ages: Array) -> Array:
        """Return what was worked out for each row at the ``ages``, which lie among theirs."""
        from scipy.interpolate import CubicSpline  # slow to import

        return values if ages.size == self.ages.size else CubicSpline(self.ages, values)(ages)

    def so_far(self, rate: Array) -> Array:
        """Integrate a rate that changes slowly, from the start age up to each age of each row."""
        steps = np.diff(self.a) * (rate[:, 1:] + rate[:, :-1]) / 2
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))

    def between(self, values: Array, a: Array) -> Array:
        """Interpolate each row of ``values`` at the ages in the same row of ``a``."""
        return np.array([np.interp(at, self.grid, row) for at, row in zip(a, values, strict=True)])


def never_ill(model: Model, t: float, ages: Array, survey: State | None = None) -> Array | None:
    """Return (1 − p0) exp(−∫ (i + m0 − m)), the share of the living who have not been ill since the start age.

    It is None without remission, where it is just 1 − p; and with migrants, whose past the model does not know.
    Give the state at these ages as ``survey`` if it is already solved.
    """
    if model.remission.is_zero or model.migration.streams:
        return None
    past = _LifeLines(model, t, ages, survey, youngest=0)
    spared = past.at_all_ages(past.so_far(past.state.m - past.state.m0)[:, -1], ages)
    start = np.full(ages.size, model.start_age)
    fallen = integrals(lambda a, k: model.incidence(t - ages[k] + a, a), start, ages, 1e-4)
    return np.minimum((1 - model.initial_prevalence) * np.exp(spared - fallen), 1)


def first_onsets(ages: Array, incidence: Array, never: Array | None, people: Array) -> AgeOfOnset | None:
    """Return the new cases among the share who were ``never`` ill, if that is known and there are any."""
    if never is None or not (incidence * never * people).any():
        return None
    return age_of_onset(ages, incidence, 1 - never, people)


def share_ill_within(model: Model, t: float, ages: Array, years: float, survey: State) -> Array:
    """Return the share of the ill at each age who fell ill within the last ``years``. The ``survey`` is their state.

    The others fell ill at an age x before that, and make up this share of the living:

        ∫ i (1 − p) exp(−∫ (m1 − m + r − μ / p) from x on) dx.
    """
    share, old_enough = np.ones(ages.size), ages - years > model.start_age
    if not old_enough.any():
        return share
    past = _LifeLines(model, t, ages, survey, youngest=ages[old_enough][0])
    state, a = past.state, past.ages[:, None]
    births = t - a

    onset, weights = _gauss(np.hstack([np.full(a.shape, model.start_age), a - years]), 32)
    fell_ill = weights * model.incidence(births + onset, onset) * (1 - past.between(state.prevalence, onset))
    # Those who are ill at the start age fell ill then.
    onset = np.pad(onset, ((0, 0), (1, 0)), constant_values=model.start_age)
    fell_ill = np.pad(fell_ill, ((0, 0), (1, 0)), constant_values=model.initial_prevalence)

    # m1 − m is the excess m1 − m0, less m − m0. Only the excess may depend on duration.
    p = np.where(state.prevalence > 0, state.prevalence, np.inf)
    lost = past.so_far(model.remission(past.t, past.a) - state.mu / p - (state.m - state.m0))
    exponent = lost[:, -1:] - past.between(lost, onset) + _excess_since(model, past, births, onset, a)
    ill_for_longer = (fell_ill * np.exp(-exponent)).sum(axis=1) / p[:, -1]
    share[old_enough] = 1 - past.at_all_ages(ill_for_longer, ages[old_enough])
    return share.clip(0, 1)


def _excess_since(model: Model, past: _LifeLines, births: Array, onset: Array, a: Array) -> Array:
    """Return ∫ (m1 − m0) from each ``onset`` up to the age ``a`` of its row."""
    by_duration = model.mortality.by_duration
    if not by_duration:
        excess = past.so_far(past.state.m1 - past.state.m0)
        return excess[:, -1:] - past.between(excess, onset)
    ill_for = (a - onset)[..., None]
    early = np.minimum(_EARLY, ill_for)
    late = early[..., -1:] + (ill_for - early[..., -1:]) * [0.6, 1]
    d, weights = _gauss(np.concatenate([early, late], axis=-1), 4)
    age = onset[..., None] + d
    m0 = np.exp(past.between(np.log(past.state.m0 + 1e-12), age))
    own = by_duration(births[..., None] + age, age, d)
    m1 = m0 * own if by_duration.name == "R" else own
    return (weights * (m1 - m0)).sum(axis=-1)


def _gauss(borders: Array, count: int) -> tuple[Array, Array]:
    """Return the points and weights of Gauss's rule, ``count`` between each two ``borders`` along the last axis."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    lower, width = borders[..., :-1, None], np.diff(borders)[..., None]
    shape = (*borders.shape[:-1], -1)
    return (lower + width * (nodes + 1) / 2).reshape(shape), (width * weights / 2).reshape(shape)
