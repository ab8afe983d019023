"""The tasks and exercises of lesson 2."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.explorers.lexis.topic import LEXIS
from idm_explore.scenarios.scenario import scenario

_task = partial(Task, numbers=(2, 3))
GUIDE = Guide(
    "lexis",
    (
        _task(
            "Nothing changes",
            "There is no prevention and no trend. Set **Cohort's age at survey** to 90, and back to 70. "
            "Why do survey and cohort agree? And why does the number of cases climb all the same?",
            "The colours lie in level bands: no rate changes with the calendar, so every cohort repeats "
            "the one before. Yet cases climb from 842,000 women in 2002 to 1,860,000 in 2050. Nobody's "
            "risk has changed. **Projected cases, and why the baseline changes** puts the whole rise down "
            "to ageing: there are more old women.",
            controls=("cohort_age",),
            panels=(1, 2, 4),
            numbers=(1, 2),
            states=[{}],
            points=(
                "No rate changes with the calendar, so each cohort repeats the last",
                "Cases are prevalence × people, and there are ever more old people",
            ),
        ),
        _task(
            "Prevention",
            "Set **What if incidence changed by** to −40. It starts in 2018. Point at the curves in "
            "**Projected cases, and why the baseline changes**. Why do cases not drop by 40% at once?",
            "Cases are 21% below the baseline after four years, 35% after twelve, and 38% in 2050. "
            "Prevention cures nobody, so it shows only as the ill of 2018 die. It never quite reaches 40%, "
            "because more are left healthy to fall ill.\n\nEven so, 2050 has 1,150,000 cases, against "
            "1,120,000 in 2018. A very successful programme ends with more patients than it began with.",
            controls=("incidence_change",),
            panels=(3, 4),
            predict=(
                "From 2018 on, incidence is 40% lower at every age. How many years pass before the cases are "
                "20% below what they would have been? And will there be fewer cases in 2050 than in 2018?"
            ),
            states=[{"incidence_change": -40}],
            points=(
                "Prevention stops new cases, but cures nobody",
                "Cases fall only as those who were already ill die",
            ),
        ),
        _task(
            "One cohort meets it",
            "Incidence falls by 40% in 2018. At what age does the cohort born in 1940 leave the survey's "
            "curve? Why there?",
            "At 78, its age in 2018. A change that strikes everyone in the same year is a **period "
            "effect**, and each cohort meets it at a different age. Seen in this cohort alone, you might "
            "take it for something that happens at 78.",
            start={"incidence_change": -40},
            controls=("incidence_change", "what_if_start"),
            panels=(1, 2),
            numbers=(),
            states=[{}],
            points=(
                "The cohort is 78 in 2018, when incidence falls",
                "Until then, it met the same rates as the people in the survey",
            ),
        ),
        _task(
            "A shortcut",
            "The dots in **Projected cases, and why the baseline changes** are a common shortcut: keep today's "
            "prevalence at each age, and change only the population. Set **Incidence: extra calendar trend** "
            "to −1. Why does the shortcut go wrong?",
            "The curve flattens, and ends at 1,200,000: a trend of just 1% a year, kept up for 48 years, "
            "offsets much of the ageing. The dots climb on to 1,960,000, so the shortcut is 63% too high. It "
            "assumes level bands, but each cohort is now healthier than the last. (Both start a little "
            "higher, because incidence was higher in the past.)",
            controls=("incidence_trend",),
            panels=(1, 4),
            numbers=(2, 4),
            predict=(
                "The curve counts the women with dementia if no rate ever changes. Sketch it for an incidence that "
                "falls by 1% every year."
            ),
            sketch=(4, 1),
            states=[{"incidence_trend": -1}],
            points=(
                "The shortcut assumes that prevalence stays the same at each age",
                "Each cohort meets a lower incidence, so that prevalence falls",
                "A small yearly trend adds up over decades",
            ),
        ),
        _task(
            "The shortcut again",
            "In this scenario incidence has no trend, but all death rates fall by about 1% a year. "
            "Why does **With constant prevalence** miss **Cases at the end: baseline**? To test your reason, "
            "cancel the fall: set **Mortality: extra calendar trend** to 1.",
            "For 2058 it is 19% too low. When both death rates shrink by the same factor, so does their "
            "difference. Less excess mortality means a higher prevalence. With the fall cancelled, both "
            "numbers are 2,410,000.",
            start={"scenario": "pde_dementia"},
            controls=("mortality_trend",),
            panels=(1, 4),
            numbers=(2, 4),
            predict=(
                "Incidence stays the same for decades, while all death rates fall. If you project cases with "
                "today's prevalence, will you find too many or too few?"
            ),
            states=[{}, {"mortality_trend": 1}],
            points=(
                "As both death rates fall, so does the excess mortality",
                "So prevalence rises at each age, which the shortcut leaves out",
            ),
        ),
        _task(
            "A forecast, put to the test",
            "This is diabetes in Denmark, in both sexes. The forecast starts from the prevalence that the registers "
            "showed in 2010, with 226,000 ill. Set **The forecast ends after** to 1. For 2011, the registers have "
            "240,000. Which of the two numbers comes close, and why?",
            "The model gives 240,000, and constant prevalence 230,000: it misses three quarters of the rise. "
            "Incidence had long been climbing, so each cohort carried more diabetes than the last. The model "
            "moves those cohorts up in age, and the shortcut forgets them.\n\nBut the model's rates were "
            "fitted to these same registers, and no such check exists for 2058.",
            start={"scenario": "diabetes_denmark", "count": "both"},
            controls=("horizon",),
            panels=(4,),
            numbers=(2, 4),
            states=[{"horizon": 1}],
            points=(
                "After years of rising incidence, each cohort has more diabetes",
                "The model carries that forward, and constant prevalence does not",
            ),
        ),
    ),
    {"incidence_change": 0},
)


def _crossing(year: int, age: int) -> float:
    """Return the percentage ill in the PDE paper's model, whose clock starts in 1960."""
    return 100 * float(scenario("pde_dementia").model.prevalence(year - 1960, age))


def _prevented(start: int, cut: int) -> float:
    """Return the percentage of the cases of 2050 that a ``cut`` in incidence, ``start`` years after 2002, prevents."""
    cases = LEXIS.result_at({"incidence_change": -cut, "what_if_start": start}).cases
    return 100 * (1 - cases.what_if[-1] / cases.baseline[-1])


@varied(year=(2042, 2034, 2050), age=(88, 84, 92))
def _own_cohort(year: int, age: int) -> Numeric:
    return Numeric(
        "In the explorer (the tab “Age and time”, with the scenario “Dementia, falling mortality”, which starts "
        "in 2010, and with the what-if at 0), move the survey and the cohort until the cuts cross where "
        f"those born in {year - age} are {age}. What percentage of them are ill?",
        lambda: _crossing(year, age),
        "%",
        1,
        f"First find the year in which they are {age}. Then read “Ill where the cuts cross”.",
        f"They are {age} in {year}, so hold the survey after {year - 2010} years and set the cohort's age "
        f"to {age}. Where the cuts cross, {{answer}}% are ill.",
        [
            Mistake(
                partial(_crossing, then, age),
                f"Those are the {age}-year-olds of {then}, an earlier cohort. When do those born in "
                f"{year - age} turn {age}?",
            )
            for then in (2010, 2018)
        ],
        explorer=Setup(
            "lexis",
            {"scenario": "pde_dementia", "incidence_change": 0},
            ["survey_after", "cohort_age"],
            panels=[2],
            numbers=[1],
        ),
    )


@varied(cut=(80, 60, 65, 70, 75, 85, 90))
def _late_start(cut: int) -> Numeric:
    return Numeric(
        "In the explorer (the tab “Age and time”, with the scenario “German dementia”), let incidence change by "
        f"−{cut}%, starting after 40 years, in 2042. By what percentage are the cases of 2050 below the baseline?",
        lambda: _prevented(40, cut),
        "%",
        0,
        "Divide “With the what-if” by “Cases at the end: baseline”. How much is gone?",
        "They are {answer}% below. After eight years, some of those who fell ill before 2042 are still alive.",
        [
            Mistake(lambda: cut, "That is the fall in incidence. Prevalence takes time to follow."),
            Mistake(lambda: 100 - _prevented(40, cut), "That is the share that remains. How much is gone?"),
        ],
        explorer=Setup(
            "lexis",
            {"scenario": "german_dementia", "incidence_change": 0},
            ["incidence_change", "what_if_start"],
            panels=[4],
            numbers=[2, 3],
        ),
    )


EXERCISES = (
    Pick(
        "A survey in 2010 examined people aged 70. Which group in a survey of 2025 is the same birth cohort?",
        {
            "Those aged 85": None,
            "Those aged 70": "They have the same age, but were born 15 years later.",
            "Those aged 55": "They were born 30 years later. A cohort grows older as time passes.",
        },
        "They were born in 1940. Fifteen years later they are fifteen years older, and so 85.",
    ),
    _own_cohort,
    _late_start,
    Pick(
        "A country's cases doubled in thirty years, while prevalence stayed the same at every age. Why?",
        {
            "Incidence doubled at every age": "On its own, that would have raised the prevalence at each age.",
            "The ill survived for longer": "On its own, that would have raised the prevalence at each age.",
            "The population grew or aged": None,
        },
        "Cases are prevalence × population, summed over the ages. If no prevalence changed, the population did.",
    ),
)
