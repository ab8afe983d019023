"""Exercises as data, and how an answer to one is judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from random import Random
from typing import Any, NamedTuple

from idm_explore.tables.typed import names_unit
from idm_explore.tables.typed import readings as typed_readings


class Verdict(NamedTuple):
    right: bool
    hint: str = ""


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that learners are likely to give, computed as they would, and the hint that it earns."""

    value: Callable[[], float]
    hint: str


@dataclass(frozen=True)
class Numeric:
    """A question whose ``answer`` is computed, in ``unit``, and shown with ``decimals`` places.

    An entry is right within ``slack``: by default one unit of the last place, or half of one if that is over 2% of
    the answer. So is the answer rounded to two digits. ``working`` is the solution, with ``{answer}`` where the
    number goes. ``hint`` serves any entry that is no known mistake. `varied` fills ``variants``.
    """

    question: str
    answer: Callable[[], Any]
    unit: str
    decimals: int
    hint: str
    working: str
    mistakes: Sequence[Mistake] = ()
    slack: float | None = None
    variants: Sequence[Callable[[], Numeric]] = field(default=(), repr=False, compare=False)

    def variant(self, seed: int) -> Numeric:
        """Return the question with other inputs, if it has any. Successive seeds go through all before repeating."""
        for k in range(len(self.variants)):
            other = self.variants[(seed + k * k) % len(self.variants)]()
            if not any(
                other.accepts(value) for value, _ in other.wrong
            ):  # else a mistake would earn the mark
                return other
        return self

    @property
    def tolerance(self) -> float:
        unit = 10.0**-self.decimals
        return min(unit, max(unit / 2, 0.02 * abs(self.value))) if self.slack is None else self.slack

    @property
    def rounded(self) -> float:
        """The answer to two significant digits."""
        return float(f"{self.value:.2g}")

    @property
    def asked(self) -> str:
        """The question, with the precision that it wants."""
        places = {0: "a whole number", 1: "one decimal place"}.get(
            self.decimals, f"{self.decimals} decimal places"
        )
        return f"{self.question} Give {places}."

    def near(self, mistake: float) -> float:
        """Return how close to a mistaken value an entry must be to earn its hint."""
        smaller = abs(mistake / self.value) if abs(mistake) < abs(self.value) / 5 else 1
        return max(1.0001 * self.tolerance * smaller, 0.005 * abs(mistake))

    def accepts(self, number: float) -> bool:
        return abs(number - self.value) <= 1.0001 * self.tolerance or (
            self.slack is None and number == self.rounded
        )

    @cached_property
    def value(self) -> float:
        return float(self.answer())

    @property
    def right(self) -> str:
        return f"{self.value:,.{self.decimals}f}".replace("-", "−")

    @property
    def solution(self) -> str:
        return self.working.replace("{answer}", self.right)

    @cached_property
    def wrong(self) -> list[tuple[float, str]]:
        """The likely wrong values with their hints: this exercise's own, then those that any number invites."""
        example = {"%": "The answer is asked in percent: a proportion of 0.05 is 5%."}.get(
            self.unit, "Check the unit."
        )
        if self.unit.startswith("per 100 "):
            example = f"The answer is asked {self.unit}: a rate of 0.05 per person-year is 5 {self.unit}."
        scale = "Your number is {} times too {}. " + example
        usual = [
            (self.value * 100, scale.format(100, "large")),
            (self.value / 100, scale.format(100, "small")),
        ]
        for factor, size in ((10, "large"), (1000, "large"), (0.1, "small"), (0.001, "small")):
            usual.append(
                (self.value * factor, f"The digits are right, but the number is too {size}. Check the unit.")
            )
        usual.append((-self.value, "The size is right. Now check the sign."))
        return [(float(mistake.value()), mistake.hint) for mistake in self.mistakes] + usual

    def check(self, entry: str) -> Verdict:
        """Judge what the learner typed. "1,234" counts if either way of reading it is right."""
        readings, words = typed_readings(entry)
        if not readings or (re.search(r"\d", words) and not names_unit(words, self.unit)):
            return Verdict(False, "Enter one number, such as 12.5.")
        slack = 1.0001 * self.tolerance
        if any(map(self.accepts, readings)):
            return Verdict(True)
        for value, hint in self.wrong:
            if any(abs(reading - value) <= self.near(value) for reading in readings):
                return Verdict(False, hint)
        if any(abs(reading - self.value) <= min(5 * slack, 0.05 * abs(self.value)) for reading in readings):
            return Verdict(False, "You are close. Keep more digits along the way, and check the settings.")
        return Verdict(False, self.hint)


@dataclass(frozen=True)
class Pick:
    """A question with ``options``: each maps to the hint that it earns, and the right one to None."""

    question: str
    options: Mapping[str, str | None]
    solution: str

    @property
    def asked(self) -> str:
        return self.question

    def variant(self, seed: int) -> Pick:
        return self

    @property
    def right(self) -> str:
        return next(option for option, hint in self.options.items() if hint is None)

    def check(self, entry: str | None) -> Verdict:
        return Verdict(entry == self.right, self.options.get(entry or "", "Pick one of the answers.") or "")


Exercise = Numeric | Pick


def varied(**inputs: Sequence[Any]) -> Callable[[Callable[..., Numeric]], Numeric]:
    """Turn a function of some inputs into its exercise at the first value of each, with all others as variants."""

    def exercise(make: Callable[..., Numeric]) -> Numeric:
        first, *others = (
            partial(make, **dict(zip(inputs, values, strict=True))) for values in product(*inputs.values())
        )
        order = Random(0)  # of its methods, only random() is the same in every Python
        return replace(first(), variants=sorted(others, key=lambda _: order.random()))

    return exercise
