"""Exercises as data, and how an answer to one is judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from random import Random
from typing import NamedTuple, SupportsFloat

from idm_explore.course.tasks import Setup
from idm_explore.tables.typed import names_unit
from idm_explore.tables.typed import readings as typed_readings


def _worked_out(number: Callable[[], SupportsFloat] | float) -> float:
    return float(number() if callable(number) else number)


class Verdict(NamedTuple):
    right: bool
    hint: str = ""


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that learners are likely to give, computed as they would, and the hint that it earns.

    Parameters
    ----------
    value : callable or float
        The wrong number in the unit of its question, or a function that takes nothing and returns it.
    hint : str
        What a learner who enters that number is told.

    Examples
    --------
    >>> from idm_explore import course
    >>> odds = course.Mistake(lambda: 100 * 20 / 80, "That is the odds.")
    >>> question = course.Numeric(
    ...     "20 are ill and 80 are healthy. What is the prevalence?",
    ...     lambda: 100 * 20 / (20 + 80), "%", 1, "Divide by all the living.", "It is {answer}%.", [odds],
    ... )
    >>> question.check("25").hint
    'That is the odds.'
    """

    value: Callable[[], SupportsFloat] | float
    hint: str

    @property
    def number(self) -> float:
        return _worked_out(self.value)


@dataclass(frozen=True)
class Numeric:
    """A question whose ``answer`` is computed, in ``unit``, and shown with ``decimals`` places.

    Parameters
    ----------
    question : str
        What is asked. The precision that it wants is added.
    answer : callable or float
        The right number, or a function that takes nothing and returns it.
    unit : str
        Such as "%" or "per 100 person-years"; "" for none.
    decimals : int
        The decimal places to ask for and to show.
    hint : str
        Serves any wrong entry that is no known mistake.
    working : str
        The solution, with ``{answer}`` where the number goes. Like the other texts, it has no markup.
    mistakes : sequence of Mistake, optional
        The likely wrong answers. A wrong sign, and a factor of 10, 100 or 1,000, are recognised anyway.
    slack : float, optional
        How far from the answer an entry is still right, in ``unit``. By default that is one unit of the last place,
        or 2% of the answer if that is less, but at least half a unit. The answer rounded to two digits is then
        right too.
    variants : sequence of callable, optional
        Each makes the question with other inputs. `varied` fills them.
    explorer : Setup, optional
        The explorer that is needed to answer it.

    Examples
    --------
    >>> from idm_explore import course
    >>> question = course.Numeric(
    ...     "30 fall ill in 2,400 healthy person-years. What is the incidence?",
    ...     lambda: 100 * 30 / 2400, "per 100 person-years", 2, "Divide the cases by the years.", "It is {answer}.",
    ... )
    >>> question.solution
    'It is 1.25.'
    >>> [question.check(entry).right for entry in ("1.25", "1,25", "12.5")]
    [True, True, False]
    """

    question: str
    answer: Callable[[], SupportsFloat] | float
    unit: str
    decimals: int
    hint: str
    working: str
    mistakes: Sequence[Mistake] = ()
    slack: float | None = None
    variants: Sequence[Callable[[], Numeric]] = field(default=(), repr=False, compare=False)
    explorer: Setup | None = None

    def variant(self, seed: int) -> Numeric:
        """Return the question with other inputs, if it has any. Successive seeds go through all before repeating."""
        for k in range(len(self.variants)):
            other = self.variants[(seed + k * k) % len(self.variants)]()
            mistake_would_pass = any(other.accepts(value) for value, _ in other.wrong)
            if not mistake_would_pass:
                return other
        return self

    @property
    def tolerance(self) -> float:
        if self.slack is not None:
            return self.slack
        unit = 10.0**-self.decimals
        return min(unit, max(unit / 2, 0.02 * abs(self.value)))

    @property
    def margin(self) -> float:
        """The `tolerance` and a hair more, so that rounding cannot fail an entry on its very border."""
        return 1.0001 * self.tolerance

    @property
    def rounded(self) -> float:
        """The answer to two significant digits."""
        return float(f"{self.value:.2g}")

    @property
    def asked(self) -> str:
        """The question, with the precision that it wants."""
        if self.decimals == 0:
            return f"{self.question} Give a whole number."
        if self.decimals == 1:
            return f"{self.question} Give one decimal place."
        return f"{self.question} Give {self.decimals} decimal places."

    def near(self, mistake: float) -> float:
        """Return how close to a mistaken value an entry must be to earn its hint."""
        margin = self.margin
        if abs(mistake) < abs(self.value) / 5:  # a far smaller number gets a margin in proportion
            margin *= abs(mistake / self.value)
        return max(margin, 0.005 * abs(mistake))

    def accepts(self, number: float) -> bool:
        if abs(number - self.value) <= self.margin:
            return True
        return self.slack is None and number == self.rounded

    @cached_property
    def value(self) -> float:
        return _worked_out(self.answer)

    @property
    def right(self) -> str:
        return f"{self.value:,.{self.decimals}f}".replace("-", "−")

    @property
    def solution(self) -> str:
        return self.working.replace("{answer}", self.right)

    @cached_property
    def wrong(self) -> list[tuple[float, str]]:
        """The likely wrong values with their hints: this exercise's own, then those that any number invites."""
        if self.unit == "%":
            example = "The answer is asked in percent: a proportion of 0.05 is 5%."
        elif self.unit.startswith("per 100 "):
            example = f"The answer is asked {self.unit}: a rate of 0.05 per person-year is 5 {self.unit}."
        else:
            example = "Check the unit."
        usual = [
            (self.value * 100, f"Your number is 100 times too large. {example}"),
            (self.value / 100, f"Your number is 100 times too small. {example}"),
        ]
        for factor, size in ((10, "large"), (1000, "large"), (0.1, "small"), (0.001, "small")):
            usual.append(
                (self.value * factor, f"The digits are right, but the number is too {size}. Check the unit.")
            )
        usual.append((-self.value, "The size is right. Now check the sign."))
        return [(mistake.number, mistake.hint) for mistake in self.mistakes] + usual

    def check(self, entry: str) -> Verdict:
        """Judge what the learner typed. "1,234" counts if either way of reading it is right."""
        readings, words = typed_readings(entry)
        if not readings or (re.search(r"\d", words) and not names_unit(words, self.unit)):
            return Verdict(False, "Enter one number, such as 12.5.")
        if any(map(self.accepts, readings)):
            return Verdict(True)
        for value, hint in self.wrong:
            if any(abs(reading - value) <= self.near(value) for reading in readings):
                return Verdict(False, hint)
        close = min(5 * self.margin, 0.05 * abs(self.value))
        if any(abs(reading - self.value) <= close for reading in readings):
            return Verdict(False, "You are close. Keep more digits along the way, and check the settings.")
        return Verdict(False, self.hint)


@dataclass(frozen=True)
class Pick:
    """A question with several answers to choose from.

    Parameters
    ----------
    question : str
        What is asked.
    options : mapping
        Each answer maps to the hint that it earns, and the right one to None.
    solution : str
        Why that one is right.

    Examples
    --------
    >>> from idm_explore import course
    >>> question = course.Pick(
    ...     "The ill live longer, and incidence stays the same. What does prevalence do?",
    ...     {"It falls": "Do the ill leave sooner or later?", "It rises": None},
    ...     "As many come in, and they stay for longer.",
    ... )
    >>> question.right
    'It rises'
    >>> question.check("It falls").hint
    'Do the ill leave sooner or later?'
    """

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
        if entry is None or entry not in self.options:
            return Verdict(False, "Pick one of the answers.")
        return Verdict(self.options[entry] is None, self.options[entry] or "")


Exercise = Numeric | Pick


def varied(**inputs: Sequence[object]) -> Callable[[Callable[..., Numeric]], Numeric]:
    """Turn a function of some inputs into its exercise at the first value of each, with all others as variants.

    Parameters
    ----------
    **inputs : sequence
        The values of each of the function's parameters, by its name. Every combination makes a question.

    Returns
    -------
    callable
        A decorator, which replaces the function by a `Numeric`. Its ``variant(seed)`` has other inputs.

    Examples
    --------
    >>> from idm_explore import course
    >>> @course.varied(ill=(20, 35))
    ... def share(ill):
    ...     asked = f"{ill} of 200 are ill. What is the prevalence?"
    ...     return course.Numeric(asked, lambda: 100 * ill / 200, "%", 1, "Divide by all.", "It is {answer}%.")
    >>> share.solution, share.variant(0).solution
    ('It is 10.0%.', 'It is 17.5%.')
    """

    def exercise(make: Callable[..., Numeric]) -> Numeric:
        combinations = [dict(zip(inputs, values, strict=True)) for values in product(*inputs.values())]
        first, *others = (partial(make, **combination) for combination in combinations)
        order = Random(0)  # of its methods, only random() is the same in every Python
        return replace(first(), variants=sorted(others, key=lambda _: order.random()))

    return exercise
