"""An explorer as one HTML file, whose one slider steps through pictures that were drawn beforehand."""

from __future__ import annotations

import gzip
import json
from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np

from idm_explore.model.errors import InputError
from idm_explore.plots.axes import tick_label
from idm_explore.plots.live import panel_html
from idm_explore.scenarios.parameters import Number
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.notice import cautions
from idm_explore.widgets.page import browser_file, script, slot
from idm_explore.widgets.topic import Topic

_MOST_STEPS = 30


def frames_html(
    topic: Topic,
    slider: Number,
    start: float,
    compute: Callable[[float], tuple[Any, list[str]]],
    baseline: Any,
    summary: Callable[[Any, Any], str],
    about: str,
) -> str:
    """``compute`` gives the result and its doubts at a value of the slider. All frames share their axes."""
    stride = slider.step * np.ceil((slider.high - slider.low) / slider.step / _MOST_STEPS)
    values = np.unique(
        np.append(np.arange(slider.low, slider.high, stride), [slider.high, start]).round(9)
    ).tolist()

    def attempt(value: float) -> tuple[Any, list[str]]:
        try:
            return compute(value)
        except InputError as reason:
            return None, [str(reason)]

    outcomes = [attempt(value) for value in values]
    results = [result for result, _ in outcomes if result is not None]
    if not results:
        raise InputError(f"There is nothing to draw. {' '.join(outcomes[0][1])}")
    if not all(getattr(each, "rare", None) == getattr(results[0], "rare", None) for each in results):
        results = []  # the unit changes along the slider, so each frame needs axes of its own
    shown = results + [baseline] * (baseline is not None)
    views = [
        [
            chart.of(results[0]).view([mark for each in shown for mark in chart.of(each).marks(each)])
            for chart in panel.charts
        ]
        if results
        else []
        for panel in topic.panels
    ]
    frames = []
    for value, (result, doubts) in zip(values, outcomes, strict=True):
        frame = {"value": escape(f"{tick_label(value)} {slider.unit}".strip()), "summary": cautions(doubts)}
        if result is not None:
            frame["summary"] = summary(result, baseline) + frame["summary"]
            frame["scene"] = topic.scene(result) if topic.scene else ""
            for k, panel in enumerate(topic.panels):
                frame[f"panel-{k}"] = panel_html(draw_panel(panel, result, baseline, (), views[k]))
        frames.append(frame)
    packed = b64encode(gzip.compress(json.dumps(frames).encode(), mtime=0)).decode()
    cards = "".join(card_html(f"panel-{k}", panel) for k, panel in enumerate(topic.panels))
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(topic.title)}</title>'
        f'<link rel="icon" href="data:,"><style>{browser_file("page.css")}{browser_file("charts.css")}</style>'
        f'<main class="idm-root idm-frames" data-frames="{packed}">'
        f'<div class="idm-row"><h2>{escape(topic.title)}</h2>{glossary_html("the")}</div>'
        f'<div class="idm-row idm-mover"><label for="slider">{escape(slider.label)} <i>'
        f"{escape(slider.symbol)}</i></label>"
        f'<input id="slider" type="range" max="{len(values) - 1}" value="{values.index(round(start, 9))}">'
        f"{slot('value')}</div>"
        f'{slot("summary", "summary")}<div class="idm-cards">{slot("scene", "card")}{cards}</div>'
        f'<div class="idm-about">{about}<p>Made with idm-explore.</p></div></main>'
        f'<script type="module">{script("morph", "charts", "frames")}</script></html>'
    )
