"""Refuse a lecturer's slip at once, and not when a student reaches it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.course.states import steps_to, table_roles
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.model.errors import InputError
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.topic import Topic


def check_guide(guide: Guide, topic: Topic) -> None:
    if not guide.tasks or not all(isinstance(task, Task) for task in guide.tasks):
        raise InputError("Give a list of at least one course.Task.")
    for k, task in enumerate(guide.tasks, 1):
        try:
            start = topic.settings_at(guide.start(task))
            _check_shown(task, topic)
            _check_among("table", task.tables, table_roles(topic))
            if isinstance(task.points, str):
                raise InputError("points is one text; give a list of two or three.")
            for state in task.states:
                topic.changed(start, steps_to(state, topic).settings)
            if task.sketch is not None:
                _check_sketch(task, topic)
        except InputError as error:
            raise InputError(f"In task {k}: {error}") from None


def check_exercises(exercises: Sequence[object]) -> None:
    for k, exercise in enumerate(exercises, 1):
        try:
            if isinstance(exercise, Pick):
                if not isinstance(exercise.options, Mapping) or None not in exercise.options.values():
                    raise InputError(
                        'Map each option to its hint and the right one to None, as in {"Yes": None}.'
                    )
            elif isinstance(exercise, Numeric):
                _check_numeric(exercise)
            else:
                raise InputError(f"It is {exercise!r:.40}; give a course.Numeric or a course.Pick.")
        except InputError as error:
            raise InputError(f"In exercise {k}: {error}") from None


def _check_numeric(exercise: Numeric) -> None:
    if not all(isinstance(each, Mistake) for each in exercise.mistakes):
        raise InputError("Give its mistakes as a list of course.Mistake.")
    for number in exercise.answer, *(each.value for each in exercise.mistakes):
        if not (callable(number) or isinstance(number, Real)):
            raise InputError(f"{number!r:.40} is no answer; give a number, or a function that returns one.")
    if setup := exercise.explorer:
        topic = named_topic(setup.topic)
        topic.settings_at(setup.start)
        _check_shown(setup, topic)


def _check_shown(wanted: Task | Setup, topic: Topic) -> None:
    """Check the controls, panels and numbers that are to be shown."""
    names = [p.name for p in topic.parameters] + [each.name for each in topic.tasks]
    _check_among("control", wanted.controls, names)
    _check_among("panel", wanted.panels, range(1, len(topic.panels) + 1))
    _check_among("number", wanted.numbers, range(1, len(topic.headlines) + 1))


def _check_among(what: str, given: Iterable[object] | None, known: Sequence[object]) -> None:
    if isinstance(given, str | int):
        raise InputError(f"The {what}s are {given!r}; give a list, as in [{given!r}].")
    if unknown := [each for each in given or () if each not in known]:
        raise InputError(f"There is no {what} {unknown[0]!r}; give a list from {list(known)}.")


def _check_sketch(task: Task, topic: Topic) -> None:
    if not task.predict:
        raise InputError("A sketch needs predict, which says what to draw.")
    steps = steps_to(task.states[0], topic) if task.states else None
    if not steps or not steps.settings or steps.buttons or steps.tables:
        raise InputError(
            "A sketch needs states, whose first has only the settings that give the true curve, "
            'as in states=[{"incidence_level": 2}].'
        )
    panel, chart = task.sketched
    shown = range(1, len(topic.panels) + 1) if task.panels is None else task.panels
    if panel not in shown:
        raise InputError(f"The sketch is on panel {panel!r}; choose one that is shown, from {list(shown)}.")
    charts = range(1, len(topic.panels[panel - 1].charts) + 1)
    if chart not in charts:
        raise InputError(f"The sketch is on chart {chart!r}; panel {panel} has {list(charts)}.")
