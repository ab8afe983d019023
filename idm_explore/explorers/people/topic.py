"""A thousand people: prevalence as a count."""

import numpy as np

from idm_explore.explorers.people.compute import AGES, PARAMETERS, People, people
from idm_explore.explorers.people.panels import PANELS, crowd
from idm_explore.explorers.people.recipe import thousand_lives
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.widgets.topic import About, Topic


def _whom(lives: People) -> str:
    return f"of 1,000 invented people, at age {lives.age:g}"


_HEADLINES = (
    headline("Healthy", "{:,.0f}", q.ONSET, whom=_whom),
    headline("Ill", "{:,.0f}", q.PREVALENCE, whom=_whom),
    headline("Dead", "{:,.0f}", q.DEATH, whom=_whom),
    headline("Prevalence", "{:.1%}", q.PREVALENCE, whom=lambda lives: "of those who are alive"),
)


def _sentence(lives: People) -> str:
    if lives.age == AGES[0]:
        return "All thousand are healthy. Press Play, or drag Age."

    def in_past_year(ages: np.ndarray) -> np.ndarray:
        return (lives.age - 1 < ages) & (ages <= lives.age)

    fell_ill, died = in_past_year(lives.onset), in_past_year(lives.death)
    ever_ill = np.isfinite(lives.onset)
    return (
        f"In the past year, {fell_ill.sum()} fell ill. Of the ill {(died & ever_ill).sum()} died, "
        f"and of the healthy {(died & ~ever_ill).sum()}."
    )


PEOPLE = Topic(
    name="people",
    label="1,000 people",
    title="What becomes of a thousand people?",
    intro=(
        "Each mark is one person. As they age, some fall ill, and the ill die sooner. Prevalence is the "
        "share of the living who are ill."
    ),
    parameters=PARAMETERS,
    compute=people,
    panels=PANELS,
    headlines=_HEADLINES,
    sentence=_sentence,
    snippet=lambda settings: snippet(thousand_lives, _HEADLINES, settings=settings),
    baseline=False,
    scene=crowd,
    plays="age",
    since=2,
    about=lambda *_: About(
        "An invented disease", ["A simulation, with rates that rise exponentially from age 50."]
    ),
)
