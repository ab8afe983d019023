"""The course's lessons, one module for each, with a ``GUIDE`` of tasks, ``EXERCISES`` and perhaps a ``WARM_UP``."""

from __future__ import annotations

from importlib import import_module
from typing import Any, NamedTuple

from idm_explore.course.questions import Exercise, Numeric
from idm_explore.course.tasks import Guide
from idm_explore.model.errors import InputError


class Lesson(NamedTuple):
    number: int
    name: str
    title: str

    @property
    def notebook(self) -> str:
        return f"{self.number:02}-{self.name.replace('_', '-')}.ipynb"

    @property
    def exercises(self) -> tuple[Exercise, ...]:
        return import_module(f"{__name__}.{self.name}").EXERCISES

    @property
    def guide(self) -> Guide:
        return import_module(f"{__name__}.{self.name}").GUIDE

    @property
    def heading(self) -> str:
        return f"Lesson {self.number}: {self.title}"

    @property
    def numbered(self) -> dict[str, Exercise]:
        return {f"{self.number}.{k}": exercise for k, exercise in enumerate(self.exercises, 1)}

    @property
    def warm_up(self) -> dict[str, Exercise]:
        exercises = getattr(import_module(f"{__name__}.{self.name}"), "WARM_UP", ())
        return {
            f"{self.number}{letter}": exercise for letter, exercise in zip("ABCDEF", exercises, strict=False)
        }


LESSONS = tuple(
    Lesson(number, *names)
    for number, names in enumerate(
        {
            "start_here": "Start here",
            "rates_to_prevalence": "From rates to prevalence",
            "age_period_cohort": "Age, period and cohort",
            "one_survey": "Incidence from one survey",
            "two_surveys": "Incidence from two surveys",
            "duration": "When duration matters",
            "migration": "Migration",
            "age_of_onset": "Age of onset",
            "register": "A simulated register",
            "likelihood": "Learning about mortality from the living",
            "your_data": "Your own data",
            "real_diseases": "One equation, many diseases",
            "reconciling": "Do the numbers agree?",
        }.items()
    )
)


def lesson(number: Any) -> Lesson:
    if number not in range(len(LESSONS)):
        raise InputError(f"There is no lesson {number!r}; choose one from 0 to {len(LESSONS) - 1}.")
    return LESSONS[int(number)]


def answer_key(lessons: tuple[Lesson, ...] = LESSONS) -> str:
    """Return every task and question with its answer, solution and likely mistakes, as Markdown."""
    lines = ["# Answer key"]
    for each in lessons:
        lines += [f"## {each.heading}", "### Tasks", each.guide.markdown(folded=False)]
        for number, exercise in (each.warm_up | each.numbered).items():
            if isinstance(exercise, Numeric):
                right = f"{exercise.right} {exercise.unit}".strip().replace(" %", "%")
                own = exercise.wrong[: len(exercise.mistakes)]
                wrong = [(f"{value:,.{exercise.decimals}f}", hint) for value, hint in own]
            else:
                right, wrong = (
                    exercise.right,
                    [(option, hint) for option, hint in exercise.options.items() if hint],
                )
            lines += [
                f"### Exercise {number}",
                exercise.asked,
                f"**Answer: {right}**",
                exercise.solution,
            ]
            lines += ["Likely mistakes:", "\n".join(f"- {value}: {hint}" for value, hint in wrong)] * bool(
                wrong
            )
    return "\n\n".join(lines) + "\n"
