"""What must hold for every lesson and every exercise. Choose a lesson with ``-k name``."""

import json
import subprocess
import sys
from html import escape

import nbformat
import pytest

from helpers.pages import html
from idm_explore import course
from idm_explore.course.lessons import LESSONS, answer_key
from idm_explore.course.questions import Mistake, Numeric
from idm_explore.server.resources import NOTEBOOKS

every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)


@every_lesson
def test_exercises_accept_the_right_answer_and_reject_the_typical_wrong_ones(lesson):
    questions = course.exercises(lesson.number)
    assert len(questions.questions) >= 3
    for k, (number, exercise) in enumerate(questions.questions.items(), 1):
        if isinstance(exercise, Numeric):
            assert exercise.mistakes and "{answer}" in exercise.working
            own = exercise.wrong[: len(exercise.mistakes)]
            wrong = {f"{value:.{exercise.decimals + 2}f}": hint for value, hint in own}
            assert not any(exercise.check(str(value)).right for value, _ in exercise.wrong), exercise.question
        else:
            wrong = {option: hint for option, hint in exercise.options.items() if hint}
            assert len(wrong) == len(exercise.options) - 1 >= 2
        for entry, hint in wrong.items():
            assert exercise.check(entry) == (False, hint), exercise.question
        questions.hear(f"enter:{number}", exercise.right)
        questions.hear(f"check:{number}")
        assert html(questions).count("Right.") == k
        assert escape(exercise.solution) not in html(questions) and exercise.solution in answer_key((lesson,))


@every_lesson
def test_a_notebook_is_small_and_shows_its_results_on_a_code_host(lesson):
    text = (NOTEBOOKS / lesson.notebook).read_text(encoding="utf-8")
    notebook = json.loads(text)
    assert len(text) < 150_000 and "vnd.jupyter.widget" not in text and str(NOTEBOOKS.parent) not in text
    assert lesson.title in notebook["cells"][0]["source"][0]
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    outputs = [output for cell in code for output in cell["outputs"]]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert {output["name"] for output in outputs if "name" in output} == {"stdout"}
    for cell in code:
        source = "".join(cell["source"])
        assert len(cell["source"]) <= 14 and "NBVAL" not in source
        if cell["metadata"].get("tags"):  # only a widget is exempt from comparison
            assert "print(" not in source and ("idm.explore(" in source or "course." in source)
    stored = next(cell for cell in code if f"course.exercises({lesson.number})" in cell["source"])["outputs"][
        0
    ]
    assert all(exercise.question in "".join(stored["data"]["text/markdown"]) for exercise in lesson.exercises)


def test_a_wrong_stored_number_fails_under_nbval(tmp_path):
    notebook = nbformat.read(NOTEBOOKS / LESSONS[0].notebook, as_version=4)
    printed = next(o for cell in notebook.cells for o in cell.get("outputs", []) if o.output_type == "stream")
    digit = next(character for character in reversed(printed.text) if character.isdigit())
    printed.text = str((int(digit) + 1) % 10).join(printed.text.rsplit(digit, 1))
    nbformat.write(notebook, tmp_path / "wrong.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "wrong.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "mismatch 'stdout'" in run.stdout and "1 failed" in run.stdout


@pytest.mark.parametrize(
    ("entry", "verdict"),
    [
        ("12.3", ""),
        (" 12,4 % ", ""),
        ("1.23e1", ""),
        ("0.123", "100 times too small"),
        ("−12.3", "sign"),
        ("24.7", "doubled"),
        ("12.6", "close"),
        ("50", "Look again"),
        *[(entry, "Enter one number") for entry in ("", "nan", "12+0.3", "1.2.3", "<b>", "-", "'")],
    ],
)
def test_what_learners_type(entry, verdict):
    exercise = Numeric(
        "?", lambda: 12.34, "%", 1, "Look again.", "{answer}", [Mistake(lambda: 24.68, "doubled")]
    )
    right, hint = exercise.check(entry)
    assert right == (not verdict) and verdict in hint
