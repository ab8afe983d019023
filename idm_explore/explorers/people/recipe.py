"""A thousand lives from age 50. Each person keeps their luck when the rates change."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.scenarios.parameters import Settings

PEOPLE, FIRST_AGE = 1000, 50


class Gompertz(NamedTuple):
    """A rate that is ``level`` at the first age, and whose logarithm grows by ``rise`` each year."""

    level: float
    rise: float

    def summed(self, years: np.ndarray) -> np.ndarray:
        """Return the rate, summed over so many years from the first age."""
        return self.level / self.rise * np.expm1(self.rise * years)

    def years_until(self, total: np.ndarray) -> np.ndarray:
        """Return the years after which that sum reaches ``total``."""
        if self.level == 0:
            return np.full(total.size, np.inf)
        return np.log1p(total * self.rise / self.level) / self.rise


MORTALITY = Gompertz(0.003, 0.1)  # of the healthy


class Lives(NamedTuple):
    numbers: dict[str, float]
    incidence: Gompertz
    onset: np.ndarray  # each person's age then; inf if they never fall ill
    death: np.ndarray


def count(onset: np.ndarray, death: np.ndarray, age: float) -> dict[str, float]:
    """Count the people at one age."""
    alive = age < death
    living, ill = int(alive.sum()), int((alive & (onset <= age)).sum())
    numbers: dict[str, float] = {"Healthy": living - ill, "Ill": ill, "Dead": PEOPLE - living}
    if living:
        numbers["Prevalence"] = ill / living
    return numbers


def thousand_lives(settings: Settings) -> Lives:
    """Someone falls ill, or dies, when the rate summed over their years has used up their luck."""
    incidence = Gompertz(0.004 * settings["falling_ill"], 0.06)
    luck_in_health, luck_in_life = np.random.default_rng(settings["seed"]).exponential(size=(2, PEOPLE))
    healthy_years = incidence.years_until(luck_in_health)

    # Those who live to fall ill use up the rest of their luck R times as fast.
    used = np.minimum(MORTALITY.summed(healthy_years), luck_in_life)
    left = luck_in_life - used
    death = FIRST_AGE + MORTALITY.years_until(used + left / settings["deadliness"])
    onset = np.where(left > 0, FIRST_AGE + healthy_years, np.inf)
    return Lives(count(onset, death, settings["age"]), incidence, onset, death)
