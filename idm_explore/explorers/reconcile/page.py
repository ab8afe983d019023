"""The tab's controls: those of the example, or the steps for the user's tables."""

from __future__ import annotations

from markupsafe import Markup

from idm_explore.data.population_check import beside_country
from idm_explore.data.populations import COUNTRIES
from idm_explore.data.sexes import WHOSE
from idm_explore.explorers.reconcile.compute import SOURCES, other_sex, own_tables
from idm_explore.explorers.reconcile.one_file import others_in
from idm_explore.plots.markup import NOTHING, tag
from idm_explore.tables.analysis import lack_two_years
from idm_explore.tables.sources import Source
from idm_explore.widgets.controls import Calls
from idm_explore.widgets.tables.controls import TableControls
from idm_explore.widgets.tables.explorer import TableExplorer
from idm_explore.widgets.tables.view import StandIn, Step, TableView
from idm_explore.widgets.view import View

_TWO = "Any two of a survey, incidence and deaths will do."
_MAIN_TABLES = ("prevalence", "incidence", "deaths")
_OF_THE_EXAMPLE = (
    "true_drift",
    "drift_is",
    "drift",
    "spoil",
    "spoil_by",
    "spoil_at",
    "size",
    "seed",
    "smoothing",
)

STEPS = {
    "prevalence": Step("Survey", "prevalence", "Prevalence by age, or a row per person.", _TWO),
    "incidence": Step("Incidence", "incidence", "Rates by age, or new cases and person-years.", _TWO),
    "deaths": Step("Deaths from it", "deaths", "Deaths from the disease, per head of everyone.", _TWO),
    "second": Step(
        "Second survey", "prevalence", "The same population in another year.", "It shows the drift."
    ),
    "mortality": Step(
        "General mortality", "mortality", "A life table of everyone.", "It turns the excess into R."
    ),
    "population": Step(
        "Population",
        "population",
        "People by age.",
        "It weights the ages within wide groups, and divides bare counts.",
    ),
    "remission": Step(
        "Remission", "rate", "Recoveries by age, in place of one number.", "One rate holds at every age."
    ),
}


class ReconcileView(TableView):
    steps = STEPS

    def offered(self) -> list[str]:
        return list(self.steps) if self.state.settings["tables"] == "own" else []

    def downloads(self) -> Markup:
        if self.state.answer.refused:
            return NOTHING
        return self._table_link(
            "Fitted curves (CSV)", "reconciled.csv", self.state.answer.result.fit.columns()
        )

    def show_steps(self) -> None:
        super().show_steps()
        self.show({"sidebar": self._own_sidebar() if self.offered() else self._example_sidebar()})

    def _sidebar(self) -> Markup:
        return self.slot("sidebar")

    def _own_sidebar(self) -> Markup:
        title = tag("p", "Assumptions", class_="idm-step-title")
        assumptions = tag(
            "div", title, self._settings(self._assumptions()), self._results(), class_="idm-step"
        )
        return tag(
            "div", self.slot("set-tables", "start"), self._steps(), assumptions, class_="idm-main idm-steps"
        )

    def _example_sidebar(self) -> Markup:
        parts = [self._steps()]
        if self.focus.shows_control("tables"):
            parts.append(self.slot("set-tables"))
        parts.append(tag("div", [self.slot(f"set-use_{role}") for role in SOURCES], class_="idm-pairs"))
        parts += [self.slot(f"set-{name}") for name in _OF_THE_EXAMPLE if self.focus.shows_control(name)]
        if not self.focus.brief:
            parts.append(self._results())
        return tag("div", parts, class_="idm-main")

    def _assumptions(self) -> list[str]:
        """Return the settings that have something to act on in the user's tables."""
        tables = {role: source.table for role, source in self.state.latest.items() if source.table}
        sources = [table for role, table in tables.items() if role in SOURCES]
        needed = {
            "incidence_per": "incidence" in tables,
            "remission": "remission" not in tables,
            "precision": any(table.people is None and table.limits is None for table in sources),
            "gap": lack_two_years(tables.get("prevalence"), tables.get("second")),
        }
        return [*(name for name in needed if needed[name]), "drift_is", "drift", "smoothing"]

    def _cautions(self) -> list[str]:
        inputs = self.state.inputs(self.state.settings)
        tables = own_tables(inputs)
        said = super()._cautions() + other_sex(inputs, tables)
        if "population" in tables and inputs["life_table"] in COUNTRIES:
            said += beside_country(tables["population"], inputs["life_table"], "set its Unit")
        return said

    def _stand_in(self, role: str) -> StandIn:
        if role != "mortality":
            return StandIn("Not given" if role in _MAIN_TABLES else "Optional")
        place = self.state.settings["life_table"]
        if place == "none":
            return StandIn("Optional: gives R", settings=["life_table"])
        return StandIn(
            f"{place}, {WHOSE[self.state.settings['sex']]}, 2015-2020", settings=["life_table", "sex"]
        )


class ReconcileControls(TableControls):
    def __init__(self, explorer: Calls, view: View) -> None:
        super().__init__(explorer, view)
        self._filled_from: dict[str, str] = {}  # each role that follows another's file, and that role
        self._left_alone: dict[str, object] = {}  # the file from which the user has taken a role back

    def give(self, role: str, source: Source | None) -> None:
        """The example and the user's tables are never mixed. A table that says whom its rates count is believed."""
        before = self.state.latest.get(role)
        if self._filled_from.pop(role, None) and before:
            self._left_alone[role] = before.content
        if self.state.settings["tables"] != "own":
            self.state.change({"tables": "own"})
        was_per_head = self._is_per_head()
        super().give(role, source)
        if self._is_per_head() != was_per_head:
            self.state.change({"incidence_per": "healthy" if was_per_head else "everyone"})

    def _is_per_head(self) -> bool:
        source = self.state.sources.get("incidence") or self.state.waiting.get("incidence")
        return bool(source and source.table and source.table.per_head)

    def read_in_the_page(self, role: str) -> None:
        """Let the file fill each role that it names and that is free. Those follow its answers from then on."""
        source = self.state.latest.get(role)
        if role not in _MAIN_TABLES or source is None or source.table is None:
            return
        following = [other for other, origin in self._filled_from.items() if origin == role]
        free = [
            other
            for other in STEPS
            if other in following
            or not (other in self.state.latest or self._left_alone.get(other) is source.content)
        ]
        found = others_in(source, {other: STEPS[other].kind for other in free})
        for other in dict.fromkeys([*found, *following]):
            self._filled_from.pop(other, None)
            # One from an earlier file stays. One from this file would now be of other people.
            if other in found or self.state.latest[other].content is source.content:
                self.give(other, found.get(other))
            if other in found:
                self._filled_from[other] = role


class ReconcileExplorer(TableExplorer):
    """``use`` takes "prevalence", "second", "incidence", "deaths", "mortality", "population" and "remission"."""

    steps = STEPS
    _kind_of_view = ReconcileView
    _kind_of_controls = ReconcileControls
