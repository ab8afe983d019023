"""Tasks as data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, cast


@dataclass(frozen=True)
class Task:
    """What to ``do`` and explain, and what one should ``see``. Their only markup is **bold**.

    Parameters
    ----------
    title : str
        A few words, without a full stop.
    do : str
        The instruction, and the question to answer.
    see : str
        The answer, which stays folded until it is asked for.
    start : mapping, optional
        The settings that the explorer first goes to, by name and in the units of its controls.
    controls : sequence of str, optional
        The names of the only controls and buttons to show. None shows the usual ones.
    panels, numbers : sequence of int, optional
        The panels and the headline numbers to show, counted from 1. None shows the usual ones.
    predict : str, optional
        A question to answer before all that.
    sentence : bool
        Whether to show the explorer's sentence.
    spoiler : bool
        Whether the explorer's own explanations wait until the answer is opened.
    tables : mapping, optional
        Tables that the explorer first takes, as text, by their role.
    states : sequence of mapping, optional
        The states of the explorer that ``see`` describes, for each of which a button is offered. Each holds what
        differs from the start: settings, the names of buttons to press (with True), and tables by their role.
    points : sequence of str, optional
        The two or three points that a good answer has. The student ticks those that theirs had.
    sketch : int or (int, int), optional
        The panel, or the panel and its chart, on which the student draws the prediction. The curve to redraw is
        the first there that the first of the ``states`` moves, and that state gives the truth.
    explains : bool
        False withholds the explorer's own explanations and cautions, if they would give a later task away.

    Examples
    --------
    ``course.guide("overview", [task])`` shows this task beside the explorer.

    >>> from idm_explore import course
    >>> task = course.Task(
    ...     "A harmless disease",
    ...     do="Set **Mortality** to 0.5. Why does the curve stay?",
    ...     see="Only the difference between the two death rates is in the equation.",
    ...     start={"relative_mortality": 1},
    ...     controls=["mortality_level"],
    ...     states=[{"mortality_level": 0.5}],
    ...     points=["The ill and the healthy die equally fast", "So deaths leave their mix as it was"],
    ... )
    >>> task.start
    {'relative_mortality': 1}
    """

    title: str
    do: str
    see: str
    start: Mapping[str, object] = field(default_factory=dict)
    controls: Sequence[str] | None = None
    panels: Sequence[int] | None = None
    numbers: Sequence[int] | None = None
    predict: str = ""
    sentence: bool = False
    spoiler: bool = False
    tables: Mapping[str, str] = field(default_factory=dict)
    states: Sequence[Mapping[str, object]] = ()
    points: Sequence[str] = ()
    sketch: int | tuple[int, int] | None = None
    explains: bool = True

    def __post_init__(self) -> None:
        if isinstance(self.states, Mapping):  # one state needs no list
            object.__setattr__(self, "states", (self.states,))

    @property
    def sketched(self) -> tuple[int, int]:
        """The panel and the chart of the ``sketch``."""
        if isinstance(self.sketch, tuple | list) and len(self.sketch) == 2:
            return self.sketch[0], self.sketch[1]
        return cast(int, self.sketch), 1


@dataclass(frozen=True)
class Setup:
    """The explorer that an exercise needs. A lesson opens it in the exercise, and a quiz links to it.

    Parameters
    ----------
    topic : str
        The name of a tab.
    start : mapping, optional
        The settings that it opens with, by name and in the units of its controls.
    controls : sequence of str, optional
        The names of the only controls to show. None shows the usual ones.
    panels, numbers : sequence of int, optional
        The panels and the headline numbers to show, counted from 1. None shows the usual ones.

    Examples
    --------
    ``course.Numeric(..., explorer=setup)`` gives an exercise this one.

    >>> from idm_explore import course
    >>> setup = course.Setup("overview", {"scenario": "diabetes"}, ["incidence_level"], panels=[2], numbers=[1])
    >>> setup.topic
    'overview'
    """

    topic: str
    start: Mapping[str, object] = field(default_factory=dict)
    controls: Sequence[str] | None = None
    panels: Sequence[int] | None = None
    numbers: Sequence[int] | None = None


class Guide(NamedTuple):
    """The name of an explorer, its tasks, and the settings that they all start from."""

    topic: str
    tasks: Sequence[Task]
    settings: Mapping[str, object]

    def start(self, task: Task) -> dict[str, object]:
        """Return the settings that a task begins with, where they differ from the explorer's own."""
        return {**self.settings, **task.start}

    def markdown(self, folded: bool = True) -> str:
        """Return the tasks as text, with their answers."""
        parts = []
        for k, task in enumerate(self.tasks, 1):
            heading = f"**Task {k}. {task.title}.**"
            if task.predict:
                parts += [f"{heading} *Predict first:* {task.predict}", task.do]
            else:
                parts.append(f"{heading} {task.do}")
            points = (
                ["A good answer says:", "\n".join(f"- {each}" for each in task.points)] if task.points else []
            )
            if folded:
                parts += ["<details><summary>What you should see</summary>", task.see, *points, "</details>"]
            else:
                parts += [f"Answer: {task.see}", *points]
        return "\n\n".join(parts)
