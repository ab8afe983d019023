"""The tasks and exercises of lesson 12."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task

_task = partial(Task, panels=(1, 2), numbers=(1, 4, 5), controls=(), sentence=True)
GUIDE = Guide(
    "reconcile",
    (
        _task(
            "Three tables",
            "These tables are small. Compare **Deviance** with **Deviance by chance**. Then set **Deaths "
            "from it** to “Left out”. Why does the shaded band of the excess mortality widen, and why is it "
            "widest in the young? (The numbers are for age 80.5.)",
            "With all three, the deviance is 21.1, where chance gives 18.3: the tables agree. Without the "
            "deaths, the top of the band goes from +26% to +47%. At 55 the band even runs off the foot of "
            "the chart. The excess must now be read from the cases that are missing in the survey. Among the "
            "young, few are ill and those seldom die, so hardly any are missing.",
            numbers=(1, 2, 4, 5),
            start={"size": "20000"},
            sentence=False,
            explains=False,
            states=[{}, {"use_deaths": "no"}],
            points=(
                "Without deaths, the excess shows only as cases missing from the survey",
                "Among the young few are ill and few die, so hardly any are missing",
            ),
        ),
        _task(
            "A hidden trend",
            "The tables are larger, and the deaths are left out. Set **True drift** to 2: the odds of being "
            "ill at each age now rise by 2% a year, which the fit does not know. Watch the excess mortality, "
            "and the residuals. Why is there no warning in the data?",
            "The excess at age 80.5 goes from 10.2 to 12.4 per 100, where the truth is 9.87. Yet the "
            "deviance is only 5.8. The old of today met lower rates in the past, so fewer are ill than "
            "today's incidence would make. The fit can only explain the missing cases by deaths. Set "
            "**Assumed drift** to 2, and the error is gone.",
            start={"use_deaths": "no"},
            controls=("true_drift", "drift"),
            spoiler=True,
            predict=(
                "You have one survey and today's incidence. Unknown to you, the disease has been growing "
                "more common. Will you find the ill to die too fast, or too slowly? Will the fit look bad?"
            ),
            states=[{}, {"true_drift": 2}, {"true_drift": 2, "drift": 2}],
            points=(
                "A rising trend leaves fewer ill than today's incidence would make",
                "More deaths would do just the same, and the fit assumes those",
                "Two tables fix two curves, so nothing is left over to misfit",
            ),
        ),
        _task(
            "A third table",
            "The drift is still 2% and unknown, but the deaths are back. Read the amber line. Then set "
            "**The drift is** to “Fitted”. Why can it be fitted now?",
            "The deviance is 39.0, so the tables conflict, although none of them is wrong. With the drift "
            "fitted it is 9.5, and the drift comes out as +2.3% a year. Deaths divided by prevalence give "
            "the excess mortality directly. What is still missing from the survey must then be drift. The "
            "price is the check: three tables now fix three curves.",
            start={"true_drift": 2},
            controls=("drift_is",),
            states=[{}, {"drift_is": "fitted"}],
            points=(
                "Deaths divided by prevalence give the excess mortality",
                "Cases that are missing beyond those deaths must be drift",
            ),
        ),
        _task(
            "Find the culprit",
            "Set **Spoil a source** to “Incidence”, so that it is 30% too high at ages 65–74. Then set "
            "**Wrong at** to “Every age”. Why can the fit name the culprit only in the first case?",
            "At first the deviance is 56.3, and the incidence stands out at just those ages: the other "
            "curves are smooth, and it is not. At every age the deviance is 176.0, but too many new "
            "cases, too few ill, too few deaths and a drift all look much alike. The data show that "
            "something is wrong. To say what, you must know how the tables were made.",
            controls=("spoil", "spoil_at"),
            states=[{"spoil": "incidence"}, {"spoil": "incidence", "spoil_at": "all"}],
            points=(
                "An error at some ages makes a bump that no smooth curve follows",
                "An error at every age is smooth, and any source could have made it",
            ),
        ),
    ),
    {},
)


@varied(percent=(8, 5, 12, 15), deaths=(600, 420, 750, 930))
def _fatality(percent: int, deaths: int) -> Numeric:
    return Numeric(
        f"At age 80, {percent}% are ill. Each year, {deaths} per 100,000 people of that age die from the "
        "disease, and it causes no other deaths. What is the excess mortality f, by which the death rate of "
        "the ill exceeds that of the healthy?",
        lambda: deaths / 10 / percent,
        "per 100 person-years",
        2,
        "The deaths are counted per head of everyone, but only the ill can die from the disease.",
        f"Among 100,000 people, {1000 * percent:,} are ill. So f = {deaths} / {1000 * percent:,}, or "
        f"{{answer}} per 100 person-years.",
        [Mistake(lambda: deaths / 1000, "That is the rate per head of everyone. Divide by the prevalence.")],
    )


@varied(found=(5, 4, 6.5, 8), drift=(2, 1, 1.5, 2.5))
def _absorbed(found: float, drift: float) -> Numeric:
    return Numeric(
        f"From one survey and the incidence, you find an excess mortality of {found} per 100 person-years "
        f"at age 70. Then you learn that the odds of being ill at that age rise by {drift}% a year. What "
        "is the true excess mortality?",
        lambda: found - drift,
        "per 100 person-years",
        2,
        "One survey and the incidence fix only the sum of the excess mortality and the drift, which is the "
        "yearly rise in the odds.",
        f"What you found was the excess mortality plus the yearly rise in the odds. That leaves {found} − "
        f"{drift} = {{answer}} per 100 person-years.",
        [
            Mistake(
                lambda: found + drift, "A rising trend was taken for deaths, so the true excess is lower."
            ),
            Mistake(
                lambda: found * (1 - drift / 100), "The trend adds to the rate, and does not multiply it."
            ),
        ],
    )


EXERCISES = (
    _fatality,
    _absorbed,
    Pick(
        "You fit smooth curves of incidence and excess mortality to a survey of prevalence and a table of "
        "incidence. The fit is perfect. What does that show?",
        {
            "Both tables are right": "Two tables fix two curves. What would be left over to reveal a mistake?",
            "There is no calendar trend": "A trend is absorbed by the excess mortality, and leaves no misfit.",
            "Very little: almost any two tables can be fitted": None,
        },
        "Two free curves can follow two tables almost anywhere. Only a further table can check them.",
    ),
    Pick(
        "You have two large surveys of a disease's prevalence in the same year, and nothing else. What can "
        "you estimate? (A drift is a calendar trend in prevalence.)",
        {
            "Incidence and excess mortality": "Few cases can mean few onsets, or many deaths. Which is it?",
            "The drift": "That needs two different years.",
            "Only the prevalence": None,
        },
        "Both measure the same curve, so together they are one larger survey. Add incidence, or deaths "
        "from the disease.",
    ),
)
