"""The outermost widget of a page keeps its settings: a lone explorer, a dashboard or a guide."""

from __future__ import annotations

import os
from pathlib import Path

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.widgets.focus import EVERYTHING, Focus
from idm_explore.widgets.page import Page
from idm_explore.widgets.workspace import Workspace


class Keeper:
    """Saving and restoring. What cannot be restored changes nothing."""

    workspace: Workspace
    page: Page
    served: Disease | None = None  #: the disease that the server gives every page, so that links can name it
    has_tabs = False
    in_focus: Focus = EVERYTHING

    def save(self, path: str | os.PathLike[str], tables: bool = False) -> None:
        """Write the settings to a scenario file (JSON) at ``path``.

        Only with ``tables`` does it hold the survey and the population behind a disease of your own.
        """
        Path(path).write_text(self.workspace.to_json(tables), encoding="utf-8")

    def load(self, source: str | os.PathLike[str] | bytes) -> None:
        """Take the settings from a scenario file. ``source`` is its path or its bytes."""
        try:
            content = source if isinstance(source, bytes) else Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"{source!s:.200} cannot be read ({error.strerror}). Check the path.") from None
        with self.page.together():
            self._adopt(self.workspace.from_json(content))

    def link(self) -> str:
        """Return what to add to a dashboard's address so that it opens in this state."""
        return self.workspace.to_query()

    def open_link(self, link: str) -> None:
        """Take the settings from a ``link``, or from its part that starts at the question mark."""
        with self.page.together():
            self._adopt(self.workspace.from_query(link))

    def take(self, disease: Disease) -> None:
        """Put a disease on the sliders of the other tabs."""
        raise NotImplementedError

    def recorded(self) -> None:
        """Hear that the workspace has changed."""

    def _adopt(self, saved: Workspace) -> None:
        raise NotImplementedError
