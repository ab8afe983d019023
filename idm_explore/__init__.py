"""The illness-death model of chronic disease: solve it, invert it, explore it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .data import papers
from .data.age_table import AgeTable
from .data.analysis import incidence_from_tables
from .data.populations import population, stationary_population
from .data.reading.table import read_table
from .data.reproduction import reproduce
from .data.scenarios import scenario
from .maths.attribution import error_sources
from .maths.bands import incidence_with_bands
from .maths.errors import AccuracyWarning, FitWarning, InputError
from .maths.fitting import fit
from .maths.inversion import incidence_from_one_survey, incidence_from_two_surveys
from .maths.keiding import exponential_prevalence_odds, keiding_prevalence, kernel, prevalence_odds
from .maths.lifetime import life_expectancy, lifetime_risk
from .maths.migration import Migration
from .maths.model import Model
from .maths.mortality import Mortality
from .maths.onset import age_of_onset
from .maths.planning import cases_by_age, projected_cases, what_if
from .maths.problems import direct_problem, inverse_problem
from .maths.register import simulate_register
from .maths.sampling import Survey, draw_survey
from .maths.smoothing import smooth_prevalence

if TYPE_CHECKING:
    from .widgets import Dashboard, Explorer

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "AgeTable",
    "FitWarning",
    "InputError",
    "Migration",
    "Model",
    "Mortality",
    "Survey",
    "age_of_onset",
    "cases_by_age",
    "direct_problem",
    "draw_survey",
    "error_sources",
    "dashboard",
    "explore",
    "exponential_prevalence_odds",
    "fit",
    "incidence_from_one_survey",
    "incidence_from_tables",
    "incidence_from_two_surveys",
    "incidence_with_bands",
    "inverse_problem",
    "keiding_prevalence",
    "kernel",
    "life_expectancy",
    "lifetime_risk",
    "papers",
    "population",
    "prevalence_odds",
    "projected_cases",
    "read_table",
    "reproduce",
    "scenario",
    "simulate_register",
    "smooth_prevalence",
    "what_if",
    "stationary_population",
]


def explore(topic: str = "overview", /, **settings: Any) -> Explorer:
    """Return one live explorer, to show in a notebook. Keywords set its controls."""
    from . import widgets  # matplotlib and ipywidgets load only when a page is asked for.

    return widgets.explore(topic, **settings)


def dashboard(link: str | None = None) -> Dashboard:
    """Return all explorers as tabs, in the state that ``link`` gives."""
    from . import widgets

    return widgets.Dashboard(link=link)
