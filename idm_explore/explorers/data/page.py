"""The steps of the tab: its tables, and the assumptions."""

from __future__ import annotations

from markupsafe import Markup

from idm_explore.explorers.data.compute import DataStudy
from idm_explore.explorers.data.stand_ins import roles
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.widgets.elements import button
from idm_explore.widgets.events import Event, Events
from idm_explore.widgets.tables.controls import TableControls
from idm_explore.widgets.tables.explorer import TableExplorer
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.tables.view import StandIn, Step, TableView
from idm_explore.widgets.topic import Settings

STEPS = {
    "first": Step(
        "Survey",
        "prevalence",
        "Prevalence by age, or a row per person.",
        "Dementia in Germany in 2002, from insurance claims studied by Ziegler and Doblhammer (2009). "
        "The sample sizes are not published.",
    ),
    "incidence": Step(
        "Incidence",
        "incidence",
        "New cases per person-year without the disease, by age.",
        "Dementia in Germany in 2002, from insurance claims studied by Ziegler and Doblhammer (2009).",
    ),
    "second": Step(
        "Second survey",
        "prevalence",
        "The same population in another year.",
        "A second survey is optional. With it, the estimate allows for a calendar trend.",
        optional=True,
    ),
    "mortality": Step(
        "Mortality",
        "mortality",
        "A life table of the whole population.",
        "A curve fitted to the life table of the Federal Statistical Office, or to the UN's for a country.",
    ),
    "population": Step(
        "Population",
        "population",
        "People by age, for onsets or bare counts.",
        "From the UN's World Population Prospects 2022. The split by sex is a fitted curve.",
    ),
    "R": Step(
        "Relative mortality", "ratio", "R by age, in place of one number.", "One R holds at every age."
    ),
    "excess": Step(
        "Excess mortality",
        "rate",
        "m₁ − m₀ by age, in place of one number.",
        "One rate holds at every age.",
    ),
    "remission": Step(
        "Remission",
        "rate",
        "Recoveries by age, in place of one number.",
        "One rate holds at every age.",
        optional=True,
    ),
}


def _has_other_years(state: TableState) -> bool:
    """Say whether the first survey's file may hold the second too."""
    return "first" in state.sources and "year" in state.sources["first"].answers


def assumptions(study: DataStudy, settings: Settings) -> list[str]:
    """Return the settings that the tables leave to be assumed."""
    if settings["start"] == "incidence":
        needed = ["deaths_as", settings["deaths_as"], "remission"]
    else:
        needed = ["R", "remission"]
        if study.needs_gap:
            needed.append("gap")
        if study.needs_size:
            needed.append("sample_size")
    return [name for name in needed if name not in study.tables]  # a table takes a number's place


def choosers(role: str) -> list[str]:
    """Return the settings that choose a shipped table."""
    return {"mortality": ["life_table", "sex"], "population": ["country", "year", "sex"]}.get(role, ["sex"])


class DataView(TableView):
    steps = STEPS

    @property
    def study(self) -> DataStudy:
        return self.state.answer.result

    def offered(self) -> list[str]:
        return roles(self.state.settings)

    def downloads(self) -> Markup:
        analysis = self.study.analysis
        links = self._table_link("Incidence table (CSV)", "incidence.csv", analysis.incidence_columns())
        if analysis.onset is not None:
            links += self._table_link("Age of onset (CSV)", "onset.csv", analysis.onset_columns())
        return links

    def show_steps(self) -> None:
        super().show_steps()
        title = tag("p", "Assumptions", class_="idm-step-title")
        self.show(
            {
                "assumptions": joined(
                    title, self._settings(assumptions(self.study, self.state.settings)), self._results()
                )
            }
        )

    def _sidebar(self) -> Markup:
        parts = [self.slot("set-start", "start"), self._steps(), self.slot("assumptions", "step")]
        return tag("div", parts, class_="idm-main idm-steps")

    def _stand_in(self, role: str) -> StandIn:
        if role not in self.study.shipped:
            return StandIn("Optional: allows for a trend" if role == "second" else "Optional: by age")
        return StandIn(self.study.shipped[role], self.study.tables[role], choosers(role))

    def _unused(self, role: str) -> bool:
        return role not in self.study.used

    def _more_buttons(self, role: str) -> Markup:
        if role == "second" and _has_other_years(self.state):
            return button("same:second", "Same file", title="Another year of the first survey")
        return NOTHING

    def _cautions(self) -> list[str]:
        return [*super()._cautions(), *self.study.analysis.warnings, self.study.caution]


class DataControls(TableControls):
    def events(self) -> Events:
        events = super().events()
        if _has_other_years(self.state):
            events["same:second"] = Event(self._same_file)
        return events

    def _same_file(self) -> None:
        self._try("second", "That file", self.state.sources["first"].another_year)


class DataExplorer(TableExplorer):
    """``use`` takes "first" and "second" (the surveys), "mortality", "population" and "remission".

    With ``start="incidence"`` it takes "incidence" in place of the surveys, and also "R" or "excess".
    """

    steps = STEPS
    _kind_of_view = DataView
    _kind_of_controls = DataControls

    def incidence_csv(self) -> str:
        """Return age, prevalence, incidence and its 95% limits as CSV, as `idm-explore incidence` does."""
        return self._state.result().analysis.incidence_csv()
