"""The numbers behind the register tab: the Migration paper's lives, and the fall in incidence they reveal."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from idm_explore.explorers.register import recipe
from idm_explore.explorers.register.recipe import DATES, MAX_AGE
from idm_explore.methods.register.counting import LexisTable
from idm_explore.methods.register.simulation import Register
from idm_explore.methods.register.two_dates import DirectProblem, InverseProblem
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.results import Result
from idm_explore.scenarios.parameters import Choice, Number, Seed, Settings, values_of

AGES = np.linspace(0, MAX_AGE, 101)
_BIRTHS_SHOWN = np.linspace(20, 100, 24)

PARAMETERS = (
    Number(
        "births", "Births", 400, 100, 500, 50, unit="a year",
        help="The size of the register, which runs for 151 years. The paper has 2,000 births a year.",
    ),
    Number(
        "fall", "Fall in incidence", 1, 0, 2, 0.1, unit="% a year",
        help="From year 50 on. The paper's 1% a year makes h = 18.2% between years 120 and 140.",
    ),
    Number(
        "period", "Rates counted over", 5, 2, 20, 1, unit="years",
        help="The span around each date in which events are counted. Longer holds more of them.",
    ),
    Choice(
        "width", "Age groups", "5", {"4": "4 years wide", "5": "5 years wide", "10": "10 years wide"},
        help="Wide groups hold more people each, but bias h* even when the inputs are exact.",
    ),
    Seed(help="Another register from the same rates."),
)  # fmt: skip
NAMES = tuple(parameter.name for parameter in PARAMETERS)


@dataclass(frozen=True, eq=False, repr=False)
class Observed(Result):
    """What one register shows. Rates are per person-year, of shape (the two dates, ``ages``)."""

    people: int
    lives: Register = field(repr=False)  # a few; every other one is picked from those who fall ill
    ages: Array
    incidence: Array
    m0: Array
    m1: Array
    direct: DirectProblem = field(repr=False)
    inverse: InverseProblem = field(repr=False)
    counted: float  # the fall in incidence, from the onsets themselves
    numbers: dict[str, float] = field(repr=False)
    model: Model = field(repr=False)  # which it was drawn from
    exact: InverseProblem = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Repeats(Result):
    """The h* of registers with consecutive seeds and ``births`` a year, and all that the ``first`` shows."""

    births: int
    best: Array
    counted: Array
    first: Observed = field(repr=False)

    @property
    def sd(self) -> float:
        """The sample standard deviation of h*."""
        return float(self.best.std(ddof=1))


@dataclass(frozen=True, eq=False, repr=False)
class RegisterStudy(Result):
    """One register beside the truth. ``repeats`` and ``large`` are None until they have been simulated."""

    model: Model = field(repr=False)
    observed: Observed
    true_h: float
    exact: InverseProblem  # from the model's own rates and prevalence, in the same age groups
    repeats: Repeats | None
    large: Repeats | None
    numbers: dict[str, float] = field(repr=False)


def register_study(settings: Settings) -> RegisterStudy:
    """Simulate and analyse one register, unless ``settings["large"]`` or ``settings["repeats"]`` brings one."""
    repeats, large = settings.get("repeats"), settings.get("large")
    runs = large or repeats
    observed = runs.first if runs else _observe(values_of(PARAMETERS, settings))
    numbers = dict(observed.numbers)
    if repeats:
        numbers[recipe.SD] = repeats.sd
    if large:
        numbers[recipe.SD_LARGE] = large.sd
    return RegisterStudy(
        observed.model, observed, numbers["True fall h"], observed.exact, repeats, large, numbers
    )


def repeat(settings: Settings, births: int, count: int, progress: Callable[[float], object]) -> Repeats:
    """Solve the inverse problem on ``count`` registers, from the seed in the ``settings`` upwards."""
    settings = values_of(PARAMETERS, settings) | {"births": births}
    first = _observe(settings)
    best, counted = [first.inverse.best], [first.counted]
    for register in recipe.registers(settings, count, skip=1):
        progress(len(best) / count)
        best.append(recipe.h_star(register, settings))
        counted.append(_counted_fall(*_around_the_dates(register, settings)))
    return Repeats(births, np.array(best), np.array(counted), first)


def _observe(settings: Settings) -> Observed:
    found = recipe.one_register(settings)
    first, second = _around_the_dates(found.lives, settings)
    return Observed(
        people=found.lives.birth.size,
        lives=_a_few(found.lives),
        ages=first.ages,
        incidence=np.vstack([first.incidence, second.incidence]),
        m0=np.vstack([first.m0, second.m0]),
        m1=np.vstack([first.m1, second.m1]),
        direct=found.direct,
        inverse=found.inverse,
        counted=_counted_fall(first, second),
        numbers=found.numbers,
        model=found.model,
        exact=found.exact,
    )


def _around_the_dates(register: Register, settings: Settings) -> list[LexisTable]:
    """Count the person-years and events in the period around each of the two dates."""
    half, ages = settings["period"] / 2, recipe.age_borders(settings["width"])
    return [register.lexis([t - half, t + half], ages) for t in DATES]


def _counted_fall(first: LexisTable, second: LexisTable) -> float:
    """Return 1 − the onsets at the second date, over those that the first date's rates would have given."""
    expected = np.nansum(first.incidence * second.healthy_years)
    return float(1 - second.onsets.sum() / expected)


def _a_few(register: Register) -> Register:
    """Pick lives with evenly spread births. Every other one gives way to the next born who will fall ill."""
    picked = register.birth.searchsorted(_BIRTHS_SHOWN)
    ever_ill = np.flatnonzero(register.onset_age > 0)
    picked[::2] = ever_ill[ever_ill.searchsorted(picked[::2])]
    return Register(register.birth[picked], register.onset_age[picked], register.death_age[picked], MAX_AGE)
