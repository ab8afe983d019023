"""The likelihood: R(d) chosen by hand against a survey's counts, and then fitted."""

from idm_explore.data.credits import MLE_PAPER
from idm_explore.explorers.likelihood import recipe
from idm_explore.explorers.likelihood.compute import (
    GAMMAS,
    PARAMETERS,
    SAMPLE,
    Fitted,
    LikelihoodStudy,
    fit_counts,
    likelihood_study,
)
from idm_explore.explorers.likelihood.panels import PANELS
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.scenarios.parameters import values_of
from idm_explore.widgets.topic import About, Caution, Settings, Task, Topic

_DECIMALS = {"gamma1": 4, "gamma2": 2, "gamma3": 3}  # of an estimate; the ends of its interval have one fewer

_HEADLINES = (
    headline("Your log-likelihood", "{:,.2f}", q.SLICE),
    headline("Your deviance", "{:,.1f}", q.ERROR),
    headline("Highest log-likelihood", "{:,.2f}", q.FITTED),
    *(headline(f"Fitted {gamma.symbol}", f"{{:z.{_DECIMALS[gamma.name]}f}}", q.FITTED) for gamma in GAMMAS),
)


def _sentence(study: LikelihoodStudy) -> str:
    if study.fitted:
        return _verdict(study.fitted)
    worst = abs(study.residuals).argmax()
    predicted = study.alive[worst] * study.prevalence[worst]
    return (
        f"Your γ is furthest off at age {study.ages[worst]:g}, with {predicted:,.0f} cases where "
        f"{study.cases[worst]:,.0f} were counted. The true γ typically leaves a deviance near {study.ages.size}."
    )


def _verdict(fitted: Fitted) -> str:
    fit = fitted.fit
    if not fit.converged:
        return Caution(
            "The fit did not converge, so do not trust its estimate, profiles or band. Try a larger sample."
        )
    text = _intervals(fitted)
    if fit.on_bound:
        text += f" The fit stops at the limit of {' and '.join(GAMMAS[j].symbol for j in fit.on_bound)}."
    if not fit.identified:
        text += " Other γ fit just as well."
    if not fitted.reliable:
        text += " A refit did not settle, so the intervals and the band may reach further."
    return text if fit.identified and fitted.reliable else Caution(text)


def _intervals(fitted: Fitted) -> str:
    spans, footnote = [], ""
    for gamma, interval in zip(GAMMAS, fitted.intervals, strict=True):
        ends = []
        for end, limit in zip(interval, (gamma.low, gamma.high), strict=True):
            written = f"{end:z.{_DECIMALS[gamma.name] - 1}f}".replace("-", "−")
            if abs(end - limit) < 1e-6:
                written += "*"
                footnote = " (* open: the slider ends there)"
            ends.append(written)
        spans.append(f"{gamma.symbol} {' to '.join(ends)}")
    return f"95% intervals: {', '.join(spans)}{footnote}."


def _moves(fitted: Fitted) -> Settings:
    return {
        gamma.name: round(float(estimate), _DECIMALS[gamma.name])
        for gamma, estimate in zip(GAMMAS, fitted.fit.estimate, strict=True)
    }


def _snippet(settings: Settings) -> str:
    own = values_of(PARAMETERS, settings)
    if settings["fit"]:
        return snippet(recipe.judge_and_fit, _HEADLINES, settings=own, start=settings["fit"].start)
    return snippet(recipe.judge, _HEADLINES, settings=own)


LIKELIHOOD = Topic(
    name="likelihood",
    label="Likelihood",
    title="What can one survey say about the mortality of the ill?",
    intro="Move γ until the curve meets the counts and the log-likelihood will rise no further, then fit. "
    "Why is each profile so much wider than its slice?",
    parameters=PARAMETERS,
    compute=likelihood_study,
    panels=PANELS,
    headlines=_HEADLINES,
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    about=lambda *_: About(
        "The MLE paper's invented disease", [f"Its model and Table 1 are from {MLE_PAPER}."]
    ),
    tasks=(Task("fit", "Fit γ", fit_counts, [each.name for each in SAMPLE], _moves),),
)
