"""The terms of the model's equation, checked: all that the solver needs to know of a `Model`."""

from __future__ import annotations

from dataclasses import dataclass

from idm_explore.model.checks import PROPORTION, Array, number
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.results import Result


@dataclass(frozen=True, eq=False, repr=False)
class State(Result):
    """The population at some points (t, a). ``m1`` is m1*, ``R`` is m1* / m0, and ``mu`` is the migration term."""

    prevalence: Array
    m0: Array
    m1: Array
    m: Array
    R: Array
    mu: Array


def duration_mean(mortality: Mortality, state: State) -> Array:
    """Return the mean over those ill of the rate that depends on duration; m1 if none does."""
    if mortality.by_duration and mortality.by_duration.name == "R":
        return state.R
    return state.m1


def usual_tolerance(mortality: Mortality) -> float:
    return 1e-5 if mortality.by_duration else 1e-6


class Equation:
    def __init__(
        self,
        incidence: RateLike,
        mortality: Mortality,
        remission: RateLike = 0.0,
        migration: Migration | None = None,
        start_age: float = 0.0,
        *,
        tolerance: float | None = None,
        initial_prevalence: float = 0.0,
    ) -> None:
        self.incidence = Rate("incidence", incidence)
        self.remission = Rate("remission", remission)
        self.mortality, self.migration = checked_parts(mortality, migration)
        self.start_age = number("start_age", start_age, 0)
        if tolerance is None:
            tolerance = usual_tolerance(mortality)
        self.tolerance = number("tolerance", tolerance, 1e-12, 0.1)
        self.initial_prevalence = number("initial_prevalence", initial_prevalence, 0, 1, PROPORTION)

    def __repr__(self) -> str:
        return f"Model({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


def given_rates(model: Equation) -> list[Rate]:
    """Return all rates that the model was given."""
    rates = [model.incidence, model.remission, *model.mortality.given.values()]
    for stream in model.migration.streams:
        rates += [stream.rate, stream.prevalence]
    return rates


def depends_on_time(model: Equation) -> bool:
    """Say whether any rate takes t. If none does, all cohorts are alike."""
    return any("t" in rate.needs for rate in given_rates(model))


def checked_parts(mortality: Mortality, migration: Migration | None) -> tuple[Mortality, Migration]:
    """Check the types of the two arguments that the model and its inversions share."""
    if not isinstance(mortality, Mortality):
        raise InputError(f"mortality is {mortality!r:.60}. Give two rates, as in Mortality(m=..., R=...).")
    if not isinstance(migration, Migration | None):
        raise InputError(f"migration is {migration!r:.60}. Give Migration(immigration=..., ...), or None.")
    return mortality, migration or Migration()


def refuse_initial_prevalence(model: Equation, reason: str) -> None:
    """Refuse a model with people who are ill from the start, for a method that cannot hold them."""
    if model.initial_prevalence:
        raise InputError(
            f"initial_prevalence is {model.initial_prevalence:g}, but {reason}. "
            "Use model.replace(initial_prevalence=0)."
        )
