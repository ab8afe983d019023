"""The tab's quicker way to the state by age and the durations at one age."""

from __future__ import annotations

import numpy as np

from idm_explore.model.durations import Durations, durations, life_line
from idm_explore.model.equation import State
from idm_explore.model.errors import InputError, NotApplicable
from idm_explore.scenarios.scenario import Scenario


def truth_in_one_solve(scenario: Scenario, tolerance: float, age: float) -> tuple[State, Durations]:
    """Solve the survey together with the past of those aged ``age``, which `Model.durations` would solve apart."""
    model, t = scenario.solved_to(tolerance), scenario.t
    surveyed, lived = np.append(scenario.ages, age), life_line(model, age)
    both = model.state(np.append(np.full(surveyed.size, t), t - age + lived), np.append(surveyed, lived))
    survey = State(**{name: values[: surveyed.size] for name, values in vars(both).items()})
    cohort = State(**{name: values[surveyed.size :] for name, values in vars(both).items()})
    try:
        return survey, durations(model, t, age, cohort)
    except InputError as reason:
        raise NotApplicable(str(reason)) from None
