"""What an explorer shows of a result: a card for each panel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from idm_explore.plots import Mark, Panel
from idm_explore.plots.live import Picture, draw
from idm_explore.plots.markup import tag
from idm_explore.plots.panels import View
from idm_explore.widgets.elements import slot

_TABLE_ICON = "M1 2h12v10h-12zM1 5.5h12M1 8.7h12M5.5 2v10"
_ENLARGE_ICON = "M1 5v-4h4M13 9v4h-4M1 1l4.5 4.5M13 13l-4.5 -4.5"


def card_html(name: str, panel: Panel) -> Markup:
    """Return a panel's title and buttons, around the slot ``name`` for its charts."""
    heading = tag(
        "div",
        tag("h3", panel.title),
        _toggle("table", "Show as a table", _TABLE_ICON, panel),
        _toggle("large", "Enlarge", _ENLARGE_ICON, panel),
        class_="idm-title",
    )
    table = tag(
        "div",
        class_="idm-values",
        tabindex=0,
        role="group",
        aria_label=f"{panel.title}, as a table",
        hidden=True,
    )
    return tag("div", heading, slot(name, "panel"), table, class_="idm-card")


def _toggle(what: str, words: str, icon: str, panel: Panel) -> Markup:
    return tag(
        "button",
        tag("svg", tag("path", d=icon), viewBox="0 0 14 14", aria_hidden=True),
        type="button",
        data_toggle=what,
        aria_pressed=False,
        aria_label=f"{words}: {panel.title}",
        title=words,
    )


def draw_panel(
    panel: Panel,
    result: object,
    baseline: object,
    last: Sequence[Picture] = (),
    views: Sequence[View] = (),
    added: Mapping[int, Sequence[Mark]] | None = None,
) -> list[Picture]:
    """Return the pictures that follow the ``last`` ones; without those, the limits are chosen afresh."""
    total = sum(chart.width for chart in panel.charts)
    pictures = []
    for k, chart in enumerate(panel.charts):
        before = last[k] if last else None
        view = views[k] if views else None
        more = added.get(k, ()) if added else ()
        pictures.append(draw(chart, result, baseline, before, chart.width < 0.55 * total, view, more))
    return pictures
