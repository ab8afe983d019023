"""The panels of the migration tab. Each function takes a ``MigrationStudy`` and returns marks in display units."""

from idm_explore.explorers.migration.compute import Flow, MigrationStudy
from idm_explore.plots import (
    AGE,
    RATE,
    SHARE_ILL,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Panel,
    Points,
    Quantity,
    or_if_rare,
)
from idm_explore.plots import quantities as q


def _flows(s: MigrationStudy) -> list[tuple[Quantity, Flow]]:
    return [(look, flow) for look, flow in ((q.IMMIGRANTS, s.immigrants), (q.EMIGRANTS, s.emigrants)) if flow]


def prevalence(s: MigrationStudy) -> list[Mark]:
    return [
        Line(q.PREVALENCE.named("Residents"), s.ages, 100 * s.prevalence),
        Line(q.NO_MIGRATION, s.ages, 100 * s.closed_prevalence),
        *(Line(look, s.ages, 100 * flow.prevalence) for look, flow in _flows(s)),
    ]


def term(s: MigrationStudy) -> list[Mark]:
    marks = [Band(q.MIGRATION, s.ages, 0, 100 * s.mu), Line(q.MIGRATION, s.ages, 100 * s.mu)]
    if len(flows := _flows(s)) == 2:  # a single flow is all of μ
        marks += [Line(look.named(f"From {look.label.lower()}"), s.ages, 100 * f.mu) for look, f in flows]
    return marks


def estimate(s: MigrationStudy) -> list[Mark]:
    some = slice(None, None, 2)  # as points, which stay visible where the bias vanishes
    return [
        Line(q.INCIDENCE.named("True i"), s.estimate_ages, 100 * s.incidence),
        Points(
            q.ESTIMATE.named("Estimate that ignores migration"), s.estimate_ages[some], 100 * s.estimate[some]
        ),
    ]


def bias(s: MigrationStudy) -> list[Mark]:
    quantity, percent = q.ERROR.named("μ / (1 − p), as a share of true i"), 100 * s.relative_bias
    return [Band(quantity, s.estimate_ages, 0, percent), Line(quantity, s.estimate_ages, percent)]


PANELS = (
    Panel("Who is ill: residents and migrants", Chart(AGE, SHARE_ILL, prevalence)),
    Panel(
        "How migration moves prevalence",
        Chart(AGE, or_if_rare(Axis("Percentage points a year", (-0.1, 0.1)), "Per 100,000 a year"), term),
    ),
    Panel("Incidence, estimated from prevalence", Chart(AGE, RATE, estimate)),
    Panel("The bias from ignoring migration", Chart(AGE, Axis("Relative error (%)", (-5, 5)), bias)),
)
