"""The numbers in lesson 10, from the tables as the lesson prints them."""

import re

import nbformat
import numpy as np
import pytest

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons import LESSONS
from idm_explore.data import papers
from idm_explore.reproduction.dementia import ODE_TABLE_3
from idm_explore.server.resources import NOTEBOOKS

TEXT = "\n".join(cell.source for cell in nbformat.read(NOTEBOOKS / LESSONS[10].notebook, as_version=4).cells)


def test_the_tasks():
    town, explorer = re.search("```text\n(.*?)```", TEXT, re.S)[1], idm.explore("data")

    def paste(text):
        explorer.hear("text:first", text)
        explorer.hear("paste:first")
        return explorer.result.analysis

    def move(**settings):
        explorer.set(**settings)
        return explorer.result.analysis

    first = paste(town)
    assert town.strip() == LESSONS[10].guide.tasks[0].tables["first"]
    assert all(word in explorer.result.caution for word in ("mortality", "population", "R of 2.4"))
    assert (first.upper - first.lower).argmax() == 5
    low, high, _ = (100 * move(R=R).incidence for R in (1.5, 4, 2.4))
    typo = 100 * paste(LESSONS[10].guide.tasks[3].states[0]["first"]).incidence
    paste(town)
    nigeria, japan = (move(country=country).onset.mean for country in ("Nigeria", "Japan"))
    assert "only ages 62 to 87" in " ".join(first.notes)
    says(
        10,
        f"from {first.prevalence[0]:.0%} to {first.prevalence[-1]:.0%}",
        f"is {100 * first.incidence.max():.2f} per 100 a year",
        f"about {round(first.onset.cases, -3):,.0f}",
        f"from {100 * first.lower[-1]:.1f} to {100 * first.upper[-1]:.1f} per 100",
        f"from {high[-1]:.2f} to {low[-1]:.2f}",
        f"from {high[0]:.2f} to {low[0]:.2f}",
        f"it is {typo[-1]:.1f} per 100",
        f"from {100 * first.incidence[-2]:.1f} to {typo[-2]:.1f}",
        f"{nigeria:.1f} years in Nigeria and {japan:.1f} in Japan",
    )


@pytest.mark.parametrize("sex", ODE_TABLE_3)
def test_the_typed_tables_are_the_papers_and_give_its_result(sex):
    sheet, life_table = (text.encode() for text in re.findall('b"""(.*?)"""', TEXT, re.S))
    survey, deaths = (
        idm.read_table(sheet, "prevalence", sex=sex),
        idm.read_table(life_table, "mortality", sex=sex),
    )
    assert survey.values == pytest.approx(papers.DEMENTIA_PREVALENCE[sex].values)
    assert deaths.values == pytest.approx(papers.GERMAN_MORTALITY[sex](deaths.midpoints), abs=5e-5)
    ours = 100 * idm.incidence_from_tables(survey, mortality=deaths, R=2.4).incidence
    assert ours == pytest.approx(ODE_TABLE_3[sex], abs=0.1, rel=0.07)
    assert sex == "male" or abs(ours - ODE_TABLE_3[sex]).argmax() == 6  # the lesson shows the women
    assert f"paper = {list(ODE_TABLE_3['female'])}" in TEXT


def test_the_answers_follow_from_their_working():
    expected = [-np.log(0.6) / 5, 0.01 / 0.8 + 0.04 * 0.4 / 1.4]
    assert [exercise.value / 100 for exercise in LESSONS[10].exercises[:2]] == pytest.approx(expected)


def test_the_oldest_groups_size_and_its_missing_neighbour_each_widen_the_band():
    town = LESSONS[10].guide.tasks[0].tables["first"]

    def width(table):
        survey = idm.read_table(table.encode(), "prevalence")
        found = idm.incidence_from_tables(survey, mortality=papers.GERMAN_MORTALITY["female"], R=2.4)
        return (found.upper - found.lower)[5]

    larger, with_neighbour = town.replace("33,150", "176,800"), town + "\n90-94,42,150"
    assert width(town) > 1.5 * max(width(larger), width(with_neighbour))
