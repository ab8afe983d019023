"""Lesson 10: your own data. The tables are invented."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.tables.analysis import incidence_from_tables
from idm_explore.tables.reader.read import read_table


def _death_rate(quantity: str) -> float:
    table = read_table(b"Age,Mortality\n80-84,0.4\n85-89,0.6", "mortality", quantity=quantity)
    return 100 * table.values[0]


def _incidence(R: float = 3, m: float = 0.04) -> float:
    survey = read_table(b"Age,Cases,People\n60-69,50,500\n70-79,80,400\n80-89,60,200", "prevalence")
    return 100 * incidence_from_tables(survey, mortality=m, R=R).incidence[1]


EXERCISES = (
    Numeric(
        "A life table says that 40% of those who reach 80 die before 85. Which constant death rate gives that? "
        "Over n years, a rate m leaves a share exp(−n m) alive.",
        lambda: _death_rate("probabilities"),
        "per 100 person-years",
        1,
        "60% survive the five years. Solve exp(−5 m) = 0.6 for m.",
        "exp(−5 m) = 0.6 gives m = −ln(0.6) / 5, or {answer} per 100 person-years. A column headed qx holds such "
        "probabilities, and is converted for you; one headed mx holds rates.",
        [
            Mistake(lambda: _death_rate("rates"), "That is the probability of dying, not a rate per year."),
            Mistake(
                lambda: _death_rate("rates") / 5,
                "Dividing by 5 gives everyone five years at risk, but those who die have fewer.",
            ),
            Mistake(
                lambda: 5 * _death_rate("probabilities"), "That is for all five years. Divide by the width."
            ),
        ],
    ),
    Numeric(
        "An invented survey finds 50 cases among 500 people aged 60-69, 80 among 400 aged 70-79, and 60 among 200 "
        "aged 80-89. At age 75, the death rate of the whole population is 0.04 a year and R is 3. What is the "
        "incidence at 75?",
        _incidence,
        "per 100 person-years",
        2,
        "Turn the counts into proportions, find their rise per year of age, and use the lesson's equation.",
        "Prevalence is 0.1, 0.2 and 0.3, so it rises by 0.01 a year. The first term is 0.01 / 0.8, and the second "
        "0.04 × 0.4 / 1.4. Together they make {answer} per 100 person-years.",
        [
            Mistake(
                lambda: _incidence(R=1), "That is the rise alone. Add the term for the deaths of the ill."
            ),
            Mistake(
                lambda: _incidence(m=0.04 * 1.4),
                "You took 0.04 as the mortality of the healthy. It is everyone's, so divide by 1 + p (R − 1).",
            ),
            Mistake(
                lambda: _incidence() + 9 * _incidence(R=1),
                "The groups are ten years apart. Take the rise per year.",
            ),
        ],
    ),
    Pick(
        "Which table belongs under Mortality when you study diabetes in women?",
        {
            "Deaths with diabetes as their cause, per woman in the population": "The equation needs deaths from "
            "all causes.",
            "Deaths from all causes among women with diabetes": "That is m₁. The page works it out from m and R.",
            "Deaths from all causes among all women": None,
        },
        "The page takes general mortality m, as a national life table gives it. With prevalence and R, it splits "
        "m into the mortality of the healthy and of the ill.",
    ),
    Pick(
        "Your survey is huge and the band is very narrow. R comes from a small study in another country. What "
        "should you report?",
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
