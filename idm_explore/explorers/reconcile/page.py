"""The tab's controls: those of the example, or the steps for the user's tables."""

from __future__ import annotations

from collections.abc import Sequence

from idm_explore.explorers.reconcile.compute import SOURCES
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import lack_two_years
from idm_explore.tables.csv_text import columns_csv
from idm_explore.tables.sources import Source
from idm_explore.widgets.sharing import download
from idm_explore.widgets.table_steps import Step, TableExplorer

_TWO = "Any two of a survey, incidence and deaths will do."


class ReconcileExplorer(TableExplorer):
    """``use`` takes "prevalence", "second", "incidence", "deaths", "mortality", "population" and "remission"."""

    steps = {
        "prevalence": Step("Survey", "prevalence", "Prevalence by age, or cases and people.", _TWO),
        "incidence": Step("Incidence", "incidence", "Rates by age, or new cases and person-years.", _TWO),
        "deaths": Step("Deaths from it", "deaths", "Deaths from the disease, per head of everyone.", _TWO),
        "second": Step(
            "Second survey", "prevalence", "The same population in another year.", "It shows the drift."
        ),
        "mortality": Step(
            "General mortality", "mortality", "A life table of everyone.", "It turns the excess into R."
        ),
        "population": Step(
            "Population", "population", "People by age.", "It weights the ages within wide groups."
        ),
        "remission": Step(
            "Remission", "rate", "Recoveries by age, in place of one number.", "One rate holds at every age."
        ),
    }

    def downloads(self) -> str:
        if self.result is None:
            return ""
        return download(
            "Fitted curves (CSV)",
            "reconciled.csv",
            "text/csv",
            columns_csv(self.result.fit.columns()).encode(),
        )

    def _offer(self, role: str, source: Source | None) -> None:
        with self.page.together():
            self.set(tables="own")
            super()._offer(role, source)

    def _offered(self) -> list[str]:
        return list(self.steps) if self._settings["tables"] == "own" else []

    def _stand_in(self, role: str) -> tuple[str, AgeTable | None, Sequence[str]]:
        if role == "mortality":
            place = self._settings["life_table"]
            if place == "none":
                return "Optional: gives R", None, ("life_table",)
            return f"{place}, 2015-2020", None, ("life_table", "sex")
        return "Not given" if self.steps[role].without == _TWO else "Optional", None, ()

    def _assumptions(self) -> list[str]:
        """Return the settings that have something to act on in the user's tables."""
        tables = {role: source.table for role, source in self._latest().items() if source.table}
        sources = [table for role, table in tables.items() if role in SOURCES]
        needed = {
            "incidence_per": "incidence" in tables,
            "remission": "remission" not in tables,
            "precision": any(table.people is None and table.limits is None for table in sources),
            "gap": lack_two_years(tables.get("prevalence"), tables.get("second")),
        }
        return [*(name for name in needed if needed[name]), "drift_is", "drift", "smoothing"]

    def _sidebar(self, featured: Sequence[str] | None = None) -> str:
        return self._slot("sidebar")

    def _refresh(self) -> None:
        super()._refresh()
        results = (
            f'<div class="idm-result">{self._slide_button() + self.downloads() if self.result else ""}</div>'
        )
        if self._offered():
            controls = "".join(self._slot(f"set-{name}", "setting") for name in self._assumptions())
            assumptions = (
                f'<div class="idm-step"><p class="idm-step-title">Assumptions</p>{controls}{results}</div>'
            )
            html = (
                '<div class="idm-main idm-steps">'
                f"{self._slot('set-tables', 'start')}{self._steps_html()}{assumptions}</div>"
            )
        else:
            switches = "".join(self._slot(f"set-use_{role}") for role in SOURCES)
            names = (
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
            controls = "".join(self._slot(f"set-{name}") for name in names)
            html = (
                f'<div class="idm-main">{self._steps_html()}{self._slot("set-tables")}<div class="idm-pairs">'
                f"{switches}</div>{controls}{results}</div>"
            )
        self._show({"sidebar": html})
