"""Exercises as data, and how an answer to one is judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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

    An entry is right within ``slack``, which by default is one unit of the last place. ``working`` is the
    solution, with ``{answer}`` where the number goes. ``hint`` serves any entry that is no known mistake.
    """

    question: str
    answer: Callable[[], float]
    unit: str
    decimals: int
    hint: str
    working: str
    mistakes: Sequence[Mistake] = ()
    slack: float | None = None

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
        unit = "a percentage" if self.unit == "%" else self.unit or "a plain number"
        scale = (
            "Your number is {} times too {}. The answer is asked as " + unit + ": a proportion of 0.05 is 5%."
        )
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
        slack = 1.0001 * (10.0**-self.decimals if self.slack is None else self.slack)
        if any(abs(reading - self.value) <= slack for reading in readings):
            return Verdict(True)
        for value, hint in self.wrong:
            near = slack * (abs(value / self.value) if self.value and abs(value) < abs(self.value) / 5 else 1)
            if any(abs(reading - value) <= max(near, 0.005 * abs(value)) for reading in readings):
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
    def right(self) -> str:
        return next(option for option, hint in self.options.items() if hint is None)

    def check(self, entry: str | None) -> Verdict:
        return Verdict(entry == self.right, self.options.get(entry or "", "Pick one of the answers.") or "")


Exercise = Numeric | Pick
