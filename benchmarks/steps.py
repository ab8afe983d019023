"""The kernel's time for one step of a slider, at seeded random settings, beside one matplotlib redraw."""

import gc
import io
import time

import numpy as np
from library import best
from matplotlib.figure import Figure

import idm_explore as idm
from idm_explore.data.diseases import DISEASES
from idm_explore.explorers import TOPICS
from idm_explore.scenarios.parameters import Number, adapted, relevant

TABS, ROUNDS = [topic for topic in TOPICS if topic.shared], 3


def redraw():
    figure, x = Figure(figsize=(10, 6)), np.linspace(0, 100, 100)
    for n, ax in enumerate(figure.subplots(2, 2).flat):
        ax.plot(x, np.sin(x / 10 + n))
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")  # as the inline backend does


def step(topic, scenario, rng):
    """Put three sliders anywhere; return the seconds for a step of the last."""
    settings = topic.changed(
        topic.start({}),
        {"scenario": scenario, "duration_shape": str(rng.choice(["constant", "spike", "quadratic"]))},
    )
    sliders = [
        p
        for p in (adapted(p, settings) for p in topic.parameters)
        if isinstance(p, Number) and relevant(p, settings)
    ]
    for k in rng.choice(len(sliders), 3, replace=False):
        p = sliders[k]
        count = round((p.high - p.low) / p.step) + 1
        place = int(rng.integers(count))
        settings[p.name] = round(p.low + p.step * place, 9)
    explorer = idm.explore(topic.name, **settings)
    start = time.perf_counter()
    explorer.hear(f"set:{p.name}", round(p.low + p.step * ((place + 2) % count), 9))
    return time.perf_counter() - start


def rows():
    rng, redraws, ratios = np.random.default_rng(0), [], []
    for name in list(DISEASES) * ROUNDS:
        # A machine's speed drifts within a minute, so each six steps have the best of three redraws just before them.
        redraws.append(best(redraw, 3)[0])
        gc.collect()  # or the figures' garbage is collected on the clock of some step
        ratios += [redraws[-1] / step(topic, name, rng) for topic in TABS]
    (middle, high, worst), theirs = np.percentile(ratios, [50, 5, 0]), np.median(redraws)
    yield (
        f"Kernel time of {len(ratios)} random steps",
        f"median {middle:.1f}×, 95th percentile {high:.1f}×, worst {worst:.1f}× (a redraw is {1e3 * theirs:.0f} ms)",
        "6×, 3×, 1×",
        middle >= 6 and high >= 3 and worst >= 1,
    )
