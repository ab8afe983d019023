"""The overview: from the rates to prevalence, back to incidence, and on to the age of onset."""

from idm_explore.data.populations import population_code
from idm_explore.data.scenarios import scenario_code, scenario_from
from idm_explore.explorers.analyst import analyst_code, defaults
from idm_explore.explorers.overview.compute import PARAMETERS, Overview, overview
from idm_explore.explorers.overview.diagram import THREE_STATES
from idm_explore.explorers.overview.panels import PANELS
from idm_explore.explorers.phrases import NEGLIGIBLE, off_by, program
from idm_explore.plots import quantities as q
from idm_explore.widgets.topic import Caution, Headline, Settings, Topic


def _sentence(o: Overview) -> str:
    peak = f"peaks at age {o.peak_age:.0f}" if o.peak_age < o.ages[-1] else "is highest at the oldest age"
    verdict = f"Estimated incidence is worst at age {o.largest_error_age:g}: {off_by(o.largest_error)}."
    if wrong := ([f"R = {o.wrong_R:g}"] if o.wrong_R else []) + ["no migration"] * o.ignores_migration:
        verdict += f" It assumes {' and '.join(wrong)}."
    if abs(o.largest_error) < NEGLIGIBLE:
        verdict = f"Estimated incidence is within {NEGLIGIBLE:.2%} of the truth at every age."
    if negative := (o.estimated_incidence < 0).sum():
        verdict = (
            f"The estimate is negative at {negative} of {o.estimate_ages.size} ages, which no incidence can "
            "be: see the assumptions under Survey."
        )
    return (Caution if negative else str)(f"Prevalence {peak}. {verdict}")


def _snippet(settings: Settings) -> str:
    s = scenario_from(settings)
    first, last, step = s.disease.estimate_ages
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
at = np.arange({first:g}, {last + 1:g}, {step:g})
estimate = idm.{estimator}, at=at, **known)
numbers = {{
    "Highest prevalence": s.model.prevalence(s.t, np.arange(s.start_age, 104.6, 0.25)).max(),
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
    intro="Drag a slider and every panel follows; the faint curves are the baseline. "
    "Try doubling incidence: does prevalence double too?",
    parameters=PARAMETERS,
    scenarios=defaults,
    compute=overview,
    panels=PANELS,
    headlines=(
        Headline("Highest prevalence", lambda o: o.peak_prevalence, "{:.1%}", q.PREVALENCE),
        Headline("People who are ill", lambda o: o.people_ill, "{:,.0f}", q.PREVALENCE, digits=3),
        Headline("Largest estimate error", lambda o: o.largest_error, "{:+z,.1%}", q.ERROR),
        Headline("New cases a year", lambda o: o.onset.cases, "{:,.0f}", q.ONSET, digits=3),
        Headline("Mean age of onset", lambda o: o.onset.mean, "{:.1f} years", q.ONSET),
    ),
    sentence=_sentence,
    snippet=_snippet,
)
