"""General mortality in a reconciliation: it gives R where it is known, and weights the ages within all groups."""

from __future__ import annotations

import numpy as np

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.model.checks import Array
from idm_explore.model.coverage import Span, covers
from idm_explore.model.errors import InputError
from idm_explore.model.rates import Rate, RateLike


def typical_mortality(a: Array) -> Array:
    """A Gompertz curve with a life expectancy of about 80, for where no mortality is given."""
    return np.exp(-10.6 + 0.096 * a)


class GeneralMortality:
    """The user's ``mortality``, if any, for curves at ``ages``. A life table is known over its ``span`` alone."""

    def __init__(self, mortality: RateLike | None, ages: Array) -> None:
        self.given = mortality is not None
        self.rate = Rate("mortality", typical_mortality if mortality is None else mortality, "a")
        self.span: Span = (0.0, np.inf)
        #: The age from which a life table has one open group.
        self.open_from = np.inf
        if isinstance(mortality, AgeGroups):
            self.span = mortality.span
            if np.isinf(mortality.upper[-1]):
                self.open_from = mortality.lower[-1]
        first = ages[0] - 0.5
        remedy = "Give a life table of their ages, such as idm.general_mortality(country, sex)."
        if ages[0] < self.span[0]:
            raise InputError(
                f"The general mortality begins at age {self.span[0]:g}, and the tables at {first:g}. {remedy}"
            )
        if self.span[1] < first + 5:
            raise InputError(
                f"The general mortality ends at age {self.span[1]:g}, and the tables begin at {first:g}. {remedy}"
            )

    def at_any_age(self, a: Array) -> Array:
        """Return m for the weights. Beyond a life table it goes on rising with age as is typical."""
        nearest = np.clip(a, *self.span)
        return self.rate(a=nearest) * (typical_mortality(a) / typical_mortality(nearest))

    def where_known(self, ages: Array) -> Array | None:
        """Return m for R, which is NaN beyond a life table."""
        return np.where(ages <= self.span[1], self.at_any_age(ages), np.nan) if self.given else None

    def too_short(self, ages: Array) -> list[str]:
        """Return a warning if the life table ends before the ``ages`` do."""
        if ages[-1] <= self.span[1]:
            return []
        return [
            f"{covers('The life table', self.span)}, so there is no R at older ages. "
            f"Give one that reaches age {ages[-1] + 0.5:g}."
        ]
