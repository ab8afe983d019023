"""The steps of the tab: four tables, and the assumptions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from idm_explore.tables.age_table import AgeTable
from idm_explore.widgets.page import button
from idm_explore.widgets.sharing import download
from idm_explore.widgets.table_steps import Step, TableExplorer


class DataExplorer(TableExplorer):
    """``use`` takes "first" and "second" (the surveys), "mortality" and "population"."""

    steps = {
        "first": Step(
            "Survey",
            "prevalence",
            "Prevalence by age, or cases and people.",
            "Dementia in Germany in 2002, from insurance claims studied by Ziegler and Doblhammer (2009). "
            "The sample sizes are not published.",
        ),
        "second": Step(
            "Second survey",
            "prevalence",
            "The same population in another year.",
            "A second survey is optional. With it, the estimate allows for a calendar trend.",
        ),
        "mortality": Step(
            "Mortality",
            "mortality",
            "A life table of the whole population.",
            "A curve fitted to the life table of the Federal Statistical Office. Ages below 50 are left out.",
        ),
        "population": Step(
            "Population",
            "population",
            "People by age, for the age of onset.",
            "From the UN's World Population Prospects 2022. The German split by sex is a fitted curve.",
        ),
    }

    def incidence_csv(self) -> str:
        """Return age, prevalence, incidence and its 95% limits as CSV, as `idm-explore incidence` does."""
        return self.result.analysis.incidence_csv()

    def downloads(self) -> str:
        links = download("Incidence table (CSV)", "incidence.csv", "text/csv", self.incidence_csv().encode())
        if (analysis := self.result.analysis).onset is not None:
            links += download("Age of onset (CSV)", "onset.csv", "text/csv", analysis.onset_csv().encode())
        return links

    def _on_same(self, role: str, _: Any) -> None:
        self._try(role, "That file", self._sources["first"].another_year)

    def _buttons(self, role: str) -> str:
        offered = role == "second" and "first" in self._sources and "year" in self._sources["first"].answers
        return button("same:second", "Same file", 'title="Another year of the first survey"') * offered

    def _stand_in(self, role: str) -> tuple[str, AgeTable | None, Sequence[str]]:
        by_sex = ["sex"] * (self._settings["country"] == "example")
        settings = {"first": ["sex"], "mortality": ["sex"], "population": ["country", "year", *by_sex]}
        name = self.result.shipped.get(role, "Optional: allows for a trend")
        return name, self.result.tables.get(role), settings.get(role, ())

    def _unused(self, role: str) -> bool:
        return role not in self.result.used

    def _cautions(self) -> list[str]:
        return [*super()._cautions(), *self.result.analysis.warnings, self.result.caution]

    def _sidebar(self, featured: Sequence[str] | None = None) -> str:
        return (
            f'<div class="idm-main idm-steps">{self._steps_html()}{self._slot("assumptions", "step")}</div>'
        )

    def _refresh(self) -> None:
        super()._refresh()
        needed = ["R", *["gap"] * self.result.needs_gap, *["sample_size"] * self.result.needs_size]
        controls = "".join(self._slot(f"set-{name}", "setting") for name in needed)
        title = '<p class="idm-step-title">Assumptions</p>'
        self._show({"assumptions": f'{title}{controls}<div class="idm-result">{self.downloads()}</div>'})
