"""An explorer as one HTML file, whose one slider steps through pictures that were drawn beforehand."""

from __future__ import annotations

import gzip
import json
from base64 import b64encode
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from idm_explore.model.checks import one_of
from idm_explore.model.errors import InputError
from idm_explore.plots import Panel
from idm_explore.plots.axes import tick_label
from idm_explore.plots.live import panel_html
from idm_explore.plots.markup import joined, tag
from idm_explore.plots.panels import View
from idm_explore.plots.units import is_rare
from idm_explore.scenarios.parameters import Number, Seed, adapted, relevant
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.elements import script, slot, style
from idm_explore.widgets.glossary import glossary_html
from idm_explore.widgets.provenance import caption
from idm_explore.widgets.state import Answer, State
from idm_explore.widgets.summary import about_html, summary_html

_MOST_STEPS = 30


def sliders(state: State) -> dict[str, Number]:
    """Return the sliders that have an effect under the present settings, by name."""
    settings = state.settings
    parameters = [adapted(p, settings) for p in state.topic.parameters]
    numbers = [p for p in parameters if isinstance(p, Number) and not isinstance(p, Seed)]
    return {p.name: p for p in numbers if relevant(p, settings)}


def frames_html(state: State, name: str) -> str:
    """Return the page in which the slider of this name moves, from the present settings on."""
    with state.display.together():
        state.catch_up()
        choices = sliders(state)
        slider, start = choices[one_of("slider", name, choices)], round(state.settings[name], 9)
        stride = slider.step * np.ceil((slider.high - slider.low) / slider.step / _MOST_STEPS)
        steps = np.append(np.arange(slider.low, slider.high, stride), [slider.high, start])
        values = np.unique(steps.round(9)).tolist()
        frames = _frames(state, slider, values)
    return _page(state, slider, frames, values.index(start))


def _frames(state: State, slider: Number, values: Sequence[float]) -> list[dict[str, Markup]]:
    """Return the HTML of each slot at each value."""
    topic, baseline = state.topic, state.baseline.result
    answers = [_answer(state, {slider.name: value}) for value in values]
    results = [answer.result for answer in answers if answer.result is not None]
    if not results:
        raise InputError(f"There is nothing to draw. {' '.join(answers[0].doubts)}")
    views = [_steady_views(panel, results, baseline) for panel in topic.panels]
    frames = []
    for value, answer in zip(values, answers, strict=True):
        frame = {
            "value": joined(f"{tick_label(value)} {slider.unit}".strip()),
            "summary": summary_html(topic, answer, baseline),
        }
        if answer.result is not None:
            if topic.scene:
                frame["scene"] = Markup(topic.scene(answer.result))
            for k, panel in enumerate(topic.panels):
                frame[f"panel-{k}"] = panel_html(draw_panel(panel, answer.result, baseline, (), views[k]))
        frames.append(frame)
    return frames


def _answer(state: State, changes: dict[str, float]) -> Answer:
    try:
        return state.compute(state.topic.changed(state.settings, changes))
    except InputError as reason:
        return Answer({}, None, [str(reason)])


def _steady_views(panel: Panel, results: Sequence[object], baseline: object) -> list[View]:
    """Return limits for each chart that hold every frame; or none, if the unit changes along the slider."""
    if len({is_rare(result) for result in results}) > 1:
        return []
    shown = results if baseline is None else [*results, baseline]
    views = []
    for declared in panel.charts:
        chart = declared.of(results[0])
        views.append(chart.view([mark for result in shown for mark in chart.marks(result)]))
    return views


def _page(state: State, slider: Number, frames: Sequence[dict[str, Markup]], first: int) -> str:
    topic = state.topic
    mover = [
        tag("label", f"{slider.label} ", tag("i", slider.symbol), for_="slider"),
        tag("input", id="slider", type="range", max=len(frames) - 1, value=first),
        slot("value"),
    ]
    cards = [card_html(f"panel-{k}", panel) for k, panel in enumerate(topic.panels)]
    about = [about_html(state.settings)] if topic.has_disease else []
    about += [tag("p", line) for line in caption(state, but=slider.name)]
    main = tag(
        "main",
        tag("div", tag("h2", topic.title), glossary_html("the"), class_="idm-row"),
        tag("div", mover, class_="idm-row idm-mover"),
        slot("summary", "summary"),
        tag("div", slot("scene", "card"), cards, class_="idm-cards"),
        tag("div", about, tag("p", "Made with idm-explore."), class_="idm-about"),
        class_="idm-root idm-frames",
        data_frames=b64encode(gzip.compress(json.dumps(frames).encode(), mtime=0)).decode(),
    )
    head = [
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", topic.title),
        tag("link", rel="icon", href="data:,"),
        style("page.css"),
        style("charts.css"),
    ]
    program = tag("script", Markup(script("morph", "charts", "glossary", "frames")), type="module")
    return str(Markup("<!doctype html>") + tag("html", head, main, program, lang="en"))
