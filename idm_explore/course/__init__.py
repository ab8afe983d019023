"""What lessons are built from, besides the library and the explorers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from numpy.typing import ArrayLike

from idm_explore.course.exercise_page import Exercises
from idm_explore.course.guide_page import Guided, guided
from idm_explore.course.lessons import lesson
from idm_explore.course.pictures import Still
from idm_explore.course.questions import Exercise, Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.plots import Axis, Chart, Line, Panel, Points, Quantity
from idm_explore.plots import quantities as q
from idm_explore.widgets.dashboard import named_topic

__all__ = ["Mistake", "Numeric", "Pick", "Task", "exercises", "figure", "guide", "plot", "varied", "warm_up"]

_DASHES = ((), (3.5, 1.5), (1, 1.2), (5, 1.5, 1, 1.5))
_LOOKS = {
    "prevalence": q.PREVALENCE,
    "incidence": q.INCIDENCE,
    "R": q.RELATIVE_MORTALITY,
    "error": q.ERROR,
    "onset": q.ONSET,
}


def guide(
    topic: int | str, tasks: Sequence[Task] = (), /, *, name: str = "My lesson", **settings: Any
) -> Guided:
    """Return the guided explorer of a lesson by its number, or an explorer by its name with your own ``tasks``.

    Keywords are settings that all tasks start from. The browser keeps the student's work under the lesson's ``name``.
    """
    if isinstance(topic, str):
        return guided(Guide(topic, tasks, settings), name, name, own=True)
    return guided(lesson(topic).guide, str(topic), lesson(topic).heading)


def exercises(
    number: int | Sequence[Exercise], *, seed: int | None = None, name: str = "My lesson"
) -> Exercises:
    """Return a lesson's exercises, or a list of your own, which check themselves. A ``seed`` draws other inputs."""
    if isinstance(number, list | tuple):
        questions, key, title = {str(k): each for k, each in enumerate(number, 1)}, name, name
    else:
        chosen = lesson(number)
        questions, key, title = chosen.numbered, str(chosen.number), chosen.heading
    if seed is not None:
        questions = {label: each.variant(seed) for label, each in questions.items()}
        key, title = f"{key}-variant-{seed}", f"{title}, variant {seed}"
    return Exercises(questions, key, title, own=isinstance(number, list | tuple))


def warm_up(number: int) -> Exercises:
    """Return the exercises that a lesson sets before its theory."""
    return Exercises(lesson(number).warm_up, str(number), lesson(number).heading, "warm-up")


def figure(topic: str, *panels: int, **settings: Any) -> Still:
    """Return a still picture of some of an explorer's panels, counted from 1, at the given settings."""
    chosen = named_topic(topic)
    inputs = chosen.changed(chosen.start({}), settings) | {task.name: None for task in chosen.tasks}
    shown = [chosen.panels[k - 1] for k in panels] or chosen.panels
    return Still(shown, chosen.compute(inputs))


def plot(
    x: ArrayLike,
    curves: Mapping[str, ArrayLike],
    y_label: str,
    *,
    x_label: str = "Age (years)",
    points: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
    look: str = "prevalence",
    log: bool = False,
) -> Still:
    """Return a picture of ``curves`` over ``x``, and of ``points``, each by its label.

    ``look`` gives the curves the colour of their quantity: "prevalence", "incidence", "R", "error" or "onset".
    """
    colour = _LOOKS[look].colour
    marks: list[Any] = [
        Line(Quantity(label, colour, dash), x, y) for (label, y), dash in zip(curves.items(), cycle(_DASHES))
    ]
    for (label, xy), marker in zip((points or {}).items(), cycle("oX")):
        marks.append(Points(Quantity(label, q.ESTIMATE.colour, marker=marker), *xy))
    chart = Chart(Axis(x_label, tight=True), Axis(y_label, () if log else (0,), log=log), lambda _: marks)
    return Still([Panel(f"{y_label} by {x_label[0].lower()}{x_label[1:]}", chart)], None)
