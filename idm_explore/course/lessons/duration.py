"""Exercises of lesson 5: when duration matters."""

from functools import cache

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.data.scenarios import scenario
from idm_explore.model.keiding import kernel
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality


@cache
def _mean_R() -> float:
    """m1*/m0 at age 100 in the lesson's model."""
    s = scenario("pde_dementia", relative_mortality=2.4, duration_shape="spike")
    return float(s.model.state(s.t, 100).R)


def _weight(i: float = 0.02, m0: float = 0.05, years: float = 5) -> float:
    return float(kernel(Model(i, Mortality(m0=m0, m1=0.15)), 0, 80, years))


EXERCISES = (
    Numeric(
        "R is 3.7 in the first year of illness and 2.4 afterwards. At age 100, the explorer gives the ill a "
        "true R of 2.88. What percentage of them are in their first year?",
        lambda: 100 * (_mean_R() - 2.4) / 1.3,
        "%",
        0,
        "Call the share s, and solve s × 3.7 + (1 − s) × 2.4 = 2.88.",
        "Everyone has at least 2.4, and those in their first year have 1.3 more. So their share is "
        "(2.88 − 2.4) / 1.3, or {answer}%. That is about twice the share at age 85.",
        (
            Mistake(
                lambda: 100 * (3.7 - _mean_R()) / 1.3, "That is the share who are past their first year."
            ),
            Mistake(lambda: 100 * (_mean_R() - 2.4), "Divide by the first year's excess, 3.7 − 2.4."),
            Mistake(lambda: 100 * _mean_R() / 3.7, "Those past their first year count too, each with 2.4."),
        ),
    ),
    Numeric(
        "A disease has constant rates per person-year: i = 0.02, m₀ = 0.05 and m₁ = 0.15. The chance of "
        "escaping a constant rate for d years is exp(−rate × d). What is the kernel Y at d = 5 years?",
        _weight,
        "",
        2,
        "Divide a new case's chance of staying alive by a healthy person's chance of staying alive and healthy.",
        "A new case survives five years with chance exp(−0.15 × 5). A healthy person escapes both death and "
        "disease with chance exp(−0.07 × 5). The ratio is exp(−0.4) = {answer}: the incidence of five years ago "
        "counts about two thirds as much as today's.",
        (
            Mistake(
                lambda: _weight(i=0, m0=0),
                "That is the survival of the ill. Divide it by the chance of staying alive and healthy.",
            ),
            Mistake(
                lambda: _weight(i=0), "The healthy must escape the disease too, so their rate is m₀ + i."
            ),
            Mistake(lambda: _weight(years=1), "That is the weight after one year. Go back five."),
        ),
    ),
    Pick(
        "A study follows newly diagnosed patients for one year and finds R = 3.7. You use that R for all the "
        "ill in your surveys, although the risk falls after the first year. What happens to your estimate?",
        {
            "Incidence comes out too high": None,
            "Incidence comes out too low": "If more of the ill die, do more new cases replace them, or fewer?",
            "Nothing, if the surveys are large": "Large surveys reduce chance. A wrong R is a bias.",
        },
        "Most of the ill are past their first year, so you overstate their deaths. The method then finds too "
        "many new cases to replace them.",
    ),
    Pick(
        "R(d) stays the same, but incidence suddenly doubles. What happens over the next year to R*, the "
        "average relative mortality of the ill, if the first year is the most dangerous?",
        {
            "It stays the same": "R(d) does, but R* also depends on the mix of durations.",
            "It falls": "The extra cases are all recent. Which part of R(d) do they meet?",
            "It rises": None,
        },
        "More of the ill are now in their first year, so the average rises although no patient's outlook has "
        "changed. R* depends on the very incidence that we want to estimate.",
    ),
)
