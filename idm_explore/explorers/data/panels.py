"""The panels for the user's own tables. Each function turns a ``DataStudy`` into marks in the library's units."""

import numpy as np

from idm_explore.explorers.data.compute import DataStudy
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
)
from idm_explore.plots import quantities as q
from idm_explore.plots.units import ALWAYS_PER_100, PERCENT


def prevalence(o: DataStudy) -> list[Mark]:
    marks: list[Mark] = []
    for role, look in (("first", q.PREVALENCE.named("Survey")), ("second", q.COHORT.named("Second survey"))):
        if (table := o.tables.get(role)) is not None:
            marks.append(Line(look, table.midpoints, table.values))
            if table.values.size <= 30:
                marks.append(Points(look, table.midpoints, table.values))
    if not marks:
        marks.append(
            Line(q.PREVALENCE.named("Prevalence that results"), o.analysis.ages, o.analysis.prevalence)
        )
    return marks


def mortality(o: DataStudy) -> list[Mark]:
    table = o.tables["mortality"]
    look = q.MORTALITY_HEALTHY.named(
        "Shipped mortality m" if "mortality" in o.shipped else "Your mortality m"
    )
    surveyed = np.concatenate(
        [o.analysis.ages, *(t.midpoints for t in o.tables.values() if t.kind == "prevalence")]
    )
    ends = np.clip([surveyed.min(), surveyed.max()], table.lower[0], table.upper[-1])
    ages = np.unique(np.append(table.midpoints.clip(*ends), ends))
    return [Line(look, ages, table(ages))]


def _spread(o: DataStudy) -> Array:
    """Return the estimated ages, or a year around a single one, which gives its band and its axis a width."""
    ages = o.analysis.ages
    return ages if ages.size > 1 else ages + [-0.5, 0.5]


def incidence(o: DataStudy) -> list[Mark]:
    a = o.analysis
    dotted = np.where(a.negative, np.nan, a.incidence) if "first" in o.tables else np.nan  # only estimates
    return [
        Line(q.INCIDENCE, a.ages, a.incidence),
        Points(q.INCIDENCE, a.ages, dotted),
        Band(q.INCIDENCE.named("95% band"), _spread(o), a.lower, a.upper),
        Points(q.NEGATIVE_ESTIMATE, a.ages, np.where(a.negative, a.incidence, np.nan)),
    ]


def onset(o: DataStudy) -> list[Mark]:
    if (cases := o.analysis.onset) is None:
        return [Line(q.ONSET, _spread(o), np.nan)]
    look, share = q.EPISODES if o.remits else q.ONSET, cases.distribution
    return [
        Band(look, cases.ages, 0, share),
        Line(look, cases.ages, share),
        Line(q.MEAN_ONSET, cases.mean, [0, np.interp(cases.mean, cases.ages, share)]),
    ]


def people(o: DataStudy) -> list[Mark]:
    table = o.tables["population"].single_ages()
    look = q.WHOLE_POPULATION.named(o.shipped.get("population", "Your population"))
    share = table.values / (table.values.sum() or 1)
    return [Band(look, table.midpoints, 0, share), Line(look, table.midpoints, share)]


PANELS = (
    Panel(
        "Prevalence and mortality",
        Chart(AGE, SHARE_ILL, prevalence, width=1.3),
        Chart(AGE, Axis("Per 100 person-years (log)", log=True, unit=ALWAYS_PER_100), mortality),
    ),
    Panel("Incidence", Chart(AGE, RATE, incidence)),
    Panel(
        "Age of onset, and the population behind it",
        Chart(AGE, SHARE_OF_CASES, onset, width=1.3),
        Chart(AGE, Axis("% of people, by single age", (0,), unit=PERCENT), people),
    ),
)
