"""A scenario: a disease, changed by named settings."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import individual_mortality
from idm_explore.model.memory import one_action, remembered
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike, combined
from idm_explore.model.results import Result
from idm_explore.model.starting_values import OF_R, for_tab
from idm_explore.scenarios.adjustment import adjusted_model, describes_R, fading, too_deadly_in
from idm_explore.scenarios.diseases import disease_of, plain_R, starting_disease
from idm_explore.scenarios.parameters import Settings, complete
from idm_explore.scenarios.settings import PARAMETERS, SCENARIO

LOADED = 'idm.Disease.load("scenario.json")'  # how a snippet gets a disease of the user's own


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(Result):
    """A ``model``, the time ``t`` at which it is surveyed, and the ``settings`` that made it.

    People are counted from ``start_age`` up to ``end_age``.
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
        return self.disease.middles.copy()

    @property
    def grid(self) -> np.ndarray:
        """The start age, and then `ages`."""
        return np.append(self.start_age, self.ages)

    @property
    def edges(self) -> np.ndarray:
        """The borders of those years of age. They are whole ages only if the start age is one."""
        return np.append(self.ages - 0.5, self.ages[-1] + 0.5)

    @cached_property
    def rare(self) -> bool:
        """Whether so few have the disease, before any control is moved, that numbers are shown per 100,000."""
        return self.disease.rare

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the model cannot be what the settings ask for."""
        return tuple(scenario_cautions(self.settings))

    @property
    def year(self) -> float | None:
        """The calendar year of the survey, or None if time is imaginary."""
        return year if (year := self.disease.epoch + self.t) >= 1000 else None

    def solved_to(self, tolerance: float) -> Model:
        """Return the model at this tolerance."""
        return self.model.replace(tolerance=tolerance)

    def time_label(self, t: float) -> str:
        """Name the time ``t`` for a reader: "2012.5", or "year 100" where time is imaginary."""
        return f"year {t:g}" if self.year is None else f"{self.disease.epoch + t:g}"

    def relative_mortality(self, a: Any, d: Any) -> np.ndarray:
        """Return R at age ``a`` and duration ``d``, which broadcast."""
        a, d = (np.asarray(x, float) for x in np.broadcast_arrays(a, d))
        rates, by_duration = self.model.mortality.rates, self.model.mortality.by_duration
        if "R" in rates and by_duration in (None, rates["R"]):  # beside an m1 that takes d, R is only a mean
            return rates["R"](self.t, a, d)
        m0, m1 = (rate(self.t, a, d) for rate in individual_mortality(self.model, period=True).values())
        return m1 / np.where(m0 > 0, m0, np.nan)

    def mortality_with(self, R: RateLike) -> Mortality:
        """Return the scenario's m or m0, paired with another relative mortality ``R``."""
        rates = self.model.mortality.rates
        if "m" in rates:
            return Mortality(m=rates["m"], R=R)
        return Mortality(m0=individual_mortality(self.model)["m0"], R=R)

    def assuming(self, R: float) -> Mortality:
        """Return the mortality of an analyst who takes ``R`` to hold at every duration.

        Where no one number describes the disease's R, it multiplies the excess that the ill of each age start with.
        """
        if plain_R(self.disease) is not None:
            return self.mortality_with(combined(lambda w: 1 + (R - 1) * w, fading(self.disease)))
        usual = _mean_R(self.disease, self.settings["general_mortality"], self.settings["sex"])
        return self.mortality_with(combined(lambda usual: np.maximum(1 + R * (usual - 1), 0.01), usual))


@remembered(8)
def _mean_R(disease: Disease, place: str, sex: str) -> Rate:
    s = scenario(disease, general_mortality=place, sex=sex)
    if "R" in s.model.mortality.rates and not s.model.mortality.by_duration:
        return s.model.mortality.rates["R"]
    ages = np.append(s.start_age, np.arange(s.start_age + 0.5, s.end_age + 0.1, 0.5))
    log_R = np.log(s.model.replace(tolerance=1e-4).state(s.t, ages).R.clip(1e-9, 1e9))
    return Rate("R", lambda a: np.exp(np.interp(a, ages, log_R)))


def defaults(scenario: Any = SCENARIO.default, tab: str = "") -> dict[str, Any]:
    """Return the settings with which ``scenario``, a name or a `Disease`, starts; and any that it gives a ``tab``."""
    chosen = SCENARIO.check(scenario)
    given = for_tab(starting_disease({"scenario": chosen}).settings, tab)
    # A slider of age moves a disease's starting value into its own range.
    own = {name: value for name, value in given.items() if name not in ("age", "cohort_age")}
    return _defaults(chosen) | own if tab else dict(_defaults(chosen))


@remembered(32)
def _defaults(scenario: str | Disease) -> dict[str, Any]:
    disease = starting_disease({"scenario": scenario})
    return complete(PARAMETERS, _at_rest(scenario) | for_tab(disease.settings))


@remembered(32)
def _at_rest(scenario: str | Disease) -> dict[str, Any]:
    """Return the settings that leave the disease's model exactly as it is."""
    disease = starting_disease({"scenario": scenario})
    settings: dict[str, Any] = {"scenario": scenario, "sex": "male" if disease.sex == "male" else "female"}
    if plain_R(disease) is None or not callable(disease.model.mortality.rates["R"].source):
        return complete(PARAMETERS, settings)
    describing = OF_R if disease.model.mortality.by_duration else ("relative_mortality",)
    settings = complete(PARAMETERS, settings | {k: v for k, v in disease.settings.items() if k in describing})
    if disease.may_change and not describes_R(disease, settings):
        raise InputError(
            f"The settings of {disease.title!r:.60} give R as {settings['relative_mortality']:g} "
            f"({settings['duration_shape']}), but its model has another. Where R is a function, they must describe "
            "it. Leave relative_mortality out, and its control will multiply the model's own excess."
        )
    return settings


@one_action()
def scenario(name: str | Disease = SCENARIO.default, **settings: Any) -> Scenario:
    """Build a disease by its name, such as "german_dementia", or any `Disease`, with any settings changed.

    The settings are the explorer's controls, in the explorer's units (docs/scenarios.md lists them):

    >>> import idm_explore as idm
    >>> men = idm.scenario("german_dementia", sex="male", incidence_level=0.75)
    >>> p = men.model.prevalence(men.t, [70, 80, 90])
    """
    named = settings.get("scenario", name)
    if name not in (SCENARIO.default, named):
        raise InputError(f"name is {name!r} but scenario is {named!r}; give only one of them.")
    settings = complete(PARAMETERS, defaults(named) | settings)
    disease = disease_of(settings)
    model = disease.model.replace() if settings == _at_rest(named) else adjusted_model(disease, settings)
    key = named if isinstance(named, str) else disease.title
    return Scenario(key, disease.t, *disease.ages, model, MappingProxyType(settings), disease)


def scenario_from(settings: Settings) -> Scenario:
    """Build the scenario from an explorer's complete settings, which may hold others too."""
    return scenario(**{p.name: settings[p.name] for p in PARAMETERS if p.name in settings})


def scenario_cautions(settings: Settings) -> list[str]:
    """Say where the scenario cannot be what these settings, which may hold others too, ask for."""
    place = settings.get("general_mortality", "own")
    ages = too_deadly_in(disease_of(settings), place, settings.get("sex", "female"))
    if not ages.size:
        return []
    return [
        f"Between ages {ages[0] - 0.5:g} and {ages[-1] + 0.5:g}, the excess deaths of the ill are nearly all that the "
        f"life table ({place}) has, or more. The disease keeps its excess, so general mortality there is higher."
    ]


def scenario_code(settings: Settings) -> str:
    """Return the public call that builds the same scenario as `scenario_from`, as Python text."""
    chosen = settings["scenario"]
    moved = [
        f"{name}={settings[name]!r}" for name, start in defaults(chosen).items() if settings[name] != start
    ]
    first = repr(chosen) if isinstance(chosen, str) else LOADED
    return f"idm.scenario({', '.join([first, *moved])})"
