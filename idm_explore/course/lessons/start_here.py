"""The tasks and exercises of lesson 0."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task

_task = partial(Task, controls=("age",), sentence=True)
GUIDE = Guide(
    "people",
    (
        _task(
            "Watch them age",
            "A thousand healthy people turn 50. Press **Play**, or drag **Age**, and watch the marks and "
            "the curve. Then set **Age** to 70. How does **Prevalence** follow from the other three numbers?",
            "At 70, 691 are healthy and 106 are ill, so 797 are alive. The prevalence is 106 of 797, or "
            "13.3%. The dead are not counted: a survey cannot meet them.",
            states=[{"age": 70}],
            points=(
                "Prevalence is the ill divided by the healthy and the ill together",
                "The dead are left out, because a survey cannot meet them",
            ),
        ),
        _task(
            "Follow one year",
            "They are 80 now. Note **Ill**, and move **Age** to 81. Seven people fell ill in that year. "
            "Why are there fewer ill all the same?",
            "The ill fall from 84 to 69: seven came in, and 22 died. People enter the state “ill” by one "
            "door and leave by another. The number inside depends on both.",
            start={"age": 80},
            states=[{}, {"age": 81}],
            points=(
                "The ill gain the new cases, and lose those who die",
                "In this year, more of the ill died than people fell ill",
            ),
        ),
        _task(
            "A better treatment",
            "They are 85. Note **Prevalence**, then move **How much faster the ill die** from 3 to 1.5. "
            "Did any more people fall ill?",
            "Prevalence rises from 14.7% to 30.0%. The 238 healthy are the very same people, and nobody "
            "extra fell ill. But 102 of the ill are still alive, in place of 41. Here a rising "
            "prevalence is good news.",
            start={"age": 85},
            controls=("age", "deadliness"),
            predict=(
                "A new treatment lets the ill live longer, but cures nobody. Will the share of 85-year-olds "
                "who are ill rise, fall or stay the same?"
            ),
            states=[{}, {"deadliness": 1.5}],
            points=(
                "Nobody extra fell ill: the healthy are as many as before",
                "The ill live longer, so more of them are there to be counted",
            ),
        ),
        _task(
            "The same rise, for a bad reason",
            "The treatment is gone again. Set **How fast they fall ill** to 2. Could a survey of "
            "85-year-olds tell this from the last task?",
            "Prevalence is 29.2%, much as with the better treatment. So prevalence alone cannot tell "
            "more illness from longer life. This course is about what else you need to know.",
            start={"age": 85},
            controls=("age", "falling_ill"),
            states=[{"falling_ill": 2}],
            points=(
                "More new cases and longer survival both raise the prevalence",
                "A survey sees only the share who are ill, and not its cause",
            ),
        ),
    ),
    {},
)


@varied(women=(2000, 1600, 2400, 3000), ill=(400, 280, 350, 470, 530))
def _share(women: int, ill: int) -> Numeric:
    return Numeric(
        f"A town has {women:,} women aged 85. Of these, {ill} have dementia and {women - ill:,} do not. "
        "What is the prevalence, in percent?",
        lambda: 100 * ill / women,
        "%",
        1,
        "Prevalence is the share of all the living who are ill.",
        f"{ill} of {women:,} is {{answer}}%. Everyone alive belongs in the denominator, ill or not.",
        [
            Mistake(
                lambda: 100 * ill / (women - ill),
                "That is the odds: ill over healthy. Divide by all the women.",
            )
        ],
    )


@varied(ill=(90, 60, 75, 110, 125), dead=(400, 250, 320, 470))
def _among_the_living(ill: int, dead: int) -> Numeric:
    return Numeric(
        f"Of 1,000 people born in one year, {dead} have died by the age of 78, and {ill} are alive and "
        "ill. What is the prevalence at 78, in percent?",
        lambda: 100 * ill / (1000 - dead),
        "%",
        1,
        "First find how many are still alive.",
        f"{1000 - dead} are alive, and {ill} of {1000 - dead} is {{answer}}%.",
        [Mistake(lambda: ill / 10, "You divided by all 1,000. Prevalence counts only the living.")],
    )


EXERCISES = (
    _share,
    _among_the_living,
    Pick(
        "A new treatment lets people with a chronic disease live longer, but cures nobody. "
        "Incidence stays the same. What happens to the prevalence?",
        {
            "It falls": "Nobody is cured. Do the ill now stay ill for a longer time, or a shorter one?",
            "It stays the same": "Prevalence depends on the way out of the disease, as well as the way in.",
            "It rises": None,
        },
        "It rises. People fall ill at the same rate and stay ill for longer. A rising prevalence can be good news.",
    ),
)
