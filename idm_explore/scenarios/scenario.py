"""A scenario: a disease, changed by named settings."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.data.sexes import SEXES
from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import individual_mortality
from idm_explore.model.memory import one_action, remembered
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike, combined
from idm_explore.model.results import Result
from idm_explore.scenarios.adjustment import adjusted_model, fading, too_deadly_in
from idm_explore.scenarios.diseases import disease_of, plain_R
from idm_explore.scenarios.parameters import Settings, complete, values_of
from idm_explore.scenarios.settings import PARAMETERS, SCENARIO
from idm_explore.scenarios.start import at_rest, start_of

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

    @cached_property
    def remits(self) -> bool:
        """Whether some recover, so that new cases are episodes, and not all are first onsets."""
        return bool(self.model.remission(self.t, self.grid).any())

    @property
    def may_change(self) -> bool:
        """Whether its rates run code of the user's, so that what follows from them cannot be kept."""
        return self.disease.may_change

    @property
    def warnings(self) -> tuple[str, ...]:
        """The disease's own cautions, and where the model cannot be what the settings ask for."""
        return tuple(scenario_cautions(self.settings))

    @property
    def year(self) -> float | None:
        """The calendar year of the survey, or None if time is imaginary."""
        year = self.disease.epoch + self.t
        return year if year >= 1000 else None

    @property
    def sex(self) -> str:
        """Whose rates these are, and so whom to count: "female", "male" or "both"."""
        if self.settings["general_mortality"] != "own":
            return self.settings["sex"]
        return self.disease.sex if self.disease.sex in SEXES else "both"

    def solved_to(self, tolerance: float) -> Model:
        """Return the model at this tolerance."""
        return self.model.replace(tolerance=tolerance)

    def time_label(self, t: float) -> str:
        """Name the time ``t`` for a reader: "2012", or "year 100" where time is imaginary.

        The survey is named by the year in which it falls, and other times are counted from that.
        """
        return f"year {t:g}" if self.year is None else f"{math.floor(self.year) + t - self.t:g}"

    def relative_mortality(self, a: ArrayLike, d: ArrayLike) -> np.ndarray:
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


@one_action()
def scenario(name: str | Disease = SCENARIO.default, **settings: object) -> Scenario:
    """Build a shipped disease, or any `Disease`, with some of the explorer's controls moved.

    Parameters
    ----------
    name : str or Disease
        A shipped scenario, such as "german_dementia", or a disease of your own.
    **settings : float or str
        Controls by name, in the explorer's units: ``immigration=4`` is 4% a year. docs/scenarios.md lists them.

    Returns
    -------
    Scenario
        Its ``model``, the time ``t`` of its survey and its ``ages``, both in years, and all its ``settings``.

    Examples
    --------
    >>> import idm_explore as idm
    >>> men = idm.scenario("german_dementia", sex="male", incidence_level=0.75)
    >>> men.model.prevalence(men.t, [70, 80, 90]).round(3).tolist()
    [0.018, 0.079, 0.171]
    """
    named = settings.get("scenario", name)
    if name not in (SCENARIO.default, named):
        raise InputError(f"name is {name!r} but scenario is {named!r}; give only one of them.")
    return _built(**complete(PARAMETERS, _start(SCENARIO.check(named)) | settings))


def scenario_from(settings: Settings) -> Scenario:
    """Return the scenario of an explorer's settings, which are complete and checked, and may hold others too.

    The same settings give the very same object, so that a `remembered` function can take it.
    """
    return _kept(**values_of(PARAMETERS, settings))


def _built(**settings: Any) -> Scenario:
    named, disease = settings["scenario"], disease_of(settings)
    model = disease.model.replace() if settings == at_rest(named) else adjusted_model(disease, settings)
    name = named if isinstance(named, str) else disease.title
    return Scenario(name, disease.t, *disease.ages, model, MappingProxyType(settings), disease)


_kept = remembered(8)(_built)


@remembered(32)
def _start(scenario: str | Disease) -> dict[str, Any]:
    return start_of(scenario, PARAMETERS)


def scenario_cautions(settings: Settings) -> list[str]:
    """Give the disease's cautions, and say where it cannot be what these settings (and any others) ask for."""
    disease, place = disease_of(settings), settings.get("general_mortality", "own")
    own = [" ".join(disease.cautions)] if disease.cautions else []
    ages = too_deadly_in(disease, place, settings.get("sex", "female"))
    if not ages.size:
        return own
    return [
        *own,
        f"Between ages {ages[0] - 0.5:g} and {ages[-1] + 0.5:g}, the excess deaths of the ill are nearly all that the "
        f"life table ({place}) has, or more. The disease keeps its excess, so general mortality there is higher.",
    ]


def scenario_code(settings: Settings) -> str:
    """Return the public call that builds the same scenario as `scenario_from`, as Python text."""
    chosen = settings["scenario"]
    moved = [
        f"{name}={settings[name]!r}" for name, start in _start(chosen).items() if settings[name] != start
    ]
    first = repr(chosen) if isinstance(chosen, str) else LOADED
    return f"idm.scenario({', '.join([first, *moved])})"
