"""The forward solver without duration: closed forms, hard cases and properties."""

import math

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import dementia, gompertz, random_model
from helpers.references import by_ode

pytestmark = pytest.mark.filterwarnings("error")


def constant(i, r, f):
    return idm.Model(i, idm.Mortality(m0=0.01, m1=0.01 + f), remission=r)


@pytest.mark.parametrize(
    ("i", "r", "f", "a", "p"),
    [
        (0.01, 0.05, 0, 40, 0.1515470078),
        (0.01, 0, 0.08, 40, 0.1182979554),
        (0.01, 0.05, 0.08, 40, 0.0741844087),
        (0.01, 0.2, 0.3, 50, 0.0198393730),
        (0.05, 0, 0.05, 10, 1 / 3),
        (0.05, 0, 0.05 + 1e-10, 10, 1 / 3),
        (0.5, 365, 0, 80, 0.5 / 365.5),
        (0.01, 0, 1e6, 80, 1e-8),
        (50, 0, 0, 100, 1),
        (0, 0, 1e6, 100, 0),
        (0, 0, -0.01, 100, 0),
    ],
)
def test_closed_forms(i, r, f, a, p):
    assert constant(i, r, f).prevalence(0, a) == pytest.approx(p, abs=2e-10)


def test_dementia_in_german_men():
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=2.63), start_age=50)
    exact = [0, 0, 0.0114616, 0.0393270, 0.0939723, 0.1707027, 0.2518221]
    assert model.prevalence(50, [20, 50, 60, 70, 80, 90, 100]) == pytest.approx(exact, abs=6e-8)


HARD = {
    "kink": (lambda a: np.maximum(a - 30.3, 0) / 3000, 0, 2, [30.3]),
    "one year of incidence": (lambda a: 0.5 * ((a >= 50) & (a < 51)), 0, 2, [50, 51]),
    "one year, off the grid": (lambda a: 0.5 * ((a >= 40.01) & (a < 41.01)), 0.01, 5, [40.01, 41.01]),
    "steps": (lambda a: dementia(5 * np.floor(a / 5)), 0, 3, range(5, 100, 5)),
    "monthly remission": (dementia, 12, 2, []),
    "daily remission": (lambda a: 30 * (1 + np.sin(a / 9)), 365, 2, []),
    "deadly": (dementia, 0, 1e4, []),
    "protective": (lambda a: 3 * dementia(a), 0, 0.1, []),
    "nearly everyone": (lambda a: 0.3 * (a < 40), 0, 6, [40]),
}


@pytest.mark.parametrize("known", ["m0", "m"])
@pytest.mark.parametrize("case", HARD)
def test_hard_cases(case, known):
    i, r, R, breaks = HARD[case]
    ages = [0.3, 41, 50.7, 62.5, 83.21, 100]
    model = idm.Model(i, idm.Mortality(**{known: gompertz}, R=R), remission=r)

    def exact(end):
        def slope(a, p):
            m0 = gompertz(50 - end + a, a) / (1 + p * (R - 1) if known == "m" else 1)
            return (1 - p) * (i(a) - p * m0 * (R - 1)) - r * p

        return by_ode(slope, 0, end, breaks)

    assert model.prevalence(50, ages) == pytest.approx([exact(a) for a in ages], abs=1e-6)


@pytest.mark.parametrize("year", [30, 30.02, 49.9])
def test_rates_that_all_jump_in_one_calendar_year(year):
    def after(t):
        return 1.0 * (t >= year)

    model = idm.Model(
        lambda t, a: dementia(a) * (1 - after(t) / 2),
        idm.Mortality(m0=lambda t, a: gompertz(t, a) * (1 - after(t) / 2), R=lambda t: 2 + 2 * after(t)),
        migration=idm.Migration(
            lambda t: 0.05 * after(t), immigrant_prevalence=lambda t, p: p * (1 - after(t))
        ),
    )

    def slope(a, p):
        t, late = a - 40, after(a - 40)
        return (1 - p) * (1 - late / 2) * (
            dementia(a) - p * gompertz(t, a) * (1 + 2 * late)
        ) - 0.05 * late * p

    assert model.prevalence(50, 90) == pytest.approx(by_ode(slope, 0, 90, [year + 40]), abs=1e-6)


@pytest.mark.parametrize(
    ("arriving", "leaving"),
    [
        (lambda p: 0.5 * p, lambda p: p),
        (lambda p: 0.2 + 0 * p, lambda p: 0.02 + 0 * p),
        (lambda p: 3 * p / (1 + 2 * p), lambda p: np.minimum(2 * p, 1)),
        (lambda p: np.sqrt(p + 0.01) / 2, lambda p: p**2),
    ],
)
def test_migration(arriving, leaving):
    migration = idm.Migration(0.03, lambda a: a / 5000, arriving, leaving)
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=2), 0.01, migration)

    def slope(a, p):
        mu = 0.03 * (arriving(p) - p) - a / 5000 * (leaving(p) - p)
        return (1 - p) * (dementia(a) - p * gompertz(a - 35, a)) - 0.01 * p + mu

    assert model.prevalence(50, 85) == pytest.approx(by_ode(slope, 0, 85), abs=1e-6)


def test_tolerance_sets_the_error():
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=9))
    exact = by_ode(lambda a, p: (1 - p) * (dementia(a) - 8 * p * gompertz(a - 50, a)), 0, 100)
    loose, tight = (abs(model.replace(tolerance=x).prevalence(50, 100) - exact) for x in (1e-3, 1e-9))
    assert loose < 1e-3 and tight < 1e-9 and tight < loose


def test_rates_of_a_million_a_year_need_no_short_step():
    model = idm.Model(lambda a: 1e6 * (1 + a), idm.Mortality(m0=0, R=1), remission=1e6, tolerance=1e-9)
    lag = (1 / 9) / 3e6  # p follows i / (i + r), and trails it by its slope over i + r
    assert model.prevalence(0, 1) == pytest.approx(2 / 3 - lag, abs=1e-9)


def test_an_unreached_tolerance_is_announced():
    model = idm.Model(lambda a: 1e5 * (2 + np.sin(2e4 * a)), idm.Mortality(m0=0, R=1), remission=2e5)
    with pytest.warns(idm.AccuracyWarning, match="At age 0.05 "):
        assert 1 / 3 < model.prevalence(0, 0.05) < 3 / 5


def test_points_surveys_cohorts_and_surfaces_agree():
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=2.63), start_age=50)
    t, a = np.arange(40, 60, 2.5), np.arange(45, 100, 2.5)
    surface = model.prevalence(t[:, None], a)
    assert surface.shape == (t.size, a.size)
    assert surface[3] == pytest.approx(model.prevalence(t[3], a), abs=1e-7)
    assert np.diag(surface, 9) == pytest.approx(model.prevalence(t, a[9:17]), abs=1e-7)
    assert isinstance(model.prevalence(t[1], a[-1]), float)
    assert model.prevalence(t[1], a[-1]) == pytest.approx(surface[1, -1], abs=1e-7)
    assert model.prevalence(0, []).shape == (0,)


def overwriting(a):
    a -= 30
    return np.maximum(a, 0) / 3000


@pytest.mark.parametrize(
    "incidence",
    [
        lambda a: (a - 30) / 3000 if a > 30 else 0,
        lambda a: math.fabs(max(a - 30, 0)) / 3000,
        lambda a: np.max(np.maximum(a - 30, 0)) / 3000,
        lambda a, t, slope=3000: np.maximum(a - 30, 0) / slope,
        overwriting,
    ],
)
def test_every_way_to_write_a_rate(incidence):
    mortality = idm.Mortality(m0=lambda t, a: 0.01, R=lambda: 2)
    plain = idm.Model(lambda a: np.maximum(a - 30, 0) / 3000, idm.Mortality(m0=0.01, R=2))
    assert idm.Model(incidence, mortality).prevalence(0, [35, 60]) == pytest.approx(
        plain.prevalence(0, [35, 60])
    )


def test_projection_follows_the_cohorts():
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=2))
    exact = by_ode(lambda a, p: (1 - p) * (dementia(a) - p * gompertz(a - 20, a)), 62.7, 80, p0=0.627)
    projected = model.project([60, 42.7, 60], [80, 30, 10], t0=42.7, p0=lambda a: a / 100)
    assert projected == pytest.approx([exact, 0.3, model.prevalence(60, 10)], abs=1e-6)
    assert constant(0, 0.1, 0).project(10, 50, t0=0, p0=1) == pytest.approx(math.exp(-1))


@pytest.mark.parametrize("seed", range(20))
def test_prevalence_stays_within_bounds(seed):
    i, m, R, r, flow = 10 ** np.random.default_rng(seed).uniform(-4, 2.5, 5)
    mortality = idm.Mortality(m0=lambda a: m * a / 100, R=R)
    model = idm.Model(lambda a: i * a / 100, mortality, r * (seed % 2), idm.Migration(flow, 0, seed % 3 / 2))
    p = model.prevalence(0, np.arange(0, 111, 10))
    assert p[0] == 0 and (p[1:] > 0).all() and (p <= 1).all()


@pytest.mark.parametrize("seed", range(3))
def test_migrants_like_the_residents_change_nothing(seed):
    model, ages = random_model(seed), [30, 61.5, 95]
    for migration in idm.Migration(0.3, 0.1), idm.Migration(0.3, 0.1, lambda p: p, lambda p: p):
        assert model.replace(migration=migration).prevalence(9, ages) == pytest.approx(
            model.prevalence(9, ages), abs=1e-12
        )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("pair", ["m m0", "m m1", "m R", "m0 m1", "m0 R", "m1 R"])
def test_the_six_pairs_agree(pair, seed):
    from scipy.interpolate import CubicSpline

    model, ages = random_model(seed), np.arange(20, 96, 0.25)
    truth = model.state(ages - 30, ages)
    curves = {name: CubicSpline(ages, getattr(truth, name)) for name in pair.split()}
    mortality = idm.Mortality(**{name: lambda a, f=f: f(a) for name, f in curves.items()})
    state = model.replace(mortality=mortality).state(ages[40::40] - 30, ages[40::40])
    assert state.prevalence == pytest.approx(truth.prevalence[40::40], abs=1e-6)
    assert state.m1 == pytest.approx(truth.m1[40::40], rel=1e-4)
    assert state.m0 == pytest.approx(truth.m0[40::40], rel=1e-4)
