"""The overview: from the rates to prevalence, back to incidence, and on to the age of onset."""

from operator import attrgetter

from idm_explore.data.credits import UN_POPULATION
from idm_explore.explorers.overview.compute import PARAMETERS, Overview, arguments, overview_study
from idm_explore.explorers.overview.diagram import THREE_STATES
from idm_explore.explorers.overview.panels import PANELS
from idm_explore.explorers.overview.recipe import there_and_back
from idm_explore.explorers.phrases import NEGLIGIBLE, off_by
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import SHARE
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.population import is_the_uns
from idm_explore.widgets.topic import About, Caution, Topic

_WHOM = attrgetter("population_label")
HEADLINES = (
    headline("Highest prevalence", "{:.1%}", q.PREVALENCE, SHARE),
    headline("People who are ill", "{:,.0f}", q.PREVALENCE, digits=3, whom=_WHOM),
    headline("Largest estimate error", "{:+z,.1%}", q.ERROR),
    headline("New cases a year", "{:,.0f}", q.ONSET, digits=3, whom=_WHOM),
    headline("Mean age of onset", "{:.1f} years", q.ONSET, whom=_WHOM),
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


def _wrong_assumptions(o: Overview) -> list[str]:
    wrong = []
    if o.wrong_R is not None:
        is_plain = plain_R(o.scenario.disease) is not None
        wrong.append(f"R = {o.wrong_R:g}" if is_plain else "another excess mortality")
    if o.ignores_migration:
        wrong.append("no migration")
    return wrong


def _sentence(o: Overview) -> str:
    shape = f"Prevalence {_shape(o)}."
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
    if wrong := _wrong_assumptions(o):
        verdict += f" It assumes {' and '.join(wrong)}."
    return f"{shape} {verdict}"


OVERVIEW = Topic(
    name="overview",
    label="Overview",
    picture=THREE_STATES,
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
