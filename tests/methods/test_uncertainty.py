"""Drawn surveys, the smoother and the bands."""

import numpy as np
import pytest
from scipy import stats

import idm_explore as idm

AGES = np.arange(60.5, 95)
MORTALITY = idm.Mortality(m0=lambda a: np.exp(-10.7 + 0.1 * a), R=2)
MODEL = idm.Model(lambda a: np.exp(-12.8 + 0.11 * a), MORTALITY, start_age=40)
SURVEY = idm.draw_survey(MODEL, 0, AGES, 20_000, seed=1)


def test_a_survey_is_binomial_seeded_and_independent_of_other_times():
    assert SURVEY.alive.sum() == 20_000 and np.ptp(SURVEY.alive) == 1
    assert idm.draw_survey(MODEL, 0, AGES, 20_000, seed=1).to_frame().equals(SURVEY.to_frame())
    p = MODEL.prevalence(0, AGES)
    surveys = [idm.draw_survey(MODEL, t, AGES, np.full(AGES.size, 10**4), seed=1) for t in range(20)]
    z = np.array([(survey.prevalence - p) / np.sqrt(p * (1 - p) / 1e4) for survey in surveys])
    assert abs(z.mean()) < 0.12 and z.std(axis=0, ddof=1).mean() == pytest.approx(1, abs=0.1)


def test_without_smoothing_the_estimate_is_the_plain_one_on_any_age_groups():
    first = idm.Survey([55, 62.5, 70, 85], [900.5, 400, 700, 80], [0, 10.25, 50, 20], t=1)
    second = idm.Survey([60, 75, 80, 92], [500, 400, 300, 20], [9, 40, 55, 7], t=5)
    band = idm.incidence_with_bands([first, second], MORTALITY, smoothing=0)
    plain = idm.incidence_from_two_surveys(
        first.ages, first.prevalence, second.prevalence, 1, 5, MORTALITY, second_ages=second.ages
    )
    assert band.ages.tolist() == [62.5, 70, 85] and band.incidence.tolist() == plain.incidence.tolist()
    assert (band.lower < band.incidence).all() and (band.incidence < band.upper).all()


def test_surveys_on_different_ages_recover_the_incidence():
    later = np.arange(66, 101, 2.0)
    p0, p1 = MODEL.prevalence(0, AGES), MODEL.prevalence(1, later)
    found = idm.incidence_from_two_surveys(AGES, p0, p1, 0, 1, MORTALITY, second_ages=later)
    assert found.ages[[0, -1]].tolist() == [65.5, 94.5]
    assert found.incidence == pytest.approx(MODEL.incidence(0, found.ages), rel=0.03)


def test_the_band_has_the_width_that_the_binomial_variance_gives():
    survey = idm.Survey([60, 70], [1e6, 1e6], [1e5, 3e5])
    band = idm.incidence_with_bands(survey, idm.Mortality(m0=0, R=1), at=65, replicates=50_000, level=0.9)
    gradient = np.array([-0.1, 0.1]) / 0.8 + 0.02 / 0.8**2 / 2
    sd = np.sqrt(gradient**2 @ [0.09e-6, 0.21e-6])
    assert band.upper - band.lower == pytest.approx(2 * stats.norm.ppf(0.95) * sd, rel=0.02)


def test_uncertainty_in_R_alone_gives_its_lognormal_quantiles():
    survey = idm.Survey([60, 70], [1e14, 1e14], [2e13, 2e13])
    band = idm.incidence_with_bands(survey, idm.Mortality(m0=0.1, R=3), R_uncertainty=0.2, replicates=50_000)
    R = 3 * np.exp([-1.96 * 0.2, 1.96 * 0.2])
    assert [band.lower[0], band.upper[0]] == pytest.approx(0.02 * (R - 1), rel=0.02)


@pytest.mark.parametrize("smoothing", [0, "auto", 1e-3, 20, 1e6])
@pytest.mark.parametrize("first_ill", [80, 200])
def test_zero_counts_keep_a_band(smoothing, first_ill):
    survey = idm.Survey(AGES, np.full(AGES.size, 50), np.where(first_ill < AGES, 10, 0))
    band = idm.incidence_with_bands(survey, MORTALITY, smoothing=smoothing)
    assert (band.upper - band.lower > 1e-5).all() and (band.upper < 5).all()
    assert (band.lower <= band.incidence).all() and (band.incidence <= band.upper).all()
    if smoothing != 1e6:  # That leaves a parabola, which cannot follow a step.
        assert 0 <= band.curves[0][0] < 0.01


def test_the_smoother_beats_the_raw_proportions_and_follows_precise_ones():
    p = MODEL.prevalence(0, AGES)
    smooth = idm.smooth_prevalence(SURVEY).prevalence
    assert np.linalg.norm(smooth - p) < np.linalg.norm(SURVEY.prevalence - p) / 2
    precise = idm.Survey(AGES, np.full(AGES.size, 1e9), 1e9 * p)
    assert idm.smooth_prevalence(precise).prevalence == pytest.approx(p, rel=1e-3)
    step = idm.smooth_prevalence(idm.Survey(AGES, np.full(AGES.size, 20), 20 * (AGES > 75))).prevalence
    assert 0 <= step[0] < 0.01 and 0.99 < step[-1] <= 1


def test_the_strength_is_the_length_of_the_wave_that_is_halved():
    ages = np.arange(0.5, 100)
    wave = 0.01 * np.sin(2 * np.pi * ages / 20)
    smooth = idm.smooth_prevalence(idm.Survey(ages, np.full(100, 1000), 1000 * (0.3 + wave)), 20)
    assert smooth.prevalence[30:70] - 0.3 == pytest.approx(wave[30:70] / 2, abs=3e-4)


def test_bands_repeat_with_their_seed():
    a, b, c = (idm.incidence_with_bands(SURVEY, MORTALITY, seed=seed).upper for seed in (1, 1, 2))
    assert (a == b).all() and (a != c).all()


@pytest.mark.parametrize("smoothing", [0, "auto", 200])
@pytest.mark.parametrize("times", [[0], [0, 5]])
def test_bands_cover_about_95_percent(times, smoothing):
    surveys = idm.draw_survey(MODEL, times * 60, AGES, 20_000, seed=2)
    held = []
    for k in range(0, len(surveys), len(times)):
        chosen = surveys[k : k + len(times)]
        band = idm.incidence_with_bands(chosen, MORTALITY, smoothing=smoothing, replicates=300, seed=k)
        true = MODEL.incidence(0, band.ages)
        held.append((band.lower <= true) & (true <= band.upper))
    assert 0.93 < np.mean(held) < (0.99 if smoothing else 0.97)


REFUSALS = {
    "cases is 7 and alive is 5 at age 70": lambda: idm.Survey([60, 70], [5, 5], [1, 7]),
    "alive is 0 at age 60": lambda: idm.Survey([60, 70], [0, 5], [0, 1]),
    "size is 10 for 35 ages": lambda: idm.draw_survey(MODEL, 0, AGES, 10),
    "whole number of people": lambda: idm.draw_survey(MODEL, 0, AGES, 100.5),
    "seed is -1": lambda: idm.draw_survey(MODEL, 0, AGES, 100, seed=-1),
    "smoothing is 'yes'": lambda: idm.smooth_prevalence(SURVEY, "yes"),
    "smoothing is True": lambda: idm.smooth_prevalence(SURVEY, True),
    "Give Survey": lambda: idm.incidence_with_bands(AGES, MORTALITY),
    "3 surveys": lambda: idm.incidence_with_bands([SURVEY] * 3, MORTALITY),
    "earlier survey first": lambda: idm.incidence_with_bands([SURVEY] * 2, MORTALITY),
    "level is 95": lambda: idm.incidence_with_bands(SURVEY, MORTALITY, level=95),
    "replicates is 10": lambda: idm.incidence_with_bands(SURVEY, MORTALITY, replicates=10),
    "by m0 and m1": lambda: idm.incidence_with_bands(SURVEY, idm.Mortality(m0=0, m1=0), R_uncertainty=0.1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(idm.InputError, match=message):
        REFUSALS[message]()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("smoothing", [10, "auto"])
def test_the_smoother_takes_expected_counts_of_next_to_nobody_and_next_to_all(smoothing):
    ages, alive = np.arange(0.5, 100), np.full(100, 200.0)
    few = 0.05 * np.exp(-(((ages - 90) / 6) ** 2) / 2)  # down to 1e-50
    assert idm.smooth_prevalence(idm.Survey(ages, alive, alive * few), smoothing).prevalence == pytest.approx(
        few, abs=0.005
    )
    nearly_all = idm.smooth_prevalence(idm.Survey(ages, alive, alive * (1 - 1e-16)), smoothing).prevalence
    assert nearly_all == pytest.approx(np.ones(100), abs=1e-3)
