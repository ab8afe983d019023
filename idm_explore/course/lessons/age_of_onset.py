"""The tasks and exercises of lesson 7."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.methods.onset import AgeOfOnset, age_of_onset

_task = partial(Task, panels=(2, 3), numbers=(1, 2, 3))
GUIDE = Guide(
    "onset",
    (
        _task(
            "The same risk",
            "A is men and B is women, both with the women's rates. Read the two mean ages, and the new "
            "cases a year. Why do the women have about twice as many cases?",
            "The means are 78.7 and 82.0 years, a gap of 3.3 years. There are 73,500 new cases among men "
            "and 155,000 among women. The rates are the same. But there are more women over 60, and "
            "their lead is greatest at the ages where incidence is high.",
            controls=("rates",),
            numbers=(1, 2, 3, 4, 5),
            states=[{}],
            points=(
                "There are more women than men over 60",
                "Their lead is greatest at the ages where incidence is high",
            ),
        ),
        _task(
            "Their own risk",
            "Set **Rates** to “Each sex's own”. How much of the gap is owed to the rates, and how can you tell?",
            "The gap grows to 3.8 years. Of those, 3.3 were there with equal rates. So the rates add "
            "only about half a year, and age structure explains the rest.",
            controls=("rates",),
            panels=(1, 3),
            states=[{"rates": "own"}, {}],
            points=(
                "With equal rates, the whole gap came from the age structure",
                "Only the part that the change adds is owed to the rates",
            ),
        ),
        _task(
            "Double the risk",
            "Set **Incidence** to 2, and watch the women, B. Why does their mean move so little? Why "
            "does it move at all?",
            "It falls from 82.0 to 80.3 years. Twice the cases at every age would leave their mean as it "
            "was. What remains is indirect: more of the very old are ill already, so fewer are left to fall "
            "ill. For the same reason the new cases rise to 241,000, well short of double. **Lifetime risk** "
            "does show the danger: for a healthy woman of 60 it goes from 37.2% to 56.7%.",
            controls=("incidence_level",),
            panels=(1, 3),
            numbers=(2, 5, 6),
            predict=(
                "You can double the incidence at every age. Or you can keep the rates, and swap the "
                "population of Nigeria for that of Japan. Which moves the mean age of onset more, and by "
                "roughly how many years?"
            ),
            states=[{}, {"incidence_level": 2}],
            points=(
                "A factor that is the same at every age cancels in the mean",
                "More of the very old are ill already, and cannot fall ill",
            ),
        ),
        _task(
            "Change the people",
            "Set **Compare** to “Two countries or years”. A is now the women of Nigeria and B those of Japan, "
            "in 2020 and both with the rates of German women. Why would “dementia strikes earlier in Nigeria” mislead?",
            "The means are 76.5 and 84.9 years. That gap of over eight years is about five times the effect of "
            "doubling the risk. Yet in this experiment a person of any given age runs the same risk in "
            "both countries. Few of Nigeria's women over 60 are very old, and many of Japan's are.",
            controls=("compare",),
            states=[{"compare": "countries"}],
            points=(
                "At any given age, the risk is the same in both countries",
                "Nigeria has few very old women, so it has few very old cases",
            ),
        ),
        _task(
            "A success that never happened",
            "Both are Japan. Set **Year of A** to 1950. A report says that prevention has delayed "
            "dementia by seven years since then. What would you ask its authors, and why?",
            "The whole hump of new cases lay at younger ages in 1950. Its mean has risen from 77.5 to 84.9 "
            "years with no change in any rate. **The rates, held fixed, in each year's population** shows it "
            "climbing as the population ages. Ask for incidence by age in both years. The mean alone cannot "
            "show that anything was prevented.",
            start={"compare": "countries", "country_a": "Japan"},
            controls=("year_a",),
            panels=(3, 4),
            predict=(
                "These are the ages of the new cases among Japan's women in 2020. Sketch the curve for the "
                "women of 1950, had they run exactly the same risk at every age."
            ),
            sketch=3,
            states=[{"year_a": 1950}],
            points=(
                "An ageing population raises the mean, even if no rate changes",
                "Ask for the incidence at each age, in both years",
            ),
        ),
    ),
    {},
)


_NOBODY_ILL = (0, 0, 0)
_CITY = (
    "A city has {:,} people aged about 65, 15,000 aged about 75 and {:,} aged about 85. Prevalence in these "
    "groups is 1%, 6% and 25%. Incidence is 0.4, 2 and 8 per 100 person-years."
)


def _city(young: int, old: int, **changes: tuple[float, ...]) -> AgeOfOnset:
    given = {
        "incidence": (0.004, 0.02, 0.08),
        "prevalence": (0.01, 0.06, 0.25),
        "population": (young, 15_000, old),
    }
    return age_of_onset((65, 75, 85), **given | changes)


@varied(young=(25_000, 20_000, 30_000, 40_000), old=(5000, 4000, 6000, 8000))
def _new_cases(young: int, old: int) -> Numeric:
    city = partial(_city, young, old)
    return Numeric(
        f"{_CITY.format(young, old)} How many new cases are there in a year?",
        lambda: city().cases,
        "cases",
        0,
        "In each group, multiply the incidence by the people who are not yet ill. Then add the three.",
        f"The groups give 0.004 × {0.99 * young:,.0f}, then 0.02 × 14,100, then 0.08 × {0.75 * old:,.0f}. "
        f"Together that is {{answer}} new cases.",
        (
            Mistake(
                lambda: city(prevalence=_NOBODY_ILL).cases,
                "Those who are ill already cannot fall ill. Take them away from each group first.",
            ),
            Mistake(
                lambda: city(incidence=(0.01, 0.06, 0.25), prevalence=_NOBODY_ILL).cases,
                "Those are the existing cases, prevalence × people. New cases come from incidence.",
            ),
        ),
    )


@varied(young=(25_000, 20_000, 30_000, 40_000), old=(5000, 4000, 6000, 8000))
def _mean_age(young: int, old: int) -> Numeric:
    city = partial(_city, young, old)
    return Numeric(
        f"{_CITY.format(young, old)} What is the mean age of onset? Take the ages to be exactly 65, 75 and 85.",
        lambda: city().mean,
        "years",
        1,
        "Weight each age by its new cases, and divide by all new cases.",
        "(65 × {:.0f} + 75 × {:.0f} + 85 × {:.0f}) / {:.0f} = {{answer}} years.".format(
            *city().new_cases, city().cases
        ),
        (
            Mistake(
                lambda: city(prevalence=_NOBODY_ILL).mean,
                "Leave out those who are ill already: each weight is incidence × healthy people.",
            ),
            Mistake(
                lambda: city(prevalence=_NOBODY_ILL, population=(1, 1, 1)).mean,
                "You weighted by incidence alone. The groups also differ in size.",
            ),
            Mistake(
                lambda: city(prevalence=_NOBODY_ILL, incidence=(1, 1, 1)).mean,
                "That is the mean age of the people. Weight by the new cases.",
            ),
        ),
    )


EXERCISES = (
    _new_cases,
    _mean_age,
    Pick(
        "A clinic finds that smokers develop a disease five years younger than non-smokers, on average. "
        "What does this show about smoking?",
        {
            "It brings the disease forward by five years": "Would the gap vanish if smoking had no effect on "
            "this disease, but few smokers were very old?",
            "It raises incidence, by an unknown amount": "Equal incidence gives such a gap, if one group is younger.",
            "Nothing yet: smokers may simply be a younger group": None,
        },
        "If fewer smokers are very old, their cases are younger even with the same incidence. Smoking may well "
        "raise the risk, but to show it you must compare incidence at the same ages.",
    ),
    Pick(
        "A very rare disease becomes half as common: its incidence halves at every age. "
        "The population stays the same. What happens to the mean age of onset?",
        {
            "It rises by many years": "Every age loses the same share of its cases. Do the weights shift?",
            "It hardly changes": None,
            "It falls by many years": "Does a mean change when all of its weights are halved?",
        },
        "The mean weights each age by its new cases. In a rare disease nearly everyone is at risk, so all "
        "the weights halve, and that cancels. Half the cases are prevented, and the mean age of onset shows "
        "almost nothing of it.",
    ),
)
