"""The ill, grouped into *bands* by their age of onset. At the end of its step 3, a cohort has these bands:

    ill at the start │ step 0 │ step 1 │ step 2 │ step 3, whole │ step 3 again, in three ever narrower parts
    └──────────────── earlier bands ───────────┘└───────────────── the step's own bands ───────────────────┘

Each band is sampled at a few Gauss nodes. The narrow parts are for a disease that kills within months, whose
survivors are mostly the very newest cases. They count only at the end of step 3; later, the whole band does.
"""

from __future__ import annotations

import numpy as np

from idm_explore.model.quadrature import runs
from idm_explore.model.solver.steps import Spans

#: The borders of the narrow parts, as fractions θ of the step.
PARTS = np.array([0, 1 / 2, 7 / 8, 1])
# Where each of a step's own bands begins, and how long it is: the whole, and then the parts.
_OWN_BEGIN, _OWN_LENGTH = np.append(0, PARTS[:-1]), np.append(1, np.diff(PARTS))


class Bands:
    """The bands of all spans, in one list. Each holds the onsets from age ``earliest`` on, for so many ``years``."""

    def __init__(self, spans: Spans) -> None:
        lower, width, place = spans.lower, spans.upper - spans.lower, spans.place
        self.per_span = 1 + place + _OWN_BEGIN.size
        span, number = runs(self.per_span)
        self.span = span  #: of each band

        # 1. Band 0 holds those ill at the start, who share one onset.
        self.earliest, self.years = spans.onset[span], np.zeros(span.size)

        # 2. Band k + 1 covers step k of the family's ladder. Spans are sorted by family, and then by place.
        ladder, family = np.flatnonzero(spans.on_ladder), spans.family
        foot = np.searchsorted(family[ladder], family)  # where each span's family begins in `ladder`
        earlier = np.flatnonzero((number > 0) & (number <= place[span]))
        covered = ladder[foot[span[earlier]] + number[earlier] - 1]
        self.earliest[earlier], self.years[earlier] = lower[covered], width[covered]

        # 3. The rest are the step's own. `own` lists them, with a row for each span.
        self.own = np.flatnonzero(number > place[span]).reshape(place.size, -1)
        self.earliest[self.own] = lower[:, None] + np.outer(width, _OWN_BEGIN)
        self.years[self.own] = np.outer(width, _OWN_LENGTH)
