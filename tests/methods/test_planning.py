"""Planning questions, against closed forms and against head counts integrated by SciPy."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import idm_explore as idm
from idm_explore.data.papers import hypothetical_mortality, mle_model


def incidence(a):
    return np.exp(-8 + 0.06 * a)


def m0(t, a):
    return np.exp(-10 + 0.095 * a) * 0.99**t


def general(t, a):
    return 1.3 * m0(t, a)


def step(d):
    return np.where(d < 1, 3.7, 2.4)


RATES = {"m": general, "m0": m0, "m1": lambda t, a: 2.5 * m0(t, a), "R": 2.5}
PAIRS = [("m0", "m1"), ("m0", "R"), ("m1", "R"), ("m", "R"), ("m", "m1"), ("m", "m0")]
CONSTANT = idm.Model(0.02, idm.Mortality(m0=0.05, m1=0.15))
PEOPLE = idm.AgeTable([60, 61, 62], [61, 62, 63], [300, 200, 100], "population")


def model_with(pair):
    rates = RATES | ({"m": lambda t, a: m0(t, a) * (1 + (a - 40) / 250)} if pair == ("m", "m0") else {})
    return idm.Model(incidence, idm.Mortality(**{name: rates[name] for name in pair}), 0.01, start_age=40)


def split(model, t, a, p):
    """m0 and m1 from m = (1 − p) m0 + p m1 and m1 = R m0, as a linear system."""
    v = {name: float(rate(t, a)) for name, rate in model.mortality.given.items()}
    rows = {"m": [1 - p, max(p, 1e-12)], "m0": [1, 0], "m1": [0, 1], "R": [v.get("R"), -1]}
    return np.linalg.solve([rows[name] for name in v], [0 if name == "R" else v[name] for name in v])


def head_counts(model, t, a, t0, fewer, lower):
    """The what-if's prevalence, from the healthy and the ill of the baseline and the what-if side by side."""

    def slope(age, y):
        now = t - a + age
        healthy, ill = split(model, now, age, y[1] / (y[0] + y[1]))
        out = []
        for (S, C), (f, g) in zip(
            (y[:2], y[2:]), ((1, 1), (fewer, lower) if now >= t0 else (1, 1)), strict=True
        ):
            flow = f * incidence(age) * S - 0.01 * C
            out += [-flow - healthy * S, flow - g * ill * C]
        return out

    S, C = solve_ivp(slope, (40, a), [1, 0, 1, 0], rtol=1e-9, atol=1e-12).y[2:, -1]
    return C / (S + C)


@pytest.mark.parametrize("pair", PAIRS)
def test_what_if_agrees_with_head_counts(pair):
    model = model_with(pair)
    changed = idm.what_if(model, 50, incidence=0.75, m1=0.9)
    for t, a in [(45, 70), (60.3, 80), (90, 75.2)]:
        assert changed.prevalence(t, a) == pytest.approx(head_counts(model, t, a, 50, 0.75, 0.9), abs=1e-6)
    before, after = model.state(60, [55.1, 80]), changed.state(60, [55.1, 80])
    np.testing.assert_allclose(after.m0, before.m0, rtol=1e-6)
    np.testing.assert_allclose(after.m1, 0.9 * before.m1, rtol=1e-6)


@pytest.mark.parametrize(
    "deaths",
    [
        {"m0": m0, "R": step},
        {"m": general, "R": step},
        {"m": general, "m1": lambda t, a, d: m0(t, a) * step(d)},
        {"m1": RATES["m1"], "R": step},
        {"m1": lambda t, a, d: m0(t, a) * step(d), "R": 2.5},
    ],
)
def test_what_if_with_duration_keeps_m0_and_the_past(deaths):
    migration = idm.Migration(immigration=0.01, immigrant_prevalence=lambda p: p / 2)
    model, ages = idm.Model(incidence, idm.Mortality(**deaths), 0.01, migration, 40), [60, 85]
    before = model.state(60, ages)
    for same in (idm.what_if(model, 50), idm.what_if(model, 61, incidence=0.75, m1=0.9)):
        np.testing.assert_allclose(same.prevalence(60, ages), before.prevalence, atol=1e-5, rtol=0)
    after = idm.what_if(model, 50, m1=0.9).state(60, ages)
    np.testing.assert_allclose(after.m0, before.m0, rtol=1e-4)
    assert (after.prevalence > before.prevalence).all()


def test_what_if_with_duration_agrees_with_keiding():
    changed = idm.what_if(idm.Model(incidence, idm.Mortality(m0=m0, R=step), start_age=40), 50, m1=0.9)
    written_out = idm.Model(
        incidence, idm.Mortality(m0=m0, R=lambda t, d: step(d) * np.where(t < 50, 1, 0.9)), start_age=40
    )
    assert changed.prevalence(60, 80) == pytest.approx(idm.keiding_prevalence(written_out, 60, 80), abs=1e-5)


def test_cases_and_their_projection():
    model = idm.Model(lambda t: np.where(t < 0, 0.01, 0.02), idm.Mortality(m0=0.01, R=1))
    a, people = np.array([60.5, 61.5, 62.5]), PEOPLE.values
    now = idm.cases_by_age(model, 0, PEOPLE)
    np.testing.assert_allclose(now.cases, people * (1 - np.exp(-0.01 * a)))
    assert now.crude_prevalence == pytest.approx(now.total / 600)
    assert idm.cases_by_age(model, 0, PEOPLE, ages=(61, 63)).total == pytest.approx(now.cases[1:].sum())

    def growing(t):
        return idm.AgeTable(PEOPLE.lower, PEOPLE.upper, people * (1 + t / 10), "population")

    result = idm.projected_cases(model, [0, 10], growing, what_if=idm.what_if(model, 0, incidence=0.75))
    np.testing.assert_allclose(result.constant_prevalence, [now.total, 2 * now.total])
    np.testing.assert_allclose(result.baseline, [now.total, 2 * people @ (1 - np.exp(-0.01 * a - 0.1))])
    np.testing.assert_allclose(result.what_if, [now.total, 2 * people @ (1 - np.exp(-0.01 * a - 0.05))])


@pytest.mark.parametrize("r", [0, 0.1, 12])
def test_constant_rates_have_closed_forms(r):
    model = CONSTANT.replace(remission=r)
    years = np.linalg.inv([[0.07, -0.02], [-r, 0.15 + r]])  # from each state, in each state
    life = idm.life_expectancy(model, 0, 50, until=500)
    expected = [years[0].sum(), years[0, 1], years[1].sum(), 20, 20 - years[1].sum()]
    found = [life.healthy, life.years_ill, life.with_disease, life.without_disease, life.years_lost]
    np.testing.assert_allclose(found, expected, atol=1e-4)
    assert idm.lifetime_risk(model, 0, 50, until=80) == pytest.approx(2 / 7 * (1 - np.exp(-2.1)), abs=1e-7)
    assert idm.life_expectancy(model, 0, 50).outliving == pytest.approx(np.exp(-3))


def test_nobody_falls_ill_before_the_start_age():
    risk = idm.lifetime_risk(CONSTANT.replace(start_age=10.3), 0, 0, until=500)
    assert risk == pytest.approx(np.exp(-0.515) * 2 / 7, abs=1e-6)


@pytest.mark.parametrize("period", [False, True])
def test_a_population_lives_as_its_life_table_says(period):
    """Everyone is healthy at the start age, so a cohort's healthy person has the general mortality."""
    model = idm.Model(incidence, idm.Mortality(m=lambda a: general(50, a), R=step), 0.01, start_age=40)
    expected = quad(lambda a: np.exp(-(general(50, a) - general(50, 40)) / 0.095), 40, 110)[0]
    assert idm.life_expectancy(model, 50, period=period).healthy == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("period", [False, True])
def test_cohort_and_period_against_quadrature(period):
    model = idm.Model(incidence, idm.Mortality(m0=m0, R=step), start_age=40)
    growth = 0.095 + (0 if period else np.log(0.99))

    def hazard(x):
        return m0(50, 65) * np.expm1(growth * x) / growth

    def onset(x):
        return incidence(65 + x) * np.exp(-hazard(x) - (incidence(65 + x) - incidence(65)) / 0.06)

    ill = quad(lambda x: np.exp(-2.4 * hazard(x) - 1.3 * hazard(min(x, 1))), 0, 45, points=[1])[0]
    life = idm.life_expectancy(model, 50, 65, period=period)
    assert life.with_disease == pytest.approx(ill, abs=1e-3)
    assert life.without_disease == pytest.approx(quad(lambda x: np.exp(-hazard(x)), 0, 45)[0], abs=1e-5)
    assert idm.lifetime_risk(model, 50, 65, period=period) == pytest.approx(quad(onset, 0, 45)[0], abs=1e-6)


def test_a_period_reads_m0_from_that_year_of_the_real_population():
    model = model_with(("m", "R"))
    a = np.linspace(65, 110, 901)
    healthy = model.state(50, a).m0
    alive = np.exp(-0.05 * (healthy.cumsum() - (healthy + healthy[0]) / 2))
    found = idm.life_expectancy(model, 50, 65, period=True).without_disease
    assert found == pytest.approx(0.05 * (alive.sum() - (alive[0] + alive[-1]) / 2), abs=1e-4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: idm.what_if(CONSTANT, 0, incidence=-25), "incidence is -25.*0.75"),
        (lambda: idm.what_if("dementia", 0), "Give a Model"),
        (lambda: idm.cases_by_age(CONSTANT, 0, [1, 2]), "population is"),
        (lambda: idm.cases_by_age(CONSTANT, 0, PEOPLE, ages=(50, 62)), "runs from 60 to 63"),
        (lambda: idm.cases_by_age(CONSTANT, 0, PEOPLE, ages=(62, 61)), "two rising whole ages"),
        (lambda: idm.projected_cases(CONSTANT, [], PEOPLE), "years has shape"),
        (lambda: idm.lifetime_risk(CONSTANT, 0, 115), "Raise until"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(idm.InputError, match=words):
        call()


@pytest.mark.filterwarnings("error")
def test_no_warning_about_ages_that_nobody_reaches():
    def hazard(x):
        return quad(lambda d: hypothetical_mortality(100 + d, 65 + d) * (0.04 * (d - 5) ** 2 + 1), 0, x)[0]

    expected = quad(lambda x: np.exp(-hazard(x)), 0, 45)[0]
    assert idm.life_expectancy(mle_model(), 100, 65).with_disease == pytest.approx(expected, abs=1e-3)


@pytest.mark.filterwarnings("error")
def test_a_short_life_table_is_a_doubt_only_if_anyone_outlives_it():
    def risk(deaths):
        table = idm.AgeTable([0, 40], [40, 80], [deaths, deaths], "mortality")
        return idm.lifetime_risk(idm.Model(0.01, idm.Mortality(m0=table, R=2)), 2020)

    assert risk(0.5) == pytest.approx(0.01 / 0.51, rel=1e-4)
    with pytest.warns(idm.DataWarning, match="0 to 80"):
        risk(0.01)
