"""What a disease holds besides its rates: words, a survey and a population. Each may come from a stranger's file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from idm_explore.model.checks import TableByAge, number, numbers
from idm_explore.model.errors import InputError

_MOST_CAUTIONS = 100


class Surveyed(NamedTuple):
    """The proportion who were found ill at some ages, at the time ``t``."""

    label: str
    ages: Sequence[float]
    prevalence: Sequence[float]
    t: float


class Counted(NamedTuple):
    """The ``people`` between successive ``edges`` of age, of which the last may be inf.

    ``place`` brings their year, and ``sex`` is empty if it is not known. Those that ship are not ``private``.
    """

    place: str
    edges: Sequence[float]
    people: Sequence[float]
    sex: str = ""
    private: bool = True

    def to_list(self) -> list[object]:
        """Return it as a file holds it. JSON has no infinity."""
        edges = [None if math.isinf(age) else age for age in self.edges]
        return [self.place, edges, list(self.people), self.sex, self.private]


def checked_text(name: str, value: object) -> str:
    if not isinstance(value, str) or len(value) > 1000:
        raise InputError(f"{name} is {value!r:.60}. Give text, of at most 1,000 characters.")
    return value.encode(errors="replace").decode()  # half a character could not be written to a file


def checked_observed(given: object) -> tuple[str, tuple[float, ...], tuple[float, ...]] | None:
    if isinstance(given, list | tuple) and not given:
        return None
    if isinstance(given, list | tuple) and len(given) == 3:
        ages, prevalence = numbers("observed ages", given[1], 0, 130), numbers("observed", given[2], 0, 130)
        if ages.ndim == 1 and ages.shape == prevalence.shape:
            return checked_text("observed", str(given[0])), tuple(ages.tolist()), tuple(prevalence.tolist())
    raise InputError(f"observed is {given!r:.60}. Give a label, a list of ages, and the prevalence at each.")


def checked_survey(given: object) -> Surveyed:
    if isinstance(given, list | tuple) and len(given) == 4:
        with suppress(InputError):
            if (found := checked_observed(given[:3])) and found[1] and max(found[2]) <= 1:
                return Surveyed(*found, number("survey", given[3], -1e4, 1e4))
    raise InputError(
        f"survey is {given!r:.60}. Give a label, a list of ages, the proportion ill at each, and the time."
    )


def counted(given: object) -> Counted:
    """Return a population that is given as a table, or as a file holds it."""
    if isinstance(given, TableByAge) and given.kind == "population":
        given = _from_table(given)
    if (
        isinstance(given, list | tuple)
        and len(given) == 5
        and isinstance(given[1], list | tuple)
        and given[1]
    ):
        place, (*starts, end), people, sex, private = given
        with suppress(InputError):
            lower, people = numbers("population", starts, 0, 130), numbers("population", people, 0, 1e30)
            edges = np.append(
                lower, math.inf if end in (None, math.inf) else number("population", end, 1, 130)
            )
            whole = not (edges[np.isfinite(edges)] % 1).any()
            if (
                people.ndim == 1
                and people.size
                and lower.shape == people.shape
                and whole
                and (np.diff(edges) > 0).all()
            ):
                ages, counts = tuple(edges.tolist()), tuple(people.tolist())
                return Counted(
                    checked_text("place", place), ages, counts, checked_text("sex", sex), bool(private)
                )
    raise InputError(
        f"population is {given!r:.60}. Give a table of people by age, such as one from read_table."
    )


def _from_table(table: Any) -> Counted:
    """Take an `AgeTable`, which this layer does not import. One from a file may know its year and sex."""
    year, sex = getattr(table, "year", None), getattr(table, "sex", None)
    years = table.single_ages()  # which refuses gaps
    if (table.lower % 1).any():
        table = years
    place = f"your population, {math.floor(year)}" if year else "your population"
    return Counted(place, [*table.lower, table.upper[-1]], table.values, sex or "")


def checked_cautions(given: object) -> tuple[str, ...]:
    if not isinstance(given, list | tuple) or len(given) > _MOST_CAUTIONS:
        raise InputError(f"cautions is {given!r:.60}. Give a list of at most {_MOST_CAUTIONS} sentences.")
    return tuple(dict.fromkeys(checked_text("cautions", each) for each in given if each))
