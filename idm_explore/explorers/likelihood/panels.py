"""The panels of the likelihood tab. Each function turns a ``LikelihoodStudy`` into marks in the library's units."""

from functools import partial

import numpy as np

from idm_explore.explorers.likelihood.compute import DURATIONS, LikelihoodStudy
from idm_explore.explorers.likelihood.quadratic import relative_mortality
from idm_explore.explorers.likelihood.recipe import BOUNDS, TRUE_GAMMA
from idm_explore.methods.likelihood.fitting import normal_quantile
from idm_explore.plots import SHARE_ILL, Axis, Band, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q

AGE = Axis("Age (years)", (40, 95), tight=True)
CUTOFF = np.exp(-(normal_quantile(0.95) ** 2) / 2)  # the relative likelihood at the ends of a 95% interval


def counts(s: LikelihoodStudy) -> list[Mark]:
    return [
        Line(q.PREVALENCE.named("Your γ"), s.ages, s.prevalence),
        Points(q.ESTIMATE.named("Counted"), s.ages, s.cases / s.alive),
    ]


def residuals(s: LikelihoodStudy) -> list[Mark]:
    return [
        Band(q.ERROR.named("Usual by chance"), AGE.include, -2, 2),
        Points(q.ERROR.named("Residual"), s.ages, s.residuals),
    ]


def curves(s: LikelihoodStudy) -> list[Mark]:
    marks: list[Mark] = [
        Line(q.RELATIVE_MORTALITY.named("Your γ"), DURATIONS, relative_mortality(s.gamma, DURATIONS)),
        Line(q.TRUTH, DURATIONS, relative_mortality(TRUE_GAMMA, DURATIONS)),
    ]
    if s.fitted:
        marks.append(Line(q.FITTED, DURATIONS, relative_mortality(s.fitted.fit.estimate, DURATIONS)))
        lower, upper = s.fitted.band.T
        marks.append(Band(q.FITTED.named("95% band"), DURATIONS, lower, upper))
    return marks


def along(j: int, s: LikelihoodStudy) -> list[Mark]:
    """The likelihood of one γ. Each curve is scaled to its own peak."""
    values, slice_ = s.slices[j]
    peak = slice_.max()
    yours = np.exp(min(s.log_likelihood - peak, 0))
    marks: list[Mark] = [
        Line(q.SLICE, values, np.exp(slice_ - peak)),
        Points(q.RELATIVE_MORTALITY.named("Your γ"), s.gamma[j], yours),
    ]
    if s.fitted:
        from scipy.interpolate import PchipInterpolator

        values, height = s.fitted.profiles[j].values, s.fitted.profiles[j].log_likelihood
        if values.size > 1:
            # Between the refits: the signed root of the fall is nearly straight, so it interpolates well.
            fall = np.maximum(s.fitted.fit.log_likelihood - height, 0)
            root = PchipInterpolator(values, np.sign(values - s.fitted.fit.estimate[j]) * np.sqrt(fall))
            fine = np.union1d(values, np.linspace(values[0], values[-1], 80))
            marks.append(Line(q.FITTED.named("Profile: others refitted"), fine, np.exp(-(root(fine) ** 2))))
        marks.append(Band(q.FITTED.named("95%"), s.fitted.intervals[j], 0, CUTOFF))
    return marks


def _chart(j: int, label: str) -> Chart:
    return Chart(
        Axis(label, BOUNDS[j], tight=True),
        Axis("Likelihood ÷ its peak", (0, 1.05), tight=True),
        partial(along, j),
    )


PANELS = (
    Panel(
        "The counts, and what your γ predicts",
        Chart(AGE, SHARE_ILL, counts, width=1.3),
        Chart(AGE, Axis("Deviance residual", (-4, 4)), residuals),
    ),
    Panel(
        "Relative mortality R(d) = γ₁ (d − γ₂)² + γ₃",
        Chart(Axis("Duration d (years)", tight=True), Axis("R(d) = m₁ / m₀", (0,)), curves),
    ),
    Panel("The likelihood of γ₁", _chart(0, "Curvature γ₁ (per year²)")),
    Panel(
        "The likelihood of γ₂ and of γ₃", _chart(1, "Safest duration γ₂ (years)"), _chart(2, "Lowest R, γ₃")
    ),
)
