"""The numbers in lesson 3 are those that the library and the explorer give."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.data.papers import DEMENTIA_INCIDENCE, DEMENTIA_PREVALENCE, GERMAN_MORTALITY


def errors(**settings):
    return idm.explore(**{"surveys": "one"} | settings).result.relative_error


def test_the_german_women():
    survey, m = DEMENTIA_PREVALENCE["female"], GERMAN_MORTALITY["female"]

    def oldest(**known):
        mortality = idm.Mortality(m=m, **known)
        return 100 * idm.incidence_from_one_survey(survey.midpoints, survey.values, mortality).incidence[-1]

    says(
        3,
        " | ".join(f"{100 * p:.1f}" for p in survey.values),
        f"it gives {oldest(R=1):.1f} new cases",
        f"where {100 * DEMENTIA_INCIDENCE['female'](92.5):.1f} were counted",
        f"turns {oldest(R=2.4):.2f} into {oldest(m1=lambda a: 2.4 * m(a)):.2f}",
        f"of only {2.4 / (1 + 1.4 * survey.values[-1]):.2f}",
    )


def test_the_tasks():
    high, spike = errors(assumed_relative_mortality=3.7), errors(duration_shape="spike")
    trend = errors(incidence_trend=2)
    says(
        3,
        f"largest error is {max(errors(), key=abs):.1%}",
        f"{high[0]:.1%} too high at age 65 and {high[-1]:.1%} too high at 95",
        f"by up to {-spike.min():.1%}",
        f"{-trend.max():.1%} to {-trend.min():.1%} too low",
        f"shrinks to {max(errors(incidence_trend=2, surveys='two'), key=abs):.1%}",
    )
    assert (spike < 0).all() and errors(assumed_relative_mortality=1)[-1] < -1


def test_the_level_of_incidence_leaves_the_error_as_it_is():
    for level in 0.2, 3:
        says(3, f"is {max(errors(incidence_level=level), key=abs):.1%}, whatever the incidence")


def test_a_wrong_R_hurts_where_new_cases_replace_the_dead():
    o = idm.explore(surveys="one").result
    young, old = np.interp([65, 95], o.ages, o.prevalence * (o.m1 - o.m0) / o.incidence)
    assert young < 0.05 and old == pytest.approx(1, abs=0.01)
    assert (np.diff(errors(assumed_relative_mortality=3.7)) > 0).all()


def test_the_exercises_by_hand():
    says(
        3,
        f"that is {100 * (0.016 / 0.8 + 0.2 * 0.12):.2f} per 100",
        f"which is {100 * (0.016 / 0.8 + 0.2 * 2 * 0.14 / 1.4):.2f} per 100",
    )
    assert (errors(incidence_trend=-2) > 0).all() and (errors(assumed_relative_mortality=1.5) < 0).all()
