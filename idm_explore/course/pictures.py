"""A lesson's figures: charts that can be read like an explorer's, and a small PNG for where no kernel runs."""

from __future__ import annotations

import io
import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from idm_explore.plots import Panel, figure
from idm_explore.plots.live import described, panel_html
from idm_explore.plots.markup import tag
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.page import Page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH, _PIXELS_PER_INCH = 120, 80  # stored, and on screen


class Still:
    """Panels of one result, and the lines of their caption; ``description`` names them."""

    def __init__(self, panels: Sequence[Panel], result: object, caption: Sequence[str] = ()) -> None:
        self._panels, self._result, self._caption = panels, result, caption
        self.description = "; ".join(panel.title for panel in panels)

    def __repr__(self) -> str:
        return f"<Figure: {self.description}>"

    @cached_property
    def figure(self) -> Figure:
        return figure(self._panels, self._result, caption="\n".join(self._caption))

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        page, panels = Page(), {f"panel-{k}": panel for k, panel in enumerate(self._panels)}
        cards = [card_html(name, panel) for name, panel in panels.items()]
        slots = {name: panel_html(draw_panel(panel, self._result, None)) for name, panel in panels.items()}
        caption = tag("p", " · ".join(self._caption), class_="idm-caption") if self._caption else None
        page.show(slots | {"page": tag("div", cards, caption, class_="idm-cards idm-figure")})
        view = {"version_major": 2, "version_minor": 0, "model_id": page.model_id}
        return {"application/vnd.jupyter.widget-view+json": view}

    def _repr_png_(self) -> tuple[bytes, dict[str, object]] | None:
        # Voilà stores nothing, and shows the charts.
        if os.environ.get("SERVER_SOFTWARE", "").startswith("voila"):
            return None
        from PIL import Image

        drawn, packed = io.BytesIO(), io.BytesIO()
        self.figure.savefig(drawn, format="png", dpi=_DOTS_PER_INCH, facecolor="white")
        few_colours = Image.open(drawn).convert("RGB").quantize(96, Image.Quantize.MAXCOVERAGE)
        few_colours.save(packed, "png", optimize=True)
        charts = [chart.of(self._result) for panel in self._panels for chart in panel.charts]
        alt = " ".join(described(chart, chart.marks(self._result)) for chart in charts)
        return packed.getvalue(), {"width": round(self.figure.get_figwidth() * _PIXELS_PER_INCH), "alt": alt}
