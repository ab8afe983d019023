"""Exercises of lesson 7: age of onset."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.methods.onset import AgeOfOnset, age_of_onset


def _town(**changes: tuple[float, ...]) -> AgeOfOnset:
    given = {
        "incidence": (0.004, 0.02, 0.08),
        "prevalence": (0.01, 0.06, 0.25),
        "population": (25_000, 15_000, 5000),
    }
    return age_of_onset((65, 75, 85), **given | changes)


_NOBODY_ILL = (0, 0, 0)

EXERCISES = (
    Numeric(
        "A city has 25,000 people aged about 65, 15,000 aged about 75 and 5,000 aged about 85. Prevalence in "
        "these groups is 1%, 6% and 25%. Incidence is 0.4, 2 and 8 per 100 person-years. "
        "How many new cases are there in a year?",
        lambda: _town().cases,
        "cases",
        0,
        "Work out i × (1 − p) × N for each group, and add the three.",
        "The groups give 0.004 × 24,750 = 99, then 0.02 × 14,100 = 282, then 0.08 × 3,750 = 300. "
        "Together that is {answer} new cases.",
        (
            Mistake(
                lambda: _town(prevalence=_NOBODY_ILL).cases,
                "Those who are ill already cannot fall ill. Multiply by 1 − p.",
            ),
            Mistake(
                lambda: _town(incidence=(0.01, 0.06, 0.25), prevalence=_NOBODY_ILL).cases,
                "Those are the existing cases, p × N. New cases come from incidence.",
            ),
        ),
    ),
    Numeric(
        "What is the mean age of onset in that city? Take the ages to be exactly 65, 75 and 85.",
        lambda: _town().mean,
        "years",
        1,
        "Weight each age by its new cases, and divide by all new cases.",
        "(65 × 99 + 75 × 282 + 85 × 300) / 681 = {answer} years.",
        (
            Mistake(
                lambda: _town(prevalence=_NOBODY_ILL).mean,
                "Leave out those who are ill already: the weights are i × (1 − p) × N.",
            ),
            Mistake(
                lambda: _town(prevalence=_NOBODY_ILL, population=(1, 1, 1)).mean,
                "You weighted by incidence alone. The groups also differ in size.",
            ),
            Mistake(
                lambda: _town(prevalence=_NOBODY_ILL, incidence=(1, 1, 1)).mean,
                "That is the mean age of the people. Weight by the new cases.",
            ),
        ),
    ),
    Pick(
        "A clinic finds that smokers develop a disease five years younger than non-smokers, on average. "
        "What does this show about smoking?",
        {
            "It brings the disease forward by five years": "Would the gap vanish if smoking had no effect on "
            "this disease, but few smokers were very old?",
            "It raises incidence, by an unknown amount": "Equal incidence can give a gap like this. Recall task 1.",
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
            "It falls by many years": "The factor ½ stands both above and below the line of the fraction.",
        },
        "The factor ½ cancels, and for a rare disease 1 − p stays close to 1. Half the cases are prevented, "
        "and the mean age of onset shows almost nothing of it.",
    ),
)
