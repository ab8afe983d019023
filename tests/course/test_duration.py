"""The numbers in lesson 5."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.duration import EXERCISES, GUIDE


def test_the_tasks():
    page = idm.explore("duration", scenario="pde_dementia", relative_mortality=2.4)

    def after(**settings):
        page.set(**settings)
        return page.result

    start, young, old = after(), after(age=70), after(age=95)
    share = (start.mean_R_at_age - 2.4) / 1.3
    says(
        5,
        f"About {share:.0%} of those aged 85",
        rf"{share:.2f} \times 3.7 + {1 - share:.2f} \times 2.4 \approx {start.mean_R_at_age:.2f}",
        f"from {young.ill.mean:.1f} to {old.ill.mean:.1f} years",
        f"from {young.mean_R_at_age:.2f} to {old.mean_R_at_age:.2f}",
        f"at age {old.largest_error_age} the error reaches {old.largest_error:.1%}",
        f"The explorer gave {old.largest_error:.1%}",
        f"the ratio is {after(age=100).mean_R_at_age:.2f}",
    )
    assert ((old.relative_error > 0) == (old.error_ages < 85)).all()
    errors = [after(assumed_relative_mortality=R).largest_error for R in (2.4, 3.7, 2.73, 2.72, 2.74)]
    says(5, "is {:+.1%}, then {:+.1%}, then {:+.1%}".format(*errors))
    assert min(errors, key=abs) == errors[2]
    assert abs(after(duration_shape="constant", assumed_relative_mortality=2.4).largest_error) < 1e-9

    def mistake_and_weight(study, age):
        mistake = (2.63 - study.mean_R[study.ages == age]).item()
        return abs(mistake), study.relative_error[study.error_ages == age].item() / mistake

    (small, light), (large, heavy) = (mistake_and_weight(old, age) for age in (75.5, 97.5))
    says(5, f"{small:.2f} at age 75.5, and {large:.2f} at 97.5")
    assert (round(large / small), round(heavy / light)) == (4, 2)


def test_the_oldest_have_been_ill_for_less_time_only_because_they_die_sooner():
    model = idm.scenario("pde_dementia", relative_mortality=2.4, duration_shape="spike").model
    ageless = idm.Mortality(m0=float(model.state(50, 70).m0), R=model.mortality.rates["R"])
    young, old = (model.replace(mortality=ageless).durations(50, age).mean for age in (70, 95))
    assert old > young


def test_the_danger_of_the_last_task_is_late_only_and_turns_the_errors_round():
    task = GUIDE.tasks[4]
    early, late = (
        idm.explore("duration", **GUIDE.start(task) | state).result for state in ({}, *task.states)
    )
    assert (np.diff(late.R) > 0).all()
    says(
        5,
        "R(d) is {:.1f} at onset, {:.1f} after ten years and {:.1f} after twenty".format(
            *np.interp([0, 10, 20], late.durations, late.R)
        ),
        f"peaks at {late.mean_R.max():.2f} at age {late.ages[late.mean_R.argmax()]}",
        f"{late.largest_error:.1%} at age {late.largest_error_age}, and {late.relative_error[-1]:+.1%} at 97.5",
    )
    compared = np.isin(late.error_ages, [75.5, 97.5])
    assert np.sign(early.relative_error[compared]).tolist() == [1, -1]
    assert np.sign(late.relative_error[compared]).tolist() == [-1, 1]


def test_the_paper_and_the_solutions():
    model = idm.scenario("pde_dementia", relative_mortality=2.4, duration_shape="spike").model
    a, b = idm.reproduce("pde-2").computed[[14, -1]] / 1000 / model.incidence(52.5, 97.5) - 1
    says(5, f"{a:.1%} with method (a) and {b:.1%} with (b)")
    assert EXERCISES[0].right == f"{100 * (2.88 - 2.4) / 1.3:.1f}"
    assert EXERCISES[1].value == pytest.approx(100 * 0.2 * 0.25 * -0.3 / 0.12)
    assert idm.what_if(model, 50, incidence=2).state(51, 85).R > model.state(51, 85).R
