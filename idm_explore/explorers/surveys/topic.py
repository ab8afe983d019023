"""Incidence from surveys: how noise in the counts is amplified, and what repairs that."""

from idm_explore.explorers.recipes import headline, snippet
from idm_explore.explorers.surveys.compute import PARAMETERS, SurveyStudy, arguments, survey_study
from idm_explore.explorers.surveys.panels import PANELS
from idm_explore.explorers.surveys.recipe import analyse_surveys, typical
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PER_100
from idm_explore.widgets.topic import Caution, Settings, Topic

# Each label is a key of the recipe's ``numbers``.
HEADLINES = (
    headline("Typical yearly error", "{:,.2f}", q.ERROR, PER_100),
    headline("Chance alone", "{:,.2f}", q.CHANCE, PER_100),
    headline("Bias alone", "{:,.2f}", q.BIAS, PER_100),
    headline("Ages with the truth in the band", "{:.0%}", q.ESTIMATE),
)


def _largest_cause(study: SurveyStudy) -> str:
    design = "the age groups and the gap" if len(study.samples) == 2 else "the age groups"
    mortality = "a wrong R"
    if study.keeps_the_mean_R:
        mortality = "that these settings change how long the ill have been ill, and so their mean R"
    causes = {
        design: study.sources.linearisation,
        "smoothing": study.smoothing,
        "a calendar trend that one survey cannot see": study.sources.trend,
        mortality: study.sources.mortality,
        "ignored migration": study.sources.migration,
    }
    return max(causes, key=lambda cause: typical(causes[cause]))


def _sentence(study: SurveyStudy) -> str:
    if study.mostly_bias:
        verdict = f"Bias outweighs chance; its largest cause is {_largest_cause(study)}."
    else:
        verdict = "Chance outweighs bias, so more people would help."
    ages, negative = study.estimate.ages, study.estimate.negative.sum()
    if negative:
        verdict += f" The estimate is negative at {negative} of {ages.size} ages, which no incidence can be."
    if study.cut_short:
        verdict += f" It stops at age {ages[-1]:g}, where few are left to fall ill."
    return Caution(verdict) if negative else verdict


def _snippet(settings: Settings) -> str:
    if isinstance(settings["scenario"], str):
        return snippet(analyse_surveys, HEADLINES, **arguments(settings))
    # The snippet reads a user's disease from a file's tables, on which the same seed may give another draw.
    cases = [sample.cases.astype(int).tolist() for sample in survey_study(settings).samples]
    return snippet(analyse_surveys, HEADLINES, **arguments(settings), cases=cases)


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
    headlines=HEADLINES,
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
)
