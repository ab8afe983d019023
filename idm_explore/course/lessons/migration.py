"""Exercises of lesson 6: migration."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.migration import Migration
from idm_explore.model.mortality import Mortality


def _mu(leaving: float = 0.01, p: float = 0.2) -> float:
    """μ in percentage points a year."""
    flows = Migration(
        immigration=0.04, emigration=leaving, immigrant_prevalence=0.05, emigrant_prevalence=0.3
    )
    return 100 * float(flows.term(0, 80, p))


def _incidence(arriving: float = 0.02) -> float:
    """Per 100 person-years, from a survey that gives 2.00 if migration is ignored."""
    flows = Migration(immigration=arriving, immigrant_prevalence=0.1)
    found = incidence_from_one_survey([70, 80, 90], [0.25] * 3, Mortality(m0=0.04, R=3), migration=flows)
    return 100 * float(found.incidence[1])


EXERCISES = (
    Numeric(
        "At age 80, 20% of a town's residents are ill. Each year, per 100 residents, 4 people arrive and 1 leaves. "
        "Of those arriving, 5% are ill; of those leaving, 30%. What is μ, in percentage points a year?",
        _mu,
        "points a year",
        2,
        "Use μ = φ₊ (p₊ − p) − φ₋ (p₋ − p), and mind the signs.",
        "Arrivals give 0.04 × (5 − 20) = −0.6 points. Departures give −0.01 × (30 − 20) = −0.1 points. Both "
        "lower prevalence, and together μ is {answer} points a year.",
        (
            Mistake(lambda: _mu(leaving=0), "That is the arrivals alone. Those who leave count too."),
            Mistake(
                lambda: 2 * _mu(leaving=0) - _mu(),
                "Check the sign for departures. When the ill leave, prevalence falls.",
            ),
            Mistake(
                lambda: _mu(p=0), "Compare each group with the residents: subtract p from its prevalence."
            ),
        ),
    ),
    Numeric(
        "Ignoring migration, you estimate an incidence of 2.00 per 100 person-years at an age where 25% are ill. "
        "Then you learn that 2 people arrive per 100 residents a year, 10% of them ill. Nobody leaves. "
        "What is the corrected incidence?",
        _incidence,
        "per 100 person-years",
        2,
        "Work out μ. Your first estimate was the true incidence plus μ / (1 − p).",
        "μ = 0.02 × (10 − 25) = −0.3 points a year. So the first estimate was too low by 0.3 / 0.75 = 0.4, and "
        "the corrected one is {answer} per 100 person-years.",
        (
            Mistake(
                lambda: 2 * _incidence(0) - _incidence(),
                "Healthy arrivals hide new cases, so the correction must raise the estimate.",
            ),
            Mistake(
                lambda: _incidence(0) + 0.75 * (_incidence() - _incidence(0)),
                "Incidence is counted among the healthy. Divide μ by 1 − p.",
            ),
            Mistake(
                lambda: _incidence(0), "These migrants are healthier than the residents, so μ is not zero."
            ),
        ),
    ),
    Pick(
        "In which town can you safely ignore migration when you estimate incidence?",
        {
            "As many arrive as leave": "Equal numbers cancel only if both groups are equally ill.",
            "Many arrive, as ill as residents of their age, and nobody leaves": None,
            "Many arrive, none of them ill, and nobody leaves": "They bring no cases, but they dilute prevalence.",
        },
        "With p₊ = p and no departures, μ is zero however many arrive.",
    ),
    Pick(
        "A district opens care homes, and people with dementia move in from elsewhere. "
        "What does an analyst who ignores this find for the district?",
        {
            "Too high an incidence": None,
            "Too low an incidence": "That happens with healthy arrivals. Here p₊ is above p.",
            "The right incidence, since they fell ill elsewhere": "A survey does not show where anyone fell ill.",
        },
        "μ is positive. The analyst takes the cases who moved in for residents who fell ill.",
    ),
)
