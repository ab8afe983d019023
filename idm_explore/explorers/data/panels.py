"""The panels for the user's own tables. Each function takes an ``DataStudy`` and returns marks in display units."""

import numpy as np

from idm_explore.explorers.data.compute import DataStudy
from idm_explore.plots import AGE, RATE, SHARE_ILL, Axis, Band, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q


def prevalence(o: DataStudy) -> list[Mark]:
    marks: list[Mark] = []
    for role, look in (("first", q.PREVALENCE.named("Survey")), ("second", q.COHORT.named("Second survey"))):
        if (table := o.tables.get(role)) is not None:
            marks.append(Line(look, table.midpoints, 100 * table.values))
            if table.values.size <= 30:
                marks.append(Points(look, table.midpoints, 100 * table.values))
    return marks or [
        Line(q.PREVALENCE.named("Prevalence that results"), o.analysis.ages, 100 * o.analysis.prevalence)
    ]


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
    return [Line(look, ages, 100 * table(ages))]


def _spread(o: DataStudy) -> np.ndarray:
    """Return the estimated ages, or a year around a single one, which gives its band and its axis a width."""
    ages = o.analysis.ages
    return ages if ages.size > 1 else ages + [-0.5, 0.5]


def incidence(o: DataStudy) -> list[Mark]:
    a = o.analysis
    rate = 100 * a.incidence
    return [
        Line(q.INCIDENCE, a.ages, rate),
        Points(q.INCIDENCE, a.ages, np.where(a.negative | ("first" not in o.tables), np.nan, rate)),
        Band(q.INCIDENCE.named("95% band"), _spread(o), 100 * a.lower, 100 * a.upper),
        Points(q.NEGATIVE_ESTIMATE, a.ages, np.where(a.negative, rate, np.nan)),
    ]


def onset(o: DataStudy) -> list[Mark]:
    if (cases := o.analysis.onset) is None:
        return [Line(q.ONSET, _spread(o), np.nan)]
    share = 100 * cases.distribution
    return [
        Band(q.ONSET, cases.ages, 0, share),
        Line(q.ONSET, cases.ages, share),
        Line(q.MEAN_ONSET, cases.mean, [0, np.interp(cases.mean, cases.ages, share)]),
    ]


def people(o: DataStudy) -> list[Mark]:
    table = o.tables["population"].single_ages()
    look = q.WHOLE_POPULATION.named(o.shipped.get("population", "Your population"))
    share = 100 * table.values / (table.values.sum() or 1)
    return [Band(look, table.midpoints, 0, share), Line(look, table.midpoints, share)]


PANELS = (
    Panel(
        "Prevalence and mortality",
        Chart(AGE, SHARE_ILL, prevalence, width=1.3),
        Chart(AGE, Axis("Per 100 person-years (log)", log=True), mortality),
    ),
    Panel("Incidence", Chart(AGE, RATE, incidence)),
    Panel(
        "Age of onset, and the population behind it",
        Chart(AGE, Axis("% of cases per year of age", (0,)), onset, width=1.3),
        Chart(AGE, Axis("% of people, by single age", (0,)), people),
    ),
)
