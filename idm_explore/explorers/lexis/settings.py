"""The settings of "Age and time"."""

from __future__ import annotations

from idm_explore.data.populations import COUNTRIES
from idm_explore.explorers.lexis.recipe import HORIZON, STEP
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import NEVER, Choice, Number, Settings, When, featuring
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.scenarios.settings import BY_SEX, Age, among_ages

FORECAST = "Forecast"  # the group of the controls that only a forecaster needs


def _the_diseases_country(settings: Settings) -> dict[str, str]:
    country = starting_disease(settings).country
    return {"default": country} if country in COUNTRIES else {}


def _if_surveyed(settings: Settings) -> dict[str, When]:
    return {} if starting_disease(settings).surveyed else {"when": NEVER}


def _if_there_is_a_trend(settings: Settings) -> dict[str, When]:
    return {} if settings.get("incidence_yearly") or settings.get("mortality_yearly") else {"when": NEVER}


# The recipe gets these by name, as its ``settings``.
# fmt: off
OWN_PARAMETERS = (
    Number(
        "incidence_change", "What if incidence changed by", -40, -90, 100, 5, unit="%",
        help="At every age, from the what-if's start on. Below 0 is prevention.",
    ),
    Number(
        "mortality_change", "… and mortality of the ill by", 0, -50, 50, 5, unit="%",
        help="Below 0 is better care: the ill live longer, so there are more of them.",
    ),
    Number(
        "what_if_start", "The what-if starts after", 16, 0, 40, STEP, unit="years",
        help="Counted from the first year shown. Its trends, under Forecast, start then too.",
    ),
    Number(
        "survey_after", "The survey is held after", 8, 0, HORIZON, STEP, unit="years",
        help="Counted from the first year shown. A survey is an upright cut: all ages at one time.",
    ),
    Age(
        "cohort_age", "Cohort's age at survey", 70, 62, 100, 2, unit="years",
        help="A birth cohort is a diagonal cut: one year older with each calendar year.",
        adapt=among_ages(2, 2),
    ),
    Choice(
        "country", "Population", "Germany", COUNTRY_OPTIONS, options_since=COUNTRIES_SINCE,
        help="The rates are applied to its people in each year (UN; projected after 2020).",
        adapt=_the_diseases_country,
    ),
    Number(
        "incidence_yearly", "What-if: trend of incidence", 0, -5, 5, 0.1, unit="% a year",
        help="From the what-if's start on, on top of any trend that the scenario has. The past stays as it was.",
        group=FORECAST, since=3,
    ),
    Number(
        "mortality_yearly", "What-if: trend of mortality of the ill", 0, -5, 5, 0.1, unit="% a year",
        help="From the what-if's start on. The mortality of the healthy stays as it is.",
        group=FORECAST, since=3,
    ),
    Number(
        "trend_years", "These trends last", HORIZON, 1, HORIZON, 1, unit="years",
        help="After that, the rates keep the level that they have reached.",
        group=FORECAST, adapt=_if_there_is_a_trend, since=3,
    ),
)
PARAMETERS = (
    *featuring(scenarios.PARAMETERS, "scenario"),
    Choice(
        "forecast_from", "Start from", "observed",
        {"observed": "The observed prevalence", "model": "The model, run from birth"},
        help="A model that is run from birth need not have today's number of cases.",
        group=FORECAST, adapt=_if_surveyed, since=3, before="model",
    ),
    Number(
        "horizon", "The forecast ends after", HORIZON, 1, HORIZON, 1, unit="years",
        help="Counted from the first year shown. The numbers above are for that year.", group=FORECAST, since=3,
    ),
    *OWN_PARAMETERS,
    Choice(
        "count", "Count the cases of", "chosen", {"chosen": "The chosen sex", "both": "Both sexes, added"},
        help="Each sex has its own rates and its own people. The surfaces show the chosen sex.",
        when={"scenario": BY_SEX}, since=3,
    ),
)
# fmt: on
