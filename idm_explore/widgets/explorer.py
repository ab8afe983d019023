"""The one mechanism behind every explorer: settings in, one computation, one redraw."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from idm_explore.model.errors import InputError
from idm_explore.plots import export, figure
from idm_explore.tables.csv_text import csv_text
from idm_explore.widgets.cards import Card, headlines_html
from idm_explore.widgets.notice import Notice
from idm_explore.widgets.sharing import Drawer, Keeper, download
from idm_explore.widgets.sidebar import Controls
from idm_explore.widgets.style import box, style_sheet, styled
from idm_explore.widgets.tasks import TaskButton
from idm_explore.widgets.topic import Settings, Topic
from idm_explore.widgets.workspace import Workspace

_KEPT = "The plots show the last settings that worked. These do not:"


class Explorer(widgets.Box, Keeper):
    """A ``Topic``, live. Make it the last line of a cell to show it; keywords are its starting settings.

    All work is done in the observer of the control that moved. The browser holds back further moves while
    the kernel is busy and then sends only the latest, so a fast drag queues nothing.
    """

    def __init__(self, topic: Topic, dashboard: Keeper | None = None, /, **settings: Any) -> None:
        first = topic.changed(topic.start({}), settings)
        self.topic = topic
        self._home = topic.start({}) if dashboard else first  # a dashboard's tab starts from its scenario
        self.workspace = dashboard.workspace if dashboard else Workspace([topic])
        self._notice = Notice()
        self._tasks = {task.name: TaskButton(task, self._clicked) for task in topic.tasks}
        self._controls = Controls(
            topic.parameters, self._moved, *(task.widget for task in self._tasks.values())
        )
        self._cards = [Card(panel) for panel in topic.panels]
        self._summary = styled("summary", widgets.HTML())
        self._drawer = Drawer(dashboard or self, self._files, self.snippet)
        self._pinned = False
        self._settings: Settings = {}  # of the result on show
        self._entered: Settings = {}  # in the controls: ahead of the above after a failure
        self._result: Any = None
        self._baseline: Any = None
        picture = [styled("picture", widgets.HTML(topic.picture))] if topic.picture else []
        self._readout = box("readout", *picture, self._summary, self._notice.widget)
        self._grid = box("cards", *(card.widget for card in self._cards))
        self._furnish()
        self._apply(first, restart=True)

        heading = widgets.HTML(f"<h2>{escape(topic.title)}</h2><p>{escape(topic.intro)}</p>")
        buttons = [self._button("Reset", "Return to the starting settings", self.reset), self._drawer.button]
        if topic.baseline:
            buttons.insert(
                0, self._button("Pin as baseline", "Keep the present curves to compare with", self.pin)
            )
        stage = box(
            "stage",
            box("header", heading, box("actions", *buttons), self._drawer.widget),
            self._readout,
            self._grid,
        )
        body = box("body", self._controls.widget, stage)
        super().__init__([body] if dashboard else [style_sheet("widgets/explorer"), body])
        styled("explorer", self if dashboard else styled("root", self))

    def __repr__(self) -> str:
        return f"Explorer({self.topic.title!r})"

    @property
    def settings(self) -> Settings:
        """A copy of the settings behind the plots. Change them with ``set``."""
        return dict(self._settings)

    @property
    def result(self) -> Any:
        """What the topic computed from ``settings``."""
        return self._result

    @property
    def baseline(self) -> Any:
        """The result that is drawn faintly."""
        return self._baseline

    def set(self, /, **settings: Any) -> None:
        """Change any settings with one redraw. If that raises, nothing has changed."""
        self._apply(self.topic.changed(self._settings, settings))

    def pin(self) -> None:
        """Make the present result the baseline, and keep it when the scenario changes."""
        self._draw(self._result, self._result, refit=False)
        self._pinned = True

    def reset(self) -> None:
        """Return to the starting settings, and make them the baseline again."""
        self._apply(self._start(self._settings), restart=True)

    def run(self, task: str) -> Any:
        """Do the slow work behind one of the buttons, show it, and return its outcome."""
        if task not in self._tasks:
            raise InputError(
                f"There is no task {task!r}; this explorer has {', '.join(self._tasks) or 'none'}."
            )
        button = self._tasks[task]
        outcome = button.run(self._settings)
        self.set(**(button.task.moves(outcome) if button.task.moves else {}))
        return outcome

    def csv(self) -> str:
        """Return the headline numbers and every plotted point as CSV."""
        rest = [None] * (len(export.COLUMNS) - 6)
        headlines = [
            ("Headline", h.label, None, None, h.unit, float(h.value(self._result)), *rest)
            for h in self.topic.headlines
        ]
        return csv_text([export.COLUMNS, *headlines, *export.rows(self.topic.panels, self._result)])

    def snippet(self) -> str:
        """Return Python that gives the headline numbers through the library's public calls."""
        return self.topic.snippet(self._inputs(self._settings)) if self.topic.snippet else ""

    def downloads(self) -> str:
        """Return the links to any files that this page offers besides the usual ones."""
        return ""

    def close_drawer(self) -> None:
        """Close “Keep and share”, whose files would no longer match the page."""
        self._drawer.button.value = False

    def figure(self) -> Figure:
        """Return the panels as one static matplotlib figure."""
        return figure(
            self.topic.panels, self._result, None if self._baseline is self._result else self._baseline
        )

    def _files(self) -> str:
        name, figure = self.topic.name, self.figure()
        return (
            self.downloads()
            + download("Numbers (CSV)", f"{name}.csv", "text/csv", self.csv().encode("utf-8-sig"))
            + download("Figure (SVG)", f"{name}.svg", "image/svg+xml", export.image(figure, "svg"))
            + download("Figure (PNG)", f"{name}.png", "image/png", export.image(figure, "png"))
        )

    def _furnish(self) -> None:
        """Let a subclass add to the sidebar, the readout and the grid, before the first result."""

    def _adopt(self, saved: Workspace) -> None:
        self._apply(saved.settings(self.topic.name))

    def _inputs(self, settings: Settings) -> Settings:
        return settings | {name: button.outcome(settings) for name, button in self._tasks.items()}

    def _start(self, settings: Settings) -> Settings:
        """Return the settings that this explorer was made with, or else the start of another scenario."""
        start = self.topic.start(settings)
        return self._home if start == self.topic.start(self._home) else start

    def _apply(self, settings: Settings, restart: bool = False) -> None:
        start = self._start(settings)
        refit = restart or start != self._start(self._settings)
        result, baseline = self.topic.compute(self._inputs(settings)), self._baseline
        if self.topic.baseline and (restart or (refit and not self._pinned)):
            baseline = result if settings == start else self.topic.compute(self._inputs(start))
        self._draw(result, baseline, refit)
        self._settings = self._entered = settings
        self._pinned = self._pinned and not restart
        self.workspace.record(self.topic.name, settings)
        self._controls.show(settings)
        self._notice.clear()

    def _draw(self, result: Any, baseline: Any, refit: bool) -> None:
        """Prepare everything before showing anything, so that a failure leaves the page whole."""
        pictures = [card.draw(result, baseline, refit) for card in self._cards]
        summary = headlines_html(self.topic.headlines, result, baseline)
        if self.topic.sentence:
            summary += f"<p>{escape(self.topic.sentence(result))}</p>"
        for card, drawn in zip(self._cards, pictures, strict=True):
            card.show(drawn)
        self._summary.value = summary
        self._result, self._baseline = result, baseline
        self.close_drawer()

    def _moved(self, name: str, value: Any) -> None:
        def apply() -> None:
            self._entered = self.topic.changed(self._entered, {name: value})
            self._apply(self._entered)

        if not self._notice.attempt(apply, _KEPT):
            self._controls.show(self._entered)

    def _clicked(self, task: str) -> None:
        self._notice.attempt(lambda: self.run(task), "That could not be finished.")

    def _button(self, label: str, tooltip: str, action: Callable[[], None]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=tooltip)
        button.on_click(lambda _: self._notice.attempt(action, _KEPT))
        return button
