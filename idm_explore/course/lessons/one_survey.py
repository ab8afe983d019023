"""The exercises of lesson 3."""

import numpy as np

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.mortality import Mortality


def _incidence(**mortality: float) -> float:
    """Return i per 100 person-years at age 85, where p is 20% and rises by 1.6 points a year."""
    ages = np.arange(83.0, 88)
    p = 0.2 + 0.016 * (ages - 85)
    estimate = incidence_from_one_survey(ages, p, Mortality(**mortality), at=[85])  # type: ignore[arg-type]
    return 100 * estimate.incidence[0]


EXERCISES = (
    Numeric(
        "At age 85, prevalence is 20% and rises by 1.6 percentage points per year of age. The healthy die at "
        "0.08 and the ill at 0.20 per person-year. What is the incidence per 100 person-years?",
        lambda: _incidence(m0=0.08, m1=0.2),
        "per 100 person-years",
        1,
        "Work in proportions: the slope is 0.016. Add slope / (1 − p) and p (m₁ − m₀), then multiply by 100.",
        "The rise gives 0.016 / 0.8 = 0.020. Excess deaths give 0.2 × (0.20 − 0.08) = 0.024. "
        "Together that is {answer} per 100 person-years.",
        [
            Mistake(lambda: _incidence(m0=0.08, R=1), "That is the rise alone. Add the excess deaths."),
            Mistake(
                lambda: _incidence(m0=0, m1=0.2), "You used all of m₁. Only the excess, m₁ − m₀, counts."
            ),
            Mistake(
                lambda: 100 * (0.016 + 0.2 * (0.2 - 0.08)),
                "Only the healthy can fall ill, so divide the slope by 1 − p.",
            ),
        ],
    ),
    Numeric(
        "In another country, prevalence at 85 is also 20% and rises by 1.6 points a year. Here you know only "
        "the general mortality, m = 0.14, and R = 3. What is the incidence per 100 person-years?",
        lambda: _incidence(m=0.14, R=3),
        "per 100 person-years",
        1,
        "First find m₀ = m / (1 + p (R − 1)) and m₁ = R m₀. Then go on as in the first exercise.",
        "m₀ = 0.14 / (1 + 0.2 × 2) = 0.10, so m₁ = 0.30. Then i = 0.016 / 0.8 + 0.2 × 0.20, "
        "which is {answer} per 100 person-years.",
        [
            Mistake(
                lambda: _incidence(m=0.14, m1=3 * 0.14), "You took R as m₁/m. It is m₁/m₀, so find m₀ first."
            ),
            Mistake(
                lambda: _incidence(m0=0.14, R=3),
                "You took m as m₀. General mortality includes the ill, so m₀ is lower.",
            ),
            Mistake(lambda: _incidence(m=0.14, R=1), "That is the rise alone. Add the excess deaths."),
        ],
    ),
    Pick(
        "Incidence has been falling for decades. You estimate it from one large survey, with the right "
        "mortality. How does your estimate compare with today's true incidence?",
        {
            "It is too low": "That was task 4, where incidence rose. Try a trend of −2, with one survey.",
            "It is too high": None,
            "It is right, because the survey is large": "A large sample removes noise, not a false assumption.",
        },
        "It is too high. Older people carry cases from years of higher incidence, "
        "and the method credits those cases to today's rate.",
    ),
    Pick(
        "A study reports that patients die 1.5 times as fast as the general population of their age. "
        "The disease is common. What happens if you enter 1.5 as R?",
        {
            "Nothing goes wrong": "The study's ratio is m₁/m. Is that the same as R when many are ill?",
            "Incidence is overestimated": "The healthy die more slowly than the general population. "
            "So is the true R above or below 1.5?",
            "Incidence is underestimated": None,
        },
        "m₀ is below m, so the true R is above 1.5. You allow for too few excess deaths, "
        "and so for too few new cases.",
    ),
)
