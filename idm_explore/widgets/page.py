"""The one widget behind everything live: Python fills named slots with HTML, and hears what the user does.

`browser/page.js` is the other end.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from threading import RLock
from uuid import uuid4

import anywidget
import ipywidgets as widgets
import traitlets

from idm_explore.model.memory import one_action
from idm_explore.plots.markup import Content, joined
from idm_explore.widgets.elements import browser_file, script
from idm_explore.widgets.events import read_message

Listener = Callable[[str, object], None]
_MODULES = "morph charts sheet storage leaving glossary kernel keys store hand_in sketch work page"
_MOST_VIEWS = 100
_BOX_KEYWORDS = ("layout", "box_style", "tabbable")


def new_owner() -> str:
    """Return a name for ``data-owner``, which also starts the names of its slots and its ids."""
    return f"i{uuid4().hex[:6]}"


class Page(anywidget.AnyWidget):
    """Slots of HTML, of which "page" is the outermost. Each change has a version, so a browser can catch up.

    A browser numbers its messages and repeats any that got no answer; each is acted on once.
    """

    _esm = script(*_MODULES.split())
    _css = browser_file("page.css") + browser_file("charts.css")
    shown = traitlets.Dict().tag(sync=True)  # changed in place, so that it is sent whole only when asked for

    def __init__(self) -> None:
        super().__init__(shown={"version": 0, "slots": {}})
        self.slots: dict[str, str] = self.shown["slots"]
        self._versions: dict[str, int] = {}
        self._listeners: dict[str, Listener] = {}
        self._afterwards: list[Callable[[], None]] = []
        self._heard: dict[str, int] = {}  # the last message of each view
        self._sent = 0  # the last version that browsers were sent
        self._depth = 0  # of actions within actions
        self._lock = RLock()  # JupyterLab may run a cell on one thread, and a browser's message on another
        self.on_msg(self._receive)

    def listen(self, owner: str, listener: Listener) -> None:
        """Give ``listener`` the name and value of each event of this owner."""
        self._listeners[owner] = listener

    def after_each_action(self, call: Callable[[], None]) -> None:
        """Call this when an action has ended and has been sent. It may start another."""
        self._afterwards.append(call)

    def show(self, slots: Mapping[str, Content], at_once: bool = False) -> None:
        """Fill slots; text that is no `Markup` is escaped. Within an action, only ``at_once`` sends them early."""
        with self._lock:
            for name, content in slots.items():
                # Half a character would stop every later answer.
                html = joined(content).encode(errors="replace").decode()
                if self.slots.get(name) != html:
                    self.shown["version"] += 1
                    self.slots[name], self._versions[name] = html, self.shown["version"]
            if at_once or not self._depth:
                self._send_changes()

    @contextmanager
    def together(self) -> Iterator[None]:
        """Treat all that is done as one action, and send its changes as one, so that no half of them is ever seen."""
        self._lock.acquire()
        self._depth += 1
        try:
            with one_action():
                yield
        finally:
            self._depth -= 1
            ended = not self._depth
            try:
                if ended:
                    self._send_changes()
            finally:
                self._lock.release()
            if ended:
                with ExitStack() as stack:  # which makes every call, last first, even if one of them fails
                    for call in reversed(self._afterwards):
                        stack.callback(call)

    def set_state(self, sync_data: object) -> None:
        """Ignore a browser that would overwrite the page's state. It is heard through its events alone."""

    def _send_changes(self) -> None:
        if self._sent == self.shown["version"]:
            return
        if self._heard:
            self._answer(self._sent)
        else:  # no view is listening yet
            self.send_state("shown")
            self._sent = self.shown["version"]

    def _receive(self, _: object, content: object, buffers: list[memoryview]) -> None:
        message = read_message(content, buffers)
        if message is None:
            return
        with self.together():
            heard = self._heard.pop(message.view, 0)
            self._heard[message.view] = max(heard, message.number)
            if len(self._heard) > _MOST_VIEWS:
                del self._heard[next(iter(self._heard))]  # the one that has been silent longest
            new_events = message.events if message.number > heard else []
            try:
                for owner, name, value in new_events:
                    if owner in self._listeners:
                        self._listeners[owner](name, value)
            finally:
                since = min(message.version, self._sent)
                self._answer(since, view=message.view, heard=self._heard[message.view], asked=message.asked)

    def _answer(self, since: int, **more: str | int) -> None:
        self._sent = self.shown["version"]
        slots = {name: html for name, html in self.slots.items() if self._versions[name] > since}
        self.send({"since": since, "version": self._sent, "slots": slots, **more})


class Holder(widgets.Box):
    """A box around a page of its own, or around the ``shared`` page of another. Keywords are those of a Box."""

    _made: tuple[widgets.Widget, ...] = ()

    def __init__(self, shared: Page | None = None, **box: object) -> None:
        self.page = shared or Page()
        if shared is None:
            self._made += (self.page, self.page.layout)
        with self._closed_on_failure():
            super().__init__([self.page], _dom_classes=["idm-holder"], **box)
        if not isinstance(box.get("layout"), widgets.Layout):  # the user's own may serve other widgets too
            self._made += (self.layout,)

    def close(self) -> None:
        """Remove it from the browser, and close every channel that it opened, so that its memory can be freed."""
        for widget in self._made:
            widget.close()
        super().close()

    @contextmanager
    def _closed_on_failure(self) -> Iterator[None]:
        """Guard the making of a widget, since nobody else could close one that was never returned."""
        try:
            yield
        except BaseException:
            self.close()
            raise


def take_box_keywords(keywords: dict[str, object], but: Collection[str] = ()) -> dict[str, object]:
    """Take the keywords that any widget has out of ``keywords``, ``but`` not those that name a setting."""
    return {name: keywords.pop(name) for name in _BOX_KEYWORDS if name in keywords and name not in but}
