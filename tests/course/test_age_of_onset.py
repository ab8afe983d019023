"""The numbers in lesson 7."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.age_of_onset import EXERCISES, GUIDE
from idm_explore.explorers import ONSET


def test_the_tasks():
    page = idm.explore("onset")

    def after(**settings):
        page.set(**settings)
        return page.result.a.onset, page.result.b.onset, page.result.gap

    men, women, gap = after()
    says(
        7,
        f"{men.mean:.1f} and {women.mean:.1f} years, a gap of {gap:.1f} years",
        f"{round(men.cases, -2):,.0f} new cases among men and {round(women.cases, -3):,.0f} among women",
    )
    own = after(rates="own")[2]
    says(7, f"grows to {own:.1f} years. Of those, {gap:.1f} were")
    assert round(own - gap, 1) == 0.5
    page.reset()
    risk = page.result.numbers["Lifetime risk"]
    doubled = after(incidence_level=2)[1]
    says(7, f"from {risk:.1%} to {page.result.numbers['Lifetime risk']:.1%}")
    says(7, f"from {women.mean:.1f} to {doubled.mean:.1f} years", f"rise to {round(doubled.cases, -3):,.0f}")
    page.reset()
    nigeria, japan, gap = after(compare="countries")
    says(7, f"{nigeria.mean:.1f} and {japan.mean:.1f} years. That gap of over eight years")
    assert 8 < gap < 8.5
    assert round(gap / (women.mean - doubled.mean)) == 5
    then, now, gap = after(country_a="Japan", year_a=1950)
    says(7, f"from {then.mean:.1f} to {now.mean:.1f} years")
    assert round(gap) == 7


def test_the_paper_and_the_solutions():
    table = idm.reproduce("onset")
    says(
        7,
        f"{table.printed[4]:.1f} years for men and {table.printed[0]:.1f} for women",
        f"We find {table.computed[4]:.1f} and {table.computed[0]:.1f} years",
    )
    by_hand = [99 + 282 + 300, (65 * 99 + 75 * 282 + 85 * 300) / 681]
    assert [each.value for each in EXERCISES[:2]] == pytest.approx(by_hand)


def test_the_causes_that_the_tasks_name():
    start, doubled = ONSET.result_at({}), ONSET.result_at({"incidence_level": 2})
    women, ages = start.b, start.b.onset.ages
    lead = women.people / start.a.people
    assert 1 < women.people.sum() / start.a.people.sum() < 1.5 and (np.diff(lead[::5]) > 0).all()
    as_many_at_risk = idm.age_of_onset(ages, doubled.b.incidence, women.prevalence, women.people)
    assert as_many_at_risk.mean == pytest.approx(women.onset.mean)
    assert as_many_at_risk.cases == pytest.approx(2 * women.onset.cases)


def test_the_curve_to_sketch_lay_at_younger_ages():
    task = GUIDE.tasks[4]
    now, then = (ONSET.result_at({**task.start, **state}).a.onset for state in ({}, task.states[0]))
    assert (then.distribution.cumsum() > now.distribution.cumsum())[:-1].all()
    assert now.ages[now.distribution.argmax()] - then.ages[then.distribution.argmax()] > 5
