"""The crowd and the panel of the thousand people. Each function takes `People`."""

from functools import cache

import numpy as np
from markupsafe import Markup

from idm_explore.explorers.people.compute import AGES, People
from idm_explore.plots import Axis, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q
from idm_explore.plots.markup import joined, tag
from idm_explore.plots.units import PERCENT

_IN_A_ROW = 40
_RING, _DOT = "m-.25 0a.25 .25 0 1 0 0 -.01", "h0"  # as SVG paths around a person's place

#: Each state's colour, its shape, and the width of its stroke.
_LOOKS = {
    "Healthy": (q.ONSET.colour, _RING, 0.14),
    "Ill": (q.PREVALENCE.colour, _DOT, 0.9),
    "Dead": ("#9AA3AF", _DOT, 0.16),
}


def crowd(people: People) -> Markup:
    """Return a card with one mark for each person."""
    dead = people.death <= people.age
    fell_ill = people.onset <= people.age
    who = {"Healthy": ~dead & ~fell_ill, "Ill": ~dead & fell_ill, "Dead": dead}
    marks = [_drawn(state, np.flatnonzero(who[state]).tolist()) for state in _LOOKS]
    said = "{} healthy, {} ill and {} dead".format(*people.counts(people.age))
    return joined(
        tag("h3", f"The thousand at age {people.age:g}"),
        _legend(),
        tag("svg", marks, class_="idm-crowd", viewBox="-1 -1 41 26", role="img", aria_label=said),
    )


def _drawn(state: str, places: list[int]) -> Markup:
    colour, shape, width = _LOOKS[state]
    path = "".join(f"M{place % _IN_A_ROW} {place // _IN_A_ROW}{shape}" for place in places)
    return tag("path", d=path, stroke=colour, stroke_width=width)


@cache
def _legend() -> Markup:
    keys = []
    for state in _LOOKS:
        one = _drawn(state, [0])
        icon = tag(
            "svg", one, width=11, height=11, viewBox="-.5 -.5 1 1", fill="none", stroke_linecap="round"
        )
        keys.append(tag("span", icon, state))
    return tag("p", keys, class_="idm-legend")


def prevalence(people: People) -> list[Mark]:
    lived = people.age >= AGES
    counted = q.PREVALENCE.named("These people")
    return [
        Line(q.TRUTH.named("With very many people"), AGES, np.where(lived, people.expected, np.nan)),
        Line(counted, AGES[lived], [people.prevalence(age) for age in AGES[lived]]),
        Points(counted, people.age, people.prevalence(people.age)),
    ]


PANELS = (
    Panel(
        "Prevalence, age by age",
        Chart(
            Axis("Age (years)", (AGES[0], AGES[-1]), tight=True),
            Axis("Ill among the living (%)", (0, 30), ceiling=100, unit=PERCENT),
            prevalence,
        ),
    ),
)
