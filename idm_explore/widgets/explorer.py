"""The one mechanism behind every explorer: settings in, one computation, one redraw."""

from __future__ import annotations

import logging
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ..maths.errors import InputError
from ..plots import figure
from .cards import Card, headlines_html
from .controls import Controls
from .style import box, style_sheet, styled
from .topic import Settings, Topic


class Explorer(widgets.Box):
    """A ``Topic``, live. Make it the last line of a cell to show it; keywords are its first settings.

    All work is done in the observer of the control that moved. The browser holds back further moves while
    the kernel is busy and then sends only the latest, so a fast drag queues nothing.
    """

    def __init__(self, topic: Topic, /, **settings: Any) -> None:
        first = topic.changed(topic.start({}), settings)
        self.topic = topic
        self._controls = Controls(topic.parameters, self._moved)
        self._cards = [Card(panel) for panel in topic.panels]
        self._summary = styled("summary", widgets.HTML())
        self._message = styled("message", widgets.HTML())
        self._pinned = False
        self._settings: Settings = {}  # of the result on show
        self._entered: Settings = {}  # in the controls: ahead of the above after a failure
        self._result: Any = None
        self._baseline: Any = None
        self._apply(first, restart=True)

        heading = widgets.HTML(f"<h2>{escape(topic.title)}</h2><p>{escape(topic.intro)}</p>")
        pin = self._button("Pin as baseline", "Keep the present curves, faintly, to compare with", self.pin)
        reset = self._button("Reset", "Return to the starting settings and baseline", self.reset)
        stage = box(
            "stage",
            box("header", heading, pin, reset),
            box("readout", self._summary, self._message),
            box("cards", *(card.widget for card in self._cards)),
        )
        super().__init__([style_sheet(), box("body", self._controls.widget, stage)])
        styled("explorer", self)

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
        """Return to the scenario's starting settings, and make them the baseline again."""
        self._apply(self.topic.start(self._settings), restart=True)

    def figure(self) -> Figure:
        """Return the panels as one static matplotlib figure."""
        return figure(self.topic.panels, self._result, self._baseline)

    def _apply(self, settings: Settings, restart: bool = False) -> None:
        start = self.topic.start(settings)
        refit = restart or start != self.topic.start(self._settings)
        result, baseline = self.topic.compute(dict(settings)), self._baseline
        if restart or (refit and not self._pinned):
            baseline = result if settings == start else self.topic.compute(start)
        self._draw(result, baseline, refit)
        self._settings = self._entered = settings
        self._pinned = self._pinned and not restart
        self._controls.show(settings)
        self._message.value = ""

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

    def _moved(self, name: str, value: Any) -> None:
        def apply() -> None:
            self._entered = self.topic.changed(self._entered, {name: value})
            self._apply(self._entered)

        if not self._attempt(apply):
            self._controls.show(self._entered)

    def _attempt(self, action: Callable[[], None]) -> bool:
        """Run what the user asked for in the page, where a failure must be told rather than raised."""
        try:
            action()
        except InputError as error:
            cause = str(error)
        except Exception as error:
            logging.getLogger(__name__).debug("The explorer could not be updated.", exc_info=True)
            cause = f"{type(error).__name__}: {error}"
        else:
            return True
        lead = "The plots show the last settings that worked. These do not:"
        self._message.value = f'<div role="alert"><b>{lead}</b> {escape(cause)}</div>'
        return False

    def _button(self, label: str, tooltip: str, action: Callable[[], None]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=tooltip)
        button.on_click(lambda _: self._attempt(action))
        return button
