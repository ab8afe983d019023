"""The exercises of lesson 2."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.data.scenarios import scenario
from idm_explore.explorers.lexis.compute import PARAMETERS, lexis

_START = {parameter.name: parameter.default for parameter in PARAMETERS}


def _crossing(year: int, age: int) -> float:
    """Return the percentage ill in the PDE paper's model, whose clock starts in 1960."""
    return 100 * float(scenario("pde_dementia").model.prevalence(year - 1960, age))


def _prevented(start: int) -> float:
    """Return the percentage of the cases of 2050 that halving incidence, ``start`` years after 2002, prevents."""
    cases = lexis(_START | {"incidence_change": -50, "what_if_start": start}).cases
    return 100 * (1 - cases.what_if[-1] / cases.baseline[-1])


EXERCISES = (
    Pick(
        "A survey in 2010 examined people aged 70. Which group in a survey of 2025 is the same birth cohort?",
        {
            "Those aged 85": None,
            "Those aged 70": "They have the same age, but were born 15 years later.",
            "Those aged 55": "You went down the plane. A cohort grows older as time passes.",
        },
        "They were born in 1940. Fifteen years to the right is also fifteen years up, at age 85.",
    ),
    Numeric(
        "Choose the scenario “Dementia, falling mortality”, which starts in 2010, and set the what-if to 0. "
        "Move the survey and the cohort until the cuts cross where those born in 1954 are 88. "
        "What percentage of them are ill?",
        lambda: _crossing(1954 + 88, 88),
        "%",
        1,
        "First find the year in which they are 88. Then read “Ill where the cuts cross”.",
        "They are 88 in 2042, so hold the survey after 32 years and set the cohort's age to 88. "
        "Where the cuts cross, {answer}% are ill.",
        [
            Mistake(
                partial(_crossing, year, 88),
                f"Those are the 88-year-olds of {year}, an earlier cohort. When do those born in 1954 turn 88?",
            )
            for year in (2010, 2018)
        ],
    ),
    Numeric(
        "Choose the scenario “German dementia”. Let incidence change by −50%, starting after 40 years, in 2042. "
        "By what percentage are the cases of 2050 below the baseline?",
        lambda: _prevented(40),
        "%",
        0,
        "Compare “With the what-if” with “Cases at the end: baseline”, or read the sentence near them.",
        "They are {answer}% below. After eight years, some of those who fell ill before 2042 are still alive.",
        [
            Mistake(lambda: 50, "That is the fall in incidence. Prevalence takes time to follow."),
            Mistake(lambda: _prevented(16), "The what-if still starts after 16 years. Move it to 40."),
            Mistake(lambda: 100 - _prevented(40), "That is the share that remains. How much is gone?"),
        ],
    ),
    Pick(
        "A country's cases doubled in thirty years, while prevalence stayed the same at every age. Why?",
        {
            "Incidence doubled at every age": "On its own, that would have raised the prevalence at each age.",
            "The ill survived for longer": "On its own, that would have raised the prevalence at each age.",
            "The population grew or aged": None,
        },
        "Cases are prevalence × population, summed over the ages. If no prevalence changed, the population did.",
    ),
)
