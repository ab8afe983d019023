"""The panels of "Age of onset". Each function turns an ``Onset`` into marks in the library's units."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from idm_explore.explorers.onset.compute import YEARS, Group, Onset
from idm_explore.model.checks import Array
from idm_explore.plots import (
    AGE,
    RATE,
    SHARE_ILL,
    SHARE_OF_CASES,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Panel,
    Points,
    Quantity,
)
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PERCENT

_FIRST_DASHES = {"A": (1, 1.2), "B": (4, 1.2, 1, 1.2)}
_MEAN_AGE = Axis(
    "Mean age of onset (years)",
    adapt=lambda o: {"label": "Mean episode age (years)"} if o.remits else {},
)


def _lettered(o: Onset) -> list[tuple[str, Quantity, Group]]:
    return [("A", q.POPULATION_A, o.a), ("B", q.POPULATION_B, o.b)]


def _groups(o: Onset) -> list[tuple[Quantity, Group]]:
    return [(look.named(f"{letter}: {group.label}"), group) for letter, look, group in _lettered(o)]


def _rate(o: Onset, shared: Quantity, values: Callable[[Group], Array]) -> list[Mark]:
    groups = [(shared.named(f"{shared.label}, in both"), o.a)] if o.same_rates else _groups(o)
    return [Line(look, group.onset.ages, values(group)) for look, group in groups]


def incidence(o: Onset) -> list[Mark]:
    return _rate(o, q.INCIDENCE, lambda group: group.incidence)


def prevalence(o: Onset) -> list[Mark]:
    return _rate(o, q.PREVALENCE, lambda group: group.prevalence)


def people(o: Onset) -> list[Mark]:
    return [Line(look, g.onset.ages, g.people / g.people.sum()) for look, g in _groups(o)]


def new_cases(o: Onset) -> list[Mark]:
    marks: list[Mark] = []
    for letter, look, group in _lettered(o):
        episodes = ", all episodes" if o.remits else ""
        cases = look.named(f"{letter}: {group.label}{episodes}")
        ages, share, mean = group.onset.ages, group.onset.distribution, group.onset.mean
        marks += [Band(cases, ages, 0, share), Line(cases, ages, share)]
        at_mean, height = look.named(f"Mean of {letter}"), np.interp(mean, ages, share)
        marks += [Points(at_mean, mean, height), Line(at_mean, mean, [0, height])]
        if first := group.first_onsets:
            firsts = replace(look, label=f"First onsets in {letter}", dash=_FIRST_DASHES[letter])
            marks.append(Line(firsts, first.ages, first.distribution))
    return marks


def over_time(o: Onset) -> list[Mark]:
    if o.a.side.sex != o.b.side.sex:
        lines = _groups(o)
    elif o.a.side.country != o.b.side.country:
        lines = [(look.named(group.side.country), group) for look, group in _groups(o)]
    else:
        lines = [(q.WHOLE_POPULATION.named(o.a.side.country), o.a)]
    return [
        *(Line(look, YEARS, group.means) for look, group in lines),
        *(Points(look, group.side.year, group.onset.mean) for look, group in _groups(o)),
    ]


PANELS = (
    Panel(
        "The disease",
        Chart(AGE, RATE, incidence),
        Chart(AGE, SHARE_ILL, prevalence),
    ),
    Panel("The people it meets", Chart(AGE, Axis("% of people per year of age", (0,), unit=PERCENT), people)),
    Panel("The age at which they fall ill", Chart(AGE, SHARE_OF_CASES, new_cases)),
    Panel(
        "The rates, held fixed, in each year's population",
        Chart(Axis("Year of the population", tight=True), _MEAN_AGE, over_time),
    ),
)
