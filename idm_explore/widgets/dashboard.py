"""All explorers on one page, as tabs that share a scenario."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from idm_explore import built_in
from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.model.memory import may_change, one_action
from idm_explore.scenarios.parameters import Choice
from idm_explore.widgets.events import Event, dispatch
from idm_explore.widgets.explorer import LARGE_TYPE, Explorer
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.notice import attempt
from idm_explore.widgets.page import Page, button, slot
from idm_explore.widgets.sharing import Keeper
from idm_explore.widgets.topic import Topic
from idm_explore.widgets.workspace import SCENARIO_FILE, Workspace, settings_in


class Dashboard(widgets.Box, Keeper):
    """A tab for each topic, built when it is first opened. ``dashboard["duration"]`` is that tab's explorer."""

    @one_action()
    def __init__(
        self, topics: Sequence[Topic] = (), link: str | None = None, *, scenario: Disease | str | None = None
    ) -> None:
        """``link`` is the state to open in; under Voilà the default is the address of the page.

        Without one, the page starts from ``scenario``, or from the scenario file that the server was given.
        """
        topics = topics or built_in.topics()
        self.workspace = Workspace(topics)
        self._explorers: dict[str, Explorer] = {}
        self.page = Page()
        self.page.listen(self._hear, "dashboard")
        super().__init__([self.page], _dom_classes=["idm-holder"])
        start = Workspace(topics)
        if scenario is not None:
            tab = self._with_scenario()
            start.record(tab, start.topics[tab].start({"scenario": scenario}))
        elif link is None and (path := os.environ.get(SCENARIO_FILE)):
            start = start.from_json(Path(path).read_bytes())
            self.served = start.disease
        self.workspace.disease = start.disease
        link = os.environ.get("QUERY_STRING", "") if link is None else link
        with self.page.together():
            if failure := attempt(
                lambda: self.open_link(link) if settings_in(link) else self._adopt(start),
                "This link cannot be opened, so the page starts afresh.",
            ):
                self._adopt(start)
            self.page.show(
                {"message": failure, "lessons": _lessons_menu(), "glossary": glossary_html(f"g{id(self):x}")}
            )

    def __repr__(self) -> str:
        return f"Dashboard({', '.join(self.workspace.topics)})"

    def __getitem__(self, tab: str) -> Explorer:
        """Open a tab, and return its explorer."""
        self._show(named_topic(tab, self.workspace.topics.values()).name, self.workspace)
        return self._explorers[tab]

    def _adopt(self, saved: Workspace) -> None:
        self._show(saved.tab, saved)
        self.workspace.scenario, self.workspace.own = saved.scenario, saved.own
        self.workspace.disease = saved.disease or self.workspace.disease
        self.recorded()

    def take(self, disease: Disease) -> None:
        self[self._with_scenario()].set(scenario=disease)

    def _with_scenario(self) -> str:
        tab = next((name for name, topic in self.workspace.topics.items() if topic.shared), None)
        if tab is None:
            raise InputError("None of these tabs has a scenario. Leave it out.")
        return tab

    def _show(self, tab: str, source: Workspace) -> None:
        settings = source.settings(tab)
        with self.page.together():
            if tab not in self._explorers:
                topic = self.workspace.topics[tab]
                self._explorers[tab] = (topic.view or Explorer)(topic, self, **settings)
            elif settings != self._explorers[tab].settings or may_change(*settings.values()):
                self._explorers[tab].set(**settings)
            for explorer in self._explorers.values():
                explorer.close_drawer()
            self.workspace.tab = tab
            self.children = self._explorers[tab].children  # the page, and whatever a subclass has added
            self.page.show({"page": self._html(), "message": ""})
            self.recorded()

    def recorded(self) -> None:
        self.page.show({"address": f'<span data-address="{escape(self.link())}"></span>'})

    def _html(self) -> str:
        shown = self.workspace.tab
        tabs = "".join(
            button(name, topic.label or name, f'aria-current="{str(name == shown).lower()}"')
            for name, topic in self.workspace.topics.items()
        )
        pages = "".join(
            slot(f"{each.owner}-all", more="hidden" * (name != shown))
            for name, each in self._explorers.items()
        )
        return (
            '<h1 class="idm-unseen">The illness-death model</h1>'
            f'<nav class="idm-top" aria-label="Tabs" data-owner="dashboard"><div class="idm-tabs">{tabs}</div>'
            f"{LARGE_TYPE}{slot('glossary', 'word')}{slot('lessons', 'lessons')}</nav>"
            f"{slot('address')}{slot('message', 'message')}{pages}"
        )

    def _hear(self, name: str, value: object) -> None:
        tabs = {tab: Event(partial(self.__getitem__, tab)) for tab in self.workspace.topics}
        failure = attempt(lambda: dispatch(tabs, name, value), "That tab cannot show the present settings.")
        self.page.show({"message": failure})


def _lessons_menu() -> str:
    """Links to the lessons beside this notebook, if Voilà serves it. JupyterLab has its file browser for that."""
    links, served = "", os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    for path in sorted(Path().glob("[0-9][0-9]-*.ipynb")) if served else ():
        number, _, title = escape(json.loads(path.read_bytes())["metadata"].get("title", "")).partition(". ")
        links += f'<a href="{escape(path.name)}" target="_blank"><span>{number}</span> {title}</a>' * bool(
            title
        )
    return f"<details><summary>Lessons</summary><div>{links}</div></details>" * bool(links)


def explore(topic: str = "overview", /, **settings: Any) -> Explorer:
    """Return one explorer, for instance ``explore("duration", scenario="diabetes")``."""
    chosen = named_topic(topic)
    return (chosen.view or Explorer)(chosen, **settings)


def named_topic(name: str, topics: Iterable[Topic] = ()) -> Topic:
    by_name = {topic.name: topic for topic in topics or built_in.topics()}
    return by_name[Choice("The topic", "", "", dict.fromkeys(by_name, "")).check(name)]
