"""The sources as counts by age group, the ages at which they identify the curves, and the weights within groups."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from idm_explore.methods.age_groups import AgeGroups, FileFacts
from idm_explore.methods.likelihood.fitting import normal_quantile
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.model.checks import Array, number
from idm_explore.model.errors import InputError, NotApplicable

#: The relative standard error of a table without counts or intervals: one for all, or one for each kind.
Precision: TypeAlias = float | Mapping[str, float] | None

Z = normal_quantile(0.95)  # standard errors to the end of a 95% interval
_OPEN_END = 105.0
_WANTED = {
    "prevalence": "a survey of prevalence",
    "incidence": "a table of incidence",
    "deaths": "a table of deaths from the disease",
}


class Evidence(NamedTuple):
    """One table. ``size`` is its people or person-years, or as many as would give its precision."""

    name: str
    kind: str
    lower: Array
    upper: Array  #: may end in inf
    values: Array
    size: Array
    counted: bool  #: whether the size is a real count
    year: float | None

    @property
    def closed(self) -> Array:
        """The upper ends of the groups, with a finite one for an open group."""
        return np.where(np.isinf(self.upper), np.maximum(self.lower + 5, _OPEN_END), self.upper)


def evidence(
    name: str, kind: str, table: AgeGroups | Survey, precision: Precision, year: float | None = None
) -> Evidence:
    """Take an `AgeTable` with people, limits or a stated ``precision``, or a `Survey`."""
    if kind == "prevalence" and isinstance(table, Survey):
        return _from_survey(name, table, table.t if year is None else year)
    remedy = f"Give a table from read_table(..., {kind!r}), or an AgeTable of that kind."
    if not isinstance(table, AgeGroups):
        raise InputError(f"{name} is {table!r:.60}. {remedy}")
    if table.kind not in (kind, "rate"):
        raise InputError(f"{name} is a table of {table.kind}. {remedy}")

    people = limits = None
    if isinstance(table, FileFacts):
        people, limits = table.people, table.limits
        if year is None:
            year = table.year
    stated = precision.get(kind) if isinstance(precision, Mapping) else precision
    if limits is not None:
        size = _equivalent_size(kind, table.values, _relative_error(table.values, limits))
    elif people is not None:
        size = np.asarray(people)
    elif stated is not None:
        size = _equivalent_size(kind, table.values, number("precision", stated, 1e-4, 1, "Give 0.1 for 10%."))
    else:
        raise NotApplicable(
            f"The table of {name} has neither counts nor intervals, so nothing says how far to trust it. "
            "State its precision: 0.1 for a standard error of 10% of each value. If its people are a whole "
            "population, all of whom were examined, choose “sample size” for its counts."
        )
    keep = np.isfinite(size) & (size > 0)  # a zero has no relative error
    if keep.sum() < 3:
        raise NotApplicable(f"The table of {name} has {keep.sum()} usable age groups. Give at least three.")
    counted = people is not None and limits is None
    return Evidence(
        name, kind, table.lower[keep], table.upper[keep], table.values[keep], size[keep], counted, year
    )


def _from_survey(name: str, survey: Survey, year: float) -> Evidence:
    """A survey gives the middles of its groups. They are taken to meet halfway, and a lone one to be a year wide."""
    if survey.ages.size == 1:
        below = above = np.array([0.5])
    else:
        half_gaps = np.diff(survey.ages) / 2
        below, above = np.append(half_gaps[0], half_gaps), np.append(half_gaps, half_gaps[-1])
    lower, upper = (survey.ages - below).clip(0), survey.ages + above
    return Evidence(
        name, "prevalence", lower, upper, survey.prevalence, survey.alive, counted=True, year=year
    )


def _relative_error(values: Array, limits: Array) -> Array:
    """Return the relative standard error behind 95% limits, on the log scale unless the lower one is 0."""
    low, high = limits
    with np.errstate(all="ignore"):
        width = np.where(low > 0, np.log(high / low), (high - low) / values)
    return width / (2 * Z)


def _equivalent_size(kind: str, values: Array, relative_error: Array | float) -> Array:
    """Return the people (binomial) or person-years (Poisson) that would give this relative standard error."""
    with np.errstate(all="ignore"):
        if kind == "prevalence":
            return (1 - values) / (relative_error**2 * values)
        return 1 / (relative_error**2 * values)


def identified_ages(sources: Sequence[Evidence], fit_drift: bool) -> Array:
    """Return the middles of the single years at which the sources fix the curves, or refuse by rule.

    The model leaves two curves free, or three with the drift. Each kind of table fixes one, and so does a second date.
    """

    def fix_all_curves(some: Sequence[Evidence]) -> bool:
        fixed = len({each.kind for each in some})
        if not fit_drift:
            return fixed >= 2
        dates = {each.year for each in some if each.kind == "prevalence" and each.year is not None}
        if len(dates) > 1:
            fixed += 1
        return fixed >= 3

    kinds = [kind for kind in _WANTED if any(each.kind == kind for each in sources)]
    missing = " or ".join(words for kind, words in _WANTED.items() if kind not in kinds)
    if not kinds:
        raise NotApplicable(
            "There is no table yet. Give at least two of prevalence, incidence and deaths from the disease."
        )
    if len(kinds) == 1:
        raise NotApplicable(
            f"{kinds[0].capitalize()} alone cannot tell how many fall ill from how many of the ill die. "
            f"Add {missing}."
        )
    if not fix_all_curves(sources):
        if "prevalence" in kinds:
            missing += ", or a survey of another year"
        raise NotApplicable(
            f"{' and '.join(kinds).capitalize()} fit any drift equally well. Add {missing}; or give the drift."
        )
    ages = np.arange(min(each.lower[0] for each in sources) + 0.5, max(each.closed[-1] for each in sources))
    known = []
    for age in ages.tolist():
        if fix_all_curves([each for each in sources if _speaks_of(each, age)]):
            known.append(age)
    if len(known) < 5:
        spans = ", ".join(f"{each.name} {each.lower[0]:g} to {each.closed[-1]:g}" for each in sources)
        raise NotApplicable(
            f"The tables share fewer than five years of age ({spans}). Give tables of the same ages."
        )
    return np.arange(known[0], known[-1] + 0.5)


def _speaks_of(source: Evidence, age: float) -> bool:
    """Say whether the age lies within the table. An open group speaks of five years, and at least up to 100."""
    end = source.upper[-1]
    if end == np.inf:
        end = max(source.lower[-1] + 5, 100)
    return source.lower[0] < age < end


def group_weights(
    source: Evidence, nodes: Array, population: AgeGroups | None, mortality: Callable[[Array], Array]
) -> Array:
    """Return each step's share of each group, shape (groups, steps).

    Within a group, ages are weighted by a survival curve, bent to the ``population`` or else to the source's counts.
    """
    middles = (nodes[1:] + nodes[:-1]) / 2
    hazard = mortality(middles) * np.diff(nodes)
    density = np.exp(np.maximum(hazard / 2 - hazard.cumsum(), -200))
    if population is not None:
        density = _bent(density, nodes, population.lower, population.upper, population.values)
    elif source.counted:
        density = _bent(density, nodes, source.lower, source.upper, source.size)
    weights = _overlap(source.lower, source.closed, nodes) * density
    return weights / weights.sum(axis=1, keepdims=True)


def _overlap(lower: Array, upper: Array, nodes: Array) -> Array:
    """Return the years that each group shares with each step between the nodes, shape (groups, steps)."""
    start, end = np.maximum(lower[:, None], nodes[:-1]), np.minimum(upper[:, None], nodes[1:])
    return (end - start).clip(0)


def _bent(density: Array, nodes: Array, lower: Array, upper: Array, people: Array) -> Array:
    """Scale the density of each step, so that it follows the people of the groups that lie within the nodes."""
    from scipy.interpolate import make_interp_spline  # slow to import

    open_and_covered = np.isinf(upper) & (nodes[-1] >= np.maximum(lower + 5, 100))
    usable = (people > 0) & (lower >= nodes[0]) & ((upper <= nodes[-1]) | open_and_covered)
    if usable.sum() < 2:
        return density
    middles = (nodes[1:] + nodes[:-1]) / 2
    weights = _overlap(lower[usable], upper[usable], nodes) * density
    totals = weights.sum(axis=1)
    mean_ages = weights @ middles / totals
    log_scale = make_interp_spline(mean_ages, np.log(people[usable] / totals), k=1)
    return density * np.exp(log_scale(middles))
