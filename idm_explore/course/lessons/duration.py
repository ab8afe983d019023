"""The tasks and exercises of lesson 5."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.scenarios.scenario import scenario

_task = partial(Task, panels=(3, 4), numbers=(3,))
GUIDE = Guide(
    "duration",
    (
        _task(
            "Meet the ill",
            "Set **Look at age** to 70, and then to 95. Read **Mean duration so far** and **True R of "
            "the ill**. Why have the older patients been ill for less time?",
            "The mean duration falls from 6.1 to 4.0 years, and the true R rises from 2.58 to 2.76. At "
            "95, few survive long with the disease. More of the ill are therefore in their dangerous first year.",
            controls=("age",),
            panels=(1, 2),
            numbers=(1, 2),
        ),
        _task(
            "One R for all ages",
            "The analyst uses 2.63. The first panel shows the mistake in R, and the second the error "
            "that follows. (Near 50 nearly all the ill are new cases, but too few to matter.) Point at "
            "ages 75 and 97. Why does the error change sign, and why is it so "
            "much larger on one side?",
            "From 60 to 85 the assumed R is a little too high, and so is the estimate. Above 85 both are too "
            "low, and at age 97.5 the error reaches −9.4%.\n\nThe larger cause is the mistake in R "
            "itself, which quadruples: 0.05 at age 75.5, and 0.18 at 97.5. Each unit of it also counts "
            "about twice as much there, since more of the incidence goes to replace the dead.",
            controls=("age",),
            numbers=(2, 3),
            predict=(
                "An analyst has perfect surveys and uses R = 2.63 at every age, which is right at 85. At 95, "
                "is the estimated incidence too high, too low, or still right?"
            ),
        ),
        _task(
            "Look for a better constant",
            "Set **Assumed relative mortality** to 2.4, then 3.7, then 2.73. (Click the number to type "
            "it.) Why does no value bring **Largest error in incidence** to zero?",
            "The largest error is −21.2%, then +49.6%, then +4.6%. The last is the best you can do. In "
            "the first panel you are fitting a flat line to a curve: raising it helps the oldest and harms the rest.",
            controls=("assumed_relative_mortality",),
        ),
        _task(
            "Take duration away",
            "Set **Effect of duration** to “Constant”, and **Assumed relative mortality** to 2.4. The "
            "ill still have many different durations. Why has the error gone?",
            "The true R is 2.40 at every age, and the error is zero. If all durations carry the same "
            "risk, their mix does not matter.",
            controls=("duration_shape", "assumed_relative_mortality"),
        ),
        _task(
            "Let the danger come late",
            "Set **Effect of duration** to “Quadratic”. Now R(d) climbs steeply after many years of "
            "illness, and the analyst still assumes 2.63. At which ages is the mistake in R largest? Why "
            "is the error in incidence not smaller in the very old?",
            "From about age 71 on, the estimate is 11% to 13% too low: −13.1% at age 75.5, and −12.9% at "
            "97.5. From 60 on, the mistake in R is largest around 70, where patients often live long enough to reach "
            "the steep part. In the very old it is half as large, but it counts twice as much. So no age escapes.",
            controls=("duration_shape",),
            panels=(1, 3, 4),
        ),
    ),
    {"scenario": "pde_dementia", "relative_mortality": 2.4},
)


@varied(age=(100, 70, 80, 90, 95))
def _first_year(age: int) -> Numeric:
    s = scenario("pde_dementia", relative_mortality=2.4, duration_shape="spike")
    R = round(float(s.model.state(s.t, age).R), 2)
    return Numeric(
        f"R is 3.7 in the first year of illness and 2.4 afterwards. At age {age}, the explorer gives the "
        f"ill a true R of {R:.2f}. What percentage of them are in their first year?",
        lambda: 100 * (R - 2.4) / 1.3,
        "%",
        1,
        f"Call the share s, and solve s × 3.7 + (1 − s) × 2.4 = {R:.2f}.",
        "Everyone has at least 2.4, and those in their first year have 1.3 more. So their share is "
        f"({R:.2f} − 2.4) / 1.3, or {{answer}}%.",
        (
            Mistake(lambda: 100 * (3.7 - R) / 1.3, "That is the share who are past their first year."),
            Mistake(lambda: 100 * (R - 2.4), "Divide by the first year's excess, 3.7 − 2.4."),
            Mistake(lambda: 100 * R / 3.7, "Those past their first year count too, each with 2.4."),
        ),
    )


@varied(percent=(20, 15, 25), true=(2.9, 3.1, 2.8), m0=(0.25, 0.2, 0.3))
def _cost(percent: int, true: float, m0: float) -> Numeric:
    p = percent / 100
    return Numeric(
        f"At age 95, {percent}% are ill, the healthy die at {m0} per person-year, and the incidence is "
        f"0.12. The ill have a true R of {true}, but you assume 2.6. By what percentage is your estimate "
        "of incidence off? Write a minus sign if it is too low.",
        lambda: 100 * p * m0 * (2.6 - true) / 0.12,
        "%",
        1,
        "Only the term p (m₁ − m₀) = p m₀ (R − 1) changes. Divide its change by the true incidence.",
        f"The term p m₀ (R − 1) is too small by {p:g} × {m0} × {true - 2.6:.1f} = "
        f"{p * m0 * (true - 2.6):.4g}. Against an incidence of 0.12, the error is {{answer}}%.",
        (
            Mistake(
                lambda: 100 * (2.6 / true - 1), "That is the error in R. Incidence is not proportional to R."
            ),
            Mistake(
                lambda: 100 * p * m0 * (2.6 - true),
                "That is the error per 100 person-years. Divide it by the true incidence.",
            ),
        ),
    )


EXERCISES = (
    _first_year,
    _cost,
    Pick(
        "A study follows newly diagnosed patients for one year and finds R = 3.7. You use that R for all the "
        "ill in your surveys, although the risk falls after the first year. What happens to your estimate?",
        {
            "Incidence comes out too high": None,
            "Incidence comes out too low": "If more of the ill die, do more new cases replace them, or fewer?",
            "Nothing, if the surveys are large": "Large surveys reduce chance. A wrong R is a bias.",
        },
        "Most of the ill are past their first year, so you overstate their deaths. The method then finds too "
        "many new cases to replace them.",
    ),
    Pick(
        "R(d) stays the same, but incidence suddenly doubles. What happens over the next year to R*, the "
        "average relative mortality of the ill, if the first year is the most dangerous?",
        {
            "It stays the same": "R(d) does, but R* also depends on the mix of durations.",
            "It falls": "The extra cases are all recent. Which part of R(d) do they meet?",
            "It rises": None,
        },
        "More of the ill are now in their first year, so the average rises although no patient's outlook has "
        "changed. R* depends on the very incidence that we want to estimate.",
    ),
)
