"""The exercises of lesson 1."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.explorers.overview.compute import overview
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality


def _level(m0: float, m1: float) -> float:
    """Return the percentage at which prevalence levels off, with an incidence of 0.02."""
    return 100 * float(Model(0.02, Mortality(m0=m0, m1=m1)).prevalence(0, 150))


def _peak(scenario: str = "pde_dementia", **settings: float) -> float:
    return 100 * overview({"scenario": scenario, **settings}).peak_prevalence


EXERCISES = (
    Numeric(
        "In a closed, steady population, incidence is 2 per 100 person-years without the disease, and the "
        "disease lasts 12.5 years on average. What percentage of the whole population is ill?",
        lambda: 100 * 0.02 * 12.5 / (1 + 0.02 * 12.5),
        "%",
        1,
        "Incidence × duration gives the odds. Then prevalence = odds / (1 + odds).",
        "The odds are 0.02 × 12.5 = 0.25, or one ill person to four healthy ones. "
        "So the prevalence is 0.25 / 1.25 = {answer}%.",
        [
            Mistake(
                lambda: 100 * 0.02 * 12.5,
                "That is the odds, ill over healthy. This disease is too common to take them as the prevalence.",
            )
        ],
    ),
    Numeric(
        "At every age, a disease has i = 0.02, m₀ = 0.05 and m₁ = 0.25 per person-year. "
        "At what percentage does its prevalence level off with age?",
        lambda: _level(0.05, 0.25),
        "%",
        1,
        "Prevalence stops changing where the bracket i − p (m₁ − m₀) is zero. Solve that for p.",
        "The slope is zero where p = i / (m₁ − m₀) = 0.02 / 0.20 = {answer}%.",
        [
            Mistake(
                lambda: _level(0, 0.25), "You divided by m₁. The healthy die too: use the excess, m₁ − m₀."
            ),
            Mistake(
                lambda: 100 * 0.02 / (0.02 + 0.25),
                "That is the rule's prevalence for all ages together. Set the equation's slope to zero instead.",
            ),
        ],
    ),
    Numeric(
        "In the explorer, choose the scenario “Dementia, falling mortality” and press Reset. Set Mortality to "
        "0.5, which halves the death rates of the ill and the healthy alike. What is the highest prevalence?",
        lambda: _peak(mortality_level=0.5),
        "%",
        1,
        "Check the scenario, and that Relative mortality is 2.63. Read the first number above the panels.",
        "It rises to {answer}%. Halving both death rates also halves their difference. "
        "In task 3 that difference was zero, so halving it changed nothing.",
        [
            Mistake(
                _peak, "That is the starting value. Unlike in task 3, there is excess mortality to halve."
            ),
            Mistake(
                lambda: _peak(mortality_level=0.5, relative_mortality=1),
                "Relative mortality is still at 1. Press Reset first.",
            ),
        ],
    ),
    Pick(
        "In one birth cohort, the prevalence of an incurable disease falls between ages 85 and 90. "
        "Nobody migrates. What must be true at some of these ages?",
        {
            "Incidence falls with age": "It may, but it need not. Look again at the peak in task 5.",
            "The ill die faster than the healthy": None,
            "Nobody falls ill any more": "There can be many new cases, if something outweighs them.",
        },
        "The slope is negative only if p (m₁ − m₀) exceeds i. That needs m₁ above m₀, whatever incidence does.",
    ),
)
