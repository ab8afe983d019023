"""Age and time: the Lexis surface, a survey and a cohort on it, and what a change in the rates would do."""

from operator import attrgetter

from idm_explore.data.credits import UN_POPULATION
from idm_explore.explorers.lexis.compute import OWN_POPULATION, Lexis, lexis, plan_of
from idm_explore.explorers.lexis.page import LexisExplorer
from idm_explore.explorers.lexis.panels import PANELS
from idm_explore.explorers.lexis.recipe import project
from idm_explore.explorers.lexis.sentence import A_SCENARIO, sentence, start
from idm_explore.explorers.lexis.settings import PARAMETERS
from idm_explore.explorers.recipes import SAVE_TABLES_FIRST, Code, headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import SHARE
from idm_explore.scenarios.whom import people_named
from idm_explore.widgets.topic import About, Settings, Topic


def _where_the_cuts_cross(o: Lexis) -> str:
    people = people_named(o.scenario.sex, o.cohort_age, o.cohort_age + 1)
    return f"{people} aged {o.cohort_age:g}, {o.when(o.survey_year)}"


_COUNTED = attrgetter("population_label")
HEADLINES = (
    headline("Ill where the cuts cross", "{:.1%}", q.COHORT, SHARE, whom=_where_the_cuts_cross),
    headline("Cases at the end: baseline", "{:,.0f}", q.PREVALENCE, digits=3, whom=_COUNTED),
    headline("With the what-if", "{:,.0f}", q.WHAT_IF, digits=3, whom=_COUNTED),
    headline("With constant prevalence", "{:,.0f}", q.CONSTANT_PREVALENCE, digits=3, whom=_COUNTED),
)


def _about(o: Lexis, settings: Settings) -> About:
    own = settings.get("sources", {}).get(OWN_POPULATION)
    people = f"Population: {own.file_name}." if own else UN_POPULATION
    return About(
        sources=[people, f"{start(o)}.", *o.plan.years.notes, A_SCENARIO],
        unused=["country"] if own else [],
        acting=[] if o.unchanged else ["incidence_change", "what_if_start"],
        counted=o.plan.whom(o.plan.sex, o.plan.years.first, o.plan.years.last),
    )


def _snippet(settings: Settings) -> str:
    arguments = plan_of(settings).arguments()
    if own := settings.get("sources", {}).get(OWN_POPULATION):
        program = snippet(project, HEADLINES, **arguments | {"populations": Code(own.code())})
        return SAVE_TABLES_FIRST + program
    return snippet(project, HEADLINES, **arguments)


LEXIS = Topic(
    name="lexis",
    label="Age and time",
    title="How soon does prevention show in prevalence?",
    intro="A survey cuts the surface upright and a birth cohort diagonally. Set the what-if to 0, then add a "
    "calendar trend under Incidence: when do their curves agree?",
    parameters=PARAMETERS,
    compute=lexis,
    panels=PANELS,
    headlines=HEADLINES,
    sentence=sentence,
    snippet=_snippet,
    baseline=False,
    view=LexisExplorer,
    about=_about,
)
