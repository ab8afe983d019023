"""The one widget behind everything live: Python fills named slots with HTML, and hears what the user does.

In the HTML, ``data-slot`` marks the place of a slot, ``data-name`` a control, and ``data-owner`` the part of the page
whose controls one Python object hears. `browser/page.js` is the other end.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from importlib.resources import files
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from idm_explore.model.memory import one_action
from idm_explore.widgets.events import read_message

Listener = Callable[[str, Any], None]
_MOST_VIEWS = 100


def browser_file(name: str, package: str = "idm_explore.widgets") -> str:
    """Return the text of a script or style sheet."""
    return files(package).joinpath("browser", name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    """Join modules into one, as anywidget and a single file need it."""
    modules = "".join(browser_file(f"{name}.js") for name in names)
    return re.sub(r"^import .*\n|^export (?!default)", "", modules, flags=re.MULTILINE)


class Page(anywidget.AnyWidget):
    """Slots of HTML, of which "page" is the outermost. Each change has a version, so a browser can catch up.

    A browser numbers its messages and repeats any that got no answer; each is acted on once.
    """

    _esm = script("morph", "charts", "sheet", "storage", "work", "page")
    _css = browser_file("page.css") + browser_file("charts.css")
    shown = traitlets.Dict().tag(sync=True)  # changed in place, so that it is sent whole only when asked for

    def __init__(self) -> None:
        super().__init__(shown={"version": 0, "slots": {}})
        self.slots: dict[str, str] = self.shown["slots"]
        self._versions: dict[str, int] = {}
        self._listeners: dict[str, Listener] = {}
        self._heard: dict[str, int] = {}  # the last message of each view
        self._sent = self._held = 0
        self.on_msg(self._receive)

    def listen(self, listener: Listener, owner: str = "") -> str:
        """Return a new owner's name, for ``data-owner`` and as the start of its slots' names and its ids."""
        owner = owner or f"i{uuid4().hex[:6]}"
        self._listeners[owner] = listener
        return owner

    def show(self, slots: Mapping[str, str], at_once: bool = False) -> None:
        """Fill slots. Within `together`, only ``at_once`` sends them before its end."""
        for name, html in slots.items():
            html = html.encode(errors="replace").decode()  # half a character would stop every later answer
            if self.slots.get(name) != html:
                self.shown["version"] += 1
                self.slots[name], self._versions[name] = html, self.shown["version"]
        if (at_once or not self._held) and self._sent < self.shown["version"]:
            if self._heard:
                self._answer(self._sent)
            else:  # no view is listening yet
                self.send_state("shown")
                self._sent = self.shown["version"]

    @contextmanager
    def together(self) -> Iterator[None]:
        """Treat all that is done as one action, and send its changes as one, so that no half of them is ever seen."""
        self._held += 1
        try:
            with one_action():
                yield
        finally:
            self._held -= 1
            self.show({})

    def set_state(self, sync_data: object) -> None:
        """Ignore a browser that would overwrite the page's state. It is heard through its events alone."""

    def _receive(self, _: object, content: object, buffers: list[memoryview]) -> None:
        if (message := read_message(content, buffers)) is None:
            return
        heard = self._heard.pop(message.view, 0)
        self._heard[message.view] = max(heard, message.number)
        if len(self._heard) > _MOST_VIEWS:
            del self._heard[next(iter(self._heard))]  # the one that has been silent longest
        with self.together():
            try:
                for owner, name, value in message.events if message.number > heard else ():
                    if owner in self._listeners:
                        self._listeners[owner](name, value)
            finally:
                self._answer(
                    min(message.version, self._sent),
                    view=message.view,
                    heard=self._heard[message.view],
                    asked=message.asked,
                )

    def _answer(self, since: int, **more: Any) -> None:
        self._sent = self.shown["version"]
        slots = {name: html for name, html in self.slots.items() if self._versions[name] > since}
        self.send({"since": since, "version": self._sent, "slots": slots, **more})


def slot(name: str, look: str = "", more: str = "") -> str:
    """Return the place of a slot, with the class ``idm-<look>``."""
    return f'<div data-slot="{name}"' + f' class="idm-{look}"' * bool(look) + f" {more}></div>"


def button(name: str, label: str, more: str = "") -> str:
    """Return a button that its owner hears under ``name``."""
    return f'<button type="button" data-name="{escape(name)}" {more}>{escape(label)}</button>'


def select(
    name: str,
    options: Mapping[str, str],
    chosen: Any,
    more: str = "",
    groups: Mapping[str, str] | None = None,
) -> str:
    """Return a drop-down of ``options``, which map values to labels; ``groups`` maps values to headings."""
    parts: dict[str, str] = {}
    for value, label in options.items():
        heading = (groups or {}).get(value, "")
        parts[heading] = parts.get(heading, "") + f'<option value="{escape(value)}">{escape(label)}</option>'
    html = "".join(
        f'<optgroup label="{escape(k)}">{part}</optgroup>' if k else part for k, part in parts.items()
    )
    return f'<select data-name="{escape(name)}" data-value="{escape(str(chosen))}" {more}>{html}</select>'


def upload(name: str, label: str, more: str = "") -> str:
    """Return a button that sends a file's name and bytes."""
    return f'<label class="idm-upload">{escape(label)}<input type="file" data-name="{escape(name)}" {more}></label>'
