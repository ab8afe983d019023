"""What a reconciliation cannot tell, in plain words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from idm_explore.methods.reconciling.conflict import Conflict
from idm_explore.methods.reconciling.fitting import Problem
from idm_explore.methods.reconciling.general_mortality import GeneralMortality
from idm_explore.methods.reconciling.result import Reconciliation
from idm_explore.model.checks import Array

NOT_CONVERGED = "The fit did not converge, so do not rely on it. Check the tables' units, or smooth more."
_WILD_R = 10
_TOO_CLOSE = 0.002  # the chance of so low a deviance, below which the errors cannot be as stated


def verdict_of(r: Reconciliation, problem: Problem) -> str:
    """Say whether the tables agree."""
    from scipy.special import chdtr  # slow to import

    if not r.converged:
        return "There is no telling whether the sources agree, since the fit did not converge."
    if r.conflict is not None:
        return "The sources do not agree."
    if len(r.sources) <= problem.curves:
        sources = "two sources" if problem.curves == 2 else "three sources and a fitted drift"
        return f"There is no telling: with {sources}, nothing is left over to check them."
    if chdtr(max(r.freedom, 1), r.deviance) < _TOO_CLOSE:
        return "The sources agree, and more closely than chance allows: if one model made them, that is no check."
    return "The sources agree as well as chance allows."


def warnings_of(r: Reconciliation, problem: Problem, general: GeneralMortality) -> Iterator[str]:
    """Yield what may change a conclusion."""
    kinds, f, k = {each.kind for each in r.sources.values()}, r.excess_mortality, r.surest
    if not r.converged:
        yield NOT_CONVERGED
    if r.conflict is not None:
        yield _conflict_in_words(r.conflict, r.deviance, r.freedom)
    if kinds == {"prevalence", "incidence"} and not problem.fits_drift:
        yield (
            "With prevalence and incidence alone, a calendar trend is taken for mortality, and the fit still looks "
            "good. Each 1% a year of drift left out adds 1 per 100 to the excess: "
            f"{0.01 / f.estimate[k]:,.0%} of it at "
            f"age {r.ages[k]:g}. Add deaths, or a second survey and fit the drift."
        )
    if "prevalence" not in kinds and problem.initial is None and problem.nodes[0] > 1:
        yield (
            f"No table says how many are ill at age {problem.nodes[0]:g}, so the first years rest on the curves being "
            "smooth. Add a survey, or give initial_prevalence."
        )
    if (vague := f.upper > 100 * f.lower).any():
        yield (
            f"At {_ages(r.ages[vague])} the excess mortality may be near 0, or is barely measured. A band on the "
            "log scale says nothing there."
        )
    if r.R is None:
        return
    causes = "Check the life table and the units."
    if {"prevalence", "incidence"} <= kinds:  # whatever else takes people out of the ill looks like death
        remission = "too low a remission" if problem.remission.any() else "remission (none is assumed)"
        causes = f"The cause may be {remission}, a calendar trend, the life table, or a unit."
    if (lost := np.isnan(r.R.estimate) & (r.ages <= general.span[1])).any():
        yield f"At {_ages(r.ages[lost])} the excess deaths exceed all deaths, so there is no R. {causes}"
    elif "deaths" not in kinds and (wild := r.R.estimate > _WILD_R).any():
        yield f"At {_ages(r.ages[wild])} R is above {_WILD_R}, which few diseases reach. {causes}"
    if (opened := r.ages > general.open_from).any():
        yield (
            f"The life table has one rate for all from age {general.open_from:g}, so R at {_ages(r.ages[opened])} is "
            "too low at first, and then too high. Give a life table with finer groups."
        )


def _conflict_in_words(conflict: Conflict, deviance: float, freedom: float) -> str:
    first, end = conflict.ages
    direction = "high" if conflict.factor > 1 else "low"
    suspect = f"the {conflict.source}: too {direction} from age {first:g}"
    if end < np.inf:
        suspect += f" to {end:g}"

    rivals = [f"the {name}" for name in conflict.rivals if name != "drift"]
    if "drift" in conflict.rivals:
        rivals.append(f"a drift of about {conflict.drift:+.1%} a year more")
    if rivals:
        cause = f"The data cannot tell why. It may be {suspect}; or {'; or '.join(rivals)}."
    else:
        cause = f"The likeliest culprit is {suspect}."

    if deviance > 1.3 * freedom:
        misfit = f"(deviance {deviance:,.0f}, where chance gives about {freedom:.0f})"
    else:
        misfit = "in a run of ages"
    return f"The sources conflict {misfit}, so the bands are too narrow. {cause}"


def notes_of(r: Reconciliation, problem: Problem) -> Iterator[str]:
    """Yield what was assumed."""
    kinds, k = {each.kind for each in r.sources.values()}, r.surest
    if r.R is not None and r.R_if_incidence and np.isfinite(r.R.estimate[k]):
        less, more = (each[k] for each in r.R_if_incidence)
        yield (
            f"R at age {r.ages[k]:g} is {r.R.estimate[k]:.2f}; with 5% less incidence it would be {less:.2f}, and "
            f"with 5% more {more:.2f}."
        )
    if len(kinds) == 2 and len(r.sources) == problem.curves:
        yield "No source is left over to check the others, so a good fit does not show that they are right."
    if not problem.remission.any():
        yield "No remission is assumed."
    if "deaths" in kinds:
        yield "All excess deaths of the ill are taken to be coded to the disease."
    if not all(each.counted for each in problem.sources):
        yield "Errors are taken as independent between ages. If they come from a model, the bands are too narrow."
    if not problem.by_population and any(
        not each.counted and (each.closed - each.lower).max() > 1 for each in problem.sources
    ):
        yield "Within groups, ages are weighted by survival alone. Give the population for better weights."
    if np.ptp(problem.later) > 3 and not problem.fits_drift and problem.given_drift == 0:
        yield f"The tables lie {np.ptp(problem.later):g} years apart, and nothing is taken to change between them."


def _ages(middles: Array) -> str:
    runs = np.split(middles, np.flatnonzero(np.diff(middles) > 1.5) + 1)
    return "ages " + ", ".join(f"{run[0] - 0.5:g} to {run[-1] + 0.5:g}" for run in runs)
