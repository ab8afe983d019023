"""The steps in age that lead along each birth cohort to the points asked for."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Index, Mask
from idm_explore.model.quadrature import runs

SAME_AGE = 1e-9  # ages that differ by fewer years than this are one


class Points(NamedTuple):
    """Points in the Lexis plane, each with the origin of its cohort."""

    birth: Array  #: t − a
    start: Array  #: the age at which the cohort starts
    p_start: Array  #: its prevalence there
    onset: Array  #: the age at which those ill at the start fell ill
    known: Array  #: the start, or a later age at which a projection sets the prevalence anew
    p_known: Array  #: the prevalence at that age
    age: Array

    def take(self, which: Index) -> Points:
        return Points(*(column[which] for column in self))

    def oldest(self) -> Points:
        return self.take(np.array([self.age.argmax()]))


class Spans(NamedTuple):
    """What the steps of each span have in common, under the names that `Steps` and `Points` give it."""

    lower: Array
    upper: Array
    place: Index
    family: Index
    on_ladder: Mask
    onset: Array
    birth: Array  #: 0, unless each cohort is a family of its own

    # Equal spans can share a duration table. To look one up, they are compared by their values.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spans) and all(map(np.array_equal, self, other))

    def __hash__(self) -> int:
        return hash(self.upper.tobytes())


class Steps:
    """Each cohort climbs a ladder of ages h apart, and any ``extra`` ones. A point between rungs gets a side step.

        start ──▶ rung ──▶ rung ──▶ rung ──▶ rung
                            └─▶ point

    Cohorts with the same start and rungs form a *family*, and a family's steps over the same ages form a *span*.
    Whatever does not depend on calendar time is worked out once for each span. With ``apart``, each cohort is a
    family of its own. The arrays have one entry for each step, and are sorted by span.

    With h = 1 and a start at 60, the ages 62 and 61.5 of cohort 0, and 61 of cohort 1, give:

        step        0     1     2     3
        cohort      0     1     0     0
        lower       60    60    61    61
        upper       61    61    61.5  62
        span        0     0     1     2
        on_ladder   yes   yes   no    yes
        place       0     0     1     1
        previous    −1    −1    0     0        and last = 3, 2, 1
    """

    def __init__(self, points: Points, h: float, extra: Array, apart: bool = False) -> None:
        # 1. For each point: the rung at or below its cohort's start, and how many more it passes.
        rung_ages, rung_0, passed = _ladders(points, h, extra)
        aside = np.flatnonzero((points.age - rung_ages[rung_0 + passed] > SAME_AGE) | (passed == 0))

        # 2. Group the points into cohorts. Those of a family are numbered in a row, the longest first.
        family, cohort = families_and_cohorts(points, h, apart)
        cohort = numbered(family, -_highest(passed, cohort)[cohort], cohort)
        # For each cohort: the length of its ladder, where that begins in the list of steps, and any one of its points.
        length = _highest(passed, cohort)
        first_step = length.cumsum() - length
        any_point = _highest(np.arange(cohort.size), cohort)

        # 3. List the steps: the ladders, cohort by cohort, and then the side steps. Each has a point that it serves.
        cohort_of_step, place_of_step = runs(length)
        point = np.concatenate([any_point[cohort_of_step], aside])
        place = np.concatenate([place_of_step, passed[aside]])
        on_ladder = np.arange(point.size) < length.sum()
        lower = np.where(place > 0, rung_ages[rung_0[point] + place], points.start[point])
        upper = np.where(on_ladder, rung_ages[rung_0[point] + place + 1], points.age[point])
        previous = first_step[cohort[point]] + place - 1
        last = first_step[cohort] + passed - 1
        last[aside] = np.flatnonzero(~on_ladder)

        # 4. Sort them by span. A side step comes before the step of the ladder that leaves the same rung.
        span = numbered(family[point], place, on_ladder, np.where(on_ladder, 0, upper))
        upper[last] = points.age  # to the last bit, in case a rate jumps just there
        order = np.argsort(span, kind="stable")
        moved_to = np.empty_like(order)
        moved_to[order] = np.arange(order.size)

        point = point[order]
        self.span, self.family, self.cohort = span[order], family[point], cohort[point]
        self.origin = points.take(point)  #: of the step's cohort
        self.lower, self.upper = lower[order], upper[order]  #: the ages at which it starts and ends
        self.width = self.upper - self.lower
        self.on_ladder = on_ladder[order]
        self.place = place[order]  #: how many steps lead to it
        self.previous = np.where(self.place > 0, moved_to[previous[order]], -1)  #: the last of these, or −1
        self.last = moved_to[last]  #: for each point, the step that ends there

        self.first_of_span = one = np.flatnonzero(np.diff(self.span, prepend=-1))
        self.spans = Spans(
            self.lower[one],
            self.upper[one],
            self.place[one],
            self.family[one],
            self.on_ladder[one],
            self.origin.onset[one],
            birth=self.origin.birth[one] if apart else np.zeros(one.size),
        )

        at_known = np.abs(self.lower - self.origin.known) < SAME_AGE
        #: Whether it starts from a given p, not from the step before.
        self.given = at_known | (self.place == 0)
        self.p_given = np.where(at_known, self.origin.p_known, self.origin.p_start)

    def start_values(self, at_end: Array) -> Array:
        """Return the prevalence at which each step starts, from that at which each ends."""
        return np.where(self.given, self.p_given, at_end[self.previous])


def families_and_cohorts(points: Points, h: float, apart: bool) -> tuple[Index, Index]:
    """Return the number of each point's family, and that of its cohort. See `Steps`."""
    birth = points.birth.round(10)
    family = numbered(points.start, points.onset, _offsets(points, h))
    if apart:
        family = numbered(family, birth)
    return family, numbered(family, birth, points.p_start, points.known, points.p_known)


def _offsets(points: Points, h: float) -> Array:
    """Return by how much each point's rungs lie above the multiples of h.

    The rungs lie where they hit the most points. Only a projection has its own, with one on its known age.
    """
    offsets, hits = np.unique(points.age.round(10) % h, return_counts=True)
    return np.where(points.known > points.start, points.known % h, offsets[hits.argmax()]).round(10)


def _ladders(points: Points, h: float, extra: Array) -> tuple[Array, Index, Index]:
    """Return the ages of all rungs; and for each point, the first rung of its cohort and how many more it passes."""
    offset = _offsets(points, h)
    rung_ages = np.empty(0)
    first, reached = np.zeros((2, offset.size), int)
    for each in np.unique(offset):
        ladder = each + h * np.arange(points.start.min() // h - 1, points.age.max() // h + 2)
        if extra.size:
            to_nearest_rung = np.abs((extra - each + h / 2) % h - h / 2)
            ladder = np.union1d(ladder, extra[to_nearest_rung > 5 * SAME_AGE])
        here = offset == each
        first[here] = rung_ages.size + np.searchsorted(ladder, points.start[here] + SAME_AGE) - 1
        reached[here] = rung_ages.size + np.searchsorted(ladder, points.age[here] + SAME_AGE) - 1
        rung_ages = np.append(rung_ages, ladder)
    return rung_ages, first, reached - first


def _highest(values: Index, group: Index) -> Index:
    """Return the highest of the values in each group."""
    highest = np.zeros(group.max() + 1, int)
    np.maximum.at(highest, group, values)
    return highest


def numbered(*columns: Array | Index | Mask) -> Index:
    """Give each distinct row of these columns a number, from 0 up, in sorted order."""
    numbers = np.zeros(columns[0].size, int)
    if varied := [column for column in columns if (column != column[0]).any()]:
        order = np.lexsort(varied[::-1])
        differs = np.any([column[order[1:]] != column[order[:-1]] for column in varied], axis=0)
        numbers[order[1:]] = differs.cumsum()
    return numbers
