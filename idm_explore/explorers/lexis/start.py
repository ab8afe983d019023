"""A disease's observed prevalence at every age, for a forecast to start from, and the model's own beside it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.explorers.lexis.one_solve import Observed
from idm_explore.methods.histories import share_ill_within
from idm_explore.methods.observed_start import ByAge, continued
from idm_explore.model.checks import Array
from idm_explore.model.curves import LogCurve
from idm_explore.model.disease_parts import Surveyed
from idm_explore.model.memory import remembered
from idm_explore.scenarios.scenario import Scenario


class Comparison(NamedTuple):
    """The ``start``, and what the data count at the scenario's ages, in them and in the model: 0 beyond the data."""

    start: Observed
    data: Array
    model: Array


@remembered(4)
def compared(scenario: Scenario, tolerance: float) -> Comparison:
    """Return the start of a scenario whose disease has been surveyed. Beyond the data it has the model's shape.

    Data that count only recent onsets are scaled up to all the ill, by the model's mix of durations.
    """
    survey, model = scenario.disease.surveyed, scenario.solved_to(tolerance)
    assert survey
    # Those who are too young to be shown will not stay so.
    younger = np.arange(scenario.ages[0] - 1, model.start_age, -1)[::-1]
    ages = np.concatenate([[model.start_age], younger, scenario.ages])
    state = model.state(survey.t, ages)
    own = state.prevalence
    span = max(min(survey.ages), ages[0]), max(*survey.ages, ages[0])
    years, through = years_counted(scenario), _through(survey)
    counted = share_ill_within(model, survey.t, ages, years, state) if years else np.ones(ages.size)

    def all_the_ill(a: Array) -> Array:
        return through(a) / np.interp(a, ages, counted).clip(1e-9)

    p = continued(all_the_ill, span, lambda a: np.interp(a, ages, own), ages)
    pairs = tuple((age, float(f"{each:.6g}")) for age, each in zip(ages.tolist(), p, strict=True))
    shown, within = slice(-scenario.ages.size, None), (ages > span[0] - 1) & (ages < span[1] + 1)
    return Comparison(pairs, (p * counted * within)[shown], (own * counted * within)[shown])


def years_counted(scenario: Scenario) -> float | None:
    """Return the years of onsets that the data behind the start count, or None if they count all the ill."""
    return None if scenario.disease.survey else scenario.disease.observed_within


def _through(survey: Surveyed) -> ByAge:
    """Return a curve through the points. It is smooth in the logarithm, since a chord would lie above a steep rise."""
    ages, place = np.unique(survey.ages, return_inverse=True)
    p = np.bincount(place, survey.prevalence) / np.bincount(place)
    if ages.size < 2 or not p.all():
        return lambda a: np.interp(a, ages, p)
    return LogCurve(ages, np.log(p))
