"""The headline numbers of the duration tab, by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.explorers.analyst_recipe import judged
from idm_explore.explorers.duration.one_solve import truth_in_one_solve
from idm_explore.explorers.recipes import faster
from idm_explore.model.durations import Durations
from idm_explore.model.equation import State
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario


class Findings(NamedTuple):
    """How long the ill have been ill, their true R and the assumed one, and what the difference costs."""

    numbers: dict[str, float]
    ill: Durations
    true_R: np.ndarray  # at the scenario's ages, and last at the chosen one
    assumed_R: np.ndarray  # likewise
    m0: np.ndarray  # likewise, the true one
    error_ages: np.ndarray
    relative_error: np.ndarray  # of the estimated incidence


def cost_of_one_R(scenario: Scenario, tolerance: float, settings: Settings) -> Findings:
    """error = p ((m1 − m0) as assumed − (m1* − m0)), for an analyst who knows everything but R."""
    t, ages = scenario.t, np.append(scenario.ages, settings["age"])
    true, ill = truth(scenario, tolerance, settings["age"])

    mortality = scenario.assuming(settings["assumed_relative_mortality"])
    assumed = {name: rate(t, ages) for name, rate in mortality.rates.items()}  # R, and either m or m0
    m0, m1 = mortality.split(assumed, true.prevalence)
    error = true.prevalence * (m1 - m0 - true.m1 + true.m0)

    chosen = np.flatnonzero(judged(scenario))
    relative_error = error[chosen] / scenario.model.incidence(t, ages[chosen])
    numbers = {
        "Mean duration so far": ill.mean,
        "True R of the ill": float(true.R[-1]),
        "Largest error in incidence": float(max(relative_error, key=abs)),
    }
    return Findings(numbers, ill, true.R, assumed["R"], true.m0, ages[chosen], relative_error)


@remembered(8)  # The assumed R changes none of this, and so follows a drag without a solve.
@faster(truth_in_one_solve)
def truth(scenario: Scenario, tolerance: float, age: float) -> tuple[State, Durations]:
    """Return the state at the scenario's ages and last at ``age``, and the durations of those ill at ``age``."""
    model = scenario.solved_to(tolerance)
    return model.state(scenario.t, np.append(scenario.ages, age)), model.durations(scenario.t, age)
