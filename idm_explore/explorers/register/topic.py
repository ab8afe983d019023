"""The register: lives simulated one by one, and the fall in incidence estimated back from them."""

import math

from idm_explore.explorers.phrases import program
from idm_explore.explorers.register import compute as study
from idm_explore.explorers.register.compute import LARGE_REPEATS, PAPER_BIRTHS, REPEATS, RegisterStudy, repeat
from idm_explore.explorers.register.panels import PANELS
from idm_explore.plots import quantities as q
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Settings, Task, Topic

_SD, _SD_LARGE = "SD of h*, your size", "SD of h*, paper's size"
_POINTS = "{:.1f} points"  # percentage points


def _sentence(r: RegisterStudy) -> str:
    best = r.observed.inverse.best
    found = f"a fall of {best:.1%}" + ("" if 0 < best < 1 else " (the end of the range searched)")
    ranges = [
        f"At {runs.births:,} births a year, h* spans {runs.best.min():.0%} to {runs.best.max():.0%}, and counting has "
        f"an SD of {100 * runs.counted.std(ddof=1):.1f} points."
        for runs in (r.repeats, r.large)
        if runs
    ]
    spread = " ".join(ranges) or "Repeat it to see how much of that is chance."
    return (
        f"These {r.observed.people:,} lives suggest {found}, and counting their onsets "
        f"{r.observed.counted:.1%}; the truth is {r.true_h:.1%}. {spread}"
    )


def _snippet(s: Settings) -> str:
    births, seed = round(s["births"]), s["seed"]
    spreads = "".join(
        f'    "{label}": 100 * np.std([h_star(register({runs.births}, {seed} + k)) for k in range({runs.best.size})], '
        "ddof=1),\n"
        for label, runs in ((_SD, s["repeats"]), (_SD_LARGE, s["large"]))
        if runs
    )
    return program(f"""\
kept = 1 - {s["fall"]!r} / 100
model = idm.Model(
    lambda t, a: np.maximum(a - 30, 0) / 3000 * kept ** np.maximum(t - 50, 0),
    idm.Mortality(m0=lambda t, a: np.exp(-10.7 + 0.1 * a) * 0.998 ** np.maximum(t - 20, 0), R=2),
)
seen = dict(t0=120, t1=140, ages=np.arange(0, 101, {s["width"]}), period={s["period"]!r})

def register(births, seed):
    return idm.simulate_register(model, births, years=151, seed=seed, max_age=100)

def h_star(source):
    return idm.inverse_problem(source, **seen).best

lives = register({PAPER_BIRTHS if s["large"] else births}, {seed})
numbers = {{
    "Estimated fall h*": h_star(lives),
    "True fall h": 1 - kept**20,
    "h* from exact inputs": h_star(model),
    "Largest miss in p": 100 * idm.direct_problem(lives, **seen).deviation,
{spreads}}}""")


REGISTER = Topic(
    name="register",
    label="Register",
    title="Can a register tell how far incidence has fallen?",
    intro="Lives are simulated one by one, and h* is the fall in incidence from year 120 to 140 that best "
    "explains their prevalence. Draw again, then repeat: is the Migration paper's h* of 25% a surprise?",
    parameters=study.PARAMETERS,
    compute=study.register_study,
    panels=PANELS,
    headlines=(
        Headline("Estimated fall h*", lambda r: r.observed.inverse.best, "{:.1%}", q.FALL),
        Headline("True fall h", lambda r: r.true_h, "{:.1%}", q.TRUTH),
        Headline("h* from exact inputs", lambda r: r.exact.best, "{:.1%}", q.EXACT_INPUTS),
        Headline("Largest miss in p", lambda r: 100 * r.observed.direct.deviation, _POINTS, q.PREVALENCE),
        Headline(_SD, lambda r: 100 * r.repeats.sd if r.repeats else math.nan, _POINTS, q.FALL),
        Headline(_SD_LARGE, lambda r: 100 * r.large.sd if r.large else math.nan, _POINTS, q.LARGE_REGISTER),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    tasks=(
        Task(
            "repeats",
            f"Repeat {REPEATS} times",
            lambda s, progress: repeat(s, round(s["births"]), REPEATS, progress),
            study.NAMES,
        ),
        Task(
            "large",
            f"Run {LARGE_REPEATS} of the paper's size",
            lambda s, progress: repeat(s, PAPER_BIRTHS, LARGE_REPEATS, progress),
            study.NAMES,
        ),
    ),
)
