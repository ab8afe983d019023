"""Incidence from surveys: how noise in the counts is amplified, and what repairs that."""

from idm_explore.explorers.analyst import quick_model
from idm_explore.explorers.phrases import ages_code, program
from idm_explore.explorers.surveys.compute import (
    PARAMETERS,
    SurveyStudy,
    chosen_smoothing,
    survey_study,
    typical,
)
from idm_explore.explorers.surveys.panels import PANELS
from idm_explore.plots import quantities as q
from idm_explore.scenarios.scenario import scenario_code
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Topic

_RATE, _RARE = "{:,.2f} per 100", (1000, "per 100,000")


def _sentence(s: SurveyStudy) -> str:
    causes = {
        "the age groups" + " and the gap" * (len(s.samples) == 2): s.sources.linearisation,
        "smoothing": s.smoothing,
        "a calendar trend that one survey cannot see": s.sources.trend,
        "a wrong R": s.sources.mortality,
        "ignored migration": s.sources.migration,
    }
    verdict = "Chance outweighs bias, so more people would help."
    if typical(s.bias) > typical(s.chance):
        verdict = (
            f"Bias outweighs chance; its largest cause is {max(causes, key=lambda k: typical(causes[k]))}."
        )
    ages, negative = s.estimate.ages, s.estimate.negative.sum()
    if negative:
        verdict += f" The estimate is negative at {negative} of {ages.size} ages, which no incidence can be."
    if s.cut_short:
        verdict += f" It stops at age {ages[-1]:g}, where few are left to fall ill."
    return Caution(verdict) if negative else verdict


def _snippet(settings: Settings) -> str:
    study = survey_study(settings)
    first, at = study.samples[0], study.estimate.ages
    mortality = f"s.assuming({settings['assumed_relative_mortality']!r})"
    if settings["analyst_mortality"] == "known":
        mortality = "s.mortality_with(lambda t, a: model.state(t, a).R)"
    migration = "model.migration" if settings["analyst_migration"] == "known" else None
    estimator = "two_surveys(ages, *curves, *times"
    if len(study.samples) == 1:
        estimator = "one_survey(ages, *curves, t=s.t"
    cases = f"np.random.default_rng({settings['seed']}).binomial(alive, exact.surveyed)"
    # From a file's tables, the same seed may give another draw.
    if not isinstance(settings["scenario"], str):
        cases = f"np.array({[each.cases.astype(int).tolist() for each in study.samples]})"
    return program(f"""\
s = {scenario_code(settings)}
model = s.model.replace(tolerance={quick_model(study.scenario).tolerance:g})
times = {[float(sample.t) for sample in study.samples]}
ages = s.start_age + {settings["group_width"]!r} * (np.arange({first.ages.size}) + 0.5)
alive = np.full(ages.size, {first.alive[0]:.0f})
known = dict(mortality={mortality}, migration={migration}, at={ages_code(at)})
exact = idm.error_sources(model, times, ages, **known)
cases = {cases}
drawn = [idm.Survey(ages, alive, c, t) for c, t in zip(cases, times)]
known["remission"] = model.remission
band = idm.incidence_with_bands(drawn, smoothing={chosen_smoothing(settings)!r}, **known)

# The same analysis of the expected counts has bias, but no chance.
expected = [idm.Survey(ages, alive, alive * p) for p in exact.surveyed]
curves = [idm.smooth_prevalence(*pair).prevalence for pair in zip(expected, band.smoothing)]
steady = idm.incidence_from_{estimator}, **known).incidence
rms = lambda error: 100 * np.sqrt(np.mean(error**2))
numbers = {{
    "Typical yearly error": rms(band.incidence - exact.true),
    "Chance alone": rms(band.incidence - steady),
    "Bias alone": rms(steady - exact.true),
    "Ages with the truth in the band": np.mean((band.lower <= exact.true) & (exact.true <= band.upper)),
}}""")


SURVEYS = Topic(
    name="surveys",
    label="Surveys",
    title="How well can surveys of prevalence reveal incidence?",
    intro="Incidence comes from the slope of prevalence, and a slope magnifies noise. "
    "Choose one survey, or a gap of one year, and watch the estimate blow up. "
    "Then repair it with wider age groups, smoothing or more people.",
    parameters=PARAMETERS,
    compute=survey_study,
    panels=PANELS,
    headlines=(
        Headline("Typical yearly error", lambda s: 100 * typical(s.error), _RATE, q.ERROR, rare=_RARE),
        Headline("Chance alone", lambda s: 100 * typical(s.chance), _RATE, q.CHANCE, rare=_RARE),
        Headline("Bias alone", lambda s: 100 * typical(s.bias), _RATE, q.BIAS, rare=_RARE),
        Headline("Ages with the truth in the band", lambda s: s.covered, "{:.0%}", q.ESTIMATE),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
)
