"""The four panels of the overview. Each function turns an ``Overview`` into marks in the library's units."""

from dataclasses import replace

import numpy as np

from idm_explore.explorers.overview.compute import Overview
from idm_explore.plots import (
    AGE,
    RATE,
    RELATIVE_ERROR,
    SHARE_ILL,
    SHARE_OF_CASES,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
)
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PER_100_A_YEAR, is_rare

_LOG_RATE = Axis(
    "Per 100 person-years (log)",
    log=True,
    adapt=lambda o: {"decades": 6} if is_rare(o) else {},  # its incidence lies far below mortality
    unit=PER_100_A_YEAR,
    rare_label="Per 100,000 a year (log)",
)


def rates(o: Overview) -> list[Mark]:
    ill = "ill m₁*" if o.scenario.model.mortality.by_duration else "ill m₁"
    marks: list[Mark] = [
        Line(q.INCIDENCE, o.ages, o.incidence),
        Line(q.MORTALITY_HEALTHY, o.ages, o.m0),
        Line(q.MORTALITY_ILL.named(ill), o.ages, o.m1),
    ]
    if o.remits:
        marks.append(Line(q.REMISSION, o.ages, o.remission))
    return marks


def relative_mortality(o: Overview) -> list[Mark]:
    age = o.relative_mortality_age
    quantity = q.RELATIVE_MORTALITY if age is None else q.RELATIVE_MORTALITY.named(f"R(d) at age {age:g}")
    return [Line(quantity, o.durations, o.relative_mortality)]


def prevalence(o: Overview) -> list[Mark]:
    first = q.PREVALENCE.named(f"Prevalence p, {o.time_label}")
    marks = [Band(first, o.ages, 0, o.prevalence), Line(first, o.ages, o.prevalence)]
    if o.second_prevalence is not None:
        second = first.named(f"Second survey, {o.second_time_label}")
        step = 5 if o.ages.size > 25 else 2  # as points, which stay visible where nothing has changed
        marks.append(Points(second, o.ages[3::step], o.second_prevalence[3::step]))
    if o.recent_prevalence is not None:
        years = o.scenario.disease.observed_within
        recent = replace(q.ESTIMATE, label=f"Model, within {years:g} years", dash=(5, 1.5))
        marks.append(Line(recent, o.ages, o.recent_prevalence))
    if observed := o.scenario.disease.observed:
        source, ages, shares = observed
        marks.append(Points(replace(q.ESTIMATE, label=source, marker="X"), ages, shares))
    return marks


def estimate(o: Overview) -> list[Mark]:
    estimated = o.estimated_incidence
    negative = estimated < 0
    true = q.INCIDENCE.named(f"True i, {o.estimate_time_label}")
    return [
        Line(true, o.ages, o.true_incidence_curve),
        Points(q.ESTIMATE, o.estimate_ages, np.where(negative, np.nan, estimated)),
        Points(q.NEGATIVE_ESTIMATE, o.estimate_ages, np.where(negative, estimated, np.nan)),
    ]


def error(o: Overview) -> list[Mark]:
    return [
        Band(q.ERROR, o.estimate_ages, 0, o.relative_error),
        Line(q.ERROR, o.estimate_ages, o.relative_error),
    ]


def onset(o: Overview) -> list[Mark]:
    if o.onset is None:
        halfway = 0.005  # an empty axis runs from 0 to 1%
        return [Note(q.ESTIMATE.named("Nobody falls ill"), o.ages.mean(), halfway), Line(q.ONSET, o.ages, 0)]
    ages, mean = o.ages, o.onset.mean
    share = np.append(np.nan, o.onset.distribution)  # the start age only aligns this axis with the rest
    counted = q.EPISODES if o.remits else q.ONSET
    cases = counted.named(f"{counted.label} ({o.population_label})")
    marks: list[Mark] = [
        Band(cases, ages, 0, share),
        Line(cases, ages, share),
        Line(q.MEAN_ONSET, mean, [0, np.interp(mean, ages, share)]),
    ]
    if o.first_onsets:
        marks.append(Line(q.FIRST_ONSETS, o.first_onsets.ages, o.first_onsets.distribution))
    return marks


PANELS = (
    Panel(
        "The rates that go in",
        Chart(AGE, _LOG_RATE, rates, width=1.6),
        Chart(Axis("Duration d (years)", tight=True), Axis("R(d) = m₁ / m₀", (0, 4)), relative_mortality),
    ),
    Panel("The prevalence that results", Chart(AGE, SHARE_ILL, prevalence)),
    Panel(
        "Incidence, estimated back from prevalence",
        Chart(AGE, RATE, estimate, width=1.6),
        Chart(AGE, RELATIVE_ERROR, error),
    ),
    Panel("Age of onset", Chart(AGE, SHARE_OF_CASES, onset)),
)
