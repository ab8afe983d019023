"""All explorers on one page, as tabs that share a scenario."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from idm_explore.data.parameters import Choice
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.notice import Notice
from idm_explore.widgets.sharing import Keeper
from idm_explore.widgets.style import box, style_sheet, styled
from idm_explore.widgets.topic import Topic
from idm_explore.widgets.workspace import Workspace

_CLOSE = "this.closest('details').open = false"
_CLOSE_ON_ESCAPE = f"if (event.key === 'Escape') {_CLOSE}"


class Dashboard(widgets.Box, Keeper):
    """A tab for each topic, built when it is first opened. ``dashboard["duration"]`` is that tab's explorer."""

    def __init__(self, topics: Sequence[Topic] = (), link: str | None = None) -> None:
        """``link`` is the state to open in; under Voilà the default is the address of the page."""
        topics = topics or _built_in()
        self.workspace = Workspace(topics)
        self._explorers: dict[str, Explorer] = {}
        self._shown = ""
        self._notice = Notice()
        self._bar = styled(
            "tabs", widgets.ToggleButtons(options=[(t.label or t.name, t.name) for t in topics])
        )
        self._pages = box("pages")
        link = os.environ.get("QUERY_STRING", "") if link is None else link
        lead = "This link cannot be opened, so the page starts afresh."
        if not self._notice.attempt(lambda: self.open_link(link), lead):
            self._show(self.workspace.tab, self.workspace)
        self._bar.observe(self._clicked, "value")
        top = box("top", self._bar, *_lessons_menu())
        super().__init__(
            [style_sheet("widgets/explorer", "widgets/lessons"), top, self._notice.widget, self._pages]
        )
        styled("root", self)

    def __repr__(self) -> str:
        return f"Dashboard({', '.join(self.workspace.topics)})"

    def __getitem__(self, tab: str) -> Explorer:
        """Open a tab, and return its explorer."""
        self._show(named_topic(tab, self.workspace.topics.values()).name, self.workspace)
        return self._explorers[tab]

    def _adopt(self, saved: Workspace) -> None:
        self._show(saved.tab, saved)
        self.workspace.scenario, self.workspace.own = saved.scenario, saved.own

    def _show(self, tab: str, source: Workspace) -> None:
        settings = source.settings(tab)
        if tab not in self._explorers:
            topic = self.workspace.topics[tab]
            self._explorers[tab] = (topic.view or Explorer)(topic, self, **settings)
        elif settings != self._explorers[tab].settings:
            self._explorers[tab].set(**settings)
        for name, explorer in sorted(self._explorers.items(), key=lambda item: item[0] == tab):  # hide first
            explorer.layout.display = None if name == tab else "none"
            explorer.close_drawer()
        self._pages.children = tuple(self._explorers.values())
        self._bar.value = self.workspace.tab = self._shown = tab

    def _clicked(self, change: Any) -> None:
        lead = "That tab cannot show the present settings."
        if change.new != self._shown and not self._notice.attempt(lambda: self[change.new], lead):
            self._bar.value = self._shown


def _built_in() -> Sequence[Topic]:
    from idm_explore.explorers import TOPICS  # the one import that runs against the order of the folders

    return TOPICS


def _lessons_menu() -> list[widgets.HTML]:
    """Links to the lessons beside this notebook, if Voilà serves it. JupyterLab has its file browser for that."""
    links, served = "", os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    for path in sorted(Path().glob("[0-9][0-9]-*.ipynb")) if served else ():
        number, _, title = escape(json.loads(path.read_bytes())["metadata"].get("title", "")).partition(". ")
        links += f'<a href="{escape(path.name)}" target="_blank"><span>{number}</span> {title}</a>' * bool(
            title
        )
    if not links:
        return []
    menu = (
        f'<details onkeydown="{_CLOSE_ON_ESCAPE}"><summary>Lessons</summary>'
        f'<nav onclick="{_CLOSE}">{links}</nav></details>'
    )
    return [styled("lessons", widgets.HTML(menu))]


def explore(topic: str = "overview", /, **settings: Any) -> Explorer:
    """Return one explorer, for instance ``explore("duration", scenario="diabetes")``."""
    chosen = named_topic(topic)
    return (chosen.view or Explorer)(chosen, **settings)


def named_topic(name: str, topics: Iterable[Topic] = ()) -> Topic:
    by_name = {topic.name: topic for topic in topics or _built_in()}
    return by_name[Choice("The topic", "", "", dict.fromkeys(by_name, "")).check(name)]
