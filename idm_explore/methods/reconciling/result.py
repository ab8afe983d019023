"""What `reconcile` returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from idm_explore.methods.reconciling.conflict import Conflict
from idm_explore.model.checks import Array
from idm_explore.model.disease import Disease
from idm_explore.model.results import Result, Table

if TYPE_CHECKING:
    import pandas as pd

CURVES = "prevalence", "incidence", "excess_mortality", "R", "drift"


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Table):
    """An estimate by age, with its pointwise 95% band."""

    ages: Array
    estimate: Array
    lower: Array
    upper: Array

    _columns = ("ages", "estimate", "lower", "upper")


@dataclass(frozen=True, eq=False, repr=False)
class SourceFit(Table):
    """One table beside the fit. A residual is in standard errors, and above 0 where the table is the higher."""

    kind: str
    lower: Array
    upper: Array
    ages: Array  #: the mean age of each group
    observed: Array
    fitted: Array
    residuals: Array
    deviance: float

    _columns = ("lower", "upper", "observed", "fitted", "residuals")


@dataclass(frozen=True, eq=False, repr=False)
class Reconciliation(Result):
    """Curves at ``ages``: incidence among the healthy, and the excess m1 − m0, both per person-year.

    ``R`` needs general mortality, and ``drift`` is None unless fitted. ``R_if_incidence`` is R with 5% less and with 5%
    more in the table of incidence. Chance alone gives a ``deviance`` of about ``freedom``. ``warnings`` are those
    of the ``notes`` that may change a conclusion, and the ``verdict`` says in a sentence whether the tables agree.
    """

    ages: Array
    prevalence: Curve = field(repr=False)
    incidence: Curve = field(repr=False)
    excess_mortality: Curve
    R: Curve | None = field(repr=False)
    drift: Curve | None = field(repr=False)
    R_if_incidence: tuple[Array, ...] = field(repr=False)
    sources: Mapping[str, SourceFit] = field(repr=False)
    deviance: float
    freedom: float
    conflict: Conflict | None
    converged: bool
    _make_disease: Callable[[], Disease] = field(repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = field(default=(), repr=False)
    verdict: str = field(default="", repr=False)

    @cached_property
    def disease(self) -> Disease:
        """The fitted rates, held fixed over time, for the sliders."""
        return self._make_disease()

    @property
    def surest(self) -> int:
        """The place in ``ages`` where the band of the excess mortality is narrowest."""
        return int(np.argmin(self.excess_mortality.upper / self.excess_mortality.lower))

    def columns(self) -> dict[str, Array]:
        """Return all curves by name, with their limits.

        Returns
        -------
        dict of arrays
            "age" in years; each curve that exists, such as "incidence", "incidence_lower" and "incidence_upper", in
            the units of `reconcile`; and the two arrays of ``R_if_incidence``, if any.
        """
        columns = {"age": self.ages}
        for name in CURVES:
            if (curve := getattr(self, name)) is not None:
                columns |= {name: curve.estimate, f"{name}_lower": curve.lower, f"{name}_upper": curve.upper}
        if self.R_if_incidence:
            less, more = self.R_if_incidence
            columns |= {"R_with_5%_less_incidence": less, "R_with_5%_more_incidence": more}
        return columns

    def to_frame(self) -> pd.DataFrame:
        """Return `columns` as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.columns())
