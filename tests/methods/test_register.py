"""The simulated register against closed forms and the solver, and its tabulation against plain sums."""

import numpy as np
import pytest
from scipy import stats

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.methods.register.simulation import Register

CONSTANT = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.1))
PAPER = papers.register_model()


def assert_standard_normal(z):
    """No outlier, no common shift and no excess scatter; each would occur once in about 10,000 runs."""
    assert np.abs(z).max() < 4.8
    assert abs(z.sum()) < 4 * np.sqrt(z.size)
    assert stats.chi2.sf(np.sum(z**2), z.size) > 1e-4


@pytest.fixture(scope="module")
def register():
    return idm.simulate_register(PAPER, births_per_year=2000, years=151, seed=1)


def test_constant_rates_give_exponential_waits():
    lives = idm.simulate_register(CONSTANT, 100_000, 10, seed=1)
    ill = ~np.isnan(lives.onset_age)
    assert stats.binomtest(ill.sum(), ill.size, 1 / 3).pvalue > 1e-3
    assert stats.kstest(np.fmin(lives.onset_age, lives.death_age) * 0.03, "expon").pvalue > 1e-3
    assert stats.kstest((lives.death_age - lives.onset_age)[ill] * 0.1, "expon").pvalue > 1e-3


@pytest.mark.parametrize(
    "model",
    [
        PAPER,
        PAPER.replace(
            mortality=idm.Mortality(m0=papers.hypothetical_mortality, R=lambda d: 0.04 * (d - 5) ** 2 + 1)
        ),
        idm.Model(
            lambda t, a: 0.01 + 0.2 * ((t > 70.3) & (t < 71.1)) + 0.03 * (a > 61.7),
            idm.Mortality(m0=0.01, m1=lambda t, d: 0.02 + 2 * (d < 0.4) + 0.5 * ((t > 80.2) & (t < 81.4))),
            start_age=42.6,
            tolerance=4e-4,
        ),
        idm.Model(0.02, idm.Mortality(m1=lambda a: 3 * papers.gompertz_mortality(a), R=3), start_age=45),
    ],
    ids=["trends", "duration", "jumps", "m1 and R"],
)
def test_a_million_lives_agree_with_the_solver(model):
    lives = idm.simulate_register(model, 100_000, 10, seed=2)
    assert np.nanmin(lives.onset_age) >= model.start_age
    cohort, z = lives.birth.astype(int), []
    ages = 50 + 4 * np.arange(10)  # Each cohort is seen once, so that the counts are independent.
    expected = model.prevalence(np.arange(0.125, 10, 0.25).reshape(10, 4) + ages[:, None], ages[:, None])
    for year, age in enumerate(ages):
        alive = (cohort == year) & (lives.death_age > age)
        slot = (lives.birth[alive] % 1 * 4).astype(int)
        p = expected[year, slot]
        z.append(((lives.onset_age[alive] <= age).sum() - p.sum()) / np.sqrt(p @ (1 - p)))
    assert_standard_normal(np.array(z))


def test_a_spike_just_after_onset_kills_the_right_share():
    model = idm.Model(0.1, idm.Mortality(m0=0.01, m1=lambda d: np.where(d < 0.05, 10, 0.1)))
    lives = idm.simulate_register(model, 20_000, 10, seed=3)
    ill_for = (lives.death_age - lives.onset_age)[~np.isnan(lives.onset_age)]
    assert (
        stats.kstest(10 * np.minimum(ill_for, 0.05) + 0.1 * np.maximum(ill_for - 0.05, 0), "expon").pvalue
        > 1e-3
    )


def test_a_peak_between_the_samples_is_found():
    model = idm.Model(0, idm.Mortality(m0=lambda a: 0.02 + 5 * ((a > 10.1) & (a < 10.2)), R=1))
    age = idm.simulate_register(model, 100_000, 1, seed=4).death_age
    assert stats.kstest(0.02 * age + 5 * np.clip(age - 10.1, 0, 0.1), "expon").pvalue > 1e-3


def test_the_solver_is_never_called(monkeypatch):
    monkeypatch.setattr(idm.Model, "_solve", None)
    assert idm.simulate_register(PAPER, 10, 3, seed=1).birth.size == 30


def test_births_are_even_and_lives_are_ordered(register):
    assert (np.bincount(register.birth.astype(int)) == 2000).all()
    assert stats.kstest(register.birth % 1, "uniform").pvalue > 1e-3
    assert not (register.onset_age >= register.death_age).any()
    assert register.to_frame().shape == (302_000, 3)


def test_the_seed_decides_the_register():
    first, again, other = (idm.simulate_register(PAPER, 50, 5, seed, first_year=-20) for seed in (7, 7, 8))
    assert first.to_frame().equals(again.to_frame())
    assert not np.array_equal(first.death_age, other.death_age)
    assert -20 <= first.birth.min() < first.birth.max() < -15


def test_people_who_never_die_are_followed_to_max_age():
    lives = idm.simulate_register(idm.Model(0.01, idm.Mortality(m0=0, m1=0)), 10_000, 1, seed=1, max_age=72.1)
    assert np.isinf(lives.death_age).all() and np.nanmax(lives.onset_age) < 72.1
    assert np.mean(lives.onset_age > 0) == pytest.approx(-np.expm1(-0.721), abs=0.02)
    cells = lives.lexis([0, 100])
    assert (cells.healthy_years + cells.ill_years).sum() == pytest.approx(72.1 * 10_000)
    with pytest.raises(idm.InputError, match="beyond max_age"):
        lives.survey(80, [70, 80])


def test_scalar_functions_give_the_same_lives():
    rates = (lambda a: 0.02 if a > 30 else 0.0, lambda a: np.where(a > 30, 0.02, 0))
    first, second = (idm.simulate_register(CONSTANT.replace(incidence=i), 100, 2, seed=1) for i in rates)
    assert first.to_frame().equals(second.to_frame())


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"remission": 0.1}, {}, "remission is 0.1"),
        ({"migration": idm.Migration(emigration=lambda a: 0.01)}, {}, "emigration is"),
        ({"migration": idm.Migration(immigration=0.01)}, {}, "immigration is 0.01"),
        ({"mortality": idm.Mortality(m=0.02, R=2)}, {}, "general mortality m"),
        ({"mortality": idm.Mortality(m=0.02, m0=0.01)}, {}, "general mortality m"),
        ({"mortality": idm.Mortality(m1=0.02, R=lambda d: 1 + d)}, {}, "only one takes d"),
        ({"mortality": idm.Mortality(m0=0.02, m1=lambda d: 1e6 * (d == 0))}, {}, "m1 changes too abruptly"),
        ({"incidence": lambda a: 0.01 - a / 1000}, {}, "incidence is -"),
        ({}, {"births_per_year": 0}, "births_per_year is 0"),
        ({}, {"years": 2.5}, "years is 2.5"),
        ({}, {"years": 10**9}, "Lower one of them"),
        ({}, {"seed": -1}, "seed is -1"),
    ],
)
def test_what_cannot_be_simulated_is_refused_by_name(changes, options, message):
    with pytest.raises(idm.InputError, match=message):
        idm.simulate_register(
            CONSTANT.replace(**changes), **{"births_per_year": 20, "years": 2, "seed": 1} | options
        )


def test_two_lives_tabulated_by_hand():
    lives = Register(np.array([1.0, 4.0]), np.array([6.0, np.nan]), np.array([9.5, 5.0]), 1000)
    cells = lives.lexis([0, 5, 10, 15], [0, 5, 10])
    assert cells.healthy_years.tolist() == [[5, 0], [5, 1], [0, 0]]
    assert cells.ill_years.tolist() == [[0, 0], [0, 3], [0, 0.5]]
    assert cells.onsets.tolist() == cells.healthy_deaths.tolist() == [[0, 0], [0, 1], [0, 0]]
    assert cells.m1[2, 1] == 2 and np.isnan(cells.m1[0, 0])
    assert cells.to_frame().loc[5, ["times", "ages", "ill_deaths"]].tolist() == [12.5, 7.5, 1]
    census = lives.survey(8, [0, 5, 10, 15])
    assert (census.alive.tolist(), census.cases.tolist()) == ([1, 1, 0], [0, 1, 0])


def test_person_years_equal_the_plain_sum_in_uneven_cells(register):
    times, ages = [30.5, 77, 78.25, 140, 400], [12, 50.5, 51, 83, 130]
    cells, born = register.lexis(times, ages), register.birth
    leaves = np.fmin(register.onset_age, register.death_age)
    for years, start, stop in (
        (cells.healthy_years, 0, leaves),
        (cells.ill_years, leaves, register.death_age),
    ):
        for k, j in np.ndindex(years.shape):
            enters = np.maximum(np.maximum(start, ages[j]), times[k] - born)
            exits = np.minimum(np.minimum(stop, ages[j + 1]), times[k + 1] - born)
            assert years[k, j] == pytest.approx(np.maximum(exits - enters, 0).sum(), rel=1e-10, abs=1e-7)


def test_observed_rates_scatter_around_the_true_ones(register):
    cells = register.lexis(np.arange(100, 151), np.arange(60, 91))
    t, a = cells.times[:, None], cells.ages
    m0 = PAPER.mortality.rates["m0"](t, a)
    for count, expected in (
        (cells.onsets, PAPER.incidence(t, a) * cells.healthy_years),
        (cells.healthy_deaths, m0 * cells.healthy_years),
        (cells.ill_deaths, 2 * m0 * cells.ill_years),
    ):
        assert_standard_normal((count - expected).sum(axis=0) / np.sqrt(expected.sum(axis=0)))


def test_borders_must_rise(register):
    with pytest.raises(idm.InputError, match=r"times is \[5, 0\]"):
        register.lexis([5, 0])


def test_the_two_problems_with_exact_inputs():
    ages = np.arange(101)
    assert idm.direct_problem(PAPER, 120, 140, ages).deviation < 0.0003
    assert idm.inverse_problem(PAPER, 120, 140, ages).best == pytest.approx(0.187, abs=0.001)


def test_a_linear_fall_in_incidence_is_recovered_exactly():
    model = CONSTANT.replace(incidence=lambda t: 0.02 * (1 - 0.37 * np.clip((t - 120) / 20, 0, 1)))
    found = idm.inverse_problem(model, 120, 140)
    assert found.best == pytest.approx(0.37, abs=2e-4)
    assert found.h[found.distance.argmin()] == pytest.approx(0.37)
    unchanged = model.replace(incidence=0.02).prevalence(140, ages := np.arange(2.5, 100, 5))
    assert found.distance[0] == pytest.approx(
        5 * np.sum((unchanged - model.prevalence(140, ages)) ** 2), rel=1e-3
    )


def test_the_problems_leave_out_cohorts_that_were_not_seen(register):
    assert idm.direct_problem(register, 120, 140, np.arange(40, 96, 5)).ages.tolist() == [
        *np.arange(62.5, 95, 5)
    ]
    young = idm.direct_problem(register, 50, 70)
    assert young.ages.max() == 67.5 and young.deviation < 0.02


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ((140, 120), "not after"),
        ((120, 400), "At time 400"),
        ((20, 25), "every h fits"),
        ((20, 230), "were seen"),
    ],
)
def test_dates_that_cannot_answer_are_refused(register, dates, message):
    with pytest.raises(idm.InputError, match=message):
        idm.inverse_problem(register, *dates, np.arange(5, 101, 5))
