"""All that a browser may ask of an explorer: one table of events, and what each does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from markupsafe import Markup

from idm_explore.model.errors import InputError
from idm_explore.plots import export
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.scenarios.parameters import Number, Seed
from idm_explore.scenarios.settings import YOURS
from idm_explore.widgets.drawer import drawer_html, numbered, panel_menu, slider_menu
from idm_explore.widgets.elements import download
from idm_explore.widgets.events import (
    FILE,
    NUMBER,
    SETTING,
    TEXT,
    Event,
    Events,
    File,
    choice_of,
    for_each,
    handle,
)
from idm_explore.widgets.frames import frames_html, sliders
from idm_explore.widgets.notice import attempt, failure_html
from idm_explore.widgets.sidebar import control_html
from idm_explore.widgets.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOTS_KEPT = "The plots show the last settings that worked. These do not:"


class Calls(Protocol):
    """The calls of an explorer that its buttons use, and that a teacher's subclass may override."""

    def pin(self) -> None: ...
    def reset(self) -> None: ...
    def run(self, task: str) -> object: ...
    def csv(self) -> str: ...
    def figure(self, panel: int | None = None) -> Figure: ...
    def snippet(self) -> str: ...
    def downloads(self) -> str: ...


class Controls:
    """Hears the controls of one view."""

    def __init__(self, explorer: Calls, view: View) -> None:
        self.explorer, self.view, self.state = explorer, view, view.state

    def events(self) -> Events:
        """Return each event by its name, with the kind of value that it takes."""
        topic = self.state.topic
        settings = [p.name for p in topic.parameters]
        numbers = [p.name for p in topic.parameters if isinstance(p, Number)]
        seeds = [p.name for p in topic.parameters if isinstance(p, Seed)]
        return {
            **for_each("set", settings, self._set, SETTING, PLOTS_KEPT),
            # Two other names for "set", which programs may use.
            **for_each("drag", numbers, self._set, NUMBER, PLOTS_KEPT),
            **for_each("drop", numbers, self._set, NUMBER, PLOTS_KEPT),
            **for_each("type", numbers, self._type, TEXT, PLOTS_KEPT),
            **for_each("next", seeds, self._next_seed, failure=PLOTS_KEPT),
            **for_each("run", [task.name for task in topic.tasks], self.explorer.run),
            "pin": Event(self.explorer.pin, failure=PLOTS_KEPT),
            "reset": Event(self.explorer.reset, failure=PLOTS_KEPT),
            "share": Event(self._toggle_drawer),
            "load": Event(self._load, FILE),
            "frames": Event(self._offer_frames, TEXT),
            "panel": Event(self._offer_panel, choice_of(["", *numbered(topic.panels)])),
        }

    def hear(self, name: str, value: object, more: Events | None = None) -> None:
        """Act on one of the `events`, or on one of some ``more``. A failure is told in the page."""
        with self.view.together():
            self.state.catch_up()
            if failure := handle(self.events() | (more or {}), name, value):
                self.view.show({"message": failure})
                self.view.show_controls()

    def _set(self, name: str, value: object) -> None:
        topic = self.state.topic
        if topic.has_disease and (name, value) == ("scenario", YOURS):
            value = self.state.workspace.disease
        # If these settings fail, the controls stay where the user put them.
        entered = self.view.entered = topic.changed(self.view.in_controls(), {name: value})
        self.state.apply(entered)

    def _type(self, name: str, entry: str) -> None:
        p = self._number(name)
        try:
            value = p.typed(entry)
        except InputError as error:
            problem = failure_html("Not changed.", error)
            self.view.show(
                {f"set-{name}": control_html(self.view.owner, p, self.view.in_controls()[name], problem)}
            )
        else:
            self._set(name, value)

    def _next_seed(self, name: str) -> None:
        self._set(name, (self.view.in_controls()[name] + 1) % int(self._number(name).high))

    def _number(self, name: str) -> Number:
        return next(p for p in self.view.parameters() if p.name == name and isinstance(p, Number))

    def _load(self, file: File) -> None:
        name, content = file
        lead = f"{name:.80} was not loaded, and nothing has changed."
        if failure := attempt(lambda: self.view.keeper.load(content), lead):
            self.view.show({"drawer-message": failure})

    def _toggle_drawer(self) -> None:
        view, keeper = self.view, self.view.keeper
        if view.drawer_is_open:
            view.show_drawer(None)
            return
        files, code, offline = NOTHING, "", NOTHING
        if self.state.topic.panels and not self.state.answer.refused:
            files, code = self._files(), self.explorer.snippet()
            if len(self.state.topic.panels) > 1:
                offline = tag("b", "One panel alone") + view.slot("one-panel", "row")
                self._offer_panel("")
            offline += tag("b", "An offline page, for slides and course sites") + view.slot("frames", "row")
            view.show({"frames": slider_menu(sliders(self.state).values())})
        content = drawer_html(keeper, files, code, in_dashboard=keeper.has_tabs or self.state.topic.built_in)
        view.show_drawer(content + offline + view.slot("drawer-message"))

    def _files(self) -> Markup:
        name = self.state.topic.name
        return joined(
            Markup(self.explorer.downloads()),
            download("Numbers (CSV)", f"{name}.csv", "text/csv", self.explorer.csv().encode("utf-8-sig")),
            _images("Figure", name, self.explorer.figure()),
        )

    def _offer_panel(self, number: str) -> None:
        html = panel_menu(self.state.topic.panels, number)
        if number:
            html += _images("Panel", f"{self.state.topic.name}-{number}", self.explorer.figure(int(number)))
        self.view.show({"one-panel": html})

    def _offer_frames(self, slider: str) -> None:
        html = slider_menu(sliders(self.state).values(), slider)
        if slider:
            name = f"{self.state.topic.name}-{slider}.html"
            html += download(f"Save {name}", name, "text/html", frames_html(self.state, slider).encode())
        self.view.show({"frames": html})


def _images(label: str, name: str, figure: Figure) -> Markup:
    return joined(
        download(f"{label} (SVG)", f"{name}.svg", "image/svg+xml", export.image(figure, "svg")),
        download(f"{label} (PNG)", f"{name}.png", "image/png", export.image(figure, "png")),
    )
