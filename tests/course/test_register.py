"""The numbers in lesson 8."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.register import EXERCISES
from idm_explore.data import papers
from idm_explore.reproduction.hypothetical import DEVIATION, H_STAR
from idm_explore.server.resources import NOTEBOOKS


def test_one_register_after_another():
    explorer = idm.explore("register")
    study, best = explorer.result, []
    for seed in 2, 3:
        explorer.set(seed=seed)
        best.append(explorer.result.observed.inverse.best)
    explorer.reset()
    explorer.set(width="10")
    says(
        8,
        f"holds {study.observed.people:,} lives",
        f"or {study.true_h:.1%}",
        f"The estimate is {study.observed.inverse.best:.1%}",
        f"by {100 * study.observed.direct.deviation:.1f} percentage points at most",
        f"You get {best[0]:.1%} and then {best[1]:.1%}",
        f"from {study.exact.best:.1%} to {explorer.result.exact.best:.1%}",
    )


def test_repeats():
    explorer = idm.explore("register")
    small, large = explorer.run("repeats"), explorer.run("large")
    explorer.set(period=20)
    says(
        8,
        f"from {small.best.min():.0%} to {small.best.max():.0%}, with an SD of {100 * small.sd:.1f}",
        f"large ones have an SD of {100 * large.sd:.1f}",
        f"a factor of about {(large.births / small.births) ** 0.5:.1f}",
        f"from {100 * small.sd:.1f} to {100 * explorer.run('repeats').sd:.1f}",
    )


def test_the_code_and_the_paper():
    model = papers.register_model()
    register = idm.simulate_register(model, 2000, 151, seed=1, max_age=100)
    onsets = register.lexis([117.5, 122.5], [70, 75]).onsets.item()
    exact = idm.inverse_problem(model, 120, 140, np.arange(101)).best
    assert exact == pytest.approx(1 - 0.99**20, abs=0.005)
    says(
        8,
        f"only {onsets:.0f} onsets",
        f"{onsets**-0.5:.0%} of it",
        f"at most {100 * DEVIATION:.2f} percentage points",
        f"= {H_STAR:.0%}",
        "ranges from 2% to 25%",
    )
    # The twenty registers are slow, and another test holds this page to them.
    assert "h* from 0.02 to 0.25" in (NOTEBOOKS.parent / "docs/validation.md").read_text(encoding="utf-8")


def test_the_answers_follow_from_their_working():
    study = idm.explore("register", fall=1.5, width="10").result
    expected = [2 / 12, 1 - 0.98**20, study.exact.best - study.true_h]
    assert [exercise.value / 100 for exercise in EXERCISES[:3]] == pytest.approx(expected)
