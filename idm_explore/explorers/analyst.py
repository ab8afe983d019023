"""An imagined analyst, who surveys a scenario and estimates its incidence under stated assumptions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from idm_explore.data.diseases import DISEASES
from idm_explore.explorers.phrases import ELSEWHERE, ages_code
from idm_explore.methods.surveys.inversion import incidence_from_one_survey, incidence_from_two_surveys
from idm_explore.model.errors import NotApplicable
from idm_explore.model.model import Model
from idm_explore.scenarios.diseases import SKETCH, plain_R, starting_disease
from idm_explore.scenarios.parameters import Adapt, Choice, Number, Parameter, Settings, adapted
from idm_explore.scenarios.scenario import Scenario
from idm_explore.scenarios.settings import RELATIVE_MORTALITY


def _assumed(settings: Settings) -> dict[str, Any]:
    true = adapted(RELATIVE_MORTALITY, settings)
    changes: dict[str, Any] = {
        name: getattr(true, name) for name in ("default", "low", "high", "step", "symbol")
    }
    if plain_R(disease := starting_disease(settings)) is None:
        words = "Multiplies the excess that the ill of each age have before any control is moved."
        changes |= {"label": "Assumed excess mortality", "help": words}
    elif "relative_mortality" in disease.settings:
        changes["default"] = disease.settings["relative_mortality"]
    return changes


def within_span(share: float, high: float, default: float) -> Adapt:
    """Return the ``adapt`` of a number of years that may be at most a share of the disease's ages."""

    def adapt(settings: Settings) -> dict[str, Any]:
        start, end = starting_disease(settings).ages
        most = max(share * (end - start) // 1, 2)
        return {"high": most, "default": min(default, most // 2)} if most < high else {}

    return adapt


# fmt: off
ASSUMED_R = replace(
    RELATIVE_MORTALITY, name="assumed_relative_mortality", label="Assumed relative mortality",
    help="The R that the analyst uses, right or wrong.", group="Survey", adapt=_assumed,
)
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "surveys", "Surveys", "two", {"one": "One", "two": "Two"},
        help="With one survey, the analyst must assume that nothing changes over time.", group="Survey",
    ),
    Number(
        "survey_gap", "Gap between surveys", 5, 1, 10, 1, symbol="Δ", unit="years",
        help="Prevalence is taken to change in a straight line over the gap.",
        group="Survey", when={"surveys": ("two",)}, adapt=within_span(0.3, 10, 5),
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


def survey_times(scenario: Scenario, settings: Settings) -> np.ndarray:
    """Return the time of each survey. The estimate refers to their mean."""
    return scenario.t + np.array([0, settings["survey_gap"]] if settings["surveys"] == "two" else [0])


def estimate_ages(scenario: Scenario, settings: Settings) -> np.ndarray:
    """Return ages at which a relative error means something: incidence is above 0 and has no kink."""
    first, last, step = scenario.disease.estimate_ages
    ages, half = np.arange(first, last + step / 2, step), np.ptp(survey_times(scenario, settings)) / 2
    ages = ages[(ages >= scenario.start_age + half) & (ages <= scenario.ages[-1] - half)]
    return ages[_falling_ill(scenario, ages)]


def _falling_ill(scenario: Scenario, ages: np.ndarray) -> np.ndarray:
    incidence = scenario.disease.model.incidence(scenario.t, ages)
    return incidence > 1e-3 * incidence.max(initial=0)


def judged(scenario: Scenario) -> np.ndarray:
    """Return a mask of the scenario's ``ages`` that lie within the range of `estimate_ages`."""
    first, last, _ = scenario.disease.estimate_ages
    mask = (scenario.ages >= first) & (scenario.ages <= last) & _falling_ill(scenario, scenario.ages)
    if not mask.any():
        raise NotApplicable(
            f"Nobody falls ill at these ages, so there is no incidence to estimate. {ELSEWHERE}"
        )
    return mask


def judged_code(scenario: Scenario) -> str:
    """Return Python for the ages that `judged` picks."""
    return ages_code(scenario.ages[judged(scenario)])


def peak_code(first: str) -> str:
    """Return Python for the ages over which `peak` looks, from ``first`` on, where ``s`` is the scenario."""
    return f"np.arange({first}, s.ages[-1] + 0.1, 0.25)"


def quick_model(scenario: Scenario, tolerance: float = 1e-3) -> Model:
    """Return the scenario's model at a fast ``tolerance`` if its rates are shipped ones, and else at its own.

    The solver's error estimate must allow for any jump. On the shipped rates, the true error is far below it.
    """
    model = scenario.disease.model
    if scenario.settings["scenario"] == SKETCH or any(
        model is each.model for sexes in DISEASES.values() for each in sexes.values()
    ):
        return scenario.solved_to(tolerance)
    return scenario.model


def estimate(
    scenario: Scenario, settings: Settings, ages: np.ndarray, prevalence: np.ndarray, true_R: np.ndarray
) -> np.ndarray:
    """Return the analyst's incidence at `estimate_ages`, from one row of ``prevalence`` for each survey.

    ``true_R`` is m1*/m0 at the ages and time of the estimate; it is read only if the analyst knows it.
    The analyst always knows remission, and whichever of m and m0 the scenario is given by.
    """
    at, times = estimate_ages(scenario, settings), survey_times(scenario, settings)
    if not at.size:
        return at
    known: dict[str, Any] = {
        "mortality": scenario.mortality_with(lambda a: np.interp(a, at, true_R))
        if settings["analyst_mortality"] == "known"
        else scenario.assuming(settings["assumed_relative_mortality"]),
        "remission": scenario.model.remission,
        "migration": scenario.model.migration if settings["analyst_migration"] == "known" else None,
        "at": at,
    }
    if times.size == 1:
        return incidence_from_one_survey(ages, prevalence[0], t=times[0], **known).incidence
    first, second = prevalence
    return incidence_from_two_surveys(ages, first, second, t0=times[0], t1=times[1], **known).incidence


def analyst_code(settings: Settings) -> str:
    """Return Python for what the analyst takes as known, as keywords, where ``s`` is the scenario."""
    mortality = f"s.assuming({settings['assumed_relative_mortality']!r})"
    if settings["analyst_mortality"] == "known":
        mortality = "s.mortality_with(lambda t, a: s.model.state(t, a).R)"
    migration = ", migration=s.model.migration" if settings["analyst_migration"] == "known" else ""
    return f"mortality={mortality}, remission=s.model.remission{migration}"


def peak(model: Model, t: float, ages: np.ndarray, p: np.ndarray) -> tuple[float, float]:
    """Return the age and height of the highest prevalence, from a spline through its values ``p`` at time ``t``."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(ages, p)
    candidates = np.append(spline.derivative().roots(extrapolate=False), ages[[-1, 0]])
    age = candidates[np.nanargmax(spline(candidates))]
    around = p[max(p.argmax() - 3, 0) : p.argmax() + 4]
    smooth = around.size == 7 and np.abs(np.diff(around, 4)).max() < 2e-3 * p.max()
    if smooth or spline(age) < 1.0003 * p.max():
        return float(age), float(spline(age))
    # The spline may overshoot a sharp bend, so ask the model.
    near = np.linspace(max(age - 1, ages[0]), min(age + 1, ages[-1]), 21)
    solved = model.prevalence(t, near)
    return float(near[solved.argmax()]), float(solved.max())
