"""An observed prevalence as the start of a forecast, which needs it at every age."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from idm_explore.methods.age_groups import AgeGroups, FileFacts
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.checks import Array
from idm_explore.model.coverage import Span, covers, exceeds
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.model.model import Model
from idm_explore.model.rates import Rate, RateLike

ByAge = Callable[[Array], Array]


def continued(observed: ByAge, span: Span, own: ByAge, a: Array) -> Array:
    """Return the prevalence at ages ``a``: as ``observed`` within the ``span``, and beyond it in the model's shape.

    That is the model's ``own`` prevalence, scaled to meet the observed one at the nearer end.
    """
    nearest = np.clip(a, *span)
    p, beyond = np.array(observed(nearest), float), nearest != a
    if beyond.any():
        here, at_the_end = own(np.array([a[beyond], nearest[beyond]]))
        p[beyond] *= np.divide(here, at_the_end, out=np.ones(here.size), where=at_the_end > 0)
    return p.clip(0, 1)


def starting_prevalence(model: Model, t: float, prevalence: RateLike | Survey, needed: Array) -> RateLike:
    """Return a user's ``prevalence`` as a function of age, and warn if it lacks some of the ``needed`` ages."""
    curve: ByAge
    year = prevalence.year if isinstance(prevalence, FileFacts) else None
    if isinstance(prevalence, Survey):
        survey, year = prevalence, prevalence.t
        curve, span = (lambda a: np.interp(a, survey.ages, survey.prevalence)), _span_of(survey.ages)
    elif isinstance(prevalence, AgeGroups):
        if prevalence.kind not in ("prevalence", "rate"):
            raise InputError(
                f"prevalence is a table of {prevalence.kind}. Give one of the kind 'prevalence'."
            )
        curve, span = prevalence, prevalence.span
    else:
        rate = Rate("prevalence", prevalence, high=1)
        curve, span = (lambda a: rate(t, a)), (0, np.inf)

    if year is not None and min(year, t) >= 1000 and abs(year - t) >= 1:  # both are calendar years
        words = f"The prevalence is from {year:g}, but the forecast starts from it in {t:g}."
        doubt(DataWarning(f"{words} If that is not meant, give today={year:g}."))
    if exceeds(needed[needed >= model.start_age], span):
        words = "At other ages the forecast starts from the model's own, scaled to meet it."
        doubt(DataWarning(f"{covers('The prevalence', span)}. {words}"))

    too_young = needed[(needed >= span[0]) & (needed < min(model.start_age, span[1]))]
    if too_young.size and curve(too_young).max() > model.tolerance + model.initial_prevalence:
        raise InputError(
            f"prevalence is above 0 before age {model.start_age:g}, where the model has nobody ill. "
            "Lower the model's start_age, or leave those ages out of the prevalence."
        )
    own = partial(model.prevalence, t)
    return lambda a: np.where(a < model.start_age, 0, continued(curve, span, own, a))


def _span_of(middles: Array) -> Span:
    """A survey's outer groups are taken to be as wide as the step to their neighbours, and a lone one a year."""
    steps = np.diff(middles) if middles.size > 1 else np.ones(1)
    return max(float(middles[0] - steps[0] / 2), 0), float(middles[-1] + steps[-1] / 2)
