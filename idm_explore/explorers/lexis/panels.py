"""The panels of "Age and time". Each function takes a ``Lexis`` and returns marks in display units."""

from typing import Any

import numpy as np

from idm_explore.explorers.lexis.compute import Lexis
from idm_explore.plots import AGE, SHARE_ILL, Axis, Chart, Line, Mark, Note, Panel, Points, Quantity, Surface
from idm_explore.plots import quantities as q

YEAR = Axis("Year", tight=True)
_CHANGE = Axis("Change (%)", (-5, 5), floor=-100, centred=True)


def _in_thousands(o: Lexis) -> dict[str, Any]:
    return {"label": "People ill (thousands)", "factor": 1000.0} if o.cases.baseline[0] < 1e5 else {}


def _cuts(o: Lexis) -> tuple[Quantity, Quantity]:
    survey = q.PREVALENCE.named(f"Survey in {o.when(o.survey_year)}")
    return survey, q.COHORT.named(f"Born in {o.when(o.birth_year)}")


def _start(o: Lexis) -> list[Mark]:
    look = q.WHAT_IF_START.named(f"What-if from {o.when(o.what_if_year)}")
    return [] if o.unchanged else [Line(look, o.what_if_year, o.ages[[0, -1]])]


def surface(o: Lexis) -> list[Mark]:
    survey, cohort = _cuts(o)
    in_view = np.clip(o.birth_year + o.ages[[0, -1]], o.years[0], o.years[-1])
    return [
        Surface(
            q.PREVALENCE.named("Ill per 100,000" if o.rare else SHARE_ILL.label),
            o.years,
            o.ages,
            100 * o.prevalence,
        ),
        *_start(o),
        Line(survey, o.survey_year, o.ages[[0, -1]]),
        Line(cohort, in_view, in_view - o.birth_year),
    ]


def cuts(o: Lexis) -> list[Mark]:
    survey, cohort = _cuts(o)
    return [
        Line(survey, o.ages, 100 * o.survey),
        Line(cohort, o.cohort_ages, 100 * o.cohort),
        Points(q.COHORT.named("The same people"), o.cohort_age, 100 * o.crossing),
    ]


def change(o: Lexis) -> list[Mark]:
    percent = 100 * (o.prevalence - o.baseline) / np.where(o.baseline > 1e-9, o.baseline, np.inf)
    marks = [Surface(q.WHAT_IF.named("Change in prevalence (%)"), o.years, o.ages, percent), *_start(o)]
    words, until = (
        ("No change: the what-if is 0", o.years[-1]) if o.unchanged else ("No change", o.what_if_year)
    )
    if until - o.years[0] >= 12:  # room for the words
        marks.append(Note(q.ESTIMATE.named(words), (o.years[0] + until) / 2, o.ages.mean()))
    return marks


def cases(o: Lexis) -> list[Mark]:
    shortcut = q.CONSTANT_PREVALENCE.named(f"Constant prevalence, as in {o.when(o.years[0])}")
    return [
        Line(q.PREVALENCE.named("Baseline"), o.years, o.cases.baseline / 1e6),
        *([] if o.unchanged else [Line(q.WHAT_IF, o.years, o.cases.what_if / 1e6)]),
        Points(shortcut, o.years, o.cases.constant_prevalence / 1e6),
    ]


PANELS = (
    Panel("The Lexis surface, with the what-if", Chart(YEAR, AGE, surface, z=SHARE_ILL)),
    Panel("Two cuts through it: a survey and a birth cohort", Chart(AGE, SHARE_ILL, cuts)),
    Panel(
        "How the what-if spreads through the ages",
        Chart(YEAR, AGE, change, z=_CHANGE),
    ),
    Panel("Projected cases", Chart(YEAR, Axis("People ill (millions)", (0,), adapt=_in_thousands), cases)),
)
