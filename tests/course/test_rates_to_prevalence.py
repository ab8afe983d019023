"""The numbers in lesson 1 are those that the library and the explorer give."""

import nbformat
import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import headlines
from helpers.prose import NOTEBOOKS, says
from idm_explore import course
from idm_explore.course.lessons import LESSONS


def shown(**settings):
    return idm.explore(**{"scenario": "pde_dementia"} | settings).result


@pytest.mark.parametrize("age", [70, 90])
def test_the_rule_fails_at_one_age(age):
    women = idm.scenario("german_dementia").model
    odds = women.incidence(2002, age) * idm.life_expectancy(women, 2002, age).with_disease
    says(1, f"gives {odds / (1 + odds):.1%}, where the model has {women.prevalence(2002, age):.1%}")


def test_the_tasks():
    start, doubled, cured = shown(), shown(incidence_level=2), shown(remission=10)
    harmless = shown(relative_mortality=1)
    german = shown(scenario="german_dementia")
    says(
        1,
        f"from {round(start.people_ill, -4):,.0f} to {round(doubled.people_ill, -4):,.0f}",
        f"a factor of {doubled.people_ill / start.people_ill:.2f}",
        f"from {start.peak_prevalence:.1%} to {harmless.peak_prevalence:.1%}",
        f"fall to {round(cured.people_ill, -3):,.0f}",
        f"only falls to {cured.peak_prevalence:.1%}",
        f"peaks at age {german.peak_age:.0f}",
        f"rises to {shown(mortality_level=0.5).peak_prevalence:.1%}",
    )
    assert shown(relative_mortality=1, mortality_level=0.5).prevalence == pytest.approx(harmless.prevalence)
    assert (np.diff(german.incidence) >= 0).all()


def test_the_cure_does_little_for_the_oldest_because_they_die_first():
    def drops(**settings):
        before, after = shown(**settings), shown(remission=10, **settings)
        return [
            1 - np.interp(a, after.ages, after.prevalence) / np.interp(a, before.ages, before.prevalence)
            for a in (70, 100)
        ]

    young, old = drops()
    says(1, f"drops by {young:.0%} at age 70, but by only {old:.0%} at 100")
    assert drops(relative_mortality=1)[1] > 2 * old


def women_with(**held):
    """The German women, whose named rates are read at another age than their own."""
    women, ages = idm.scenario("german_dementia").model, np.arange(60, 105, 0.1)
    state = women.state(2002, ages)
    rates = {"i": women.incidence(2002, ages), "m0": state.m0, "m1": state.m1}

    def rate(name):
        read_at = held.get(name, lambda a: a)
        return lambda a: np.interp(read_at(a), ages, rates[name])

    return idm.Model(rate("i"), idm.Mortality(m0=rate("m0"), m1=rate("m1")), start_age=60)


def test_why_the_rule_fails():
    young, old = women_with().prevalence(0, [70, 90])
    assert women_with(i=lambda a: np.maximum(a, 70)).prevalence(0, 70) > 2 * young
    assert women_with(m1=lambda a: np.maximum(a, 90)).prevalence(0, 90) < 0.8 * old
    assert women_with(m0=lambda a: np.minimum(a, 60)).prevalence(0, 90) < 0.8 * old


def test_there_is_no_peak_unless_the_excess_mortality_goes_on_climbing():
    level = women_with(m0=lambda a: np.minimum(a, 90), m1=lambda a: np.minimum(a, 90))
    assert (np.diff(level.prevalence(0, np.arange(60, 105))) > 0).all()


def test_the_tug_of_war_is_level_at_the_peak_and_is_drawn_after_the_tasks():
    sources = [cell.source for cell in nbformat.read(NOTEBOOKS / LESSONS[1].notebook, as_version=4).cells]
    (figure,) = (source for source in sources if "Pulls down" in source)
    run = {"np": np, "course": course, "women": idm.scenario("german_dementia").model}
    exec(figure, run)
    ages, p, level = run["old"], run["p"], run["level"]
    assert level == p.argmax()
    assert (run["up"] > run["down"])[:level].all() and (run["up"] < run["down"])[level + 1 :].all()
    says(1, f"cross at age {ages[level]:.0f}", f"fastest at about {ages[np.diff(p).argmax()]:.0f}")
    assert sources.index(figure) > sources.index("course.guide(1)") + 2


def test_the_bookkeeping_agrees_with_the_equation():
    ill, healthy = 400 * 0.9 + 600 * 0.05, 600 * 0.93
    counted, slope = ill / (ill + healthy), 0.6 * (0.05 - 0.4 * 0.08)
    says(
        1,
        f"from 40% to {counted:.2%}",
        f"that is {100 * slope:.2f} points, close to the {100 * counted - 40:.2f}",
    )
    assert [each.value for each in LESSONS[1].warm_up.values()] == pytest.approx([220, 100 * 220 / 964])


def test_the_text_gives_no_answer_to_the_warm_up():
    text = " ".join(
        cell.source for cell in nbformat.read(NOTEBOOKS / LESSONS[1].notebook, as_version=4).cells
    )
    for exercise in LESSONS[1].warm_up.values():
        answers = [exercise.right, *(variant().right for variant in exercise.variants)]
        assert [answer for answer in answers if answer in text] == []


def test_the_third_exercise_can_be_answered_in_its_own_explorer():
    exercise = LESSONS[1].exercises[2]
    setup = exercise.explorer
    page = idm.explore(setup.topic, **setup.start)
    page.set(**dict(zip(setup.controls, [0.5], strict=True)))
    (number,) = (list(headlines(page).values())[k - 1].number for k in setup.numbers)
    assert exercise.check(number).right


def test_constant_rates():
    simple = idm.Model(0.01, idm.Mortality(m0=0.02, m1=0.1))
    ages = np.arange(0.25, 300, 0.5)
    state = simple.state(0, ages)
    overall = np.average(state.prevalence, weights=idm.stationary_population(ages, state.m))
    says(
        1,
        f"odds of {overall / (1 - overall):.2g}, a prevalence of {overall:.1%}",
        f"towards {state.prevalence[-1]:.1%}",
        f"0.25 / 1.25 = {0.25 / 1.25:.1%}",
        f"0.02 / 0.20 = {0.02 / 0.2:.1%}",
    )
