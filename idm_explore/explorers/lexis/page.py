"""What the tab has besides its controls: the user's own population, and the forecast as a table."""

from __future__ import annotations

from dataclasses import replace

from markupsafe import Markup

from idm_explore.data.population_check import beside_country
from idm_explore.explorers.lexis.compute import OWN_POPULATION
from idm_explore.explorers.lexis.settings import FORECAST
from idm_explore.explorers.lexis.table import forecast_table
from idm_explore.plots.markup import NOTHING, tag
from idm_explore.scenarios.parameters import NEVER, Parameter
from idm_explore.tables.sources import POPULATIONS
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.provenance import provenance_of
from idm_explore.widgets.sidebar import sidebar_html
from idm_explore.widgets.tables.controls import TableControls
from idm_explore.widgets.tables.explorer import TableExplorer
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.tables.view import StandIn, Step, TableView
from idm_explore.widgets.view import View

STEPS = {
    OWN_POPULATION: Step(
        "Your own population",
        POPULATIONS,
        "People by year, age and sex, such as an official projection.",
        "Until you give one, the UN's population of the chosen country is counted. Your table stays in memory, and "
        "out of links and scenario files.",
        optional=True,
    )
}


class LexisView(TableView):
    steps = STEPS
    hint = View.hint

    def __init__(self, state: TableState, keeper: Keeper, owner: str) -> None:
        super().__init__(state, keeper, owner)
        self.open_step = ""

    def parameters(self) -> list[Parameter]:
        """The user's population takes the place of the country's."""
        unused = "country" if self.state.sources else ""
        return [replace(p, when=NEVER) if p.name == unused else p for p in super().parameters()]

    def downloads(self) -> Markup:
        if self.state.answer.refused:
            return NOTHING
        table = forecast_table(self.state.inputs(self.state.settings))
        return self._table_link("Forecast by year (CSV)", "forecast.csv", table)

    def _sidebar(self) -> Markup:
        step = (
            NOTHING if self.focus.controls is not None else tag("div", self._steps(), class_="idm-lone-step")
        )
        return sidebar_html(
            self.owner, self.topic.parameters, step, self.focus.controls, first_group=FORECAST
        )

    def _stand_in(self, role: str) -> StandIn:
        return StandIn("Not given")

    def _cautions(self) -> list[str]:
        result = self.state.answer.result
        said = [*super()._cautions(), *(result.plan.years.notes if result else ())]
        if (own := self.state.sources.get(OWN_POPULATION)) and own.table:
            said += beside_country(own.table, self.state.settings["country"], "set its Unit")
        return said


class LexisControls(TableControls):
    def _open(self, role: str) -> None:
        """The one step closes again, to give its room back to the charts."""
        super()._open("" if self.view.open_step == role else role)


class LexisExplorer(TableExplorer):
    """``use`` takes "population": people by year, age and sex, with the keywords of `read_populations`."""

    steps = STEPS
    _kind_of_view = LexisView
    _kind_of_controls = LexisControls

    def forecast_csv(self) -> str:
        """Return the cases of each single year and sex as CSV, with the causes of their change."""
        self._state.result()  # which raises where there are no numbers
        return provenance_of(self._state).csv(forecast_table(self._state.inputs(self._state.settings)))
