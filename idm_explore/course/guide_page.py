"""A guide holds an explorer, and shows one task at a time with only what that task needs."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from idm_explore.course import states, work
from idm_explore.course.guide_view import Offer, focus_of, guide_html
from idm_explore.course.progress import Progress
from idm_explore.course.sketch import Sketch, sketch_of
from idm_explore.course.tasks import Guide, Task
from idm_explore.model.errors import InputError
from idm_explore.widgets.controls import PLOTS_KEPT
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.events import TEXT, WORK, Event, for_each
from idm_explore.widgets.explorer import explorer_of
from idm_explore.widgets.focus import Focus
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.traits import Observable
from idm_explore.widgets.workspace import Workspace


class Guided(Observable, Keeper):
    """``go(k)`` sets up task k, counted from 1. It has the traits and the calls of its ``explorer`` too.

    The browser keeps the student's work as that ``part`` of a lesson.
    """

    def __init__(self, guide: Guide, part: work.Part, **box: object) -> None:
        topic = named_topic(guide.topic)
        # A lecturer's are made at once, to refuse a slip. The others wait until they are needed.
        sketched = [k for k, task in enumerate(guide.tasks, 1) if part.own and task.sketch is not None]
        sketches = {k: sketch_of(guide, k) for k in sketched}
        super().__init__(None, **box)
        self.guide, self.workspace = guide, Workspace([topic])
        self._progress = Progress(guide.tasks, part.own)
        self._sketches = sketches
        self.in_focus = focus_of(self._progress)
        with self._closed_on_failure(), self.page.together():
            self.explorer = explorer_of(topic, self, guide.start(self.task))
            self._made += (self.explorer,)
            states.give_only(self.explorer, self.task.tables)
            self.page.show({"page": part.html(self.owner, "idm-guided")})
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
            self._set_up()

    def reset(self) -> None:
        """Set the present task up again."""
        topic = self.explorer.topic
        with self.page.together():
            self.explorer._state.start_from(topic.settings_at(self.guide.start(self.task)))
            states.give_only(self.explorer, self.task.tables)

    def hear(self, name: str, value: object = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        progress = self._progress
        events = {
            **for_each("go", progress.tasks, self.go),
            **for_each("state", range(len(self.task.states)), self._set_state, failure=PLOTS_KEPT),
            "reset": Event(self.reset, failure=PLOTS_KEPT),
            "guess": Event(partial(progress.enter, "a prediction"), TEXT),
            "sketch": Event(partial(progress.enter, "sketch"), TEXT),
            "predict": Event(partial(self._then_show, self._predict)),
            "reveal": Event(partial(self._then_show, progress.toggle_answer)),
            "everything": Event(partial(self._then_show, progress.toggle_everything)),
            "restore": Event(self._restore, WORK),
            "catch-up": Event(self._catch_up, WORK),
        }
        self.explorer._controls.hear(name, value, events)

    def recorded(self) -> None:
        if "explorer" in vars(self):
            self._progress.keep_place(states.state_of(self.explorer))
            self._show()

    def _set_up(self) -> None:
        self.in_focus = focus_of(self._progress)
        self.explorer._view.lay_out()
        self.reset()

    def _set_state(self, index: int) -> None:
        self.reset()
        states.follow(self.explorer, states.steps_to(self.task.states[index], self.explorer.topic))

    def _restore(self, kept: dict[str, str]) -> None:
        """Return to where the student stopped."""
        was = self.at, states.state_of(self.explorer)
        self._progress.kept.restore(kept)
        state = self._progress.return_to_place()
        if (self.at, state) == was:
            self.recorded()
            return
        self._set_up()
        steps = states.steps_to(state, self.explorer.topic)
        with suppress(InputError):  # the task may have been changed since, and then begins anew
            states.follow(self.explorer, steps._replace(tables={}))
            self.explorer.set(**steps.settings)  # a button may have moved them

    def _catch_up(self, kept: dict[str, str]) -> None:
        """Take in what the student has done in another tab, and stay at this task."""
        self._progress.kept.restore(kept)
        self._show()

    def _then_show(self, change: Callable[[], None]) -> None:
        change()
        self.recorded()

    def _predict(self) -> None:
        drawn = self._drawn()
        self._progress.predict(self._sketch(self.at).picture(drawn) if drawn else "")

    def _sketch(self, number: int) -> Sketch:
        if number not in self._sketches:
            self._sketches[number] = sketch_of(self.guide, number)
        return self._sketches[number]

    def _drawn(self) -> str:
        return "" if self.task.sketch is None else self._progress.text("sketch")

    def _focus(self) -> Focus:
        """Return the task's focus, with the student's sketch for as long as the disease is the task's."""
        focus, drawn, chooser = focus_of(self._progress), self._drawn(), self.explorer.topic.chooser
        if not drawn:
            return focus
        if chooser:
            now = self.explorer._state
            true = self.task.states[0].get(chooser.name)
            if now.settings[chooser.name] not in (now.home[chooser.name], true):
                return focus
        panel, chart = self.task.sketched
        shows_truth_itself = states.is_in(self.explorer, self.task.states[0], self.task.tables)
        marks = self._sketch(self.at).marks(
            drawn, with_truth=self._progress.answer_is_open and not shows_truth_itself
        )
        return replace(focus, added={panel - 1: {chart - 1: marks}})

    def _show(self) -> None:
        progress, explorer, task = self._progress, self.explorer, self.task
        if (focus := self._focus()) != self.in_focus:
            self.in_focus = focus
            explorer._view.refocus()
        sketch = self._sketch(self.at) if progress.waits_for_prediction and task.sketch is not None else None
        offers = [
            Offer(
                states.described(each, explorer.topic, explorer._state.home),
                states.is_in(explorer, each, task.tables),
            )
            for each in (task.states if progress.answer_is_open else ())
        ]
        self.page.show(
            work.slots(self.owner, guide_html(progress, self.owner, sketch, offers), progress.kept)
        )

    def _adopt(self, saved: Workspace) -> None:
        self.explorer._adopt(saved)

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        return super()._repr_mimebundle_(**options) | {"text/markdown": self.guide.markdown()}
