"""Tasks as data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Task:
    """What to ``do`` and explain, and what one should ``see``. Their only markup is **bold**.

    The explorer first goes to the settings in ``start`` and takes any ``tables`` (text, by role). It shows only the
    ``controls`` and buttons that are named, and the ``panels`` and headline ``numbers`` that are listed, counted
    from 1; None shows the usual ones. Its ``sentence`` is hidden unless asked for. A question to ``predict`` comes
    before all that. With ``spoiler``, the explorer's own explanations wait until the answer is opened.
    """

    title: str
    do: str
    see: str
    start: Mapping[str, Any] = field(default_factory=dict)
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
    settings: Mapping[str, Any]

    def start(self, task: Task) -> dict[str, Any]:
        """Return the settings that a task begins with, where they differ from the explorer's own."""
        return {**self.settings, **task.start}

    def markdown(self, folded: bool = True) -> str:
        """Return the tasks as text, with their answers."""
        parts = []
        for k, task in enumerate(self.tasks, 1):
            predict = f"*Predict first:* {task.predict}\n\n" * bool(task.predict)
            see = (
                f"<details><summary>What you should see</summary>\n\n{task.see}\n\n</details>"
                if folded
                else f"Answer: {task.see}"
            )
            parts.append(f"**Task {k}. {task.title}.** {predict}{task.do}\n\n{see}")
        return "\n\n".join(parts)
