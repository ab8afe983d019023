"""The headline numbers of the migration tab, by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.explorers.analyst_recipe import judged
from idm_explore.explorers.peak_recipe import peak_of
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario


class Findings(NamedTuple):
    """The prevalence with migration and without, the term μ, and the bias from leaving it out."""

    numbers: dict[str, float]
    prevalence: np.ndarray  # at the scenario's ages, like the next two
    closed_prevalence: np.ndarray
    mu: np.ndarray  # per year
    estimate_ages: np.ndarray
    incidence: np.ndarray  # per person-year at those ages, like the next
    bias: np.ndarray


def ignore_migration(scenario: Scenario, tolerance: float, settings: Settings, closed: Scenario) -> Findings:
    """estimate = i + μ / (1 − p), for an analyst who knows everything but the migration.

    The flows are part of the ``scenario``, and ``closed`` is the same without them.
    """
    model, t, ages = scenario.solved_to(tolerance), scenario.t, scenario.ages
    p = model.prevalence(t, ages)
    mu = model.migration.term(t, ages, p)
    closed_p, closed_highest = without_migration(closed, tolerance)

    chosen = judged(scenario)
    incidence = model.incidence(t, ages[chosen])
    bias = mu[chosen] / (1 - p[chosen])
    numbers = {
        "Highest prevalence": peak_of(model, t, ages, p).prevalence,
        "Without migration": closed_highest,
        "Largest μ": float(max(mu, key=abs)),
        "Largest bias in incidence": float(max(bias / incidence, key=abs)),
    }
    return Findings(numbers, p, closed_p, mu, ages[chosen], incidence, bias)


@remembered(8)  # The flows do not change it, which halves the work of dragging them.
def without_migration(closed: Scenario, tolerance: float) -> tuple[np.ndarray, float]:
    """Return the prevalence by age and its highest value, leaving out even the disease's own migrants."""
    model = closed.solved_to(tolerance).replace(migration=None)
    p = model.prevalence(closed.t, closed.ages)
    return p, peak_of(model, closed.t, closed.ages, p).prevalence
