"""The tab's quicker way to the surface without a what-if."""

from __future__ import annotations

import numpy as np

from idm_explore.model.individual_mortality import prevalence_and_individuals
from idm_explore.model.model import Model
from idm_explore.model.mortality import Start
from idm_explore.scenarios.scenario import Scenario

Observed = tuple[tuple[float, float], ...]  # pairs of age and prevalence


def baseline_in_one_solve(
    scenario: Scenario, tolerance: float, after: tuple[float, ...], t: float, start: Observed
) -> tuple[np.ndarray, Model]:
    """Solve the surface together with any m0 and m1 that a what-if needs, which the model then remembers."""
    known = None
    if start:
        ages, prevalence = np.transpose(start)
        known = Start(t, lambda a: np.interp(a, ages, prevalence, left=0))
    times = t + np.array(after)
    return prevalence_and_individuals(scenario.solved_to(tolerance), times[:, None], scenario.ages, known)
