"""Tasks as data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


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
            if folded:
                parts += ["<details><summary>What you should see</summary>", task.see, "</details>"]
            else:
                parts.append(f"Answer: {task.see}")
        return "\n\n".join(parts)
