"""The sidebar: a labelled control for each parameter, the main ones in view and the rest in groups."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from idm_explore.scenarios.parameters import Choice, Parameter, Seed
from idm_explore.widgets.page import button, select, slot


def control_html(owner: str, p: Parameter, value: Any, problem: str = "") -> str:
    """Return the slider, drop-down or seed of one parameter, with its words and any ``problem`` with what was typed."""
    key = f"{owner}-{p.name}"
    symbol = f" <i>{escape(p.symbol)}</i>" if p.symbol else ""
    label = f'<label for="{key}">{escape(p.label)}{symbol}</label>'
    described = f'aria-describedby="{key}-help"' * bool(p.help)
    rest = f'<p class="idm-help" id="{key}-help">{escape(p.help)}</p>' * bool(p.help) + problem
    if isinstance(p, Choice):
        menu = select(f"set:{p.name}", p.options, value, f'id="{key}" {described}', p.headings)
        return f'<div class="idm-control">{label}{menu}{rest}</div>'
    decimals = max(map(_decimals, (p.step, p.low, value)))
    written = f"{value:z.{decimals}f}".replace("-", "−")
    box = (
        f'<input type="text" data-name="type:{p.name}" data-value="{written}" autocomplete="off" {described}'
    )
    if isinstance(p, Seed):
        again = button(f"next:{p.name}", p.label)
        return f'<div class="idm-control idm-seed">{again}<label>Seed {box}></label>{rest}</div>'
    unit = "year" if (p.unit, written) == ("years", "1") else escape(p.unit)
    return (
        f'<div class="idm-control">{label}{box} aria-label="{escape(p.label)}, as a number{f" ({unit})" * bool(unit)}" '
        f'style="width:{max(len(written), 4) + 1.5}ch"><span class="idm-unit">{unit}</span>'
        f'<input type="range" id="{key}" data-name="set:{p.name}" min="{p.low:g}" max="{p.high:g}" step="{p.step:g}" '
        f'data-value="{value:.10g}" aria-valuetext="{f"{written} {unit}".strip()}" {described}>{rest}</div>'
    )


def sidebar_html(
    owner: str, parameters: Sequence[Parameter], buttons: str, featured: Sequence[str] | None = None
) -> str:
    """Return the places of all controls. ``featured`` names those in view, and folds the others away."""
    main, groups = "", dict[str, str]()
    in_view = {
        p.name for p in parameters if (p.main or not p.group if featured is None else p.name in featured)
    }
    for p in parameters:
        refines = featured is None and p.when and all(name in in_view for name in p.when)
        if p.name in in_view or refines:
            main += slot(f"{owner}-set-{p.name}")
        else:
            groups[p.group or "Other"] = groups.get(p.group or "Other", "") + slot(f"{owner}-set-{p.name}")
    chips = "".join(
        f'<button type="button" data-pane="{k}" aria-pressed="{str(not k).lower()}">{escape(name)}</button>'
        for k, name in enumerate(groups)
    )
    panes = "".join(
        f'<div class="idm-pane"{" hidden" * bool(k)}>{html}</div>' for k, html in enumerate(groups.values())
    )
    more = (
        f'<details class="idm-groups"{" open" * (featured is None)}><summary>More controls</summary><div>'
        f"{chips}</div>{panes}</details>"
    )
    return f'<div class="idm-main">{main}{buttons}</div>' + more * bool(groups)


def play_html(name: str) -> str:
    """Return a button that moves a slider from end to end."""
    return (
        f'<div class="idm-task"><button type="button" data-play="set:{name}" aria-pressed="false">'
        "Play</button></div>"
    )


def _decimals(value: float) -> int:
    return len(f"{value:.7f}".rstrip("0").partition(".")[2])
