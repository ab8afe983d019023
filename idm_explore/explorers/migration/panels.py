"""The panels of the migration tab. Each function turns a ``MigrationStudy`` into marks in the library's units."""

from idm_explore.explorers.migration.compute import Flow, MigrationStudy
from idm_explore.plots import (
    AGE,
    RATE,
    RELATIVE_ERROR,
    SHARE_ILL,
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
from idm_explore.plots.units import POINTS_A_YEAR

_CHANGE = Axis("Percentage points a year", (-0.1, 0.1), unit=POINTS_A_YEAR, rare_label="Per 100,000 a year")


def _flows(s: MigrationStudy) -> list[tuple[Quantity, Flow]]:
    return [(look, flow) for look, flow in ((q.IMMIGRANTS, s.immigrants), (q.EMIGRANTS, s.emigrants)) if flow]


def prevalence(s: MigrationStudy) -> list[Mark]:
    return [
        Line(q.PREVALENCE.named("Residents"), s.ages, s.prevalence),
        Line(q.NO_MIGRATION, s.ages, s.closed_prevalence),
        *(Line(look, s.ages, flow.prevalence) for look, flow in _flows(s)),
    ]


def term(s: MigrationStudy) -> list[Mark]:
    marks = [Band(q.MIGRATION, s.ages, 0, s.mu), Line(q.MIGRATION, s.ages, s.mu)]
    if len(flows := _flows(s)) == 2:  # a single flow is all of μ
        marks += [Line(look.named(f"From {look.label.lower()}"), s.ages, f.mu) for look, f in flows]
    return marks


def estimate(s: MigrationStudy) -> list[Mark]:
    some = slice(None, None, 2)  # as points, which stay visible where the bias vanishes
    return [
        Line(q.INCIDENCE.named("True i"), s.estimate_ages, s.incidence),
        Points(q.ESTIMATE.named("Estimate that ignores migration"), s.estimate_ages[some], s.estimate[some]),
    ]


def bias(s: MigrationStudy) -> list[Mark]:
    look = q.ERROR.named("μ / (1 − p), as a share of true i")
    return [Band(look, s.estimate_ages, 0, s.relative_bias), Line(look, s.estimate_ages, s.relative_bias)]


PANELS = (
    Panel("Who is ill: residents and migrants", Chart(AGE, SHARE_ILL, prevalence)),
    Panel("How migration moves prevalence", Chart(AGE, _CHANGE, term)),
    Panel("Incidence, estimated from prevalence", Chart(AGE, RATE, estimate)),
    Panel("The bias from ignoring migration", Chart(AGE, RELATIVE_ERROR, bias)),
)
