"""The overview: from the rates to prevalence, back to incidence, and on to the age of onset."""

import numpy as np

from idm_explore.explorers.analyst import analyst_code, estimate_ages, peak_code
from idm_explore.explorers.overview.compute import PARAMETERS, Overview, overview
from idm_explore.explorers.overview.diagram import THREE_STATES
from idm_explore.explorers.overview.panels import PANELS
from idm_explore.explorers.phrases import NEGLIGIBLE, PER_100_000, ages_code, off_by, program
from idm_explore.plots import quantities as q
from idm_explore.scenarios.diseases import plain_R
from idm_explore.scenarios.population import population_code
from idm_explore.scenarios.scenario import scenario_code, scenario_from
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Topic


def _sentence(o: Overview) -> str:
    peak = f"peaks at age {o.peak_age:.0f}" if o.peak_age < o.ages[-1] else "is highest at the oldest age"
    if o.peak_age <= o.ages[0]:
        peak = "is highest at the youngest age"
    elif o.prevalence[o.ages.size // 2 : -o.ages.size // 6].min() > 0.97 * o.peak_prevalence:
        peak = "levels off"
    if not o.estimate_ages.size:
        return f"Prevalence {peak}. Too few ages have new cases for an estimate of incidence."
    assumed = (
        f"R = {o.wrong_R:g}" if o.wrong_R and plain_R(o.scenario.disease) else "another excess mortality"
    )
    verdict = f"Estimated incidence is worst at age {o.largest_error_age:g}: {off_by(o.largest_error)}."
    if wrong := ([] if o.wrong_R is None else [assumed]) + ["no migration"] * o.ignores_migration:
        verdict += f" It assumes {' and '.join(wrong)}."
    if abs(o.largest_error) < NEGLIGIBLE:
        verdict = f"Estimated incidence is within {NEGLIGIBLE:.2%} of the truth at every age."
    if negative := (o.estimated_incidence < 0).sum():
        verdict = (
            f"The estimate is negative at {negative} of {o.estimate_ages.size} ages, which no incidence can "
            "be: check the analyst's assumptions."
        )
    return (Caution if negative else str)(f"Prevalence {peak}. {verdict}")


def _snippet(settings: Settings) -> str:
    s = scenario_from(settings)
    if not (at := estimate_ages(s, settings)).size:
        return ""
    estimator = "incidence_from_one_survey(s.grid, p, t=s.t"
    if settings["surveys"] == "two":
        t1 = f"s.t + {settings['survey_gap']!r}"
        estimator = f"incidence_from_two_surveys(s.grid, p, s.model.prevalence({t1}, s.grid), s.t, {t1}"
    return program(f"""\
s = {scenario_code(settings)}
p = s.model.prevalence(s.t, s.grid)
people = {population_code(s, settings)}
onset = idm.age_of_onset(s.ages, s.model.incidence(s.t, s.ages), p[1:], people)
known = dict({analyst_code(settings)})
at = {ages_code(at)}
estimate = idm.{estimator}, at=at, **known)
numbers = {{
    "Highest prevalence": s.model.prevalence(s.t, {peak_code("s.start_age")}).max(),
    "People who are ill": p[1:] @ people,
    "Largest estimate error": max(estimate.incidence / s.model.incidence(estimate.t, at) - 1, key=abs),
    "New cases a year": onset.cases,
    "Mean age of onset": onset.mean,
}}""")


OVERVIEW = Topic(
    name="overview",
    label="Overview",
    picture=THREE_STATES,
    title="How do incidence, mortality and migration shape a disease?",
    intro="Drag a slider and every panel follows; the thin curves are the baseline. "
    "Try doubling incidence: does prevalence double too?",
    parameters=PARAMETERS,
    compute=overview,
    panels=PANELS,
    headlines=(
        Headline("Highest prevalence", lambda o: o.peak_prevalence, "{:.1%}", q.PREVALENCE, rare=PER_100_000),
        Headline("People who are ill", lambda o: o.people_ill, "{:,.0f}", q.PREVALENCE, digits=3),
        Headline("Largest estimate error", lambda o: o.largest_error, "{:+z,.1%}", q.ERROR),
        Headline("New cases a year", lambda o: o.onset.cases if o.onset else 0, "{:,.0f}", q.ONSET, digits=3),
        Headline("Mean age of onset", lambda o: o.onset.mean if o.onset else np.nan, "{:.1f} years", q.ONSET),
    ),
    sentence=_sentence,
    snippet=_snippet,
)
