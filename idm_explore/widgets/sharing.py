"""Keeping and sharing: the calls that save and restore a state, and the drawer that offers them in the page."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from idm_explore.model.errors import InputError
from idm_explore.widgets.notice import Notice
from idm_explore.widgets.style import box, styled
from idm_explore.widgets.workspace import Workspace

# Only the browser knows the page's address. It takes the path alone, so a token is never passed on.
_COMPLETE_LINK = """
const field = this.parentNode.querySelector('input');
if (document.body.dataset.voila) field.value = location.origin + location.pathname + field.dataset.query;
else this.parentNode.querySelector('small').hidden = false;
"""


class Keeper:
    """Saving and restoring, for an explorer or a dashboard. What cannot be restored changes nothing."""

    workspace: Workspace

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

    def _adopt(self, saved: Workspace) -> None:
        raise NotImplementedError


class Drawer:
    """Downloads, the link and the snippet. They are made when it opens, and it closes before they go stale."""

    def __init__(self, keeper: Keeper, files: Callable[[], str], snippet: Callable[[], str]) -> None:
        self._keeper, self._links, self._snippet = keeper, files, snippet
        self.button = widgets.ToggleButton(description="Keep and share", tooltip="Downloads, link and code")
        self.button.observe(self._toggled, "value")
        self.widget = box("keep")
        self.widget.layout.display = "none"

    def _toggled(self, change: Any) -> None:
        self.widget.layout.display = None if change.new else "none"
        if not self.widget.children:
            self._build()
        self._notice.clear()
        self._files.value = '<p role="status">Preparing the files…</p>' if change.new else ""
        if change.new:
            self._notice.attempt(self._fill, "The files could not be made.")

    def _build(self) -> None:
        self._files, self._scenario, self._rest = (widgets.HTML() for _ in range(3))
        self._notice = Notice()
        self._upload = widgets.FileUpload(
            accept=".json", description="Load scenario", tooltip="Load scenario"
        )
        self._upload.observe(self._uploaded, "value")
        row = box("row", self._files, self._scenario, styled("upload", self._upload))
        self.widget.children = [row, self._notice.widget, self._rest]

    def _fill(self) -> None:
        saved = self._keeper.workspace.to_json().encode()
        self._scenario.value = download("Save scenario", "scenario.json", "application/json", saved)
        query, code = escape(self._keeper.link()), self._snippet()
        self._rest.value = (
            f'<label>Link to this state<input readonly value="{query}" data-query="{query}" onfocus="this.select()">'
            "<small hidden>Add it to the address of a running dashboard.</small>"
            f'<style onload="{_COMPLETE_LINK}"></style></label>'
            + (f'<b>The same numbers in Python</b><pre tabindex="0">{escape(code)}</pre>' if code else "")
        )
        self._files.value = self._links()

    def _uploaded(self, change: Any) -> None:
        if change.new:
            file = change.new[0]
            lead = f"{file.name:.80} was not loaded, and nothing has changed."
            self._notice.attempt(lambda: self._keeper.load(bytes(file.content)), lead)
            self._upload.value = ()


def download(label: str, filename: str, media_type: str, content: bytes) -> str:
    """Return a link that holds its file, which works under Voilà and in JupyterLab alike."""
    address = f"data:{media_type};base64,{b64encode(content).decode()}"
    return f'<a class="idm-download" download="{escape(filename)}" href="{address}">{escape(label)}</a>'
