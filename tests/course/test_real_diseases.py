"""The numbers in lesson 11."""

import numpy as np

from helpers.prose import says
from idm_explore import course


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
        f"{round(lung.people_ill, -2):,.0f} ill for {round(lung.onset.cases, -2):,.0f} new cases",
        f"there are {round(treated.people_ill, -2):,.0f}",
        f"from {task(3).peak_prevalence:.1%} to {task(3, remission_level=2).peak_prevalence:.1%}",
        f"The mean is {hodgkin.mean:.1f} years",
        f"largest error is {task(5).largest_error:.1%}",
        f"and {-one.largest_error:.0%} at {one.largest_error_age:g}",
    )
    assert one.relative_error.max() < -0.3 and hodgkin.ages[hodgkin.distribution.argmax()] == 25.5
    assert np.interp(hodgkin.mean, hodgkin.ages, hodgkin.distribution) < 0.45 * hodgkin.distribution.max()
