"""The tasks and exercises of lesson 11."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality

_task = partial(Task, panels=(1, 2), numbers=(1, 2), spoiler=True)
GUIDE = Guide(
    "overview",
    (
        _task(
            "A disease of children",
            "This is type 1 diabetes in German girls. Set **Relative mortality** to 5. Then put it back "
            "to 1, and set **Incidence** to 2. Why does only one of them matter?",
            "With five times the mortality, the highest prevalence only goes from 470 to 468 per "
            "100,000. With twice the incidence it is 937. Hardly any child dies, so five times almost "
            "nothing is still almost nothing. Prevalence is simply all the incidence so far, added up.",
            start={"scenario": "type1_diabetes_germany"},
            controls=("relative_mortality", "incidence_level"),
            numbers=(1,),
            predict=(
                "Suppose that children with type 1 diabetes died five times as fast as other children. By "
                "how much would its prevalence at age 17 fall?"
            ),
            states=[{"relative_mortality": 5}, {"incidence_level": 2}],
            points=(
                "Hardly any child dies, so even five times as many remove few cases",
                "Nobody recovers, so prevalence is the incidence added up",
            ),
        ),
        _task(
            "A deadly disease",
            "This is lung cancer in Australian women in 2017. Compare **People who are ill** with **New cases a "
            "year**. Then set **Excess mortality** to 0.5, as a much better treatment might. Why does "
            "the number who are ill depend so much on survival?",
            "There are 20,700 ill for 5,330 new cases a year: not quite four years' worth. With half the "
            "excess mortality there are 35,800, although no more fall ill: death is the only way out, so "
            "each stays longer. The curve gains most in old age, and no longer turns down. This is the long "
            "run. Had the treatment begun today, half of the rise would take over five years.",
            start={"scenario": "lung_cancer_australia"},
            controls=("relative_mortality",),
            numbers=(2, 4),
            predict=(
                "This is lung cancer in Australian women. Sketch its prevalence long after a new treatment "
                "has halved the excess mortality of the ill. Incidence stays the same."
            ),
            sketch=2,
            states=[{"relative_mortality": 0.5}],
            points=(
                "Death is the only way out of the ill state, and it often comes soon",
                "The number ill is about new cases a year × years lived ill",
            ),
        ),
        _task(
            "A disease that passes",
            "This invented disease is like depression: an episode lasts eight months. Set **The "
            "disease's own remission** to 2, so that it lasts four. Why is the curve flat, and why does it halve?",
            "The level falls from 3.8% to 2.0%. Within a year or two, as many recover as fall ill, so p "
            "is close to i / (i + r). Eight months mean r = 1.5 a year, which gives 0.06 / 1.56. Four "
            "give 0.06 / 3.06. Prevalence forgets the past, and the rule “incidence "
            "× duration” holds at each age.",
            start={"scenario": "depression"},
            controls=("remission_level",),
            numbers=(1,),
            states=[{"remission_level": 2}],
            points=(
                "Recoveries soon balance new cases, so nothing piles up with age",
                "Prevalence is about incidence × duration, and the duration halves",
            ),
        ),
        _task(
            "Two peaks",
            "This is Hodgkin lymphoma in Australian women. Find **Mean age of onset** on the curve in **Age "
            "of onset**. Would you plan a clinic for patients of that age? Why?",
            "The mean is 41.4 years, where the curve has fallen to well under half of its height at 25. "
            "Incidence peaks in young adults, but goes on through middle age and peaks again in the elderly. "
            "So the cases have a long tail, with a third of them over 50. It drags the mean to an age that "
            "is typical of neither peak. Look at the whole distribution.",
            start={"scenario": "hodgkin_australia"},
            controls=("sex",),
            panels=(1, 4),
            numbers=(5,),
            states=[{}],
            points=(
                "New cases are commonest in young adults, well below the mean",
                "A long tail of older cases pulls the mean up",
            ),
        ),
        _task(
            "A rising tide",
            "This is diabetes in Danish women in 2010, after years in which incidence rose by 3.2% a "
            "year. Set **Surveys** to “One”. Why does the estimate collapse?",
            "With two surveys the largest error is −2.2%. With one, the estimate is at least 30% too low "
            "at every age, and 61% at 90. People live with diabetes for decades, so today's prevalence "
            "comes from a time of far lower incidence. The longer a disease's memory, the more a trend misleads.",
            start={"scenario": "diabetes_denmark", "surveys": "two"},
            controls=("surveys",),
            panels=(2, 3),
            numbers=(3,),
            states=[{"surveys": "one"}],
            points=(
                "One survey assumes that prevalence at each age stands still",
                "The ill stay ill for decades, so prevalence reflects old, lower rates",
            ),
        ),
        _task(
            "Your own disease",
            "Think of a disease that you know, and sketch it with these five controls. Which of the "
            "earlier diseases does it behave like: is its prevalence set by incidence alone, by deaths or by "
            "recovery?",
            "To find out, close each way out in turn: set **How often it passes** to 0, or **How deadly** to "
            "1. The one that lifts the curve more is in charge. If neither lifts it much, the disease "
            "accumulates, as diabetes in children does. In the opening sketch nobody recovers, and making it "
            "harmless lifts the peak from 3.6% to 5.0%. To keep yours, press “Show everything”, then “Keep "
            "and share”.",
            start={"scenario": "sketch"},
            controls=("sketch_one_in", "sketch_onset", "sketch_spread", "relative_mortality", "remission"),
            panels=(2, 4),
            numbers=(1, 5),
            states=[{"relative_mortality": 1}],
            points=(
                "The ill leave by recovery or by their extra deaths",
                "The faster way out is in charge; if both are slow, cases pile up",
            ),
        ),
    ),
    {"surveys": "one"},
)


@varied(rate=(25, 18, 32, 41), age=(12, 9, 14, 16))
def _accumulated(rate: int, age: int) -> Numeric:
    return Numeric(
        f"From birth, children fall ill with a lifelong disease at {rate} per 100,000 person-years. "
        f"Hardly any child dies. How many per 100,000 are ill on the birthday at which they turn {age}?",
        lambda: 1e5 * Model(rate / 1e5, Mortality(m0=0, R=1)).prevalence(0, age),
        "per 100,000",
        0,
        "Nobody leaves the state “ill”, so the new cases of all those years add up.",
        f"{age} years of {rate} make {age * rate}. A few were ill already and could not fall ill again, "
        f"which leaves {{answer}} per 100,000.",
        [Mistake(lambda: rate, "Those are the new cases of one year. The earlier ones are still ill.")],
        slack=2.5,
    )


@varied(cases=(12, 15, 20, 30), months=(6, 8, 9, 15))
def _balance(cases: int, months: int) -> Numeric:
    i, r = cases / 100, 12 / months
    return Numeric(
        f"A disease strikes at {cases} per 100 person-years lived healthy, and passes after {months} "
        "months on average. It costs no life. At what percentage does its prevalence settle?",
        lambda: 100 * Model(i, Mortality(m0=0.01, R=1), r).prevalence(0, 60),
        "%",
        2,
        "The remission rate r is 1 over the mean duration in years. With the incidence i, prevalence settles "
        "at p = i / (i + r).",
        f"The ill recover at 12 / {months} = {r:.4g} per person-year. So prevalence settles at "
        f"{i:g} / ({i:g} + {r:.4g}) = {{answer}}%.",
        [
            Mistake(lambda: 100 * i / r, "That is the odds, incidence / remission. Divide by their sum."),
            Mistake(
                lambda: 100 * i / (i + 1 / months), "The incidence is per year, so remission must be too."
            ),
        ],
    )


EXERCISES = (
    _accumulated,
    _balance,
    Pick(
        "For which disease would a rise in incidence ten years ago still distort today's survey the least?",
        {
            "One that passes within months": None,
            "A lifelong one that seldom kills": "Those who fell ill before the rise are still in the survey.",
            "It is the same for all diseases": "How long do the ill of each disease stay ill?",
        },
        "Prevalence remembers the past for about as long as people stay ill. After a few months, an "
        "episode has left no trace.",
    ),
    Pick(
        "At every age, the prevalence of lung cancer has risen by half in ten years, while its incidence "
        "stayed the same. What is the likeliest cause?",
        {
            "More people smoke": "That would show in the incidence.",
            "Patients survive for longer": None,
            "Prevalence always lags behind incidence": "Not for long, where most patients die within a few years.",
        },
        "In a deadly disease, prevalence depends strongly on survival. The rise is what better treatment "
        "looks like.",
    ),
)
