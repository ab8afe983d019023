"""The numbers in lesson 2 are those that the library and the explorer give."""

import re

import nbformat
import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import headlines
from helpers.prose import NOTEBOOKS, says
from idm_explore import course
from idm_explore.course.lessons.age_period_cohort import EXERCISES


def shown(**settings):
    return idm.explore("lexis", **{"incidence_change": 0} | settings).result


def shortcut(**settings):
    cases = shown(**settings).cases
    return cases.constant_prevalence[-1] / cases.baseline[-1] - 1


def test_the_survey_is_not_the_cohorts_future():
    o = shown(incidence_trend=-2)
    says(
        2,
        f"a survey in {o.survey_year:g}. The diagonal is the cohort born in {o.birth_year:g}",
        f"{np.interp(90, o.ages, o.survey):.0%} of 90-year-olds",
        f"the figure is {np.interp(90, o.cohort_ages, o.cohort):.0%}",
    )


def test_the_tasks():
    o = shown(incidence_change=-40)
    baseline, changed = (dict(zip(o.years, c, strict=True)) for c in (o.cases.baseline, o.cases.what_if))
    fall = {year: 1 - changed[year] / baseline[year] for year in o.years}
    says(
        2,
        f"from {round(baseline[2002], -3):,.0f} women in 2002 to {round(baseline[2050], -4):,.0f} in 2050",
        f"{fall[2022]:.0%} below the baseline after four years, {fall[2030]:.0%} after twelve",
        f"and {fall[2050]:.0%} in 2050",
        f"2050 has {round(changed[2050], -4):,.0f} cases, against {round(changed[2018], -4):,.0f} in 2018",
        f"At {o.what_if_year - o.birth_year:g}, its age in {o.what_if_year:g}",
        f"the shortcut is {shortcut(incidence_trend=-1):.0%} too high",
        f"it is {-shortcut(scenario='pde_dementia'):.0%} too low",
    )


def test_prevention_stays_short_of_its_cut_because_more_are_left_healthy():
    def lasting_fall(level):
        cases = shown(incidence_change=-40, what_if_start=0, incidence_level=level).cases
        return 1 - cases.what_if[-1] / cases.baseline[-1]

    assert lasting_fall(1) < 0.385 < 0.395 < lasting_fall(0.2) < 0.4


def test_a_trend_flattens_the_curve_that_is_sketched():
    before, after = shown().cases, shown(incidence_trend=-1).cases
    says(
        2,
        f"ends at {round(after.baseline[-1], -4):,.0f}",
        f"climb on to {round(after.constant_prevalence[-1], -4):,.0f}",
    )
    assert 1 < after.baseline[0] / before.baseline[0] < 1.1


def test_the_shortcut_is_right_once_mortality_stands_still():
    cases = shown(scenario="pde_dementia", mortality_trend=1).cases
    assert cases.constant_prevalence == pytest.approx(cases.baseline)
    says(2, f"both numbers are {round(cases.baseline[-1], -4):,.0f}")


def test_the_papers_what_ifs():
    men = idm.scenario("pde_dementia").model

    def cases(year, **factors):
        people = idm.population("Germany", year, "male")
        return idm.cases_by_age(idm.what_if(men, 65, **factors), year - 1960, people, ages=(60, 80)).total

    soon, late = (1 - cases(year, incidence=0.75) / cases(year) for year in (2030, 2060))
    assert 0.24 < late < 0.26
    says(
        2,
        f"by {soon:.0%} after five years and by about a quarter in 2060",
        f"them, by {cases(2060, m1=0.9) / cases(2060) - 1:.0%} in 2060",
        f"She had {round(cases(2025), -3):,.0f} cases among these men in 2025",
        f"has {round(cases(2030, incidence=0.75), -3):,.0f} in 2030",
        f"would have had {round(cases(2030), -3):,.0f}",
    )


def read_off(setup, *values):
    """The numbers that an exercise's own explorer shows, with its controls at these values."""
    page = idm.explore(setup.topic, **setup.start)
    page.set(**dict(zip(setup.controls, values, strict=True)))
    tiles = list(headlines(page).values())
    return [float(tiles[k - 1].number.replace(",", "").rstrip("%")) for k in setup.numbers]


def test_the_cohorts_exercise_can_be_answered_in_its_own_explorer():
    (ill,) = read_off(EXERCISES[1].explorer, 32, 88)
    says(2, f"born in {2010 + 32 - 88} are 88", f"{ill}% are ill")


def test_the_rounded_cases_are_enough_for_every_variant_of_the_late_start():
    exercise = EXERCISES[2]
    for form in exercise, *(variant() for variant in exercise.variants):
        cut = int(re.search(r"change by −(\d+)%", form.question)[1])
        baseline, what_if = read_off(form.explorer, -cut, 40)
        assert form.check(f"{100 * (1 - what_if / baseline):.0f}").right


def test_the_last_task_sets_the_forecast_beside_the_register():
    cases = shown(scenario="diabetes_denmark", count="both", horizon=1).cases
    (start, model), constant = cases.baseline, cases.constant_prevalence[-1]
    says(
        2,
        f"with {round(start, -3):,.0f} ill",
        f"The model gives {round(model, -3):,.0f}, and constant prevalence {round(constant, -3):,.0f}",
    )
    assert (240_000 - constant) / (240_000 - start) == pytest.approx(3 / 4, abs=0.02)


def test_the_lesson_ends_with_a_hindcast():
    cells = nbformat.read(NOTEBOOKS / "02-age-period-cohort.ipynb", as_version=4).cells
    run = {"np": np, "idm": idm, "course": course}
    exec(
        "\n".join(cell.source for cell in cells if cell.cell_type == "code" and "forecast(" in cell.source),
        run,
    )
    (start, *_, register), model, constant = run["register"], run["model"], run["constant"]
    assert model[0] == pytest.approx(start) and constant[0] == pytest.approx(start)
    assert (register - constant[-1]) / (register - start) == pytest.approx(4 / 5, abs=0.02)
    says(
        2,
        f"Constant prevalence gives {round(constant[-1], -3):,.0f}",
        f"gives {round(model[-1], -3):,.0f}: {model[-1] / register - 1:.0%} too many",
    )
