"""The Migration paper's register: simulate its lives, and estimate the fall in incidence back from them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.recipes import faster
from idm_explore.explorers.register import quick
from idm_explore.methods.register.simulation import Register
from idm_explore.methods.register.two_dates import DirectProblem, InverseProblem
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings

DATES, YEARS, MAX_AGE = (120, 140), 151, 100
PAPER_BIRTHS, REPEATS, LARGE_REPEATS = 2000, 15, 8
SD, SD_LARGE = "SD of h*, your size", "SD of h*, paper's size"


class Found(NamedTuple):
    numbers: dict[str, float]
    model: idm.Model
    lives: Register
    direct: DirectProblem
    inverse: InverseProblem
    exact: InverseProblem


@remembered(32)
def falling_model(fall: float) -> idm.Model:
    """Return the paper's model, in which incidence falls by ``fall`` percent a year from year 50 on."""

    def incidence(t: np.ndarray, a: np.ndarray) -> np.ndarray:
        return idm.papers.hypothetical_incidence(a) * (1 - fall / 100) ** np.maximum(t - 50, 0)

    return idm.papers.register_model().replace(incidence=incidence)


def age_borders(width: str) -> np.ndarray:
    return np.arange(0, MAX_AGE + 1, float(width))


@faster(quick.simulate)
def simulate(model: idm.Model, births: int, years: int, seed: int, max_age: float) -> Register:
    return idm.simulate_register(model, births, years, seed, max_age=max_age)


def registers(settings: Settings, count: int, skip: int = 0) -> Iterator[Register]:
    """Simulate registers with consecutive seeds, leaving out the first ``skip`` of them."""
    model = falling_model(settings["fall"])
    for k in range(skip, count):
        yield simulate(model, round(settings["births"]), YEARS, settings["seed"] + k, MAX_AGE)


@faster(quick.both_problems)
def both_problems(
    lives: Register, t0: float, t1: float, ages: np.ndarray, period: float
) -> tuple[DirectProblem, InverseProblem]:
    """Predict the later prevalence from the counted rates; and find the fall h* that predicts it best."""
    return (
        idm.direct_problem(lives, t0, t1, ages, period=period),
        idm.inverse_problem(lives, t0, t1, ages, period=period),
    )


@remembered(64)
def from_exact_inputs(model: idm.Model, width: str) -> InverseProblem:
    """The model's own rates and prevalence are free of chance, so only the age groups bias this h*."""
    return idm.inverse_problem(model, *DATES, age_borders(width))


def one_register(settings: Settings) -> Found:
    """Simulate one register, and solve both problems on it."""
    model, ages = falling_model(settings["fall"]), age_borders(settings["width"])
    lives = next(registers(settings, 1))
    direct, inverse = both_problems(lives, *DATES, ages, settings["period"])
    exact = from_exact_inputs(model, settings["width"])
    numbers = {
        "Estimated fall h*": inverse.best,
        "True fall h": 1 - (1 - settings["fall"] / 100) ** (DATES[1] - DATES[0]),
        "h* from exact inputs": exact.best,
        "Largest miss in p": direct.deviation,
    }
    return Found(numbers, model, lives, direct, inverse, exact)


def h_star(lives: Register, settings: Settings) -> float:
    return idm.inverse_problem(lives, *DATES, age_borders(settings["width"]), period=settings["period"]).best


def spread(settings: Settings, count: int) -> float:
    """Return the standard deviation of h* over so many registers."""
    return float(np.std([h_star(lives, settings) for lives in registers(settings, count)], ddof=1))


def with_repeats(settings: Settings, repeats: bool, large: bool) -> Found:
    """Add the spread of h* over registers of your size, or of the paper's. One of those then stands for yours."""
    paper = {**settings, "births": PAPER_BIRTHS}
    found = one_register(paper if large else settings)
    if repeats:
        found.numbers[SD] = spread(settings, REPEATS)
    if large:
        found.numbers[SD_LARGE] = spread(paper, LARGE_REPEATS)
    return found
