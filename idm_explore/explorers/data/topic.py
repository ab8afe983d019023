"""Your data: incidence and age of onset from uploaded tables."""

from operator import attrgetter

from idm_explore.explorers.data.compute import PARAMETERS, data_study, gather, survey_inputs
from idm_explore.explorers.data.page import DataExplorer
from idm_explore.explorers.data.panels import PANELS
from idm_explore.explorers.data.recipe import from_surveys
from idm_explore.explorers.recipes import Code, headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PER_100_A_YEAR
from idm_explore.widgets.topic import Settings, Topic

_WHOM = attrgetter("counted")
_HEADLINES = (
    headline("Highest incidence", "{:.3g}", q.INCIDENCE, PER_100_A_YEAR),
    headline("New cases a year", "{:,.0f}", q.ONSET, digits=3, whom=_WHOM),
    headline("Mean age of onset", "{:.1f} years", q.ONSET, whom=_WHOM),
    headline("SD of the age of onset", "{:.1f} years", q.ONSET),
)


def _snippet(settings: Settings) -> str:
    if settings["start"] == "incidence":  # No public call goes that way.
        return ""
    tables, stand_ins = gather(settings)
    inputs = survey_inputs(settings, tables)
    codes = {}
    for role in inputs.tables:
        if role in stand_ins:
            codes[role] = stand_ins[role].code
        else:
            codes[role] = Code(settings["sources"][role].code())
    program = snippet(from_surveys, _HEADLINES, settings=inputs.settings, **codes)
    if settings["sources"]:
        return f"# Save any pasted table or DataFrame under the name used here.\n{program}"
    return program


DATA = Topic(
    name="data",
    label="Your data",
    title="What incidence lies behind your prevalence table?",
    intro="Follow the steps on the left: upload a spreadsheet as it is, or paste its cells. "
    "Until you do, dementia in Germany stands in.",
    parameters=PARAMETERS,
    compute=data_study,
    panels=PANELS,
    headlines=_HEADLINES,
    sentence=lambda study: " ".join(study.notes),
    snippet=_snippet,
    baseline=False,
    view=DataExplorer,
)
