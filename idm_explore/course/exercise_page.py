"""Exercises that check themselves."""

from __future__ import annotations

from collections.abc import Mapping

from markupsafe import Markup

from idm_explore.course import work
from idm_explore.course.questions import Exercise, Numeric, Pick, Verdict
from idm_explore.plots.markup import NOTHING, tag
from idm_explore.widgets.elements import button
from idm_explore.widgets.events import TEXT, WORK, Event, for_each, handle
from idm_explore.widgets.page import Holder, new_owner


class Exercises(Holder):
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
        super().__init__()
        self.questions, self._part, self._own = dict(questions), work.Part(key, title, part), own
        self._entries: dict[str, str] = {}
        self._verdicts: dict[str, Verdict] = {}
        self._revealed: set[str] = set()  # whose solution is open
        self._seen: set[str] = set()  # whose solution has ever been opened
        self.owner = new_owner()
        self.page.listen(self.owner, self.hear)
        self._refresh()

    def hear(self, name: str, value: object = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        events = {
            "restore": Event(self._on_restore, WORK),
            **for_each("enter", self.questions, self._on_enter, TEXT),
            **for_each("check", self.questions, self._on_check),
            **for_each("reveal", self.questions, self._on_reveal),
        }
        self._refresh(handle(events, name, value))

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
        mark = work.mark(question.asked, *_options(question)) if self._own else ""
        place = 0 if self._part.name == "warm-up" else 2  # in the file to hand in, before or after the tasks
        return f"{place} {number}{mark} {what}"

    def _refresh(self, failure: Markup = NOTHING) -> None:
        content = [*map(self._card, self.questions), failure, tag("div", work.BUTTONS, class_="idm-row")]
        html = self._part.html(content, total=len(self.questions), owner=self.owner, look="idm-exercises")
        self.page.show({"page": html})

    def _card(self, number: str) -> Markup:
        exercise = self.questions[number]
        status, lead = NOTHING, ""
        if verdict := self._verdicts.get(number):
            lead, look = ("✓ Right.", "idm-right") if verdict.right else ("✗ Not yet.", "idm-wrong")
            status = tag("p", tag("b", lead), f" {verdict.hint}", class_=look)
        parts = [
            tag("h3", f"Exercise {number}"),
            tag("fieldset", tag("legend", exercise.asked), self._fields(number)),
            tag("div", status, role="status"),
        ]
        if number in self._revealed:
            parts.append(tag("p", exercise.solution, class_="idm-solution"))
        if self._entries.get(number):
            parts.append(work.note(self._id(number, "result"), lead, "Checked:"))
        if number in self._seen:
            parts.append(work.note(self._id(number, "solution"), "Opened.", "The solution:"))
        return tag("div", parts, class_="idm-exercise")

    def _fields(self, number: str) -> list[Markup]:
        """Return where the answer is given, and the buttons beside it."""
        exercise = self.questions[number]
        reveal = "Hide the solution" if number in self._revealed else "Show the solution"
        buttons = [button(f"check:{number}", "Check"), button(f"reveal:{number}", reveal)]
        field = {"data_name": f"enter:{number}"}
        field |= work.kept(self._id(number, "answer"), f"Exercise {number}. {exercise.asked}")
        if isinstance(exercise, Numeric):
            box = tag("input", type="text", **field, autocomplete="off")
            return [
                tag("div", tag("label", "Your answer ", box, f" {exercise.unit}"), buttons, class_="idm-row")
            ]
        options = []
        for option in exercise.options:
            radio = tag("input", type="radio", name=f"{self.owner}-{number}", **field, value=option)
            options.append(tag("label", radio, option, class_="idm-option"))
        return [*options, tag("div", buttons, class_="idm-row")]

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        lines = []
        for number, exercise in self.questions.items():
            listed = "".join(f"\n- {option}" for option in _options(exercise))
            lines.append(f"**Exercise {number}.** {exercise.asked}\n{listed}")
        listing = {"text/plain": f"<{len(lines)} exercises>", "text/markdown": "\n\n".join(lines)}
        return super()._repr_mimebundle_(**options) | listing


def _options(exercise: Exercise) -> list[str]:
    return list(exercise.options) if isinstance(exercise, Pick) else []
