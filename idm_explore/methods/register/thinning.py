"""Draw ages of events from hazards by thinning.

Candidates are drawn from a step function that lies above the hazard, and each is kept with probability
hazard / bound. That is exact for any such bound, so there is no step size and no bias at a jump.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from idm_explore.model.checks import Array, Index, Mask
from idm_explore.model.errors import InputError

_CELL = 0.25  # years of age for which a bound is constant
_INSIDE = _CELL * np.array([1e-9, 1 - 1e-9])  # so that a jump on the border of a cell costs nothing
_COHORT, _ENTRY = 10.0, 2.0  # people share a bound if born, and fallen ill, within so many years
_BANDS = np.r_[0:80:40, 80:150:10, 150:1001:50]  # a rate is read only in the bands of age that someone enters
_MARGIN = 1.05
_INSTANT = 1e6  # per year; a higher hazard counts as this one, a wait of half a minute
_MAX_CANDIDATES, _MAX_REPAIRS, _MAX_KNOWN = 5000, 50, 50


@dataclass(frozen=True)
class Hazard:
    """Competing risks: ``rates(t, a, d)`` gives one array for each, and reads the variables in ``needs``."""

    name: str
    rates: Callable[[Array, Array, Array], list[Array]]
    needs: tuple[str, ...]
    _known: dict[Hashable, Array] = field(default_factory=dict)  # bounds, which cost more than the draws

    def first_event(
        self, birth: Array, entry: Array, max_age: float, rng: np.random.Generator
    ) -> tuple[Array, Mask]:
        """Follow people from age ``entry``, where d = 0.

        Return each one's age at the event (inf if none before ``max_age``) and whether it is of the first kind.
        """
        age, first = np.full(birth.size, np.inf), np.zeros(birth.size, bool)
        for low, high in pairwise([*_BANDS[: _BANDS.searchsorted(max_age)], max_age]):
            if (who := np.flatnonzero(np.isinf(age) & (entry < high))).size:
                age[who], first[who] = self._in_band(birth[who], entry[who], low, high, rng)
        return age, first

    def _in_band(
        self, birth: Array, entry: Array, low: float, high: float, rng: np.random.Generator
    ) -> tuple[Array, Mask]:
        row, bound = self._bound(birth, entry, low, high)
        cells, flat = bound.shape[1], bound.ravel()
        for _ in range(_MAX_REPAIRS):
            # All rows lie end to end on one axis of cumulative bound, along which each person jumps ahead.
            total = np.append(0, flat.cumsum() * _CELL)
            cell, part = np.divmod(np.maximum(entry - low, 0) / _CELL, 1)
            cell = row * cells + cell.astype(int)
            position, end = total[cell] + flat[cell] * part * _CELL, total[(row + 1) * cells]
            age, first, who = np.full(birth.size, np.inf), np.zeros(birth.size, bool), np.arange(birth.size)
            for _ in range(_MAX_CANDIDATES):
                position = position + rng.standard_exponential(who.size)
                inside = position < end[who]
                who, position = who[inside], position[inside]
                if not who.size:
                    return np.where(age < high, age, np.inf), first & (age < high)
                cell = total.searchsorted(position, "right") - 1
                a = low + cell % cells * _CELL + (position - total[cell]) / flat[cell]
                a = np.maximum(a, entry[who])
                rates = self.rates(birth[who] + a, a, a - entry[who])
                hazard = np.minimum(sum(rates), _INSTANT)
                # A peak between the samples: cover it, and start again.
                if (above := hazard > flat[cell]).any():
                    np.maximum.at(bound, row[who[above]], 2 * hazard[above, None])
                    break
                draw = rng.random(who.size) * flat[cell]
                kept = draw < hazard
                age[who[kept]] = a[kept]
                first[who[kept]] = (draw * sum(rates) < rates[0] * hazard)[kept]
                who, position = who[~kept], position[~kept]
            else:
                break
        raise InputError(
            f"{self.name} changes too abruptly to simulate between ages {low:g} and {high:g}, where it reaches "
            f"about {bound.max():.2g} a year. Lower or widen its peak; to end all lives at one age, use max_age."
        )

    def _bound(self, birth: Array, entry: Array, low: float, high: float) -> tuple[Index, Array]:
        """Return each person's row, and a table of bounds with one column for each cell of age."""
        cohort = entered = np.zeros(birth.size, int)  # People differ only in what the rates read.
        if "t" in self.needs:
            cohort = (birth // _COHORT).astype(int)
        if "d" in self.needs:
            entered = (entry // _ENTRY).astype(int)
        oldest, stride = cohort.min(), entered.max() + 1
        key = (cohort - oldest) * stride + entered
        used = np.bincount(key) > 0
        cohort, entered = np.divmod(np.flatnonzero(used), stride)
        rows = (low, high, oldest, stride, used.tobytes())
        if rows not in self._known:
            if len(self._known) > _MAX_KNOWN:
                self._known.clear()
            self._known[rows] = self._sampled(cohort + oldest, entered, low, high)
        return (used.cumsum() - 1)[key], self._known[rows].copy()

    def _sampled(self, cohort: Index, entered: Index, low: float, high: float) -> Array:
        """Return the highest hazard in each cell of age, for each pair of a cohort and a span of entry."""
        timed = "t" in self.needs
        if "d" in self.needs:
            # With a third variable the samples are sparse. What lies between two of them shows in one of the two
            # at a nearby age, so the bound also covers the cells within reach.
            gap = _COHORT / 2  # between the times of birth that are sampled
            years_apart = gap + _ENTRY if timed else _ENTRY
            reach = round(years_apart / 2 / _CELL)
            entries = (entered[:, None] + np.array([0, 1])) * _ENTRY
        else:
            gap, reach = _CELL, 0
            entries = entered[:, None] * _ENTRY
        births = cohort[:, None] * _COHORT
        if timed:
            births = births + np.arange(0, _COHORT + gap / 2, gap)
        edges = low + _CELL * np.arange(-reach, np.ceil((high - low) / _CELL) + reach)
        a = np.maximum(edges + _INSIDE[:, None], 0)
        # The axes are: row, time of birth, age at entry, end of the cell, cell.
        t, d = births[:, :, None, None, None] + a, np.maximum(a - entries[:, None, :, None, None], 0)
        bound = np.max(sum(self.rates(t, a, d)), axis=(1, 2, 3))
        bound = sliding_window_view(bound, 2 * reach + 1, axis=1).max(axis=2)
        return np.minimum(_MARGIN * bound, _INSTANT)
