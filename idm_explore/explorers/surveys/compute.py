"""The numbers behind the surveys tab: a sample, the incidence estimated from it, and why that is wrong."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.methods.surveys.attribution import ErrorSources, error_sources
from idm_explore.methods.surveys.bands import IncidenceBands, incidence_with_bands
from idm_explore.methods.surveys.inversion import Design, Inversion
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.methods.surveys.smoothing import Smoothing, smooth_prevalence
from idm_explore.model.errors import NotApplicable
from idm_explore.model.memory import remembered
from idm_explore.model.mortality import Mortality
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, featuring

_SIZES = (1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 1_000_000, 10_000_000)
_OF_THE_SAMPLE = "sample_size", "seed", "smoothing"
_OLDEST = 100  # no age group reaches beyond, unless the disease starts about there
_NEARLY_ALL = 0.9  # the estimate divides by 1 − p, so it stops where the surveys show this share ill

# fmt: off
PARAMETERS = (
    *featuring((*scenarios.PARAMETERS, *analyst.PARAMETERS), "scenario", "surveys"),
    Choice(
        "sample_size", "People in each survey", "20000", {str(size): f"{size:,}" for size in _SIZES},
        symbol="n", help="Spread evenly over the age groups. Four times as many halve the noise.", main=True,
        adapt=lambda s: {"default": "1000000"} if starting_disease(s).rare else {},
    ),
    Number(
        "group_width", "Width of age groups", 1, 1, 10, 1, unit="years",
        help="Wider groups hold more people each, but show less of the curve.", main=True,
        adapt=analyst.within_span(0.25, 10, 1),
    ),
    Choice(
        "smoothing", "Smoothing", "0",
        {"0": "None", **{str(years): f"{years} years" for years in (5, 10, 20, 40, 80, 160)}, "auto": "Automatic"},
        help="Waves in the prevalence that are shorter than this are ironed out.", main=True,
    ),
    Seed(main=True),
)
# fmt: on


@dataclass(frozen=True, eq=False, repr=False)
class SurveyStudy(Result):
    """error = chance + bias, and bias = smoothing + the four parts of ``sources``.

    All are per person-year, at ``estimate.ages``.
    """

    scenario: scenarios.Scenario
    samples: tuple[Survey, ...]
    estimate: IncidenceBands
    sources: ErrorSources  # of an analyst who sees the exact prevalence
    smoothing: np.ndarray  # what the same smoothing does to the exact prevalence
    cut_short: bool  # older ages are left out, because nearly all are ill there

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    @property
    def error(self) -> np.ndarray:
        """The estimate minus the true incidence."""
        return self.estimate.incidence - self.sources.true

    @property
    def bias(self) -> np.ndarray:
        """The error that would remain if the sample held exactly the expected cases."""
        return self.sources.total + self.smoothing

    @property
    def chance(self) -> np.ndarray:
        """The rest of the error, which another draw changes."""
        return self.error - self.bias

    @property
    def covered(self) -> float:
        """The share of the ages at which the band holds the true incidence."""
        true = self.sources.true
        return float(np.mean((self.estimate.lower <= true) & (true <= self.estimate.upper)))


def typical(error: np.ndarray) -> float:
    """Return the root mean square over the ages."""
    return float(np.sqrt(np.mean(error**2)))


def chosen_smoothing(settings: Settings) -> Smoothing:
    """Return the setting as the library takes it."""
    return "auto" if settings["smoothing"] == "auto" else float(settings["smoothing"])


def surveyed_ages(scenario: scenarios.Scenario) -> tuple[float, float]:
    """Return the ages between which the groups lie."""
    first, end = scenario.start_age, scenario.end_age
    return first, min(end, _OLDEST) if first <= _OLDEST - 5 else end


@remembered(4)  # Another sample of the same population needs no solve.
def _exact_survey(**settings: Any) -> tuple[np.ndarray, Mortality, ErrorSources]:
    """Return the ages of the groups, the analyst's mortality, and the errors if p there were known exactly."""
    scenario = scenarios.scenario_from(settings)
    model, times = analyst.quick_model(scenario), analyst.survey_times(scenario, settings)
    width, (first, end) = settings["group_width"], surveyed_ages(scenario)
    ages = first + width * (np.arange((end - first) // width) + 0.5)
    at, half = scenario.ages[analyst.judged(scenario)], np.ptp(times) / 2
    at = at[(at >= ages[0] + half) & (at <= ages[-1] - half)] if ages.size > 1 else at[:0]
    if not at.size:
        raise NotApplicable("These groups and this gap leave no age with new cases. Choose narrower ones.")

    mortality = scenario.assuming(settings["assumed_relative_mortality"])
    if settings["analyst_mortality"] == "known":
        true_R = model.state(times.mean(), at).R
        mortality = scenario.mortality_with(lambda a: np.asarray(np.interp(a, at, true_R)))
    migration = model.migration if settings["analyst_migration"] == "known" else None
    return ages, mortality, error_sources(model, times, ages, mortality, migration=migration, at=at)


def survey_study(settings: Settings) -> SurveyStudy:
    """Draw the surveys that complete ``settings`` describe, and estimate the incidence from them."""
    scenario = scenarios.scenario_from(settings)
    model, times = scenario.model, analyst.survey_times(scenario, settings)
    smoothing = chosen_smoothing(settings)
    ages, mortality, sources = _exact_survey(**{k: v for k, v in settings.items() if k not in _OF_THE_SAMPLE})
    at, migration = sources.ages, model.migration if settings["analyst_migration"] == "known" else None

    alive = np.full(ages.size, int(settings["sample_size"]) // ages.size)
    cases = np.random.default_rng(settings["seed"]).binomial(alive, sources.surveyed)
    samples = tuple(Survey(ages, alive, row, t) for row, t in zip(cases, times, strict=True))

    design, cut_short = Design([ages] * times.size, times.tolist(), at), False
    if (cases > _NEARLY_ALL / 2 * alive).any():
        seen, _ = design.read([smooth_prevalence(sample, smoothing).prevalence for sample in samples])
        if cut_short := bool((seen[1:] > _NEARLY_ALL).any()):
            at = at[: 1 + np.argmax(seen[1:] > _NEARLY_ALL)]
            design = Design(design.ages, times.tolist(), at)
            parts = {name: getattr(sources, name)[: at.size] for name in sources._columns}
            sources = ErrorSources(**vars(sources) | parts)

    estimate = incidence_with_bands(
        samples, mortality, smoothing=smoothing, remission=model.remission, migration=migration, at=at
    )
    curves = [
        smooth_prevalence(Survey(ages, alive, alive * p), years).prevalence
        for p, years in zip(sources.surveyed, estimate.smoothing, strict=True)
    ]
    smoothed = Inversion(design, mortality, model.remission, migration).incidence(*design.read(curves))
    return SurveyStudy(scenario, samples, estimate, sources, smoothed - sources.estimate, cut_short)
