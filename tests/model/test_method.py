"""The solver's method: its order, its worked step, and seeded rates that jump anywhere."""

import itertools
import re
from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad

import idm_explore as idm
from helpers.models import dementia, gompertz
from helpers.paths import ROOT
from helpers.references import by_bookkeeping, by_ode
from idm_explore.model.quadrature import moments
from idm_explore.model.solver import error_control
from idm_explore.model.solver.attempt import Jumps, Plan, attempt
from idm_explore.model.solver.onsets import Onsets
from idm_explore.model.solver.steps import Points

pytestmark = pytest.mark.filterwarnings("error")


def one_attempt(model, age, plan):
    start, p0 = model.start_age, model.initial_prevalence
    point = Points(*np.array([[-30.0, start, p0, start, start, p0, age]]).T)
    (p, _mean), _gap = attempt(model, point, plan, Jumps(np.empty(0), np.empty(0)), with_mean=False)
    return p.item()


@pytest.mark.parametrize("known", ["m0", "m"])
@pytest.mark.parametrize(
    ("R", "nodes", "order"), [(2.63, 2, 3), (2.63, 3, 5), (lambda d: 1 + d * d / 25, 2, 3)]
)
def test_n_nodes_reach_order_2n_minus_1(known, R, nodes, order):
    mortality = idm.Mortality(**{known: gompertz}, R=R)
    model = idm.Model(dementia, mortality, remission=0.02, start_age=50, tolerance=1e-12)
    p = [one_attempt(model, 82, Plan(h, 2, nodes)) for h in (1, 0.5, 0.25)]
    assert np.log2((p[0] - p[1]) / (p[1] - p[2])) > order - 0.2


def test_the_moments_of_a_jump():
    found = moments(lambda x, _: 1.0 * (x > 12.3), np.array([10.0, 12]), np.array([4.0, 1]), 1e-9, 3)
    k = np.arange(1, 4)[:, None]
    assert found == pytest.approx((1 - np.array([2.3 / 4, 0.3]) ** k) / k, abs=1e-8)


@pytest.mark.parametrize("level", [1, 4])
def test_a_disease_that_kills_within_months_needs_no_short_step(level, monkeypatch):
    plans = []
    monkeypatch.setattr(error_control, "attempt", lambda *args: plans.append(args[2]) or attempt(*args))
    s = idm.scenario("lung_cancer_australia", relative_mortality=level)
    p = s.solved_to(1e-3).prevalence(s.t, s.ages)
    assert min(plan.h for plan in plans) >= 1
    assert p[[5, 35, 64]] == pytest.approx(s.model.prevalence(s.t, s.ages[[5, 35, 64]]), rel=1e-4)


def test_the_mean_of_a_deadly_disease_against_its_closed_kernel():
    from scipy.integrate import quad

    model = idm.Model(0.01, idm.Mortality(m0=0, m1=lambda d: 9 * np.exp(-3 * d) + 0.1), start_age=30)
    for age in 30.2, 31, 33.7, 90:

        def integral(f, age=age):
            return quad(lambda d: f(d) * np.exp(3 * np.expm1(-3 * d) - 0.09 * d), 0, age - 30)[0] / 100

        odds, state = integral(lambda d: 1), model.state(0, age)
        assert state.prevalence == pytest.approx(odds / (1 + odds), abs=1e-7)
        assert state.m1 == pytest.approx(integral(lambda d: 9 * np.exp(-3 * d) + 0.1) / odds, rel=1e-5)


def jumpy(rng, level, slope, breaks, grid=None):
    """An exponential rate that may jump, pulse, bend or go in steps. Its ``breaks`` are noted."""
    x, length, factor = rng.uniform(62, 78), rng.uniform(0.3, 3), rng.uniform(0, 6)
    if grid:
        x, length = (grid * np.ceil(each / grid) for each in (x, length))
    breaks += [x, x + length, *range(5, 100, 5)]
    shapes = [
        lambda a: 1 + 0 * a,
        lambda a: np.where(a >= x, 1, factor),
        lambda a: 1 + factor * ((a >= x) & (a < x + length)),
        lambda a: np.maximum(a - x, 0) / 10 + 0.1,
        lambda a: np.exp(-slope * (a % 5)),
    ]
    shape = shapes[rng.integers(len(shapes))]
    return lambda a: level * np.exp(slope * (a - 70)) * shape(a)


@pytest.mark.parametrize("seed", range(40))
def test_rates_that_jump_anywhere_against_lsoda(seed):
    rng, breaks, known = np.random.default_rng(seed), [], ["m0", "m"][seed % 2]
    i, m = jumpy(rng, 10 ** rng.uniform(-4, -1), 0.05, breaks), jumpy(rng, 0.03, 0.08, breaks)
    r, excess = (
        jumpy(rng, 10 ** rng.uniform(-3, 1), 0, breaks),
        jumpy(rng, 10 ** rng.uniform(-1, 1.3), 0, breaks),
    )
    phi = jumpy(rng, 0.04, 0, breaks)
    mortality = idm.Mortality(**{known: m}, R=lambda a: 1 + excess(a))
    model = idm.Model(i, mortality, r, idm.Migration(phi, 0, lambda p: p**2), start_age=55)

    def slope(a, p):
        m0 = m(a) / (1 + p * excess(a) if known == "m" else 1)
        return (1 - p) * (i(a) - p * m0 * excess(a)) - r(a) * p + phi(a) * (p**2 - p)

    ages = [breaks[0] + rng.uniform(0, 2), rng.uniform(56, 90), 85]
    assert model.prevalence(0, ages) == pytest.approx(
        [by_ode(slope, 55, a, set(breaks)) for a in ages], abs=1e-6
    )


@pytest.mark.parametrize("seed", range(16))
def test_durations_with_rates_that_jump_against_bookkeeping(seed):
    """The jumps lie on tenths of a year, which are steps of the bookkeeping but not of the solver."""
    rng, general = np.random.default_rng(seed), bool(seed % 2)
    i, m, w = (jumpy(rng, level, slope, [], 0.1) for level, slope in ((0.02, 0.05), (0.03, 0.08), (0.5, 0)))
    edge, extra, r, p0 = (
        rng.integers(1, 30) / 10,
        rng.uniform(0, 8),
        rng.choice([0, 0.5]),
        rng.choice([0, 0.3]),
    )

    def R(a, d):
        return 1 + w(a) * (1 + extra * (d < edge) + d / 10)

    mortality = idm.Mortality(**{"m" if general else "m0": m}, R=R)
    migration = idm.Migration(0.05, 0, lambda p: p / 2)
    state = idm.Model(i, mortality, r, migration, 60, initial_prevalence=p0).state(0, 79.9)
    p, mean = by_bookkeeping(i, m, R, 60, 79.9, general=general, r=r, mu=lambda a, p: -0.025 * p, p0=p0)
    assert (state.prevalence, state.R) == (pytest.approx(p, abs=1e-5), pytest.approx(mean, rel=1e-4))


@pytest.mark.parametrize(("jump", "before", "after"), [(1 / 12, 3, 0.1), (1, 0.05, 0.5), (10, 0.07, 2)])
@pytest.mark.parametrize("age", [60.05, 60.4, 60.5])
def test_a_jump_in_duration_that_falls_between_the_rungs_of_another_age(jump, before, after, age):
    model = idm.Model(0.03, idm.Mortality(m0=0, m1=lambda d: np.where(d < jump, before, after)))
    early = -np.expm1((0.03 - before) * jump) / (before - 0.03)
    late = np.exp((0.03 - before) * jump) * -np.expm1((0.03 - after) * (age - jump)) / (after - 0.03)
    state = model.state(0, [age, 80])
    assert state.prevalence[0] == pytest.approx(1 - 1 / (1 + 0.03 * (early + late)), abs=1e-6)
    assert state.m1[0] == pytest.approx((early * before + late * after) / (early + late), rel=1e-5)


def test_a_projection_of_ill_where_the_model_has_none_meets_a_steep_rise():
    model = idm.Model(0, idm.Mortality(m0=0, m1=lambda d: np.where(d < 1, 0.1, 8)))
    assert model.project(2023, 40, 2020, 0.2) == pytest.approx(0.25 * np.exp(-16.1), rel=1e-3)


def test_a_polynomial_that_dips_below_zero_is_no_reason_to_refuse():
    emigrants = idm.Migration(emigration=0.01, emigrant_prevalence=lambda p: p**2)
    model = idm.Model(0.02, idm.Mortality(m0=0.01, R=2), lambda t: 200.0 * (abs(t - 2010.5) < 0.5), emigrants)
    exact = by_ode(lambda a, p: (1 - p) * 0.02 - 200 * (79 < a < 80) * p, 0, 89, [79, 80])
    assert model.prevalence(2020, np.arange(20, 90))[-1] == pytest.approx(exact, abs=1e-6)


def test_an_infinitely_steep_migrant_prevalence_with_short_steps():
    migration = idm.Migration(0.1, 0, lambda p: np.sqrt(p))
    model = idm.Model(0.024, idm.Mortality(m0=0, m1=1), migration=migration)
    exact = by_ode(lambda a, p: (1 - p) * (0.024 - p) + 0.1 * (np.sqrt(max(p, 0)) - p), 0, 60)
    assert one_attempt(model, 60, Plan(1 / 64, 4, 6)) == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("first", [60.1, 60.55, 61.15, 61.68])
@pytest.mark.parametrize("variable", "ad")
def test_a_loose_tolerance_finds_a_short_pulse_in_the_mortality_of_the_ill(first, variable):
    def m1(a, d):
        x = a if variable == "a" else d + 55
        return 0.02 + 0.001 * d + 2.0 * ((x > first) & (x < first + 0.3))

    model = idm.Model(0.02, idm.Mortality(m0=0.01, m1=m1), start_age=40, tolerance=1e-3)
    assert model.prevalence(0, 70) == pytest.approx(idm.keiding_prevalence(model, 0, 70), abs=2e-4)


@pytest.mark.parametrize("first", [50.03, 50.3, 51.55, 52.8])
@pytest.mark.parametrize("m1", [0.01, lambda d: 0.01 + 0 * d], ids=["plain", "durations"])
@pytest.mark.parametrize("variable", "at")
def test_the_default_tolerance_finds_a_pulse_of_seven_weeks(first, m1, variable):
    def pulse(x):
        return 0.01 + 0.5 * ((x > first) & (x < first + 0.135))

    incidence = (lambda a: pulse(a)) if variable == "a" else (lambda t: pulse(t))
    model = idm.Model(incidence, idm.Mortality(m0=0.01, m1=m1))
    assert model.prevalence(60, 60) == pytest.approx(-np.expm1(-0.6 - 0.5 * 0.135), abs=model.tolerance)


def test_a_projection_whose_ill_pass_a_jump_in_the_middle_of_a_step():
    def m(a):
        return np.exp(-10 + 0.1 * a)

    model = idm.Model(0.01, idm.Mortality(m=m, R=lambda d: 2 + 3 * (d < 1)))
    p, _ = by_bookkeeping(
        lambda a: 0.01, m, lambda a, d: 2 + 3 * (d < 1), 38, 48, general=True, p0=0.13, d0=0.5
    )
    assert model.project(10, [48, 60, 89], 0, 0.13, duration=0.5)[0] == pytest.approx(p, abs=1e-6)


@pytest.mark.parametrize("survival", [4, 4.3])
def test_a_disease_that_nobody_outlives(survival):
    model = idm.Model(0.01, idm.Mortality(m0=0, m1=lambda d: 1e3 * (d > survival)), start_age=40)
    odds = np.exp(0.01 * survival) * 1000 / 999.99 - 1
    assert model.prevalence(0, 52) == pytest.approx(odds / (1 + odds), abs=1e-6)
    dying = 0.01 * np.exp(0.01 * survival) * 1000 / 999.99  # those who reach that duration, and no others
    assert model.diseased_mortality(0, 52) == pytest.approx(dying / odds, rel=1e-4)


def test_immigrants_who_begin_to_arrive_where_nobody_is_ill_date_from_then():
    migration = idm.Migration(lambda a: 0.02 * (a > 20.3), 0, 0.1)
    model = idm.Model(0, idm.Mortality(m0=0.02, R=lambda d: 1 + d), migration=migration)
    assert pytest.approx([1, 2.7, 30.7], rel=1e-5) == model.state(0, [20, 22, 50]).R


@pytest.mark.parametrize("date", [2015, 2015.3])
def test_immigrants_who_begin_to_arrive_at_a_date_date_from_it_in_every_cohort(date):
    def m1(d):
        return 0.05 + 0.5 * (d < 1)

    migration = idm.Migration(lambda t: 0.05 * (t >= date), immigrant_prevalence=0.2)
    model = idm.Model(0, idm.Mortality(m0=0.01, m1=m1), migration=migration)
    exact = by_ode(lambda d, p: 0.05 * (0.2 - p) - p * (1 - p) * (m1(d) - 0.01), 0, 2020 - date, [1])
    assert model.prevalence(2020, [40, 50.5, 70]) == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("incidence", [lambda a: 0.01 * (a > 30.2), lambda a: np.maximum(a - 30.2, 0) / 3000])
@pytest.mark.parametrize("tolerance", [1e-5, 1e-3])
def test_incidence_and_ill_immigrants_that_begin_together(incidence, tolerance):
    def R(a, d):
        return 5 + 50 * (d < 1)

    migration = idm.Migration(lambda a: 0.05 * (a >= 30.2), immigrant_prevalence=0.2)
    model = idm.Model(incidence, idm.Mortality(m0=0.01, R=R), migration=migration, tolerance=tolerance)
    p, _ = by_bookkeeping(incidence, lambda a: 0.01, R, 30.2, 35.2, mu=lambda a, p: 0.05 * (0.2 - p))
    assert model.prevalence(0, 35.2) == pytest.approx(p, abs=tolerance)


def test_the_mean_of_R_with_ill_immigrants_in_a_rare_disease():
    def m0(a):
        return np.where(a >= 32, 0.05, 0.05 / 3)

    def phi(a):
        return np.where(a > 32, 0.01, 0.002)

    def R(a, d):
        return 5 + 50 * (d < 1)

    model = idm.Model(0.001, idm.Mortality(m0=m0, R=R), 0, idm.Migration(phi, 0, 0.01), start_age=30)
    _, mean = by_bookkeeping(lambda a: 0.001, m0, R, 30, 38.2, mu=lambda a, p: phi(a) * (0.01 - p))
    assert model.state(0, [38.2, 39.6]).R[0] == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize(("tolerance", "allowed"), [(1e-3, 1e-2), (1e-5, 1e-3)])
def test_ill_immigrants_who_far_outnumber_the_survivors_of_a_deadly_onset(tolerance, allowed):
    def theirs(a):
        return 0.012 * np.clip((a - 63) / 5, 0, 1)

    def R(a, d):
        return 100 + 7000 * np.exp(-4 * d)

    p, mean = by_bookkeeping(
        lambda a: 4e-4, lambda a: 0.01, R, 60, 73, mu=lambda a, p: 0.03 * (theirs(a) - p), per_year=200
    )
    migration = idm.Migration(0.03, immigrant_prevalence=theirs)
    model = idm.Model(4e-4, idm.Mortality(m0=0.01, R=R), 0, migration, start_age=60, tolerance=tolerance)
    state = model.state(0, 73)
    assert (state.prevalence, state.R) == pytest.approx((p, mean), rel=allowed)


def test_a_mean_that_never_settles_is_warned_of(monkeypatch):
    found, swings = Onsets.means, itertools.cycle([10, 20])

    def swinging(*arguments):
        means = found(*arguments)
        return means._replace(at_nodes=np.full_like(means.at_nodes, next(swings)))

    monkeypatch.setattr(Onsets, "means", swinging)
    monkeypatch.setattr(error_control, "_MOST_STEPS", 8)
    with pytest.warns(idm.AccuracyWarning):
        idm.Model(0.01, idm.Mortality(m=0.02, R=lambda d: 10 + d)).prevalence(0, 2)


@pytest.mark.parametrize("shape", [0.5, 0.8])
def test_a_weibull_hazard_that_is_infinite_at_onset(shape):
    model = idm.Model(0.01, idm.Mortality(m0=0.01, m1=lambda d: 0.2 * shape * d ** (shape - 1)))
    odds, _ = quad(lambda d: 0.01 * np.exp(0.02 * d - 0.2 * d**shape), 0, 60)
    assert model.prevalence(0, 60) == pytest.approx(odds / (1 + odds), abs=1e-5)


def test_an_R_that_is_0_at_onset_does_not_kill_all_the_healthy():
    near = idm.Model(0.01, idm.Mortality(m1=0.1, R=lambda d: d + 0.01))
    model = near.replace(mortality=idm.Mortality(m1=0.1, R=lambda d: d))
    assert model.prevalence(0, 60) == pytest.approx(near.prevalence(0, 60), abs=1e-4)


def test_each_cohort_meets_a_jump_in_time_at_its_own_age():
    def slope(a, p, birth):
        R = 4 if birth + a < 2013.2 else 2
        return (1 - p) * (0.01 - p * 0.02 * (R - 1) / (1 + p * (R - 1)))

    model = idm.Model(0.01, idm.Mortality(m=0.02, R=lambda t: np.where(t < 2013.2, 4, 2)))
    ages = [20, 50.5, 90]
    exact = [by_ode(partial(slope, birth=2020 - a), 0, a, [a - 6.8]) for a in ages]
    assert model.prevalence(2020, ages) == pytest.approx(exact, abs=1e-6)


def test_a_migrant_prevalence_is_judged_only_where_p_gets_to():
    """Newton's first guess of p is far above 1/3, where 3 p is no prevalence."""
    migration = idm.Migration(0.01, 0.001, lambda p: 3 * p, lambda p: 2 * p)
    model = idm.Model(0.05, idm.Mortality(m0=0.01, m1=lambda a: 0.3 + 0 * a), migration=migration)
    exact = by_ode(lambda a, p: (1 - p) * (0.05 - 0.29 * p) + 0.019 * p, 0, 80)
    assert model.prevalence(0, 80) == pytest.approx(exact, abs=1e-6)
    by_duration = model.replace(mortality=idm.Mortality(m0=0.01, m1=lambda d: 0.3 + 0 * d))
    assert by_duration.project(5, 85, 0, exact) == pytest.approx(exact, abs=1e-5)  # it has long been steady


@pytest.mark.parametrize(("remission", "ages"), [(0, [1, 60]), (1e-3, [1, 2, 3, 60]), (1e-9, [5, 5.5, 6])])
def test_a_cohort_that_starts_all_ill(remission, ages):
    """p = 1 is unstable: the few who recover soon outnumber the ill."""
    model = idm.Model(0, idm.Mortality(m0=0, m1=4), remission, initial_prevalence=1)
    ill = np.exp(-(4 + remission) * np.array(ages))
    assert model.prevalence(0, ages) == pytest.approx(
        ill / (ill + remission / (4 + remission) * (1 - ill)), abs=1e-6
    )


def test_batches_change_nothing(monkeypatch):
    mortality = idm.Mortality(m=gompertz, R=lambda d: 2 + np.exp(-d))
    model, (t, a) = (
        idm.Model(dementia, mortality, start_age=60),
        np.meshgrid([40, 41.3], np.linspace(61, 90, 9)),
    )
    whole = model.state(t, a)
    monkeypatch.setattr("idm_explore.model.solver.batches._STEPS", 40)
    assert model.state(t, a).prevalence == pytest.approx(whole.prevalence, abs=1e-7)
    assert pytest.approx(whole.R, rel=1e-6) == model.state(t, a).R


def test_the_worked_step_of_the_manual():
    page = (ROOT / "docs/model.md").read_text().partition("### A worked step")[2].partition("\n#")[0]
    model = idm.Model(0.1, idm.Mortality(m0=0, m1=0.5), start_age=60)
    found = [one_attempt(model, 61, Plan(1, 2, n)) for n in (2, 3)] + [model.prevalence(0, 61)]
    assert {f"{p:.6f}" for p in found} <= set(re.findall(r"0\.\d{6}", page))
