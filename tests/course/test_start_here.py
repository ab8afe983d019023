"""Lesson 0 says what the explorer shows, and links to every lesson."""

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons import LESSONS


def peak(**settings):
    return f"{idm.explore(**settings).result.peak_prevalence:.1%}"


def test_the_tour():
    says(
        0,
        f"from {peak()} to {peak(incidence_level=2)}",
        f"climbs to {peak(relative_mortality=1.5)}",
        f"reads {peak(incidence_level=0.5)}",
        f"is {400 / 2000:.1%}",
    )


def test_the_map_links_to_every_lesson():
    says(0, *(f"[{each.number}. {each.title}]({each.notebook})" for each in LESSONS[1:]))
