"""A thousand lives from age 50. Each person keeps their luck when the rates change."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Number, Seed, Settings

PEOPLE, AGES = 1000, np.arange(50.0, 96)
INCIDENCE, MORTALITY = (
    (0.004, 0.06),
    (0.003, 0.1),
)  # each rate at age 50, and the yearly rise of its logarithm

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

    def counts(self, age: float) -> tuple[int, int, int]:
        """Return the healthy, the ill and the dead."""
        dead, ill = int((self.death <= age).sum()), int(((self.onset <= age) & (age < self.death)).sum())
        return PEOPLE - dead - ill, ill, dead

    def prevalence(self, age: float) -> float:
        healthy, ill, _ = self.counts(age)
        return ill / (healthy + ill) if healthy + ill else np.nan


def people(settings: Settings) -> People:
    """Someone falls ill, or dies, when the rate summed over their years has used up their luck."""
    (i, i_rise), (m0, m_rise), R = INCIDENCE, MORTALITY, settings["deadliness"]
    i *= settings["falling_ill"]
    luck = np.random.default_rng(settings["seed"]).exponential(size=(2, PEOPLE))
    onset = np.log1p(luck[0] * i_rise / max(i, 1e-12)) / i_rise
    used = np.minimum(m0 / m_rise * np.expm1(m_rise * onset), luck[1])  # while healthy
    death = np.log1p((used + (luck[1] - used) / R) * m_rise / m0) / m_rise
    mortality = Mortality(m0=lambda a: m0 * np.exp(m_rise * (a - AGES[0])), R=R)
    model = Model(lambda a: i * np.exp(i_rise * (a - AGES[0])), mortality, start_age=AGES[0], tolerance=1e-4)
    onset = np.where(used < luck[1], onset, np.inf)
    return People(settings["age"], AGES[0] + onset, AGES[0] + death, model.prevalence(0, AGES))
