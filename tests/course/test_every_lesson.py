"""What must hold for every lesson and every exercise. Choose a lesson with ``-k name``."""

import json
import re
import subprocess
import sys

import nbformat
import pytest

import idm_explore as idm
from helpers.pages import alerts, headlines, html, marked_right, mentions, parameters, parsed, words
from idm_explore import course
from idm_explore.course.lessons import LESSONS, answer_key
from idm_explore.course.questions import Mistake, Numeric
from idm_explore.scenarios.parameters import Number
from idm_explore.server.resources import NOTEBOOKS
from idm_explore.widgets import view
from idm_explore.widgets.cards import draw_panel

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
        assert marked_right(questions) == k
        assert not mentions(questions, exercise.solution) and exercise.solution in answer_key((lesson,))
        questions.hear(f"reveal:{number}")
        assert mentions(questions, exercise.solution)
        questions.hear(f"reveal:{number}")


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
    guide = next(cell for cell in code if f"course.guide({lesson.number})" in cell["source"])["outputs"][0]
    assert "".join(guide["data"]["text/markdown"]) == lesson.guide.markdown()
    assert all(exercise.asked in "".join(stored["data"]["text/markdown"]) for exercise in lesson.exercises)


@every_lesson
def test_each_task_sets_itself_up_and_shows_what_it_names(lesson):
    guide = course.guide(lesson.number)
    topic = guide.topic
    assert any(task.predict for task in lesson.guide.tasks)
    for k, task in enumerate(lesson.guide.tasks, 1):
        slider = next(p for p in parameters(guide) if isinstance(p, Number))
        guide.set(**{slider.name: slider.low})
        guide.hear(f"go:{k}")
        assert guide.settings == topic.changed(topic.start({}), {**lesson.guide.settings, **task.start})
        assert alerts(guide) == []
        # A guide draws only what it shows, so a chart can fail at any of these steps.
        steps = [("guess", "More"), ("predict", None)] if task.predict else []
        for name, value in *steps, ("reveal", None), ("everything", None):
            guide.hear(name, value)
            assert alerts(guide) == [], (task.title, name)
        assert len(headlines(guide)) == len(topic.headlines), task.title
        guide.hear("everything")
        hidden = {
            p.label for p in parameters(guide) if task.controls is not None and p.name not in task.controls
        }
        hidden |= {
            h.label
            for n, h in enumerate(topic.headlines, 1)
            if task.numbers is not None and n not in task.numbers
        }
        hidden |= {
            p.title for n, p in enumerate(topic.panels, 1) if task.panels is not None and n not in task.panels
        }
        hidden -= {p.label for p in topic.parameters if p.name.startswith("use_")}
        hidden -= {h.label for n, h in enumerate(topic.headlines, 1) if n in (task.numbers or ())}
        assert not hidden & set(re.findall(r"\*\*(.+?\*?)\*\*", task.do)), task.title


@every_lesson
def test_variants_differ_and_mark_their_own_answers(lesson):
    for exercise in (*lesson.warm_up.values(), *lesson.exercises):
        if isinstance(exercise, Numeric):
            forms = [exercise.variant(seed) for seed in range(4)]
            assert len({form.question for form in forms} - {exercise.question}) >= 3
            assert (
                len({form.right for form in forms}) >= 2 and exercise.variant(2).question == forms[2].question
            )
            for form in exercise, *forms:
                assert form.check(f"{form.right} {form.unit}").right and "{" not in form.solution
                assert not re.search(r"\d{9}", form.question + form.solution + form.hint)
                assert not any("proportion" in hint for _, hint in form.wrong if "person-years" in form.unit)


@every_lesson
def test_an_answer_offers_each_state_that_it_describes_and_its_points(lesson):
    guide = course.guide(lesson.number)

    def offers():
        return {each.get_text(): each["aria-pressed"] for each in parsed(guide).select("[data-name^=state]")}

    for k, task in enumerate(lesson.guide.tasks, 1):
        guide.go(k)
        guide.hear("guess", "More")
        guide.hear("predict")
        assert offers() == {} and not any(point in words(guide) for point in task.points)
        guide.hear("reveal")
        assert 1 <= len(offers()) == len(task.states) <= 3, task.title
        assert len(task.points) in ((2, 3) if re.search(r"\bwhy\b", task.do, re.I) else (0, 2, 3)), task.title
        assert all(point in words(guide) for point in task.points)
        for n, label in enumerate(offers()):
            guide.hear(f"state:{n}")
            assert alerts(guide) == [] and offers()[label] == "true", (task.title, label)
        slider = next(p for p in parameters(guide) if isinstance(p, Number))
        guide.set(**{slider.name: slider.low + 1 if slider.name == "seed" else slider.low + slider.step})
        assert "true" not in offers().values(), task.title


@every_lesson
def test_no_panel_is_named_by_its_place(lesson):
    cells = nbformat.read(NOTEBOOKS / lesson.notebook, as_version=4).cells
    text = answer_key((lesson,)) + " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    by_place = r"(first|second|third|last|left|right)(-hand)? (panel|chart|plot)|on the (left|right)\b"
    assert re.findall(by_place, text) == []


def test_an_exercise_opens_the_explorer_that_it_needs():
    setup = course.Setup(
        "overview", {"scenario": "pde_dementia"}, ["mortality_level"], panels=[2], numbers=[1]
    )
    questions = course.exercises([Numeric("?", lambda: 1, "", 0, "", "{answer}", explorer=setup)])
    assert "Highest prevalence" not in words(questions)
    questions.hear("explore:1")
    assert "Highest prevalence 29.0%" in words(questions) and "People who are ill" not in words(questions)
    with pytest.raises(idm.InputError, match="In exercise 1: There is no control 'm'"):
        course.exercises(
            [Numeric("?", lambda: 1, "", 0, "", "", explorer=course.Setup("overview", {}, ["m"]))]
        )


@pytest.mark.parametrize(
    "place", ['{"task": 2, "state": {"age": -4}}', '{"task": 2, "state": {"gone": 1}}', "2"]
)
def test_a_stored_place_that_no_longer_fits_opens_its_task_afresh(place):
    guide = course.guide(0)
    guide.hear("restore", {"at": place})
    assert (guide.at, guide.age, alerts(guide)) == (2, 80, [])


def test_a_guide_draws_and_sends_only_what_its_task_shows(monkeypatch):
    drawn = []
    monkeypatch.setattr(
        view, "draw_panel", lambda panel, *more: drawn.append(panel) or draw_panel(panel, *more)
    )
    task = course.Task("a", "b", "c", panels=[2], numbers=[1], predict="Well?")
    guide = course.guide("overview", [task])
    panels = guide.topic.panels

    def sent():
        return [k for k in range(len(panels)) if html(guide, f"panel-{k}")], list(headlines(guide))

    assert (drawn, sent()) == ([], ([], []))
    guide.hear("guess", "More")
    guide.hear("predict")
    guide.hear("set:incidence_level", 2)
    assert (drawn, sent()) == ([panels[1]] * 2, ([1], ["Highest prevalence"]))
    result = guide.result
    guide.hear("everything")
    assert sent() == ([0, 1, 2, 3], [each.label for each in guide.topic.headlines]) and guide.result is result


def test_a_tasks_bold_words_are_bold_and_the_rest_stays_text():
    guide = course.guide("people", [course.Task("a", "Is **h*** < **<i>**?", "c")])
    asked = parsed(guide).select_one("[aria-live]")
    assert (asked.get_text(), [each.get_text() for each in asked.select("*")]) == (
        "Is h* < <i>?",
        ["h*", "<i>"],
    )


def test_keywords_start_every_task_of_a_shipped_lesson_too():
    guide = course.guide(6, sex="male")
    guide.go(2)
    assert guide.sex == "male"


def test_marking_is_even():
    estimate, difference = LESSONS[4].exercises[:2]
    assert [estimate.check(entry).right for entry in ("2.17", "2.2", "2.1")] == [True, True, False]
    assert [difference.check(entry).right for entry in ("-12.7", "-13", "-13.6")] == [True, True, False]


def test_a_lecturers_slip_is_named_at_once():
    for slip, cause in (
        ({"controls": ["incidence"]}, "no control 'incidence'"),
        ({"panels": [0]}, "no panel 0"),
        ({"start": {"remission": -1}}, "remission is -1"),
    ):
        with pytest.raises(idm.InputError, match=f"In task 2: .*{cause}"):
            course.guide("overview", [course.Task("a", "b", "c"), course.Task("a", "b", "c", **slip)])


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (course.Pick("?", ["a", "b"], ""), "Map each option"),
        (course.Pick("?", {"a": "No.", "b": "No."}, ""), "the right one to None"),
        (Numeric("?", "3.2", "", 1, "", ""), "'3.2' is no answer"),
        (Numeric("?", 3.2, "", 1, "", "", [(3.8, "No.")]), "list of course.Mistake"),
        ("What is 1 + 1?", "give a course.Numeric"),
    ],
)
def test_a_slip_in_an_exercise_is_named_at_once(slip, cause):
    with pytest.raises(idm.InputError, match=f"In exercise 1: .*{cause}"):
        course.exercises([slip])


def test_plain_numbers_and_two_right_options_are_marked():
    number = Numeric("?", 3.2, "", 1, "", "", [Mistake(3.8, "The odds.")])
    assert [number.check(entry) for entry in ("3.2", "3.8")] == [(True, ""), (False, "The odds.")]
    assert course.Pick("?", {"a": None, "b": None}, "").check("b").right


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
