"""The panels of "Age of onset". Each function takes an ``Onset`` and returns marks in display units."""

from collections.abc import Callable

import numpy as np

from idm_explore.explorers.onset.compute import YEARS, Group, Onset
from idm_explore.model.checks import Array
from idm_explore.plots import AGE, RATE, SHARE_ILL, Axis, Band, Chart, Line, Mark, Panel, Points, Quantity
from idm_explore.plots import quantities as q


def _groups(o: Onset) -> list[tuple[Quantity, Group]]:
    return [(q.POPULATION_A.named(f"A: {o.a.label}"), o.a), (q.POPULATION_B.named(f"B: {o.b.label}"), o.b)]


def _rate(o: Onset, shared: Quantity, values: Callable[[Group], Array]) -> list[Mark]:
    groups = [(shared.named(f"{shared.label}, in both"), o.a)] if o.same_rates else _groups(o)
    return [Line(look, group.onset.ages, 100 * values(group)) for look, group in groups]


def incidence(o: Onset) -> list[Mark]:
    return _rate(o, q.INCIDENCE, lambda group: group.incidence)


def prevalence(o: Onset) -> list[Mark]:
    return _rate(o, q.PREVALENCE, lambda group: group.prevalence)


def people(o: Onset) -> list[Mark]:
    return [Line(look, g.onset.ages, 100 * g.people / g.people.sum()) for look, g in _groups(o)]


def new_cases(o: Onset) -> list[Mark]:
    marks: list[Mark] = []
    for look, group in _groups(o):
        ages, share, mean = group.onset.ages, 100 * group.onset.distribution, group.onset.mean
        marks += [Band(look, ages, 0, share), Line(look, ages, share)]
        at_mean, height = look.named(f"Mean of {look.label[0]}"), np.interp(mean, ages, share)
        marks += [Points(at_mean, mean, height), Line(at_mean, mean, [0, height])]
    return marks


def over_time(o: Onset) -> list[Mark]:
    if o.a.side.country == o.b.side.country:
        lines = [(q.WHOLE_POPULATION.named(f"{o.a.side.country}, both sexes"), o.a)]
    else:
        lines = [(look.named(group.side.country), group) for look, group in _groups(o)]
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
    Panel("The people it meets", Chart(AGE, Axis("% of people per year of age", (0,)), people)),
    Panel("The age at which they fall ill", Chart(AGE, Axis("% of cases per year of age", (0,)), new_cases)),
    Panel(
        "The scenario's rates, held fixed, in each year's population",
        Chart(Axis("Year of the population", tight=True), Axis("Mean age of onset (years)"), over_time),
    ),
)
