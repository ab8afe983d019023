"""Keeping and sharing: the calls that save and restore a state, and the drawer that offers them in the page."""

from __future__ import annotations

import os
from base64 import b64encode
from html import escape
from pathlib import Path

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.widgets.notice import attempt
from idm_explore.widgets.page import Page, upload
from idm_explore.widgets.workspace import Workspace


class Keeper:
    """Saving and restoring, for an explorer or a dashboard. What cannot be restored changes nothing."""

    workspace: Workspace
    page: Page
    served: Disease | None = None  #: the disease that the server gives every page, so that links can name it

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the settings to a scenario file (JSON)."""
        Path(path).write_text(self.workspace.to_json(), encoding="utf-8")

    def load(self, source: str | os.PathLike[str] | bytes) -> None:
        """Take the settings from a scenario file, given as its path or its bytes."""
        try:
            content = source if isinstance(source, bytes) else Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"{source!s:.200} cannot be read ({error.strerror}). Check the path.") from None
        self._adopt(self.workspace.from_json(content))

    def link(self) -> str:
        """Return what to add to a dashboard's address so that it opens in this state."""
        return self.workspace.to_query()

    def open_link(self, link: str) -> None:
        """Take the settings from a link."""
        self._adopt(self.workspace.from_query(link))

    def take(self, disease: Disease) -> None:
        """Put a disease on the sliders of the other tabs."""
        raise NotImplementedError

    def recorded(self) -> None:
        """Hear that the workspace has changed."""

    def _adopt(self, saved: Workspace) -> None:
        raise NotImplementedError


def drawer_html(keeper: Keeper, files: str, code: str, in_dashboard: bool) -> str:
    """Return the links to ``files``, the scenario file, the link and the snippet.

    The browser completes the link, if ``in_dashboard`` says that the dashboard beside this page can open it.
    """
    query, saved = escape(keeper.link()), list[str]()
    failure = attempt(lambda: saved.append(keeper.workspace.to_json()), "The scenario cannot be saved.")
    files += "".join(
        download("Save scenario", "scenario.json", "application/json", text.encode()) for text in saved
    )
    link = (
        f'<label>Link to this state<input readonly data-value="{query}"{" data-link" * in_dashboard}></label>'
        "<small>Add it to the address of a running dashboard.</small>"
    )
    if (
        isinstance(chosen := keeper.workspace.scenario.get("scenario"), Disease)
        and chosen is not keeper.served
    ):
        link = (
            "<p>A link cannot hold your disease, so share the scenario file. It holds the rates as tables, "
            "but no code and none of your uploads.</p>"
        )
    return (
        f'<div class="idm-row">{files}{upload("load", "Load scenario", "accept=.json")}</div>{failure}{link}'
        + f'<b>The same numbers in Python</b><pre tabindex="0">{escape(code)}</pre>' * bool(code)
    )


def download(label: str, filename: str, media_type: str, content: bytes) -> str:
    """Return a link that holds its file, which works under Voilà and in JupyterLab alike."""
    address = f"data:{media_type};base64,{b64encode(content).decode()}"
    return f'<a class="idm-download" download="{escape(filename)}" href="{address}">{escape(label)}</a>'
