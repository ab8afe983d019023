"""What an explorer knows: its result and baseline for the workspace's settings. There is no HTML here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

from idm_explore.model.coverage import BeyondTable
from idm_explore.model.disease import rates_now
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import AccuracyWarning, InputError, NotApplicable
from idm_explore.scenarios.diseases import disease_of
from idm_explore.scenarios.scenario import scenario_cautions
from idm_explore.widgets.topic import Settings, Task, Topic
from idm_explore.widgets.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Answer:
    """One computation: the ``result`` of ``settings`` and the ``doubts`` about it, or None and the reason why."""

    settings: Settings
    result: Any = None
    doubts: Sequence[str] = ()

    @property
    def refused(self) -> bool:
        return self.result is None and bool(self.doubts)


NO_ANSWER = Answer({})


class Display(Protocol):
    """What shows a state."""

    def together(self) -> AbstractContextManager[None]:
        """Treat all that is done within as one action."""

    def draw(self, answer: Answer, baseline: Answer, new_axes: bool) -> None:
        """Show what the state is about to become. If this raises, the state stays as it is."""

    def refresh(self) -> None:
        """Show the rest, now that the state has changed."""

    def progress(self, task: Task, done: float | None) -> None:
        """Show the share of a task that is done, or that it has ended."""


class _Done(NamedTuple):
    """The ``outcome`` of a task, and the settings that it ``rests_on``."""

    outcome: object
    rests_on: Settings


class State:
    """Settings in, one computation, one redraw. If any of it raises, nothing has changed.

    ``home`` holds the settings that Reset returns to.
    """

    display: Display

    def __init__(self, topic: Topic, workspace: Workspace, home: Settings) -> None:
        self.topic, self.workspace, self.home = topic, workspace, home
        self.answer = self.baseline = NO_ANSWER
        self.held: list[Mapping[str, object]] | None = None  #: see `holding`
        self._pinned = False
        self._edition = workspace.edition
        self._rates: list[float] | None = None  # behind the baseline; a user's variable may change them
        self._done: dict[str, _Done] = {}

    @property
    def settings(self) -> Settings:
        """The present settings. Another tab may have changed them since the last ``answer``."""
        settings = self.workspace.settings(self.topic.name)
        for changes in self.held or ():
            settings = self.topic.changed(settings, changes)
        return settings

    def change(self, changes: Mapping[str, object]) -> None:
        """Check some settings, and apply them unless changes are being held."""
        with self.display.together():
            settings = self.topic.changed(self.settings, changes)
            if self.held is None:
                self.apply(settings)
            else:
                self.held.append(changes)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Gather the changes that are made within, and apply them as one. A failure drops them all."""
        if self.held is not None:
            yield
            return
        self.held = []
        try:
            yield
            settings, waiting = self.settings, bool(self.held)
        finally:
            self.held = None
        with self.display.together():
            if waiting:
                self.apply(settings)

    def apply(self, settings: Settings, restart: bool = False) -> None:
        """Go to complete settings. With ``restart``, the baseline is the start again even if one was pinned."""
        with self.display.together():
            start = self._start(settings)
            rates = rates_now(disease_of(settings)) if self.topic.has_disease else []
            new_start = restart or start != self._start(self.answer.settings) or rates != self._rates
            answer, baseline = self.compute(settings), self.baseline
            if self.topic.baseline and (restart or (new_start and not self._pinned)):
                baseline = answer if settings == start else self.compute(start)
            self.display.draw(answer, baseline, new_axes=new_start)
            self._note(rates)
            self.answer, self.baseline = answer, baseline
            if self.held:
                self.held = []
            if restart:
                self._pinned = False
            self.workspace.record(self.topic.name, settings)
            self.display.refresh()

    def _note(self, rates: list[float]) -> None:
        """The first tab to find that a variable of the user's has changed the rates tells the others."""
        if self._rates and rates != self._rates and self._edition == self.workspace.edition:
            self.workspace.edition += 1
        self._rates, self._edition = rates, self.workspace.edition

    def catch_up(self) -> None:
        """Follow shared settings that another tab has changed. If they fail here, the answer says why."""
        new_rates = self.topic.has_disease and self._edition != self.workspace.edition
        if self.settings == self.answer.settings and not new_rates:
            return
        with self.display.together():
            settings = self.settings
            try:
                self.apply(settings)
            except Exception as error:
                self.answer = Answer(settings, None, [str(error)])
                self._rates, self._edition = None, self.workspace.edition
                self.display.draw(self.answer, self.baseline, new_axes=True)
                self.display.refresh()

    def pin(self) -> None:
        """Make the present answer the baseline."""
        with self.display.together():
            self.catch_up()
            self.display.draw(self.answer, self.answer, new_axes=False)
            self.baseline, self._pinned = self.answer, True

    def reset(self) -> None:
        """Return to the starting settings."""
        with self.display.together():
            self.apply(self._start(self.settings), restart=True)

    def start_from(self, home: Settings) -> None:
        """Begin again from other settings, with no task done."""
        self.home, self._done = home, {}
        self.apply(home, restart=True)

    def run(self, name: str) -> object:
        """Do a task, unless its outcome is known already, and return that."""
        tasks = {task.name: task for task in self.topic.tasks}
        if name not in tasks:
            raise InputError(f"There is no task {name!r}; this explorer has {', '.join(tasks) or 'none'}.")
        with self.display.together():
            task, settings = tasks[name], self.settings
            outcome = self._outcome(task, settings)
            if outcome is None:
                self.display.progress(task, 0)
                try:
                    outcome = task.run(dict(settings), partial(self.display.progress, task))
                finally:
                    self.display.progress(task, None)
                self._done[name] = _Done(outcome, {each: settings[each] for each in task.depends})
            self.change(task.moves(outcome) if task.moves else {})
        return outcome

    def result(self) -> Any:
        """Return the present result, or raise an InputError with the reason for having none."""
        self.catch_up()
        if self.answer.refused:
            raise NotApplicable(f"There is no result under these settings. {self.answer.doubts[0]}")
        return self.answer.result

    def inputs(self, settings: Settings) -> Settings:
        """Return what the topic computes from: the settings, and the outcome of each task if it still holds."""
        return settings | {task.name: self._outcome(task, settings) for task in self.topic.tasks}

    def compute(self, settings: Settings) -> Answer:
        """Return the answer for any settings, and change nothing."""
        with collecting(BeyondTable, AccuracyWarning) as raised:
            try:
                result = self.topic.compute(self.inputs(settings))
            except NotApplicable as reason:
                return Answer(settings, None, [str(reason)])
            doubts = scenario_cautions(settings) if self.topic.has_disease else []
        doubts += [str(each) for each in raised if isinstance(each, BeyondTable)]
        inaccurate = [str(each) for each in raised if isinstance(each, AccuracyWarning)]
        return Answer(settings, result, doubts + inaccurate[:1])  # those differ only in their ages

    def _outcome(self, task: Task, settings: Settings) -> object:
        done = self._done.get(task.name)
        if done and all(settings[name] == value for name, value in done.rests_on.items()):
            return done.outcome
        return None

    def _start(self, settings: Settings) -> Settings:
        """Return ``home``, or else the start of the other scenario that these settings name."""
        start = self.topic.start(settings)
        return self.home if start == self.topic.start(self.home) else start
