"""The illness-death model of chronic disease: solve it, invert it, explore it."""

from __future__ import annotations

from typing import TYPE_CHECKING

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
from idm_explore.methods.sullivan import health_expectancy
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
from idm_explore.tables.reader.people import read_people
from idm_explore.tables.reader.populations import read_populations
from idm_explore.tables.reader.read import read_table

if TYPE_CHECKING:
    from ipywidgets import Layout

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
    "health_expectancy",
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
    "read_people",
    "read_populations",
    "read_table",
    "reconcile",
    "reproduce",
    "scenario",
    "simulate_register",
    "smooth_prevalence",
    "what_if",
    "stationary_population",
]


def explore(topic: str = "overview", /, **settings: object) -> Explorer:
    """Return one live explorer. Make it the last line of a cell to show it.

    Parameters
    ----------
    topic : str
        "overview", "lexis", "surveys", "duration", "migration", "onset", "register", "likelihood", "data",
        "reconcile" or "people".
    **settings
        The settings to start from, in the units of their controls: ``immigration=4`` is 4% a year. Also ``layout``,
        as for any widget.

    Returns
    -------
    Explorer
        A widget. Each setting is a trait, and so are ``settings``, ``result`` and ``baseline``.

    Examples
    --------
    >>> import idm_explore as idm
    >>> explorer = idm.explore("overview", scenario="german_dementia")
    >>> explorer.observe(lambda change: print(f"{change.new.peak_prevalence:.1%} are ill at the peak"), "result")
    >>> explorer.incidence_level = 2
    77.2% are ill at the peak
    >>> explorer.close()
    """
    from idm_explore import widgets  # matplotlib and ipywidgets load only when a page is asked for.

    return widgets.explore(topic, **settings)


def dashboard(
    link: str | None = None, *, scenario: str | Disease | None = None, layout: Layout | None = None
) -> Dashboard:
    """Return all explorers as tabs, which share one scenario.

    Parameters
    ----------
    link : str, optional
        The state to open in, as from "Keep and share".
    scenario : str or Disease, optional
        What to start from without a link.
    layout : ipywidgets.Layout, optional
        As for any widget.

    Returns
    -------
    Dashboard
        A widget. ``board["surveys"]`` opens that tab, and returns its explorer.

    Examples
    --------
    >>> import idm_explore as idm
    >>> board = idm.dashboard(scenario="diabetes")
    >>> board["migration"].immigration = 5
    >>> board.link()
    '?v=1&tab=migration&scenario=diabetes&migration.immigration=5'
    >>> board.close()
    """
    from idm_explore import widgets

    return widgets.Dashboard(link=link, scenario=scenario, layout=layout)
