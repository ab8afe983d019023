"""The course's lessons, one module for each, with a ``GUIDE`` of tasks and ``EXERCISES``."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from idm_explore.course.questions import Exercise, Numeric
from idm_explore.course.tasks import Guide
from idm_explore.model.errors import InputError


class Lesson(NamedTuple):
    number: int
    name: str
    title: str
    has_warm_up: bool = False  #: whether its module also has exercises named ``WARM_UP``

    @property
    def notebook(self) -> str:
        return f"{self.number:02}-{self.name.replace('_', '-')}.ipynb"

    @property
    def exercises(self) -> tuple[Exercise, ...]:
        return self._module().EXERCISES

    @property
    def guide(self) -> Guide:
        return self._module().GUIDE

    @property
    def heading(self) -> str:
        return f"Lesson {self.number}: {self.title}"

    @property
    def numbered(self) -> dict[str, Exercise]:
        return {f"{self.number}.{k}": exercise for k, exercise in enumerate(self.exercises, 1)}

    @property
    def warm_up(self) -> dict[str, Exercise]:
        if not self.has_warm_up:
            return {}
        lettered = zip("ABCDEF", self._module().WARM_UP, strict=False)
        return {f"{self.number}{letter}": exercise for letter, exercise in lettered}

    def _module(self) -> ModuleType:
        return import_module(f"{__name__}.{self.name}")


LESSONS = (
    Lesson(0, "start_here", "Start here"),
    Lesson(1, "rates_to_prevalence", "From rates to prevalence", has_warm_up=True),
    Lesson(2, "age_period_cohort", "Age, period and cohort"),
    Lesson(3, "one_survey", "Incidence from one survey"),
    Lesson(4, "two_surveys", "Incidence from two surveys"),
    Lesson(5, "duration", "When duration matters"),
    Lesson(6, "migration", "Migration"),
    Lesson(7, "age_of_onset", "Age of onset"),
    Lesson(8, "register", "A simulated register"),
    Lesson(9, "likelihood", "Learning about mortality from the living"),
    Lesson(10, "your_data", "Your own data"),
    Lesson(11, "real_diseases", "One equation, many diseases"),
    Lesson(12, "reconciling", "Do the numbers agree?"),
)


def lesson(number: object) -> Lesson:
    for each in LESSONS:
        if each.number == number:
            return each
    raise InputError(f"There is no lesson {number!r}; choose one from 0 to {len(LESSONS) - 1}.")


def answer_key(lessons: tuple[Lesson, ...] = LESSONS) -> str:
    """Return every task and question with its answer, solution and likely mistakes, as Markdown."""
    lines = ["# Answer key"]
    for each in lessons:
        lines += [f"## {each.heading}", "### Tasks", each.guide.markdown(folded=False)]
        for number, exercise in (each.warm_up | each.numbered).items():
            answer = f"**Answer: {_with_unit(exercise)}**"
            lines += [f"### Exercise {number}", exercise.asked, answer, exercise.solution]
            if mistakes := _likely_mistakes(exercise):
                lines += ["Likely mistakes:", "\n".join(mistakes)]
    return "\n\n".join(lines) + "\n"


def _with_unit(exercise: Exercise) -> str:
    if not isinstance(exercise, Numeric) or not exercise.unit:
        return exercise.right
    if exercise.unit == "%":
        return f"{exercise.right}%"
    return f"{exercise.right} {exercise.unit}"


def _likely_mistakes(exercise: Exercise) -> list[str]:
    if isinstance(exercise, Numeric):
        return [f"- {each.number:,.{exercise.decimals}f}: {each.hint}" for each in exercise.mistakes]
    return [f"- {option}: {hint}" for option, hint in exercise.options.items() if hint]
