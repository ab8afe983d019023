"""Bad input is refused with a message that names the argument, the place and the remedy."""

import math

import numpy as np
import pytest

import idm_explore as idm

USUAL = idm.Mortality(m0=0.01, R=2)
AGES = [60, 65, 70]
P = [0.01, 0.02, 0.04]


def solve(incidence=0.01, mortality=USUAL, **options):
    return idm.Model(incidence, mortality, **options).prevalence(0, [50, 80])


CASES = {
    r"incidence is -0.1 at every age": lambda: solve(-0.1),
    r"incidence is -.* at age 0, .*np.maximum": lambda: solve(lambda a: (a - 30) / 3000),
    r"remission is nan at age 60\b": lambda: solve(remission=lambda a: np.where(a > 60, np.nan, 0)),
    r"R is -.* at age .*duration": lambda: solve(mortality=idm.Mortality(m0=0.01, R=lambda d: 3 - d)),
    r"m0 is inf at age 70": lambda: solve(
        mortality=idm.Mortality(m0=lambda a: np.where(a > 70, np.inf, 0), R=2)
    ),
    r"incidence fails at age .*math domain": lambda: solve(lambda a: math.sqrt(40 - a)),
    r"incidence has a parameter 'age'": lambda: solve(lambda age: 0.01),
    r"incidence takes d": lambda: solve(lambda d: 0.01),
    r"incidence is '0.01'.*one number": lambda: solve("0.01"),
    r"incidence is \[0.01, 0.02\].*AgeTable": lambda: solve([0.01, 0.02]),
    r"exactly two .* got m\.": lambda: idm.Mortality(m=0.01),
    r"m0 takes d": lambda: idm.Mortality(m0=lambda d: d, R=2),
    r"m1 / R differs": lambda: solve(mortality=idm.Mortality(m1=lambda d: 1 + d, R=lambda d: 2 + d)),
    r"m0 = m1 / R is inf": lambda: solve(mortality=idm.Mortality(m1=0.1, R=0)),
    r"mortality is 0.01.*Mortality\(": lambda: solve(mortality=0.01),
    r"immigrant_prevalence is 5 .*proportion": lambda: idm.Migration(0.01, immigrant_prevalence=5),
    r"immigrant_prevalence is 1\.\d+ at age": lambda: solve(
        migration=idm.Migration(0.01, 0, lambda p: 9 * p)
    ),
    r"emigrant_prevalence remove more ill .* age 0 ": lambda: solve(
        migration=idm.Migration(0, 0.05, None, 0.5)
    ),
    r"emigrant_prevalence remove more healthy": lambda: solve(0.1, migration=idm.Migration(0, 0.2, None, 0)),
    r"m and m0 remove more ill .* age 20 ": lambda: solve(
        mortality=idm.Mortality(m=0.05, m0=0.01), start_age=20
    ),
    r"m and m0 imply a negative m1 at age 0": lambda: solve(mortality=idm.Mortality(m=0.01, m0=0.02)),
    r"m and m1 imply a negative m0 at age 2\.": lambda: solve(0.05, idm.Mortality(m=0.01, m1=0.1)),
    # p passes m / m1 = 0.25 at 59.3, only weeks before the age asked for.
    r"m and m1 imply a negative m0 at age 80": lambda: solve(
        0.01, idm.Mortality(m=0.02, m1=lambda a: 0.03 + (a >= 80))
    ),
    r"m and m1 imply a negative m0 at age 59.4": lambda: idm.Model(
        0.0113, idm.Mortality(m=0.01, m1=0.04)
    ).prevalence(0, 59.4),
    r"a\[1\] is -1": lambda: idm.Model(0.01, USUAL).prevalence(0, [1, -1]),
    r"a is 2002.*time first": lambda: idm.Model(0.01, USUAL).prevalence(80, 2002),
    r"do not broadcast": lambda: idm.Model(0.01, USUAL).prevalence([0, 1], AGES),
    r"no durations": lambda: idm.Model(0, USUAL).durations(0, 50),
    r"traced to an onset": lambda: idm.Model(0, USUAL, migration=idm.Migration(0.1, 0, 0.1)).durations(0, 50),
    r"before t0": lambda: idm.Model(0.01, USUAL).project(5, 50, t0=10, p0=0.1),
    r"p0 is 12 ": lambda: idm.Model(0.01, USUAL).project(15, 50, t0=10, p0=lambda a: 12),
    r"p0 is 0.1 at age 45.*start_age": lambda: idm.Model(0.01, USUAL, start_age=48).project(15, 50, 10, 0.1),
    r"not cover remission": lambda: idm.keiding_prevalence(idm.Model(0.01, USUAL, 0.1), 0, 50),
    r"not cover the general": lambda: idm.prevalence_odds(idm.Model(0.01, idm.Mortality(m=0.1, R=2)), 0, 50),
    r"not exponential": lambda: idm.exponential_prevalence_odds(idm.Model(lambda a: a / 99, USUAL), 0, 50),
    r"prevalence is 3.1 at age 65.*percent": lambda: idm.incidence_from_one_survey(
        AGES, [0.6, 3.1, 7], USUAL
    ),
    r"prevalence is nan at age 70": lambda: idm.incidence_from_one_survey(AGES, [0, 0, np.nan], USUAL),
    r"reaches 1 at age 70": lambda: idm.incidence_from_one_survey(AGES, [0.1, 0.5, 1], USUAL),
    r"60 follows 65": lambda: idm.incidence_from_one_survey([65, 60, 70], P, USUAL),
    r"one value per age": lambda: idm.incidence_from_one_survey(AGES, P[:2], USUAL),
    r"at\[0\] is 90": lambda: idm.incidence_from_one_survey(AGES, P, USUAL, at=[90]),
    r"R depends on duration": lambda: idm.incidence_from_one_survey(
        AGES, P, idm.Mortality(m=1, R=lambda d: d)
    ),
    r"earlier survey first": lambda: idm.incidence_from_two_surveys(AGES, P, P, 5, 5, USUAL),
    r"no cohort is in both": lambda: idm.incidence_from_two_surveys(AGES, P, P, 0, 11, USUAL),
    r"incidence is -0.01 at age 65": lambda: idm.age_of_onset(AGES, [0, -0.01, 0], P, [1, 1, 1]),
    r"Nobody falls ill": lambda: idm.age_of_onset(AGES, [0, 0, 0], P, [1, 1, 1]),
}


@pytest.mark.parametrize("message", CASES)
def test_refusal(message):
    with pytest.raises(idm.InputError, match=message):
        CASES[message]()
