"""What the settings do to a disease's rates. A rate whose controls are at rest stays the very same."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from idm_explore.data.mortality import mortality_curve
from idm_explore.model.checks import Array
from idm_explore.model.disease import Disease
from idm_explore.model.individual_mortality import individual_mortality, too_deadly, under_general_mortality
from idm_explore.model.memory import remembered
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike, combined
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.settings import OF_R

_WITH_R = ("m", "R"), ("m0", "R")
_FACTORS = "incidence_level", "mortality_level", "remission_level", "relative_mortality"
_TERMS = (
    "incidence_slope",
    "incidence_trend",
    "mortality_slope",
    "mortality_trend",
    "remission",
    "immigration",
    "emigration",
)


def adjusted_model(disease: Disease, settings: Settings) -> Model:
    """Return the disease's model under complete settings."""
    model = disease.model
    return model.replace(
        incidence=_scaled(model.incidence, "incidence", disease, settings),
        mortality=_mortality(disease, settings),
        remission=_remission(model.remission, settings),
        migration=_migration(model.migration, settings),
    )


def _remission(own: Rate, settings: Settings) -> RateLike:
    times, more = settings["remission_level"], settings["remission"] / 100
    if times == 1 and more == 0:
        return own
    return combined(lambda r: times * r + more, own)


def fading(disease: Disease) -> Rate | float:
    """Return w in R = 1 + (R(d) − 1) w(a), for a disease with a `plain_R`: 1, unless its own R changes with age."""
    R, own = plain_R(disease), disease.model.mortality.given.get("R")
    if R is None or R == 1 or own is None or "d" in own.needs:
        return 1.0
    return combined(lambda own: (own - 1) / (R - 1), own)


def _scaled(rate: Rate, name: str, disease: Disease, settings: Settings) -> Rate | float:
    """rate × level × (1 + slope)^(a − pivot age) × (1 + trend)^(t − survey time)."""
    level = settings[f"{name}_level"]
    slope, trend = (np.log1p(settings[f"{name}_{part}"] / 100) for part in ("slope", "trend"))
    if level == 1 and not (slope or trend):
        return rate
    if not (slope or trend or "d" in rate.needs):  # with d, even a level is better kept apart as a factor
        return combined(lambda x: level * x, rate)

    def factor(a: Array, t: Array | float = disease.t) -> Array:
        return level * np.exp(slope * (a - disease.pivot_age) + trend * (t - disease.t))

    return rate.times(Rate("factor", factor, needs="ta" if trend else "a"))


def _added(settings: Settings) -> Rate | float:
    """Return what the shape of R(d) adds to its lowest value."""
    if settings["duration_shape"] == "spike":
        return Rate("R", lambda d: settings["first_year_excess"] * (d < 1), "d", needs="d")
    if settings["duration_shape"] == "quadratic":
        return Rate(
            "R",
            lambda d: settings["duration_curvature"] * (d - settings["safest_duration"]) ** 2,
            "d",
            needs="d",
        )
    return 0.0


def _mortality(disease: Disease, settings: Settings) -> Mortality:
    place = settings["general_mortality"]
    sex = settings["sex"] if place != "own" else ""
    own = _in_place(disease, place, sex).mortality
    moved = any(settings[name] != 1 for name in _FACTORS) or any(settings[name] for name in _TERMS)
    if own.pair not in _WITH_R and not (moved or _added(settings)):
        return own
    rates = _with_excess(disease, place, sex, **{name: settings[name] for name in OF_R}).rates
    scaled = {
        name: _scaled(rate, "mortality", disease, settings) for name, rate in rates.items() if name != "R"
    }
    return Mortality(**(rates | scaled))


@remembered(8)  # While other sliders move, the solver then meets the very same rate, and knows its table.
def _with_excess(disease: Disease, place: str, sex: str, **settings: Any) -> Mortality:
    """Return the mortality under the controls of R alone."""
    level, added = settings["relative_mortality"], _added(settings)
    rates = dict(_in_place(disease, place, sex).mortality.rates)
    if tuple(rates) not in _WITH_R:
        # m and m1 would contradict each other once anything moves. So m0 is worked out once, and kept.
        rates = dict(_of_individuals(disease, place, sex))
    if plain_R(disease) is not None:
        rates["R"] = combined(lambda more, w: 1 + (level + more - 1) * w, added, fading(disease))
    elif "R" in rates and (level != 1 or added):
        rates["R"] = combined(lambda R, more: np.maximum(1 + level * (R - 1), 0.01) + more, rates["R"], added)
    elif level != 1 or added:
        rates["m1"] = combined(
            lambda m0, m1, more: np.maximum(m0 * (1 + more) + level * (m1 - m0), 0), *rates.values(), added
        )
    mortality = Mortality(**rates)
    if not disease.may_change:
        mortality.will_not_change()
    return mortality


@remembered(8)
def _of_individuals(disease: Disease, place: str, sex: str) -> dict[str, Rate]:
    return individual_mortality(_in_place(disease, place, sex))


@remembered(8)
def _in_place(disease: Disease, place: str, sex: str) -> Model:
    """Return the model under a country's general mortality, with its own R, or else its own excess m1 − m0."""
    model = disease.model
    if place == "own":
        return model
    m, rates = Rate("m", mortality_curve(place, sex)), model.mortality.rates
    if "R" in rates:
        own = individual_mortality(model)  # where only m1 takes d, the given R is a mean, and R(d) = m1 / m0
        R = own.get("R") or combined(lambda m0, m1: m1 / np.maximum(m0, 1e-12), own["m0"], own["m1"])
        return model.replace(mortality=Mortality(m=m, R=R))
    if model.mortality.pair == ("m", "m1") and not too_deadly_in(disease, place, sex).size:
        # m1 − m = (1 − p)(m1 − m0), so keeping it keeps the excess, and takes no solve.
        m1 = combined(lambda m, own, ill: np.maximum(m + ill - own, 0), m, rates["m"], rates["m1"])
        return model.replace(mortality=Mortality(m=m, m1=m1))
    return under_general_mortality(model, m)


@remembered(8)
def too_deadly_in(disease: Disease, place: str, sex: str) -> Array:
    """Return the ages at which a country's general mortality has no room for the disease's own excess."""
    if place == "own" or "R" in disease.model.mortality.rates:
        return np.empty(0)
    return too_deadly(disease.model, mortality_curve(place, sex), disease.t, disease.middles)


def describes_R(disease: Disease, settings: Settings) -> bool:
    """Say whether these settings of R give the disease's own: R(d) throughout, or else its R at some age."""
    own, level = disease.model.mortality.rates["R"], settings["relative_mortality"]
    ages = np.linspace(*disease.ages, 200)
    if "d" not in own.needs:
        R = own(disease.t, ages)
        return bool(0.99 * R.min() <= level <= 1.01 * R.max())
    durations = (ages - ages[0]) / 2
    described = Rate("R", combined(lambda more: level + more, _added(settings)), "d")
    return np.allclose(own(disease.t, ages, durations), described(d=durations), rtol=0.01)


def _migration(own: Migration, settings: Settings) -> Migration:
    """A flow that is set takes the place of the disease's own in that direction."""
    if not (settings["immigration"] or settings["emigration"]):
        return own
    arguments: dict[str, RateLike] = {}
    for _, flow_rate, prevalence in own.streams:
        arguments |= {flow_rate.name: flow_rate, prevalence.name: prevalence}
    for flow, who in ("immigration", "immigrant"), ("emigration", "emigrant"):
        if settings[flow]:
            arguments |= {
                flow: settings[flow] / 100,
                f"{who}_prevalence": _with_odds_ratio(settings[f"{who}_odds_ratio"]),
            }
    return Migration(**arguments)


def _with_odds_ratio(ratio: float) -> Callable[[Array], Array]:
    return lambda p: ratio * p / (1 - p + ratio * p)
