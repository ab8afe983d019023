"""Exercises that check themselves."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.course import work
from idm_explore.course.questions import Exercise, Numeric, Verdict
from idm_explore.widgets.events import TEXT, WORK, Event, dispatch, for_each
from idm_explore.widgets.notice import attempt
from idm_explore.widgets.page import Page, button


class Exercises(widgets.Box):
    """Questions by their numbers, whose answers the browser keeps under ``key``. Nothing is computed until asked.

    Several sets of a lecturer's ``own`` may share a key. The repr lists the questions, for a viewer without widgets.
    """

    def __init__(
        self,
        questions: Mapping[str, Exercise],
        key: str,
        title: str,
        part: str = "exercises",
        own: bool = False,
    ) -> None:
        self.questions, self._part, self._own = dict(questions), (key, title, part), own
        self._entries, self._verdicts, self._revealed = dict[str, str](), dict[str, Verdict](), set[str]()
        self._seen: set[str] = set()  # whose solution has ever been opened
        self.page = Page()
        self.owner = self.page.listen(self.hear)
        self._refresh()
        super().__init__([self.page], _dom_classes=["idm-holder"])

    def hear(self, name: str, value: Any = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        events = {
            "restore": Event(self._on_restore, WORK),
            **for_each("enter", self.questions, self._on_enter, TEXT),
            **for_each("check", self.questions, self._on_check),
            **for_each("reveal", self.questions, self._on_reveal),
        }
        self._refresh(attempt(lambda: dispatch(events, name, value), "That could not be finished."))

    def _on_restore(self, kept: dict[str, str]) -> None:
        self._entries = {n: kept.get(self._id(n, "answer"), "") for n in self.questions}
        checked = (n for n in self.questions if kept.get(self._id(n, "result")))
        self._verdicts = {n: self.questions[n].check(self._entries[n]) for n in checked}
        self._seen = {n for n in self.questions if kept.get(self._id(n, "solution"))}
        self._revealed = set()

    def _on_enter(self, number: str, entry: str) -> None:
        self._entries[number] = entry
        self._verdicts.pop(number, None)
        if isinstance(self.questions[number], Numeric):
            self._on_check(number)

    def _on_check(self, number: str) -> None:
        self._verdicts[number] = self.questions[number].check(self._entries.get(number, ""))

    def _on_reveal(self, number: str) -> None:
        self._revealed ^= {number}
        self._seen.add(number)

    def _id(self, number: str, what: str) -> str:
        question = self.questions[number]
        mark = work.mark(question.asked, *getattr(question, "options", ())) if self._own else ""
        return f"{0 if self._part[2] == 'warm-up' else 2} {number}{mark} {what}"

    def _refresh(self, failure: str = "") -> None:
        cards = (
            "".join(map(self._card, self.questions)) + f'{failure}<div class="idm-row">{work.BUTTONS}</div>'
        )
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
