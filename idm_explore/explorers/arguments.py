"""What a tab on a scenario hands to its recipe, both for the page and in the snippet."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypedDict

from idm_explore.data.diseases import DISEASES
from idm_explore.scenarios.parameters import Parameter, Settings, values_of
from idm_explore.scenarios.scenario import Scenario, scenario_from

# A teacher's `Disease` may be a shipped one under another title, or with other starting values.
_SHIPPED_MODELS = {disease.model for by_sex in DISEASES.values() for disease in by_sex.values()}


class Arguments(TypedDict):
    """The scenario, the tolerance to solve it to, and the tab's own settings by name."""

    scenario: Scenario
    tolerance: float
    settings: Settings


def is_shipped(settings: Settings) -> bool:
    """Say whether the rates of the scenario that these settings name are the package's own."""
    return isinstance(settings["scenario"], str) or settings["scenario"].model in _SHIPPED_MODELS


def recipe_arguments(settings: Settings, own: Iterable[Parameter], quick: float = 1e-3) -> Arguments:
    """Return the arguments of a tab's recipe, from all its ``settings``, of which some are its ``own``.

    The shipped rates are solved to the ``quick`` tolerance. The solver's error estimate must allow for any jump, and
    on these rates the true error is far below it. A user's model keeps its own tolerance.
    """
    scenario = scenario_from(settings)
    return Arguments(
        scenario=scenario,
        tolerance=quick if is_shipped(settings) else scenario.model.tolerance,
        settings=values_of(own, settings),
    )
