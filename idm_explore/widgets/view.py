"""An explorer's HTML, written from its state into the slots of a page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from markupsafe import Markup

from idm_explore.plots.live import Picture, panel_html
from idm_explore.plots.markup import NOTHING, Content, joined, tag
from idm_explore.scenarios.parameters import Choice, Parameter, adapted, relevant
from idm_explore.scenarios.saved import named_as_yours
from idm_explore.scenarios.settings import YOURS
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.elements import LARGE_TYPE, button, slot
from idm_explore.widgets.focus import Focus
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.sidebar import control_html, play_html, sidebar_html, task_html
from idm_explore.widgets.state import Answer, State
from idm_explore.widgets.summary import about_html, summary_html
from idm_explore.widgets.topic import Settings, Task


class View:
    """The `Display` of a state. Its slots' names start with ``owner``, and "all" is the outermost."""

    hint = "Point at a control to read what it does, or at a chart to read its values."

    def __init__(self, state: State, keeper: Keeper, owner: str) -> None:
        self.state, self.topic, self.keeper, self.owner = state, state.topic, keeper, owner
        self.entered: Settings | None = None  #: what the controls hold, if those settings failed
        self.drawer_is_open = False
        self._pictures: dict[int, list[Picture]] = {}  # of each panel that is shown
        self._controls: dict[str, tuple[Parameter, object, Markup]] = {}  # the last HTML, and what it shows

    @property
    def focus(self) -> Focus:
        return self.keeper.in_focus

    def together(self) -> AbstractContextManager[None]:
        return self.keeper.page.together()

    def show(self, slots: Mapping[str, Content], at_once: bool = False) -> None:
        """Fill some of this view's slots."""
        self.keeper.page.show({f"{self.owner}-{name}": html for name, html in slots.items()}, at_once)

    def slot(self, name: str, look: str = "") -> Markup:
        """Return the place of one of this view's slots."""
        return slot(f"{self.owner}-{name}", look or name)

    def lay_out(self) -> None:
        """Show what only the focus changes, with the places of all the rest."""
        header = [
            self.focus.heading or [tag("h2", self.topic.title), tag("p", self.topic.intro)],
            tag("div", self._actions(), class_="idm-actions"),
            self.slot("drawer"),
        ]
        controls = [tag("div", self._sidebar(), class_="idm-scroll"), tag("p", self.hint, class_="idm-hint")]
        readout = [self.slot("summary"), self.slot("message")]
        if self.topic.picture:
            readout.insert(0, self.slot("picture"))
        whole = tag(
            "div",
            tag("div", header, class_="idm-header"),
            tag("div", controls, class_="idm-controls", role="group", aria_label="Controls"),
            tag("div", readout, class_="idm-readout"),
            tag("div", self._cards(), class_="idm-cards"),
            self.slot("about"),
            class_="idm-explorer",
            data_owner=self.owner,
        )
        self.show({"all": whole} | {f"run-{task.name}": task_html(task) for task in self.topic.tasks})

    def draw(self, answer: Answer, baseline: Answer, new_axes: bool) -> None:
        """Show an answer. Everything is prepared before anything is shown, so that a failure leaves the page whole."""
        pictures: dict[int, list[Picture]] = {}
        slots: dict[str, Content] = {"summary": summary_html(self.topic, answer, baseline.result, self.focus)}
        for k, panel in enumerate(self.topic.panels):
            if self.focus.shows_panel(k) and not answer.refused:
                last = () if new_axes else self._pictures.get(k, ())
                pictures[k] = draw_panel(
                    panel, answer.result, baseline.result, last, (), self.focus.added.get(k)
                )
                slots[f"panel-{k}"] = panel_html(pictures[k])
            else:
                slots[f"panel-{k}"] = NOTHING
        if self.topic.scene:
            slots["scene"] = NOTHING if answer.refused else Markup(self.topic.scene(answer.result))
        picture = self.topic.picture
        if callable(picture):
            picture = "" if answer.refused else picture(answer.result)
        self.show(slots | {"picture": Markup(picture)})
        self._pictures = pictures
        self.show_drawer(None)  # its files would no longer match the page

    def refresh(self) -> None:
        """Show the controls and the disease of the settings that have just been applied."""
        self.entered = None
        self.show_controls()
        about = about_html(self.state.settings, self.focus) if self.topic.has_disease else NOTHING
        self.show({"message": NOTHING, "about": about})
        self.keeper.recorded()

    def refocus(self) -> None:
        """Show the same answer under another focus. A failure that is being told stays."""
        self.lay_out()
        self.draw(self.state.answer, self.state.baseline, new_axes=False)
        if self.topic.has_disease:
            self.show({"about": about_html(self.state.settings, self.focus)})

    def progress(self, task: Task, done: float | None) -> None:
        self.show({f"run-{task.name}": task_html(task, done)}, at_once=True)

    def show_drawer(self, content: Markup | None) -> None:
        """Open “Keep and share” with this content, or close it."""
        self.drawer_is_open = content is not None
        toggle = button(
            "share", "Keep and share", aria_expanded=self.drawer_is_open, title="Downloads, link and code"
        )
        self.show({"share": toggle, "drawer": content, "drawer-message": NOTHING})

    def in_controls(self) -> Settings:
        """Return the settings that the controls show."""
        return self.entered or self.state.settings

    def parameters(self) -> list[Parameter]:
        """Return the parameters as they are now. The menu of scenarios also offers the user's own disease."""
        settings = self.in_controls()
        parameters = [adapted(p, settings) for p in self.topic.parameters]
        if self.topic.has_disease and (own := self.state.workspace.disease):
            menu = parameters[0]
            assert isinstance(menu, Choice)
            parameters[0] = replace(menu, options={**menu.options, YOURS: own.title[:60]})
        return parameters

    def show_controls(self) -> None:
        """Show each control at its value, or hide it if the other settings leave it no effect."""
        values = named_as_yours(self.in_controls())
        self.show(
            {
                f"set-{p.name}": self._control(p, values[p.name]) if relevant(p, values) else NOTHING
                for p in self.parameters()
            }
        )

    def _control(self, p: Parameter, value: float | str) -> Markup:
        """Most controls stay as they are when one of them moves, and are not written again."""
        last_p, last_value, html = self._controls.get(p.name, (None, None, NOTHING))
        if (p, value) != (last_p, last_value):
            html = control_html(self.owner, p, value)
            self._controls[p.name] = p, value, html
        return html

    def _actions(self) -> list[Markup]:
        actions = [self.focus.buttons]
        if self.topic.baseline:
            actions.append(button("pin", "Pin as baseline", title="Keep the present curves to compare with"))
        actions += [button("reset", "Reset", title="Return to the starting settings"), self.slot("share")]
        if not self.keeper.has_tabs:  # or the bar of tabs has these
            actions += [LARGE_TYPE, glossary_html(self.owner)]
        return actions

    def _sidebar(self) -> Markup:
        tasks = [task for task in self.topic.tasks if self.focus.shows_control(task.name)]
        buttons = [self.slot(f"run-{task.name}", "task") for task in tasks]
        if self.topic.plays:
            buttons.append(play_html(self.topic.plays))
        return sidebar_html(self.owner, self.topic.parameters, joined(buttons), self.focus.controls)

    def _cards(self) -> Sequence[Markup]:
        cards = [self.slot("scene", "card")] if self.topic.scene else []
        for k, panel in enumerate(self.topic.panels):
            if self.focus.shows_panel(k):
                cards.append(card_html(f"{self.owner}-panel-{k}", panel))
        return cards
