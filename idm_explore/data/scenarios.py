"""Ready-made models: a disease from the papers, changed by named settings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import signature
from types import MappingProxyType
from typing import Any

import numpy as np

from idm_explore.data.diseases import DISEASES, Disease, disease
from idm_explore.data.parameters import Settings, complete
from idm_explore.data.scenario_settings import PARAMETERS, SCENARIO
from idm_explore.model.errors import InputError
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.results import Result

END_AGE = 105.0
Function = Callable[..., np.ndarray]


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(Result):
    """A ``model``, the time ``t`` at which it is surveyed, and the ``settings`` that made it.

    Nobody is ill up to ``start_age``, and nobody is counted from ``end_age`` on.
    """

    name: str
    t: float
    start_age: float
    end_age: float
    model: Model = field(repr=False)
    settings: Settings = field(repr=False)
    disease: Disease = field(repr=False)

    @property
    def ages(self) -> np.ndarray:
        """The middle of each single year of age."""
        return np.arange(self.start_age + 0.5, self.end_age)

    @property
    def grid(self) -> np.ndarray:
        """The start age, and then `ages`."""
        return np.append(self.start_age, self.ages)

    def time_label(self, t: float) -> str:
        """Name the time ``t`` for a reader: "2012.5", or "year 100" where time is imaginary."""
        return f"year {t:g}" if self.disease.epoch is None else f"{self.disease.epoch + t:g}"

    def relative_mortality(self, a: Any, d: Any) -> np.ndarray:
        """Return R at age ``a`` and duration ``d``, which broadcast."""
        a, d = np.broadcast_arrays(a, d)
        by_duration = _by_duration(self.settings)
        R = by_duration(d) if callable(by_duration) else np.full(d.shape, by_duration)
        return 1 + (R - 1) * self.disease.fading(a) if self.disease.fading else R

    def mortality_with(self, R: float | Function) -> Mortality:
        """Return the scenario's m or m0, paired with another relative mortality ``R``."""
        return _mortality(self.disease, self.settings, R)

    def assuming(self, R: float) -> Mortality:
        """Return the mortality of an analyst who takes ``R`` to hold at every duration."""
        return self.mortality_with(faded(self.disease, R))


def defaults(scenario: str = SCENARIO.default) -> dict[str, Any]:
    """Return the settings with which ``scenario`` starts."""
    return complete(PARAMETERS, {"scenario": scenario, **DISEASES[SCENARIO.check(scenario)].defaults})


def scenario(name: str = SCENARIO.default, **settings: Any) -> Scenario:
    """Build "german_dementia", "pde_dementia", "hypothetical" or "diabetes", with any settings changed.

    The settings are the explorer's controls, in the explorer's units (docs/scenarios.md lists them):

    >>> men = scenario("german_dementia", sex="male", incidence_level=0.75)
    >>> p = men.model.prevalence(men.t, [70, 80, 90])
    """
    named = settings.get("scenario", name)
    if name not in (SCENARIO.default, named):
        raise InputError(f"name is {name!r} but scenario is {named!r}; give only one of them.")
    settings = complete(PARAMETERS, defaults(named) | settings)
    base = disease(named, settings["sex"])
    model = Model(
        incidence=_adjusted(base.incidence, "incidence", base, settings),
        mortality=_mortality(base, settings, faded(base, _by_duration(settings))),
        remission=settings["remission"] / 100,
        migration=_migration(settings),
        start_age=base.start_age,
    )
    return Scenario(
        named, float(base.t), float(base.start_age), END_AGE, model, MappingProxyType(settings), base
    )


def scenario_from(settings: Settings) -> Scenario:
    """Build the scenario from an explorer's complete settings, which may hold others too."""
    return scenario(**{parameter.name: settings[parameter.name] for parameter in PARAMETERS})


def scenario_code(settings: Settings) -> str:
    """Return the public call that builds the same scenario as `scenario_from`, as Python text."""
    start = defaults(settings["scenario"])
    moved = [f"{p.name}={settings[p.name]!r}" for p in PARAMETERS if settings[p.name] != start[p.name]]
    return f"idm.scenario({', '.join([repr(settings['scenario']), *moved])})"


def faded(base: Disease, R: float | Function) -> float | Function:
    """Return 1 + (R − 1) w(a) for a number or function R(d), where the disease has such a fading w."""
    w = base.fading
    if w is None:
        return R
    if callable(R):
        return lambda a, d: 1 + (R(d) - 1) * w(a)
    return lambda a: 1 + (R - 1) * w(a)


def _adjusted(rate: Function, name: str, base: Disease, settings: Settings) -> Function:
    """rate × level × (1 + slope)^(a − pivot age) × (1 + trend)^(t − survey time).

    The result takes t only if it depends on it, which spares the solver work.
    """
    level = settings[f"{name}_level"]
    slope, trend = (np.log1p(settings[f"{name}_{part}"] / 100) for part in ("slope", "trend"))

    def factor(t: Any, a: Any) -> np.ndarray:
        return level * np.exp(slope * (a - base.pivot_age) + trend * (t - base.t))

    if "t" in signature(rate).parameters:
        return lambda t, a: rate(t, a) * factor(t, a)
    if trend:
        return lambda t, a: rate(a) * factor(t, a)
    return lambda a: rate(a) * factor(base.t, a)


def _mortality(base: Disease, settings: Settings, R: float | Function) -> Mortality:
    return Mortality(R=R, **{base.given: _adjusted(base.mortality, "mortality", base, settings)})


def _by_duration(settings: Settings) -> float | Function:
    R, shape = settings["relative_mortality"], settings["duration_shape"]
    if shape == "spike":
        return lambda d: R + settings["first_year_excess"] * (d < 1)
    if shape == "quadratic":
        return lambda d: R + settings["duration_curvature"] * (d - settings["safest_duration"]) ** 2
    return R


def _migration(settings: Settings) -> Migration | None:
    if not (settings["immigration"] or settings["emigration"]):
        return None
    return Migration(
        immigration=settings["immigration"] / 100,
        emigration=settings["emigration"] / 100,
        immigrant_prevalence=_with_odds_ratio(settings["immigrant_odds_ratio"]),
        emigrant_prevalence=_with_odds_ratio(settings["emigrant_odds_ratio"]),
    )


def _with_odds_ratio(ratio: float) -> Function:
    return lambda p: ratio * p / (1 - p + ratio * p)
