"""`reconcile`: from tables and assumptions, through the fit, to curves with bands."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np

from idm_explore.methods.reconciling.conflict import conflict
from idm_explore.methods.reconciling.disease import disease_maker
from idm_explore.methods.reconciling.evidence import Evidence, Z, evidence, identified_ages
from idm_explore.methods.reconciling.fitting import STEP, Fit, Problem
from idm_explore.methods.reconciling.general_mortality import GeneralMortality
from idm_explore.methods.reconciling.notes import notes_of, warnings_of
from idm_explore.methods.reconciling.result import Curve, Reconciliation, SourceFit
from idm_explore.model.checks import PROPORTION, Array, number, numbers, refuse_other_tables
from idm_explore.model.coverage import covers, exceeds, held_flat
from idm_explore.model.doubts import collecting, doubt
from idm_explore.model.errors import DataWarning, FitWarning, InputError
from idm_explore.model.rates import Rate, RateLike


def reconcile(
    prevalence: Any = None,
    incidence: Any = None,
    deaths: Any = None,
    *,
    incidence_per: str = "healthy",
    remission: RateLike = 0.0,
    drift: float | str = 0.0,
    mortality: RateLike | None = None,
    population: Any = None,
    precision: float | Mapping[str, float] | None = None,
    smoothing: float | str = "auto",
    years: Sequence[float] | None = None,
    initial_prevalence: float | None = None,
) -> Reconciliation:
    """Find the prevalence, incidence and excess mortality that obey the model and fit the tables best.

    Give two or three tables from `read_table`; ``prevalence`` may also be a `Survey`, or a list of surveys, whose
    ``years`` default to their own. ``deaths`` are those from the disease, per head. ``incidence_per`` says whether its
    person-years count the "healthy" or "everyone". ``drift`` is the yearly rise of logit p at one age, or "fit".
    General ``mortality`` gives R, and the ``population`` weights ages within groups. ``precision`` is the relative
    standard error of a table without counts or intervals: one number, or one for each kind. ``smoothing`` is "auto" or
    the weight of the penalty (1 is light, 1000 strong). Prevalence at the first age is fitted unless given.

    A table of mortality, remission or population that lacks ages gives a `DataWarning`. R is NaN beyond a life table.
    """
    if incidence_per not in ("healthy", "everyone"):
        raise InputError(f"incidence_per is {incidence_per!r:.60}. Choose 'healthy' or 'everyone'.")
    if population is not None and getattr(population, "kind", None) != "population":
        raise InputError(
            f"population is {population!r:.60}. Give a table from read_table(..., 'population')."
        )
    g = (
        None
        if isinstance(drift, str) and drift == "fit"
        else number("drift", drift, -0.3, 0.3, "Give 0.02 for 2% a year, or 'fit'.")
    )
    weight = None if smoothing == "auto" else number("smoothing", smoothing, 1e-3, 1e7, "Or give 'auto'.")
    if initial_prevalence is not None:
        initial_prevalence = number("initial_prevalence", initial_prevalence, 0, 0.99, PROPORTION)
    refuse_other_tables("mortality", mortality)
    refuse_other_tables("remission", remission)
    sources = _sources(prevalence, incidence, deaths, precision, years)
    ages = identified_ages(sources, g is None)
    dated = [each for each in sources if each.year is not None]
    dated = [each for each in dated if each.kind != "prevalence"][:1] or dated
    year = float(np.mean([each.year or 0.0 for each in dated])) if dated else 2020.0
    general = GeneralMortality(mortality, ages)
    first, last = min(each.lower[0] for each in sources), ages[-1] + 0.5
    recovery, remission_short = held_flat("The table of remission", remission, (first, last))
    r, m = Rate("remission", recovery, "a"), general.at_any_age
    short = remission_short + general.too_short(ages) + _population_too_short(population, first, last)
    problem = Problem(
        sources,
        year,
        incidence_per == "healthy",
        lambda a: r(a=a),
        None if g is None else lambda a: g + 0 * a,
        m,
        population,
        initial_prevalence,
    )
    with np.errstate(all="ignore"):
        fit = problem.fit(weight)
        known_m = general.where_known(ages)
        curves = _curves(problem, fit, ages, known_m)
        of_incidence = np.concatenate(
            [np.full(each.values.size, each.kind == "incidence") for each in sources]
        )
        if_incidence = tuple(
            _curves(
                problem, problem.fit(weight, fit, problem.values * (1 + change * of_incidence)), ages, known_m
            )["R"].estimate
            for change in ((-0.05, 0.05) if known_m is not None and of_incidence.any() else ())
        )
        fits = _source_fits(problem, fit)
        deviance = sum(each.deviance for each in fits.values())
        jacobian = fit.point.jacobian
        groups = (
            np.sqrt(2 * problem.size * fit.point.means).clip(0, 1).sum()
        )  # those without cases add little
        freedom = groups - float(
            problem.precision(fit.point.means) @ np.vecdot(jacobian @ fit.covariance, jacobian)
        )
        result = Reconciliation(
            ages,
            **curves,
            R_if_incidence=if_incidence,
            sources=fits,
            deviance=deviance,
            freedom=freedom,
            conflict=conflict(problem, fit, deviance, freedom),
            converged=fit.converged,
            _make_disease=disease_maker(problem, fit, ages, year, r, general, remission_short),
        )
        grave = tuple(warnings_of(result, problem, general))
    if incidence_per == "healthy" and any(
        "whole population" in note for note in getattr(incidence, "notes", ())
    ):
        grave += (
            "The table's incidence is per head, but was taken as per healthy person. Say that it counts everyone.",
        )
    if not fit.converged:
        doubt(FitWarning(grave[0]))
    for sentence in short:
        doubt(DataWarning(sentence))
    grave += tuple(short)
    idle = []
    if precision is not None and all(each.counted for each in sources):
        idle.append("The precision has no effect, since all tables hold counts.")
    if incidence_per == "everyone" and incidence is None:
        idle.append(
            "incidence_per has no effect without a table of incidence: the result is per healthy person."
        )
    return replace(result, notes=(*grave, *notes_of(result, problem), *idle), warnings=grave)


def warnings_in_result() -> AbstractContextManager[list[Warning]]:
    """Let `reconcile` give no Python warnings, for a caller who shows the result's ``warnings`` itself."""
    return collecting(FitWarning, DataWarning)


def _population_too_short(population: Any, first: float, last: float) -> list[str]:
    if population is None or not exceeds((first, last), population.span):
        return []
    return [
        f"{covers('The population', population.span)}, so the weights within other age groups are a guess."
    ]


def _sources(prevalence: Any, incidence: Any, deaths: Any, precision: Any, years: Any) -> list[Evidence]:
    surveys = (
        list(prevalence) if isinstance(prevalence, list | tuple) else [prevalence] * (prevalence is not None)
    )
    dates = [None] * len(surveys) if years is None else np.ravel(numbers("years", years, -1e4, 1e4)).tolist()
    if len(dates) != len(surveys):
        raise InputError(f"years has {len(dates)} entries for {len(surveys)} surveys. Give one for each.")
    sources = [
        evidence(
            f"prevalence {k + 1}" if surveys[1:] else "prevalence", "prevalence", survey, precision, date
        )
        for k, (survey, date) in enumerate(zip(surveys, dates, strict=True))
    ]
    if surveys[1:] and any(each.year is None for each in sources):
        raise InputError(
            "The surveys do not all name their year. Give the year of each, as in years=[2004, 2008]."
        )
    rates = {"incidence": incidence, "deaths": deaths}
    others = [evidence(kind, kind, table, precision) for kind, table in rates.items() if table is not None]
    if any(
        (each.year or 1e3) < 1e3 or each.year == 0 for each in sources
    ):  # imaginary time fits no calendar year
        others = [each._replace(year=None) for each in others]
    return sources + others


def _curves(problem: Problem, fit: Fit, ages: Array, m: Array | None) -> dict[str, Any]:
    """Return the curves with Laplace bands, each on the scale where it is nearest to normal."""

    def curve(value: Array, jacobian: Array, back: Callable[[Array], Array]) -> Curve:
        margin = (Z * np.sqrt(np.vecdot(jacobian @ fit.covariance, jacobian).clip(0))).clip(0, 20)
        return Curve(ages, back(value), back(value - margin), back(value + margin))

    by_i, by_f, by_g = problem.basis(ages)
    node = np.rint((ages - problem.nodes[0]) / STEP).astype(int)
    p, dp, f = fit.point.p[node].clip(1e-30, 1 - 1e-12), fit.point.dp[node], np.exp(by_f @ fit.beta)
    R = None
    if m is not None:
        m0 = np.where(m > p * f, m - p * f, np.nan)
        R = curve(
            np.log(f / m0), (m[:, None] * by_f + f[:, None] * dp) / m0[:, None], lambda x: 1 + np.exp(x)
        )
    return {
        "prevalence": curve(np.log(p / (1 - p)), dp / (p * (1 - p))[:, None], lambda x: 1 / (1 + np.exp(-x))),
        "incidence": curve(by_i @ fit.beta, by_i, np.exp),
        "excess_mortality": curve(np.log(f), by_f, np.exp),
        "R": R,
        "drift": curve(by_g @ fit.beta, by_g, np.positive) if problem.curves == 3 else None,
    }


def _source_fits(problem: Problem, fit: Fit) -> dict[str, SourceFit]:
    ends = np.cumsum([each.values.size for each in problem.sources])[:-1]
    parts = (
        np.split(x, ends)
        for x in (fit.point.means, problem.deviances(fit.point.means, problem.values).clip(0))
    )
    return {
        each.name: SourceFit(
            each.kind,
            each.lower,
            each.upper,
            share @ (problem.nodes[1:] - STEP / 2),
            each.values,
            means,
            np.sign(each.values - means) * np.sqrt(deviances),
            float(deviances.sum()),
        )
        for each, share, means, deviances in zip(problem.sources, problem.shares, *parts, strict=True)
    }
