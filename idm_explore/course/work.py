"""Python's end of `browser/work.js`, which keeps a student's work as text by id.

An id is the place of a task or exercise in its lesson, its number, and then what the text is, as in "2 1.3 answer".
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import NamedTuple

from markupsafe import Markup

from idm_explore.course.lessons import LESSONS, Lesson
from idm_explore.course.questions import Exercise, Pick
from idm_explore.course.tasks import Task
from idm_explore.plots.markup import Content, joined, tag
from idm_explore.widgets.elements import slot, style

WARM_UP, TASKS, EXERCISES = 0, 1, 2  # the places, in the order of the file to hand in

BUTTONS = joined(
    tag("button", "Download my work", type="button", data_mine="save", title="All lessons, in one file"),
    tag(
        "label",
        "Load my work",
        tag("input", type="file", accept=".html,.htm", data_mine="load"),
        class_="idm-upload",
        title="Go on from a file that you downloaded",
    ),
    tag(
        "button",
        "Clear my work",
        type="button",
        data_mine="clear",
        title="All lessons, for a shared computer",
    ),
)


class Kept:
    """A copy of what the browser keeps of one lesson.

    Another tab may be ahead of it. So the browser is sent only what was `put` here, and takes each such note once.
    """

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self._notes: dict[str, int] = {}  # the serial number of each id's last note
        self._serial = 0

    def get(self, name: str) -> str:
        return self._texts.get(name, "")

    def typed(self, name: str, text: str) -> None:
        """Hear of a field's text, which the browser has stored already."""
        self._texts[name] = text

    def put(self, name: str, text: str) -> None:
        """Have the browser store a text."""
        if text != self.get(name):
            self._serial += 1
            self._texts[name], self._notes[name] = text, self._serial

    def restore(self, texts: Mapping[str, str]) -> None:
        """Take in all that the browser has."""
        self._texts, self._notes = dict(texts), {}

    def notes(self) -> Markup:
        return joined(
            tag("span", data_note=name, data_serial=serial, data_text=self.get(name))
            for name, serial in self._notes.items()
        )


class Part(NamedTuple):
    """A part of the lesson that is stored under ``key`` and handed in under ``title``.

    The ``outline`` has the label of each id that is handed in, so that what is left unanswered is listed too.
    """

    key: str
    title: str
    outline: Mapping[str, str]
    own: bool = False  #: whether it is a lecturer's, whose ids have a `mark`

    def html(self, owner: str, look: str) -> Markup:
        """Return the part around its slots "work", for its content, and "notes"."""
        return style("course.css", "idm_explore.course") + tag(
            "div",
            slot(f"{owner}-work"),
            slot(f"{owner}-notes", hidden=True),
            class_=look,
            data_owner=owner,
            data_work=self.key,
            data_title=self.title,
            data_outline=json.dumps(dict(self.outline)),
            data_course=json.dumps({each.number: each.heading for each in LESSONS}),
        )


def slots(owner: str, content: Content, kept: Kept) -> dict[str, Content]:
    """Return what fills the two slots of a `Part`."""
    return {f"{owner}-work": content, f"{owner}-notes": kept.notes()}


def mark(*wording: str) -> str:
    """Return what tells a lecturer's task or question from another of the same number under the same name."""
    return " #" + sha256("\n".join(wording).encode(errors="replace")).hexdigest()[:8]


def task_id(number: int, task: Task, own: bool) -> str:
    """Return how the ids of a task begin."""
    return f"{TASKS} {number}{mark(task.title, task.predict, task.do) if own else ''}"


def exercise_id(place: int, number: str, exercise: Exercise, own: bool) -> str:
    """Return how the ids of an exercise begin."""
    options = exercise.options if isinstance(exercise, Pick) else ()
    return f"{place} {number}{mark(exercise.asked, *options) if own else ''}"


def task_outline(tasks: Sequence[Task], own: bool) -> dict[str, str]:
    outline: dict[str, str] = {}
    for k, task in enumerate(tasks, 1):
        labels = {"b why": f"Task {k}. {task.title}. {task.do}"}
        if task.predict:
            labels["a prediction"] = f"Task {k}, prediction. {task.predict}"
        labels |= {f"point {n}": point for n, point in enumerate(task.points, 1)}
        outline |= {
            f"{task_id(k, task, own)} {what}": text.replace("**", "") for what, text in labels.items()
        }
    return outline


def exercise_outline(place: int, questions: Mapping[str, Exercise], own: bool) -> dict[str, str]:
    return {
        f"{exercise_id(place, number, exercise, own)} answer": f"Exercise {number}. {exercise.asked}"
        for number, exercise in questions.items()
    }


def part_of(lesson: Lesson) -> Part:
    """Return a part of a shipped lesson. It has the whole lesson's outline, in case the others are never shown."""
    outline = exercise_outline(WARM_UP, lesson.warm_up, own=False)
    outline |= task_outline(lesson.guide.tasks, own=False)
    outline |= exercise_outline(EXERCISES, lesson.numbered, own=False)
    return Part(str(lesson.number), lesson.heading, outline)
