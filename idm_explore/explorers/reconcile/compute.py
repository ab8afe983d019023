"""The reconciliation of the simulated example, or of the user's tables. The two are never mixed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from idm_explore.data.mortality import PLACES, SEXES, general_mortality
from idm_explore.explorers.reconcile import example
from idm_explore.methods.reconciling.reconcile import reconcile, warnings_in_result
from idm_explore.methods.reconciling.result import Reconciliation
from idm_explore.model.disease import RARE, Disease
from idm_explore.model.errors import NotApplicable
from idm_explore.scenarios.parameters import Choice, Number, Parameter, Seed, Settings
from idm_explore.tables.analysis import lack_two_years
from idm_explore.tables.reader.read import ReadTable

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
    Choice("sex", "Sex", "female", SEXES, help="Of the shipped mortality, never of your files.", when=_OWN),
)
# fmt: on


@dataclass(frozen=True, eq=False)
class ReconcileStudy:
    """A fit, and the true drift if it is of the example."""

    fit: Reconciliation
    true_drift: float | None

    @property
    def rare(self) -> bool:
        return bool(self.fit.prevalence.estimate.max() < RARE)

    @property
    def disease(self) -> Disease:
        return self.fit.disease

    @property
    def judged(self) -> int:
        """The place in the ages, three quarters along them, to which the headlines refer."""
        return 3 * self.fit.ages.size // 4


def example_tables(settings: Settings) -> dict[str, ReadTable]:
    """Return the example's tables that are in use, one of them perhaps spoilt."""
    tables = example.tables(int(settings["size"]), settings["true_drift"] / 100, settings["seed"])
    if table := tables.get(settings["spoil"]):
        first, end = SPOILT_AGES[settings["spoil_at"]]
        factor = 1 + settings["spoil_by"] / 100 * ((table.lower >= first) & (table.lower < end))
        tables[settings["spoil"]] = ReadTable(
            table.lower, table.upper, table.values * factor, table.kind, people=table.people, year=table.year
        )
    return {role: table for role, table in tables.items() if settings[f"use_{role}"] == "yes"}


def keywords(settings: Settings, tables: dict[str, Any]) -> dict[str, Any]:
    """Return the plain arguments of `reconcile`."""
    given: dict[str, Any] = {
        "drift": "fit" if settings["drift_is"] == "fitted" else round(settings["drift"] / 100, 9),
        "smoothing": "auto" if settings["smoothing"] == "auto" else float(settings["smoothing"]),
    }
    if settings["tables"] == "example":
        return given
    given |= {"incidence_per": settings["incidence_per"], "precision": settings["precision"] / 100 or None}
    if "remission" not in tables:
        given["remission"] = settings["remission"] / 100
    if lack_two_years(tables.get("prevalence"), tables.get("second")):
        if not settings["gap"]:
            raise NotApplicable("The two surveys do not name two years. Set the time between them.")
        given["years"] = [0, settings["gap"]]
    return given


def reconcile_study(settings: Settings) -> ReconcileStudy:
    simulated = settings["tables"] == "example"
    if simulated:
        tables: dict[str, Any] = example_tables(settings) | {"mortality": example.mortality}
    else:
        tables = {role: source.table for role, source in settings.get("sources", {}).items()}
        if settings["life_table"] != "none":
            tables.setdefault("mortality", general_mortality(settings["life_table"], settings["sex"]))
    given = keywords(settings, tables)
    surveys = [tables.pop(role) for role in ("prevalence", "second") if role in tables]
    with warnings_in_result():
        return ReconcileStudy(
            reconcile(surveys, **tables, **given), settings["true_drift"] / 100 if simulated else None
        )
