"""The controls of the imagined analyst, whose work is in ``analyst_recipe.py``."""

from __future__ import annotations

from dataclasses import replace

from idm_explore.scenarios.diseases import plain_R, starting_disease
from idm_explore.scenarios.parameters import Adapt, Choice, Number, Parameter, Settings, adapted
from idm_explore.scenarios.settings import RELATIVE_MORTALITY


def _like_the_true_R(settings: Settings) -> dict[str, object]:
    """The slider of the assumed R has the range and the meaning that the true one has for this disease."""
    true = adapted(RELATIVE_MORTALITY, settings)
    changes = {name: getattr(true, name) for name in ("default", "low", "high", "step", "symbol")}
    disease = starting_disease(settings)
    if plain_R(disease) is None:
        changes["label"] = "Assumed excess mortality"
        changes["help"] = "Multiplies the excess that the ill of each age have before any control is moved."
    elif "relative_mortality" in disease.settings:
        changes["default"] = disease.settings["relative_mortality"]
    return changes


def keeps_the_mean_R(settings: Settings) -> bool:
    """Say whether the analyst assumes the disease's own mean R by age, and no control of R was moved.

    That R is then wrong only as far as other settings have changed how long the ill have been ill.
    """
    disease = starting_disease(settings)
    if plain_R(disease) is not None or not disease.model.mortality.by_duration:
        return False
    factors = settings["assumed_relative_mortality"], settings["relative_mortality"]
    return factors == (1, 1) and settings["duration_shape"] == "constant"


def within_span(share: float, high: float, default: float) -> Adapt:
    """Return the ``adapt`` of a number of years that may be at most a share of the disease's ages."""

    def adapt(settings: Settings) -> dict[str, float]:
        start, end = starting_disease(settings).ages
        most = max(share * (end - start) // 1, 2)
        if most >= high:
            return {}
        return {"high": most, "default": min(default, most // 2)}

    return adapt


# fmt: off
ASSUMED_R = replace(
    RELATIVE_MORTALITY, name="assumed_relative_mortality", label="Assumed relative mortality",
    help="The R that the analyst uses, right or wrong.", group="Survey", adapt=_like_the_true_R,
)
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "surveys", "Surveys", "two", {"one": "One", "two": "Two"},
        help="With one survey, the analyst must assume that nothing changes over time.", group="Survey",
    ),
    Number(
        "survey_gap", "Gap between surveys", 5, 1, 10, 1, symbol="Δ", unit="years",
        help="Prevalence is taken to change in a straight line over the gap.",
        group="Survey", when={"surveys": ("two",)}, adapt=within_span(share=0.3, high=10, default=5),
    ),
    Choice(
        "analyst_mortality", "The analyst's R is", "assumed",
        {"assumed": "Assumed, blind to duration", "known": "The true one at each age"},
        help="The true one is m₁*/m₀, averaged over the durations of those who are ill.", group="Survey",
    ),
    replace(ASSUMED_R, main=False, when={"analyst_mortality": ("assumed",)}),
    Choice(
        "analyst_migration", "Migration is", "ignored", {"ignored": "Ignored", "known": "Allowed for"},
        help="Whether the analyst knows how many migrate and how ill they are.", group="Survey",
    ),
)
# fmt: on
