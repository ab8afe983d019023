"""The sidebar: a labelled control for each parameter, the main ones in view and the rest in groups."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.data.parameters import Number, Parameter, Seed, relevant
from idm_explore.widgets.style import box, styled

MOST_DECIMALS = 7  # the browser's slider rounds to this many


class Control:
    """The slider or drop-down of one parameter (``input``), with its words around it (``widget``)."""

    def __init__(self, parameter: Parameter) -> None:
        self.parameter = p = parameter
        symbol = f" <i>{escape(p.symbol)}</i>" if p.symbol else ""
        notes = [styled("help", widgets.HTML(escape(p.help)))]
        if isinstance(p, Seed):
            self.input = widgets.BoundedIntText(p.default, min=p.low, max=p.high, description="Seed")
            again = widgets.Button(description=p.label)
            again.on_click(lambda _: setattr(self.input, "value", (self.input.value + 1) % int(p.high)))
            self.widget = styled("seed", box("control", again, self.input, *notes))
            return
        if isinstance(p, Number):
            self.input = widgets.FloatSlider(p.default, min=p.low, max=p.high, step=p.step)
            self._unit = styled("unit", widgets.HTML(escape(p.unit)))
            notes.append(self._unit)
        else:
            self.input = widgets.Dropdown(options=[(label, value) for value, label in p.options.items()])
        self.input.description_allow_html = True
        self.input.description = f"{escape(p.label)}{symbol}"
        self.widget = box("control", self.input, *notes)

    def show(self, settings: Mapping[str, Any]) -> None:
        """Show this parameter's value, or hide the control if the other settings leave it no effect."""
        p, value = self.parameter, settings[self.parameter.name]
        self.widget.layout.display = None if relevant(p, settings) else "none"
        if isinstance(self.input, widgets.FloatSlider) and isinstance(p, Number):
            # The browser would move a value that lies between two steps, so such a value gets finer steps.
            decimals = max(map(_decimals, (p.step, p.low, value)))
            self.input.step = p.step if _decimals((value - p.low) / p.step) == 0 else 10.0**-decimals
            self.input.readout_format = f".{decimals}f"
            self._unit.value = "year" if (p.unit, value, decimals) == ("years", 1, 0) else escape(p.unit)
        # Sending 2.55 back for the browser's 2.5500000000000003 would undo a drag that has moved on since.
        if _tidy(self.input.value) != value:
            self.input.value = value


class Controls:
    """All controls of one explorer. ``on_change(name, value)`` hears of the user's changes only."""

    def __init__(
        self, parameters: Sequence[Parameter], on_change: Callable[[str, Any], None], *buttons: widgets.Widget
    ) -> None:
        self.by_name = {parameter.name: Control(parameter) for parameter in parameters}
        self._on_change, self._showing = on_change, False
        main = []
        groups: dict[str, list[widgets.Widget]] = {}
        for name, control in self.by_name.items():
            control.input.observe(lambda change, name=name: self._heard(name, change.new), "value")
            p = control.parameter
            refines_main = p.when and all(self.by_name[other].parameter.main for other in p.when)
            if p.main or refines_main or not p.group:
                main.append(control.widget)
            else:
                groups.setdefault(p.group, []).append(control.widget)
        hint = styled("hint", widgets.HTML("Point at a control to read what it does."))
        self.widget = box("controls", box("main", *main, *buttons), *_grouped(groups), hint)

    def show(self, settings: Mapping[str, Any]) -> None:
        """Move the controls to ``settings`` without reporting it."""
        self._showing = True
        try:
            for control in self.by_name.values():
                control.show(settings)
        finally:
            self._showing = False

    def _heard(self, name: str, value: Any) -> None:
        if not self._showing:
            self._on_change(name, _tidy(value))


def _grouped(groups: Mapping[str, list[widgets.Widget]]) -> list[widgets.Widget]:
    """Return a row of buttons and the drawer that holds the chosen group."""
    if not groups:
        return []
    chooser = styled("groups", widgets.ToggleButtons(options=list(groups), description="More controls"))
    drawer = box("drawer", *groups[chooser.value])
    chooser.observe(lambda change: setattr(drawer, "children", groups[change.new]), "value")
    return [chooser, drawer]


def _tidy(value: Any) -> Any:
    return round(value, 12) if isinstance(value, float) else value


def _decimals(value: float) -> int:
    return len(f"{value:.{MOST_DECIMALS}f}".rstrip("0").partition(".")[2])
