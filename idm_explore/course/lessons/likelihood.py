"""The tasks and exercises of lesson 9."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.explorers import LIKELIHOOD

_task = partial(Task, panels=(1, 2), numbers=(2,), controls=("gamma1", "gamma2", "gamma3"))
GUIDE = Guide(
    "likelihood",
    (
        _task(
            "A harmless disease",
            "Set **Curvature** to 0 and **Lowest R** to 1, so that the disease is harmless. Why does the "
            "curve miss the young by so little and the old by so much?",
            "The deviance is 2,359.4. At age 82.5 the curve expects 37% to be ill, where 18% were. "
            "R multiplies the mortality of the healthy. Among the young that is so low that even a large "
            "R removes few people.",
            controls=("gamma1", "gamma3"),
            states=[{"gamma1": 0, "gamma3": 1}],
            points=(
                "The missing cases have died, and a harmless disease keeps them",
                "R multiplies the mortality of the healthy, which is low in the young",
            ),
        ),
        _task(
            "The best constant",
            "Raise **Lowest R** to 2.8, the best constant value. Look at the residuals: one below 0 "
            "means fewer cases than the curve expects. Why is this still not good enough?",
            "The deviance is 159.8, far above the 10 that chance leaves after fitting one number. The "
            "residuals form a wave: the curve is too high from 60 to 84 and too low on either side. Chance "
            "would scatter them. So R must vary, whether with duration or with age.",
            start={"gamma1": 0, "gamma3": 1},
            controls=("gamma3",),
            states=[{"gamma3": 2.8}],
            points=(
                "The deviance is far larger than chance would leave",
                "The residuals form a wave, where chance would scatter them",
            ),
        ),
        _task(
            "Two different diseases",
            "Note **Your deviance** and the shape of the solid R(d). Then set **Curvature** to 0.022 and "
            "**Safest duration** to 1. Why can the survey not choose between the two diseases?",
            "The deviances are 16.5 and 17.4, and a gap below about 4 decides nothing. In the first disease "
            "R halves in the five years after onset. In the second it starts at 1, and soon climbs. But each "
            "age group mixes many durations, and its prevalence reflects only their average mortality. More "
            "deaths at one duration offset fewer at another. So the safest duration is in doubt by several "
            "years.",
            start={"gamma1": 0.045, "gamma2": 5, "gamma3": 1},
            predict=(
                "With 74,388 people in the survey, how well can we find the safest duration, γ₂? To within a "
                "month, a year, or only several years?"
            ),
            controls=("gamma1", "gamma2"),
            states=[{}, {"gamma1": 0.022, "gamma2": 1}],
            points=(
                "Each age group mixes people of many durations",
                "Prevalence reflects only their average mortality",
                "More deaths at one duration can offset fewer at another",
            ),
        ),
        _task(
            "Slices and profiles",
            "Press **Fit γ**. Each γ now has two curves. A slice moves that γ and holds the other two "
            "still. A profile lets the other two adjust. Why is the profile wider, and which one is honest?",
            "The best deviance is 16.1. The likelihood is a long ridge: a slice steps off its side, and a "
            "profile walks along the top. We do not know the other two γ, so the profile is honest. A 95% "
            "interval holds the values whose profile is above 0.15. That of γ₂ runs from −7.4 to 8.3 years, "
            "though its ends need an R below 1. (A negative γ₂ means that R rises from the start.)",
            controls=("gamma1", "gamma2", "gamma3", "fit"),
            panels=(3, 4),
            numbers=(2, 4, 5, 6),
            sentence=True,
            states=[{"fit": True}],
            points=(
                "The other two γ can make up for a change in one",
                "A slice treats them as known, so only the profile is honest",
            ),
        ),
        _task(
            "Twenty times the people",
            "This is a fresh sample of about 1.5 million people. Press **Fit γ**. Why is γ₂ still so vague?",
            "The interval for γ₂ is 1.0 to 5.8 years. More people make each prevalence more precise, but "
            "the curves along the ridge differ very little. Recording dates of onset and death would "
            "measure duration directly.",
            start={"counts": "fresh", "size": 20},
            controls=("size", "fit"),
            panels=(2, 4),
            numbers=(4, 5, 6),
            sentence=True,
            states=[{"fit": True}],
            points=(
                "Very different R(d) give almost the same prevalence",
                "More people sharpen the prevalence, but still record no duration",
            ),
        ),
    ),
    {},
)


@varied(percent=(20, 16, 25), i=(0.016, 0.012, 0.022), m0=(0.05, 0.04, 0.06))
def _level(percent: int, i: float, m0: float) -> Numeric:
    p = percent / 100
    R = 1 + i / p / m0
    return Numeric(
        f"Around age 80, prevalence p is level at {percent}%, with no calendar trend, recovery or "
        f"migration. Incidence i is {i} and the mortality m₀ of the healthy is {m0} per person-year. What is "
        "the relative mortality R = m₁ / m₀, where m₁ is the mortality of the ill?",
        lambda: R,
        "",
        2,
        "Prevalence is level where new cases balance the extra deaths: i = p (m₁ − m₀). Find m₁ first.",
        f"Level prevalence means i = p (m₁ − m₀), so m₁ − m₀ = {i} / {p:g} = {i / p:g}. Then m₁ = "
        f"{R * m0:g}, and R = {R * m0:g} / {m0} = {{answer}}. No death of an ill person had to be counted.",
        [
            Mistake(lambda: R - 1, "That is the excess, (m₁ − m₀) / m₀. R is m₁ / m₀."),
            Mistake(
                lambda: R / (1 - p + p * R),
                "You divided m₁ by the mortality of everyone. R compares with the healthy: m₁ / m₀.",
            ),
            Mistake(lambda: R * m0, "That is m₁. Now compare it with m₀."),
        ],
    )


@varied(low=(2, 1.8, 2.1), high=(2.5, 2.4, 2.6))
def _rise(low: float, high: float) -> Numeric:
    def gain() -> float:
        before, after = (LIKELIHOOD.result_at({"gamma1": 0, "gamma3": R}).log_likelihood for R in (low, high))
        return after - before

    return Numeric(
        "In the explorer (the tab “Likelihood”, with the paper's counts), set Curvature to 0, so that the "
        "relative mortality R of the ill is constant. By how much does the log-likelihood rise when Lowest R "
        f"goes from {low} to {high}?",
        gain,
        "",
        1,
        "Read “Your log-likelihood” at both settings, and subtract the first from the second.",
        f"It rises by {{answer}}, and the deviance falls by twice that. A rise of 1.92 would already "
        f"count as evidence, so the counts speak strongly against R = {low}. That does not make {high} a good fit.",
        [Mistake(lambda: 2 * gain(), "That is the fall in deviance, which is twice as large.")],
        slack=0.15,  # each of the two numbers is shown to one decimal
        explorer=Setup("likelihood", controls=("gamma1", "gamma3"), panels=(1,), numbers=(1, 2)),
    )


EXERCISES = (
    _level,
    _rise,
    Pick(
        "The ill die R times as fast as the healthy. An analyst fits a constant R to a survey of prevalence, "
        "but uses an incidence that is too high at every age. What happens to the estimate of R?",
        {
            "It is too low.": "With more new cases and fewer deaths, the curve would lie even further above the "
            "counts.",
            "It is too high.": None,
            "It is right, with a wider interval.": "The fit takes the incidence as known. Only R can move the "
            "curve.",
        },
        "The model makes too many cases, and can get rid of them only through deaths. So the fit raises R. An "
        "error in what you assume becomes an error in what you estimate.",
    ),
    Pick(
        "A model with several parameters is fitted to a survey. One parameter's likelihood is narrow when "
        "the others are held still (its slice), and very wide when they are refitted (its profile). What "
        "does that tell you?",
        {
            "Changes in the other parameters can make up for a change in this one.": None,
            "The parameter is known precisely.": "It would be, if the other parameters were known. Are they?",
            "The parameter has no effect on prevalence.": "Then its slice would be flat too.",
            "The model fits badly.": "The deviance and the residuals judge the fit. Width is about precision.",
        },
        "Moved alone, the parameter soon spoils the fit. Moved together with the others, it does not. The data "
        "fix a combination of the parameters, and the profile shows how little they say about this one.",
    ),
)
