"""The numbers in lesson 11."""

import dataclasses

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore import course
from idm_explore.explorers import OVERVIEW


def lung_cancer(excess):
    return OVERVIEW.result_at({"scenario": "lung_cancer_australia", "relative_mortality": excess})


def test_the_tasks():
    guide = course.guide(11)

    def task(number, **settings):
        guide.go(number)
        guide.set(**settings)
        return guide.result

    children = [
        1e5 * task(1, **s).peak_prevalence for s in ({}, {"relative_mortality": 5}, {"incidence_level": 2})
    ]
    lung, treated, hodgkin = task(2), task(2, relative_mortality=0.5), task(4).onset
    one = task(5, surveys="one")
    says(
        11,
        "from {:.0f} to {:.0f} per 100,000. With twice the incidence it is {:.0f}".format(*children),
        f"{round(lung.people_ill, -2):,.0f} ill for {round(lung.onset.cases, -1):,.0f} new cases",
        f"there are {round(treated.people_ill, -2):,.0f}",
        f"from {task(3).peak_prevalence:.1%} to {task(3, remission_level=2).peak_prevalence:.1%}",
        f"from {task(6).peak_prevalence:.1%} to {task(6, relative_mortality=1).peak_prevalence:.1%}",
        f"The mean is {hodgkin.mean:.1f} years",
        f"largest error is {task(5).largest_error:.1%}",
        f"and {-one.largest_error:.0%} at {one.largest_error_age:g}",
    )
    assert one.relative_error.max() < -0.3 and hodgkin.ages[hodgkin.distribution.argmax()] == 25.5
    assert np.interp(hodgkin.mean, hodgkin.ages, hodgkin.distribution) < 0.45 * hodgkin.distribution.max()


def test_better_treatment_lifts_prevalence_most_in_old_age():
    before, after = lung_cancer(1), lung_cancer(0.5)
    old = before.ages > 50
    assert (np.diff(after.prevalence[old] / before.prevalence[old]) > 0).all()
    assert before.prevalence[-1] < 0.9 * before.peak_prevalence
    assert after.prevalence[-1] > 0.99 * after.peak_prevalence


def test_better_treatment_takes_over_five_years_to_show_half_of_its_effect():
    before, after, today = lung_cancer(1).scenario.model, lung_cancer(0.5).scenario.model, 2017.5

    def m1(t, a, d):
        return np.where(t < today, *(model.mortality.rates["m1"](t, a, d) for model in (before, after)))

    treated = before.replace(mortality=idm.Mortality(m=before.mortality.rates["m"], m1=m1), tolerance=1e-4)
    ages = np.arange(27.5, 90, 5)
    women = idm.population("Australia", 2017, sex="female")(ages)
    start, soon, end = (model.prevalence(today + 5, ages) @ women for model in (before, treated, after))
    assert 0.4 < (soon - start) / (end - start) < 0.5


def test_hodgkins_mean_is_far_from_its_peak_even_without_the_second_one():
    hodgkin = OVERVIEW.result_at({"scenario": "hodgkin_australia"})
    ages, cases = hodgkin.onset.ages, hodgkin.onset.distribution
    incidence = hodgkin.scenario.model.incidence(2017.5, ages)
    trough = incidence[(ages > 35) & (ages < 65)].min()
    one_peak = cases * np.where(ages > 50, trough / incidence, 1)
    assert np.average(ages, weights=one_peak) > 35
    assert cases[ages > 50].sum() == pytest.approx(1 / 3, abs=0.02)


def test_one_survey_collapses_only_with_both_a_trend_and_a_long_memory():
    rising = idm.scenario("diabetes_denmark")
    model = rising.model.replace(incidence=lambda a: rising.model.incidence(rising.t, a))
    steady = idm.explore(scenario=dataclasses.replace(rising.disease, model=model), surveys="one").result
    passing = OVERVIEW.result_at({"scenario": "diabetes_denmark", "surveys": "one", "remission": 30})
    assert abs(steady.largest_error) < 0.05 and abs(passing.largest_error) < 0.1
