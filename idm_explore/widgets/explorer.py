"""The one mechanism behind every explorer: settings in, one computation, one redraw."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from idm_explore.model.coverage import BeyondTable
from idm_explore.model.disease import Disease, rates_now
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import AccuracyWarning, InputError, NotApplicable
from idm_explore.model.memory import one_action
from idm_explore.plots import export, figure
from idm_explore.plots.live import Picture, panel_html
from idm_explore.scenarios.diseases import disease_of
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Seed, adapted, relevant
from idm_explore.scenarios.scenario import scenario_cautions
from idm_explore.scenarios.settings import SCENARIO, YOURS
from idm_explore.tables.csv_text import csv_text
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.events import FILE, NUMBER, SETTING, TEXT, Event, Events, dispatch, for_each
from idm_explore.widgets.frames import frames_html
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.headlines import headlines_html
from idm_explore.widgets.notice import attempt, cautions
from idm_explore.widgets.page import Page, button, select, slot
from idm_explore.widgets.sharing import Keeper, download, drawer_html
from idm_explore.widgets.sidebar import control_html, play_html, sidebar_html
from idm_explore.widgets.tasks import TaskButton
from idm_explore.widgets.topic import Caution, Settings, Topic
from idm_explore.widgets.workspace import Workspace

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEPT = "The plots show the last settings that worked. These do not:"
_DOUBTS = AccuracyWarning, BeyondTable
LARGE_TYPE = '<button type="button" data-toggle="type" aria-pressed="false" title="For a projector">Large type</button>'


class Explorer(widgets.Box, Keeper):
    """A ``Topic``, live. Make it the last line of a cell to show it; keywords are its starting settings."""

    @one_action()
    def __init__(self, topic: Topic, dashboard: Keeper | None = None, /, **settings: Any) -> None:
        first = topic.changed(topic.start({}), settings)
        self.topic, self._keeper = topic, dashboard or self
        self._has_disease = any(type(p) is type(SCENARIO) for p in topic.parameters)
        self._home = topic.start({}) if dashboard else first  # a dashboard's tab starts from its scenario
        self.workspace = dashboard.workspace if dashboard else Workspace([topic])
        self.page = dashboard.page if dashboard else Page()
        self.owner = self.page.listen(self.hear)
        self._tasks = {
            task.name: TaskButton(task, partial(self._show_task, task.name)) for task in topic.tasks
        }
        self._pictures: list[list[Picture]] = []
        self._pinned = self._sharing = False
        self._settings: Settings = {}  # of the result on show
        self._entered: Settings = {}  # in the controls: ahead of the above after a failure
        self._rates: list[float] = []  # if a user's variable changes them, the baseline is out of date
        self._result: Any = None
        self._baseline: Any = None
        self._doubts: list[str] = []
        with self.page.together():
            self._furnish()
            self._apply(first, restart=True)
            self._show(
                {"all": self._html()} | {f"run-{name}": task.html() for name, task in self._tasks.items()}
            )
            if not dashboard:
                self.page.show({"page": slot(f"{self.owner}-all")})
        super().__init__([self.page], _dom_classes=["idm-holder"])

    def __repr__(self) -> str:
        return f"Explorer({self.topic.title!r})"

    @property
    def settings(self) -> Settings:
        """A copy of the settings behind the plots. Change them with ``set``."""
        return dict(self._settings)

    @property
    def result(self) -> Any:
        """What the topic computed from ``settings``; None if its question makes no sense for the disease."""
        return self._result

    @property
    def baseline(self) -> Any:
        """The result that is drawn faintly."""
        return self._baseline

    @one_action()
    def set(self, /, **settings: Any) -> None:
        """Change any settings with one redraw. If that raises, nothing has changed."""
        self._apply(self.topic.changed(self._settings, settings))

    def pin(self) -> None:
        """Make the present result the baseline, and keep it when the scenario changes."""
        with self.page.together():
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
        result, rest = self._answer(), [None] * (len(export.COLUMNS) - 6)
        headlines = [
            ("Headline", h.label, None, None, h.unit, float(h.value(result)), *rest)
            for h in self.topic.headlines
        ]
        return csv_text([export.COLUMNS, *headlines, *export.rows(self.topic.panels, result)])

    def snippet(self) -> str:
        """Return Python that gives the headline numbers through the library's public calls."""
        self._answer()  # which raises where there are no numbers
        return self.topic.snippet(self._inputs(self._settings)) if self.topic.snippet else ""

    def downloads(self) -> str:
        """Return the links to any files that this page offers besides the usual ones."""
        return ""

    def close_drawer(self) -> None:
        """Close “Keep and share”, whose files would no longer match the page."""
        self._share(False)

    def figure(self) -> Figure:
        """Return the panels as one static matplotlib figure."""
        return figure(
            self.topic.panels, self._answer(), None if self._baseline is self._result else self._baseline
        )

    def save_html(self, path: str | os.PathLike[str], slider: str) -> None:
        """Write one HTML file, in which the setting named ``slider`` moves the charts with no server."""
        Path(path).write_text(self._frames(slider), encoding="utf-8")

    def hear(self, name: str, value: Any = None) -> None:
        """Act as if the user had used the control of this name. A failure is told in the page, not raised."""
        verb = name.partition(":")[0]
        lead = (
            _KEPT
            if verb in ("set", "drag", "drop", "type", "next", "pin", "reset")
            else "That could not be finished."
        )
        with self.page.together():
            if failure := attempt(lambda: dispatch(self._events(), name, value), lead):
                self._show({"message": failure})
                self._show_controls()

    def _answer(self) -> Any:
        """Return the result, or raise an InputError with the page's reason for having none."""
        if self._result is None and self._doubts:
            raise NotApplicable(f"There is no result under these settings. {self._doubts[0]}")
        return self._result

    def _events(self) -> Events:
        """Return all that a browser may ask of this explorer now."""
        parameters = self.topic.parameters
        numbers = [p.name for p in parameters if isinstance(p, Number)]
        return {
            **for_each("set", (p.name for p in parameters), self._on_set, SETTING),
            # Two other names for "set", which programs may use.
            **for_each("drag", numbers, self._on_set, NUMBER),
            **for_each("drop", numbers, self._on_set, NUMBER),
            **for_each("type", numbers, self._on_type, TEXT),
            **for_each("next", (p.name for p in parameters if isinstance(p, Seed)), self._on_next),
            **for_each("run", self._tasks, self.run),
            "pin": Event(self.pin),
            "reset": Event(self.reset),
            "share": Event(lambda: self._share(not self._sharing)),
            "load": Event(self._on_load, FILE),
            "frames": Event(self._on_frames, TEXT),
        }

    def _on_set(self, name: str, value: Any) -> None:
        if self._has_disease and (name, value) == ("scenario", YOURS):
            value = self.workspace.disease
        self._entered = self.topic.changed(self._entered, {name: value})
        self._apply(self._entered)

    def _on_type(self, name: str, entry: str) -> None:
        p, typed = self._parameter(name), list[float]()
        assert isinstance(p, Number)
        if problem := attempt(lambda: typed.append(p.typed(entry)), "Not changed."):
            self._show({f"set-{name}": control_html(self.owner, p, self._entered[name], problem)})
        else:
            self._on_set(name, typed[0])

    def _on_next(self, name: str) -> None:
        self._on_set(name, (self._entered[name] + 1) % int(getattr(self._parameter(name), "high", 1)))

    def _on_load(self, file: tuple[str, bytes]) -> None:
        lead = f"{file[0]:.80} was not loaded, and nothing has changed."
        if failure := attempt(lambda: self._keeper.load(file[1]), lead):
            self._show({"drawer-message": failure})

    def _on_frames(self, slider: str) -> None:
        name = f"{self.topic.name}-{slider}.html"
        link = download(f"Save {name}", name, "text/html", self._frames(slider).encode()) if slider else ""
        self._show(
            {
                "frames": select(
                    "frames",
                    {"": "Choose a slider…"} | self._sliders(),
                    slider,
                    'aria-label="Slider of the offline page"',
                )
                + link
            }
        )

    def _sliders(self) -> dict[str, str]:
        shown = (p for p in map(self._as_shown, self.topic.parameters) if relevant(p, self._settings))
        return {p.name: p.label for p in shown if isinstance(p, Number) and not isinstance(p, Seed)}

    @one_action()
    def _frames(self, slider: str) -> str:
        p = self._parameter(Choice("slider", "", "", self._sliders()).check(slider))
        assert isinstance(p, Number)

        def result(value: float) -> Any:
            return self._computed(self._inputs(self.topic.changed(self._settings, {slider: value})))

        about = _about(self._settings) if self._has_disease else ""
        return frames_html(
            self.topic, p, self._settings[slider], result, self._baseline, self._summary, about
        )

    def _parameter(self, name: str) -> Parameter:
        return self._as_shown(next(p for p in self.topic.parameters if p.name == name))

    def _as_shown(self, p: Parameter) -> Parameter:
        """Return a parameter as it is now; the menu of scenarios also offers the user's own disease."""
        if isinstance(p, Choice) and p.name == "scenario" and self._has_disease and self.workspace.disease:
            return replace(p, options={**p.options, YOURS: self.workspace.disease.title[:60]})
        return adapted(p, self._entered)

    def _show(self, slots: dict[str, str]) -> None:
        self.page.show({f"{self.owner}-{name}": html for name, html in slots.items()})

    def _slot(self, name: str, look: str = "") -> str:
        return slot(f"{self.owner}-{name}", look or name)

    def _show_task(self, name: str, html: str) -> None:
        self.page.show({f"{self.owner}-run-{name}": html}, at_once=True)

    def _html(self) -> str:
        """Return what never changes, with the places of what does."""
        topic = self.topic
        picture = f'<div class="idm-picture">{topic.picture}</div>' * bool(topic.picture)
        return (
            f'<div class="idm-explorer" data-owner="{self.owner}"><div class="idm-header">{self._heading()}'
            f'<div class="idm-actions">{self._actions()}</div>{self._slot("drawer")}</div>'
            '<div class="idm-controls" role="group" aria-label="Controls"><div class="idm-scroll">'
            f"{self._sidebar()}</div>"
            f'<p class="idm-hint">{self._hint}</p></div>'
            '<div class="idm-readout">'
            f"{picture}{self._slot('summary')}{self._slot('message')}</div>"
            f'<div class="idm-cards">{self._cards()}</div>{self._slot("about")}</div>'
        )

    _hint = "Point at a control to read what it does, or at a chart to read its values."

    def _actions(self) -> str:
        pin = button("pin", "Pin as baseline", 'title="Keep the present curves to compare with"')
        reset = button("reset", "Reset", 'title="Return to the starting settings"')
        alone = LARGE_TYPE + glossary_html(self.owner) if self._keeper is self else ""
        return pin * self.topic.baseline + reset + self._slot("share") + alone

    def _heading(self) -> str:
        return f"<h2>{escape(self.topic.title)}</h2><p>{escape(self.topic.intro)}</p>"

    def _sidebar(self, featured: Sequence[str] | None = None) -> str:
        buttons = "".join(self._slot(f"run-{name}", "task") for name in self._tasks)
        buttons += play_html(self.topic.plays) if self.topic.plays else ""
        return sidebar_html(self.owner, self.topic.parameters, buttons, featured)

    def _cards(self) -> str:
        cards = (card_html(f"{self.owner}-panel-{k}", panel) for k, panel in enumerate(self.topic.panels))
        return self._slot("scene", "card") * bool(self.topic.scene) + "".join(cards)

    def _share(self, opened: bool) -> None:
        self._sharing = opened
        drawer = ""
        if opened:
            files, code = (self._files(), self.snippet()) if any(self._pictures) else ("", "")
            known = (
                self.topic.compute.__module__.startswith("idm_explore.explorers.") or self._keeper is not self
            )
            drawer = drawer_html(self._keeper, files, code, known)
            if files:
                drawer += f"<b>An offline page, for slides and course sites</b>{self._slot('frames', 'row')}"
                self._on_frames("")
            drawer += self._slot("drawer-message")
        toggle = button(
            "share",
            "Keep and share",
            f'aria-expanded="{str(opened).lower()}" title="Downloads, link and code"',
        )
        self._show({"share": toggle, "drawer": drawer, "drawer-message": ""})

    def _files(self) -> str:
        name, figure = self.topic.name, self.figure()
        return (
            self.downloads()
            + download("Numbers (CSV)", f"{name}.csv", "text/csv", self.csv().encode("utf-8-sig"))
            + download("Figure (SVG)", f"{name}.svg", "image/svg+xml", export.image(figure, "svg"))
            + download("Figure (PNG)", f"{name}.png", "image/png", export.image(figure, "png"))
        )

    def _furnish(self) -> None:
        """Let a subclass prepare, before the first result."""

    def _adopt(self, saved: Workspace) -> None:
        self._apply(saved.settings(self.topic.name))

    def _inputs(self, settings: Settings) -> Settings:
        return settings | {name: button.outcome(settings) for name, button in self._tasks.items()}

    def _start(self, settings: Settings) -> Settings:
        """Return the settings that this explorer was made with, or else the start of another scenario."""
        start = self.topic.start(settings)
        return self._home if start == self.topic.start(self._home) else start

    def _computed(self, inputs: Settings) -> tuple[Any, list[str]]:
        """Return a result with the doubts about it, which a page would otherwise never show; or None and why."""
        with collecting(*_DOUBTS) as caught:
            try:
                result = self.topic.compute(inputs)
            except NotApplicable as reason:
                return None, [str(reason)]
            doubts = scenario_cautions(inputs) if self._has_disease else []
        doubts += [str(each) for each in caught if isinstance(each, BeyondTable)]
        return result, doubts + [str(each) for each in caught if isinstance(each, AccuracyWarning)][:1]

    @one_action()
    def _apply(self, settings: Settings, restart: bool = False) -> None:
        start = self._start(settings)
        rates = rates_now(disease_of(settings)) if self._has_disease else []
        refit = restart or start != self._start(self._settings) or rates != self._rates
        result, doubts = self._computed(self._inputs(settings))
        baseline = self._baseline
        if self.topic.baseline and (restart or (refit and not self._pinned)):
            baseline = result if settings == start else self._computed(self._inputs(start))[0]
        with self.page.together():
            self._draw(result, baseline, refit, doubts)
            self._settings = self._entered = settings
            self._rates = rates
            self._pinned = self._pinned and not restart
            self.workspace.record(self.topic.name, settings)
            self._show_controls()
            self._show({"message": "", "about": _about(settings) if self._has_disease else ""})
            self._keeper.recorded()

    def _draw(self, result: Any, baseline: Any, refit: bool, doubts: list[str] | None = None) -> None:
        """Prepare everything before showing anything, so that a failure leaves the page whole."""
        doubts = self._doubts if doubts is None else doubts
        answered = result is not None or not doubts
        pictures = [
            draw_panel(panel, result, baseline, () if refit else self._pictures[k]) if answered else []
            for k, panel in enumerate(self.topic.panels)
        ]
        slots = {f"panel-{k}": panel_html(each) if each else "" for k, each in enumerate(pictures)}
        slots |= {"scene": self.topic.scene(result)} if self.topic.scene else {}
        self._show(
            slots | {"summary": (self._summary(result, baseline) if answered else "") + cautions(doubts)}
        )
        self._result, self._baseline, self._pictures, self._doubts = result, baseline, pictures, doubts
        self.close_drawer()

    def _summary(self, result: Any, baseline: Any) -> str:
        sentence = self.topic.sentence(result) if self.topic.sentence else ""
        said = cautions([sentence]) if isinstance(sentence, Caution) else f"<p>{escape(sentence)}</p>"
        return headlines_html(self.topic.headlines, result, baseline) + said

    def _show_controls(self) -> None:
        """Show each control at the value that was entered, or hide it if the other settings leave it no effect."""
        entered = {
            name: YOURS if isinstance(value, Disease) else value for name, value in self._entered.items()
        }
        self._show(
            {
                f"set-{p.name}": control_html(self.owner, p, entered[p.name]) if relevant(p, entered) else ""
                for p in map(self._as_shown, self.topic.parameters)
            }
        )


def _about(settings: Settings) -> str:
    disease = disease_of(settings)
    teaches = f'<span class="idm-teaches">{escape(disease.teaches)}</span>'
    return (
        f"<p><b>{escape(disease.title)}.</b> {teaches} {escape(disease.source)} {escape(disease.match)}</p>"
    )
