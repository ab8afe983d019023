"""Driving any tab to the ends of its controls, and judging what it shows."""

import math
import re

import numpy as np

from helpers.pages import cautions, html
from idm_explore.scenarios.parameters import Choice, adapted


def ends(parameter):
    return list(parameter.options) if isinstance(parameter, Choice) else [parameter.low, parameter.high]


def random_settings(topic, seed, **fixed):
    """Any value of each control; on odd seeds, only ends."""
    rng, settings = np.random.default_rng(seed), dict(fixed)
    for p in topic.parameters:
        p = adapted(p, settings)
        if isinstance(p, Choice) or seed % 2:
            settings.setdefault(p.name, ends(p)[rng.integers(len(ends(p)))])
        else:
            settings.setdefault(
                p.name, round(p.low + p.step * int(rng.integers(round((p.high - p.low) / p.step) + 1)), 9)
            )
    return settings


def assert_whole(explorer):
    """Every chart has something to show and no text has a hole in it, or the page says why there is nothing."""
    topic, result = explorer.topic, explorer.result
    assert not re.search(r"\b(nan|inf|None(?!</option))\b", html(explorer)), explorer.settings
    if result is None:
        assert cautions(explorer, "summary")
        return
    for panel in topic.panels:
        for chart in panel.charts:
            marks = chart.marks(result)
            assert any(np.isfinite(mark.heights).any() for mark in marks), (panel.title, explorer.settings)
            assert not any(np.isinf(mark.heights).any() for mark in marks), (panel.title, explorer.settings)
    if not topic.tasks:
        assert all(math.isfinite(headline.value(result)) for headline in topic.headlines), explorer.settings
