"""Exercises that check themselves."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.course import work
from idm_explore.course.questions import Exercise, Numeric, Verdict
from idm_explore.widgets.page import Page, button


class Exercises(widgets.Box):
    """Questions by their numbers, whose answers the browser keeps under ``key``. Nothing is computed until asked.

    Its repr lists the questions, for a viewer that runs no widgets.
    """

    def __init__(
        self, questions: Mapping[str, Exercise], key: str, title: str, part: str = "exercises"
    ) -> None:
        self.questions, self._part = dict(questions), (key, title, part)
        self._entries, self._verdicts, self._revealed = dict[str, str](), dict[str, Verdict](), set[str]()
        self._seen: set[str] = set()  # whose solution has ever been opened
        self.page = Page()
        self.owner = self.page.listen(self.hear)
        self._refresh()
        super().__init__([self.page], _dom_classes=["idm-holder"])

    def hear(self, name: str, value: Any = None) -> None:
        verb, _, number = name.partition(":")
        if verb == "restore":
            self._entries = {n: str(value.get(self._id(n, "answer"), "")) for n in self.questions}
            checked = (n for n in self.questions if value.get(self._id(n, "result")))
            self._verdicts = {n: self.questions[n].check(self._entries[n]) for n in checked}
            self._seen, self._revealed = (
                {n for n in self.questions if value.get(self._id(n, "solution"))},
                set(),
            )
        if verb == "enter":
            self._entries[number] = value
            self._verdicts.pop(number, None)
        if verb == "check" or (verb == "enter" and isinstance(self.questions[number], Numeric)):
            self._verdicts[number] = self.questions[number].check(self._entries.get(number, ""))
        if verb == "reveal":
            self._revealed ^= {number}
            self._seen.add(number)
        self._refresh()

    def _id(self, number: str, what: str) -> str:
        return f"{0 if self._part[2] == 'warm-up' else 2} {number} {what}"

    def _refresh(self) -> None:
        cards = "".join(map(self._card, self.questions)) + f'<div class="idm-row">{work.BUTTONS}</div>'
        self.page.show(
            {"page": work.part(*self._part, len(self.questions), self.owner, "idm-exercises", cards)}
        )

    def _card(self, number: str) -> str:
        exercise, shown = self.questions[number], number in self._revealed
        buttons = button(f"check:{number}", "Check") + button(
            f"reveal:{number}", f"{'Hide' if shown else 'Show'} the solution"
        )
        field = (
            f'data-name="enter:{number}" '
            f"{work.kept(self._id(number, 'answer'), f'Exercise {number}. {exercise.asked}')}"
        )
        if isinstance(exercise, Numeric):
            box = f'<input type="text" {field} autocomplete="off">'
            answer = f'<div class="idm-row"><label>Your answer {box} {escape(exercise.unit)}</label>{buttons}</div>'
        else:
            answer = "".join(
                f'<label class="idm-option"><input type="radio" name="{self.owner}-{number}" {field} '
                f'value="{escape(option)}">{escape(option)}</label>'
                for option in exercise.options
            )
            answer += f'<div class="idm-row">{buttons}</div>'
        status, lead = "", ""
        if verdict := self._verdicts.get(number):
            lead, look = ("✓ Right.", "right") if verdict.right else ("✗ Not yet.", "wrong")
            status = f'<p class="idm-{look}"><b>{lead}</b> {escape(verdict.hint)}</p>'
        notes = work.note(self._id(number, "result"), lead, "Checked:") * bool(self._entries.get(number))
        notes += work.note(self._id(number, "solution"), "Opened.", "The solution:") * (number in self._seen)
        return (
            f'<div class="idm-exercise"><h3>Exercise {number}</h3><fieldset><legend>{escape(exercise.asked)}</legend>'
            f'{answer}</fieldset><div role="status">{status}</div>'
            + (f'<p class="idm-solution">{escape(exercise.solution)}</p>' if shown else "")
            + f"{notes}</div>"
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        lines = []
        for number, exercise in self.questions.items():
            options_list = "".join(f"\n- {option}" for option in getattr(exercise, "options", ()))
            lines.append(f"**Exercise {number}.** {exercise.asked}\n{options_list}")
        listing = {"text/plain": f"<{len(lines)} exercises>", "text/markdown": "\n\n".join(lines)}
        return super()._repr_mimebundle_(**options) | listing
