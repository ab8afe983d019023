"""The panels of the duration tab. Each function turns a ``DurationStudy`` into marks in the library's units."""

import numpy as np

from idm_explore.explorers.duration.compute import DurationStudy
from idm_explore.plots import AGE, RELATIVE_ERROR, Axis, Band, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PERCENT

_DURATION = Axis("Duration d (years)", (0,), tight=True)
# The R of a cancer is in the hundreds where the healthy seldom die, and would flatten that of all other ages.
_MEAN_R = Axis(
    "m₁* / m₀",
    adapt=lambda s: {"label": "m₁* / m₀ (log)", "log": True} if s.mean_R.max() > 15 * s.mean_R.min() else {},
)


def relative_mortality(s: DurationStudy) -> list[Mark]:
    return [
        Line(q.RELATIVE_MORTALITY.named(f"R(d) at age {s.age:g}"), s.durations, s.R),
        Line(q.ASSUMED_R, s.durations[[0, -1]], s.assumed_R_at_age),
    ]


def _reached(s: DurationStudy) -> slice:
    """Leave out the durations that episodes hardly ever reach, which would squeeze the rest against the axis."""
    if not s.remits:
        return slice(None)
    return slice(max(np.searchsorted(s.ill.density.cumsum(), 0.999 * s.ill.density.sum()) + 1, 8))


def durations(s: DurationStudy) -> list[Mark]:
    d, share = s.ill.durations[_reached(s)], s.ill.density[_reached(s)]
    ill = q.DURATIONS.named(f"The ill at age {s.age:g}")
    return [
        Band(ill, d, 0, share),
        Line(ill, d, share),
        Line(q.MEAN_DURATION, s.ill.mean, [0, np.interp(s.ill.mean, d, share)]),
    ]


def kernel(s: DurationStudy) -> list[Mark]:
    look = q.KERNEL.named("Y: the weight of incidence d years ago")
    return [Line(look, s.ill.durations[_reached(s)], s.ill.kernel[_reached(s)])]


def mean_relative_mortality(s: DurationStudy) -> list[Mark]:
    return [
        Line(q.RELATIVE_MORTALITY.named("True m₁*/m₀"), s.ages, s.mean_R),
        Line(q.ASSUMED_R, s.ages, s.assumed_R),
        Points(q.DURATIONS.named(f"Age {s.age:g}"), s.age, s.mean_R_at_age),
    ]


def error(s: DurationStudy) -> list[Mark]:
    look = q.ERROR.named("Error in the estimated incidence")
    return [Band(look, s.error_ages, 0, s.relative_error), Line(look, s.error_ages, s.relative_error)]


PANELS = (
    Panel(
        "Relative mortality by duration", Chart(_DURATION, Axis("R(d) = m₁ / m₀", (0, 4)), relative_mortality)
    ),
    Panel(
        "How long the ill have been ill, and the kernel",
        Chart(_DURATION, Axis("% per year of duration", (0,), unit=PERCENT), durations),
        Chart(_DURATION, Axis("Kernel Y(d)", (0, 1)), kernel),
    ),
    Panel("R(d) averaged over the ill of each age", Chart(AGE, _MEAN_R, mean_relative_mortality)),
    Panel("The cost of assuming a constant R", Chart(AGE, RELATIVE_ERROR, error)),
)
