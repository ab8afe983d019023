"""The reconciled rates, held fixed over time, as a disease for the sliders."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.methods.reconciling.fitting import Fit, Problem
from idm_explore.methods.reconciling.general_mortality import GeneralMortality
from idm_explore.model.checks import Array
from idm_explore.model.coverage import known_within
from idm_explore.model.curves import LogCurve
from idm_explore.model.disease import Disease, unchanging
from idm_explore.model.disease_parts import Surveyed, counted
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import LEAST_M0
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike

_INVENTED = "Its general mortality is a typical curve, since none was given."
_DRIFTS = "Its rates stay fixed over time, so without the drift its prevalence departs from the fitted one."


def disease_maker(
    problem: Problem,
    fit: Fit,
    ages: Array,
    year: float,
    r: Rate,
    general: GeneralMortality,
    survey: Surveyed | None,
    population: AgeGroups | None,
    sex: str,
) -> Callable[[Sequence[str]], Disease]:
    """Return a function from cautions to the disease. The user's rates are read now, since they may change later."""
    knots, p = problem.nodes[::2], fit.point.p[::2]  # a year apart
    m, end = general.at_any_age(knots), min(ages[-1] + 0.5, general.span[1], 130)

    def fitted(name: str, curve: RateLike) -> Rate:
        return known_within(f"The reconciled {name}", curve, {"a": (knots[0], end)})

    def remission(a: Array) -> Array:
        return np.interp(a, problem.middles, problem.remission)

    def make(cautions: Sequence[str]) -> Disease:
        bases = problem.basis(knots)
        log_i, log_f = (bases.log_i @ fit.beta).clip(-40, 3), (bases.log_f @ fit.beta).clip(-40, 3)
        f = LogCurve(knots, log_f)
        m0 = LogCurve(knots, np.log(np.maximum(m - p * np.exp(log_f), LEAST_M0 * m + 1e-12)))
        model = Model(
            fitted("incidence", LogCurve(knots, log_i)),
            Mortality(m0=fitted("mortality", m0), m1=fitted("mortality", lambda a: m0(a) + f(a))),
            remission if r.needs else float(problem.remission[0]),
            start_age=knots[0],
            initial_prevalence=p[0],
        )
        drifts = problem.fits_drift or problem.given_drift != 0
        shown = (knots > ages[0]) & (knots < end - 0.5) & (np.arange(knots.size) % 5 == 2)
        people = None
        with suppress(InputError):  # one with a gap can weight ages, but not count them
            people = counted(population)
        disease = Disease(
            "Reconciled disease",
            model,
            t=year,
            ages=(ages[0] - 0.5, end),
            source="Reconciled from tables." if general.given else f"Reconciled from tables. {_INVENTED}",
            match=_DRIFTS if drifts else "",
            observed=("Fitted prevalence", knots[shown], p[shown]),
            survey=survey,
            population=people,
            cautions=cautions,
            sex=sex,
        )
        return unchanging(disease)

    return make
