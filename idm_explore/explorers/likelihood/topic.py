"""The likelihood: R(d) chosen by hand against a survey's counts, and then fitted."""

import math
from functools import partial

from idm_explore.data.papers import MLE_ALIVE, MLE_CASES
from idm_explore.explorers.likelihood import compute as study
from idm_explore.explorers.likelihood.compute import BOUNDS, GAMMAS, Fitted, LikelihoodStudy
from idm_explore.explorers.likelihood.panels import PANELS
from idm_explore.plots import quantities as q
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Task, Topic

_DECIMALS = (4, 2, 3)


def _sentence(s: LikelihoodStudy) -> str:
    if not s.fitted:
        worst = abs(s.residuals).argmax()
        return (
            f"Your γ is furthest off at age {s.ages[worst]:g}, with {s.alive[worst] * s.prevalence[worst]:,.0f} "
            f"cases where {s.cases[worst]:,.0f} were counted. The true γ typically leaves a deviance near "
            f"{s.ages.size}."
        )
    fit = s.fitted.fit
    if not fit.converged:
        return Caution(
            "The fit did not converge, so do not trust its estimate, profiles or band. Try a larger sample."
        )
    spans = []
    for gamma, ends, limits, decimals in zip(GAMMAS, s.fitted.intervals, BOUNDS, (3, 1, 2), strict=True):
        low, high = (
            f"{end:z.{decimals}f}{'*' if abs(end - limit) < 1e-6 else ''}".replace("-", "−")
            for end, limit in zip(ends, limits, strict=True)
        )
        spans.append(f"{gamma.symbol} {low} to {high}")
    text = f"95% intervals: {', '.join(spans)}"
    text += " (* open: the slider ends there)." if "*" in text else "."
    if fit.on_bound:
        text += f" The fit stops at the limit of {' and '.join(GAMMAS[j].symbol for j in fit.on_bound)}."
    if not fit.identified:
        text += " Other γ fit just as well."
    if not s.fitted.reliable:
        text += " A refit did not settle, so the intervals and the band may reach further."
    return text if fit.identified and s.fitted.reliable else Caution(text)


def _estimate(j: int, s: LikelihoodStudy) -> float:
    return s.fitted.fit.estimate[j] if s.fitted else math.nan


def _moves(fitted: Fitted) -> Settings:
    return {
        g.name: round(float(x), n) for g, x, n in zip(GAMMAS, fitted.fit.estimate, _DECIMALS, strict=True)
    }


def _snippet(s: Settings) -> str:
    alive, cases = f"np.array({MLE_ALIVE.tolist()})", f"np.array({MLE_CASES.tolist()})"
    if s["counts"] == "fresh":
        alive = f"np.round({s['size']!r} * {alive})"
        cases = f"idm.draw_survey(build({study.TRUE_GAMMA}), 100, ages, alive, seed={s['seed']}).cases"
    fit = (
        s["fit"]
        and f"""\
fit = idm.fit(build, {s["fit"].start}, 100, ages, alive, cases, bounds={BOUNDS})
numbers["Highest log-likelihood"] = fit.log_likelihood
numbers.update(zip(["Fitted γ₁", "Fitted γ₂", "Fitted γ₃"], fit.estimate))
"""
    )
    return f"""\
import numpy as np
from scipy.stats import binom
import idm_explore as idm

def build(g):
    mortality = idm.Mortality(
        m0=lambda t, a: np.exp(-10.7 + 0.1 * a) * 0.998**t, R=lambda d: g[0] * (d - g[1]) ** 2 + g[2]
    )
    return idm.Model(lambda a: np.maximum(a - 30, 0) / 3000, mortality, start_age=30)

ages = np.arange(42.5, 95, 5)
alive = {alive}
cases = {cases}
p = build({tuple(s[gamma.name] for gamma in GAMMAS)}).prevalence(100, ages)
yours, perfect = (binom.logpmf(cases, alive, each).sum() for each in (p, cases / alive))
numbers = {{"Your log-likelihood": yours, "Your deviance": 2 * (perfect - yours)}}
{fit or ""}print(numbers)
"""


LIKELIHOOD = Topic(
    name="likelihood",
    label="Likelihood",
    title="What can one survey say about the mortality of the ill?",
    intro="Move γ until the curve meets the counts and the log-likelihood will rise no further, then fit. "
    "Why is each profile so much wider than its slice?",
    parameters=study.PARAMETERS,
    compute=study.likelihood_study,
    panels=PANELS,
    headlines=(
        Headline("Your log-likelihood", lambda s: s.log_likelihood, "{:,.2f}", q.SLICE),
        Headline("Your deviance", lambda s: s.deviance, "{:,.1f}", q.ERROR),
        Headline(
            "Highest log-likelihood",
            lambda s: s.fitted.fit.log_likelihood if s.fitted else math.nan,
            "{:,.2f}",
            q.FITTED,
        ),
        *(
            Headline(f"Fitted {gamma.symbol}", partial(_estimate, j), f"{{:z.{_DECIMALS[j]}f}}", q.FITTED)
            for j, gamma in enumerate(GAMMAS)
        ),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    tasks=(Task("fit", "Fit γ", study.fit_counts, [p.name for p in study.SAMPLE], _moves),),
)
