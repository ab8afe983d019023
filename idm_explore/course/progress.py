"""How far a student is with a guide's tasks, and the ids under which the browser keeps that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from idm_explore.course import work
from idm_explore.course.tasks import Task


class Progress:
    """Tasks count from 1. The ids of a lecturer's ``own`` tasks have a mark, since several guides may share a key."""

    def __init__(self, tasks: Sequence[Task], own: bool) -> None:
        self.tasks = dict(enumerate(tasks, 1))
        self._marks = {
            k: work.mark(task.title, task.predict, task.do) if own else "" for k, task in self.tasks.items()
        }
        self.place_id = f"at{work.mark(*self._marks.values())}" if own else "at"  #: of the open task
        self.at = 1
        self.predictions: dict[int, str] = {}
        self.predicted: set[int] = set()  #: whose prediction has been handed in, which opens the task
        self.done: set[int] = set()  #: whose answer has ever been opened
        self.moved = False  #: whether the student has chosen a task since the page was opened
        self.answer_is_open = False
        self.prediction_was_empty = False
        self.shows_everything = False

    @property
    def task(self) -> Task:
        return self.tasks[self.at]

    @property
    def waits_for_prediction(self) -> bool:
        return bool(self.task.predict) and self.at not in self.predicted

    def id(self, number: int, what: str) -> str:
        return f"1 {number}{self._marks[number]} {what}"

    def go(self, number: int) -> None:
        self.at, self.answer_is_open, self.prediction_was_empty = number, False, False

    def guess(self, text: str) -> None:
        self.predictions[self.at] = text

    def predict(self) -> None:
        self.prediction_was_empty = not self.predictions.get(self.at, "").strip()
        if not self.prediction_was_empty:
            self.predicted.add(self.at)

    def toggle_answer(self) -> None:
        self.answer_is_open = not self.answer_is_open
        self.done.add(self.at)

    def toggle_everything(self) -> None:
        self.shows_everything = not self.shows_everything

    def restore(self, kept: Mapping[str, str]) -> int:
        """Take in what the browser has kept, and return the task at which the student stopped."""
        self.predictions = {k: kept.get(self.id(k, "a prediction"), "") for k in self.tasks}
        self.predicted = {k for k in self.tasks if kept.get(self.id(k, "opened"))}
        self.done = {k for k in self.tasks if kept.get(self.id(k, "result"))}
        self.moved = self.answer_is_open = False
        return next((k for k in self.tasks if str(k) == kept.get(self.place_id)), 1)
