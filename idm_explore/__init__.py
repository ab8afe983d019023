"""The illness-death model of chronic disease: solve it, invert it, explore it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .data.age_table import AgeTable
from .data.populations import population
from .data.scenarios import scenario
from .maths.errors import AccuracyWarning, InputError
from .maths.inversion import incidence_from_one_survey, incidence_from_two_surveys
from .maths.keiding import exponential_prevalence_odds, keiding_prevalence, kernel, prevalence_odds
from .maths.migration import Migration
from .maths.model import Model
from .maths.mortality import Mortality
from .maths.onset import age_of_onset

if TYPE_CHECKING:
    from .widgets import Explorer

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "AgeTable",
    "InputError",
    "Migration",
    "Model",
    "Mortality",
    "age_of_onset",
    "explore",
    "exponential_prevalence_odds",
    "incidence_from_one_survey",
    "incidence_from_two_surveys",
    "keiding_prevalence",
    "kernel",
    "population",
    "prevalence_odds",
    "scenario",
]


def explore(*args: Any, **settings: Any) -> Explorer:
    """Return the live explorer, to show in a notebook. Keywords set its controls."""
    from . import widgets  # matplotlib and ipywidgets load only when a page is asked for.

    return widgets.explore(*args, **settings)
