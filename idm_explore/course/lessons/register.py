"""The tasks and exercises of lesson 8."""

from functools import partial

import numpy as np

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.explorers import REGISTER
from idm_explore.methods.register.simulation import Register

_task = partial(Task, panels=(4,), numbers=(1, 2, 5), sentence=True)
GUIDE = Guide(
    "register",
    (
        _task(
            "One register",
            "Compare **Estimated fall h*** with **True fall h**. The explorer's sentence gives a second "
            "estimate, from counting the onsets at both dates. Why does neither hit the truth?",
            "The estimate is 24.4%, and direct counting gives 21.3%. Both rest on a few hundred onsets, "
            "so both hold chance. This is a typical register: in half of all draws, h* misses by more "
            "than about 8 points. One draw cannot say which way is better.",
            controls=(),
            panels=(2, 3),
            numbers=(1, 2),
            predict=(
                "A register holds 60,400 lives, with no wrong diagnosis and nobody lost. Incidence has "
                "fallen by 18.2%. How close do you expect the estimate h* to come? Within one percentage "
                "point? Five? Twenty?"
            ),
            states=[{}],
            points=(
                "Who falls ill, and when, is a matter of chance",
                "Both estimates rest on a few hundred onsets, not on all the lives",
            ),
        ),
        _task(
            "Other lives",
            "Press **Draw again** twice, and note h* each time. The rates have not changed. Why has the answer?",
            "You get 12.0% and then 39.3%. Other people happened to fall ill and die, so every counted "
            "rate and prevalence is a little different.",
            controls=("seed",),
            panels=(2, 3),
            numbers=(1, 2),
            states=[{"seed": 12}, {"seed": 13}],
            points=(
                "Other people happened to fall ill and die",
                "So the counted rates and prevalence differ, and h* follows them",
            ),
        ),
        _task(
            "The price of working backwards",
            "Press **Repeat 15 times**. Compare the standard deviation (SD) of h* with that of direct "
            "counting, in the sentence. Then press **Run 8 of the paper's size**, with five times the "
            "births. Why does h* scatter more than the count?",
            "The SD of h* is 10.8 points, and that of counting 6.1. Prevalence holds the cases of many "
            "years, so it responds weakly to the latest incidence: it takes a large change in h to make up "
            "for a small error in any count. In the large registers h* has an SD of 7.1. Five times the "
            "people should divide an SD by about 2.2, but one from so few registers is rough. (Dots lie at "
            "0% since the search allows no rise.)",
            controls=("repeats", "large"),
            numbers=(2, 5, 6),
            states=[{"repeats": True}, {"large": True}],
            points=(
                "Prevalence responds only weakly to the latest incidence",
                "So a small error in the counts takes a large change in h",
            ),
        ),
        _task(
            "Count for longer",
            "Set **Rates counted over** from 5 to 20 years, and press **Repeat 15 times**. There are no "
            "more people than before. Why is the SD now below the 10.8 of the last task?",
            "The SD falls from 10.8 to 8.0. Each rate now rests on about four times as many events. That "
            "halves the spread of direct counting, but h* gains less, since the prevalence is as noisy as before.",
            controls=("period", "repeats"),
            numbers=(2, 5),
            states=[{"repeats": True}, {"period": 20, "repeats": True}],
            points=(
                "Each rate rests on more events, so it holds less chance",
                "Prevalence is still counted on one day, which limits the gain",
            ),
        ),
        _task(
            "Bias",
            "Read the number **h* from exact inputs**, which uses the true rates and prevalence in place "
            "of counts. Then set **Age groups** to “10 years wide”. Why would more births not repair this error?",
            "It moves from 17.0% to 12.3%, away from the true 18.2%. No chance is involved. Straight "
            "lines between distant ages miss the bends of the curves, and do so in every register. This is bias.",
            controls=("width",),
            panels=(2, 3),
            numbers=(2, 3),
            sentence=False,
            states=[{}, {"width": "10"}],
            points=(
                "Exact inputs hold no chance, and births reduce only chance",
                "Wide groups miss the bends of the curves, in every register alike",
            ),
        ),
    ),
    {"seed": 11},
)


@varied(onset=(72, 71, 73, 74), death=(71, 72, 73, 74))
def _person_years(onset: int, death: int) -> Numeric:
    lives = Register(np.zeros(4), np.array([np.nan, onset, np.nan, 74]), np.array([80, 80, death, 74.5]), 100)
    box = lives.lexis([70, 75], [70, 75])
    years = 5 + (onset - 70) + (death - 70) + 4
    return Numeric(
        f"Four healthy people are followed from age 70 to 75. One stays healthy. One falls ill at {onset} "
        f"and lives on. One dies healthy at {death}. One falls ill at 74 and dies at 74.5. What is the incidence?",
        lambda: 100 * box.incidence.item(),
        "per 100 person-years",
        1,
        "Add up the years that each person lived without the disease, and divide the onsets by that sum.",
        f"The four lived 5 + {onset - 70} + {death - 70} + 4 = {years} years healthy, and 2 fell ill. So "
        f"the incidence is 2 / {years}, or {{answer}} per 100 person-years.",
        [
            Mistake(
                lambda: 200 / (box.healthy_years + box.ill_years).item(),
                "You counted the years lived ill too. Someone who is ill can no longer fall ill.",
            ),
            Mistake(
                lambda: 200 / (4 * 5), "You gave everyone five years. Time at risk ends at onset or death."
            ),
            Mistake(lambda: 200 / 4, "That is the share who fell ill. A rate divides by person-years."),
        ],
    )


@varied(fall=(2, 1.5, 2.5, 3), years=(20, 15, 25, 30))
def _compound(fall: float, years: int) -> Numeric:
    kept = 1 - fall / 100
    return Numeric(
        f"Incidence falls by {fall}% a year. By what share h has it fallen after {years} years?",
        lambda: 100 * (1 - kept**years),
        "%",
        1,
        f"Each year keeps {100 * kept:g}% of the year before. What is left after {years} years, and what has gone?",
        f"Multiplying by {kept:g}, {years} times over, leaves {kept**years:.3f} of the incidence. So h is {{answer}}%.",
        [
            Mistake(
                lambda: years * fall, "The falls do not add up: each is a share of an already lower rate."
            ),
            Mistake(lambda: 100 * kept**years, "That is the share which is left, 1 − h."),
        ],
    )


@varied(fall=(1.5, 0.8, 1.2, 1.8, 2))
def _bias(fall: float) -> Numeric:
    def bias(width: str) -> float:
        study = REGISTER.result_at({"births": 100, "fall": fall, "width": width})
        return 100 * (study.exact.best - study.true_h)

    return Numeric(
        "A simulated register gives an estimate h* of the share h by which incidence has fallen. In the "
        f"explorer (the tab “Register”), set Fall in incidence to {fall}% a year and Age groups to “10 years "
        "wide”. What is the bias of the method: the h* that it gives without any chance, minus the truth?",
        lambda: bias("10"),
        "percentage points",
        1,
        "Press “Draw again”. The numbers that stay the same hold no chance.",
        "Subtract “True fall h” from “h* from exact inputs”: {answer} percentage points. “Estimated fall "
        "h*” will not do, since it holds chance as well as bias.",
        [Mistake(lambda: bias("5"), "That is the bias with groups 5 years wide. Change Age groups too.")],
        slack=0.15,
        explorer=Setup("register", controls=("fall", "width", "seed"), panels=(), numbers=(1, 2, 3)),
    )


EXERCISES = (
    _person_years,
    _compound,
    _bias,
    Pick(
        "A colleague simulates one register, and estimates from it the share h by which incidence has "
        "fallen. The estimate is within half a point of the truth, so the colleague calls the method "
        "precise. What is the most useful next step?",
        {
            "None: the estimate matches the truth.": "A method that scatters widely also lands close sometimes.",
            "Run the same seed again.": "A seed fixes the random numbers, so the answer is the same.",
            "Repeat with many seeds and look at the spread.": None,
            "Search h in finer steps.": "That finds the lowest point of the same noisy curve more exactly.",
        },
        "Precision is how little the estimate varies from one register to the next. One register cannot show it.",
    ),
)
