"""The button of a slow task: it shows progress, and keeps the outcome while that holds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from idm_explore.widgets.style import box
from idm_explore.widgets.topic import Settings, Task


class TaskButton:
    """``on_click`` gets the task's name."""

    def __init__(self, task: Task, on_click: Callable[[str], None]) -> None:
        self.task = task
        self.button = widgets.Button(description=task.label)
        self.button.on_click(lambda _: on_click(task.name))
        self.progress = widgets.FloatProgress(max=1, layout={"visibility": "hidden"})
        self.widget = box("task", self.button, self.progress)
        self._outcome: Any = None
        self._made_with: Settings = {}

    def outcome(self, settings: Settings) -> Any:
        """Return the last outcome if it holds for ``settings``, or else None."""
        return self._outcome if self._made_with.items() <= settings.items() else None

    def run(self, settings: Settings) -> Any:
        """Return the outcome for ``settings``, working it out unless it is known."""
        if self.outcome(settings) is None:
            self.button.description, self.progress.value, self.progress.layout.visibility = (
                "Working…",
                0,
                None,
            )
            try:
                self._outcome = self.task.run(
                    dict(settings), lambda done: setattr(self.progress, "value", done)
                )
                self._made_with = {name: settings[name] for name in self.task.depends}
            finally:
                self.button.description, self.progress.layout.visibility = self.task.label, "hidden"
        return self._outcome
