"""Lesson 0 says what the explorer shows, and links to every lesson."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons import LESSONS
from idm_explore.explorers import PEOPLE
from idm_explore.explorers.people.compute import people


def test_the_tasks():
    def at(age, **settings):
        o = idm.explore("people", age=age, **settings).result
        return *o.counts(age), o.prevalence(age), o

    healthy, ill, _, p, _ = at(70)
    before, treated, doubled, later = at(85), at(85, deadliness=1.5), at(85, falling_ill=2), at(81)
    says(
        0,
        f"{healthy} are healthy and {ill} are ill, so {healthy + ill} are alive",
        f"or {p:.1%}",
        f"from {at(80)[1]} to {later[1]}: seven came in, and 22 died",
        f"from {before[3]:.1%} to {treated[3]:.1%}. The {before[0]} healthy",
        f"But {treated[1]} of the ill are still alive, in place of {before[1]}",
        f"Prevalence is {doubled[3]:.1%}",
    )
    assert treated[0] == before[0] and "7 fell ill. Of the ill 22 died" in PEOPLE.sentence(later[-1])


def test_the_people_follow_the_model():
    many = [people(PEOPLE.start({}) | {"seed": seed}) for seed in range(100)]
    for age in 60, 75, 90:
        assert np.mean([o.prevalence(age) for o in many]) == pytest.approx(
            many[0].expected[age - 50], rel=0.05
        )


def test_the_map_links_to_every_lesson():
    says(0, *(f"[{each.number}. {each.title}]({each.notebook})" for each in LESSONS[1:]))
