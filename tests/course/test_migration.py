"""The numbers in lesson 6."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.migration import EXERCISES


def test_the_tasks():
    page = idm.explore("migration")

    def bias(**settings):
        page.set(**settings)
        return page.result.largest_bias

    def peak():
        return f"{page.topic.headlines[0].value(page.result):.1%}"

    closed = page.topic.headlines[1].value(page.result)
    says(6, f"peaks at {peak()} instead of {closed:.1%}, and the bias is {bias():.1%}")
    says(6, f"twice the immigration, it is {bias(immigration=6):.1%}")
    assert bias(immigration=10, immigrant_odds_ratio=1) == pytest.approx(0, abs=1e-12)
    page.reset()
    left = bias(immigration=0, emigration=3)
    says(6, f"peaks at {peak()}, and the bias is {left:+.1%} at most")
    assert (page.result.relative_bias > 0.6 * left).all()
    assert bias(immigration=3) == pytest.approx(0, abs=1e-12)
    says(6, f"The bias is {bias(emigrant_odds_ratio=2):.1%}, twice")


def test_the_text_and_the_solutions():
    says(6, *(f"| {ill} | {200 + ill} of 1,100 | {(200 + ill) / 1100:.1%} |" for ill in (0, 20, 50)))
    by_hand = [0.04 * (5 - 20) - 0.01 * (30 - 20), 2 - 0.02 * (10 - 25) / 0.75]
    assert [each.value for each in EXERCISES[:2]] == pytest.approx(by_hand)


def test_the_town_behind_the_students_own_figure():
    town = idm.explore("migration", immigration=0)
    assert town.result.prevalence == pytest.approx(town.result.closed_prevalence)
    says(6, f"odds of being ill are {town.immigrant_odds_ratio:g} times", "lies at 100%")


def test_the_towns_share_their_general_mortality_and_R():
    ages = [70, 80, 90]
    inland, seaside = (idm.scenario("german_dementia", immigration=k).model.state(2002, ages) for k in (0, 3))
    np.testing.assert_allclose([seaside.m, seaside.R], [inland.m, inland.R])
    assert (seaside.m0 > inland.m0).all()  # so the text must not say that all mortality is the same
    says(6, "the general mortality and R are the same")
