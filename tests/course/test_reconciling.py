"""The numbers in lesson 12."""

from itertools import combinations

import nbformat
import pytest

import idm_explore as idm
from helpers.pages import cautions, words
from helpers.prose import says
from idm_explore import course
from idm_explore.course.lessons import LESSONS
from idm_explore.explorers.reconcile import example
from idm_explore.server.resources import NOTEBOOKS


def test_the_tasks():
    guide = course.guide(12)

    def task(number, **settings):
        guide.go(number)
        guide.set(**settings)
        return guide.result.fit

    def reach(fit, k=30):
        return fit.excess_mortality.upper[k] / fit.excess_mortality.estimate[k] - 1

    def span_at_55(fit):
        return fit.excess_mortality.upper[5] / fit.excess_mortality.lower[5]

    three, small = task(1), task(1, use_deaths="no")
    two, hidden, free = task(2), task(2, true_drift=2), task(3, drift_is="fitted")
    some, every = task(4, spoil="incidence"), task(4, spoil="incidence", spoil_at="all")
    excess = [
        100 * fit.excess_mortality.estimate[30] for fit in (two, hidden, task(2, true_drift=2, drift=2))
    ]
    says(
        12,
        f"is {three.deviance:.1f}, where chance gives {three.freedom:.1f}",
        f"from {reach(three):+.0%} to {reach(small):+.0%}",
        f"added about {excess[1] - excess[0]:.0f} per 100",
        f"from {excess[0]:.1f} to {excess[1]:.1f} per 100, where the truth is {100 * example.excess(80.5):.2f}",
        f"deviance is only {hidden.deviance:.1f}",
        f"The deviance is {task(3).deviance:.1f}, so",
        f"it is {free.deviance:.1f}, and the drift comes out as {free.drift.estimate[30]:+.1%}",
        f"deviance is {some.deviance:.1f}",
        f"deviance is {every.deviance:.1f}",
    )
    assert abs(excess[2] - excess[0]) < 0.1 and three.conflict is None
    assert span_at_55(small) > 5 * span_at_55(three) and 100 * small.excess_mortality.lower[5] < 0.1
    assert (some.conflict.source, some.conflict.rivals) == ("incidence", ())
    assert set(every.conflict.rivals) == {"prevalence", "deaths", "drift"}


def test_the_first_task_does_not_give_away_the_second():
    guide = course.guide(12)
    guide.set(use_deaths="no")
    guide.hear("reveal")
    assert "trend" not in words(guide) and cautions(guide) == []
    cells = nbformat.read(NOTEBOOKS / LESSONS[12].notebook, as_version=4).cells
    before, _, after = " ".join(cell.source for cell in cells).partition("course.guide(12)")
    assert "f + g" in after and "f + g" not in before


def test_deaths_remove_few_of_the_young_cases():
    def removed_per_new_case(a):
        return example.prevalence(a, 0) * example.excess(a) / example.incidence(a)

    assert round(removed_per_new_case(55), 1) == 0.1 and removed_per_new_case(80) > 0.4


def test_two_tables_give_the_excess_but_no_ratio_without_a_life_table():
    tables = example.tables(5e6, 0, None)
    for pair in combinations(("prevalence", "incidence", "deaths"), 2):
        fit = idm.reconcile(**{role: tables[role] for role in pair})
        assert fit.excess_mortality.estimate[30] == pytest.approx(example.excess(80.5), rel=0.05)
        assert fit.R is None
    says(12, "get the excess mortality of the ill from any two", "deaths give the excess mortality")
