"""Lesson 8: a simulated register."""

import numpy as np

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.explorers.register.compute import RegisterStudy, register_study
from idm_explore.methods.register.counting import LexisTable
from idm_explore.methods.register.simulation import Register


def _four_lives() -> LexisTable:
    onset, death = np.array([np.nan, 72, np.nan, 74]), np.array([80, 80, 71, 74.5])
    return Register(np.zeros(4), onset, death, 100).lexis([70, 75], [70, 75])


def _per_100(years: np.ndarray | float) -> float:
    return (100 * _four_lives().onsets / years).item()


def _study(fall: float, width: str = "5") -> RegisterStudy:
    return register_study({"births": 100, "fall": fall, "width": width})


def _bias(width: str) -> float:
    study = _study(1.5, width)
    return 100 * (study.exact.best - study.true_h)


EXERCISES = (
    Numeric(
        "Four healthy people are followed from age 70 to 75. One stays healthy. One falls ill at 72 and lives "
        "on. One dies healthy at 71. One falls ill at 74 and dies at 74.5. What is the incidence?",
        lambda: 100 * _four_lives().incidence.item(),
        "per 100 person-years",
        1,
        "Add up the years that each person lived without the disease, and divide the onsets by that sum.",
        "The four lived 5 + 2 + 1 + 4 = 12 years healthy, and 2 fell ill. So the incidence is 2 / 12, or "
        "{answer} per 100 person-years.",
        [
            Mistake(
                lambda: _per_100(_four_lives().healthy_years + _four_lives().ill_years),
                "You counted the years lived ill too. Someone who is ill can no longer fall ill.",
            ),
            Mistake(
                lambda: _per_100(4 * 5), "You gave everyone five years. Time at risk ends at onset or death."
            ),
            Mistake(lambda: _per_100(4), "That is the share who fell ill. A rate divides by person-years."),
        ],
    ),
    Numeric(
        "Incidence falls by 2% a year. What is the true fall h over twenty years?",
        lambda: 100 * _study(2).true_h,
        "%",
        1,
        "Each year keeps 98% of the year before. What is left after twenty years, and what has gone?",
        "Twenty years leave 0.98²⁰ of the incidence, so h = 1 − 0.98²⁰ = {answer}%.",
        [
            Mistake(lambda: 20 * 2, "The falls do not add up: each is 2% of an already lower rate."),
            Mistake(lambda: 100 * (1 - _study(2).true_h), "That is the share which is left, 1 − h."),
        ],
    ),
    Numeric(
        "Set Fall in incidence to 1.5% a year and Age groups to 10 years wide. What is the bias of the method: "
        "the h* that it gives without any chance, minus the truth?",
        lambda: _bias("10"),
        "percentage points",
        1,
        "Two of the numbers above the plots stay the same when you draw again. Use those.",
        "Subtract “True fall h” from “h* from exact inputs”: {answer} percentage points. “Estimated fall h*” "
        "will not do, since it holds chance as well as bias.",
        [Mistake(lambda: _bias("5"), "That is the bias with groups 5 years wide. Change Age groups too.")],
        slack=0.15,
    ),
    Pick(
        "A colleague simulates one register, gets an h* within half a point of the truth, and calls the method "
        "precise. What is the most useful next step?",
        {
            "None: the estimate matches the truth.": "A method that scatters widely also lands close sometimes.",
            "Run the same seed again.": "The same seed gives the same lives, and so the same answer.",
            "Repeat with many seeds and look at the spread.": None,
            "Search h in finer steps.": "That finds the lowest point of the same noisy curve more exactly.",
        },
        "Precision is how little the estimate varies from one register to the next. One register cannot show it.",
    ),
)
