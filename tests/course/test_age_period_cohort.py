"""The numbers in lesson 2 are those that the library and the explorer give."""

import nbformat
import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import NOTEBOOKS, says
from idm_explore import course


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


def test_the_papers_what_ifs():
    men = idm.scenario("pde_dementia").model

    def cases(year, **factors):
        people = idm.population("Germany", year, "male")
        return idm.cases_by_age(idm.what_if(men, 65, **factors), year - 1960, people, ages=(60, 80)).total

    soon, late = (1 - cases(year, incidence=0.75) / cases(year) for year in (2030, 2060))
    says(
        2,
        f"by {soon:.0%} after five years and by {late:.0%} in 2060",
        f"them, by {cases(2060, m1=0.9) / cases(2060) - 1:.0%} in 2060",
        f"She had {round(cases(2025), -3):,.0f} cases among these men in 2025",
        f"has {round(cases(2030, incidence=0.75), -3):,.0f} in 2030",
        f"would have had {round(cases(2030), -3):,.0f}",
    )


def test_the_explorer_gives_the_exercises_answers():
    o = shown(scenario="pde_dementia", survey_after=32, cohort_age=88)
    late = shown(incidence_change=-80, what_if_start=40).cases
    says(
        2,
        f"born in {o.birth_year:g} are 88",
        f"{o.crossing:.1%} are ill",
        f"They are {1 - late.what_if[-1] / late.baseline[-1]:.0%} below",
    )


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
