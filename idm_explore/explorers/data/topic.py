"""Your data: incidence and age of onset from uploaded tables."""

from operator import attrgetter

from idm_explore.data.credits import GERMAN_DEMENTIA, GERMAN_MORTALITY, UN_MORTALITY, UN_POPULATION
from idm_explore.data.sexes import WHOSE
from idm_explore.explorers.data.compute import PARAMETERS, DataStudy, data_study, gather, survey_inputs
from idm_explore.explorers.data.page import STEPS, DataExplorer, assumptions, choosers
from idm_explore.explorers.data.panels import PANELS
from idm_explore.explorers.data.recipe import from_surveys
from idm_explore.explorers.phrases import EPISODES
from idm_explore.explorers.recipes import SAVE_TABLES_FIRST, Code, headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import PER_100_A_YEAR
from idm_explore.widgets.topic import About, Settings, Topic

_WHOM = attrgetter("counted")
_HEADLINES = (
    headline("Highest incidence", "{:.3g}", q.INCIDENCE, PER_100_A_YEAR),
    headline("New cases a year", "{:,.0f}", q.ONSET, digits=3, whom=_WHOM, what=EPISODES),
    headline("Mean age of onset", "{:.1f} years", q.ONSET, whom=_WHOM, what=EPISODES),
    headline("SD of the age of onset", "{:.1f} years", q.ONSET, what=EPISODES),
)


def _about(study: DataStudy, settings: Settings) -> About:
    shipped = {
        "first": GERMAN_DEMENTIA,
        "incidence": GERMAN_DEMENTIA,
        "mortality": GERMAN_MORTALITY if settings["life_table"] == "example" else UN_MORTALITY,
        "population": UN_POPULATION,
    }
    sources = [
        shipped[role]
        if role in study.shipped
        else f"{STEPS[role].title}: {settings['sources'][role].file_name}."
        for role in study.used
    ]
    disease = "Dementia in Germany" if study.of_the_example else study.title
    if study.sex:
        disease += f" ({WHOSE[study.sex]})"
    in_effect = [
        "start",
        *assumptions(study, settings),
        *(name for role in study.shipped for name in choosers(role)),
    ]
    return About(disease, sources, [p.name for p in PARAMETERS if p.name not in in_effect])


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
        return SAVE_TABLES_FIRST + program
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
    about=_about,
)
