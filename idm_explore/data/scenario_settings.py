"""The settings of a scenario. Their ranges hold for every scenario, and every combination is valid."""

from idm_explore.data.diseases import DISEASES
from idm_explore.data.parameters import Choice, Number, Parameter

# fmt: off
SCENARIO = Choice(
    "scenario", "Scenario", "german_dementia", {name: each.title for name, each in DISEASES.items()},
    help="The disease to start from.", group="Scenario", main=True,
)
RELATIVE_MORTALITY = Number(
    "relative_mortality", "Relative mortality", 2.4, 1, 8, 0.01, symbol="R", unit="×",
    help="How many times as fast the ill die, at the lowest R(d). In diabetes it fades after age 35.",
    group="Relative mortality", main=True,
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
        "sex", "Sex", "female", {"female": "Women", "male": "Men"},
        help="Whose incidence and mortality to use.", group="Scenario",
        when={"scenario": ("german_dementia",)},
    ),
    *_rate_controls("incidence", "i", "falling ill", high=3),
    *_rate_controls("mortality", "m", "dying", high=2.5),
    RELATIVE_MORTALITY,
    Choice(
        "duration_shape", "Effect of duration", "constant",
        {"constant": "Constant", "spike": "First-year spike", "quadratic": "Quadratic"}, symbol="R(d)",
        help="How relative mortality changes with the years d since onset.",
        group="Relative mortality", main=True,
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
        help="Recoveries per 100 person-years with the disease.", group="Remission",
    ),
)
# fmt: on
