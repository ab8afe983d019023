"""Lesson 9: learning about mortality from the living."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.explorers.likelihood.compute import LikelihoodStudy, likelihood_study
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.mortality import Mortality

_P, _I, _M0 = 0.2, 0.016, 0.05


def _ratio() -> float:
    """The incidence behind a level prevalence is proportional to R − 1, so one inversion at R = 2 gives R."""
    at_two = incidence_from_one_survey([75, 80, 85], [_P] * 3, Mortality(m0=_M0, R=2)).incidence[1]
    return 1 + _I / at_two


def _constant(R: float) -> LikelihoodStudy:
    return likelihood_study({"gamma1": 0, "gamma3": R})


def _gain() -> float:
    return _constant(2.5).log_likelihood - _constant(2).log_likelihood


EXERCISES = (
    Numeric(
        "Around age 80, prevalence is level at 20%, with no calendar trend, recovery or migration. Incidence is "
        "0.016 and the mortality of the healthy is 0.05 per person-year. What is the relative mortality R?",
        _ratio,
        "",
        2,
        "Prevalence is level where new cases balance the extra deaths: i = p (m₁ − m₀). Find m₁ first.",
        "Level prevalence means i = p (m₁ − m₀), so m₁ − m₀ = 0.016 / 0.2 = 0.08. Then m₁ = 0.13, and "
        "R = 0.13 / 0.05 = {answer}. No death of an ill person had to be counted.",
        [
            Mistake(lambda: _ratio() - 1, "That is the excess, (m₁ − m₀) / m₀. R is m₁ / m₀."),
            Mistake(
                lambda: _ratio() / (1 - _P + _P * _ratio()),
                "You divided m₁ by the mortality of everyone. R compares with the healthy: m₁ / m₀.",
            ),
            Mistake(lambda: _ratio() * _M0, "That is m₁. Now compare it with m₀."),
        ],
    ),
    Numeric(
        "Press Reset and set Curvature to 0. By how much does the log-likelihood rise when Lowest R goes from "
        "2 to 2.5?",
        _gain,
        "",
        1,
        "Read “Your log-likelihood” at both settings, with the paper's counts, and subtract the first from the "
        "second.",
        "It rises by {answer}, and the deviance falls by twice that. A rise of 1.92 would already count as "
        "evidence, so the counts speak strongly against R = 2. That does not make 2.5 a good fit.",
        [Mistake(lambda: 2 * _gain(), "That is the fall in deviance, which is twice as large.")],
    ),
    Pick(
        "An analyst fits a constant R, but uses an incidence that is too high at every age. What happens to the "
        "estimate of R?",
        {
            "It is too low.": "With more new cases and fewer deaths, the curve would lie even further above the "
            "counts.",
            "It is too high.": None,
            "It is right, with a wider interval.": "The fit takes the incidence as known. Only R can move the "
            "curve.",
        },
        "The model makes too many cases, and can get rid of them only through deaths. So the fit raises R. An "
        "error in what you assume becomes an error in what you estimate.",
    ),
    Pick(
        "A parameter has a narrow slice and a very wide profile. What does that tell you?",
        {
            "Changes in the other parameters can make up for a change in this one.": None,
            "The parameter is known precisely.": "It would be, if the other parameters were known. Are they?",
            "The parameter has no effect on prevalence.": "Then its slice would be flat too.",
            "The model fits badly.": "The deviance and the residuals judge the fit. Width is about precision.",
        },
        "Moved alone, the parameter soon spoils the fit. Moved together with the others, it does not. The data "
        "fix a combination of the parameters, and the profile shows how little they say about this one.",
    ),
)
