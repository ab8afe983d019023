"""The panels of the surveys tab. Each function turns a ``SurveyStudy`` into marks in the library's units."""

from dataclasses import replace

import numpy as np

from idm_explore.explorers.surveys.compute import SurveyStudy
from idm_explore.explorers.surveys.recipe import surveyed_ages
from idm_explore.plots import AGE, RATE, SHARE_ILL, Axis, Band, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PER_100_A_YEAR, is_rare

_ERROR = Axis(
    "Per 100 person-years",
    (-0.1, 0.1),
    adapt=lambda s: {"include": (-1, 1)} if is_rare(s) else {},
    unit=PER_100_A_YEAR,
    rare_label="Per 100,000 person-years",
)
_SAMPLES = (q.PREVALENCE, replace(q.TREND, dash=(), marker="X"))
# These hold still while the groups and the gap change.
_SURVEYED = replace(AGE, adapt=lambda s: {"include": surveyed_ages(s.scenario)})
_JUDGED = replace(AGE, adapt=lambda s: {"include": s.scenario.disease.estimate_ages[:2]})


def samples(s: SurveyStudy) -> list[Mark]:
    marks: list[Mark] = [
        Points(look.named(f"Sample, {s.scenario.time_label(each.t)}"), each.ages, each.prevalence)
        for look, each in zip(_SAMPLES, s.samples, strict=False)
    ]
    ages, when = s.samples[0].ages, s.scenario.time_label(s.samples[0].t)
    marks.append(Line(q.PREVALENCE.named(f"True p, {when}"), ages, s.sources.surveyed[0]))
    if s.estimate.smoothing[0]:
        marks.append(Line(q.SMOOTHING.named("Smoothed"), ages, s.estimate.curves[0]))
    return marks


def estimate(s: SurveyStudy) -> list[Mark]:
    e = s.estimate
    when = "midway" if len(s.samples) > 1 else s.scenario.time_label(e.t)
    return [
        Band(q.ESTIMATE.named("95% band"), e.ages, e.lower, e.upper),
        Line(q.INCIDENCE.named(f"True i, {when}"), e.ages, s.sources.true),
        Points(q.ESTIMATE, e.ages, np.where(e.negative, np.nan, e.incidence)),
        Points(q.NEGATIVE_ESTIMATE.named("Negative"), e.ages, np.where(e.negative, e.incidence, np.nan)),
    ]


def error(s: SurveyStudy) -> list[Mark]:
    parts = ((q.ERROR.named("Estimate − true"), s.error), (q.CHANCE, s.chance), (q.BIAS, s.bias))
    return [Line(quantity, s.estimate.ages, part) for quantity, part in parts]


def bias(s: SurveyStudy) -> list[Mark]:
    parts = (
        (q.LINEARISATION, s.sources.linearisation),
        (q.SMOOTHING, s.smoothing),
        (q.TREND, s.sources.trend),
        (q.ASSUMED_R.named("Wrong R"), s.sources.mortality),
        (q.MIGRATION.named("Migration"), s.sources.migration),
    )
    return [Line(quantity, s.estimate.ages, part) for quantity, part in parts]


PANELS = (
    Panel("What the surveys find", Chart(_SURVEYED, SHARE_ILL, samples)),
    Panel("The incidence estimated from them", Chart(_JUDGED, RATE, estimate)),
    Panel("The error is chance plus bias", Chart(_JUDGED, _ERROR, error)),
    Panel("The bias, by cause", Chart(_JUDGED, _ERROR, bias)),
)
