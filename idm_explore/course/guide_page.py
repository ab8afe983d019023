"""A guide holds an explorer, and shows one task at a time with only what that task needs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from idm_explore.course import work
from idm_explore.course.guide_view import focus_of, guide_html
from idm_explore.course.progress import Progress
from idm_explore.course.tasks import Guide, Task
from idm_explore.model.errors import InputError
from idm_explore.widgets.controls import PLOTS_KEPT
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.events import TEXT, WORK, Event, for_each
from idm_explore.widgets.explorer import explorer_of
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.tables.explorer import TableExplorer
from idm_explore.widgets.topic import Topic
from idm_explore.widgets.traits import Observable
from idm_explore.widgets.workspace import Workspace


class Guided(Observable, Keeper):
    """``go(k)`` sets up task k, counted from 1. It has the traits and the calls of its ``explorer`` too.

    The browser keeps the student's work under ``key``, which several guides of a lecturer's ``own`` may share.
    """

    def __init__(self, guide: Guide, key: str, title: str, own: bool = False, **box: object) -> None:
        topic = named_topic(guide.topic)
        _check(guide, topic)
        super().__init__(None, **box)
        self.guide, self.workspace = guide, Workspace([topic])
        self._progress, self._part = Progress(guide.tasks, own), work.Part(key, title, "tasks")
        self.in_focus = focus_of(self._progress)
        with self._closed_on_failure(), self.page.together():
            self.explorer = explorer_of(topic, self, guide.start(self.task))
            self._made += (self.explorer,)
            self._paste_tables()
            self._show()
        self.page.listen(self.owner, self.hear)  # in the explorer's place
        self._expose(self.explorer._state)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "explorer" not in vars(self):
            raise AttributeError(f"A guide has no attribute {name!r}.")
        return getattr(self.explorer, name)

    def __repr__(self) -> str:
        return f"<{len(self.guide.tasks)} tasks>"

    @property
    def at(self) -> int:
        """The number of the open task."""
        return self._progress.at

    @property
    def task(self) -> Task:
        return self._progress.task

    def go(self, number: int) -> None:
        """Show a task, with the explorer as that task wants it."""
        if number not in range(1, len(self.guide.tasks) + 1):
            raise InputError(f"There is no task {number!r}; choose one from 1 to {len(self.guide.tasks)}.")
        with self.page.together():
            self._progress.go(number)
            self.in_focus = focus_of(self._progress)
            self.reset()
            self.explorer._view.lay_out()
            self._show()

    def reset(self) -> None:
        """Set the present task up again."""
        topic = self.explorer.topic
        with self.page.together():
            self.explorer._state.start_from(topic.settings_at(self.guide.start(self.task)))
            self._paste_tables()

    def hear(self, name: str, value: object = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        progress = self._progress
        events = {
            **for_each("go", progress.tasks, self._choose_task),
            "reset": Event(self.reset, failure=PLOTS_KEPT),
            "guess": Event(progress.guess, TEXT),
            "predict": Event(partial(self._then_refocus, progress.predict)),
            "reveal": Event(partial(self._then_refocus, progress.toggle_answer)),
            "everything": Event(partial(self._then_refocus, progress.toggle_everything)),
            "restore": Event(self._restore, WORK),
        }
        self.explorer._controls.hear(name, value, events)

    def _choose_task(self, number: int) -> None:
        self._progress.moved = True
        self.go(number)

    def _restore(self, kept: dict[str, str]) -> None:
        stopped_at = self._progress.restore(kept)
        if stopped_at == self.at:
            self._refocus()
        else:
            self.go(stopped_at)

    def _then_refocus(self, change: Callable[[], None]) -> None:
        change()
        self._refocus()

    def _refocus(self) -> None:
        if (focus := focus_of(self._progress)) != self.in_focus:
            self.in_focus = focus
            self.explorer._view.refocus()
        self._show()

    def _show(self) -> None:
        self.page.show({"page": guide_html(self._progress, self._part, self.owner)})

    def _paste_tables(self) -> None:
        for role, text in self.task.tables.items():
            self.explorer.hear(f"text:{role}", text)
            self.explorer.hear(f"paste:{role}")

    def _adopt(self, saved: Workspace) -> None:
        self.explorer._adopt(saved)

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        return super()._repr_mimebundle_(**options) | {"text/markdown": self.guide.markdown()}


def _check(guide: Guide, topic: Topic) -> None:
    """Refuse a lecturer's slip at once, and not when a student reaches that task."""
    if not guide.tasks or not all(isinstance(task, Task) for task in guide.tasks):
        raise InputError("Give a list of at least one course.Task.")
    names = [p.name for p in topic.parameters] + [each.name for each in topic.tasks]
    roles = topic.view.steps if topic.view and issubclass(topic.view, TableExplorer) else {}
    for k, task in enumerate(guide.tasks, 1):
        try:
            topic.settings_at(guide.start(task))
            for what, given, known in (
                ("control", task.controls, names),
                ("panel", task.panels, range(1, len(topic.panels) + 1)),
                ("number", task.numbers, range(1, len(topic.headlines) + 1)),
                ("table", task.tables, roles),
            ):
                if unknown := [each for each in given or () if each not in known]:
                    raise InputError(f"There is no {what} {unknown[0]!r}; give a list from {list(known)}.")
        except InputError as error:
            raise InputError(f"In task {k}: {error}") from None
