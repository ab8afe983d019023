"""Values by age group, usable as a rate, a prevalence or a population."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.coverage import warn_beyond
from idm_explore.model.errors import InputError
from idm_explore.model.results import Table

if TYPE_CHECKING:
    import pandas as pd
    from scipy.interpolate import PPoly

KINDS = ("rate", "ratio", "incidence", "mortality", "deaths", "prevalence", "population")
OLDEST_NEEDED = 100  # a population may end at this age, since so few are older
_PLURAL = {"rate": "rates", "ratio": "ratios"}
_ROUNDS = 6  # of adjusting a population's curve to its totals; what is left is scaled away


@dataclass(frozen=True, eq=False, repr=False, init=False)
class AgeTable(Table):
    """One value for each age group ``lower <= a < upper``, in rising order of age.

    A table can be called with ages, and so serves wherever a rate, a prevalence or a population does.

    Parameters
    ----------
    lower, upper : array_like
        The age at which each group starts, and before which it ends, in years: 60-64 is 60 to 65.
        The last ``upper`` may be ``inf``. That open group counts as being as wide as the one before it, and at
        least five years: after 90-94, the group 95+ is 95-99 and stands at age 97.5. The open group of a
        population reaches at least age 100.
    values : array_like
        Rates are per person-year, a prevalence is a proportion, and a population is people per group.
    kind : str
        "rate", "ratio", "incidence", "mortality", "deaths" (from a disease), "prevalence" or "population".
    curve : {"means", "midpoints"}
        How a rate runs within its groups. With "means" its average over each group is the group's value. With
        "midpoints" it is linear between the groups' middles, as in the papers; so is any prevalence.
    per_head : bool
        Whether an incidence is known to count everyone's person-years, and not only those of the healthy.
        It changes no value.

    Examples
    --------
    >>> import idm_explore as idm
    >>> prevalence = idm.AgeTable([60, 70], [70, 80], [0.02, 0.06], "prevalence")
    >>> prevalence.midpoints.tolist()
    [65.0, 75.0]
    >>> round(float(prevalence(70)), 3)
    0.04
    """

    lower: np.ndarray
    upper: np.ndarray
    values: np.ndarray
    kind: str
    curve: str = field(repr=False)
    per_head: bool = field(default=False, repr=False, kw_only=True)

    _columns = ("lower", "upper", "values")

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        values: ArrayLike,
        kind: str = "rate",
        *,
        curve: str = "means",
        per_head: bool = False,
    ) -> None:
        for name, column in zip(self._columns, (lower, upper, values), strict=True):
            object.__setattr__(self, name, _column(name, column))
        object.__setattr__(self, "kind", kind)
        object.__setattr__(self, "curve", curve)
        object.__setattr__(self, "per_head", per_head)
        self.__post_init__()
        self._check()

    @property
    def midpoints(self) -> np.ndarray:
        """The age that stands for each group."""
        return (self.lower + self._closed_upper) / 2

    @property
    def span(self) -> tuple[float, float]:
        """The ages that the table covers. An open last group has no end."""
        return float(self.lower[0]), float(self.upper[-1])

    def __call__(self, a: ArrayLike) -> np.ndarray:
        """Return the value at ages ``a``, on the table's ``curve``. Beyond its ends that is flat, and warns.

        Parameters
        ----------
        a : array_like
            Ages, in years.

        Returns
        -------
        ndarray
            Values in the table's unit, in the shape of ``a``. A population gives the people in the single year
            of age that holds ``a`` (see `single_ages`), and refuses ages that it does not cover.

        Examples
        --------
        >>> import idm_explore as idm
        >>> population = idm.AgeTable([60], [70], [1000], "population")
        >>> population([60, 64.5]).round().tolist()
        [100.0, 100.0]
        """
        a = np.asarray(a, dtype=float)
        if self.kind != "population":
            warn_beyond(f"The table of {_PLURAL.get(self.kind, self.kind)}", a, self.span)
            if self.curve == "midpoints" or self.kind == "prevalence" or self.values.size == 1:
                return np.interp(a, self.midpoints, self.values)
            return np.maximum(self._slope(np.clip(a, self.lower[0], self._closed_upper[-1])), 0)
        self._refuse_ages(a)
        people = np.append(self._single_ages.values, 0.0)  # nobody outlives the open group
        return people[np.minimum(a - self.lower[0], people.size - 1).astype(int)]

    def to_frame(self) -> pd.DataFrame:
        """Return the columns as a pandas DataFrame, which `read_table` reads back.

        Returns
        -------
        pandas.DataFrame
            A row for each group: ``lower`` and ``upper`` in years, and ``values`` in the table's unit.

        Examples
        --------
        >>> import idm_explore as idm
        >>> frame = idm.AgeTable([60, 70], [70, 80], [0.02, 0.05], "prevalence").to_frame()
        >>> frame["values"].tolist()
        [0.02, 0.05]
        >>> idm.read_table(frame, "prevalence").upper.tolist()
        [70.0, 80.0]
        """
        frame = super().to_frame()
        frame.attrs["kind"] = self.kind
        return frame

    def people_between(self, edges: ArrayLike) -> np.ndarray:
        """Return the people of a population between successive ages.

        Parameters
        ----------
        edges : array_like, shape (n,)
            Rising ages, in years. The middle between each two must lie within the table.

        Returns
        -------
        ndarray, shape (n − 1,)
            People. Those of one year of age (see `single_ages`) are spread evenly over that year.

        Examples
        --------
        >>> import idm_explore as idm
        >>> population = idm.AgeTable([60], [70], [1000], "population")
        >>> population.people_between([60, 62.5, 70]).round().tolist()
        [250.0, 750.0]
        """
        edges = np.asarray(edges, dtype=float)
        self._refuse_ages((edges[1:] + edges[:-1]) / 2)
        inner = edges[0] + 0.5, edges[-1] - 0.5  # the class around a whole age may reach half a year beyond
        warn_beyond("The population", inner, self.span)
        return np.diff(np.interp(edges, *self._people_below))

    def single_ages(self) -> AgeTable:
        """Split a population into single years of age: smooth, never negative, with each group's total kept.

        The logarithm of the people per year follows a shape-preserving cubic through the groups' midpoints,
        and a straight line beyond them. Its heights are adjusted until each group has its total.

        Returns
        -------
        AgeTable
            A population whose groups are one year wide.

        Examples
        --------
        >>> import idm_explore as idm
        >>> population = idm.AgeTable([60, 62], [62, 64], [1200, 300], "population")
        >>> population.single_ages().values.round().tolist()
        [800.0, 400.0, 200.0, 100.0]
        """
        return self._single_ages

    def _refuse_ages(self, a: np.ndarray) -> None:
        outside = ~((a >= self.lower[0]) & (a < self.upper[-1]))
        if outside.any():
            raise InputError(
                f"The population has no age {a[outside][0]:g}; "
                f"keep to ages from {self.lower[0]:g} to below {self.upper[-1]:g}."
            )

    @cached_property
    def _people_below(self) -> tuple[np.ndarray, np.ndarray]:
        """Whole ages, and the people of a population who are younger."""
        years = self._single_ages
        return np.append(years.lower, years.upper[-1]), np.append(0, years.values.cumsum())

    @cached_property
    def _slope(self) -> PPoly:
        """The derivative of a shape-preserving cubic through the cumulative rate, which never falls."""
        from scipy.interpolate import PchipInterpolator  # slow to import

        edges = np.union1d(self.lower.round(9), self._closed_upper.round(9))
        means = np.interp((edges[1:] + edges[:-1]) / 2, self.midpoints, self.values)  # also fills any gap
        return PchipInterpolator(edges, np.append(0, np.cumsum(means * np.diff(edges)))).derivative()

    @cached_property
    def _single_ages(self) -> AgeTable:
        from scipy.interpolate import PchipInterpolator  # slow to import

        if self.kind != "population":
            raise InputError(f"kind is {self.kind!r}, and only a population can be split; call table(ages).")
        edges = np.append(self.lower, self._closed_upper[-1])
        self._refuse(self._closed_upper != edges[1:], "is followed by a gap; add the missing ages")
        whole = edges % 1 == 0
        only_infants_split = whole[[0, -1]].all() and whole[edges >= 2].all() and 1 in edges
        if only_infants_split and not whole.all():
            starts = np.flatnonzero(whole[:-1])
            ends = np.append(edges[starts[1:]], self.upper[-1])
            merged = AgeTable(edges[starts], ends, np.add.reduceat(self.values, starts), "population")
            return merged.single_ages()
        self._refuse(~(whole[:-1] & whole[1:]), "cannot be split into years; use whole ages")
        ages, widths = np.arange(edges[0], edges[-1]), np.diff(edges).astype(int)
        starts = np.cumsum(widths) - widths
        fewest = 1e-6 * self.values.max() + 1e-300  # an empty group has no logarithm
        wanted = np.log(np.maximum(self.values, fewest))
        heights, shape = wanted - np.log(widths), np.ones(ages.size)
        inside = np.clip(ages + 0.5, self.midpoints[0], self.midpoints[-1])
        for _ in range(_ROUNDS if widths.size > 1 else 0):
            curve = PchipInterpolator(self.midpoints, heights)
            shape = np.exp(np.clip(curve(inside) + curve(inside, 1) * (ages + 0.5 - inside), -300, 300))
            heights += wanted - np.log(np.add.reduceat(shape, starts))
        people = shape * np.repeat(self.values / np.add.reduceat(shape, starts), widths)
        return AgeTable(ages, ages + 1, people, "population")

    @cached_property
    def _closed_upper(self) -> np.ndarray:
        """The upper ages, with an end for an open group."""
        width = 5.0
        if self.lower.size > 1:
            width = max(width, self.upper[-2] - self.lower[-2])
        end = self.lower[-1] + width
        if self.kind == "population":
            end = max(end, OLDEST_NEEDED)
        return np.where(np.isinf(self.upper), end, self.upper)

    def _check(self) -> None:
        lower, upper, values = self.lower, self.upper, self.values
        if self.kind not in KINDS:
            raise InputError(f"kind is {self.kind!r}; choose one of {', '.join(map(repr, KINDS))}.")
        if self.curve not in ("means", "midpoints"):
            raise InputError(f"curve is {self.curve!r:.60}; choose 'means' or 'midpoints'.")
        if not lower.size == upper.size == values.size:
            raise InputError(
                f"lower, upper and values have {lower.size}, {upper.size} and {values.size} entries; "
                "give one of each for every age group."
            )
        self._refuse(~(np.isfinite(lower) & (lower >= 0)), "must start at a finite age of 0 or more")
        self._refuse(~(upper > lower), "must end after it starts; upper is exclusive, so 60-64 is 60 to 65")
        self._refuse(upper[:-1] > lower[1:], "runs past the start of the next; sort them and remove overlaps")
        self._refuse(~(np.isfinite(values) & (values >= 0)), "needs a finite value of 0 or more")
        if self.kind == "prevalence":
            self._refuse(values > 1, "has a prevalence above 1; give a proportion, not a percentage")

    def _refuse(self, bad: np.ndarray, reason: str) -> None:
        if bad.any():
            k = bad.argmax()
            raise InputError(
                f"The age group {self.lower[k]:g} to {self.upper[k]:g} (value {self.values[k]:g}) {reason}."
            )


def _column(name: str, column: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(column, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a list of numbers ({error}).") from None
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} has shape {array.shape}; give a list with one number for each age group.")
    return array


def group_label(lower: float, upper: float) -> str:
    """Write an age group as a reader expects it: 60–64, 85+."""
    if np.isinf(upper):
        return f"{lower:g}+"
    if lower % 1 or upper % 1:
        return f"{lower:.4g} to under {upper:.4g}"
    if upper == lower + 1:
        return f"{lower:g}"
    return f"{lower:g}–{upper - 1:g}"
