"""All explorers on one page, as tabs that share a scenario."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import quote

import ipywidgets as widgets
from markupsafe import Markup

from idm_explore import built_in
from idm_explore.model.checks import one_of
from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.model.memory import may_change
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.scenarios.saved import SCENARIO_FILE, settings_in
from idm_explore.widgets.drawer import offer_html
from idm_explore.widgets.elements import LARGE_TYPE, button, slot
from idm_explore.widgets.events import Event, handle
from idm_explore.widgets.explorer import Explorer, explorer_of
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.notice import attempt
from idm_explore.widgets.page import Holder, new_owner
from idm_explore.widgets.topic import Topic
from idm_explore.widgets.workspace import Workspace

#: The environment variable in which a server lists its lessons: each one's file, title, and whether it is a lecturer's.
LESSON_MENU = "IDM_EXPLORE_LESSON_MENU"


class Dashboard(Holder, Keeper):
    """A tab for each topic, built when it is first opened. ``dashboard["duration"]`` is that tab's explorer.

    Parameters
    ----------
    topics : sequence of Topic, optional
        The tabs, each with a ``name`` and a ``label``. The default is the built-in ones.
    link : str, optional
        The state to open in. Under Voilà the default is the address of the page.
    scenario : str or Disease, optional
        What to start from without a link. The default is the scenario file that the server was given, if any.
    layout : ipywidgets.Layout, optional
        As for any widget.

    Examples
    --------
    >>> from idm_explore.widgets import Dashboard
    >>> board = Dashboard(link="?scenario=diabetes")
    >>> overview = board["overview"]
    >>> board["surveys"].incidence_level = 2
    >>> overview.scenario, overview.incidence_level
    ('diabetes', 2.0)
    >>> board.close()
    """

    has_tabs = True

    def __init__(
        self,
        topics: Sequence[Topic] = (),
        link: str | None = None,
        *,
        scenario: Disease | str | None = None,
        layout: widgets.Layout | None = None,
    ) -> None:
        super().__init__(layout=layout or {})
        self.workspace = Workspace(topics or built_in.topics())
        self._explorers: dict[str, Explorer] = {}
        with self._closed_on_failure(), self.page.together():
            start = self._start(scenario, from_server=link is None)
            self.workspace.disease = start.disease
            link = os.environ.get("QUERY_STRING", "") if link is None else link
            failure = attempt(
                lambda: self.open_link(link) if settings_in(link) else self._adopt(start),
                "This link cannot be opened, so the page starts afresh.",
            )
            if failure:
                self._adopt(start)
            self.page.show(
                {"message": failure, "lessons": _lessons_menu(), "glossary": glossary_html(new_owner())}
            )
        self.page.listen("dashboard", self._hear)
        self.page.after_each_action(self._keep_up)

    def __repr__(self) -> str:
        return f"Dashboard({', '.join(self.workspace.topics)})"

    def __getitem__(self, tab: str) -> Explorer:
        """Open a tab, and return its explorer."""
        topic = named_topic(tab, self.workspace.topics.values())
        with self.page.together():
            settings = self.workspace.settings(tab)
            if tab not in self._explorers:
                self._build(topic, settings)
            elif may_change(*settings.values()):  # a variable of the user's may have changed its rates
                self._explorers[tab].set()
            self._open(tab)
        return self._explorers[tab]

    def take(self, disease: Disease) -> None:
        self[self._with_scenario()].set(scenario=disease)
        self.page.show({"offer": offer_html(self)})

    def recorded(self) -> None:
        own = self.workspace.disease
        held = None if own is None or own is self.served else f"the disease “{own.title:.60}”"
        self.page.show({"address": tag("span", data_address=self.link(), data_held=held)})
        if own is not self.workspace.scenario.get("scenario"):
            self._close_offer()

    def _close_offer(self) -> None:
        self.page.show({"offer": NOTHING})

    def _start(self, scenario: Disease | str | None, from_server: bool) -> Workspace:
        start = Workspace(self.workspace.topics.values())
        if scenario is not None:
            tab = self._with_scenario()
            start.record(tab, start.topics[tab].start({"scenario": scenario}))
        elif from_server and (path := os.environ.get(SCENARIO_FILE)):
            start = start.from_json(Path(path).read_bytes())
            self.served = start.disease
        return start

    def _with_scenario(self) -> str:
        for name, topic in self.workspace.topics.items():
            if topic.shared:
                return name
        raise InputError("None of these tabs has a scenario. Leave it out.")

    def _adopt(self, saved: Workspace) -> None:
        """The saved tab goes first, so that nothing has changed if it cannot show these settings."""
        tab, settings = saved.tab, saved.settings(saved.tab)
        if tab in self._explorers:
            self._explorers[tab].set(**settings)
        else:
            self._build(self.workspace.topics[tab], settings)
        self.workspace.adopt(saved)
        self._open(tab)

    def _build(self, topic: Topic, settings: dict[str, object]) -> None:
        explorer = self._explorers[topic.name] = explorer_of(topic, self, settings)
        self._made += (explorer,)

    def _open(self, tab: str) -> None:
        self.workspace.tab = tab
        self._keep_up()
        for explorer in self._explorers.values():
            explorer.close_drawer()
        self.children = self._explorers[tab].children  # the page, and whatever a subclass has added
        self.page.show({"page": self._html(), "message": NOTHING})
        self.recorded()

    def _keep_up(self) -> None:
        """The tab in sight follows shared settings at once, even if they were changed through another."""
        state = self._explorers[self.workspace.tab]._state
        if state.held is None:
            state.catch_up()

    def _html(self) -> Markup:
        shown = self.workspace.tab
        tabs = [
            button(name, topic.label or name, aria_current=name == shown)
            for name, topic in self.workspace.topics.items()
        ]
        bar = [
            tag("div", tabs, class_="idm-tabs"),
            LARGE_TYPE,
            slot("glossary", "word"),
            slot("lessons", "lessons"),
        ]
        return joined(
            tag("h1", "The illness-death model", class_="idm-unseen"),
            tag("nav", bar, class_="idm-top", aria_label="Tabs", data_owner="dashboard"),
            slot("address"),
            slot("message", "message"),
            tag("div", slot("offer"), data_owner="dashboard"),
            [slot(f"{each.owner}-all", hidden=name != shown) for name, each in self._explorers.items()],
        )

    def _hear(self, name: str, value: object) -> None:
        failure = "That tab cannot show the present settings."
        tabs = {tab: Event(partial(self.__getitem__, tab), failure=failure) for tab in self.workspace.topics}
        self.page.show({"message": handle(tabs | {"close-offer": Event(self._close_offer)}, name, value)})


def _lessons_menu() -> Markup:
    """Links to the lessons, if Voilà serves this page. JupyterLab has its file browser for that."""
    if not os.environ.get("SERVER_SOFTWARE", "").startswith("voila"):
        return NOTHING
    links = []
    for file, title, own in _lessons():
        numbered = None if own else re.fullmatch(r"(\d+)\. (.+)", title)
        number, words = numbered.groups() if numbered else ("", title)
        links.append(
            tag("a", tag("span", number), f" {words}", href=quote(file), target="_blank", data_own=own)
        )
    if not links:
        return NOTHING
    return tag("details", tag("summary", "Lessons"), tag("div", links))


def _lessons() -> list[tuple[str, str, bool]]:
    """Those that the server lists, or else the course's notebooks beside this one."""
    if listed := os.environ.get(LESSON_MENU):
        return json.loads(listed)
    paths = sorted(Path().glob("[0-9][0-9]-*.ipynb"))
    titles = {path.name: json.loads(path.read_bytes())["metadata"].get("title") for path in paths}
    return [(file, title, False) for file, title in titles.items() if title]


def explore(topic: str = "overview", /, **settings: object) -> Explorer:
    """Return one of the built-in explorers. This is `idm_explore.explore`.

    Parameters
    ----------
    topic : str
        The name of a tab.
    **settings
        The settings to start from, in the units of their controls; and ``layout``, as for any widget.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from idm_explore.widgets import explore
    >>> explore("duration", scenario="diabetes").duration_shape
    'quadratic'
    """
    return explorer_of(named_topic(topic), None, settings)


def named_topic(name: str, topics: Iterable[Topic] = ()) -> Topic:
    by_name = {topic.name: topic for topic in topics or built_in.topics()}
    return by_name[one_of("The topic", name, by_name)]
