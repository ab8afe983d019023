"""Incidence from the user's own tables. Shipped ones stand in for those that are not given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from idm_explore.data import papers
from idm_explore.data.mortality import PLACES, SEXES, general_mortality
from idm_explore.data.populations import COUNTRIES, population
from idm_explore.model.disease import RARE, Disease, unchanging
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import Analysis, analyse_quietly, lack_two_years, prevalence_from_incidence

_FROM_INCIDENCE = {"start": ("incidence",)}

# fmt: off
PARAMETERS: tuple[Parameter, ...] = (
    Number(
        "R", "Relative mortality", papers.DEMENTIA_R_LATER, 0.5, 10, 0.05, symbol="R",
        help="How many times faster the ill die than the healthy. 2.4 is for dementia.",
    ),
    Number(
        "sample_size", "People per group", 0, 0, 20_000, 10, unit="(0: unknown)",
        help="Gives bands where a table has no counts; 0 is unknown. You can type the number.",
    ),
    Number(
        "gap", "Time between surveys", 0, 0, 30, 0.25, unit="years",
        help="From the first survey to the second, where the tables do not name two years.",
    ),
    Choice(
        "sex", "Sex", "female", SEXES,
        help="Applies to the shipped example, mortality and 2002 population, never to your files.",
    ),
    Choice(
        "country", "Country", "example",
        {"example": "Germany 2002, by sex, 60+", **COUNTRY_OPTIONS}, options_since=COUNTRIES_SINCE,
        help="Whose age structure gives the age of onset. Countries hold both sexes together.",
    ),
    Number(
        "year", "Year", 2020, 1950, 2100, 1, when={"country": COUNTRIES},
        help="Changes the age structure, not the rates. UN projections after 2020.",
    ),
    Choice(
        "life_table", "Life table of", "example", {"example": "Germany 2001/03, from age 50", **{p: p for p in PLACES}},
        help="General mortality where you have no life table. The countries' are for 2015-2020 (UN), from birth.",
        since=2,
    ),
    Choice(
        "start", "Start from", "survey", {"survey": "A survey of prevalence", "incidence": "A table of incidence"},
        help="From prevalence to incidence, or from incidence to prevalence.", since=2,
    ),
    Choice(
        "deaths_as", "Mortality of the ill as", "R", {"R": "A ratio R", "excess": "An excess"}, when=_FROM_INCIDENCE,
        help="R is m₁ / m₀, and the excess is m₁ − m₀.", since=2,
    ),
    Number(
        "excess", "Excess mortality", 5, 0, 100, 0.5, unit="% a year", when=_FROM_INCIDENCE,
        help="Extra deaths per 100 person-years with the disease.", since=2,
    ),
    Number(
        "remission", "Remission", 0, 0, 200, 1, unit="% a year",
        help="Recoveries per 100 person-years with the disease. At 0 it is lifelong.", since=2,
    ),
)
# fmt: on


@dataclass(frozen=True, eq=False)
class DataStudy:
    """The ``tables`` by role, the names of the ``shipped`` ones, and what follows from them.

    ``arguments`` are the numbers that `incidence_from_tables` was given. ``caution`` says what is borrowed.
    """

    tables: Mapping[str, AgeTable]
    shipped: Mapping[str, str]
    arguments: Mapping[str, float]
    analysis: Analysis
    needs_gap: bool
    needs_size: bool
    notes: tuple[str, ...]
    caution: str
    title: str

    @property
    def rare(self) -> bool:
        return bool(self.analysis.prevalence.max() < RARE)

    @property
    def disease(self) -> Disease:
        a = self.analysis
        assert a.model is not None
        years = [
            year
            for role in ("first", "second", "incidence")
            if (year := getattr(self.tables.get(role), "year", None))
        ]
        # From incidence, the warnings are all about the rates, and so go with them.
        caveats = list(a.warnings) if "incidence" in self.tables else []
        if a.negative.any():
            caveats.append("Negative estimates were taken as 0.")
        disease = Disease(
            self.title,
            a.model,
            t=sum(years) / len(years) if years else 2020,
            ages=(0, a.ages[-1] + 0.5),
            source="From your tables, as if the rates never changed, so its prevalence may differ from theirs.",
            match=" ".join(caveats),
        )
        return unchanging(disease)

    @property
    def used(self) -> list[str]:
        """The roles that enter the estimate. A second survey waits for its gap."""
        waits = self.needs_gap and "gap" not in self.arguments
        return [role for role in self.tables if not (role == "second" and waits)]


def roles(settings: Settings) -> list[str]:
    """Return the tables that have a part, in the order of their steps."""
    if settings["start"] == "survey":
        return ["first", "second", "mortality", "population", "remission"]
    return ["incidence", "mortality", "population", settings["deaths_as"], "remission"]


def shipped_population(settings: Settings) -> tuple[str, float, str]:
    """Return the arguments of `population` that the settings ask for."""
    if settings["country"] == "example":
        return "Germany", 2002, settings["sex"]
    return settings["country"], settings["year"], "both"


def data_study(settings: Settings) -> DataStudy:
    """Analyse the tables of ``settings["sources"]``, which maps roles to sources that have been read."""
    sex, (country, year, whose) = settings["sex"], shipped_population(settings)
    own = {role: source.table for role, source in settings.get("sources", {}).items()}
    stand_ins = {
        "first": (papers.DEMENTIA_PREVALENCE[sex], f"Example: dementia in {SEXES[sex]}"),
        "incidence": (papers.DEMENTIA_INCIDENCE[sex], f"Example: dementia in {SEXES[sex]}"),
        "mortality": (papers.german_life_table(sex), f"German {SEXES[sex]} 2001/03, from age 50")
        if (place := settings["life_table"]) == "example"
        else (general_mortality(place, sex), f"{place}, {SEXES[sex]}, 2015-2020"),
        "population": (
            population(country, year, whose),
            f"{country} {year:g}, {SEXES.get(whose, 'both sexes')}",
        ),
    }
    parts = roles(settings)
    own = {role: table for role, table in own.items() if role in parts}
    shipped = {role: name for role, (_, name) in stand_ins.items() if role in parts and role not in own}
    tables = {role: stand_ins[role][0] for role in shipped} | own
    title = (
        f"From {Path(settings['sources'][parts[0]].name).name:.50}" if parts[0] in own else "From the example"
    )
    if settings["start"] == "incidence":
        analysis = prevalence_from_incidence(
            tables["incidence"],
            tables["mortality"],
            R=tables.get("R") or settings["R"],
            excess=tables.get("excess", settings["excess"] / 100)
            if settings["deaths_as"] == "excess"
            else None,
            remission=tables.get("remission", settings["remission"] / 100),
            population=tables["population"],
        )
        said = tuple(note for note in analysis.notes if note not in analysis.warnings)
        borrowed = _borrowed(shipped, settings, "R" in parts and "R" not in own) * ("incidence" in own)
        return DataStudy(tables, shipped, {}, analysis, False, False, said, " ".join(borrowed), title)

    used: dict[str, Any] = dict(tables)
    arguments, notes, cautions = {"R": settings["R"]}, [], []
    if "remission" not in tables and settings["remission"]:
        arguments["remission"] = settings["remission"] / 100
    needs_gap = lack_two_years(tables["first"], tables.get("second"))
    if needs_gap and settings["gap"]:
        arguments["gap"] = settings["gap"]
    elif needs_gap:
        del used["second"]
        cautions.append(
            "The second survey is not used yet: the tables do not name two years, so set the time between them."
        )
    needs_size = any(getattr(t, "people", None) is None for t in used.values() if t.kind == "prevalence")
    if needs_size and settings["sample_size"]:
        arguments["sample_size"] = settings["sample_size"]
        notes.append(f"The band assumes {settings['sample_size']:,g} people per age group.")
    if "population" in shipped and whose == "both":
        notes.append("Cases are counted in both sexes together.")
    if "second" in own and "first" in shipped:
        cautions.append("The first survey is still the German example (step 1).")
    if own.keys() & {"first", "second"}:
        cautions += _borrowed(shipped, settings, True)
    analysis = analyse_quietly(**used, **arguments)
    said = (*(note for note in analysis.notes if note not in analysis.warnings), *notes)
    return DataStudy(
        tables, shipped, arguments, analysis, needs_gap, needs_size, said, " ".join(cautions), title
    )


def _borrowed(shipped: Mapping[str, str], settings: Settings, uses_R: bool) -> list[str]:
    """Name what the user's table still takes from the example."""
    parts = {
        f"the mortality of German {SEXES[settings['sex']]} in 2001/03": "mortality" in shipped
        and settings["life_table"] == "example",
        "the German population of 2002": "population" in shipped and settings["country"] == "example",
        f"dementia's R of {settings['R']:g}": uses_R and settings["R"] == papers.DEMENTIA_R_LATER,
    }
    borrowed = [part for part, applies in parts.items() if applies]
    listed = " and ".join(borrowed).replace(" and ", ", ", max(len(borrowed) - 2, 0))
    return [f"Your table is analysed with {listed}."] if borrowed else []
