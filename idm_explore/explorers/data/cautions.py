"""What may change a conclusion of "Your data": in the tab, and wherever its disease goes."""

from __future__ import annotations

from collections.abc import Mapping

from idm_explore.data import papers
from idm_explore.data.population_check import beside_country
from idm_explore.data.populations import COUNTRIES
from idm_explore.explorers.data.stand_ins import germans
from idm_explore.explorers.data.whom import other_sex
from idm_explore.scenarios.parameters import Settings
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import Analysis
from idm_explore.tables.sources import doubts_of

_TITLES = {
    "first": "Survey",
    "second": "Second survey",
    "R": "Relative mortality",
    "excess": "Excess mortality",
}


def borrowed_from_example(shipped: Mapping[str, str], settings: Settings, uses_R: bool) -> list[str]:
    """Name what the user's table still takes from the example."""
    borrowed = []
    if "mortality" in shipped and settings["life_table"] == "example":
        borrowed.append(f"the mortality of {germans(settings['sex'])} in 2001/03")
    if "population" in shipped and settings["country"] == "example":
        borrowed.append("the German population of 2002")
    if uses_R and settings["R"] == papers.DEMENTIA_R_LATER:
        borrowed.append(f"dementia's R of {settings['R']:g}")
    if not borrowed:
        return []
    *others, last = borrowed
    listed = f"{', '.join(others)} and {last}" if others else last
    return [f"Your table is analysed with {listed}."]


def odd_population(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str]
) -> list[str]:
    """Hold the user's population against the chosen country's, or else the example's."""
    if "population" in shipped:
        return []
    chosen = [settings["country"], settings["life_table"] if "mortality" in shipped else ""]
    country = next((each for each in chosen if each in COUNTRIES and each != "World"), "Germany")
    return beside_country(tables["population"], country, "set its Unit")


def carried(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str], analysis: Analysis
) -> tuple[str, ...]:
    """Return the cautions for the disease. Away from this tab, no control shows what was assumed, so they say it."""
    uses_R = settings["start"] == "survey" or (settings["deaths_as"] == "R" and "R" not in tables)
    is_own = not shipped.keys() & {"first", "incidence"}
    said = borrowed_from_example(shipped, settings, uses_R) if is_own else []
    if "mortality" in shipped and settings["life_table"] != "example":
        said.append(f"Its general mortality is borrowed: {shipped['mortality']}.")
    if uses_R and not (is_own and settings["R"] == papers.DEMENTIA_R_LATER):
        said.append(f"An R of {settings['R']:g} was assumed, not measured.")
    if settings["start"] == "incidence" and settings["deaths_as"] == "excess" and "excess" not in tables:
        said.append(f"An excess mortality of {settings['excess']:g}% a year was assumed, not measured.")
    if "first" in tables and "second" not in tables:
        said.append("Its incidence is from one survey, and so assumes no calendar trend.")
    said += other_sex(settings, tables, shipped, remedy=False) + odd_population(settings, tables, shipped)
    said += doubts_of(
        settings.get("sources", {}), {role: _TITLES.get(role, role.capitalize()) for role in tables}
    )
    said += analysis.warnings
    if analysis.negative.any():
        said.append("Negative estimates were taken as 0.")
    return tuple(each[:1000] for each in said)
