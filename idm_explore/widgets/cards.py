"""What an explorer shows of a result: a card for each panel, and the headline numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.plots import Band, Panel, Points
from idm_explore.plots.layers import Layers, Picture
from idm_explore.plots.marks import Mark
from idm_explore.plots.panels import legend_marks
from idm_explore.widgets.style import box, styled
from idm_explore.widgets.topic import Headline

WIDTH, HEIGHT = 490, 204  # of the charts of one card, in pixels on a 1366 × 768 screen


class Card:
    """One panel on screen. ``draw`` does all that can fail, and only ``show`` changes the page."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.pictures: Sequence[Picture] = ()
        total = sum(chart.width for chart in panel.charts)
        self._layers = [Layers(chart, WIDTH * chart.width / total, HEIGHT) for chart in panel.charts]
        self._images = [
            {name: _layer(name) for name in ("frame", "surface", "moving") if chart.z or name != "surface"}
            for chart in panel.charts
        ]
        self._legend = styled("legend", widgets.HTML())
        stacks = [box("chart", *images.values()) for images in self._images]
        for chart, stack in zip(panel.charts, stacks, strict=True):
            stack.layout.flex = f"{chart.width / total:.4f} 1 0"
        title = widgets.HTML(f"<h3>{escape(panel.title)}</h3>")
        self.widget = box("card", title, self._legend, box("charts", *stacks))

    def draw(self, result: Any, baseline: Any, refit: bool) -> list[Picture]:
        """Return the pictures of ``result``; ``refit`` chooses the limits afresh."""
        last = [None] * len(self._layers) if refit else self.pictures
        pictures = []
        for chart, layers, picture in zip(self.panel.charts, self._layers, last, strict=True):
            layers.chart, faint = chart.of(result), [] if baseline is None else chart.marks(baseline)
            pictures.append(layers.draw(chart.marks(result), faint, picture))
        return pictures

    def show(self, pictures: Sequence[Picture]) -> None:
        """Put ``pictures`` on the page. A layer that is as before is not sent again."""
        self.pictures = pictures
        for picture, images in zip(pictures, self._images, strict=True):
            for name, image in images.items():
                image.value = getattr(picture, name)
        marks = legend_marks(mark for picture in pictures for mark in picture.marks)
        self._legend.value = "".join(map(_legend_entry, marks))


def headlines_html(headlines: Sequence[Headline], result: Any, baseline: Any) -> str:
    """Return the headline numbers, each with the baseline's below it."""
    tiles = []
    for headline in headlines:
        now = _number(headline, result)
        before = "–" if baseline is None else _number(headline, baseline)
        colour = f' style="border-color:{escape(headline.quantity.colour)}"' if headline.quantity else ""
        compared = "as the baseline" if before == now else f"baseline {before}"
        was = "" if before == "–" else f"<small>{compared}</small>"
        tiles.append(f"<div{colour}><dt>{escape(headline.label)}</dt><dd><b>{now}</b>{was}</dd></div>")
    return f"<dl>{''.join(tiles)}</dl>" if tiles else ""


def _number(headline: Headline, result: Any) -> str:
    value = headline.value(result)
    if headline.digits:
        value = float(f"{value:.{headline.digits}g}")
    written = re.sub(r"^\+(?=[0.]+(?![\d.]))", "", headline.format.format(value))  # zero has no sign
    return escape(re.sub(r"^-", "−", written)) if math.isfinite(value) else "–"


def _layer(name: str) -> widgets.DOMWidget:
    return styled(name, widgets.HTML() if name == "moving" else widgets.Image(format="svg+xml"))


def _legend_entry(mark: Mark) -> str:
    quantity = mark.quantity
    if isinstance(mark, Band):
        shape = '<path d="M0 5h22" stroke-width="10" opacity=".25"/>'
    elif not isinstance(mark, Points):
        dashes = " ".join(f"{2.2 * length:g}" for length in quantity.dash) or "none"
        shape = f'<path d="M0 5h22" stroke-width="2.2" stroke-dasharray="{dashes}"/>'
    elif quantity.marker == "o":
        shape = '<path d="M14 5h0" stroke-width="6" stroke-linecap="round"/>'
    else:
        shape = '<path d="M10.5 1.5l7 7m0 -7l-7 7" stroke-width="2.6"/>'
    swatch = f'<svg width="22" height="10" stroke="{escape(quantity.colour)}">{shape}</svg>'
    return f"<span>{swatch}{escape(quantity.label)}</span>"
