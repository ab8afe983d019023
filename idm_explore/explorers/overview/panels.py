"""The four panels of the overview. Each function takes an ``Overview`` and returns marks in display units."""

from dataclasses import replace

import numpy as np

from idm_explore.explorers.overview.compute import Overview
from idm_explore.plots import (
    AGE,
    RATE,
    SHARE_ILL,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    or_if_rare,
)
from idm_explore.plots import quantities as q


def rates(o: Overview) -> list[Mark]:
    return [
        Line(q.INCIDENCE, o.ages, 100 * o.incidence),
        Line(q.MORTALITY_HEALTHY, o.ages, 100 * o.m0),
        Line(
            q.MORTALITY_ILL.named("ill m₁" + "*" * bool(o.scenario.model.mortality.by_duration)),
            o.ages,
            100 * o.m1,
        ),
    ]


def relative_mortality(o: Overview) -> list[Mark]:
    age = o.relative_mortality_age
    quantity = q.RELATIVE_MORTALITY if age is None else q.RELATIVE_MORTALITY.named(f"R(d) at age {age:g}")
    return [Line(quantity, o.durations, o.relative_mortality)]


def prevalence(o: Overview) -> list[Mark]:
    first = q.PREVALENCE.named(f"Prevalence p, {o.time_label}")
    marks = [Band(first, o.ages, 0, 100 * o.prevalence), Line(first, o.ages, 100 * o.prevalence)]
    if o.second_prevalence is not None:
        second = first.named(f"Second survey, {o.second_time_label}")
        some = slice(
            3, None, 5 if o.ages.size > 25 else 2
        )  # as points, which stay visible where nothing has changed
        marks.append(Points(second, o.ages[some], 100 * o.second_prevalence[some]))
    if observed := o.scenario.disease.observed:
        marks.append(
            Points(
                replace(q.ESTIMATE, label=observed[0], marker="X"), observed[1], 100 * np.array(observed[2])
            )
        )
    return marks


def estimate(o: Overview) -> list[Mark]:
    negative, estimated = o.estimated_incidence < 0, 100 * o.estimated_incidence
    true = q.INCIDENCE.named(f"True i, {o.estimate_time_label}")
    return [
        Line(true, o.ages, 100 * o.true_incidence_curve),
        Points(q.ESTIMATE, o.estimate_ages, np.where(negative, np.nan, estimated)),
        Points(q.NEGATIVE_ESTIMATE, o.estimate_ages, np.where(negative, estimated, np.nan)),
    ]


def error(o: Overview) -> list[Mark]:
    percent = 100 * o.relative_error
    return [Band(q.ERROR, o.estimate_ages, 0, percent), Line(q.ERROR, o.estimate_ages, percent)]


def onset(o: Overview) -> list[Mark]:
    if o.onset is None:
        return [Note(q.ESTIMATE.named("Nobody falls ill"), o.ages.mean(), 0.5), Line(q.ONSET, o.ages, 0)]
    ages, mean = o.ages, o.onset.mean
    share = np.append(np.nan, 100 * o.onset.distribution)  # the start age only aligns this axis with the rest
    cases = q.ONSET.named(f"New cases ({o.population_label})")
    return [
        Band(cases, ages, 0, share),
        Line(cases, ages, share),
        Line(q.MEAN_ONSET, mean, [0, np.interp(mean, ages, share)]),
    ]


PANELS = (
    Panel(
        "The rates that go in",
        Chart(
            AGE,
            or_if_rare(Axis("Per 100 person-years (log)", log=True), "Per 100,000 a year (log)", decades=6),
            rates,
            width=1.6,
        ),
        Chart(Axis("Duration d (years)", tight=True), Axis("R(d) = m₁ / m₀", (0, 4)), relative_mortality),
    ),
    Panel(
        "The prevalence that results",
        Chart(AGE, SHARE_ILL, prevalence),
    ),
    Panel(
        "Incidence, estimated back from prevalence",
        Chart(AGE, RATE, estimate, width=1.6),
        Chart(AGE, Axis("Relative error (%)", (-5, 5)), error),
    ),
    Panel("Age of onset", Chart(AGE, Axis("% of cases per year of age", (0,)), onset)),
)
