"""Exercises that check themselves."""

from __future__ import annotations

from collections.abc import Mapping

from markupsafe import Markup

from idm_explore.course import work
from idm_explore.course.questions import Exercise, Numeric, Pick
from idm_explore.course.tasks import Setup
from idm_explore.plots.markup import NOTHING, tag
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.elements import button, slot
from idm_explore.widgets.events import TEXT, WORK, Event, for_each, handle
from idm_explore.widgets.explorer import Explorer, explorer_of
from idm_explore.widgets.focus import Focus
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.page import Holder, Page, new_owner
from idm_explore.widgets.workspace import Workspace

_LONGEST_TRY = 200  # characters that are kept of one


class Exercises(Holder):
    """Questions by their numbers. Nothing is computed until asked. The repr lists them, for a viewer without widgets.

    The browser keeps the answers as that ``part`` of a lesson, at a ``place`` in it.
    """

    def __init__(
        self, questions: Mapping[str, Exercise], part: work.Part, place: int = work.EXERCISES
    ) -> None:
        self.questions = dict(questions)
        self._setups = {
            number: each.explorer
            for number, each in questions.items()
            if isinstance(each, Numeric) and each.explorer
        }
        super().__init__()
        self._ids = {
            number: work.exercise_id(place, number, each, part.own) for number, each in questions.items()
        }
        self._kept = work.Kept()
        self._revealed: set[str] = set()  # whose solution is open
        self._checked_empty: set[str] = set()  # which is no try
        self._explorers: dict[str, Explorer] = {}
        self.owner = new_owner()
        self.page.listen(self.owner, self.hear)
        self.page.show({"page": part.html(self.owner, "idm-exercises")})
        self._refresh()

    def hear(self, name: str, value: object = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        events = {
            "restore": Event(self._on_restore, WORK),
            "catch-up": Event(self._kept.restore, WORK),
            **for_each("enter", self.questions, self._on_enter, TEXT),
            **for_each("check", self.questions, self._on_check),
            **for_each("reveal", self.questions, self._on_reveal),
            **for_each("explore", self._setups, self._on_explore),
        }
        with self.page.together():
            self._refresh(handle(events, name, value))

    def _text(self, number: str, what: str) -> str:
        return self._kept.get(f"{self._ids[number]} {what}")

    def _put(self, number: str, what: str, text: str) -> None:
        self._kept.put(f"{self._ids[number]} {what}", text)

    def _log(self, number: str, line: str) -> None:
        """Add to the list of tries, unless it ends with this line: Enter and then Check are one try."""
        lines = self._text(number, "tries").splitlines()
        if lines[-1:] != [line]:
            self._put(number, "tries", "\n".join([*lines, line]))

    def _on_restore(self, kept: dict[str, str]) -> None:
        self._kept.restore(kept)
        self._revealed, self._checked_empty = set(), set()

    def _on_enter(self, number: str, entry: str) -> None:
        self._kept.typed(f"{self._ids[number]} answer", entry)
        if entry != self._text(number, "checked"):
            self._put(number, "result", "")
        self._checked_empty.discard(number)
        if isinstance(self.questions[number], Numeric) and entry.strip():
            self._on_check(number)

    def _on_check(self, number: str) -> None:
        entry = self._text(number, "answer")
        if not entry.strip():
            self._checked_empty.add(number)
            return
        lead = _lead(self.questions[number].check(entry).right)
        self._put(number, "checked", entry)
        self._put(number, "result", lead)
        self._log(number, f"{lead[0]} {' '.join(entry.split())[:_LONGEST_TRY]}")

    def _on_reveal(self, number: str) -> None:
        self._revealed ^= {number}
        if not self._text(number, "solution"):
            self._put(number, "solution", "Opened.")
            self._log(number, "Opened the solution")

    def _on_explore(self, number: str) -> None:
        if number not in self._explorers:
            setup = self._setups[number]
            keeper = _WithinExercise(setup, self.page)
            self._explorers[number] = explorer_of(named_topic(setup.topic), keeper, dict(setup.start))
            self._made += (self._explorers[number],)

    def _refresh(self, failure: Markup = NOTHING) -> None:
        content = [*map(self._card, self.questions), failure, tag("div", work.BUTTONS, class_="idm-row")]
        self.page.show(work.slots(self.owner, content, self._kept))

    def _card(self, number: str) -> Markup:
        exercise = self.questions[number]
        parts = [
            tag("h3", f"Exercise {number}"),
            tag("fieldset", tag("legend", exercise.asked), self._explorer(number), self._fields(number)),
            tag("div", self._verdict(number), role="status"),
        ]
        if number in self._revealed and self._text(number, "solution"):
            parts.append(tag("p", exercise.solution, class_="idm-solution"))
        return tag("div", parts, class_="idm-exercise")

    def _verdict(self, number: str) -> Markup:
        """Return the verdict on the present entry, if that was checked. The releases did not store which one was."""
        entry = self._text(number, "answer")
        was_checked = self._text(number, "result") and entry and self._text(number, "checked") in (entry, "")
        if not (was_checked or (number in self._checked_empty and not entry.strip())):
            return NOTHING
        right, hint = self.questions[number].check(entry)
        return tag("p", tag("b", _lead(right)), f" {hint}", class_="idm-right" if right else "idm-wrong")

    def _explorer(self, number: str) -> Markup:
        if number in self._explorers:
            return slot(f"{self._explorers[number].owner}-all", "small")
        if number in self._setups:
            return tag(
                "div", button(f"explore:{number}", "Open the explorer", class_="idm-go"), class_="idm-row"
            )
        return NOTHING

    def _fields(self, number: str) -> list[Markup]:
        """Return where the answer is given, and the buttons beside it."""
        exercise = self.questions[number]
        reveal = "Hide the solution" if number in self._revealed else "Show the solution"
        buttons = [button(f"check:{number}", "Check"), button(f"reveal:{number}", reveal)]
        field = {"data_name": f"enter:{number}", "data_keep": f"{self._ids[number]} answer"}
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
            choices = exercise.options if isinstance(exercise, Pick) else ()
            listed = "".join(f"\n- {choice}" for choice in choices)
            lines.append(f"**Exercise {number}.** {exercise.asked}\n{listed}")
        listing = {"text/plain": f"<{len(lines)} exercises>", "text/markdown": "\n\n".join(lines)}
        return super()._repr_mimebundle_(**options) | listing


class _WithinExercise(Keeper):
    """Keeps the settings of an exercise's explorer, which shows only what the exercise needs."""

    def __init__(self, setup: Setup, page: Page) -> None:
        topic = named_topic(setup.topic)
        self.page, self.workspace = page, Workspace([topic])
        heading = tag("b", topic.label)
        self.in_focus = Focus(
            setup.controls, setup.panels, setup.numbers, sentence=False, brief=True, heading=heading
        )


def _lead(right: bool) -> str:
    return "✓ Right." if right else "✗ Not yet."
