"""The steps of the tab: its tables, and the assumptions."""

from __future__ import annotations

from collections.abc import Sequence

from idm_explore.explorers.data.compute import roles
from idm_explore.tables.age_table import AgeTable
from idm_explore.widgets.events import Event, Events
from idm_explore.widgets.page import button
from idm_explore.widgets.sharing import download
from idm_explore.widgets.table_steps import Step, TableExplorer


class DataExplorer(TableExplorer):
    """``use`` takes "first" and "second" (the surveys), "mortality", "population" and "remission".

    With ``start="incidence"`` it takes "incidence" in place of the surveys, and also "R" or "excess".
    """

    steps = {
        "first": Step(
            "Survey",
            "prevalence",
            "Prevalence by age, or cases and people.",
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
            "People by age, for the age of onset.",
            "From the UN's World Population Prospects 2022. The German split by sex is a fitted curve.",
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

    def incidence_csv(self) -> str:
        """Return age, prevalence, incidence and its 95% limits as CSV, as `idm-explore incidence` does."""
        return self.result.analysis.incidence_csv()

    def downloads(self) -> str:
        links = download("Incidence table (CSV)", "incidence.csv", "text/csv", self.incidence_csv().encode())
        if (analysis := self.result.analysis).onset is not None:
            links += download("Age of onset (CSV)", "onset.csv", "text/csv", analysis.onset_csv().encode())
        return links

    def _events(self) -> Events:
        events = super()._events()
        if self._has_other_years():
            events["same:second"] = Event(self._on_same)
        return events

    def _has_other_years(self) -> bool:
        return "first" in self._sources and "year" in self._sources["first"].answers

    def _on_same(self) -> None:
        self._try("second", "That file", self._sources["first"].another_year)

    def _buttons(self, role: str) -> str:
        if role == "second" and self._has_other_years():
            return button("same:second", "Same file", 'title="Another year of the first survey"')
        return ""

    def _stand_in(self, role: str) -> tuple[str, AgeTable | None, Sequence[str]]:
        by_sex = ["sex"] * (self._settings["country"] == "example")
        settings = {
            "first": ["sex"],
            "incidence": ["sex"],
            "mortality": ["life_table", "sex"],
            "population": ["country", "year", *by_sex],
        }
        name = self.result.shipped.get(
            role, "Optional: allows for a trend" if role == "second" else "Optional: by age"
        )
        return name, self.result.tables.get(role), settings.get(role, ())

    def _offered(self) -> list[str]:
        return roles(self._settings)

    def _unused(self, role: str) -> bool:
        return role not in self.result.used

    def _cautions(self) -> list[str]:
        return [*super()._cautions(), *self.result.analysis.warnings, self.result.caution]

    def _sidebar(self, featured: Sequence[str] | None = None) -> str:
        return (
            '<div class="idm-main idm-steps">'
            f"{self._slot('set-start', 'start')}{self._steps_html()}{self._slot('assumptions', 'step')}</div>"
        )

    def _refresh(self) -> None:
        super()._refresh()
        if self._settings["start"] == "incidence":
            needed = ["deaths_as", self._settings["deaths_as"], "remission"]
        else:
            needed = ["R", "remission"]
            if self.result.needs_gap:
                needed.append("gap")
            if self.result.needs_size:
                needed.append("sample_size")
        needed = [name for name in needed if name not in self.result.tables]  # a table takes a number's place
        controls = "".join(self._slot(f"set-{name}", "setting") for name in needed)
        results = self._slide_button() + self.downloads()
        title = '<p class="idm-step-title">Assumptions</p>'
        self._show({"assumptions": f'{title}{controls}<div class="idm-result">{results}</div>'})
