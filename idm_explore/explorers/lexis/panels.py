"""The panels of "Age and time". Each function turns a ``Lexis`` into marks in the library's units."""

import numpy as np

from idm_explore.explorers.lexis.compute import Lexis
from idm_explore.plots import AGE, SHARE_ILL, Axis, Chart, Line, Mark, Note, Panel, Points, Quantity, Surface
from idm_explore.plots import quantities as q
from idm_explore.plots.units import MILLIONS, PERCENT, THOUSANDS

YEAR = Axis("Year", tight=True, calendar=True)
_CHANGE = Axis("Change (%)", (-5, 5), floor=-100, centred=True, unit=PERCENT)


def _people(what: str) -> Axis:
    def in_thousands(o: Lexis) -> dict[str, object]:
        return {"label": f"{what} (thousands)", "unit": THOUSANDS} if o.cases.baseline[0] < 500_000 else {}

    return Axis(f"{what} (millions)", (0,), adapt=in_thousands, unit=MILLIONS)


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
        Surface(q.PREVALENCE.named(SHARE_ILL.of(o).label), o.years, o.ages, o.prevalence),
        *_start(o),
        Line(survey, o.survey_year, o.ages[[0, -1]]),
        Line(cohort, in_view, in_view - o.birth_year),
    ]


def cuts(o: Lexis) -> list[Mark]:
    survey, cohort = _cuts(o)
    return [
        Line(survey, o.ages, o.survey),
        Line(cohort, o.cohort_ages, o.cohort),
        Points(q.COHORT.named("The same people"), o.cohort_age, o.crossing),
    ]


def change(o: Lexis) -> list[Mark]:
    relative = (o.prevalence - o.baseline) / np.where(o.baseline > 1e-9, o.baseline, np.inf)
    marks = [Surface(q.WHAT_IF.named("Change in prevalence (%)"), o.years, o.ages, relative), *_start(o)]
    if o.unchanged:
        words, until = "No change: the what-if is 0", o.years[-1]
    else:
        words, until = "No change", o.what_if_year
    if until - o.years[0] >= 12:  # room for the words
        marks.append(Note(q.ESTIMATE.named(words), (o.years[0] + until) / 2, o.ages.mean()))
    return marks


def cases(o: Lexis) -> list[Mark]:
    shortcut = q.CONSTANT_PREVALENCE.named(f"Constant prevalence, as in {o.when(o.years[0])}")
    marks: list[Mark] = [Line(q.PREVALENCE.named("Baseline"), o.cases.years, o.cases.baseline)]
    if not o.unchanged:
        marks.append(Line(q.WHAT_IF, o.cases.years, o.cases.what_if))
    marks.append(Points(shortcut, o.cases.years, o.cases.constant_prevalence))
    return marks


def causes(o: Lexis) -> list[Mark]:
    return [
        Line(q.FROM_GROWTH, o.cases.years, o.split.from_growth),
        Line(q.FROM_AGEING, o.cases.years, o.split.from_ageing),
        Line(q.FROM_PREVALENCE, o.cases.years, o.split.from_prevalence),
    ]


PANELS = (
    Panel("The Lexis surface, with the what-if", Chart(YEAR, AGE, surface, z=SHARE_ILL)),
    Panel("Two cuts through it: a survey and a birth cohort", Chart(AGE, SHARE_ILL, cuts)),
    Panel("How the what-if spreads through the ages", Chart(YEAR, AGE, change, z=_CHANGE)),
    Panel(
        "Projected cases, and why the baseline changes",
        Chart(YEAR, _people("People ill"), cases),
        Chart(YEAR, _people("Change"), causes, width=0.75),
    ),
)
