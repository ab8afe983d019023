"""The four diseases that the scenarios start from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from idm_explore.data import papers
from idm_explore.data.parameters import Settings


@dataclass(frozen=True)
class Disease:
    """A scenario before any control has been moved."""

    title: str
    description: str
    incidence: Callable[..., np.ndarray]
    mortality: Callable[..., np.ndarray]
    given: str  # which rate `mortality` is: "m" or "m0"
    start_age: float
    pivot_age: float  # the slope controls leave the rates at this age alone
    t: float  # when the (first) survey is held
    epoch: float | None  # the calendar year at t = 0; None if time is imaginary
    estimate_ages: tuple[float, float, float]  # first, last, step; where i > 0 and has no kink
    defaults: Settings
    typical_R: float  # what an analyst who ignores duration assumes at first
    fading: Callable[[np.ndarray], np.ndarray] | None = None  # w(a) in R = 1 + (R(d) − 1) w(a)


_GERMAN_WOMEN = Disease(
    title="German dementia",
    description="Dementia in Germany in 2002, with incidence from insurance claims "
    "and general mortality from the life table.",
    incidence=papers.DEMENTIA_INCIDENCE["female"],
    mortality=papers.GERMAN_MORTALITY["female"],
    given="m",
    start_age=60,
    pivot_age=80,
    t=2002,
    epoch=0,
    estimate_ages=(65, 95, 5),
    defaults={"relative_mortality": papers.DEMENTIA_R_LATER},
    typical_R=papers.DEMENTIA_R_LATER,
)
_GERMAN_MEN = replace(
    _GERMAN_WOMEN, incidence=papers.DEMENTIA_INCIDENCE["male"], mortality=papers.GERMAN_MORTALITY["male"]
)

DISEASES: Mapping[str, Disease] = {
    "german_dementia": _GERMAN_WOMEN,
    "pde_dementia": Disease(
        title="Dementia, falling mortality",
        description="Brinks and Landwehr's dementia in German men: incidence rises exponentially with age, "
        "and mortality falls by 1% a year.",
        incidence=papers.pde_incidence,
        mortality=papers.pde_mortality,
        given="m0",
        start_age=50,
        pivot_age=80,
        t=50,
        epoch=1960,
        estimate_ages=(62.5, 97.5, 2.5),
        defaults={"relative_mortality": papers.DEMENTIA_R_AVERAGE},
        typical_R=papers.DEMENTIA_R_AVERAGE,
    ),
    "hypothetical": Disease(
        title="Hypothetical disease",
        description="Mohammadi Saem and Brinks's invented disease: relative mortality is lowest five years "
        "after onset and then climbs. Mortality falls by 0.2% a year.",
        incidence=papers.hypothetical_incidence,
        mortality=papers.hypothetical_mortality,
        given="m0",
        start_age=30,
        pivot_age=70,
        t=100,
        epoch=None,
        estimate_ages=(35, 95, 5),
        defaults={"relative_mortality": 1.0, "duration_shape": "quadratic"},
        typical_R=2.0,  # the R that the Migration paper gives this disease
    ),
    "diabetes": Disease(
        title="Diabetes-like disease",
        description="A common disease, roughly like diabetes in German men. "
        "R is set for age 35 and fades towards 1 with age.",
        incidence=papers.diabetes_incidence,
        mortality=papers.gompertz_mortality,
        given="m0",
        start_age=35,
        pivot_age=70,
        t=2012,
        epoch=0,
        estimate_ages=(40, 95, 5),
        defaults={"relative_mortality": 5.8},
        typical_R=5.8,
        fading=papers.diabetes_fading,
    ),
}


def disease(name: str, sex: str) -> Disease:
    """Return the disease called ``name``. Only German dementia has rates by sex."""
    return _GERMAN_MEN if (name, sex) == ("german_dementia", "male") else DISEASES[name]
