"""Exercises that check themselves."""

from __future__ import annotations

from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.course.lessons import Lesson
from idm_explore.course.questions import Numeric
from idm_explore.widgets.page import Page, browser_file, button


class Exercises(widgets.Box):
    """The exercises of one lesson. Nothing is computed until the learner asks.

    Its repr lists the questions, for a viewer that runs no widgets.
    """

    def __init__(self, lesson: Lesson) -> None:
        self.questions = {f"{lesson.number}.{k}": exercise for k, exercise in enumerate(lesson.exercises, 1)}
        self._entries, self._verdicts, self._revealed = dict[str, str](), dict[str, str](), set[str]()
        self.page = Page()
        self.owner = self.page.listen(self.hear)
        self._refresh()
        super().__init__([self.page], _dom_classes=["idm-holder"])

    def hear(self, name: str, value: Any = None) -> None:
        verb, _, number = name.partition(":")
        exercise = self.questions[number]
        if verb == "enter":
            self._entries[number], self._verdicts[number] = value, ""
        if verb == "check" or (verb == "enter" and isinstance(exercise, Numeric)):
            right, hint = exercise.check(self._entries.get(number, ""))
            lead, look = ("✓ Right.", "right") if right else ("✗ Not yet.", "wrong")
            self._verdicts[number] = f'<p class="idm-{look}"><b>{lead}</b> {escape(hint)}</p>'
        if verb == "reveal":
            self._revealed ^= {number}
        self._refresh()

    def _refresh(self) -> None:
        style = f"<style>{browser_file('course.css', 'idm_explore.course')}</style>"
        cards = "".join(map(self._card, self.questions))
        self.page.show({"page": f'{style}<div class="idm-exercises" data-owner="{self.owner}">{cards}</div>'})

    def _card(self, number: str) -> str:
        exercise, entry, shown = (
            self.questions[number],
            self._entries.get(number, ""),
            number in self._revealed,
        )
        buttons = button(f"check:{number}", "Check")
        buttons += button(f"reveal:{number}", f"{'Hide' if shown else 'Show'} the solution")
        if isinstance(exercise, Numeric):
            field = f'<input type="text" data-name="enter:{number}" data-value="{escape(entry)}" autocomplete="off">'
            answer = f'<div class="idm-row"><label>Your answer {field} {escape(exercise.unit)}</label>{buttons}</div>'
        else:
            answer = "".join(
                f'<label class="idm-option"><input type="radio" name="{self.owner}-{number}" '
                f'data-name="enter:{number}" '
                f'value="{escape(option)}" data-value="{escape(entry)}">{escape(option)}</label>'
                for option in exercise.options
            )
            answer += f'<div class="idm-row">{buttons}</div>'
        return (
            f'<div class="idm-exercise"><h3>Exercise {number}</h3><fieldset><legend>'
            f"{escape(exercise.question)}</legend>"
            f'{answer}</fieldset><div role="status">{self._verdicts.get(number, "")}</div>'
            + (f'<p class="idm-solution">{escape(exercise.solution)}</p>' if shown else "")
            + "</div>"
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        lines = []
        for number, exercise in self.questions.items():
            options_list = "".join(f"\n- {option}" for option in getattr(exercise, "options", ()))
            lines.append(f"**Exercise {number}.** {exercise.question}\n{options_list}")
        listing = {"text/plain": f"<{len(lines)} exercises>", "text/markdown": "\n\n".join(lines)}
        return super()._repr_mimebundle_(**options) | listing
