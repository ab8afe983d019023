"""The settings of a scenario. Each acts on whatever the disease has, and changes nothing at its starting value."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from idm_explore.data.diseases import DISEASES, MENU
from idm_explore.data.mortality import PLACES
from idm_explore.data.sexes import CHILDREN, END_OF_CHILDHOOD, SEXES, WHOSE
from idm_explore.model.checks import number
from idm_explore.model.disease import Disease
from idm_explore.scenarios.diseases import SKETCH, plain_R, sketched, starting_disease
from idm_explore.scenarios.parameters import NEVER, Choice, Number, Parameter, Settings, When

YOURS = "yours"  # stands for a `Disease` in the menu, in links and in files

BY_SEX = (*(name for name, by_sex in DISEASES.items() if "male" in by_sex), SKETCH)
BOTH_SINCE = {"both": 3}  # the ``options_since`` of any menu of the sexes
_SKETCHED = {"scenario": (SKETCH,)}


#: The settings with which a disease may describe its own R.
OF_R = ("relative_mortality", "duration_shape", "first_year_excess", "duration_curvature", "safest_duration")
CHOOSING_THE_DISEASE = ("scenario", "sketch_one_in", "sketch_onset", "sketch_spread")
_IN_VERSION_1 = ("german_dementia", "pde_dementia", "hypothetical", "diabetes")


class DiseaseMenu(Choice):
    """The choice of a scenario: one of the names, or any `Disease`."""

    def check(self, value: object) -> Any:
        return value if isinstance(value, Disease) else super().check(value)

    def version_of(self, value: str | Disease) -> int:
        if not isinstance(value, Disease):
            return super().version_of(value)
        # An older release would open its file without these, and count other people under no caution.
        newer = value.cautions or value.population or value.survey or value.observed_within
        return 3 if newer else super().version_of(YOURS)


class Age(Number):
    """A slider that picks one of the disease's ages. Give it `among_ages` as its ``adapt``."""

    def nearest(self, age: object) -> float:
        """Return the slider's step that is nearest to the ``age`` with which a disease would start it."""
        return _on_slider(number(self.name, age), self.low, self.high, self.step)


def among_ages(after_start: float, step: float) -> Callable[[Settings], dict[str, Any]]:
    """Return the ``adapt`` of an `Age` that begins up to ``after_start`` years after the disease's first age."""

    def adapt(settings: Settings) -> dict[str, float]:
        disease = starting_disease(settings)
        start, end = disease.ages
        first = start + min(after_start, (end - start) / 8)
        low = step * math.ceil(first / step)
        last = min(end - 0.5, max(100, low + step))
        high = step * (last // step)
        return {"low": low, "high": high, "default": _on_slider(disease.pivot_age, low, high, step)}

    return adapt


def _on_slider(value: float, low: float, high: float, step: float) -> float:
    return min(max(step * round(value / step), low), high)


def _R_control(settings: Settings) -> dict[str, object]:
    """Where no one number describes the disease's R, the control multiplies what it has."""
    if settings.get("scenario") == SKETCH:
        return {"label": "How deadly", "high": 30, "step": 0.1, "default": 2}
    if (R := plain_R(starting_disease(settings))) is not None:
        return {} if RELATIVE_MORTALITY.default == R else {"default": R}
    words = "Multiplies R − 1, the disease's own excess mortality, at every age and duration."
    return {
        "label": "Excess mortality",
        "symbol": "",
        "default": 1,
        "low": 0,
        "high": 4,
        "step": 0.05,
        "help": words,
    }


def _shapes(settings: Settings) -> dict[str, object]:
    disease = starting_disease(settings)
    if plain_R(disease) is None and disease.model.mortality.by_duration:
        return {
            "options": {
                "constant": "The disease's own",
                "spike": "Plus a first-year spike",
                "quadratic": "Plus a quadratic",
            }
        }
    return {}


def _remits(settings: Settings) -> bool:
    return starting_disease(settings).model.remission.source != 0


def _remission(settings: Settings) -> dict[str, object]:
    if settings.get("scenario") == SKETCH:
        return {"label": "How often it passes", "high": 200, "step": 2}
    return {"label": "Extra remission"} if _remits(settings) else {}


def _own_remission(settings: Settings) -> dict[str, When]:
    return {} if _remits(settings) else {"when": NEVER}


def _sex(settings: Settings) -> dict[str, object]:
    """A country's mortality differs by sex, even where the disease does not. Such a disease may be of both."""
    names = CHILDREN if starting_disease(settings).ages[1] <= END_OF_CHILDHOOD else WHOSE
    changes: dict[str, object] = {
        "options": sex_options(names, both=settings.get("scenario", SCENARIO.default) not in BY_SEX)
    }
    if settings.get("general_mortality", "own") != "own":
        changes["when"] = None
    return changes


def sex_options(names: Mapping[str, str] = WHOSE, both: bool = True) -> dict[str, str]:
    """Return the options of a menu of the sexes."""
    return {sex: names[sex].capitalize() for sex in ("female", "male", "both") if both or sex in SEXES}


# fmt: off
SCENARIO = DiseaseMenu(
    "scenario", "Scenario", "german_dementia",
    {name: next(iter(by_sex.values())).title for name, by_sex in DISEASES.items()} | {SKETCH: sketched().title},
    help="The disease to start from.", group="Scenario", main=True,
    headings={name: heading for heading, group in MENU.items() for name in group} | {SKETCH: "Yours", YOURS: "Yours"},
    options_since={name: 2 for name in (*DISEASES, SKETCH, YOURS) if name not in _IN_VERSION_1},
)
RELATIVE_MORTALITY = Number(
    "relative_mortality", "Relative mortality", 2.4, 1, 8, 0.01, symbol="R", unit="×",
    help="How many times as fast the ill die as the healthy, at the lowest R(d).",
    group="Relative mortality", main=True, adapt=_R_control,
)


def _rate_controls(rate: str, symbol: str, what: str, high: float) -> tuple[Number, ...]:
    group = rate.capitalize()
    return (
        Number(
            f"{rate}_level", group, 1, 0.2, high, 0.05, symbol=symbol, unit="×",
            help=f"Multiplies the rate of {what} at every age.", group=group, main=True,
        ),
        Number(
            f"{rate}_slope", f"{group}: extra rise with age", 0, -2, 2, 0.1, unit="% a year",
            help=f"Above 0, more {what} in the very old and less in the young.", group=group,
        ),
        Number(
            f"{rate}_trend", f"{group}: extra calendar trend", 0, -2, 2, 0.1, unit="% a year",
            help="Below 0, the rate was higher before the survey and goes on falling.", group=group,
        ),
    )


PARAMETERS: tuple[Parameter, ...] = (
    SCENARIO,
    Choice(
        "sex", "Sex", "female", sex_options(), options_since=BOTH_SINCE,
        help="Whose incidence and mortality to use, and whom to count.", group="Scenario",
        when={"scenario": BY_SEX}, adapt=_sex,
    ),
    Choice(
        "sketch_one_in", "How common", "20", {str(n): f"1 in {n:,} get it" for n in (2, 5, 10, 20, 100, 1000, 10_000)},
        help="The share who would ever fall ill if all lived to 100.", group="Scenario", when=_SKETCHED, since=2,
    ),
    Number(
        "sketch_onset", "Typical age of onset", 60, 2, 90, 1, unit="years",
        help="The age at which incidence is highest.", group="Scenario", when=_SKETCHED, since=2,
    ),
    Number(
        "sketch_spread", "Spread", 12, 3, 30, 1, unit="years",
        help="Two thirds of the incidence lie within this many years of its peak.", group="Scenario",
        when=_SKETCHED, since=2,
    ),
    *_rate_controls("incidence", "i", "falling ill", high=3),
    *_rate_controls("mortality", "m", "dying", high=2.5),
    Choice(
        "general_mortality", "General mortality of", "own", {"own": "The scenario's own", **{p: p for p in PLACES}},
        help="A country's in 2015-2020 (UN). The disease keeps its R, or else its excess.",
        group="Mortality", since=2,
    ),
    RELATIVE_MORTALITY,
    Choice(
        "duration_shape", "Effect of duration", "constant",
        {"constant": "Constant", "spike": "First-year spike", "quadratic": "Quadratic"}, symbol="R(d)",
        help="How relative mortality changes with the years d since onset.",
        group="Relative mortality", main=True, adapt=_shapes,
    ),
    Number(
        "first_year_excess", "Extra in the first year", 1.3, 0, 6, 0.1, symbol="ΔR",
        help="Added to R during the first year of illness.",
        group="Relative mortality", when={"duration_shape": ("spike",)},
    ),
    Number(
        "duration_curvature", "Curvature", 0.04, 0, 0.1, 0.005, symbol="γ₁", unit="per year²",
        help="How steeply R(d) = R + γ₁ (d − γ₂)² climbs.",
        group="Relative mortality", when={"duration_shape": ("quadratic",)},
    ),
    Number(
        "safest_duration", "Safest duration", 5, 0, 10, 0.5, symbol="γ₂", unit="years",
        help="The time since onset at which R(d) is lowest.",
        group="Relative mortality", when={"duration_shape": ("quadratic",)},
    ),
    Number(
        "immigration", "Immigration", 0, 0, 10, 0.1, symbol="φ₊", unit="% a year",
        help="Arrivals per 100 residents a year. Unless you change it, they are healthier.",
        group="Migration", main=True,
    ),
    Number(
        "immigrant_odds_ratio", "How ill immigrants are", 0.3, 0.25, 2, 0.05, symbol="OR₊", unit="×",
        help="Their odds of being ill against the residents'; below 1 is healthier.", group="Migration",
    ),
    Number(
        "emigration", "Emigration", 0, 0, 5, 0.1, symbol="φ₋", unit="% a year",
        help="Departures per 100 residents a year.", group="Migration",
    ),
    Number(
        "emigrant_odds_ratio", "How ill emigrants are", 0.3, 0.25, 2, 0.05, symbol="OR₋", unit="×",
        help="Their odds of being ill against the residents'; below 1 is healthier.", group="Migration",
    ),
    Number(
        "remission", "Remission", 0, 0, 30, 0.5, symbol="r", unit="% a year",
        help="Recoveries per 100 person-years with the disease.", group="Remission", adapt=_remission,
    ),
    Number(
        "remission_level", "The disease's own remission", 1, 0.2, 3, 0.05, unit="×",
        help="Multiplies the rate of recovery that the disease has.", group="Remission",
        adapt=_own_remission, since=2,
    ),
)
# fmt: on
