"""Rare diseases, short pulses, and people who are ill from the start, by every route."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.references import by_bookkeeping, by_ode

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("level", [2e-4, 2e-6, 1e-8])
@pytest.mark.parametrize("m1", [2, lambda d: 2 + 0 * d])
def test_a_rare_disease_is_held_to_a_share_of_itself(level, m1):
    model = idm.Model(lambda a: level * (a >= 50), idm.Mortality(m0=0, m1=m1))
    ages = np.array([50.13, 50.5, 51.7, 80])
    odds = level / (2 - level) * -np.expm1(-(2 - level) * (ages - 50))
    exact = pytest.approx(odds / (1 + odds), rel=1e-3, abs=0)
    assert model.prevalence(0, ages) == exact
    assert idm.keiding_prevalence(model, 0, ages) == exact
    assert model.project(60, ages, 0, 0) == exact
    assert idm.lifetime_risk(model, 0, 0.37, until=50.5) == pytest.approx(level / 2, rel=1e-3, abs=0)
    assert model.durations(0, 80).mean == pytest.approx(0.5, rel=2e-3)


@pytest.mark.parametrize("first", [30.1, 30.55, 31.02, 31.68])
def test_every_route_finds_a_short_pulse_of_incidence(first):
    model = idm.Model(lambda a: 0.1 * ((a >= first) & (a < first + 0.3)), idm.Mortality(m0=0, m1=0))
    risk, since = -np.expm1(-0.03), 60 - first - 0.14925
    for found in (
        model.prevalence(0, 60),
        idm.lifetime_risk(model, 0),
        idm.lifetime_risk(model, 0, 20.3, period=True),
        idm.keiding_prevalence(model, 0, 60),
        1 - 1 / (1 + idm.prevalence_odds(model, 0, 60)),
        model.project(50, 60, 0, 0),
        idm.life_expectancy(model, 0, until=60).years_ill / since,
    ):
        assert found == pytest.approx(risk, rel=1e-3)
    assert model.durations(0, 60).mean == pytest.approx(since, abs=0.02)
    lives = idm.simulate_register(model, 100_000, 1, seed=1, max_age=60)
    assert np.isfinite(lives.onset_age).mean() == pytest.approx(risk, rel=0.06)


def test_life_expectancy_finds_a_short_pulse_of_mortality():
    model = idm.Model(0, idm.Mortality(m0=lambda a: 1.0 * ((a >= 30.1) & (a < 30.4)), R=1))
    exact = 30.1 + -np.expm1(-0.3) + 29.6 * np.exp(-0.3)
    assert idm.life_expectancy(model, 0, until=60).healthy == pytest.approx(exact, rel=1e-4)


def congenital(R=3.0, **more):
    return idm.Model(0.002, idm.Mortality(m0=0.01, R=R), start_age=40, initial_prevalence=0.1, **more)


def test_initial_prevalence_by_the_solver_and_by_the_second_route():
    model = congenital()
    exact = [0, 0.1, by_ode(lambda a, p: (1 - p) * (0.002 - 0.02 * p), 40, 70, p0=0.1)]
    ages = [30, 40, 70]
    assert model.prevalence(0, ages) == pytest.approx(exact, abs=1e-7)
    assert idm.keiding_prevalence(model, 0, ages) == pytest.approx(exact, abs=1e-7)
    for odds in idm.prevalence_odds, idm.exponential_prevalence_odds:
        assert 1 - 1 / (1 + odds(model, 0, ages)) == pytest.approx(exact, abs=1e-7)
    assert idm.what_if(model, 500, incidence=0.5).prevalence(0, ages) == pytest.approx(exact, abs=1e-7)
    assert model.project(50, ages, 0, 0) == pytest.approx(exact, abs=1e-7)


def test_those_ill_from_the_start_have_their_own_duration():
    model = congenital(lambda d: 1 + d / 5)
    p, R = by_bookkeeping(lambda a: 0.002, lambda a: 0.01, lambda a, d: 1 + d / 5, 40, 60, p0=0.1)
    state = model.state(0, [40, 60])
    assert (state.prevalence, state.R) == (pytest.approx([0.1, p], abs=2e-5), pytest.approx([1, R], rel=1e-3))
    assert model.durations(0, 60).mean == pytest.approx(5 * (R - 1), rel=2e-3)
    assert model.project(10, 60, 0, lambda a: model.prevalence(0, a)) == pytest.approx(p, abs=2e-5)


def test_what_cannot_hold_an_initial_prevalence_says_so():
    for call in (
        lambda: idm.simulate_register(congenital()),
        lambda: idm.direct_problem(congenital(), 0, 10),
        lambda: idm.inverse_problem(congenital(), 0, 10),
        lambda: congenital().replace(initial_prevalence=5),
    ):
        with pytest.raises(idm.InputError, match="initial_prevalence"):
            call()


def test_a_ripple_is_not_a_negative_incidence():
    ages, mortality = np.arange(50.0, 60), idm.Mortality(m0=0, R=1)
    assert not idm.incidence_from_one_survey(ages, 0.1 - 1e-10 * ages, mortality).negative.any()
    assert idm.incidence_from_one_survey(ages, 1e-5 - 1e-7 * ages, mortality).negative.all()
