"""How far a student is with a guide's tasks."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from idm_explore.course import work
from idm_explore.course.tasks import Task


class Progress:
    """Tasks count from 1. The ids of a lecturer's ``own`` tasks have a mark, since several guides may share a key."""

    def __init__(self, tasks: Sequence[Task], own: bool) -> None:
        self.tasks, self.kept = dict(enumerate(tasks, 1)), work.Kept()
        self._ids = {k: work.task_id(k, task, own) for k, task in self.tasks.items()}
        marks = [work.mark(task.title, task.predict, task.do) for task in tasks]
        self._place_id = f"at{work.mark(*marks)}" if own else "at"
        self.at = 1
        self.prediction_was_empty = False
        self.shows_everything = False
        self._wants_answer = False

    @property
    def task(self) -> Task:
        return self.tasks[self.at]

    def id(self, what: str) -> str:
        """Return the id of one of the open task's texts."""
        return f"{self._ids[self.at]} {what}"

    def text(self, what: str) -> str:
        return self.kept.get(self.id(what))

    @property
    def waits_for_prediction(self) -> bool:
        return bool(self.task.predict) and not self.text("opened")

    @property
    def is_done(self) -> bool:
        """Whether the open task's answer has ever been opened."""
        return bool(self.text("result"))

    @property
    def answer_is_open(self) -> bool:
        return self._wants_answer and self.is_done

    def go(self, number: int) -> None:
        self.at, self._wants_answer, self.prediction_was_empty = number, False, False

    def enter(self, what: str, text: str) -> None:
        """Hear the words or the sketch of a prediction, which cannot change once it is handed in."""
        if self.waits_for_prediction:
            self.kept.typed(self.id(what), text)

    def predict(self, picture: str = "") -> None:
        """Hand in the prediction, with the ``picture`` of its sketch if there is one. That opens the task."""
        self.prediction_was_empty = not (picture or self.text("a prediction").strip())
        if not self.prediction_was_empty:
            self.kept.put(self.id("picture"), picture)
            self.kept.put(self.id("opened"), "yes")

    def toggle_answer(self) -> None:
        self._wants_answer = not self.answer_is_open
        self.kept.put(self.id("result"), "✓ Opened.")

    def toggle_everything(self) -> None:
        self.shows_everything = not self.shows_everything

    def keep_place(self, state: Mapping[str, object]) -> None:
        """Store the open task, with the ``state`` that its explorer is in."""
        place = {"task": self.at, "state": state, "answer": self.answer_is_open, "all": self.shows_everything}
        self.kept.put(self._place_id, json.dumps(place))

    def return_to_place(self) -> Mapping[str, object]:
        """Go to where the student stopped, and return the state of the explorer there."""
        try:
            place = json.loads(self.kept.get(self._place_id))
        except (ValueError, RecursionError):
            place = {}
        self.kept.typed(self._place_id, "")  # so that the browser is told anew, and knows it for this tab's
        if not isinstance(place, dict):  # the releases stored the task's number alone
            place = {"task": place}
        self.go(next((k for k in self.tasks if k == place.get("task")), 1))
        self._wants_answer, self.shows_everything = place.get("answer") is True, place.get("all") is True
        state = place.get("state")
        return state if isinstance(state, dict) else {}
