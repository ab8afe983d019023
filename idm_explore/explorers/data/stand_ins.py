"""The shipped tables that stand in for those that the user has not given."""

from __future__ import annotations

from typing import NamedTuple

from idm_explore.data import papers
from idm_explore.data.mortality import general_mortality
from idm_explore.data.populations import population
from idm_explore.data.sexes import SEXES, WHOSE
from idm_explore.explorers.recipes import Code
from idm_explore.scenarios.parameters import Settings
from idm_explore.tables.age_table import AgeTable


class StandIn(NamedTuple):
    """A shipped table, its name on the page, and the public call that gives it."""

    table: AgeTable
    name: str
    code: Code


def roles(settings: Settings) -> list[str]:
    """Return the tables that have a part, in the order of their steps."""
    if settings["start"] == "survey":
        return ["first", "second", "mortality", "population", "remission"]
    return ["incidence", "mortality", "population", settings["deaths_as"], "remission"]


def stand_ins_of(settings: Settings) -> dict[str, StandIn]:
    sex = sex_of_example(settings)
    example = f"Example: dementia in {SEXES[sex]}"
    return {
        "first": StandIn(
            papers.DEMENTIA_PREVALENCE[sex], example, Code(f"idm.papers.DEMENTIA_PREVALENCE[{sex!r}]")
        ),
        "incidence": StandIn(
            papers.DEMENTIA_INCIDENCE[sex], example, Code(f"idm.papers.DEMENTIA_INCIDENCE[{sex!r}]")
        ),
        "mortality": _life_table(settings["life_table"], settings["sex"]),
        "population": _population(settings),
    }


def sex_of_example(settings: Settings) -> str:
    """Its source has no table of both sexes."""
    return "male" if settings["sex"] == "male" else "female"


def _life_table(place: str, sex: str) -> StandIn:
    if place == "example":
        name = f"{germans(sex)} 2001/03, from age 50"
        return StandIn(papers.german_life_table(sex), name, Code(f"idm.papers.german_life_table({sex!r})"))
    name = f"{place}, {WHOSE[sex]}, 2015-2020"
    return StandIn(general_mortality(place, sex), name, Code(f"idm.general_mortality({place!r}, {sex!r})"))


def germans(sex: str) -> str:
    return f"German {SEXES[sex]}" if sex in SEXES else "Germans"


def place_of(settings: Settings) -> tuple[str, float]:
    """Return the country and the year of the shipped population."""
    return ("Germany", 2002) if settings["country"] == "example" else (settings["country"], settings["year"])


def _population(settings: Settings) -> StandIn:
    (country, year), sex = place_of(settings), settings["sex"]
    first = 60 if settings["country"] == "example" else 0
    code = Code(f"idm.population({country!r}, {year!r}, {sex!r}, from_age={first})")
    return StandIn(population(country, year, sex, from_age=first), f"{country} {year:g}, {WHOSE[sex]}", code)
