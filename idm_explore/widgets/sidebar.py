"""The sidebar: a labelled control for each parameter, the main ones in view and the rest in groups."""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import Markup

from idm_explore.plots.markup import NOTHING, tag
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Seed
from idm_explore.widgets.elements import button, select, slot
from idm_explore.widgets.topic import Task


def control_html(owner: str, p: Parameter, value: float | str, problem: Markup = NOTHING) -> Markup:
    """Return the slider, drop-down or seed of one parameter, with its words and any ``problem`` with what was typed."""
    key = f"{owner}-{p.name}"
    symbol = [" ", tag("i", p.symbol)] if p.symbol else None
    label = tag("label", p.label, symbol, for_=key)
    help_key, below = None, problem
    if p.help:
        help_key = f"{key}-help"
        below = tag("p", p.help, class_="idm-help", id=help_key) + problem

    if isinstance(p, Choice):
        menu = select(f"set:{p.name}", p.options, value, p.headings, id=key, aria_describedby=help_key)
        return tag("div", label, menu, below, class_="idm-control")
    if isinstance(p, Seed):
        seed = tag("label", "Seed ", _number_box(p, _written(p, float(value)), aria_describedby=help_key))
        return tag("div", button(f"next:{p.name}", p.label), seed, below, class_="idm-control idm-seed")
    return tag("div", label, _slider(p, float(value), key, help_key), below, class_="idm-control")


def _slider(p: Number, value: float, key: str, help_key: str | None) -> list[Markup]:
    """Return the box to type in, the unit, and the slider itself."""
    written = _written(p, value)
    unit = "year" if (p.unit, written) == ("years", "1") else p.unit
    box = _number_box(
        p,
        written,
        aria_describedby=help_key,
        aria_label=f"{p.label}, as a number ({unit})" if unit else f"{p.label}, as a number",
        style=f"width:{max(len(written), 4) + 1.5}ch",
    )
    slider = tag(
        "input",
        type="range",
        id=key,
        data_name=f"set:{p.name}",
        min=f"{p.low:g}",
        max=f"{p.high:g}",
        step=f"{p.step:g}",
        data_value=f"{value:.10g}",
        aria_valuetext=f"{written} {unit}".strip(),
        aria_describedby=help_key,
    )
    return [box, tag("span", unit, class_="idm-unit"), slider]


def _number_box(p: Number, written: str, **attributes: str | None) -> Markup:
    return tag(
        "input", type="text", data_name=f"type:{p.name}", data_value=written, autocomplete="off", **attributes
    )


def _written(p: Number, value: float) -> str:
    """Write a value with the decimals of the slider's steps, or more if it lies between them."""
    decimals = max(_decimals(p.step), _decimals(p.low), _decimals(value))
    return f"{value:z.{decimals}f}".replace("-", "−")


def _decimals(value: float) -> int:
    _, _, digits = f"{value:.7f}".rstrip("0").partition(".")
    return len(digits)


def sidebar_html(
    owner: str,
    parameters: Sequence[Parameter],
    buttons: Markup,
    featured: Sequence[str] | None = None,
    first_group: str = "",
) -> Markup:
    """Return the places of all controls. ``featured`` names those in view, and folds the others away."""
    in_view = _usually_in_view(parameters) if featured is None else featured
    main, groups = [], dict[str, list[Markup]]()
    for p in parameters:
        place = slot(f"{owner}-set-{p.name}")
        if p.name in in_view:
            main.append(place)
        else:
            groups.setdefault(p.group or "Other", []).append(place)
    html = tag("div", main, buttons, class_="idm-main")
    if not groups:
        return html
    chips, panes = [], []
    for k, name in enumerate(sorted(groups, key=lambda name: name != first_group)):
        chips.append(tag("button", name, type="button", data_pane=k, aria_pressed=k == 0))
        panes.append(tag("div", groups[name], class_="idm-pane", hidden=k > 0))
    fold = [tag("summary", "More controls"), tag("div", chips), *panes]
    return html + tag("details", fold, class_="idm-groups", open=featured is None)


def _usually_in_view(parameters: Sequence[Parameter]) -> list[str]:
    """Return the names of the main controls, and of those that only refine main ones."""
    main = [p.name for p in parameters if p.main or not p.group]
    return main + [p.name for p in parameters if p.when and all(name in main for name in p.when)]


def task_html(task: Task, done: float | None = None) -> Markup:
    """Return the button of a slow task, or its progress once a share of the work is ``done``."""
    if done is None:
        return button(f"run:{task.name}", task.label)
    return button(f"run:{task.name}", "Working…") + tag(
        "progress", value=f"{done:.2f}", aria_label="Work done"
    )


def play_html(name: str) -> Markup:
    """Return a button that moves a slider from end to end."""
    play = tag("button", "Play", type="button", data_play=f"set:{name}", aria_pressed=False)
    return tag("div", play, class_="idm-task")
