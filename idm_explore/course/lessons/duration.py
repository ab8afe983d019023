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
            states=[{"age": 70}, {"age": 95}],
            points=(
                "The very old die soon after they fall ill",
                "So few long durations are left, and recent cases weigh more",
            ),
        ),
        _task(
            "One R for all ages",
            "The analyst uses 2.63. Compare ages 75 and 97 in **R(d) averaged over the ill of each age** and in "
            "**The cost of assuming a constant R**. (Near 50 the ill are too few to matter.) Why does the error "
            "change sign, and why is it so much larger on one side?",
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
            states=[{}],
            points=(
                "The true R crosses the assumed one at 85, and the error follows",
                "The mistake in R is far larger in the very old",
                "It counts for more there, as most new cases only replace the dead",
            ),
        ),
        _task(
            "Look for a better constant",
            "Set **Assumed relative mortality** to 2.4, then 3.7, then 2.73. (Click the number to type "
            "it.) Why does no value bring **Largest error in incidence** to zero?",
            "The largest error is −21.2%, then +49.6%, then +4.6%. The last is the best you can do. In **R(d) "
            "averaged over the ill of each age** you are fitting a flat line to a curve: raising it helps the "
            "oldest and harms the rest.",
            controls=("assumed_relative_mortality",),
            states=[{"assumed_relative_mortality": R} for R in (2.4, 3.7, 2.73)],
            points=(
                "The true R changes with age, because the mix of durations does",
                "A constant that suits some ages is wrong at the others",
            ),
        ),
        _task(
            "Take duration away",
            "Set **Effect of duration** to “Constant”, and **Assumed relative mortality** to 2.4. The "
            "ill still have many different durations. Why has the error gone?",
            "The true R is 2.40 at every age, and the error is zero. If all durations carry the same "
            "risk, their mix does not matter.",
            controls=("duration_shape", "assumed_relative_mortality"),
            states=[{"duration_shape": "constant", "assumed_relative_mortality": 2.4}],
            points=(
                "With the same R at every duration, the mix does not matter",
                "So one constant is right at every age",
            ),
        ),
        _task(
            "Let the danger come late",
            "Set **Effect of duration** to “Quadratic”. Now R(d) starts at 2.4 and climbs ever faster. The analyst "
            "still assumes 2.63. At which ages is the true R highest, and why? Why is the estimate now too high "
            "in the very old?",
            "The valley becomes a hill: the true R peaks at 2.95 at age 72.5. Younger patients have not been ill "
            "for long, and the oldest die before the danger comes. So the errors change sides: −7.5% at age "
            "75.5, and +6.7% at 97.5, where the true R is below 2.63. Which way a constant R errs depends on "
            "when the danger comes.",
            start={"safest_duration": 0, "duration_curvature": 0.01},
            controls=("duration_shape",),
            panels=(1, 3, 4),
            predict=(
                "The curve is the true R of the ill, with a dangerous first year. Sketch it for a danger that comes "
                "late instead: R(d) is 2.4 at onset, 3.4 after ten years and 6.4 after twenty."
            ),
            sketch=3,
            states=[{"duration_shape": "quadratic"}],
            points=(
                "The true R is highest at ages where many have been ill for long",
                "The very old die before they meet the late danger",
                "For them 2.63 is too high, and so is the estimate",
            ),
        ),
    ),
    {"scenario": "pde_dementia", "relative_mortality": 2.4},
)


@varied(age=(100, 70, 80, 90, 95))
def _first_year(age: int) -> Numeric:
    s = scenario("pde_dementia", relative_mortality=2.4, duration_shape="spike")
    R = round(float(s.model.state(s.t, age).R), 2)
    return Numeric(
        "The ill die 3.7 times as fast as the healthy in their first year of illness, and 2.4 times as fast "
        f"afterwards. Averaged over all the ill aged {age}, the ratio is {R:.2f}. What percentage of them are in "
        "their first year?",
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
        f"At age 95, the prevalence p is {percent}%. Per person-year, the incidence is 0.12 and the healthy die at "
        f"m₀ = {m0}. The ill die R = {true} times as fast, but you assume 2.6. By what percentage is the "
        "incidence that you estimate from prevalence off? Write a minus sign if it is too low.",
        lambda: 100 * p * m0 * (2.6 - true) / 0.12,
        "%",
        1,
        "Of the estimate, only the term p m₀ (R − 1) changes. Divide its change by the true incidence.",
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
        "A study follows newly diagnosed patients for one year. They die R = 3.7 times as fast as the healthy. "
        "You use that R for all the ill in your surveys of prevalence, although the risk falls after the first "
        "year. What happens to your estimate of incidence?",
        {
            "Incidence comes out too high": None,
            "Incidence comes out too low": "If more of the ill die, do more new cases replace them, or fewer?",
            "Nothing, if the surveys are large": "Large surveys reduce chance. A wrong R is a bias.",
        },
        "Most of the ill are past their first year, so you overstate their deaths. The method then finds too "
        "many new cases to replace them.",
    ),
    Pick(
        "The ill die R(d) times as fast as the healthy, d years after onset, and the first year is the most "
        "dangerous. R(d) stays the same, but incidence suddenly doubles. What happens over the next year to R*, "
        "the average of R(d) over the ill of one age?",
        {
            "It stays the same": "R(d) does, but R* also depends on the mix of durations.",
            "It falls": "The extra cases are all recent. Which part of R(d) do they meet?",
            "It rises": None,
        },
        "More of the ill are now in their first year, so the average rises although no patient's outlook has "
        "changed. R* depends on the very incidence that we want to estimate.",
    ),
)
