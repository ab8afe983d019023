"""The illness-death model of chronic disease: solve it, invert it, explore it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from idm_explore.data import papers
from idm_explore.data.mortality import general_mortality
from idm_explore.data.populations import population, stationary_population
from idm_explore.methods.lifetime import life_expectancy, lifetime_risk
from idm_explore.methods.likelihood.fitting import fit
from idm_explore.methods.onset import age_of_onset
from idm_explore.methods.planning import cases_by_age, projected_cases, what_if
from idm_explore.methods.reconciling.reconcile import reconcile
from idm_explore.methods.register.simulation import simulate_register
from idm_explore.methods.register.two_dates import direct_problem, inverse_problem
from idm_explore.methods.surveys.attribution import error_sources
from idm_explore.methods.surveys.bands import incidence_with_bands
from idm_explore.methods.surveys.inversion import incidence_from_one_survey, incidence_from_two_surveys
from idm_explore.methods.surveys.sampling import Survey, draw_survey
from idm_explore.methods.surveys.smoothing import smooth_prevalence
from idm_explore.model.disease import Disease
from idm_explore.model.errors import AccuracyWarning, DataWarning, FitWarning, InputError
from idm_explore.model.keiding import exponential_prevalence_odds, keiding_prevalence, kernel, prevalence_odds
from idm_explore.model.migration import Migration
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.reproduction import reproduce
from idm_explore.scenarios.scenario import scenario
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import incidence_from_tables
from idm_explore.tables.reader.read import read_table

if TYPE_CHECKING:
    from idm_explore.widgets import Dashboard, Explorer

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "AgeTable",
    "DataWarning",
    "Disease",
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
    "general_mortality",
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
    "reconcile",
    "reproduce",
    "scenario",
    "simulate_register",
    "smooth_prevalence",
    "what_if",
    "stationary_population",
]


def explore(topic: str = "overview", /, **settings: Any) -> Explorer:
    """Return one live explorer, to show in a notebook. Keywords set its controls."""
    from idm_explore import widgets  # matplotlib and ipywidgets load only when a page is asked for.

    return widgets.explore(topic, **settings)


def dashboard(link: str | None = None, *, scenario: str | Disease | None = None) -> Dashboard:
    """Return all explorers as tabs, in the state that ``link`` gives, or starting from a ``scenario``."""
    from idm_explore import widgets

    return widgets.Dashboard(link=link, scenario=scenario)
