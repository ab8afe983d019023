"""A student's work in the browser's storage: a lecturer's own sets keep apart, and damage stops nothing."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

from helpers.pages import settled
from idm_explore.course.lessons import LESSONS

CELLS = [
    "from idm_explore import course",
    "course.exercises([course.Numeric('One and one?', lambda: 2, '', 0, 'Add.', '{answer}')])",
    "course.exercises([course.Numeric('Two and two?', lambda: 4, '', 0, 'Add.', '{answer}')])",
    "course.guide('people', [course.Task('First', 'Do.', 'See.')])",
    "course.guide('people', [course.Task('Second', 'Do.', 'See.')])",
]


def store(page, work):
    page.evaluate("(text) => localStorage.setItem('idm-explore:work', text)", json.dumps(work))
    page.reload()


def test_unnamed_sets_keep_their_own_answers_and_earlier_ones_go_to_their_question(page, launch, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "own.ipynb")
    with launch("lab", str(tmp_path), "--no-browser") as server:
        token = server.log.read_text().partition("?token=")[2].split()[0]
        page.goto(f"{server.url}voila/render/own.ipynb?token={token}")
        answers, reasons = page.get_by_label("Your answer"), page.get_by_label("Why? In your own words")
        expect(reasons).to_have_count(2)
        answers.first.fill("2")
        answers.first.press("Enter")
        expect(page.get_by_text("✓ Right.")).to_have_count(1)
        reasons.last.fill("Because.")
        page.reload()
        expect(page.get_by_text("✓ Right.")).to_have_count(1)
        expect(reasons.last).to_have_value("Because.")
        settled(page)
        assert [each.input_value() for each in (*answers.all(), reasons.first)] == ["2", "", ""]

        earlier = {"2 1 answer": {"label": "Exercise 1. Two and two? Give a whole number.", "text": "4"}}
        store(page, {"My lesson": {"title": "My lesson", "totals": {}, "items": earlier}})
        expect(answers.last).to_have_value("4")
        expect(answers.first).to_have_value("")
        page.goto("about:blank")


@pytest.mark.parametrize(
    "work",
    [
        [None, 1],
        {"0": None, "1": {"title": "x", "items": 3, "totals": None}},
        {
            "0": {
                "title": "x",
                "items": {"at": None, "2 0.1 result": {"label": "", "text": 7}, "1 1 result": []},
            }
        },
    ],
    ids=range(3),
)
def test_damaged_storage_leaves_a_lesson_usable(page, dashboard_url, work):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard_url + LESSONS[0].notebook)
    store(page, work)
    exercise = page.locator(".idm-exercise").first
    exercise.get_by_role("button", name="Show the solution").click()
    expect(exercise.locator(".idm-solution")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    assert errors == []
    page.goto("about:blank")
