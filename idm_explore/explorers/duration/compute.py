"""The settings of the duration tab, and its result: who is ill for how long, and what a constant R costs."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.duration.recipe import cost_of_one_R
from idm_explore.explorers.refusals import refuse_without_incidence
from idm_explore.model.disease import Disease
from idm_explore.model.durations import Durations
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.parameters import Settings, featuring
from idm_explore.scenarios.settings import Age, among_ages
from idm_explore.scenarios.start import at_rest

# The recipe gets these by name, as its ``settings``.
# fmt: off
OWN_PARAMETERS = (
    analyst.ASSUMED_R,
    Age(
        "age", "Look at age", 85, 65, 100, 1, symbol="a", unit="years",
        help="The age of the ill whose durations are shown.", main=True,
        adapt=among_ages(5, 1),
    ),
)
# fmt: on
PARAMETERS = (
    *featuring(scenarios.PARAMETERS, "scenario", "relative_mortality", "duration_shape"),
    *OWN_PARAMETERS,
)
NOT_SHARED = ("duration_shape", "first_year_excess", "duration_curvature", "safest_duration")
_LATER_LIFE, _CHILDHOOD = 45, 25  # ages


def opening(disease: Disease) -> dict[str, float | str]:
    """Return the settings under which duration has a cost, unless the disease's own settings choose some."""
    started = {name.removeprefix("duration.") for name in disease.settings}
    if started & {*NOT_SHARED, "assumed_relative_mortality"}:
        return {}
    if disease.model.mortality.by_duration:
        # It has an effect of its own, which stays as it is. The analyst misjudges the mean, and doubles the excess.
        return {"assumed_relative_mortality": 2.0} if plain_R(disease) is None else {}
    if disease.pivot_age >= _LATER_LIFE:
        return {"duration_shape": "spike"}
    # The young seldom die, so only the strongest shapes show: a late climb if they stay ill, or else a spike.
    if disease.ages[1] <= _CHILDHOOD and disease.model.remission.is_zero:
        return {"duration_shape": "quadratic", "duration_curvature": 0.1, "safest_duration": 0.0}
    return {"duration_shape": "spike", "first_year_excess": 6.0}


@dataclass(frozen=True, eq=False, repr=False)
class DurationStudy(Result):
    """The true relative mortality and the assumed one, by duration at one ``age``, and then by age."""

    age: float
    by_duration: bool  # whether mortality depends on duration at all
    added_shape: str  # the shape of R(d), if the tab has added it to the disease's own R; or else empty
    assumed_factor: float | None  # on the disease's own mean excess, where no one number describes its R
    remits: bool
    durations: np.ndarray
    R: np.ndarray  # R(d) at `durations`
    ill: Durations
    mean_R_at_age: float  # m1*/m0
    assumed_R_at_age: float

    ages: np.ndarray
    mean_R: np.ndarray
    assumed_R: np.ndarray  # varies only where the disease's R fades with age

    error_ages: np.ndarray
    relative_error: np.ndarray  # of the estimated incidence, from the assumed R alone
    largest_error: float  # the one furthest from 0, with its sign
    largest_error_age: float
    healthy_mortality: float  # per person-year, at that age

    numbers: dict[str, float] = field(repr=False)


def arguments(settings: Settings) -> Arguments:
    """Return what the recipe is called with, here and in the snippet."""
    return recipe_arguments(settings, OWN_PARAMETERS, quick=5e-4)  # the mean of R is shown to three digits


def duration_study(settings: Settings) -> DurationStudy:
    """Compare the R that the analyst assumes with the true one."""
    given = arguments(settings)
    scenario, age = given["scenario"], settings["age"]
    refuse_without_incidence(scenario)
    found = cost_of_one_R(**given)
    years = _durations_shown(scenario, found.ill, age)
    worst_age = float(found.error_ages[np.abs(found.relative_error).argmax()])
    shape = settings["duration_shape"]
    is_added = shape not in ("constant", at_rest(settings["scenario"])["duration_shape"])
    return DurationStudy(
        age=age,
        by_duration=bool(scenario.model.mortality.by_duration),
        added_shape=shape if is_added else "",
        assumed_factor=settings["assumed_relative_mortality"] if plain_R(scenario.disease) is None else None,
        remits=scenario.remits,
        durations=years,
        R=scenario.relative_mortality(age, years),
        ill=found.ill,
        mean_R_at_age=float(found.true_R[-1]),
        assumed_R_at_age=float(found.assumed_R[-1]),
        ages=scenario.ages,
        mean_R=found.true_R[:-1],
        assumed_R=found.assumed_R[:-1],
        error_ages=found.error_ages,
        relative_error=found.relative_error,
        largest_error=found.numbers["Largest error in incidence"],
        largest_error_age=worst_age,
        healthy_mortality=float(np.interp(worst_age, scenario.ages, found.m0[:-1])),
        numbers=found.numbers,
    )


def _durations_shown(scenario: scenarios.Scenario, ill: Durations, age: float) -> np.ndarray:
    """Return the durations at which R(d) is drawn: whole decades that hold nearly all of the ill."""
    longest = ill.durations[np.searchsorted(ill.density.cumsum(), 0.95 * ill.density.sum())]
    last = max(20, 10 * np.ceil(longest / 10))
    years = np.sort(np.append(np.arange(0, last + 0.1, 0.25), 1 - 1e-9))  # keeps a step at d = 1 upright
    if plain_R(scenario.disease) is None:  # its R need not make sense for longer than anyone has been ill
        return years[years <= age - scenario.model.start_age]
    return years[years <= age]
