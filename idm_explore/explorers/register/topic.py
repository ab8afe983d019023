"""The register: lives simulated one by one, and the fall in incidence estimated back from them."""

from idm_explore.data.credits import MIGRATION_PAPER
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.explorers.register import recipe
from idm_explore.explorers.register.compute import (
    NAMES,
    PARAMETERS,
    RegisterStudy,
    Repeats,
    register_study,
    repeat,
)
from idm_explore.explorers.register.panels import PANELS
from idm_explore.explorers.register.recipe import LARGE_REPEATS, PAPER_BIRTHS, REPEATS
from idm_explore.plots import quantities as q
from idm_explore.plots.units import POINTS
from idm_explore.scenarios.parameters import values_of
from idm_explore.widgets.topic import About, Settings, Task, Topic

_HEADLINES = (
    headline("Estimated fall h*", "{:.1%}", q.FALL),
    headline("True fall h", "{:.1%}", q.TRUTH),
    headline("h* from exact inputs", "{:.1%}", q.EXACT_INPUTS),
    headline("Largest miss in p", "{:.1f}", q.PREVALENCE, POINTS),
    headline(recipe.SD, "{:.1f}", q.FALL, POINTS),
    headline(recipe.SD_LARGE, "{:.1f}", q.LARGE_REGISTER, POINTS),
)


def _sentence(study: RegisterStudy) -> str:
    observed = study.observed
    found = f"a fall of {observed.inverse.best:.1%}"
    if not 0 < observed.inverse.best < 1:
        found += " (the end of the range searched)"
    spreads = [_spread(runs) for runs in (study.repeats, study.large) if runs]
    chance = " ".join(spreads) or "Repeat it to see how much of that is chance."
    return (
        f"These {observed.people:,} lives suggest {found}, and counting their onsets "
        f"{observed.counted:.1%}; the truth is {study.true_h:.1%}. {chance}"
    )


def _spread(runs: Repeats) -> str:
    return (
        f"At {runs.births:,} births a year, h* spans {runs.best.min():.0%} to {runs.best.max():.0%}, "
        f"and counting has an SD of {POINTS.factor * runs.counted.std(ddof=1):.1f} {POINTS.words}."
    )


def _snippet(settings: Settings) -> str:
    own = values_of(PARAMETERS, settings)
    repeats, large = settings["repeats"] is not None, settings["large"] is not None
    if repeats or large:
        return snippet(recipe.with_repeats, _HEADLINES, settings=own, repeats=repeats, large=large)
    return snippet(recipe.one_register, _HEADLINES, settings=own)


REGISTER = Topic(
    name="register",
    label="Register",
    title="Can a register tell how far incidence has fallen?",
    intro="Lives are simulated one by one, and h* is the fall in incidence from year 120 to 140 that best "
    "explains their prevalence. Draw again, then repeat: is the Migration paper's h* of 25% a surprise?",
    parameters=PARAMETERS,
    compute=register_study,
    panels=PANELS,
    headlines=_HEADLINES,
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    about=lambda *_: About(
        "The Migration paper's invented disease", [f"A simulated register, after {MIGRATION_PAPER}."]
    ),
    tasks=(
        Task(
            "repeats",
            f"Repeat {REPEATS} times",
            lambda settings, progress: repeat(settings, round(settings["births"]), REPEATS, progress),
            NAMES,
        ),
        Task(
            "large",
            f"Run {LARGE_REPEATS} of the paper's size",
            lambda settings, progress: repeat(settings, PAPER_BIRTHS, LARGE_REPEATS, progress),
            NAMES,
        ),
    ),
)
