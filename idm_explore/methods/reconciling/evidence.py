"""The sources as counts by age group, the ages at which they identify the curves, and the weights within groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from idm_explore.methods.likelihood.fitting import normal_quantile
from idm_explore.model.checks import Array, number
from idm_explore.model.errors import InputError, NotApplicable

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
    counted: bool
    year: float | None

    @property
    def closed(self) -> Array:
        return np.where(np.isinf(self.upper), np.maximum(self.lower + 5, _OPEN_END), self.upper)


def evidence(name: str, kind: str, table: Any, precision: Any, year: float | None = None) -> Evidence:
    """Take an `AgeTable` with people, limits or a stated ``precision``, or a `Survey`."""
    if kind == "prevalence" and hasattr(table, "alive"):
        half = np.diff(table.ages) / 2 if table.ages.size > 1 else np.array([0.5])
        lower, upper = (
            table.ages - np.append(half[0], half)[: table.ages.size],
            table.ages + np.append(half, half[-1])[: table.ages.size],
        )
        return Evidence(
            name,
            kind,
            lower.clip(0),
            upper,
            table.prevalence,
            table.alive,
            True,
            table.t if year is None else year,
        )
    if getattr(table, "kind", None) not in (kind, "rate"):
        what = f"a table of {table.kind}" if hasattr(table, "kind") else f"{table!r:.60}"
        raise InputError(
            f"{name} is {what}. Give a table from read_table(..., {kind!r}), or an AgeTable of that kind."
        )
    values, people, limits = table.values, getattr(table, "people", None), getattr(table, "limits", None)
    precision = precision.get(kind) if isinstance(precision, Mapping) else precision
    if limits is None and people is None and precision is None:
        raise NotApplicable(
            f"The table of {name} has neither counts nor intervals, so nothing says how far to trust it. "
            "State its precision: 0.1 for a standard error of 10% of each value."
        )
    size: Any = people
    with np.errstate(all="ignore"):
        if limits is not None:
            error = np.where(
                limits[0] > 0, np.log(limits[1] / limits[0]), (limits[1] - limits[0]) / values
            ) / (2 * Z)
        elif people is None:
            error = np.full(values.size, number("precision", precision, 1e-4, 1, "Give 0.1 for 10%."))
        if limits is not None or people is None:
            size = (1 - values * (kind == "prevalence")) / (error**2 * values)
    keep = np.isfinite(size) & (size > 0)  # a zero has no relative error
    if keep.sum() < 3:
        raise NotApplicable(f"The table of {name} has {keep.sum()} usable age groups. Give at least three.")
    year = getattr(table, "year", None) if year is None else year
    columns = (np.asarray(column)[keep] for column in (table.lower, table.upper, values, size))
    return Evidence(name, kind, *columns, size is people, year)  # type: ignore[call-arg, arg-type]


def identified_ages(sources: Sequence[Evidence], fit_drift: bool) -> Array:
    """Return the middles of the single years at which the sources fix the curves, or refuse by rule.

    The model leaves two curves free, or three with the drift. Each kind of table fixes one, and so does a second date.
    """

    def curves_fixed(some: Sequence[Evidence]) -> int:
        dates = {each.year for each in some if each.kind == "prevalence"} - {None}
        return len({each.kind for each in some}) + (fit_drift and len(dates) > 1)

    kinds = [kind for kind in _WANTED if any(each.kind == kind for each in sources)]
    missing = " or ".join(words for kind, words in _WANTED.items() if kind not in kinds)
    if len(kinds) < 2:
        alone = f"{kinds[0].capitalize()} alone" if kinds else "No table"
        raise NotApplicable(
            f"{alone} {'cannot' if kinds else 'can'} tell how many fall ill from how many of the ill die. "
            f"Add {missing}."
            if kinds
            else "There is no table yet. Give at least two of prevalence, incidence and deaths from the disease."
        )
    if curves_fixed(sources) < 2 + fit_drift:
        second = ", or a survey of another year" * ("prevalence" in kinds)
        raise NotApplicable(
            f"{' and '.join(kinds).capitalize()} fit any drift equally well. Add {missing}{second}; or give the drift."
        )
    ages = np.arange(min(each.lower[0] for each in sources) + 0.5, max(each.closed[-1] for each in sources))
    ends = [each.upper[-1] if each.upper[-1] < np.inf else max(each.lower[-1] + 5, 100) for each in sources]
    known = [
        curves_fixed([each for each, end in zip(sources, ends, strict=True) if each.lower[0] < a < end])
        >= 2 + fit_drift
        for a in ages
    ]
    if sum(known) < 5:
        spans = ", ".join(f"{each.name} {each.lower[0]:g} to {each.closed[-1]:g}" for each in sources)
        raise NotApplicable(
            f"The tables share fewer than five years of age ({spans}). Give tables of the same ages."
        )
    return np.arange(ages[known][0], ages[known][-1] + 0.5)


def group_weights(source: Evidence, nodes: Array, people: Any, mortality: Any) -> Array:
    """Return each step's share of each group, shape (groups, steps).

    Within a group, ages are weighted by a survival curve, bent to the ``people`` (lower, upper, numbers) if any.
    """
    from scipy.interpolate import make_interp_spline  # slow to import

    middles = (nodes[1:] + nodes[:-1]) / 2
    hazard = mortality(middles) * np.diff(nodes)
    density = np.exp(np.maximum(hazard / 2 - hazard.cumsum(), -200))

    def within(lower: Array, upper: Array) -> Array:
        return (np.minimum(upper[:, None], nodes[1:]) - np.maximum(lower[:, None], nodes[:-1])).clip(
            0
        ) * density

    if people is not None:
        lower, upper, numbers = people
        whole = (
            (numbers > 0)
            & (lower >= nodes[0])
            & ((upper <= nodes[-1]) | np.isinf(upper) & (nodes[-1] >= np.maximum(lower + 5, 100)))
        )
        if whole.sum() > 1:
            shape = within(lower[whole], upper[whole])
            total = shape.sum(axis=1)
            bend = make_interp_spline(shape @ middles / total, np.log(numbers[whole] / total), k=1)
            density = density * np.exp(bend(middles))
    weights = within(source.lower, source.closed)
    return weights / weights.sum(axis=1, keepdims=True)
