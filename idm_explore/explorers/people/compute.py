"""The thousand lives, beside the prevalence that the model expects of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers.people.recipe import FIRST_AGE, MORTALITY, Gompertz, count, thousand_lives
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Number, Seed, Settings

AGES = np.arange(FIRST_AGE, 96.0)

# fmt: off
PARAMETERS = (
    Number("age", "Age", 50, AGES[0], AGES[-1], 1, unit="years", help="They were all born in the same year."),
    Number("falling_ill", "How fast they fall ill", 1, 0, 3, 0.1, unit="×", help="Multiplies it at every age."),
    Number(
        "deadliness", "How much faster the ill die", 3, 1, 8, 0.5, unit="×",
        help="At 1 the disease is harmless. This ratio is the relative mortality.",
    ),
    Seed(label="Other people", help="Another thousand, with the same rates but other luck."),
)
# fmt: on


@dataclass(frozen=True, eq=False, repr=False)
class People(Result):
    """Each person's ``onset`` (inf if never) and ``death``, seen at ``age``, and the model's prevalence at `AGES`."""

    age: float
    onset: Array
    death: Array
    expected: Array
    numbers: dict[str, float] = field(repr=False)

    def counts(self, age: float) -> tuple[int, int, int]:
        """Return the healthy, the ill and the dead."""
        counted = count(self.onset, self.death, age)
        return int(counted["Healthy"]), int(counted["Ill"]), int(counted["Dead"])

    def prevalence(self, age: float) -> float:
        """Return the share of the living who are ill, or NaN once all have died."""
        return count(self.onset, self.death, age).get("Prevalence", np.nan)


def people(settings: Settings) -> People:
    lives = thousand_lives(settings)
    mortality = Mortality(m0=_by_age(MORTALITY), R=settings["deadliness"])
    model = Model(_by_age(lives.incidence), mortality, start_age=FIRST_AGE, tolerance=1e-4)
    return People(settings["age"], lives.onset, lives.death, model.prevalence(0, AGES), lives.numbers)


def _by_age(rate: Gompertz) -> Callable[[Array], Array]:
    return lambda a: rate.level * np.exp(rate.rise * (a - FIRST_AGE))
