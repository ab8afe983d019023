"""The tasks and exercises of lesson 3."""

from functools import partial

import numpy as np

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.mortality import Mortality

_task = partial(Task, panels=(2, 3), numbers=(3,))
GUIDE = Guide(
    "overview",
    (
        _task(
            "All assumptions hold",
            "An analyst sees **The prevalence that results**, and works back to the dots in **Incidence, "
            "estimated back from prevalence**. How large is **Largest estimate error**, and why? Does it "
            "change when you move **Incidence**?",
            "The largest error is −0.1%, whatever the incidence. Every assumption is true and there is no "
            "sampling noise, so the method recovers the incidence almost exactly.",
            controls=("incidence_level",),
            states=[{}],
            points=(
                "The analyst has the right mortality, and no rate changes over time",
                "The survey is exact, with no sampling noise",
            ),
        ),
        _task(
            "A wrong R",
            "The true R is 2.4. Set **Assumed relative mortality** to 3.7, and then to 1. Point at the "
            "curve of the relative error to read it. Why do the oldest suffer the largest error?",
            "With 3.7 the error climbs with age: the estimate is 3.6% too high at age 65 and 45.6% too high "
            "at 95. The analyst replaces deaths that never happened. At 65 nearly all new cases show as a "
            "rise, which needs no R. At 95 they all replace the dead.\n\nWith 1 only the rise is left. At 95, "
            "where the curve begins to fall, the estimate is negative: a warning about the inputs.",
            controls=("assumed_relative_mortality",),
            predict=(
                "The curve is the error in the estimated incidence, while the analyst has the true R of 2.4. Sketch "
                "it for an analyst who assumes 3.7."
            ),
            sketch=(3, 2),
            states=[{"assumed_relative_mortality": 3.7}, {"assumed_relative_mortality": 1}],
            points=(
                "R enters only the part of incidence that replaces excess deaths",
                "That part is tiny at 65, and all of the incidence at 95",
            ),
        ),
        _task(
            "A dangerous first year",
            "Set **Effect of duration** to “First-year spike”. The true R is now 3.7 in the first year "
            "of illness and 2.4 afterwards, while the analyst keeps to 2.4. Which way does the estimate move, and why?",
            "It is too low at every age, by up to 8.4%. More patients die than the analyst allows for. "
            "Keep this in mind for the paper's result below.",
            controls=("duration_shape",),
            states=[{"duration_shape": "spike"}],
            points=(
                "On average, the ill die faster than the analyst assumes",
                "So too few new cases seem needed to replace them",
            ),
        ),
        _task(
            "A trend",
            "Set **Incidence: extra calendar trend** to 2. The analyst has the right R. Why is the "
            "estimate still wrong? Then set **Surveys** to “Two”.",
            "With one survey it is 6.8% to 11.1% too low. Older people met lower rates in the past, so "
            "the survey's curve is flatter than a cohort's. Nothing in that one curve warns you. With "
            "two surveys, the largest error shrinks to −1.6%.",
            controls=("incidence_trend", "surveys"),
            states=[{"incidence_trend": 2}, {"incidence_trend": 2, "surveys": "two"}],
            points=(
                "Older cohorts met a lower incidence in the past",
                "So the survey's curve is flatter than that of any one cohort",
                "Two surveys follow each cohort, and so find its true slope",
            ),
        ),
    ),
    {"surveys": "one"},
)


def _incidence(p: float, slope: float, **mortality: float) -> float:
    """Return i per 100 person-years at age 85, from the prevalence and its slope there."""
    ages = np.arange(83.0, 88)
    estimate = incidence_from_one_survey(ages, p + slope * (ages - 85), Mortality(**mortality), at=[85])
    return 100 * estimate.incidence[0]


@varied(percent=(20, 15, 25), points=(1.6, 1.2, 1.9), m1=(0.2, 0.18, 0.24))
def _with_both_rates(percent: int, points: float, m1: float) -> Numeric:
    p, slope = percent / 100, points / 100
    found = partial(_incidence, p, slope)
    return Numeric(
        f"At age 85, the prevalence p is {percent}% and rises by {points} percentage points per year of age. "
        f"The healthy die at m₀ = 0.08 and the ill at m₁ = {m1:.2f} per person-year. What is the incidence per "
        "100 person-years?",
        lambda: found(m0=0.08, m1=m1),
        "per 100 person-years",
        2,
        f"Write the slope as {slope:g} a year. Add slope / (1 − p) and p (m₁ − m₀), then multiply by 100.",
        f"The rise gives {slope:g} / {1 - p:g} = {slope / (1 - p):.4f}. Excess deaths give {p:g} × "
        f"({m1:.2f} − 0.08) = {p * (m1 - 0.08):.4f}. Together that is {{answer}} per 100 person-years.",
        [
            Mistake(lambda: found(m0=0.08, R=1), "That is the rise alone. Add the excess deaths."),
            Mistake(lambda: found(m0=0, m1=m1), "You used all of m₁. Only the excess, m₁ − m₀, counts."),
            Mistake(
                lambda: 100 * (slope + p * (m1 - 0.08)),
                "Only the healthy can fall ill, so divide the slope by 1 − p.",
            ),
        ],
    )


@varied(points=(1.6, 1.2, 1.9), m=(0.14, 0.11, 0.16), R=(3, 2, 2.5))
def _with_a_life_table(points: float, m: float, R: float) -> Numeric:
    found = partial(_incidence, 0.2, points / 100)
    m0 = m / (1 + 0.2 * (R - 1))
    return Numeric(
        f"At age 85, the prevalence p is 20% and rises by {points} percentage points per year of age. The "
        f"general mortality is m = {m} per person-year. The death rate of the ill, m₁, is R = {R} times that of "
        "the healthy, m₀. What is the incidence per 100 person-years?",
        lambda: found(m=m, R=R),
        "per 100 person-years",
        2,
        "First find m₀ = m / (1 + p (R − 1)) and m₁ = R m₀. Then add slope / (1 − p) and p (m₁ − m₀).",
        f"m₀ = {m} / (1 + 0.2 × {R - 1}) = {m0:.4f}, so m₁ = {R * m0:.4f}. Then the incidence is {points / 100:g} / "
        f"0.8 + 0.2 × {(R - 1) * m0:.4f}, which is {{answer}} per 100 person-years.",
        [
            Mistake(lambda: found(m=m, m1=R * m), "You took R as m₁/m. It is m₁/m₀, so find m₀ first."),
            Mistake(
                lambda: found(m0=m, R=R),
                "You took m as m₀. General mortality includes the ill, so m₀ is lower.",
            ),
            Mistake(lambda: found(m=m, R=1), "That is the rise alone. Add the excess deaths."),
        ],
    )


EXERCISES = (
    _with_both_rates,
    _with_a_life_table,
    Pick(
        "Incidence has been falling for decades. You estimate it from one large survey, with the right "
        "mortality. How does your estimate compare with today's true incidence?",
        {
            "It is too low": "That happens if incidence has been rising. Which rates did today's old people meet?",
            "It is too high": None,
            "It is right, because the survey is large": "A large sample removes noise, not a false assumption.",
        },
        "It is too high. Older people carry cases from years of higher incidence, "
        "and the method credits those cases to today's rate.",
    ),
    Pick(
        "A study reports that patients die 1.5 times as fast as the general population of their age. The "
        "disease is common. To estimate incidence from prevalence you need R, the death rate of the ill over "
        "that of the healthy. What happens if you enter 1.5 as R?",
        {
            "Nothing goes wrong": "The general population includes the ill. Does it die as slowly as the healthy?",
            "Incidence is overestimated": "The healthy die more slowly than the general population. "
            "So is the true R above or below 1.5?",
            "Incidence is underestimated": None,
        },
        "The healthy die more slowly than the general population, so the true R is above 1.5. You allow for "
        "too few excess deaths, and so for too few new cases.",
    ),
)
