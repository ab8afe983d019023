"""The reconciliation of the simulated example, or of the user's tables. The two are never mixed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from idm_explore.data.mortality import PLACES, general_mortality
from idm_explore.data.sexes import WHOSE
from idm_explore.explorers.reconcile import example
from idm_explore.explorers.reconcile.recipe import reconcile_tables
from idm_explore.methods.reconciling.result import Reconciliation
from idm_explore.model.disease import RARE, Disease, unchanging
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import DataWarning, FitWarning, NotApplicable
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Seed, Settings, relevant
from idm_explore.scenarios.settings import BOTH_SINCE, sex_options
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import lack_two_years
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.sources import doubts_of

SOURCES = {
    "prevalence": "Survey",
    "incidence": "Incidence",
    "deaths": "Deaths from it",
    "second": "Second survey",
}
SPOILT_AGES = {"some": (65, 75), "all": (0, 200)}
_EXAMPLE, _OWN = {"tables": ("example",)}, {"tables": ("own",)}
_SPOILT = _EXAMPLE | {"spoil": ("prevalence", "incidence", "deaths")}

# fmt: off
PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        "tables", "Tables", "example", {"example": "A simulated example", "own": "Your own"},
        help="The example is drawn from an invented disease, whose truth is dotted.",
    ),
    *(
        Choice(
            f"use_{role}", label, "no" if role == "second" else "yes", {"yes": "In use", "no": "Left out"},
            help="Two kinds of table fix the curves. Each further one narrows the bands, and checks the others.",
            when=_EXAMPLE,
        )
        for role, label in SOURCES.items()
    ),
    Number(
        "true_drift", "True drift", 0, -3, 3, 0.1, unit="% a year", when=_EXAMPLE,
        help="How fast the odds of being ill at one age really rise from year to year.",
    ),
    Choice(
        "drift_is", "The drift is", "assumed", {"assumed": "Assumed", "fitted": "Fitted"},
        help="Fitting it needs all three kinds of table, or two surveys and one more.",
    ),
    Number(
        "drift", "Assumed drift", 0, -5, 5, 0.1, symbol="g", unit="% a year", when={"drift_is": ("assumed",)},
        help="The yearly rise in the odds of being ill at one age that the fit takes as known.",
    ),
    Choice(
        "spoil", "Spoil a source", "none", {"none": "No", **{role: SOURCES[role] for role in _SPOILT["spoil"]}},
        help="As if cases had been missed, or counted twice.", when=_EXAMPLE,
    ),
    Number("spoil_by", "Wrong by", 30, -50, 50, 5, unit="%", help="Below 0, cases are missed.", when=_SPOILT),
    Choice(
        "spoil_at", "Wrong at", "some", {"some": "Ages 65–74", "all": "Every age"},
        help="A mistake at every age is the harder to pin on one source.", when=_SPOILT,
    ),
    Choice(
        "size", "People in each table", "500000", {str(n): f"{n:,}" for n in (20_000, 100_000, 500_000, 5_000_000)},
        help="People examined, or person-years, over all ages.", group="Sample", when=_EXAMPLE,
    ),
    Seed(group="Sample", when=_EXAMPLE),
    Choice(
        "smoothing", "Smoothing", "auto", {"auto": "Automatic", "1": "Light", "100": "Medium", "10000": "Strong"},
        help="Strong smoothing straightens the logarithms of the rates.", group="Fit",
    ),
    Choice(
        "incidence_per", "Incidence is per", "healthy", {"healthy": "Healthy person", "everyone": "Head of everyone"},
        help="Whom its person-years count. The Global Burden of Disease gives rates per head.", when=_OWN,
    ),
    Number(
        "remission", "Remission", 0, 0, 200, 1, symbol="r", unit="% a year", when=_OWN,
        help="Recoveries per 100 person-years with the disease, unless you give a table.",
    ),
    Number(
        "precision", "Error of bare rates", 0, 0, 50, 1, unit="% (0: unknown)", when=_OWN,
        help="One standard error, as a share of each value, for a table with no counts and no intervals.",
    ),
    Number(
        "gap", "Time between surveys", 0, 0, 30, 0.25, unit="years", when=_OWN,
        help="For surveys that do not name their years. The other tables then count as midway.",
    ),
    Choice(
        "life_table", "Life table of", "none", {"none": "Do without R", **{place: place for place in PLACES}},
        when=_OWN,
        help="General mortality in 2015-2020 (UN), which turns the excess into a ratio R.",
    ),
    Choice(
        "sex", "Sex", "female", sex_options(), options_since=BOTH_SINCE, when=_OWN,
        help="Of the shipped mortality, never of your files.",
    ),
)
# fmt: on

#: The settings that only choose or draw the tables. The recipe gets those tables, and all other settings.
_FOR_THE_TABLES = {
    *(f"use_{role}" for role in SOURCES),
    *("true_drift", "spoil", "spoil_by", "spoil_at", "size", "seed"),
    *("life_table", "sex"),
}


@dataclass(frozen=True, eq=False)
class ReconcileStudy:
    """A fit, and the true drift if it is of the example."""

    fit: Reconciliation
    true_drift: float | None
    judged: int  # the place in the ages to which the headlines refer
    numbers: dict[str, float]
    chosen_sex: str = ""  # of the shipped mortality, if that is in use
    cautions: tuple[str, ...] = ()  # about the tables, which go with the disease
    per_head: bool = False  # whether the table of incidence counts everyone

    @property
    def rare(self) -> bool:
        return bool(self.fit.prevalence.estimate.max() < RARE)

    @cached_property
    def disease(self) -> Disease:
        disease = self.fit.disease
        cautions = [*self.cautions, *disease.cautions]
        return unchanging(replace(disease, sex=disease.sex or self.chosen_sex, cautions=cautions))


def reconcile_study(settings: Settings) -> ReconcileStudy:
    tables: Mapping[str, AgeTable]
    if settings["tables"] == "example":
        tables, true_drift = example_tables(settings), settings["true_drift"] / 100
    else:
        tables, true_drift = own_tables(settings), None
    with collecting(DataWarning, FitWarning):  # The fit holds these itself.
        found = reconcile_tables(assumptions(settings, tables), **tables)
    shipped = "mortality" in tables and "mortality" not in settings.get("sources", {})
    cautions = []
    if true_drift is None:
        cautions = doubts_of(
            settings["sources"], {role: SOURCES.get(role, role.capitalize()) for role in tables}
        )
    if shipped:
        cautions.append(
            f"Its general mortality is borrowed: {settings['life_table']}, {WHOSE[settings['sex']]}."
        )
    cautions += other_sex(settings, tables)
    sex = settings["sex"] if shipped else ""
    per_head = true_drift is None and settings["incidence_per"] == "everyone"
    return ReconcileStudy(found.fit, true_drift, found.judged, found.numbers, sex, tuple(cautions), per_head)


def other_sex(settings: Settings, tables: Mapping[str, AgeTable]) -> list[str]:
    """Caution against tables of different sexes, the shipped mortality among them."""
    sexes = {table.sex for table in tables.values() if isinstance(table, ReadTable)}
    if "mortality" in tables and not isinstance(tables["mortality"], ReadTable):
        sexes.add(settings["sex"])
    named = [WHOSE[sex] for sex in WHOSE if sex in sexes]
    if len(named) < 2:
        return []
    return [
        f"Some tables are of {named[0]} and some of {named[1]}. Check the sex of each, and of the life table."
    ]


def assumptions(settings: Settings, tables: Mapping[str, AgeTable]) -> Settings:
    """Return the settings for the recipe. One that has nothing to act on is at its default, which does nothing."""
    assumed = {}
    for parameter in PARAMETERS:
        if parameter.name not in _FOR_THE_TABLES:
            in_effect = relevant(parameter, settings)
            assumed[parameter.name] = settings[parameter.name] if in_effect else parameter.default
    if not lack_two_years(tables.get("prevalence"), tables.get("second")):
        assumed["gap"] = 0
    elif not assumed["gap"]:
        raise NotApplicable("The two surveys do not name two years. Set the time between them.")
    return assumed


def own_tables(settings: Settings) -> dict[str, AgeTable]:
    """Return the user's tables, and a country's life table if they have chosen one and given none."""
    tables = {role: source.table for role, source in settings.get("sources", {}).items()}
    if "mortality" not in tables and settings["life_table"] != "none":
        tables["mortality"] = general_mortality(settings["life_table"], settings["sex"])
    return tables


def example_tables(settings: Settings) -> dict[str, ReadTable]:
    """Return the example's tables that are in use, one of them perhaps spoilt."""
    tables = example.tables(int(settings["size"]), settings["true_drift"] / 100, settings["seed"])
    role = settings["spoil"]
    if role != "none":
        tables[role] = _spoilt(tables[role], settings["spoil_by"] / 100, *SPOILT_AGES[settings["spoil_at"]])
    return {role: table for role, table in tables.items() if settings[f"use_{role}"] == "yes"}


def _spoilt(table: ReadTable, error: float, first_age: float, end_age: float) -> ReadTable:
    wrong = (table.lower >= first_age) & (table.lower < end_age)
    values = np.where(wrong, table.values * (1 + error), table.values)
    return ReadTable(table.lower, table.upper, values, table.kind, people=table.people, year=table.year)
