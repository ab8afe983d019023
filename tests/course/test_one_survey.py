"""The numbers in lesson 3 are those that the library and the explorer give."""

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
        f"largest error is {abs(errors()).max():.1%}",
        f"{high[0]:.1%} too high at age 65 and {high[-1]:.1%} too high at 95",
        f"by up to {-spike.min():.1%}",
        f"{-trend.max():.1%} to {-trend.min():.1%} too low",
        f"shrinks to {abs(errors(incidence_trend=2, surveys='two')).max():.1%}",
    )
    assert (spike < 0).all() and errors(assumed_relative_mortality=1)[-1] < -1


def test_the_exercises_by_hand():
    says(
        3,
        f"that is {100 * (0.016 / 0.8 + 0.2 * 0.12):.2f} per 100",
        f"which is {100 * (0.016 / 0.8 + 0.2 * 2 * 0.14 / 1.4):.2f} per 100",
    )
    assert (errors(incidence_trend=-2) > 0).all() and (errors(assumed_relative_mortality=1.5) < 0).all()
