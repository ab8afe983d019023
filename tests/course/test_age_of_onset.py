"""The numbers in lesson 7."""

import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.age_of_onset import EXERCISES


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
    says(7, f"{nigeria.mean:.1f} and {japan.mean:.1f} years. The gap of {gap:.1f} years")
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
