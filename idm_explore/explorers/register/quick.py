"""Two steps of the recipe, without the work that the public calls would repeat."""

from __future__ import annotations

from functools import lru_cache

from idm_explore.methods.register.simulation import Register, follow, hazards
from idm_explore.methods.register.two_dates import DirectProblem, InverseProblem, direct, inverse, snapshots
from idm_explore.model.checks import Array
from idm_explore.model.model import Model

_LARGEST_KEPT = 80_000  # people, or 1.9 MB


def simulate(model: Model, births: int, years: int, seed: int, max_age: float) -> Register:
    """Return `simulate_register`, from hazards that are prepared once. The latest small registers are kept."""
    if births * years <= _LARGEST_KEPT:
        return _kept(model, births, years, seed, max_age)
    return _follow(model, births, years, seed, max_age)


def _follow(model: Model, births: int, years: int, seed: int, max_age: float) -> Register:
    return follow(_hazards(model), births, years, seed, 0, max_age)


_hazards = lru_cache(maxsize=8)(hazards)
_kept = lru_cache(maxsize=8)(_follow)


def both_problems(
    lives: Register, t0: float, t1: float, ages: Array, period: float
) -> tuple[DirectProblem, InverseProblem]:
    """Return `direct_problem` and `inverse_problem`, from one count of the register."""
    seen = snapshots(lives, t0, t1, ages, period)
    return direct(*seen), inverse(*seen)
