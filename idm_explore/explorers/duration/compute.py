"""The numbers behind the duration tab: who is ill for how long, and what a constant R costs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.model.durations import Durations, durations, life_line
from idm_explore.model.equation import State
from idm_explore.model.errors import InputError, NotApplicable
from idm_explore.model.memory import remembered
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.parameters import Settings, featuring
from idm_explore.scenarios.settings import Age, among_ages

# fmt: off
PARAMETERS = (
    *featuring(scenarios.PARAMETERS, "scenario", "relative_mortality", "duration_shape"),
    analyst.ASSUMED_R,
    Age(
        "age", "Look at age", 85, 65, 100, 1, symbol="a", unit="years",
        help="The age of the ill whose durations are shown.", main=True,
        adapt=among_ages(5, 1),
    ),
)
# fmt: on
OWN = ("duration_shape", "first_year_excess", "duration_curvature", "safest_duration")


@dataclass(frozen=True, eq=False, repr=False)
class DurationStudy(Result):
    """The true relative mortality and the assumed one, by duration at one ``age``, and then by age."""

    age: float
    by_duration: bool  # whether mortality depends on duration at all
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


@remembered(8)  # The assumed R changes none of this, and so follows a drag without a solve.
def _truth(age: float, /, **settings: Any) -> tuple[np.ndarray, State, Durations]:
    scenario = scenarios.scenario_from(settings)
    model = analyst.quick_model(scenario, 5e-4)  # the tab shows the mean of R to three digits
    points = np.append(scenario.ages, age)
    t, lived = scenario.t, life_line(model, age)
    both = model.state(np.append(np.full(points.size, t), t - age + lived), np.append(points, lived))
    survey, cohort = (
        State(**{name: values[part] for name, values in vars(both).items()})
        for part in (slice(points.size), slice(points.size, None))
    )
    try:
        return points, survey, durations(model, t, age, cohort)
    except InputError as reason:
        raise NotApplicable(str(reason)) from None


def duration_study(settings: Settings) -> DurationStudy:
    """error = p ((m1 − m0) as assumed − (m1* − m0)), for an analyst who knows everything but R."""
    scenario, age = scenarios.scenario_from(settings), settings["age"]
    model, t = scenario.model, scenario.t
    judged = np.flatnonzero(analyst.judged(scenario))
    points, state, ill = _truth(age, **scenario.settings)

    assumed = scenario.assuming(settings["assumed_relative_mortality"])
    rates = {name: rate(t, points) for name, rate in assumed.rates.items()}
    m0, m1 = assumed.split(rates, state.prevalence)
    error = (state.prevalence * (m1 - m0 - state.m1 + state.m0))[judged] / model.incidence(t, points[judged])
    worst = np.abs(error).argmax()

    # R(d) is shown for whole decades that hold nearly all of the ill. Two points at d = 1 keep a step upright.
    longest = ill.durations[np.searchsorted(ill.density.cumsum(), 0.95 * ill.density.sum())]
    years = np.sort(np.append(np.arange(0, max(20, 10 * np.ceil(longest / 10)) + 0.1, 0.25), 1 - 1e-9))
    years = years if plain_R(scenario.disease) else years[years <= age - model.start_age]

    return DurationStudy(
        age=age,
        by_duration=bool(model.mortality.by_duration),
        durations=years,
        R=scenario.relative_mortality(age, years),
        ill=ill,
        mean_R_at_age=float(state.R[-1]),
        assumed_R_at_age=float(rates["R"][-1]),
        ages=scenario.ages,
        mean_R=state.R[:-1],
        assumed_R=rates["R"][:-1],
        error_ages=points[judged],
        relative_error=error,
        largest_error=float(error[worst]),
        largest_error_age=float(points[judged][worst]),
    )
