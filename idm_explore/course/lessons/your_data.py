"""The tasks and exercises of lesson 10."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.tables.analysis import incidence_from_tables
from idm_explore.tables.reader.read import read_table

_TOWN = {
    "first": "Age,Cases,People\n60-64,24,800\n65-69,35,700\n70-74,48,600\n75-79,60,500\n80-84,51,300\n85-89,33,150"
}
_MISTYPED = {"first": _TOWN["first"].replace(",33,", ",3,")}
_task = partial(Task, panels=(2,), numbers=(1,))
GUIDE = Guide(
    "data",
    (
        _task(
            "What was understood",
            "The town's table has been pasted into the box and read. Before you look at any result, read "
            "**What was understood**, and the amber line. Why is this not yet an estimate for the town?",
            "Prevalence runs from 3% to 22%, as the counts say. **Highest incidence** is 4.23 per 100 a "
            "year. But the amber line warns that the mortality, the population and R are still borrowed from "
            "dementia in Germany. **New cases a year** is about 101,000, which is rather many for a small "
            "town: it counts German women. The next task tests your prediction.",
            numbers=(1, 2),
            predict=(
                "Look at the town's table above. At which age will the estimate of incidence be least "
                "certain?"
            ),
            tables=_TOWN,
            states=[{}],
            points=(
                "Only the prevalence comes from the town",
                "The mortality and R are borrowed, and incidence rests on them",
                "The new cases are counted in the population of Germany",
            ),
        ),
        _task(
            "The band",
            "Point at the 95% band in **Incidence**. Why is it widest at the oldest age?",
            "At age 87.5 it runs from 1.0 to 8.0 per 100 person-years. Only 150 women were examined "
            "there. The group also has a neighbour on one side only, which makes the slope less certain.",
            tables=_TOWN,
            states=[{}],
            points=(
                "The oldest group has the fewest people",
                "It has a neighbour on one side only, so its slope is less certain",
            ),
        ),
        _task(
            "The borrowed R",
            "Scroll the steps down to **Assumptions**. Set **Relative mortality** to 4 and then to 1.5. Why "
            "does one end of the curve hardly move?",
            "The curve swings as if hinged at its young end. At age 87.5 the estimate goes from 6.27 to 2.51 "
            "per 100 person-years. At 62.5 it goes only from 0.42 to 0.38. R acts through the deaths of the "
            "ill, and at 62 few are ill and few die. The band treats R as known, so this doubt comes on top "
            "of it.",
            tables=_TOWN,
            states=[{"R": 4}, {"R": 1.5}],
            points=(
                "R acts only through the extra deaths of the ill",
                "At the young end few are ill, and few of them die",
            ),
            predict=(
                "This estimate assumes that the ill die 2.4 times as fast as the healthy. Sketch the "
                "estimate from the same table if they die 4 times as fast."
            ),
            sketch=2,
        ),
        _task(
            "A typing error",
            "In the last row of the box, change 33 to 3 and press **Read pasted text**. Why does the "
            "estimate become impossible?",
            "At age 87.5 it is −3.8 per 100 person-years, and the page warns you. Prevalence now falls "
            "faster than deaths can explain. The estimate at 82.5 drops too, from 2.5 to 0.3, although its "
            "own row is right, and that at 77.5 rises: the curve through the table passes the error along. "
            "When you meet a negative rate, check the table first and the assumptions next.",
            tables=_TOWN,
            states=[_MISTYPED, {}],
            points=(
                "Prevalence now falls faster than deaths can explain",
                "Only a negative incidence can remove the other cases",
            ),
        ),
        _task(
            "Another population",
            "Open the step **Population** and set **Country** to “Nigeria”, then to “Japan”. Why does "
            "the age of onset move while incidence does not?",
            "**Mean age of onset** is 73.6 years in Nigeria and 78.4 in Japan. As in lesson 7, the same "
            "rates give older cases in an older population. Both means are for women, and leave out all "
            "onsets before 62 and after 87, where this survey gives no estimate.",
            tables=_TOWN,
            panels=(2, 3),
            numbers=(1, 3),
            states=[{"country": "Nigeria"}, {"country": "Japan"}],
            points=(
                "Incidence is a rate at each age, whatever the number of people",
                "An older population has more of its new cases at old ages",
            ),
        ),
    ),
    {},
)


@varied(percent=(40, 30, 35, 45, 50, 55, 60))
def _from_a_probability(percent: int) -> Numeric:
    def rate() -> float:
        table = f"Age,Mortality\n80-84,{percent / 100}\n85-89,0.7".encode()
        return 100 * read_table(table, "mortality", quantity="probabilities").values[0]

    alive = f"{1 - percent / 100:g}"
    return Numeric(
        f"A life table says that {percent}% of those who reach 80 die before 85. Which constant death "
        "rate gives that? Over n years, a rate m leaves a share exp(−n m) alive.",
        rate,
        "per 100 person-years",
        1,
        f"{100 - percent}% survive the five years. Solve exp(−5 m) = {alive} for m.",
        f"exp(−5 m) = {alive} gives m = −ln({alive}) / 5, or {{answer}} per 100 person-years. In a life "
        "table, the column qx holds such probabilities, and mx holds rates.",
        [
            Mistake(lambda: percent, "That is the probability of dying, not a rate per year."),
            Mistake(
                lambda: percent / 5,
                "Dividing by 5 gives everyone five years at risk, but those who die have fewer.",
            ),
            Mistake(lambda: 5 * rate(), "That is for all five years. Divide by the width."),
        ],
    )


@varied(m=(0.04, 0.03, 0.05, 0.06), R=(3, 2, 2.5, 4))
def _from_counts(m: float, R: float) -> Numeric:
    def found(R: float, m: float) -> float:
        survey = read_table(b"Age,Cases,People\n60-69,50,500\n70-79,80,400\n80-89,60,200", "prevalence")
        return 100 * incidence_from_tables(survey, mortality=m, R=R).incidence[1]

    more = 0.2 * (R - 1)
    return Numeric(
        "An invented survey finds 50 cases among 500 people aged 60-69, 80 among 400 aged 70-79, and 60 "
        f"among 200 aged 80-89. At age 75, the death rate m of the whole population is {m} a year, and the "
        f"ill die R = {R} times as fast as the healthy. There is no calendar trend, recovery or migration. "
        "What is the incidence at 75?",
        lambda: found(R, m),
        "per 100 person-years",
        2,
        "Turn the counts into proportions p, and find their rise per year of age, dp/da. The incidence is "
        "(dp/da) / (1 − p) + m p (R − 1) / (1 + p (R − 1)).",
        "Prevalence is 0.1, 0.2 and 0.3, so it rises by 0.01 a year. That rise needs 0.01 / 0.8, and "
        f"replacing the ill who die needs {m} × {more:g} / {1 + more:g}. Together they make {{answer}} per 100 "
        "person-years.",
        [
            Mistake(lambda: found(1, m), "That is the rise alone. Add the term for the deaths of the ill."),
            Mistake(
                lambda: found(R, m * (1 + more)),
                f"You took {m} as the mortality of the healthy. It is everyone's, so divide by 1 + p (R − 1), "
                "where p is the prevalence.",
            ),
            Mistake(
                lambda: found(R, m) + 9 * found(1, m),
                "The groups are ten years apart. Take the rise per year.",
            ),
        ],
    )


EXERCISES = (
    _from_a_probability,
    _from_counts,
    Pick(
        "You estimate the incidence of diabetes in women from its prevalence, and from R, the mortality of "
        "the ill over that of the healthy. The method also asks for a table of general mortality. Which one "
        "is that?",
        {
            "Deaths with diabetes as their cause, per woman in the population": "The equation needs deaths from "
            "all causes.",
            "Deaths from all causes among women with diabetes": "That is the mortality of the ill. "
            "It follows from the other inputs.",
            "Deaths from all causes among all women": None,
        },
        "General mortality is that of everyone, as a national life table gives it. With prevalence and R, it "
        "can be split into the mortality of the healthy and of the ill.",
    ),
    Pick(
        "You estimate incidence from a huge survey, and its 95% band is very narrow. R, the mortality of the "
        "ill over that of the healthy, comes from a small study in another country. What should you report?",
        {
            "The estimate and its band, which covers the doubt about R.": "The band treats R as known.",
            "The estimate and its band, and the estimates for a low and a high R.": None,
            "The estimate with R = 1, to avoid an assumption.": "R = 1 is an assumption too: that the disease "
            "costs no life.",
        },
        "More people shrink the sampling error, but not the error from a wrong R. Show how far the answer moves "
        "over the plausible values, above all at old ages.",
    ),
)
