"""The button of a slow task: it shows progress, and keeps the outcome while that holds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from idm_explore.widgets.page import button
from idm_explore.widgets.topic import Settings, Task


class TaskButton:
    """``show`` puts the button's HTML on the page at once."""

    def __init__(self, task: Task, show: Callable[[str], None]) -> None:
        self.task, self._show = task, show
        self._outcome: Any = None
        self._made_with: Settings = {}

    def html(self, done: float | None = None) -> str:
        """Return the button, or its progress once a share of the work is ``done``."""
        if done is None:
            return button(f"run:{self.task.name}", self.task.label)
        return (
            button(f"run:{self.task.name}", "Working…")
            + f'<progress value="{done:.2f}" aria-label="Work done"></progress>'
        )

    def outcome(self, settings: Settings) -> Any:
        """Return the last outcome if it holds for ``settings``, or else None."""
        return self._outcome if self._made_with.items() <= settings.items() else None

    def forget(self) -> None:
        self._outcome = None

    def run(self, settings: Settings) -> Any:
        """Return the outcome for ``settings``, working it out unless it is known."""
        if self.outcome(settings) is None:
            self._show(self.html(0))
            try:
                self._outcome = self.task.run(dict(settings), lambda done: self._show(self.html(done)))
                self._made_with = {name: settings[name] for name in self.task.depends}
            finally:
                self._show(self.html())
        return self._outcome
