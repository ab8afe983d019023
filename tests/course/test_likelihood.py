"""The numbers in lesson 9."""

import numpy as np
import pytest
from scipy.stats import chi2

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.likelihood import EXERCISES
from idm_explore.data import papers
from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES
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
        f"deviances are {at(0.05, 5, 0.9).deviance:.1f} and {at(0.02, -1, 0.6).deviance:.1f}",
    )


def test_the_fits():
    explorer = idm.explore("likelihood")
    paper = explorer.run("fit")
    explorer.set(counts="fresh", size=20)
    large = explorer.run("fit")
    says(
        9,
        f"above {np.exp(-1.92):.2f} on these plots",
        f"best deviance is {paper.fit.deviance:.1f}",
        "from {:.3f} to {:.3f}, excludes 0".format(*paper.intervals[0]),
        "from {:.1f} to {:.1f} years".format(*paper.intervals[1]),
        "is {:.1f} to {:.1f} years".format(*large.intervals[1]),
        f"(a P value of {chi2.sf(paper.fit.deviance, MLE_AGES.size - 3):.2f})",
        f"about {explorer.result.alive.sum() / 1e6:.1f} million",
        f"only {paper.fit.log_likelihood - paper.fit.log_likelihood_at(MLE_ESTIMATE):.4f} lower",
    )
    assert (abs(paper.fit.estimate - (0.04, 5, 1)) < 1.96 * paper.fit.standard_error).all()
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
