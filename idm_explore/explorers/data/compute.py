"""Incidence from the user's own tables. Shipped ones stand in for those that are not given."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from idm_explore.data import papers
from idm_explore.data.mortality import PLACES
from idm_explore.data.populations import COUNTRIES
from idm_explore.explorers.data import recipe
from idm_explore.explorers.data.cautions import borrowed_from_example, carried, odd_population
from idm_explore.explorers.data.stand_ins import StandIn, roles, stand_ins_of
from idm_explore.explorers.data.whom import other_sex, people_of, whom_of
from idm_explore.model.disease import RARE, Disease, unchanging
from idm_explore.model.disease_parts import Counted, Surveyed
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import DataWarning
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Settings
from idm_explore.scenarios.population import COUNTRIES_SINCE, COUNTRY_OPTIONS
from idm_explore.scenarios.settings import BOTH_SINCE, sex_options
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import Analysis, lack_two_years, prevalence_from_incidence
from idm_explore.tables.reader.result import ReadTable

_EXAMPLE = "This is the example, dementia in Germany."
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
        "sex", "Sex", "female", sex_options(), options_since=BOTH_SINCE,
        help="Of the shipped example, mortality and population, never of your files.",
    ),
    Choice(
        "country", "Country", "example",
        {"example": "Germany 2002, from age 60", **COUNTRY_OPTIONS}, options_since=COUNTRIES_SINCE,
        help="Whose people give the new cases and their age of onset. The chosen sex is counted.",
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

#: The settings that choose the tables, or belong to a start from incidence. The recipe gets all others.
_NOT_FOR_THE_RECIPE = {"sex", "country", "year", "life_table", "start", "deaths_as", "excess"}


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
    numbers: dict[str, float]
    remits: bool  # whether some recover, so that new cases are episodes
    sex: str = ""  # of the rates, where it is known
    counted: str = ""  # the people among whom the new cases are
    chosen_sex: str = ""  # of the shipped tables, if any is in use
    country: str = ""  # of the population, if one was chosen
    people: Counted | None = None
    carried: tuple[str, ...] = ()  # the cautions that go with its disease

    @property
    def rare(self) -> bool:
        return bool(self.analysis.prevalence.max() < RARE)

    @property
    def of_the_example(self) -> bool:
        """Whether the survey, or the table of incidence, is the shipped one."""
        return "first" in self.shipped or "incidence" in self.shipped

    @property
    def disease(self) -> Disease:
        analysis = self.analysis
        assert analysis.model is not None
        dated = [self.tables.get(role) for role in ("first", "second", "incidence")]
        years = [table.year for table in dated if isinstance(table, ReadTable) and table.year]
        of_the_rates = analysis.warnings if "incidence" in self.tables else ()
        undated = 2002 if self.of_the_example else 2020
        t = sum(years) / len(years) if years else undated
        disease = Disease(
            self.title,
            analysis.model,
            t=t,
            ages=(0, analysis.ages[-1] + 0.5),
            source="From your tables, as if the rates never changed, so its prevalence may differ from theirs.",
            match=" ".join(of_the_rates)[:1000],
            country=self.country,
            sex=self.sex or self.chosen_sex,
            survey=self._latest_survey(t),
            population=self.people,
            cautions=self.carried,
        )
        return unchanging(disease)

    def _latest_survey(self, undated: float) -> Surveyed | None:
        """Return the survey that a forecast starts from."""
        surveys = [self.tables[role] for role in ("first", "second") if role in self.used]
        if not surveys:
            return None
        years = [table.year if isinstance(table, ReadTable) else None for table in surveys]
        if "gap" in self.arguments and years[0]:
            years[1] = years[0] + self.arguments["gap"]
        latest = 0 if (years[0] or 0) > (years[-1] or math.inf) else -1
        label = "your survey" if years[latest] else "your undated survey"
        if self.of_the_example and len(surveys) == 1:
            label = "the example's survey"
        table = surveys[latest]
        return Surveyed(label, table.midpoints.tolist(), table.values.tolist(), years[latest] or undated)

    @property
    def used(self) -> list[str]:
        """The roles that enter the estimate. A second survey waits for its gap."""
        used = list(self.tables)
        if self.needs_gap and "gap" not in self.arguments:
            used.remove("second")
        return used


class SurveyInputs(NamedTuple):
    """The ``settings`` and ``tables`` for the recipe, and whether those tables lack their years or their counts."""

    settings: Settings
    tables: dict[str, AgeTable]
    needs_gap: bool
    needs_size: bool


def gather(settings: Settings) -> tuple[dict[str, AgeTable], dict[str, StandIn]]:
    """Return the tables by role, and the stand-ins among them. ``settings["sources"]`` holds the user's own."""
    parts = roles(settings)
    own = {role: source.table for role, source in settings.get("sources", {}).items() if role in parts}
    shipped = {
        role: each for role, each in stand_ins_of(settings).items() if role in parts and role not in own
    }
    return {role: each.table for role, each in shipped.items()} | own, shipped


def survey_inputs(settings: Settings, tables: Mapping[str, AgeTable]) -> SurveyInputs:
    """Return what the recipe is given. A setting that has nothing to act on is 0 there."""
    assumed = {each.name: settings[each.name] for each in PARAMETERS if each.name not in _NOT_FOR_THE_RECIPE}
    used = dict(tables)
    needs_gap = lack_two_years(tables["first"], tables.get("second"))
    if not needs_gap:
        assumed["gap"] = 0
    elif not settings["gap"]:
        del used["second"]
    needs_size = not all(_has_counts(used[role]) for role in ("first", "second") if role in used)
    if not needs_size:
        assumed["sample_size"] = 0
    if "remission" in tables:
        assumed["remission"] = 0
    return SurveyInputs(assumed, used, needs_gap, needs_size)


def _has_counts(survey: AgeTable) -> bool:
    return isinstance(survey, ReadTable) and survey.people is not None


def data_study(settings: Settings) -> DataStudy:
    """Analyse the tables of ``settings["sources"]``, which maps roles to sources that have been read."""
    tables, stand_ins = gather(settings)
    shipped = {role: each.name for role, each in stand_ins.items()}
    if settings["start"] == "incidence":
        return _from_incidence(settings, tables, shipped)
    return _from_surveys(settings, tables, shipped)


def _from_surveys(settings: Settings, tables: dict[str, AgeTable], shipped: dict[str, str]) -> DataStudy:
    inputs = survey_inputs(settings, tables)
    with collecting(DataWarning):  # The analysis holds these itself.
        found = recipe.from_surveys(inputs.settings, **inputs.tables)

    arguments = {name: value for name, value in inputs.settings.items() if value}
    if "remission" in arguments:
        arguments["remission"] /= 100

    notes = _plain_notes(found.analysis)
    if "first" in shipped:
        notes.insert(0, _EXAMPLE)
    if "sample_size" in arguments:
        notes.append(f"The band assumes {settings['sample_size']:,g} people per age group.")

    cautions = other_sex(settings, tables, shipped) + odd_population(settings, tables, shipped)
    if "second" in tables and "second" not in inputs.tables:
        cautions.append(
            "The second survey is not used yet: the tables do not name two years, so set the time between them."
        )
    if "second" in tables and "first" in shipped:
        cautions.append("The first survey is still the German example (step 1).")
    if "second" in tables or "first" not in shipped:
        cautions += borrowed_from_example(shipped, settings, uses_R=True)

    return DataStudy(
        tables=tables,
        shipped=shipped,
        arguments=arguments,
        analysis=found.analysis,
        needs_gap=inputs.needs_gap,
        needs_size=inputs.needs_size,
        notes=tuple(notes),
        caution=" ".join(cautions),
        title=_title(settings, "first", shipped),
        numbers=found.numbers,
        remits=_remits(settings, tables),
        people=people_of(settings, tables, shipped),
        carried=carried(settings, inputs.tables, shipped, found.analysis),
        **whom_of(settings, tables, shipped, found.analysis.onset),
    )


def _from_incidence(settings: Settings, tables: dict[str, AgeTable], shipped: dict[str, str]) -> DataStudy:
    by_ratio = settings["deaths_as"] == "R"
    analysis = prevalence_from_incidence(
        tables["incidence"],
        tables["mortality"],
        R=tables.get("R") or settings["R"],
        excess=None if by_ratio else tables.get("excess", settings["excess"] / 100),
        remission=tables.get("remission", settings["remission"] / 100),
        population=tables["population"],
    )
    cautions = other_sex(settings, tables, shipped) + odd_population(settings, tables, shipped)
    if "incidence" not in shipped:
        cautions += borrowed_from_example(shipped, settings, uses_R=by_ratio and "R" not in tables)
    return DataStudy(
        tables=tables,
        shipped=shipped,
        arguments={},
        analysis=analysis,
        needs_gap=False,
        needs_size=False,
        notes=(*([_EXAMPLE] if "incidence" in shipped else []), *_plain_notes(analysis)),
        caution=" ".join(cautions),
        title=_title(settings, "incidence", shipped),
        numbers=recipe.numbers_of(analysis),
        remits=_remits(settings, tables),
        people=people_of(settings, tables, shipped),
        carried=carried(settings, tables, shipped, analysis),
        **whom_of(settings, tables, shipped, analysis.onset),
    )


def _remits(settings: Settings, tables: Mapping[str, AgeTable]) -> bool:
    return bool(tables["remission"].values.any() if "remission" in tables else settings["remission"])


def _plain_notes(analysis: Analysis) -> list[str]:
    """Return the notes that are no warnings. The page sets those apart."""
    return [note for note in analysis.notes if note not in analysis.warnings]


def _title(settings: Settings, role: str, shipped: Mapping[str, str]) -> str:
    if role in shipped:
        return "From the example"
    return f"From {settings['sources'][role].file_name:.50}"
