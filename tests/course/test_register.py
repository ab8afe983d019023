"""The numbers in lesson 8."""

from dataclasses import replace

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import control_names, headlines
from helpers.prose import says
from idm_explore import course
from idm_explore.course.lessons import LESSONS
from idm_explore.course.lessons.register import EXERCISES
from idm_explore.data import papers
from idm_explore.explorers import REGISTER
from idm_explore.explorers.register import recipe
from idm_explore.explorers.register.compute import repeat
from idm_explore.methods.register.two_dates import inverse, snapshots
from idm_explore.reproduction.hypothetical import DEVIATION, H_STAR
from idm_explore.server.resources import NOTEBOOKS


def test_the_tasks():
    guide = course.guide(8)
    study, best = guide.result, []
    for _ in range(2):
        guide.hear("next:seed")
        best.append(guide.result.observed.inverse.best)
    guide.go(3)
    small, large = guide.run("repeats"), guide.run("large")
    guide.set(period=20)
    longer = guide.run("repeats")
    guide.go(5)
    guide.set(width="10")
    says(
        8,
        f"holds {study.observed.people:,} lives",
        f"or {study.true_h:.1%}",
        f"The estimate is {study.observed.inverse.best:.1%}, and direct counting gives {study.observed.counted:.1%}",
        f"You get {best[0]:.1%} and then {best[1]:.1%}",
        f"is {100 * small.sd:.1f} points, and that of counting {100 * small.counted.std(ddof=1):.1f}",
        f"large registers h* has an SD of {100 * large.sd:.1f}",
        f"by about {(large.births / small.births) ** 0.5:.1f}",
        f"from {100 * small.sd:.1f} to {100 * longer.sd:.1f}",
        f"from {study.exact.best:.1%} to {guide.result.exact.best:.1%}",
    )
    assert longer.counted.std() / small.counted.std() == pytest.approx(0.5, abs=0.07)


@pytest.mark.slow
def test_the_first_register_is_typical_and_inversion_nearly_doubles_the_spread():
    many = repeat(REGISTER.start({}), 400, 200, lambda done: None)
    miss = np.abs(many.best - (1 - 0.99**20))
    says(
        8,
        f"SD of {100 * many.counted.std(ddof=1):.1f} points, and h\\* has {100 * many.sd:.1f}",
        f"about {100 * np.median(miss):.0f} points",
    )
    assert round(0.25 / many.sd) == 2  # what the minister is told
    assert 0.3 < np.mean(miss < miss[LESSONS[8].guide.settings["seed"] - 1]) < 0.7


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


@pytest.mark.slow
def test_counted_rates_alone_scatter_h_and_only_counted_prevalence_limits_the_gain_of_a_longer_period():
    borders = recipe.age_borders("5")
    *exact, _ = snapshots(papers.register_model(), *recipe.DATES, borders, 5)
    registers = list(recipe.registers(REGISTER.start({}), 40))

    def spread(period, *without_chance):
        found = []
        for lives in registers:
            *counted, ages = snapshots(lives, *recipe.DATES, borders, period)
            mixed = [
                replace(seen, values=seen.values | {name: true.values[name] for name in without_chance})
                for seen, true in zip(counted, exact, strict=True)
            ]
            found.append(inverse(*mixed, ages).best)
        return np.std(found)

    both, rates_alone = spread(5), spread(5, "prevalence")
    assert rates_alone > 0.8 * both and spread(5, "incidence", "m0", "m1") > 0.5 * both
    assert spread(20, "prevalence") / rates_alone == pytest.approx(0.5, abs=0.07)
    assert spread(20) / both > 0.65


def test_the_bias_can_be_read_from_the_exercises_explorer():
    exercise = EXERCISES[2]
    setup = exercise.explorer
    task = course.Task("a", "b", "c", setup.start, setup.controls, setup.panels, setup.numbers)
    guide = course.guide(setup.topic, [task])
    assert {"set:fall", "set:width", "next:seed"} <= set(control_names(guide))
    guide.set(fall=1.5, width="10")
    shown = {label: float(tile.number.rstrip("%")) for label, tile in headlines(guide).items()}
    assert exercise.accepts(shown["h* from exact inputs"] - shown["True fall h"])
