"""Immigration and emigration."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.rates import Rate, RateLike


class Stream(NamedTuple):
    """People who arrive (sign +1) or leave (sign −1), and the prevalence among them."""

    sign: int
    rate: Rate
    prevalence: Rate


class Migration:
    """μ = φ₊ (p₊ − p) − φ₋ (p₋ − p), the yearly change in prevalence that migration makes.

    ``immigration`` φ₊ and ``emigration`` φ₋ are per resident and year. A migrant prevalence left out is
    that of the residents, and a function for it may take theirs as ``p``. Ill migrants have the durations
    of the ill residents of their age, or duration 0 where there are none.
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
        self.streams = [
            Stream(sign, rate, Rate(name, prevalence, "tap", high=1))
            for sign, rate, name, prevalence in (
                (1, self.immigration, "immigrant_prevalence", immigrant_prevalence),
                (-1, self.emigration, "emigrant_prevalence", emigrant_prevalence),
            )
            if prevalence is not None
        ]
        self.streams = [stream for stream in self.streams if stream.rate.source != 0]

    def __repr__(self) -> str:
        rates = [self.immigration, self.emigration, *(stream.prevalence for stream in self.streams)]
        return f"Migration({', '.join(f'{rate.name}={rate!r}' for rate in rates)})"

    def term(self, t: Any, a: Any, p: Any) -> Array:
        """Return μ, per year, where the residents' prevalence is p."""
        mu = np.zeros(np.broadcast(t, a, p).shape)
        for sign, rate, prevalence in self.streams:
            mu += sign * rate(t, a) * (prevalence(t, a, p=p) - p)
        return mu
