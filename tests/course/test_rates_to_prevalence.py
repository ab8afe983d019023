"""The numbers in lesson 1 are those that the library and the explorer give."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons import LESSONS


def shown(**settings):
    return idm.explore(**{"scenario": "pde_dementia"} | settings).result


@pytest.mark.parametrize("age", [70, 90])
def test_the_rule_fails_at_one_age(age):
    women = idm.scenario("german_dementia").model
    odds = women.incidence(2002, age) * idm.life_expectancy(women, 2002, age).with_disease
    says(1, f"gives {odds / (1 + odds):.1%}, where the model has {women.prevalence(2002, age):.1%}")


def test_the_tasks():
    start, doubled, cured = shown(), shown(incidence_level=2), shown(remission=10)
    harmless = shown(relative_mortality=1)
    german = shown(scenario="german_dementia")
    says(
        1,
        f"from {round(start.people_ill, -4):,.0f} to {round(doubled.people_ill, -4):,.0f}",
        f"a factor of {doubled.people_ill / start.people_ill:.2f}",
        f"from {start.peak_prevalence:.1%} to {harmless.peak_prevalence:.1%}",
        f"fall to {round(cured.people_ill, -3):,.0f}",
        f"only falls to {cured.peak_prevalence:.1%}",
        f"peaks at age {german.peak_age:.0f}",
        f"rises to {shown(mortality_level=0.5).peak_prevalence:.1%}",
    )
    assert cured.people_ill / start.people_ill == pytest.approx(2 / 3, abs=0.02)
    assert shown(relative_mortality=1, mortality_level=0.5).prevalence == pytest.approx(harmless.prevalence)
    assert (np.diff(german.incidence) >= 0).all()


def test_the_bookkeeping_agrees_with_the_equation():
    counted, slope = 220 / 964, 0.8 * (0.05 - 0.2 * 0.08)
    says(
        1,
        f"from 20% to {counted:.1%}",
        f"that is {100 * slope:.1f} points, close to your {100 * counted - 20:.1f}",
    )
    assert [each.value for each in LESSONS[1].warm_up.values()] == pytest.approx([220, 100 * counted])


def test_constant_rates():
    simple = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.1))
    ages = np.arange(0.25, 300, 0.5)
    state = simple.state(0, ages)
    overall = np.average(state.prevalence, weights=idm.stationary_population(ages, state.m))
    says(
        1,
        f"odds of {overall / (1 - overall):.2g}, a prevalence of {overall:.1%}",
        f"towards {state.prevalence[-1]:.1%}",
        f"0.25 / 1.25 = {0.25 / 1.25:.1%}",
        f"0.02 / 0.20 = {0.02 / 0.2:.1%}",
    )
