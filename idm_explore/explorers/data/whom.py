"""Whom the numbers of "Your data" count: the sex of the rates, and the people whom they meet."""

from __future__ import annotations

from collections.abc import Mapping

from idm_explore.data.populations import COUNTRIES
from idm_explore.data.sexes import WHOSE
from idm_explore.explorers.data.stand_ins import place_of, roles, sex_of_example
from idm_explore.methods.onset import AgeOfOnset
from idm_explore.model.disease_parts import Counted, counted
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.whom import UNSTATED, whom
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader.result import ReadTable


def _sex_of(table: AgeTable) -> str | None:
    """Return the sex that a file names."""
    return table.sex if isinstance(table, ReadTable) and table.sex in WHOSE else None


def _sex_of_rates(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str]
) -> str | None:
    """Return the sex that the survey or the table of incidence is of, where that is known."""
    role = roles(settings)[0]
    return sex_of_example(settings) if role in shipped else _sex_of(tables[role])


def whom_of(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str], onset: AgeOfOnset | None
) -> dict[str, str]:
    """Return those fields of a `DataStudy` that say whom it is of."""
    chose_country = "population" in shipped and settings["country"] in COUNTRIES
    return {
        "sex": _sex_of_rates(settings, tables, shipped) or "",
        "counted": _counted(settings, tables, shipped, onset),
        "chosen_sex": settings["sex"] if shipped else "",
        "country": settings["country"] if chose_country else "",
    }


def _counted(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str], onset: AgeOfOnset | None
) -> str:
    """Say among whom the new cases are counted."""
    if onset is None:
        return ""
    people, (first, last) = people_of(settings, tables, shipped), onset.ages[[0, -1]]
    sex = people.sex if people.sex in WHOSE else UNSTATED
    return whom(sex, first - 0.5, last + 0.5, people.place, _sex_of_rates(settings, tables, shipped))


def people_of(settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str]) -> Counted:
    """Return the population that is in use, for the disease to take along."""
    people = counted(tables["population"])
    if "population" not in shipped:
        return people
    return people._replace(place="{}, {:g}".format(*place_of(settings)), sex=settings["sex"], private=False)


def other_sex(
    settings: Settings, tables: Mapping[str, AgeTable], shipped: Mapping[str, str], remedy: bool = True
) -> list[str]:
    """Caution against shipped tables of another sex than the rates are."""
    sex, chosen = _sex_of_rates(settings, tables, shipped), settings["sex"]
    borrowed = [role for role in ("mortality", "population") if role in shipped]
    if sex in (None, chosen) or not borrowed:
        return []
    table = "The example" if roles(settings)[0] in shipped else "Your table"
    are = "are" if len(borrowed) > 1 else "is"
    words = f"{table} is of {WHOSE[sex]}, but the shipped {' and '.join(borrowed)} {are} of {WHOSE[chosen]}."
    return [f"{words} Set Sex in the step “{borrowed[0].capitalize()}”." if remedy else words]
