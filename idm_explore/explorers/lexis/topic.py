"""Age and time: the Lexis surface, a survey and a cohort on it, and what a change in the rates would do."""

from idm_explore.explorers.lexis.compute import PARAMETERS, Lexis, arguments, lexis
from idm_explore.explorers.lexis.panels import PANELS
from idm_explore.explorers.lexis.recipe import project
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import SHARE
from idm_explore.widgets.topic import Topic

HEADLINES = (
    headline("Ill where the cuts cross", "{:.1%}", q.COHORT, SHARE),
    headline("Cases at the end: baseline", "{:,.0f}", q.PREVALENCE, digits=3),
    headline("With the what-if", "{:,.0f}", q.WHAT_IF, digits=3),
    headline("With constant prevalence", "{:,.0f}", q.CONSTANT_PREVALENCE, digits=3),
)
_SLIGHT = 0.005  # a relative difference that would be written as 0%


def _what_if(o: Lexis) -> str:
    change = o.cases.what_if[-1] / o.cases.baseline[-1] - 1
    if abs(change) < _SLIGHT:
        return "about as many cases as"
    return f"{abs(change):.0%} {'more' if change > 0 else 'fewer'} cases than"


def _shortcut(o: Lexis) -> str:
    error = o.cases.constant_prevalence[-1] / o.cases.baseline[-1] - 1
    if abs(error) < _SLIGHT:
        return "matches the baseline"
    return f"is {abs(error):.0%} too {'high' if error > 0 else 'low'}"


def _sentence(o: Lexis) -> str:
    who, when = o.population_label, o.when(o.years[-1])
    if o.unchanged:
        return f"No what-if is set. For {who} in {when}, constant prevalence {_shortcut(o)}."
    return f"In {when}, {who} has {_what_if(o)} without the what-if. Constant prevalence {_shortcut(o)}."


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
    sentence=_sentence,
    snippet=lambda settings: snippet(project, HEADLINES, **arguments(settings)),
    baseline=False,
)
