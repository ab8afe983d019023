"""Exercises of lesson 4: incidence from two surveys."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.methods.surveys.inversion import incidence_from_two_surveys
from idm_explore.model.mortality import Mortality


def _estimate(R: float = 2.5, gap: float = 5) -> float:
    """Incidence per 100 person-years in a cohort whose prevalence rises from 8% to 14%."""
    mortality = Mortality(m0=0.05, R=R)
    found = incidence_from_two_surveys([70, 80, 90], [0.08] * 3, [0.14] * 3, 0, gap, mortality, at=[80])
    return 100 * float(found.incidence[0])


EXERCISES = (
    Numeric(
        "In 2010, 8% of those aged 77.5 are ill. In 2015, 14% of those aged 82.5 are. The healthy die at "
        "0.05 per person-year, and R is 2.5. What is the incidence at age 80, per 100 person-years?",
        _estimate,
        "per 100 person-years",
        2,
        "Find the average prevalence and its rise per year. Then use i = slope / (1 − p) + p (m₁ − m₀).",
        "The average is p = 0.11, and the slope is 0.06 / 5 = 0.012 a year. Also m₁ − m₀ = 0.125 − 0.05 = 0.075. "
        "So i = 0.012 / 0.89 + 0.11 × 0.075, which is {answer} per 100 person-years.",
        (
            Mistake(lambda: _estimate(R=1), "Add the new cases that make up for extra deaths: p (m₁ − m₀)."),
            Mistake(lambda: _estimate(gap=1), "The rise took five years. Divide it by the gap."),
            Mistake(lambda: _estimate(R=3.5), "Only the extra deaths count: use m₁ − m₀, not m₁."),
            Mistake(
                lambda: _estimate() - 0.11 * _estimate(R=1),
                "Only the healthy can fall ill. Divide the slope by 1 − p.",
            ),
        ),
    ),
    Numeric(
        "A colleague analyses the same two surveys, but assumes R = 2 instead of the true 2.5. By what "
        "percentage does her estimate differ from yours? Give a minus sign if hers is lower.",
        lambda: 100 * (_estimate(R=2) / _estimate() - 1),
        "%",
        0,
        "Repeat the last exercise with R = 2, and divide the change by your own estimate.",
        "The slope is the same, but m₁ − m₀ is now 0.05. She finds 0.012 / 0.89 + 0.11 × 0.05, or 1.90 per 100 "
        "person-years. Against your estimate that is {answer}%. Larger surveys would not close the gap.",
        (
            Mistake(
                lambda: 100 * (2 / 2.5 - 1), "That is the error in R. Incidence is not proportional to R."
            ),
            Mistake(
                lambda: 100 * (1 / 1.5 - 1),
                "That is the error in the mortality part alone. The slope part does not change.",
            ),
        ),
    ),
    Pick(
        "You planned two surveys of 10,000 people, four years apart. The funder wants them two years apart. "
        "About how many people does each now need, to keep the chance error of the slope the same?",
        {
            "5,000": "A shorter gap leaves less change to measure, against the same noise.",
            "10,000": "The noise in the difference is divided by the gap, which has halved.",
            "20,000": "Noise falls with the square root of the sample size, so this is not enough.",
            "40,000": None,
        },
        "Half the gap doubles the noise in the slope. To halve it again takes four times the people.",
    ),
    Pick(
        "Two small surveys give a negative incidence at a few scattered ages, and the 95% bands there reach "
        "well above zero. What is the most likely explanation?",
        {
            "People of those ages recover": "Recovery would hardly pick scattered ages. Look at the bands.",
            "Sampling noise, magnified by taking a slope": None,
            "The assumed R is too high": "Too high an R raises the estimate, and does so smoothly over age.",
        },
        "By chance, the second sample can hold a smaller share of cases than the first. The slope then turns "
        "negative. Widen the groups or smooth. Setting negative values to zero would bias the average upwards.",
    ),
)
