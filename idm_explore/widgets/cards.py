"""What an explorer shows of a result: a card for each panel."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from idm_explore.plots import Panel
from idm_explore.plots.live import Picture, draw
from idm_explore.plots.panels import View
from idm_explore.widgets.elements import slot


def card_html(name: str, panel: Panel) -> str:
    """Return a panel's title and buttons, around the slot ``name`` for its charts."""
    title = escape(panel.title)
    tools = "".join(
        f'<button type="button" data-toggle="{what}" aria-pressed="false" aria-label="{words}: {title}" '
        f'title="{words}">'
        f'<svg viewBox="0 0 14 14" aria-hidden="true"><path d="{icon}"/></svg></button>'
        for what, words, icon in (
            ("table", "Show as a table", "M1 2h12v10h-12zM1 5.5h12M1 8.7h12M5.5 2v10"),
            ("large", "Enlarge", "M1 5v-4h4M13 9v4h-4M1 1l4.5 4.5M13 13l-4.5 -4.5"),
        )
    )
    return (
        f'<div class="idm-card"><div class="idm-title"><h3>{title}</h3>{tools}</div>{slot(name, "panel")}'
        f'<div class="idm-values" tabindex="0" role="group" aria-label="{title}, as a table" hidden></div></div>'
    )


def draw_panel(
    panel: Panel, result: Any, baseline: Any, last: Sequence[Picture] = (), views: Sequence[View] = ()
) -> list[Picture]:
    """Return the pictures that follow the ``last`` ones; without those, the limits are chosen afresh."""
    total = sum(chart.width for chart in panel.charts)
    return [
        draw(
            chart,
            result,
            baseline,
            last[k] if last else None,
            chart.width < 0.55 * total,
            views[k] if views else None,
        )
        for k, chart in enumerate(panel.charts)
    ]
