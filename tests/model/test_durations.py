"""Mortality that depends on duration, against exact values, Keiding's formula and plain bookkeeping."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import dementia, gompertz
from helpers.references import by_bookkeeping

pytestmark = pytest.mark.filterwarnings("error")


def spike(d):
    return np.where(d < 1, 3.7, 2.4)


def quadratic(d):
    return 0.04 * (d - 5) ** 2 + 1


def hypothetical(R=quadratic, **options):
    mortality = idm.Mortality(m0=lambda t, a: np.exp(-10.7 + 0.1 * a) * 0.998**t, R=R)
    return idm.Model(lambda a: np.maximum(a - 30, 0) / 3000, mortality, **options)


def from_odds(route):
    return lambda *args: 1 - 1 / (1 + route(*args))


ROUTES = [idm.Model.prevalence, idm.keiding_prevalence, from_odds(idm.prevalence_odds)]


@pytest.mark.parametrize("route", [*ROUTES, from_odds(idm.exponential_prevalence_odds)])
def test_dementia_with_a_first_year_spike(route):
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=spike), start_age=50)
    exact = [0, 0.0114391, 0.0395176, 0.0949347, 0.1691831, 0.2263685]
    assert route(model, 50, [40, 60, 70, 80, 90, 100]) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("route", ROUTES)
def test_the_hypothetical_disease(route):
    exact = [0.0165118, 0.1304458, 0.1909534, 0.1809855, 0.1460187]
    assert route(hypothetical(), 100, [40, 60, 80, 90, 100]) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    "R",
    [
        spike,
        lambda d: np.where(d < 0.3, 9, 2),
        lambda d: 1 + 20 * np.exp(-4 * d),
        lambda d: 300 + d,
        lambda t, a, d: (1 + d / 10 + 30 / a) * np.where(t < 93.4, 1, 0.5),
        lambda d: 5.0 if d < 2 else 1.5,
    ],
)
def test_the_solver_agrees_with_the_pseudo_convolution(R):
    model, ages = hypothetical(R, start_age=29.5), [30.2, 47.77, 81.3]
    assert model.prevalence(100, ages) == pytest.approx(ROUTES[2](model, 100, ages), abs=1e-5)


def test_kernel_and_corollary_with_constant_rates_and_a_trend():
    constant = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.1))
    assert idm.kernel(constant, 0, 40, [0, 10]) == pytest.approx([1, np.exp(-0.7)])
    trend = idm.Model(lambda t, a: np.exp(-8 + 0.05 * a - 0.01 * t), idm.Mortality(m0=gompertz, R=quadratic))
    assert from_odds(idm.exponential_prevalence_odds)(trend, 20, 80) == pytest.approx(
        trend.prevalence(20, 80)
    )


MIGRATIONS = {
    "none": (None, None),
    "healthy": (
        idm.Migration(0.05, 0.02, lambda p: p / 2, lambda p: p**2),
        lambda a, p: -0.005 * p - 0.02 * p**2,
    ),
    "fixed": (idm.Migration(0.02, 0, 0.1), lambda a, p: 0.02 * (0.1 - p)),
}


@pytest.mark.parametrize("R", [spike, quadratic])
@pytest.mark.parametrize("known", ["m0", "m"])
@pytest.mark.parametrize(("flow", "r"), [("none", 0), ("healthy", 0.05), ("fixed", 0), ("none", 12)])
def test_everything_combines(R, known, flow, r):
    migration, mu = MIGRATIONS[flow]
    mortality = idm.Mortality(**{known: gompertz}, R=R)
    state = idm.Model(dementia, mortality, r, migration, start_age=75).state(50, 92.5)
    p, ratio = by_bookkeeping(
        dementia,
        lambda a: gompertz(a - 42.5, a),
        lambda a, d: R(d),
        75,
        92.5,
        general=known == "m",
        r=r,
        mu=mu,
    )
    assert state.prevalence == pytest.approx(p, abs=1e-5)
    assert ratio == pytest.approx(state.R, rel=2e-4)


def test_immigrants_who_find_nobody_ill_start_at_duration_zero():
    model = idm.Model(
        0, idm.Mortality(m0=0.02, R=quadratic), migration=idm.Migration(0.02, 0, 0.1), start_age=10
    )
    assert model.diseased_mortality(0, [10, 12, 30]) == pytest.approx(0.02 * quadratic(np.array([0, 2, 20])))


def test_like_migrants_change_nothing():
    moving = hypothetical(migration=idm.Migration(0.2, 0.1, lambda p: p, lambda p: p))
    assert moving.prevalence(100, [55, 90]) == pytest.approx(
        hypothetical().prevalence(100, [55, 90]), abs=1e-12
    )


@pytest.mark.parametrize("pair", ["m m1(d)", "m R(d)", "m0 m1(d)", "m1(d) R(d)", "m1 R(d)", "m1(d) R"])
def test_the_pairs_agree(pair):
    from scipy.interpolate import CubicSpline

    model = idm.Model(dementia, idm.Mortality(m0=lambda a: gompertz(40, a), R=quadratic), start_age=60)
    ages = np.arange(60, 90.5, 0.5)
    truth = model.state(0, ages)
    rates = {
        name: lambda a, name=name: CubicSpline(ages, getattr(truth, name))(a)
        for name in ("m", "m0", "m1", "R")
    }
    rates |= {"m1(d)": lambda a, d: gompertz(40, a) * quadratic(d), "R(d)": quadratic}
    other = model.replace(
        mortality=idm.Mortality(**{name.removesuffix("(d)"): rates[name] for name in pair.split()})
    )
    assert other.prevalence(0, [70, 90]) == pytest.approx(truth.prevalence[[20, 60]], abs=1e-5)
    assert other.diseased_mortality(0, [70, 90]) == pytest.approx(truth.m1[[20, 60]], rel=1e-4)


@pytest.mark.parametrize("t0", [80, 83.3])
def test_projecting_the_models_own_profile_changes_nothing(t0):
    model, ages = hypothetical(start_age=30), np.array([10, 40, 50, 66.6, 90])
    projected = model.project(100, ages, t0=t0, p0=lambda a: model.prevalence(t0, a))
    assert projected == pytest.approx(model.prevalence(100, ages), abs=1e-5)


@pytest.mark.parametrize(("R", "duration"), [(spike, 0), (spike, 0.4), (quadratic, 12)])
def test_projection_from_a_stated_duration(R, duration):
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=R))
    p, _ = by_bookkeeping(
        dementia, lambda a: gompertz(a - 35, a), lambda a, d: R(d), 75.5, 85, p0=0.3, d0=duration
    )
    assert model.project(50, 85, t0=40.5, p0=0.3, duration=duration) == pytest.approx(p, abs=1e-5)


def test_projection_where_the_model_has_nobody_ill_starts_at_duration_zero():
    model = hypothetical()
    assert model.project(20, 45, t0=0, p0=0.3) == pytest.approx(
        model.project(20, 45, 0, 0.3, duration=0), abs=1e-6
    )


def test_durations_with_constant_rates_are_exponential():
    ill = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.23)).durations(0, 90)
    assert ill.mean == pytest.approx(5, rel=1e-3)
    assert idm.Model(0.01, idm.Mortality(m0=0, m1=8.01)).durations(0, 9).mean == pytest.approx(
        1 / 8, rel=1e-3
    )
    assert ill.density == pytest.approx(0.2 * np.exp(-0.2 * ill.durations), rel=1e-3)
    ill = hypothetical(start_age=30).durations(100, 70.1)
    assert ill.kernel == pytest.approx(idm.kernel(hypothetical(), 100, 70.1, ill.durations), rel=1e-3)


@pytest.mark.parametrize("R", [spike, quadratic])
def test_durations_give_the_mean_of_R_with_everything_combined(R):
    model = idm.Model(dementia, idm.Mortality(m=gompertz, R=R), 0.1, MIGRATIONS["healthy"][0], start_age=60)
    ill = model.durations(50, 90)
    assert ill.density @ R(ill.durations) / 4 == pytest.approx(model.state(50, 90).R, rel=1e-3)


def test_cohorts_that_share_their_nodes_keep_their_own_mortality():
    mortality = idm.Mortality(
        m0=lambda t, a: np.exp(-10.7 + 0.1 * a) * 0.98**t,
        R=lambda a, d: 1 + (3 + 2 * (d < 1)) * np.exp(-a / 60),
    )
    model, ages = idm.Model(0.01, mortality, start_age=40), np.r_[41:90:2, 55.3, 70.3, 80.6]
    np.testing.assert_allclose(model.prevalence(0, ages), idm.keiding_prevalence(model, 0, ages), atol=1e-5)
