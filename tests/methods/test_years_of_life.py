"""Sullivan's health expectancy, and the years that one person lives with and without a disease."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.tabs import random_settings
from idm_explore.data.diseases import DISEASES
from idm_explore.explorers.onset.compute import arguments
from idm_explore.explorers.onset.topic import ONSET
from idm_explore.methods.lifetime import risk_and_years

# Belgian women in 2004, from the Sullivan guide by Jagger, Van Oyen and Robine (2014).
LOWER, UPPER = [65, 70, 75, 80, 85], [70, 75, 80, 85, np.inf]
DEATHS, PEOPLE = [2600, 4390, 8743, 7488, 23298], [261119, 262491, 242973, 159424, 125152]
DISABLED = idm.AgeTable(LOWER, UPPER, [0.257, 0.345, 0.431, 0.431, 0.513], "prevalence")
LIFE_TABLE = idm.AgeTable(LOWER, UPPER, np.divide(DEATHS, PEOPLE), "mortality")


def test_the_sullivan_guides_example():
    at_65, at_85 = (idm.health_expectancy(DISABLED, LIFE_TABLE, age=age) for age in (65, 85))
    assert [round(each, 1) for each in (at_65.total, at_65.free, at_85.total)] == [19.8, 12.3, 5.4]
    assert at_85.total == pytest.approx(125152 / 23298) and at_85.ill == pytest.approx(0.513 * at_85.total)
    assert at_65.free + at_65.ill == pytest.approx(at_65.total)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((LIFE_TABLE, DISABLED), "prevalence"),
        ((DISABLED, LIFE_TABLE, 60), "begins at 65"),
        ((0.1, 0), "never end"),
    ],
)
def test_sullivan_refuses_what_it_cannot_use(given, message):
    with pytest.raises(idm.InputError, match=message):
        idm.health_expectancy(*given)


def test_a_closed_table_warns_of_the_years_beyond_it():
    with pytest.warns(idm.DataWarning, match="open last group"):
        idm.health_expectancy(0.1, idm.AgeTable([60], [80], [0.03], "mortality"))


def test_in_a_steady_state_sullivan_gives_the_years_of_someone_who_starts_healthy():
    def m(a):
        return np.exp(-10 + 0.1 * a)

    model = idm.Model(0.01, idm.Mortality(m=m, R=2), remission=0.02, start_age=50)
    life = idm.life_expectancy(model, 2020, until=125)
    table = idm.health_expectancy(lambda a: model.prevalence(2020, a), m, age=50)
    assert (table.free, table.ill) == pytest.approx((life.years_free, life.years_ill), rel=1e-4)


def test_the_years_under_constant_rates():
    life = idm.life_expectancy(idm.Model(0.05, idm.Mortality(m0=0.2, m1=0.5)), 2020)
    free, ill = 1 / 0.25, 0.05 / 0.25 / 0.5
    assert (life.years_free, life.years_ill) == pytest.approx((free, ill), rel=1e-5)
    assert (life.years_lost, life.years_lost_against_healthy) == pytest.approx(
        (5 - 2, free + ill - 2), rel=1e-5
    )


@pytest.mark.parametrize(("seed", "name"), list(enumerate([*DISEASES] * 2)))
def test_the_tabs_quick_way_gives_the_librarys_years(seed, name):
    settings = ONSET.settings_at(random_settings(ONSET, seed, scenario=name))
    given = arguments(settings)
    s, age, until = given["scenario"], settings["life_from"], given["until"]
    life = idm.life_expectancy(s.solved_to(1e-4), s.t, age, until=until, period=True)
    risk = idm.lifetime_risk(s.solved_to(1e-4), s.t, age, until=until, period=True)
    quick = risk_and_years(s.solved_to(1e-3), s.t, age, until)
    assert quick == pytest.approx((risk, life.years_free, life.years_ill), rel=5e-4, abs=1e-4)
