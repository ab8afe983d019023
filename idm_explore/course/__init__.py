"""What lessons are built from, besides the library and the explorers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

from numpy.typing import ArrayLike

from idm_explore.course import ridge_map, work
from idm_explore.course.checks import check_exercises, check_guide
from idm_explore.course.exercise_page import Exercises
from idm_explore.course.guide_page import Guided
from idm_explore.course.lessons import lesson
from idm_explore.course.pictures import Still
from idm_explore.course.questions import Exercise, Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.model.checks import one_of
from idm_explore.plots import Axis, Chart, Line, Mark, Panel, Points, Quantity
from idm_explore.plots import quantities as q
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.page import take_box_keywords
from idm_explore.widgets.provenance import described

__all__ = [
    "Mistake",
    "Numeric",
    "Pick",
    "Setup",
    "Task",
    "exercises",
    "figure",
    "guide",
    "plot",
    "ridge",
    "varied",
    "warm_up",
]

_DASHES = ((), (3.5, 1.5), (1, 1.2), (5, 1.5, 1, 1.5))
_LOOKS = {
    "prevalence": q.PREVALENCE,
    "incidence": q.INCIDENCE,
    "R": q.RELATIVE_MORTALITY,
    "error": q.ERROR,
    "onset": q.ONSET,
}


def guide(
    topic: int | str, tasks: Sequence[Task] = (), /, *, name: str = "My lesson", **settings: object
) -> Guided:
    """Return an explorer that leads through tasks, one at a time.

    Parameters
    ----------
    topic : int or str
        The number of a lesson, or the name of a tab for tasks of your own.
    tasks : sequence of Task
        Your own tasks.
    name : str
        The browser keeps the student's work on your own tasks under this name.
    **settings
        Settings that all tasks start from, in the units of their controls; and ``layout``, as for any widget.

    Returns
    -------
    widget
        ``go(k)`` opens task k. It has the traits and the calls of its ``explorer`` too.

    Examples
    --------
    >>> from idm_explore import course
    >>> task = course.Task("Double it", "Set **Incidence** to 2.", "Prevalence less than doubles.")
    >>> guide = course.guide("overview", [task], scenario="diabetes")
    >>> guide.task.title, guide.scenario
    ('Double it', 'diabetes')
    """
    box = take_box_keywords(settings)
    if isinstance(topic, str):
        own = Guide(topic, tasks, settings)
        check_guide(own, named_topic(topic))
        outline = work.task_outline(tasks, own=True)
        return Guided(own, work.Part(str(name), str(name), outline, own=True), **box)
    chosen = lesson(topic)
    shipped = chosen.guide._replace(settings={**chosen.guide.settings, **settings})
    check_guide(shipped, named_topic(shipped.topic))
    return Guided(shipped, work.part_of(chosen), **box)


def exercises(
    number: int | Sequence[Exercise], *, seed: int | None = None, name: str = "My lesson"
) -> Exercises:
    """Return exercises that check themselves.

    Parameters
    ----------
    number : int, or sequence of Numeric and Pick
        The number of a lesson, or your own exercises.
    seed : int, optional
        Draws other inputs for the exercises that vary.
    name : str
        The browser keeps the student's answers to your own exercises under this name.

    Returns
    -------
    widget
        Its ``questions`` are the exercises, by their numbers.

    Examples
    --------
    >>> from idm_explore import course
    >>> list(course.exercises(1).questions)[:2]
    ['1.1', '1.2']
    """
    own = isinstance(number, list | tuple)
    if isinstance(number, list | tuple):
        check_exercises(number)
        questions, key, title = {str(k): each for k, each in enumerate(number, 1)}, str(name), str(name)
    else:
        chosen = lesson(number)
        if seed is None:
            return Exercises(chosen.numbered, work.part_of(chosen))
        questions, key, title = chosen.numbered, str(chosen.number), chosen.heading
    if seed is not None:
        questions = {label: each.variant(seed) for label, each in questions.items()}
        key, title = f"{key}-variant-{seed}", f"{title}, variant {seed}"
    outline = work.exercise_outline(work.EXERCISES, questions, own)
    return Exercises(questions, work.Part(key, title, outline, own))


def warm_up(number: int) -> Exercises:
    """Return the exercises that a lesson sets before its theory.

    Parameters
    ----------
    number : int
        The number of the lesson.

    Returns
    -------
    widget
        As from `exercises`. It is empty if the lesson has none.

    Examples
    --------
    >>> from idm_explore import course
    >>> len(course.warm_up(1).questions) > 0
    True
    """
    return Exercises(lesson(number).warm_up, work.part_of(lesson(number)), work.WARM_UP)


def figure(topic: str, *panels: int, **settings: object) -> Still:
    """Return a still picture of some of an explorer's panels.

    Parameters
    ----------
    topic : str
        The name of a tab.
    *panels : int
        Its panels, counted from 1. The default is all.
    **settings
        The settings to draw them at, in the units of their controls.

    Returns
    -------
    widget
        A notebook also stores it as an image, for viewers without widgets.

    Examples
    --------
    >>> from idm_explore import course
    >>> course.figure("overview", 2, scenario="diabetes")
    <Figure: The prevalence that results>
    """
    chosen = named_topic(topic)
    shown = [chosen.panels[k - 1] for k in panels] or chosen.panels
    result = chosen.result_at(settings)
    return Still(shown, result, described(chosen, chosen.settings_at(settings), result).lines())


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
    """Return a picture of curves and points, in the look of the explorers. Values are drawn as they are given.

    Parameters
    ----------
    x : array
        Where the curves' values stand, in the unit of ``x_label``.
    curves : mapping
        The values of each curve by its label, in the unit of ``y_label``.
    y_label, x_label : str
        The labels of the axes, with their units.
    points : mapping, optional
        The x and the y of each set of points, by its label.
    look : str
        Gives the curves the colour of their quantity: "prevalence", "incidence", "R", "error" or "onset".
    log : bool
        Whether the upright axis is logarithmic.

    Returns
    -------
    widget
        As from `figure`.

    Examples
    --------
    >>> from idm_explore import course
    >>> course.plot([60, 70, 80], {"Women": [1, 3, 12]}, "Ill (%)")
    <Figure: Ill (%) by age (years)>
    """
    colour = _LOOKS[one_of("look", look, _LOOKS)].colour
    marks: list[Mark] = [
        Line(Quantity(label, colour, dash), x, y) for (label, y), dash in zip(curves.items(), cycle(_DASHES))
    ]
    for (label, xy), marker in zip((points or {}).items(), cycle("oX")):
        marks.append(Points(Quantity(label, q.ESTIMATE.colour, marker=marker), *xy))
    chart = Chart(Axis(x_label, tight=True), Axis(y_label, () if log else (0,), log=log), lambda _: marks)
    return Still([Panel(f"{y_label} by {x_label[0].lower()}{x_label[1:]}", chart)], None)


def ridge() -> Still:
    """Return a picture of the likelihood's ridge in lesson 9, with a slice across it and a profile along it.

    It maps γ₁ (per year²) and γ₂ (years) for the MLE paper's survey, with γ₃ held at 1.

    Returns
    -------
    widget
        As from `figure`. Its heights are likelihoods, divided by the highest.

    Examples
    --------
    >>> from idm_explore import course
    >>> course.ridge()
    <Figure: The ridge, from above; The height along each path>
    """
    return Still(ridge_map.PANELS, ridge_map.map_ridge())
