"""The tasks and exercises of lesson 4."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.methods.surveys.inversion import incidence_from_two_surveys
from idm_explore.model.mortality import Mortality

_task = partial(Task, panels=(1, 2), numbers=(1, 2, 3))
GUIDE = Guide(
    "surveys",
    (
        _task(
            "Break it",
            "Note **Typical yearly error**, the usual size of the error in incidence. Then set **Gap "
            "between surveys** to 1. Why does **The incidence estimated from them** change so much more than "
            "**What the surveys find**?",
            "The error grows from 0.35 to 1.89, about fivefold. The estimate is negative at 10 of 36 "
            "ages. The surveys are as good as before, but their noise is now divided by one year instead "
            "of five. The bias has all but gone, and that is no comfort.",
            controls=("survey_gap",),
            predict=(
                "Two surveys examine 20,000 people each. You shorten the gap between them from five years to "
                "one. Does the error in incidence shrink, stay the same or grow, and by what factor?"
            ),
            states=[{}, {"survey_gap": 1}],
            points=(
                "Each survey is as noisy as it was before",
                "Incidence rests on their difference, divided by the gap",
                "A fifth of the gap gives five times the noise in that slope",
            ),
        ),
        _task(
            "Pay for it",
            "The gap is one year. Set **People in each survey** to 100,000. Why do five times the people "
            "not make up for a fifth of the gap?",
            "The error only falls to 0.95. Noise shrinks with the square root of the sample size, so you "
            "would need about 25 times the people. Waiting is cheaper.",
            start={"survey_gap": 1},
            controls=("sample_size",),
            states=[{"sample_size": "100000"}],
            points=(
                "Noise grows in proportion as the gap shrinks",
                "It falls only with the square root of the number of people",
            ),
        ),
        _task(
            "Ask for less detail",
            "The gap is one year, with 20,000 people. Set **Width of age groups** to 5. Then return the "
            "width to 1 and set **Smoothing** to “Automatic”. What does smoothing cost, and why?",
            "Wider groups bring the error down to 0.66, and smoothing to 0.49. But with smoothing **Bias "
            "alone** rises to 0.23. Smoothing assumes that the curve has no sharp turns, and "
            "it bends the true curve a little along with the noise. You accept some bias to be rid of "
            "much chance. This bargain is called regularisation.",
            start={"survey_gap": 1},
            controls=("group_width", "smoothing"),
            panels=(2, 3),
            states=[{"group_width": 5}, {"smoothing": "auto"}],
            points=(
                "Smoothing averages over neighbouring ages, which lowers chance",
                "It bends the true curve too, and that is a bias",
            ),
        ),
        _task(
            "Be precisely wrong",
            "Each survey now has ten million people. Move **Assumed relative mortality** from the true "
            "2.63 to 2. Why does the 95% band not warn you?",
            "The error jumps from 0.02 to 1.36, and the band holds the truth at only 3% of ages. The "
            "band describes sampling, and nothing else. You have credited the ill with too few deaths, "
            "so too few new cases seem needed to replace them. No sample is large enough to repair that.",
            start={"sample_size": "10000000"},
            controls=("assumed_relative_mortality",),
            panels=(2, 3),
            numbers=(1, 3, 4),
            states=[{}, {"assumed_relative_mortality": 2}],
            points=(
                "The band shows sampling noise only, and takes R as known",
                "Too low an R gives too low an incidence, in a sample of any size",
            ),
        ),
        _task(
            "See what the second survey buys",
            "Incidence now falls by 2% a year, and the surveys are huge. Switch **Surveys** from “Two” "
            "to “One”. Which cause takes over in **The bias, by cause**, and why?",
            "The bias grows from 0.01 to 0.21, and “Trend” takes over. One survey mistakes the "
            "differences between cohorts for the effect of ageing. Two surveys follow each cohort, so "
            "they need not assume that time stands still.",
            start={"sample_size": "10000000", "group_width": 5, "incidence_trend": -2},
            controls=("surveys",),
            numbers=(3,),
            panels=(2, 4),
            states=[{}, {"surveys": "one"}],
            points=(
                "One survey takes the differences between cohorts for ageing",
                "Two surveys follow each cohort, so a trend does not mislead them",
            ),
        ),
    ),
    {"scenario": "pde_dementia"},
)


_SURVEYS = (
    "In 2010, the prevalence p at age 77.5 is {}%. In 2015, that at age 82.5 is {}%. The healthy die at "
    "m₀ = 0.05 per person-year, and the ill at m₁ = R m₀."
)


def _estimate(first: float, second: float, R: float, gap: float = 5) -> float:
    """Incidence per 100 person-years in a cohort whose prevalence rises from one percentage to another."""
    surveys = [first / 100] * 3, [second / 100] * 3
    estimate = incidence_from_two_surveys([70, 80, 90], *surveys, 0, gap, Mortality(m0=0.05, R=R), at=[80])
    return 100 * estimate.incidence[0]


@varied(first=(8, 7, 9), second=(14, 13, 16), R=(2.5, 2, 3))
def _along_a_cohort(first: int, second: int, R: float) -> Numeric:
    found = partial(_estimate, first, second)
    p = (first + second) / 200  # the mean of two percentages
    slope = (second - first) / 500  # from percentage points in five years
    return Numeric(
        f"{_SURVEYS.format(first, second)} R is {R}. What is the incidence i at age 80, per 100 person-years?",
        lambda: found(R),
        "per 100 person-years",
        2,
        "Find the average prevalence and its rise per year. Then use i = slope / (1 − p) + p (m₁ − m₀).",
        f"The average is p = {p:g}, and the slope is {5 * slope:g} / 5 = {slope:g} a year. Also m₁ − m₀ = "
        f"{0.05 * R:g} − 0.05 = {0.05 * (R - 1):g}. So i = {slope:g} / {1 - p:g} + {p:g} × "
        f"{0.05 * (R - 1):g}, which is {{answer}} per 100 person-years.",
        (
            Mistake(lambda: found(1), "Add the new cases that make up for extra deaths: p (m₁ − m₀)."),
            Mistake(lambda: found(R, gap=1), "The rise took five years. Divide it by the gap."),
            Mistake(lambda: found(R + 1), "Only the extra deaths count: use m₁ − m₀, not m₁."),
            Mistake(
                lambda: found(R) - p * found(1), "Only the healthy can fall ill. Divide the slope by 1 − p."
            ),
        ),
    )


@varied(second=(14, 13, 16), assumed=(2, 1.5, 1.8, 3.2, 3.5))
def _with_a_wrong_R(second: int, assumed: float) -> Numeric:
    found = partial(_estimate, 8, second)
    return Numeric(
        f"{_SURVEYS.format(8, second)} You use the true R of 2.5, and a colleague assumes {assumed}. By "
        "what percentage does her estimate of the incidence at age 80 differ from yours? Write a "
        "minus sign if hers is lower.",
        lambda: 100 * (found(assumed) / found(2.5) - 1),
        "%",
        1,
        "Work out slope / (1 − p) + p (m₁ − m₀) with each R, keeping all digits. Divide the change by your "
        "own estimate.",
        f"The slope is the same, but m₁ − m₀ is now {0.05 * (assumed - 1):g}. She finds "
        f"{found(assumed):.3f} per 100 person-years, and you {found(2.5):.3f}. Against yours that is "
        f"{{answer}}%. Larger surveys would not close the gap.",
        (
            Mistake(
                lambda: 100 * (assumed / 2.5 - 1),
                "That is the error in R. Incidence is not proportional to R.",
            ),
            Mistake(
                lambda: 100 * ((assumed - 1) / 1.5 - 1),
                "That is the error in the mortality part alone. The slope part does not change.",
            ),
        ),
        slack=0.4,  # what rounding the two estimates to three digits can do
    )


EXERCISES = (
    _along_a_cohort,
    _with_a_wrong_R,
    Pick(
        "To estimate incidence from a cohort's rise in prevalence per year, you planned two surveys of 10,000 "
        "people, four years apart. The funder wants them two years apart. About how many people does each now "
        "need, to keep the chance error of that slope the same?",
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
            "The assumed mortality of the ill is too high": "That raises the estimate, and does so smoothly over age.",
        },
        "By chance, the second sample can hold a smaller share of cases than the first. The slope then turns "
        "negative. Widen the groups or smooth. Setting negative values to zero would bias the average upwards.",
    ),
)
