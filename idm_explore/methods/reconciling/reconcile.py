"""`reconcile`: from tables and assumptions, through the fit, to curves with bands."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from idm_explore.methods.age_groups import AgeGroups, FileFacts
from idm_explore.methods.reconciling.conflict import conflict
from idm_explore.methods.reconciling.disease import disease_maker
from idm_explore.methods.reconciling.estimates import Estimates
from idm_explore.methods.reconciling.evidence import Evidence, Precision, evidence, identified_ages
from idm_explore.methods.reconciling.fitting import Problem
from idm_explore.methods.reconciling.general_mortality import GeneralMortality
from idm_explore.methods.reconciling.notes import NOT_CONVERGED, notes_of, verdict_of, warnings_of
from idm_explore.methods.reconciling.result import Reconciliation, SourceFit
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.checks import PROPORTION, number, numbers, refuse_other_tables
from idm_explore.model.coverage import covers, exceeds, held_flat
from idm_explore.model.disease_parts import Surveyed
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, FitWarning, InputError
from idm_explore.model.rates import Rate, RateLike


def reconcile(
    prevalence: AgeGroups | Survey | Sequence[AgeGroups | Survey] | None = None,
    incidence: AgeGroups | None = None,
    deaths: AgeGroups | None = None,
    *,
    incidence_per: str = "healthy",
    remission: RateLike = 0.0,
    drift: float | str = 0.0,
    mortality: RateLike | None = None,
    population: AgeGroups | None = None,
    precision: Precision = None,
    smoothing: float | str = "auto",
    years: Sequence[float] | None = None,
    initial_prevalence: float | None = None,
) -> Reconciliation:
    """Find the prevalence, incidence and excess mortality that obey the model and fit the tables best.

    The model is dp/da = (1 − p)(i − p (f + g)) − r p, with the excess mortality f = m1 − m0 and the drift g. Give
    two or three kinds of table, from `read_table`. A table of mortality, remission or population that lacks ages
    gives a `DataWarning`, and a fit that does not converge a `FitWarning`.

    Parameters
    ----------
    prevalence : AgeTable, Survey, or a list of them, optional
        The proportion ill, in one survey or several.
    incidence : AgeTable, optional
        New cases per person-year.
    deaths : AgeTable, optional
        Deaths from the disease, per person-year of everyone, ill or not.
    incidence_per : "healthy" or "everyone"
        Whom the person-years of ``incidence`` count.
    remission : float, AgeTable or function of a
        Recoveries per person-year with the disease.
    drift : float or "fit"
        The yearly rise of logit p at one age: 0.02 for 2% a year.
    mortality : float, AgeTable or function of a, optional
        General mortality per person-year. It gives R, which is NaN beyond a life table.
    population : AgeTable, optional
        People by age group. It weights the ages within the groups of the other tables.
    precision : float or dict, optional
        The relative standard error of a table without counts or intervals (0.1 for 10%): one number, or one for
        each kind.
    smoothing : float or "auto"
        The weight of the penalty: 1 is light, and 1000 strong.
    years : list of float, optional
        The calendar year of each survey; by default its own.
    initial_prevalence : float, optional
        The proportion ill at the first age. It is fitted unless given.

    Returns
    -------
    Reconciliation
        Curves at ``ages`` (years), each with an ``estimate`` and a 95% band from ``lower`` to ``upper``:
        ``prevalence`` (a proportion), ``incidence`` (per healthy person-year), ``excess_mortality`` (per ill
        person-year), and if known ``R`` (a ratio) and ``drift`` (per year). ``verdict`` says whether the tables
        agree, ``conflict`` names one that does not, ``notes`` say what was assumed, and ``disease`` holds the rates
        for the sliders.

    Examples
    --------
    Where 10% are ill at every age, and the disease kills 5 in 1000 of everyone a year, f = 0.005 / 0.1. For the
    prevalence to stay level, i = p f.

    >>> import idm_explore as idm
    >>> lower, upper = [50, 60, 70, 80], [60, 70, 80, 90]
    >>> ill = idm.AgeTable(lower, upper, [0.1] * 4, "prevalence")
    >>> deaths = idm.AgeTable(lower, upper, [0.005] * 4, "deaths")
    >>> result = idm.reconcile(ill, deaths=deaths, precision=0.01)
    >>> print(f"f = {result.excess_mortality.estimate.mean():.3f}, i = {result.incidence.estimate.mean():.3f}")
    f = 0.050, i = 0.005
    """
    if incidence_per not in ("healthy", "everyone"):
        raise InputError(f"incidence_per is {incidence_per!r:.60}. Choose 'healthy' or 'everyone'.")
    if population is not None and not (isinstance(population, AgeGroups) and population.kind == "population"):
        raise InputError(
            f"population is {population!r:.60}. Give a table from read_table(..., 'population')."
        )
    fit_drift = isinstance(drift, str) and drift == "fit"
    g = None if fit_drift else number("drift", drift, -0.3, 0.3, "Give 0.02 for 2% a year, or 'fit'.")
    weight = None if smoothing == "auto" else number("smoothing", smoothing, 1e-3, 1e7, "Or give 'auto'.")
    if initial_prevalence is not None:
        initial_prevalence = number("initial_prevalence", initial_prevalence, 0, 0.99, PROPORTION)
    refuse_other_tables("mortality", mortality)
    refuse_other_tables("remission", remission)

    sources = _sources(prevalence, incidence, deaths, precision, years)
    ages, year = identified_ages(sources, fit_drift), _reference_year(sources)
    general = GeneralMortality(mortality, ages)
    first, last = min(each.lower[0] for each in sources), ages[-1] + 0.5
    recovery, remission_short = held_flat("The table of remission", remission, (first, last))
    r = Rate("remission", recovery, "a")
    too_short = remission_short + general.too_short(ages) + _population_too_short(population, first, last)
    problem = Problem(
        sources,
        year,
        among_healthy=incidence_per == "healthy",
        remission=lambda a: r(a=a),
        drift=g,
        mortality=general.at_any_age,
        population=population,
        initial=initial_prevalence,
    )

    with np.errstate(all="ignore"):
        fit = problem.fit(weight)
        m = general.where_known(ages)
        estimates = Estimates(problem, fit, ages)
        fits = estimates.sources()
        deviance, freedom = sum(each.deviance for each in fits.values()), estimates.freedom()
        survey, sex = _latest_survey(sources, fits, year), _sex_of(prevalence, incidence, deaths)
        make_disease = disease_maker(problem, fit, ages, year, r, general, survey, population, sex)
        result = Reconciliation(
            ages,
            prevalence=estimates.prevalence(),
            incidence=estimates.incidence(),
            excess_mortality=estimates.excess_mortality(),
            R=None if m is None else estimates.R(m),
            drift=estimates.drift() if fit_drift else None,
            R_if_incidence=() if m is None else estimates.R_if_incidence(m),
            sources=fits,
            deviance=deviance,
            freedom=freedom,
            conflict=conflict(problem, fit, deviance, freedom),
            converged=fit.converged,
            _make_disease=partial(make_disease, ()),
        )
        grave = list(warnings_of(result, problem, general))

    if incidence_per == "healthy" and incidence is not None and incidence.per_head:
        grave.append(
            "The table's incidence is per head, but was taken as per healthy person. Say that it counts everyone."
        )
    if not fit.converged:
        doubt(FitWarning(NOT_CONVERGED))
    for sentence in too_short:
        doubt(DataWarning(sentence))
    grave += too_short
    idle = []
    if precision is not None and all(each.counted for each in sources):
        idle.append("The precision has no effect, since all tables hold counts.")
    if incidence_per == "everyone" and incidence is None:
        idle.append(
            "incidence_per has no effect without a table of incidence: the result is per healthy person."
        )
    if incidence_per == "everyone" and incidence is not None:
        idle.append(
            "The table's incidence was taken as per head of everyone; the result is per healthy person."
        )
    notes = (*grave, *notes_of(result, problem), *idle)
    return replace(
        result,
        notes=notes,
        warnings=tuple(grave),
        verdict=verdict_of(result, problem),
        _make_disease=partial(make_disease, grave),
    )


def _population_too_short(population: AgeGroups | None, first: float, last: float) -> list[str]:
    if population is None or not exceeds((first, last), population.span):
        return []
    return [
        f"{covers('The population', population.span)}, so the weights within other age groups are a guess."
    ]


def _sources(
    prevalence: AgeGroups | Survey | Sequence[AgeGroups | Survey] | None,
    incidence: AgeGroups | None,
    deaths: AgeGroups | None,
    precision: Precision,
    years: Sequence[float] | None,
) -> list[Evidence]:
    """Return the surveys, then the incidence, then the deaths."""
    if prevalence is None:
        given = []
    elif isinstance(prevalence, Sequence) and not isinstance(prevalence, str | bytes):
        given = list(prevalence)
    else:
        given = [prevalence]
    dates = [None] * len(given) if years is None else np.ravel(numbers("years", years, -1e4, 1e4)).tolist()
    if len(dates) != len(given):
        raise InputError(f"years has {len(dates)} entries for {len(given)} surveys. Give one for each.")
    several = len(given) > 1
    surveys = []
    for k, (table, date) in enumerate(zip(given, dates, strict=True), start=1):
        name = f"prevalence {k}" if several else "prevalence"
        surveys.append(evidence(name, "prevalence", table, precision, date))
    if several and any(each.year is None for each in surveys):
        raise InputError(
            "The surveys do not all name their year. Give the year of each, as in years=[2004, 2008]."
        )

    tables = {"incidence": incidence, "deaths": deaths}
    rates = [evidence(kind, kind, table, precision) for kind, table in tables.items() if table is not None]
    on_model_time = any(each.year is not None and each.year < 1000 for each in surveys)
    if on_model_time:  # which cannot be compared with a calendar year
        rates = [each._replace(year=None) for each in rates]
    return surveys + rates


def _latest_survey(
    sources: Sequence[Evidence], fits: Mapping[str, SourceFit], year: float
) -> Surveyed | None:
    """Return the survey that a forecast starts from. One that names no year is of the curves' ``year``."""
    surveys = [each for each in sources if each.kind == "prevalence"]
    if not surveys:
        return None
    latest = max(surveys, key=lambda each: each.year or 0)
    table = fits[latest.name]
    return Surveyed(
        "the reconciled survey", table.ages.tolist(), table.observed.tolist(), latest.year or year
    )


def _sex_of(prevalence: object, *rates: object) -> str:
    """Return the sex that the tables name, if they agree."""
    tables = [*(prevalence if isinstance(prevalence, Sequence) else [prevalence]), *rates]
    named = {table.sex for table in tables if isinstance(table, FileFacts) and table.sex}
    return named.pop() if len(named) == 1 else ""


def _reference_year(sources: Sequence[Evidence]) -> float:
    """Return the date of the curves: that of the incidence, else of the deaths, else the mean of the surveys'."""
    survey_years = []
    for source in sources:
        if source.year is None:
            continue
        if source.kind != "prevalence":
            return float(source.year)
        survey_years.append(source.year)
    return float(np.mean(survey_years)) if survey_years else 2020.0
