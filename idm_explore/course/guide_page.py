"""An explorer that shows one task at a time, with only what that task needs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import escape
from typing import Any

from idm_explore.course import work
from idm_explore.course.tasks import Guide, Task
from idm_explore.model.errors import InputError
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.events import TEXT, WORK, Event, Events, for_each
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.page import button
from idm_explore.widgets.table_steps import TableExplorer
from idm_explore.widgets.topic import Topic


class Guided(Explorer):
    """``go(k)`` sets up task k, counted from 1.

    The browser keeps the student's work under ``key``, which several guides of a lecturer's ``own`` may share.
    """

    def __init__(self, guide: Guide, key: str, title: str, own: bool = False) -> None:
        topic = named_topic(guide.topic)
        _check(guide, topic)
        self.guide, self._part = guide, (key, title, "tasks")
        self._marks = [work.mark(task.title, task.predict, task.do) if own else "" for task in guide.tasks]
        #: The id under which the open task is kept.
        self._place = f"at{work.mark(*self._marks)}" if own else "at"
        self.at, self._everything, self._revealed = 1, False, False
        self._predictions: dict[int, str] = {}
        self._guessed: set[int] = set()  # whose prediction has been made, which opens the task
        self._done: set[int] = set()
        self._moved = self._asks = False
        super().__init__(topic, **guide.start(self.task))
        if self.task.tables:
            self.go(1)

    @property
    def task(self) -> Task:
        return self.guide.tasks[self.at - 1]

    def go(self, number: int) -> None:
        """Show a task, with the explorer as that task wants it."""
        if number not in range(1, len(self.guide.tasks) + 1):
            raise InputError(f"There is no task {number!r}; choose one from 1 to {len(self.guide.tasks)}.")
        self.at, self._revealed, self._asks = number, False, False
        with self.page.together():
            self.reset()
            self._show({"all": self._html()})

    def reset(self) -> None:
        """Set the present task up again."""
        self._home = self.topic.changed(self.topic.start({}), self.guide.start(self.task))
        with self.page.together():
            for each in self._tasks.values():
                each.forget()
            self._apply(self._home, restart=True)
            for role, text in self.task.tables.items():
                self.hear(f"text:{role}", text)
                self.hear(f"paste:{role}")

    def hear(self, name: str, value: Any = None) -> None:
        with self.page.together():
            super().hear(name, value)
            if name.partition(":")[0] in ("restore", "guess", "predict", "reveal", "everything"):
                self._show({"all": self._html()})

    def _events(self) -> Events:
        return {
            **super()._events(),
            **for_each("go", range(1, len(self.guide.tasks) + 1), self._on_go),
            "guess": Event(self._on_guess, TEXT),
            "predict": Event(self._on_predict),
            "reveal": Event(self._on_reveal),
            "everything": Event(self._on_everything),
            "restore": Event(self._on_restore, WORK),
        }

    def _on_go(self, number: int) -> None:
        self._moved = True
        self.go(number)

    def _on_guess(self, text: str) -> None:
        self._predictions[self.at] = text

    def _on_predict(self) -> None:
        self._asks = not self._predictions.get(self.at, "").strip()
        self._guessed |= set() if self._asks else {self.at}

    def _on_reveal(self) -> None:
        self._revealed = not self._revealed
        self._done.add(self.at)

    def _on_everything(self) -> None:
        self._everything = not self._everything

    def _on_restore(self, kept: dict[str, str]) -> None:
        numbers = range(1, len(self.guide.tasks) + 1)
        self._predictions = {k: kept.get(self._id(k, "a prediction"), "") for k in numbers}
        self._guessed = {k for k in numbers if kept.get(self._id(k, "opened"))}
        self._done = {k for k in numbers if kept.get(self._id(k, "result"))}
        self._moved = self._revealed = False
        if (at := next((k for k in numbers if str(k) == kept.get(self._place)), 1)) != self.at:
            self.go(at)

    def _id(self, number: int, what: str) -> str:
        return f"1 {number}{self._marks[number - 1]} {what}"

    @property
    def _waiting_for_guess(self) -> bool:
        return bool(self.task.predict) and self.at not in self._guessed

    def _html(self) -> str:
        notes = work.note(self._place, str(self.at)) * self._moved
        notes += "".join(work.note(self._id(k, "opened"), "yes") for k in sorted(self._guessed))
        notes += "".join(
            work.note(self._id(k, "result"), "✓ Opened.", "The lesson's answer:") for k in sorted(self._done)
        )
        look = (
            "idm-guided" + " idm-focused" * (not self._everything) + " idm-guessing" * self._waiting_for_guess
        )
        content = f"<style>{self._hiding()}</style>{super()._html()}{self._foot()}<div hidden>{notes}</div>"
        return work.part(*self._part, len(self.guide.tasks), self.owner, look, content)

    def _heading(self) -> str:
        text = f"**Predict first.** {self.task.predict}" if self._waiting_for_guess else self.task.do
        count = f"Task {self.at} of {len(self.guide.tasks)}{' ✓' * (self.at in self._done)}"
        return (
            f'<h2 data-at="{self.at}"><small>{count}</small> {escape(self.task.title)}</h2><p '
            f'aria-live="polite">{_rich(text)}</p>'
        )

    def _actions(self) -> str:
        return (
            button("everything", "Show less" if self._everything else "Show everything") + super()._actions()
        )

    def _sidebar(self, featured: Sequence[str] | None = None) -> str:
        return super()._sidebar(None if self._everything else self.task.controls)

    def _hiding(self) -> str:
        """Return the style that hides what the task does not need."""
        task, topic, hidden = self.task, self.topic, []
        if task.panels is not None:
            others = (k for k in range(len(topic.panels)) if k + 1 not in task.panels)
            hidden += [f'.idm-card:has(> [data-slot$="-panel-{k}"])' for k in others]
        if task.numbers is not None:
            hidden += [
                f"dl > :nth-child({k})" for k in range(1, len(topic.headlines) + 1) if k not in task.numbers
            ]
        if task.controls is not None:
            names = [f"set-{p.name}" for p in topic.parameters] + [f"run-{name}" for name in self._tasks]
            hidden += [
                f'.idm-main > [data-slot$="-{name}"]' for name in names if name[4:] not in task.controls
            ]
        if isinstance(self, TableExplorer):
            hidden += [".idm-grid", ".idm-main > .idm-result"] + [".idm-preview"] * (
                task.panels is not None and len(task.panels) > 1
            )
        hidden += [".idm-summary > p:not(.idm-caution)"] * (not task.sentence)
        hidden += [".idm-summary > p", ".idm-teaches"] * (task.spoiler and not self._revealed)
        return f'.idm-focused[data-owner="{self.owner}"] :is({", ".join(hidden)}) {{ display: none !important; }}'

    def _foot(self) -> str:
        k, task = self.at, self.task
        if self._waiting_for_guess:
            label = f"Task {k}, prediction. {task.predict}".replace("**", "")
            middle = (
                '<label>Your prediction<textarea rows="2" data-name="guess" '
                f"{work.kept(self._id(k, 'a prediction'), label)}></textarea></label>"
                f'<div><p role="status">{"Write a few words first. A guess is enough." * self._asks}</p>'
                f"""{button("predict", "Keep it and try", 'class="idm-go"')}</div>"""
            )
        else:
            label = f"Task {k}. {task.title}. {task.do}".replace("**", "")
            guess = f"<p>You predicted: <q>{escape(self._predictions.get(k, ''))}</q></p>" * bool(
                task.predict
            )
            answer = "".join(f"<p>{_rich(each)}</p>" for each in task.see.split("\n\n"))
            middle = (
                f'<div><label>Why? In your own words<textarea rows="2" {work.kept(self._id(k, "b why"), label)}>'
                f"</textarea></label>{guess}</div>"
                f'<div role="status">{f"<div class=idm-solution>{answer}</div>" * self._revealed}</div>'
            )
        reveal = button("reveal", "Hide the answer" if self._revealed else "What you should see") * (
            not self._waiting_for_guess
        )
        back = button(f"go:{k - 1}", "← Back", "disabled" * (k == 1))
        onward = button(f"go:{k + 1}", "Next task →", 'class="idm-go"' * self._revealed) * (
            k < len(self.guide.tasks)
        )
        return (
            f'<div class="idm-foot">{middle}<div class="idm-row">{back}{reveal}{onward}<span></span>'
            f"{work.BUTTONS}</div></div>"
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        listing = {"text/plain": f"<{len(self.guide.tasks)} tasks>", "text/markdown": self.guide.markdown()}
        return super()._repr_mimebundle_(**options) | listing


def guided(guide: Guide, key: str, title: str, own: bool = False) -> Guided:
    """Return the guide in its topic's own kind of explorer."""
    view = named_topic(guide.topic).view
    return (type("Guided", (Guided, view), {}) if view else Guided)(guide, key, title, own)


def _rich(text: str) -> str:
    return re.sub(r"\*\*(.+?\*?)\*\*", r"<b>\1</b>", escape(text))


def _check(guide: Guide, topic: Topic) -> None:
    """Refuse a lecturer's slip at once, and not when a student reaches that task."""
    if not guide.tasks or not all(isinstance(task, Task) for task in guide.tasks):
        raise InputError("Give a list of at least one course.Task.")
    names = [p.name for p in topic.parameters] + [each.name for each in topic.tasks]
    for k, task in enumerate(guide.tasks, 1):
        try:
            topic.changed(topic.start({}), guide.start(task))
            for what, given, known in (
                ("control", task.controls, names),
                ("panel", task.panels, range(1, len(topic.panels) + 1)),
                ("number", task.numbers, range(1, len(topic.headlines) + 1)),
                ("table", task.tables, getattr(topic.view, "steps", ())),
            ):
                if unknown := [each for each in given or () if each not in known]:
                    raise InputError(f"There is no {what} {unknown[0]!r}; give a list from {list(known)}.")
        except InputError as error:
            raise InputError(f"In task {k}: {error}") from None
