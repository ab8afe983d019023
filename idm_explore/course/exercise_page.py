"""Exercises that check themselves."""

from __future__ import annotations

from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.course.lessons import Lesson
from idm_explore.course.questions import Exercise, Numeric
from idm_explore.widgets.style import box, style_sheet, styled


class Question:
    """One exercise on the page. Nothing is computed until the learner asks."""

    def __init__(self, number: str, exercise: Exercise) -> None:
        self.exercise = exercise
        self.check_button = widgets.Button(description="Check")
        self.check_button.on_click(self._check)
        self.reveal = widgets.ToggleButton(description="Show the solution")
        self.reveal.observe(self._reveal, "value")
        self.verdict, self.solution = widgets.HTML(), widgets.HTML()
        buttons = [self.check_button, self.reveal]
        if isinstance(exercise, Numeric):
            # Sent on Enter, or on leaving the field.
            self.entry = widgets.Text(description="Your answer", continuous_update=False)
            rows = [box("row", self.entry, widgets.HTML(escape(exercise.unit)), *buttons)]
            self.entry.observe(self._check, "value")
        else:
            self.entry = widgets.RadioButtons(options=list(exercise.options), value=None)
            rows = [self.entry, box("row", *buttons)]
            self.entry.observe(lambda _: setattr(self.verdict, "value", ""), "value")
        text = widgets.HTML(f"<h3>Exercise {number}</h3><p>{escape(exercise.question)}</p>")
        self.widget = box("exercise", text, *rows, self.verdict, self.solution)

    def _check(self, _: Any) -> None:
        right, hint = self.exercise.check(self.entry.value)
        lead, look = ("✓ Right.", "right") if right else ("✗ Not yet.", "wrong")
        self.verdict.value = f'<p role="status" class="idm-{look}"><b>{lead}</b> {escape(hint)}</p>'

    def _reveal(self, change: Any) -> None:
        self.reveal.description = "Hide the solution" if change.new else "Show the solution"
        self.solution.value = (
            f'<p class="idm-solution">{escape(self.exercise.solution)}</p>' if change.new else ""
        )


class Exercises(widgets.Box):
    """The exercises of one lesson. Its repr lists the questions, for a viewer that runs no widgets."""

    def __init__(self, lesson: Lesson) -> None:
        self.questions = {
            (number := f"{lesson.number}.{k}"): Question(number, exercise)
            for k, exercise in enumerate(lesson.exercises, 1)
        }
        style = style_sheet("widgets/explorer", "course/exercises")
        super().__init__([style, *(question.widget for question in self.questions.values())])
        styled("exercises", styled("root", self))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        lines = []
        for number, question in self.questions.items():
            options_list = "".join(f"\n- {option}" for option in getattr(question.exercise, "options", ()))
            lines.append(f"**Exercise {number}.** {question.exercise.question}\n{options_list}")
        listing = {"text/plain": f"<{len(lines)} exercises>", "text/markdown": "\n\n".join(lines)}
        return super()._repr_mimebundle_(**options) | listing
