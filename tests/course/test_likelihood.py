"""The numbers in lesson 9."""

import numpy as np
import pytest
from scipy.stats import chi2

import idm_explore as idm
from helpers.pages import control_names, headlines
from helpers.prose import says
from idm_explore import course
from idm_explore.course.lessons.likelihood import EXERCISES, GUIDE
from idm_explore.course.ridge_map import CURVATURES, DURATIONS, map_ridge
from idm_explore.data import papers
from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES
from idm_explore.explorers.likelihood.panels import CUTOFF
from idm_explore.explorers.likelihood.quadratic import relative_mortality, survey_model
from idm_explore.explorers.likelihood.recipe import TRUE_GAMMA
from idm_explore.reproduction.hypothetical import MLE_ESTIMATE


@pytest.fixture(scope="module")
def at():
    explorer = idm.explore("likelihood")

    def study(gamma1, gamma2, gamma3):
        explorer.set(gamma1=gamma1, gamma2=gamma2, gamma3=gamma3)
        return explorer.result

    return study


def test_guesses_by_hand(at):
    harmless, constant = at(0, 5, 1), at(0, 5, 2.8)
    expected = harmless.prevalence[MLE_AGES == 82.5].item()
    assert (harmless.prevalence * MLE_ALIVE > 2 * MLE_CASES)[-3:].all()
    assert np.array_equal(constant.residuals < 0, (MLE_AGES > 60) & (MLE_AGES < 85))
    assert constant.deviance < min(at(0, 5, 2.79).deviance, at(0, 5, 2.81).deviance)
    says(
        9,
        f"examines {MLE_ALIVE.sum():,} people on one day and finds {MLE_CASES.sum():,}",
        f"The deviance is {harmless.deviance:,.1f}",
        f"expects {expected:.0%} to be ill, where {(MLE_CASES / MLE_ALIVE)[MLE_AGES == 82.5].item():.0%} were",
        f"The deviance is {constant.deviance:.1f}",
        f"deviances are {at(0.045, 5, 1).deviance:.1f} and {at(0.022, 1, 1).deviance:.1f}",
    )


def test_the_fits():
    explorer = idm.explore("likelihood")
    paper = explorer.run("fit")
    explorer.set(counts="fresh", size=20)
    large = explorer.run("fit")
    says(
        9,
        f"profile is above {np.exp(-1.92):.2f}",
        f"best deviance is {paper.fit.deviance:.1f}",
        "from {:.3f} to {:.3f}, excludes 0".format(*paper.intervals[0]),
        "from {:.1f} to {:.1f} years".format(*paper.intervals[1]),
        "is {:.1f} to {:.1f} years".format(*large.intervals[1]),
        f"(a P value of {chi2.sf(paper.fit.deviance, MLE_AGES.size - 3):.2f})",
        f"about {explorer.result.alive.sum() / 1e6:.1f} million",
        f"only {paper.fit.log_likelihood - paper.fit.log_likelihood_at(MLE_ESTIMATE):.4f} lower",
    )
    assert (abs(paper.fit.estimate - (0.04, 5, 1)) < 1.96 * paper.fit.standard_error).all()
    lowest, highest = paper.intervals[1]
    assert lowest < DURATIONS[0] and highest > DURATIONS[-1]  # beyond the whole ridge of γ₃ = 1
    assert paper.fit.estimate[0] < 1.96 * paper.fit.standard_error[0]


def test_the_answers(at):
    level = idm.Model(0.016, idm.Mortality(m0=0.05, R=EXERCISES[0].value))
    assert level.project(10, 85, t0=0, p0=lambda a: 0.2) == pytest.approx(0.2)
    assert EXERCISES[1].value == pytest.approx((at(0, 5, 2).deviance - at(0, 5, 2.5).deviance) / 2)

    def too_high(x):
        return papers.mle_model((0, 0, x[0])).replace(
            incidence=lambda a: 1.2 * papers.hypothetical_incidence(a)
        )

    assert idm.fit(too_high, [3], 100, MLE_AGES, MLE_ALIVE, MLE_CASES).estimate[0] > 3


def by_age(R):
    return papers.mle_model().replace(mortality=idm.Mortality(m0=papers.hypothetical_mortality, R=R))


def test_the_young_are_missed_by_little_because_the_healthy_young_seldom_die():
    def kept(m0):
        deadly, harmless = (papers.mle_model().replace(mortality=idm.Mortality(m0=m0, R=R)) for R in (3, 1))
        return deadly.prevalence(100, 52.5) / harmless.prevalence(100, 52.5)

    assert kept(papers.hypothetical_mortality) > 0.95 and kept(papers.hypothetical_mortality(100, 80)) < 0.6


def test_neither_disease_of_task_3_protects_and_they_disagree_on_the_tenth_year(at):
    task = GUIDE.tasks[2]
    first, second = (at(**task.start | state) for state in task.states)
    assert abs(first.deviance - second.deviance) < chi2.ppf(0.95, 1)
    for study in first, second:
        assert relative_mortality(study.gamma, np.linspace(0, 60, 601)).min() >= 1
    at_onset, after_five = relative_mortality(first.gamma, np.array([0, 5]))
    assert round(at_onset / after_five) == 2 and round(relative_mortality(second.gamma, 0), 1) == 1
    tenth_over_first = [
        relative_mortality(gamma, 9.5) / relative_mortality(gamma, 0.5)
        for gamma in (TRUE_GAMMA, first.gamma, second.gamma)
    ]
    assert tenth_over_first == pytest.approx([1, 1, 2.5], abs=0.1)


def test_an_r_that_varies_with_age_fits_as_well_and_agrees_on_how_deadly_the_disease_is():
    knots, task = [50, 65, 90], GUIDE.tasks[2]
    fit = idm.fit(
        lambda x: by_age(lambda a: np.interp(a, knots, x)), [3, 3, 3], 100, MLE_AGES, MLE_ALIVE, MLE_CASES
    )
    assert round(fit.deviance, 1) == 16.1
    at_70 = [np.interp(70, knots, fit.estimate)]
    for state in task.states:
        seventy = papers.mle_model(list((task.start | state).values())).state(100, 70)
        at_70.append(seventy.m1 / seventy.m0)
    assert all(3.75 < R < 4 for R in at_70)


def test_an_r_by_duration_has_a_twin_by_age():
    """Mortality stands still here, so that one curve of R serves every cohort."""
    by_duration = papers.mle_model().replace(
        mortality=idm.Mortality(m0=papers.gompertz_mortality, R=lambda d: relative_mortality(TRUE_GAMMA, d))
    )
    ages = np.arange(30.25, 95, 0.25)
    state = by_duration.state(100, ages)
    average = idm.Mortality(m0=papers.gompertz_mortality, R=lambda a: np.interp(a, ages, state.m1 / state.m0))
    twin = by_duration.replace(mortality=average)
    assert twin.prevalence(100, MLE_AGES) == pytest.approx(by_duration.prevalence(100, MLE_AGES), abs=2e-5)


def test_the_ridge_is_that_of_the_librarys_fit(at):
    ridge = map_ridge()
    fit = idm.fit(lambda x: survey_model([*x, 1]), [0.03, 3], 100, MLE_AGES, MLE_ALIVE, MLE_CASES)
    profile = fit.profile(1)
    assert [ridge.crest[ridge.top], DURATIONS[ridge.top]] == pytest.approx(fit.estimate, rel=0.02)
    by_slice, by_profile = (DURATIONS[height > CUTOFF][[0, -1]] for height in (ridge.slice, ridge.profile))
    assert by_profile == pytest.approx([profile.lower, profile.upper], abs=0.1)
    says(
        9,
        "from about {:.0f} to {:.0f} years".format(*by_slice),
        "from {:z.0f} to {:z.0f}.".format(*by_profile),
    )
    assert (ridge.heights.max(axis=1) <= ridge.profile + 1e-9).all()
    row, column = 70, 70
    on_the_sliders = at(CURVATURES[column], DURATIONS[row], 1).log_likelihood
    assert ridge.heights[row, column] == pytest.approx(np.exp(on_the_sliders - fit.log_likelihood), rel=0.001)


def test_the_rise_can_be_read_from_the_exercises_explorer():
    exercise = EXERCISES[1]
    setup = exercise.explorer
    task = course.Task("a", "b", "c", setup.start, setup.controls, setup.panels, setup.numbers)
    guide, shown = course.guide(setup.topic, [task]), []
    assert {"set:gamma1", "set:gamma3"} <= set(control_names(guide))
    for R in 2, 2.5:
        guide.set(gamma1=0, gamma3=R)
        shown.append(float(headlines(guide)["Your log-likelihood"].number.replace("−", "-")))
    assert exercise.accepts(shown[1] - shown[0])
