"""Rates and models that several tests share."""

import numpy as np

import idm_explore as idm


def gompertz(t, a):
    return np.exp(-9 + 0.085 * a - t * np.log(1.01))


def dementia(a):
    return np.exp(-12.8 + 0.11 * a)


def random_model(seed):
    rng = np.random.default_rng(seed)
    level, slope, trend, R, r = rng.uniform([0.002, 0, -0.01, 0.5, 0], [0.03, 0.06, 0.01, 4, 0.05])
    return idm.Model(
        lambda t, a: level * np.exp(slope * (a - 70) + trend * t),
        idm.Mortality(m0=gompertz, R=R),
        r,
        start_age=20,
    )


#: The scenarios of the first release, whose numbers the papers and the lessons quote.
DISEASES = ("german_dementia", "pde_dementia", "hypothetical", "diabetes")
