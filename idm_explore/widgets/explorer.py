"""The widget that joins a state, its view and its controls, and the calls that a notebook uses."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from idm_explore.model.checks import one_of
from idm_explore.plots import figure
from idm_explore.widgets.controls import Controls
from idm_explore.widgets.drawer import numbered
from idm_explore.widgets.elements import slot
from idm_explore.widgets.frames import frames_html
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.numbers_csv import numbers_csv
from idm_explore.widgets.page import new_owner, take_box_keywords
from idm_explore.widgets.provenance import caption, provenance_of
from idm_explore.widgets.state import State
from idm_explore.widgets.topic import Topic
from idm_explore.widgets.traits import Observable
from idm_explore.widgets.view import View
from idm_explore.widgets.workspace import Workspace

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explorer(Observable, Keeper):
    """A `Topic`, live. Make it the last line of a cell to show it.

    Each setting is a trait, and so are ``settings``, ``result`` and ``baseline``: observe or link any of them.

    Parameters
    ----------
    topic : Topic
        What can be set, what is computed, and what is shown.
    dashboard : Dashboard, optional
        The widget whose page and settings it shares. A dashboard passes itself.
    **settings
        The settings to start from, in the units of their controls; and ``layout``, as for any widget.

    Examples
    --------
    >>> from idm_explore.widgets import Explorer, Number, Topic
    >>> topic = Topic("How many are ill?", "", [Number("i", "Incidence", 1, 0, 9, 1)], lambda s: 10 * s["i"], [])
    >>> explorer = Explorer(topic, i=2)
    >>> explorer.observe(lambda change: print(change.old, "becomes", change.new), "result")
    >>> explorer.i = 3
    20.0 becomes 30.0
    >>> explorer.close()
    """

    def __init__(self, topic: Topic, dashboard: Keeper | None = None, /, **settings: object) -> None:
        box = take_box_keywords(settings, but=[p.name for p in topic.parameters])
        first = topic.settings_at(settings)
        super().__init__(dashboard.page if dashboard else None, **box)
        self.topic, self.owner = topic, new_owner()
        self.workspace = dashboard.workspace if dashboard else Workspace([topic])
        # A tab is given the dashboard's present settings, but starts from its scenario.
        home = topic.start({}) if dashboard and dashboard.has_tabs else first
        self._controls = self._parts(home, dashboard or self)
        self._view, state = self._controls.view, self._controls.state
        state.display = self._view
        with self._closed_on_failure(), self.page.together():
            state.apply(first, restart=True)
            self._view.lay_out()
            if not dashboard:
                self.page.show({"page": slot(f"{self.owner}-all")})
        self.page.listen(self.owner, self.hear)
        self._expose(state)

    def _parts(self, home: dict[str, object], keeper: Keeper) -> Controls:
        """Return the controls, with their view and its state. A subclass may choose other kinds of each."""
        return Controls(self, View(State(self.topic, self.workspace, home), keeper, self.owner))

    def __repr__(self) -> str:
        return f"Explorer({self.topic.title!r})"

    def pin(self) -> None:
        """Make the present result the baseline, and keep it when the scenario changes."""
        self._state.pin()

    def reset(self) -> None:
        """Return to the starting settings, and make them the baseline again."""
        self._state.reset()

    def run(self, task: str) -> Any:
        """Do the slow work behind the button named ``task``, show it, and return its outcome."""
        return self._state.run(task)

    def hear(self, name: str, value: object = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        self._controls.hear(name, value)

    def csv(self) -> str:
        """Return the headline numbers and every plotted point as CSV, and then those of any baseline.

        The first row of each also names the disease, the settings that were moved, who is counted, and the source.
        """
        self._state.result()  # which raises where there are no numbers
        return numbers_csv(self._state)

    def snippet(self) -> str:
        """Return Python that gives the headline numbers through the library's public calls."""
        self._state.result()  # which raises where there are no numbers
        code = self.topic.snippet(self._state.inputs(self._state.settings)) if self.topic.snippet else ""
        return provenance_of(self._state).comment() + code if code else ""

    def figure(self, panel: int | None = None) -> Figure:
        """Return the panels, or the one of this number from 1 on, as a static matplotlib figure with its caption."""
        result, baseline, panels = self._state.result(), self._state.baseline.result, self.topic.panels
        if panel is not None:
            by_number = numbered(panels)
            panels = [by_number[one_of("panel", str(panel), by_number)]]
        lines = "\n".join(caption(self._state))
        return figure(panels, result, None if baseline is result else baseline, lines)

    def save_html(self, path: str | os.PathLike[str], slider: str) -> None:
        """Write one HTML file to ``path``, in which the setting named ``slider`` moves the charts with no server."""
        Path(path).write_text(frames_html(self._state, slider), encoding="utf-8")

    def downloads(self) -> str:
        """Return the HTML of links to any files that this page offers besides the usual ones."""
        return ""

    def close_drawer(self) -> None:
        """Close “Keep and share”."""
        self._view.show_drawer(None)

    def _adopt(self, saved: Workspace) -> None:
        self._state.apply(saved.settings(self.topic.name))


def explorer_of(topic: Topic, keeper: Keeper | None, settings: dict[str, object]) -> Explorer:
    """Return the topic in its own kind of explorer."""
    return (topic.view or Explorer)(topic, keeper, **settings)
