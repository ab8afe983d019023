"""Incidence from surveys, and the age of onset."""

import dataclasses

import numpy as np
import pytest

import idm_explore as idm
from helpers.models import dementia, gompertz, random_model

MIGRATION = idm.Migration(0.02, 0.01, lambda p: p / 2, lambda p: p**2)


def test_algorithm_2_1_on_the_papers_example():
    model = idm.Model(dementia, idm.Mortality(m0=gompertz, R=2.63), start_age=50)
    ages = np.arange(60, 101, 2.5)
    first, second = model.prevalence([[50], [55]], ages)
    estimate = idm.incidence_from_two_surveys(ages, first, second, t0=50, t1=55, mortality=model.mortality)
    assert estimate.ages.tolist() == ages[1:-1].tolist() and estimate.t == 52.5
    exact = [0.0027048, 0.0061633, 0.0184417, 0.0552035, 0.1259532]
    assert estimate.incidence[[0, 3, 7, 11, 14]] == pytest.approx(exact, abs=1e-7)


def test_one_survey_of_dementia_in_german_women():
    def m(a):
        return np.exp(np.polyval([-0.0086, -0.0510, 0.0364, 1.3052, -3.0485], (a - 80) / 10))

    prevalence = np.array([0.6, 1.3, 3.1, 6.8, 12.8, 23.1, 31.3]) / 100
    estimate = idm.incidence_from_one_survey(np.arange(62.5, 95, 5), prevalence, idm.Mortality(m=m, R=2.4))
    assert 100 * estimate.incidence == pytest.approx([0.11, 0.23, 0.65, 1.25, 2.98, 5.64, 9.07], abs=0.005)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("pair", ["m m0", "m m1", "m R", "m0 m1", "m0 R", "m1 R"])
def test_forward_then_inverse_returns_the_incidence(pair, seed):
    moving = random_model(seed).replace(migration=MIGRATION)
    steady = moving.replace(
        incidence=lambda a: moving.incidence(0, a), mortality=idm.Mortality(m0=lambda a: gompertz(0, a), R=2)
    )
    ages, at = np.arange(25, 96.0), [40.2, 61.7, 80]

    def known(model):
        rates = {name: lambda t, a, name=name: getattr(model.state(t, a), name) for name in pair.split()}
        return {
            "mortality": idm.Mortality(**rates),
            "remission": model.remission,
            "migration": MIGRATION,
            "at": at,
        }

    one = idm.incidence_from_one_survey(ages, steady.prevalence(0, ages), t=0, **known(steady))
    two = idm.incidence_from_two_surveys(
        ages, *moving.prevalence([[9], [9.3]], ages), 9, 9.3, **known(moving)
    )
    assert one.incidence == pytest.approx(steady.incidence(0, one.ages), rel=1e-4)
    assert two.incidence == pytest.approx(moving.incidence(9.15, two.ages), rel=1e-4)


def test_a_negative_estimate_is_flagged_and_kept():
    estimate = idm.incidence_from_one_survey([60, 70, 80], [0.3, 0.2, 0.1], idm.Mortality(m0=0.01, R=1))
    assert estimate.incidence == pytest.approx(-0.01 / np.array([0.7, 0.8, 0.9]))
    assert estimate.to_frame().negative.all()
    assert repr(estimate).startswith("IncidenceEstimate(ages=[60, 70, 80], incidence=[-0.0142857")
    with pytest.raises(dataclasses.FrozenInstanceError):
        estimate.t = 1


def test_zero_counts_give_a_finite_estimate():
    estimate = idm.incidence_from_one_survey([20, 30, 40, 50], [0, 0, 0, 0.05], idm.Mortality(m=0.01, R=2))
    assert np.isfinite(estimate.incidence).all() and estimate.incidence[-1] > 0


def test_age_of_onset_by_hand():
    onset = idm.age_of_onset([60, 70, 80], [0.01, 0.02, 0.1], [0, 0.5, 0.5], [1000, 2000, 200])
    assert onset.new_cases == pytest.approx([10, 20, 10]) and onset.distribution.sum() == pytest.approx(1)
    assert (onset.cases, onset.mean, onset.sd, onset.median, onset.mode) == pytest.approx(
        (40, 70, 50**0.5, 70, 70)
    )


def test_age_of_onset_with_a_constant_incidence_is_exponential():
    ages = np.arange(0.05, 200, 0.1)
    onset = idm.age_of_onset(ages, np.full(ages.size, 0.1), 1 - np.exp(-0.1 * ages), np.ones(ages.size))
    assert (onset.mean, onset.sd, onset.median) == pytest.approx((10, 10, 10 * np.log(2)), abs=1e-3)
