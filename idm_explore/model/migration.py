"""Immigration and emigration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array
from idm_explore.model.rates import Rate, RateLike


class Stream(NamedTuple):
    """People who arrive (sign +1) or leave (sign −1), and the prevalence among them."""

    sign: int
    rate: Rate
    prevalence: Rate


class Migration:
    """μ = φ₊ (p₊ − p) − φ₋ (p₋ − p), the yearly change in prevalence that migration makes.

    Ill migrants have the durations of the ill residents of their age, or duration 0 where there are none.

    Parameters
    ----------
    immigration, emigration : float, AgeTable or function of t and a
        φ₊ and φ₋, the people who arrive and who leave, per resident and year.
    immigrant_prevalence, emigrant_prevalence : float, AgeTable or function of t, a and p, optional
        p₊ and p₋, the proportion of them who are ill. One that is left out is that of the residents, and a function
        may take theirs as ``p``.

    Examples
    --------
    Nobody falls ill here, but a tenth of those who arrive are ill: p = 0.1 (1 − exp(−0.02 a)).

    >>> import idm_explore as idm
    >>> arrivals = idm.Migration(immigration=0.02, immigrant_prevalence=0.1)
    >>> model = idm.Model(0, idm.Mortality(m0=0.01, R=1), migration=arrivals)
    >>> round(float(model.prevalence(2020, 50)), 4)
    0.0632
    """

    def __init__(
        self,
        immigration: RateLike = 0.0,
        emigration: RateLike = 0.0,
        immigrant_prevalence: RateLike | None = None,
        emigrant_prevalence: RateLike | None = None,
    ) -> None:
        self.immigration = Rate("immigration", immigration)
        self.emigration = Rate("emigration", emigration)
        #: Only migrants who differ from the residents change anything.
        self.streams: list[Stream] = []
        for sign, rate, name, given in (
            (1, self.immigration, "immigrant_prevalence", immigrant_prevalence),
            (-1, self.emigration, "emigrant_prevalence", emigrant_prevalence),
        ):
            if given is None:
                continue
            prevalence = Rate(name, given, "tap", high=1)  # checked even if nobody moves
            if not rate.is_zero:
                self.streams.append(Stream(sign, rate, prevalence))

    def __repr__(self) -> str:
        rates = [self.immigration, self.emigration, *(stream.prevalence for stream in self.streams)]
        return f"Migration({', '.join(f'{rate.name}={rate!r}' for rate in rates)})"

    def term(self, t: ArrayLike, a: ArrayLike, p: Array | float) -> Array:
        """Return μ, per year, where the residents' prevalence is p."""
        mu = np.zeros(np.broadcast(t, a, p).shape)
        for sign, rate, prevalence in self.streams:
            mu += sign * rate(t, a) * (prevalence(t, a, p=p) - p)
        return mu
