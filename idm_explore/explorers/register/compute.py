"""The numbers behind the register tab: the Migration paper's lives, and the fall in incidence they reveal."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from idm_explore.data.papers import hypothetical_incidence, register_model
from idm_explore.methods.register.simulation import Register, follow, hazards
from idm_explore.methods.register.thinning import Hazard
from idm_explore.methods.register.two_dates import (
    DirectProblem,
    InverseProblem,
    direct,
    inverse,
    inverse_problem,
    snapshots,
)
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, complete

DATES, YEARS, MAX_AGE = (120, 140), 151, 100
PAPER_BIRTHS = 2000
REPEATS, LARGE_REPEATS = 15, 8
AGES = np.linspace(0, MAX_AGE, 101)
_BIRTHS_SHOWN = np.linspace(20, 100, 24)

PARAMETERS = (
    Number(
        "births", "Births", 400, 100, 500, 50, unit="a year",
        help="The size of the register, which runs for 151 years. The paper has 2,000 births a year.",
    ),
    Number(
        "fall", "Fall in incidence", 1, 0, 2, 0.1, unit="% a year",
        help="From year 50 on. The paper's 1% a year makes h = 18.2% between years 120 and 140.",
    ),
    Number(
        "period", "Rates counted over", 5, 2, 20, 1, unit="years",
        help="The span around each date in which events are counted. Longer holds more of them.",
    ),
    Choice(
        "width", "Age groups", "5", {"4": "4 years wide", "5": "5 years wide", "10": "10 years wide"},
        help="Wide groups hold more people each, but bias h* even when the inputs are exact.",
    ),
    Seed(help="Another register from the same rates."),
)  # fmt: skip
NAMES = tuple(parameter.name for parameter in PARAMETERS)


@dataclass(frozen=True, eq=False, repr=False)
class Observed(Result):
    """What one register shows. Rates are per person-year, of shape (the two dates, ``ages``)."""

    people: int
    lives: Register = field(repr=False)  # a few; every other one is picked from those who fall ill
    ages: Array
    incidence: Array
    m0: Array
    m1: Array
    direct: DirectProblem = field(repr=False)
    inverse: InverseProblem = field(repr=False)
    counted: float  # the fall in incidence, from the onsets themselves


@dataclass(frozen=True, eq=False, repr=False)
class Repeats(Result):
    """The h* of registers with consecutive seeds and ``births`` a year, and all that the ``first`` shows."""

    births: int
    best: Array
    counted: Array
    first: Observed = field(repr=False)

    @property
    def sd(self) -> float:
        """The sample standard deviation of h*."""
        return float(self.best.std(ddof=1))


@dataclass(frozen=True, eq=False, repr=False)
class RegisterStudy(Result):
    """One register beside the truth. ``repeats`` and ``large`` are None until they have been simulated."""

    model: Model = field(repr=False)
    observed: Observed
    true_h: float
    exact: InverseProblem  # from the model's own rates and prevalence, in the same age groups
    repeats: Repeats | None
    large: Repeats | None


def register_study(settings: Settings) -> RegisterStudy:
    """Simulate and analyse one register, unless ``settings["large"]`` brings one of the paper's size."""
    s = complete(PARAMETERS, {name: settings[name] for name in settings.keys() - {"repeats", "large"}})
    large = settings.get("large")
    return RegisterStudy(
        model=_model(s["fall"]),
        observed=large.first if large else _observe(_register(round(s["births"]), s["fall"], s["seed"]), s),
        true_h=1 - (1 - s["fall"] / 100) ** (DATES[1] - DATES[0]),
        exact=_exact(s["fall"], s["width"]),
        repeats=settings.get("repeats"),
        large=large,
    )


def repeat(s: Settings, births: int, count: int, progress: Callable[[float], Any]) -> Repeats:
    """Solve the inverse problem on ``count`` registers, from the seed in the settings ``s`` upwards."""
    registers = (_simulate(births, s["fall"], s["seed"] + k) for k in range(count))
    first = _observe(next(registers), s)
    best, counted = [first.inverse.best], [first.counted]
    for register in registers:
        progress(len(best) / count)
        best.append(inverse_problem(register, *DATES, _borders(s["width"]), period=s["period"]).best)
        counted.append(counted_fall(register, s))
    return Repeats(births, np.array(best), np.array(counted), first)


def counted_fall(register: Register, s: Settings) -> float:
    """Return 1 − the onsets at the second date, over those that the first date's rates would have given."""
    first, second = (
        register.lexis([t - s["period"] / 2, t + s["period"] / 2], _borders(s["width"])) for t in DATES
    )
    return float(1 - second.onsets.sum() / np.nansum(first.incidence * second.healthy_years))


def _model(fall: float) -> Model:
    return register_model().replace(
        incidence=lambda t, a: hypothetical_incidence(a) * (1 - fall / 100) ** np.maximum(t - 50, 0)
    )


def _borders(width: str) -> Array:
    return np.arange(0, MAX_AGE + 1, float(width))


@lru_cache(maxsize=8)
def _hazards(fall: float) -> tuple[Hazard, Hazard]:
    return hazards(_model(fall))


def _simulate(births: int, fall: float, seed: int) -> Register:
    return follow(_hazards(fall), births, YEARS, seed, 0, MAX_AGE)


_register = lru_cache(maxsize=8)(_simulate)  # at most 1.8 MB each


@lru_cache(maxsize=64)
def _exact(fall: float, width: str) -> InverseProblem:
    return inverse_problem(_model(fall), *DATES, _borders(width))


def _observe(register: Register, s: Settings) -> Observed:
    first, second, at = snapshots(register, *DATES, _borders(s["width"]), s["period"])
    some = register.birth.searchsorted(_BIRTHS_SHOWN)
    ill = np.flatnonzero(register.onset_age > 0)
    some[::2] = ill[ill.searchsorted(some[::2])]
    return Observed(
        people=register.birth.size,
        lives=Register(register.birth[some], register.onset_age[some], register.death_age[some], MAX_AGE),
        ages=first.ages,
        **{name: np.array([first.values[name], second.values[name]]) for name in ("incidence", "m0", "m1")},
        direct=direct(first, second, at),
        inverse=inverse(first, second, at),
        counted=counted_fall(register, s),
    )
