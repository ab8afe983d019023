"""The panels of the surveys tab. Each function takes a ``SurveyStudy`` and returns marks in display units."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from idm_explore.data.studies.surveys import OLDEST, SurveyStudy
from idm_explore.plots import quantities as q
from idm_explore.plots.axes import Axis
from idm_explore.plots.marks import Band, Line, Mark, Points
from idm_explore.plots.panels import Chart, Panel
from idm_explore.plots.studies.overview import AGE, SHARE_ILL

_ERROR = Axis("Per 100 person-years", (-0.1, 0.1))
_SAMPLES = (q.PREVALENCE, replace(q.TREND, dash=(), marker="X"))


def _across(ages: Sequence[float]) -> Line:
    """Return a mark that shows nothing, but holds the age axis still while the groups and the gap change."""
    return Line(q.ESTIMATE, ages, np.nan)


def _judged(s: SurveyStudy) -> Line:
    return _across(s.scenario.disease.estimate_ages[:2])


def samples(s: SurveyStudy) -> list[Mark]:
    marks: list[Mark] = [
        Points(look.named(f"Sample, {s.scenario.time_label(each.t)}"), each.ages, 100 * each.prevalence)
        for look, each in zip(_SAMPLES, s.samples, strict=False)
    ]
    ages, when = s.samples[0].ages, s.scenario.time_label(s.samples[0].t)
    marks.append(Line(q.PREVALENCE.named(f"True p, {when}"), ages, 100 * s.sources.surveyed[0]))
    if s.estimate.smoothing[0]:
        marks.append(Line(q.SMOOTHING.named("Smoothed"), ages, 100 * s.estimate.curves[0]))
    return [*marks, _across([s.scenario.start_age, OLDEST])]


def estimate(s: SurveyStudy) -> list[Mark]:
    e = s.estimate
    return [
        Band(q.ESTIMATE.named("95% band"), e.ages, 100 * e.lower, 100 * e.upper),
        Line(q.INCIDENCE.named(f"True i, {s.scenario.time_label(e.t)}"), e.ages, 100 * s.sources.true),
        Points(q.ESTIMATE, e.ages, np.where(e.negative, np.nan, 100 * e.incidence)),
        Points(
            q.NEGATIVE_ESTIMATE.named("Negative"), e.ages, np.where(e.negative, 100 * e.incidence, np.nan)
        ),
        _judged(s),
    ]


def error(s: SurveyStudy) -> list[Mark]:
    parts = ((q.ERROR.named("Estimate − true"), s.error), (q.CHANCE, s.chance), (q.BIAS, s.bias))
    return [*(Line(quantity, s.estimate.ages, 100 * part) for quantity, part in parts), _judged(s)]


def bias(s: SurveyStudy) -> list[Mark]:
    parts = (
        (q.LINEARISATION, s.sources.linearisation),
        (q.SMOOTHING, s.smoothing),
        (q.TREND, s.sources.trend),
        (q.ASSUMED_R.named("Wrong R"), s.sources.mortality),
        (q.MIGRATION.named("Migration"), s.sources.migration),
    )
    return [*(Line(quantity, s.estimate.ages, 100 * part) for quantity, part in parts), _judged(s)]


PANELS = (
    Panel("What the surveys find", Chart(AGE, SHARE_ILL, samples)),
    Panel("The incidence estimated from them", Chart(AGE, Axis("Per 100 person-years", (0,)), estimate)),
    Panel("The error is chance plus bias", Chart(AGE, _ERROR, error)),
    Panel("The bias, by cause", Chart(AGE, _ERROR, bias)),
)
