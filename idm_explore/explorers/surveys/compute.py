"""The settings of the surveys tab, and its result: a sample, the incidence estimated from it, and why that is wrong."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from idm_explore.explorers import analyst
from idm_explore.explorers.analyst_recipe import analyst_of
from idm_explore.explorers.arguments import Arguments, recipe_arguments
from idm_explore.explorers.refusals import refuse_without_incidence
from idm_explore.explorers.surveys.recipe import ages_to_estimate, analyse_surveys, group_middles, typical
from idm_explore.methods.surveys.attribution import ErrorSources
from idm_explore.methods.surveys.bands import IncidenceBands
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.errors import NotApplicable
from idm_explore.model.results import Result
from idm_explore.scenarios import scenario as scenarios
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, featuring

_SIZES = (1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 1_000_000, 10_000_000)
_SMOOTHING_YEARS = (5, 10, 20, 40, 80, 160)


def _more_people_if_rare(settings: Settings) -> dict[str, object]:
    return {"default": "1000000"} if starting_disease(settings).rare else {}


# The recipe gets these by name, as its ``settings``. `featuring` puts the named ones in view, and folds the others.
# fmt: off
OWN_PARAMETERS = (
    *featuring(analyst.PARAMETERS, "surveys"),
    Choice(
        "sample_size", "People in each survey", "20000", {str(size): f"{size:,}" for size in _SIZES},
        symbol="n", help="Spread evenly over the age groups. Four times as many halve the noise.", main=True,
        adapt=_more_people_if_rare,
    ),
    Number(
        "group_width", "Width of age groups", default=1, low=1, high=10, step=1, unit="years",
        help="Wider groups hold more people each, but show less of the curve.", main=True,
        adapt=analyst.within_span(share=0.25, high=10, default=1),
    ),
    Choice(
        "smoothing", "Smoothing", "0",
        {"0": "None", **{str(years): f"{years} years" for years in _SMOOTHING_YEARS}, "auto": "Automatic"},
        help="Waves in the prevalence that are shorter than this are ironed out.", main=True,
    ),
    Seed(main=True),
)
# fmt: on
PARAMETERS = (*featuring(scenarios.PARAMETERS, "scenario"), *OWN_PARAMETERS)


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
    keeps_the_mean_R: bool  # of the disease before any control was moved
    cut_short: bool  # older ages are left out, because nearly all are ill there
    error: np.ndarray  # the estimate minus the true incidence
    bias: np.ndarray  # the error that would remain if the sample held exactly the expected cases
    numbers: dict[str, float] = field(repr=False)

    @property
    def rare(self) -> bool:
        return self.scenario.rare

    @property
    def chance(self) -> np.ndarray:
        """The rest of the error, which another draw changes."""
        return self.error - self.bias

    @property
    def mostly_bias(self) -> bool:
        """Whether bias outweighs chance."""
        return typical(self.bias) > typical(self.chance)

    @property
    def covered(self) -> float:
        """The share of the ages at which the band holds the true incidence."""
        return self.numbers["Ages with the truth in the band"]


def arguments(settings: Settings) -> Arguments:
    """Return what the recipe is called with, here and in the snippet."""
    return recipe_arguments(settings, OWN_PARAMETERS)


def survey_study(settings: Settings) -> SurveyStudy:
    """Draw the surveys that the settings describe, and estimate the incidence from them."""
    given = arguments(settings)
    _refuse_without_ages(given["scenario"], settings)
    found = analyse_surveys(**given)

    sources = _at_first_ages(found.exact, found.estimate.ages.size)
    return SurveyStudy(
        scenario=given["scenario"],
        samples=tuple(found.samples),
        estimate=found.estimate,
        sources=sources,
        smoothing=found.bias - sources.total,
        keeps_the_mean_R=analyst.keeps_the_mean_R(settings),
        cut_short=sources.ages.size < found.exact.ages.size,
        error=found.error,
        bias=found.bias,
        numbers=found.numbers,
    )


def _at_first_ages(sources: ErrorSources, count: int) -> ErrorSources:
    """Leave out the older ages, at which the estimate has stopped."""
    return replace(
        sources,
        ages=sources.ages[:count],
        true=sources.true[:count],
        estimate=sources.estimate[:count],
        total=sources.total[:count],
        linearisation=sources.linearisation[:count],
        mortality=sources.mortality[:count],
        migration=sources.migration[:count],
        trend=sources.trend[:count],
    )


def _refuse_without_ages(scenario: scenarios.Scenario, settings: Settings) -> None:
    middles = group_middles(scenario, settings["group_width"])
    if not ages_to_estimate(scenario, analyst_of(scenario, settings), middles).size:
        refuse_without_incidence(scenario)
        raise NotApplicable("These groups and this gap leave no age with new cases. Choose narrower ones.")
