"""The overview: from the rates to prevalence, back to incidence, and on to the age of onset."""

from operator import attrgetter

from idm_explore.data.credits import UN_POPULATION
from idm_explore.explorers.overview.compute import PARAMETERS, Overview, arguments, overview_study
from idm_explore.explorers.overview.diagram import THREE_STATES, WITH_RECOVERY
from idm_explore.explorers.overview.panels import PANELS
from idm_explore.explorers.overview.recipe import there_and_back
from idm_explore.explorers.phrases import EPISODES, NEGLIGIBLE, off_by
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.model.equation import depends_on_time
from idm_explore.plots import quantities as q
from idm_explore.plots.units import SHARE
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.population import is_the_uns
from idm_explore.widgets.topic import About, Caution, Topic

_FAIR_PART, _LARGE = 0.2, 0.1  # of the largest error, and of the true incidence
_WHOM = attrgetter("population_label")
HEADLINES = (
    headline("Highest prevalence", "{:.1%}", q.PREVALENCE, SHARE),
    headline("People who are ill", "{:,.0f}", q.PREVALENCE, digits=3, whom=_WHOM),
    headline("Largest estimate error", "{:+z,.1%}", q.ERROR),
    headline("New cases a year", "{:,.0f}", q.ONSET, digits=3, whom=_WHOM, what=EPISODES),
    headline("Mean age of onset", "{:.1f} years", q.ONSET, whom=_WHOM, what=EPISODES),
)


def _shape(o: Overview) -> str:
    if o.peak_age <= o.ages[0]:
        return "is highest at the youngest age"
    middle, last_sixth = o.ages.size // 2, 5 * o.ages.size // 6
    if o.prevalence[middle:last_sixth].min() > 0.97 * o.peak_prevalence:
        return "levels off"
    if o.peak_age < o.ages[-1]:
        return f"peaks at age {o.peak_age:.0f}"
    return "is highest at the oldest age"


def _first_onsets(o: Overview) -> str:
    if not (o.onset and o.first_onsets):
        return " New cases are episodes, first or not." if o.remits else ""
    share = o.first_onsets.cases / o.onset.cases
    return f" Of the episodes, {share:.0%} are first onsets, at a mean age of {o.first_onsets.mean:.1f}."


def _crosses(o: Overview) -> str:
    if o.recent_prevalence is None:
        return ""
    years = o.scenario.disease.observed_within
    return f" Crosses and dashes count onsets within {years:g} years."


def _causes(o: Overview) -> list[str]:
    """Return a sentence for whatever makes a fair part of the largest error, and blame nothing else."""
    of_R = 0 if o.wrong_R is None else o.error_from_R / o.largest_error
    of_migration = o.error_from_migration / o.largest_error if o.ignores_migration else 0
    causes, assumed = [], []
    if of_R > _FAIR_PART:
        if o.keeps_the_mean_R:
            causes.append("These settings change how long the ill have been ill, and so their mean R.")
        elif plain_R(o.scenario.disease) is None:
            assumed.append("another excess mortality")
        else:
            assumed.append(f"R = {o.wrong_R:g}")
    if of_migration > _FAIR_PART:
        assumed.append("no migration")
    of_the_rest = 1 - of_R - of_migration
    if o.second_prevalence is None and depends_on_time(o.scenario.model) and of_the_rest > _FAIR_PART:
        assumed.append("no calendar trend")
    if assumed:
        causes.insert(0, f"It assumes {' and '.join(assumed)}.")
    if not causes and o.second_prevalence is not None and abs(o.largest_error) > _LARGE:
        causes.append("The gap between the surveys is too long for so quick a change.")
    return causes


def _sentence(o: Overview) -> str:
    shape = f"Prevalence {_shape(o)}.{_crosses(o)}{_first_onsets(o)}"
    if not o.estimate_ages.size:
        return f"{shape} Too few ages have new cases for an estimate of incidence."
    if negative := (o.estimated_incidence < 0).sum():
        return Caution(
            f"{shape} The estimate is negative at {negative} of {o.estimate_ages.size} ages, which no incidence "
            "can be: check the analyst's assumptions."
        )
    if abs(o.largest_error) < NEGLIGIBLE:
        return f"{shape} Estimated incidence is within {NEGLIGIBLE:.2%} of the truth at every age."
    verdict = f"Estimated incidence is worst at age {o.largest_error_age:g}: {off_by(o.largest_error)}."
    return " ".join([shape, verdict, *_causes(o)])


OVERVIEW = Topic(
    name="overview",
    label="Overview",
    picture=lambda o: WITH_RECOVERY if o.remits else THREE_STATES,
    title="How do incidence, mortality and migration shape a disease?",
    intro="Drag a slider and every panel follows; the thin curves are the baseline. "
    "Try doubling incidence: does prevalence double too?",
    parameters=PARAMETERS,
    compute=overview_study,
    panels=PANELS,
    headlines=HEADLINES,
    sentence=_sentence,
    snippet=lambda settings: snippet(there_and_back, HEADLINES, **arguments(settings)),
    about=lambda o, settings: About(sources=[UN_POPULATION] if is_the_uns(o.scenario, settings) else []),
)
