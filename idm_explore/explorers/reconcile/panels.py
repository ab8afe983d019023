"""The panels of the reconciliation. Each function turns a ``ReconcileStudy`` into marks in the library's units."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from idm_explore.explorers.reconcile import example
from idm_explore.explorers.reconcile.compute import ReconcileStudy
from idm_explore.methods.reconciling.result import Curve
from idm_explore.model.checks import Array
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
    Quantity,
)
from idm_explore.plots import quantities as q
from idm_explore.plots.units import ALWAYS_PER_100

_EXCESS = Quantity("Excess f", q.MORTALITY_ILL.colour)
_LOOKS = {
    "prevalence": q.PREVALENCE.named("Survey"),
    "prevalence 1": q.PREVALENCE.named("Survey"),
    "prevalence 2": Quantity("Second survey", q.COHORT.colour, (6, 1.5), "X"),
    "incidence": Quantity("Incidence", q.INCIDENCE.colour, (3, 1.5)),
    "deaths": Quantity("Deaths", q.DEATH.colour, (1, 1.2), "X"),
}


def _fitted(s: ReconcileStudy, look: Quantity, curve: Curve, truth: Callable[[Array], Array]) -> list[Mark]:
    top = 3 * np.nanmax(curve.estimate, initial=0)  # a band without end would flatten the curve
    marks = [
        Band(look, curve.ages, curve.lower, np.minimum(curve.upper, top)),
        Line(look, curve.ages, curve.estimate),
    ]
    if s.true_drift is not None:
        marks.append(Line(q.TRUTH, curve.ages, truth(curve.ages)))
    return marks


def _observed(s: ReconcileStudy, kind: str) -> list[Mark]:
    return [
        Points(_LOOKS[name], each.ages, each.observed)
        for name, each in s.fit.sources.items()
        if each.kind == kind
    ]


def _true_p(s: ReconcileStudy, a: Array) -> Array:
    return example.prevalence(a, s.true_drift or 0)


def prevalence(s: ReconcileStudy) -> list[Mark]:
    fitted = _fitted(s, q.PREVALENCE.named("Fitted p"), s.fit.prevalence, lambda a: _true_p(s, a))
    return fitted + _observed(s, "prevalence")


def rates(s: ReconcileStudy) -> list[Mark]:
    deaths = s.fit.prevalence.estimate * s.fit.excess_mortality.estimate
    table = q.INCIDENCE.named("Table, per head" if s.per_head else "Table")
    return [
        *_fitted(s, q.INCIDENCE.named("Fitted i"), s.fit.incidence, example.incidence),
        *(replace(mark, quantity=table) for mark in _observed(s, "incidence")),
        Line(replace(_LOOKS["deaths"], dash=(5, 1.5)), s.fit.ages, deaths),
        *(replace(mark, quantity=replace(mark.quantity, dash=(5, 1.5))) for mark in _observed(s, "deaths")),
    ]


def excess(s: ReconcileStudy) -> list[Mark]:
    return _fitted(s, _EXCESS, s.fit.excess_mortality, example.excess)


def ratio(s: ReconcileStudy) -> list[Mark]:
    if s.fit.R is None:
        return [
            Line(q.RELATIVE_MORTALITY.named("R"), s.fit.ages, np.nan),
            Note(q.ESTIMATE.named("No life table"), s.fit.ages.mean(), 1.5),
        ]

    def truth(a: Array) -> Array:
        return 1 + example.excess(a) / (example.mortality(a) - _true_p(s, a) * example.excess(a))

    shifted = [
        Line(q.ASSUMED_R.named("R if incidence is ±5% off"), s.fit.ages, each)
        for each in s.fit.R_if_incidence
    ]
    return _fitted(s, q.RELATIVE_MORTALITY.named("R"), s.fit.R, truth) + shifted


def residuals(s: ReconcileStudy) -> list[Mark]:
    ages = np.concatenate([each.ages for each in s.fit.sources.values()])
    marks: list[Mark] = [Band(q.CHANCE, [ages.min(), ages.max()], -2, 2)]
    for name, source in s.fit.sources.items():
        marks.append(Line(_LOOKS[name], source.ages, source.residuals))
        if source.ages.size <= 30:
            marks.append(Points(_LOOKS[name], source.ages, source.residuals))
    return marks


PANELS = (
    Panel(
        "The mortality of the ill, with 95% bands",
        Chart(
            AGE, Axis("Per 100 ill a year (log)", log=True, decades=3, unit=ALWAYS_PER_100), excess, width=1.2
        ),
        Chart(AGE, Axis("R = m₁ / m₀", (1, 2)), ratio),
    ),
    Panel(
        "Where the sources disagree",
        Chart(AGE, Axis("Residual: table − fit", (-4, 4), centred=True), residuals),
    ),
    Panel("Prevalence", Chart(AGE, SHARE_ILL, prevalence)),
    Panel("Incidence among the healthy, and deaths per head", Chart(AGE, RATE, rates)),
)
