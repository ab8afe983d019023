"""The explorer of the user's own tables. They are no settings, so no link or scenario file holds them."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from idm_explore.data.parameters import Choice
from idm_explore.explorers.data.preview import preview_html
from idm_explore.explorers.data.upload import Step
from idm_explore.model.errors import InputError
from idm_explore.tables.reader.read import read_table
from idm_explore.tables.sources import KINDS, Source
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.sharing import download
from idm_explore.widgets.style import box, style_sheet, styled
from idm_explore.widgets.topic import Settings

_STEPS = {  # the title, what to give, and where the shipped table is from
    "first": (
        "Survey",
        "Prevalence by age, or cases and people.",
        "Dementia in Germany in 2002, from insurance claims studied by Ziegler and Doblhammer (2009). "
        "The sample sizes are not published.",
    ),
    "second": (
        "Second survey",
        "The same population in another year.",
        "A second survey is optional. With it, the estimate allows for a calendar trend.",
    ),
    "mortality": (
        "Mortality",
        "A life table of the whole population.",
        "A curve fitted to the life table of the Federal Statistical Office. Ages below 50 are left out.",
    ),
    "population": (
        "Population",
        "People by age, for the age of onset.",
        "From the UN's World Population Prospects 2022. The German split by sex is a fitted curve.",
    ),
}
_ROLE = Choice("The table", "", "", dict.fromkeys(KINDS, ""))
_PRIVATE = "Your tables stay in memory, and out of links and scenario files."


class DataExplorer(Explorer):
    """An explorer whose tables come from the page, or from ``use``."""

    def use(self, table: str, source: Any, /, **choices: Any) -> None:
        """Take "first" or "second" (the surveys), "mortality" or "population" from a path, bytes or a DataFrame.

        Keywords are those of `read_table`. None removes the table. One that cannot be read raises, and changes
        nothing. One that does not fit the others warns and waits, as a survey of children does for its life table.
        """
        kind, new = KINDS[_ROLE.check(table)], None
        if source is not None:
            source = source.read() if hasattr(source, "read") else source
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"{table}.csv"
            new = Source(name, kind, source, choices, table=read_table(source, kind, **choices))
        self.steps[table].notice.clear()
        self._offer(table, new)
        if table in self._waiting:
            warnings.warn(f"{table!r} is not in use yet. {self._waiting[table].problem}", stacklevel=2)

    def incidence_csv(self) -> str:
        """Return age, prevalence, incidence and its 95% limits as CSV, as `idm-explore incidence` does."""
        return self.result.analysis.incidence_csv()

    def downloads(self) -> str:
        links = download("Incidence table (CSV)", "incidence.csv", "text/csv", self.incidence_csv().encode())
        if (analysis := self.result.analysis).onset is not None:
            onset = download("Age of onset (CSV)", "onset.csv", "text/csv", analysis.onset_csv().encode())
            links += f'<div style="margin-top: 4px">{onset}</div>'
        return links

    def _furnish(self) -> None:
        self._sources: dict[str, Source] = {}  # behind the plots
        self._waiting: dict[str, Source] = {}  # newer, but with an open question or a problem
        self._open = "first"
        self._same_file = widgets.Button(description="Same file", tooltip="Another year of the first survey")
        self._same_file.on_click(self._another_year)
        self.steps = {}
        for role, (title, wanted, _) in _STEPS.items():
            extras = [self._same_file] * (role == "second")
            self.steps[role] = step = Step(role, title, wanted, partial(self._offered, role), *extras)
            step.header.on_click(lambda _, role=role: self._open_step(role))
        self._assumptions = box("questions")
        self._download, self._caution = widgets.HTML(), widgets.HTML()
        self._preview = styled("preview", widgets.HTML())
        title = styled("step-title", widgets.HTML("Assumptions"))
        main, hint = self._controls.widget.children
        main.children = [
            *(step.widget for step in self.steps.values()),
            box("step", title, self._assumptions, styled("result", self._download)),
        ]
        styled("steps", main)
        hint.value = _PRIVATE
        self._readout.children = [*self._readout.children, self._caution, style_sheet("explorers/data/steps")]
        self._grid.children = [box("card", self._preview), *self._grid.children]

    def _inputs(self, settings: Settings) -> Settings:
        return super()._inputs(settings) | {"sources": self._sources}

    def _apply(self, settings: Settings, restart: bool = False) -> None:
        super()._apply(settings, restart)
        self._refresh()

    def _moved(self, name: str, value: Any) -> None:
        super()._moved(name, value)
        self._take_waiting()

    def _take(self, changes: dict[str, Source | None]) -> None:
        """Put tables into use, or out of it. If that raises, nothing has changed."""
        before = self._sources, self._waiting
        self._sources = {role: source for role, source in (self._sources | changes).items() if source}
        self._waiting = {role: source for role, source in self._waiting.items() if role not in changes}
        try:
            self._apply(self._settings, restart=True)
        except Exception:
            self._sources, self._waiting = before
            raise

    def _offer(self, role: str, source: Source | None) -> None:
        """Use a table if it is ready and fits the others. Otherwise it waits."""
        if source is None:
            try:
                self._take({role: None})
            except InputError:  # the other tables do not fit the shipped one, so they wait
                others = self._sources | self._waiting
                self._take(dict.fromkeys(KINDS))
                self._waiting = {name: each for name, each in others.items() if name != role}
        else:
            self._waiting[role] = source
        self._take_waiting()
        self._refresh()

    def _offered(self, role: str, source: Source | None) -> None:
        self._offer(role, source)
        if (waiting := self._waiting.get(role)) and waiting.problem:
            raise InputError(waiting.problem)

    def _take_waiting(self) -> None:
        """Try the waiting tables together, since a survey may need its own life table, and then one by one."""
        ready = {role: source for role, source in self._waiting.items() if source.table is not None}
        for roles in [list(ready)] * (len(ready) > 1) + [[role] for role in ready]:
            if not all(role in self._waiting for role in roles):
                continue
            try:
                self._take({role: ready[role] for role in roles})
            except InputError as error:
                self._waiting |= {role: replace(ready[role], problem=str(error)) for role in roles}
                self._refresh()
            else:
                for role in roles:
                    self.steps[role].notice.clear()

    def _another_year(self, _: Any) -> None:
        self.steps["second"].notice.attempt(
            lambda: self._offered("second", self._sources["first"].another_year()),
            "That file cannot be used.",
        )

    def _open_step(self, role: str) -> None:
        self._open = role
        self._refresh()

    def _refresh(self) -> None:
        o, control = self.result, {name: each.widget for name, each in self._controls.by_name.items()}
        by_sex = ["sex"] * (self._settings["country"] == "example")
        shipped_controls = {
            "first": ["sex"],
            "mortality": ["sex"],
            "population": ["country", "year", *by_sex],
        }
        for role, step in self.steps.items():
            source = self._waiting.get(role) or self._sources.get(role)
            status, state = o.shipped.get(role, "Optional: allows for a trend"), "shipped"
            if source:
                name = os.path.basename(source.name)
                in_use = role in o.used and role not in self._waiting
                status, state = (name, "own") if in_use else (f"Not in use yet: {name}", "waiting")
            names = shipped_controls.get(role, []) if role == self._open and not source else []
            step.show(source, status, state, [control[name] for name in names])
            step.body.layout.display = None if role == self._open else "none"
            (step.widget.add_class if role == self._open else step.widget.remove_class)("idm-open")
        first = self._sources.get("first")
        self._same_file.layout.display = None if first and "year" in first.answers else "none"
        needed = ["R", *["gap"] * o.needs_gap, *["sample_size"] * o.needs_size]
        self._assumptions.children = [control[name] for name in needed]
        self._download.value = self.downloads()
        waiting = [
            f"The results do not use your table of step {k} yet."
            for k, role in enumerate(KINDS, 1)
            if role in self._waiting
        ]
        caution = escape(" ".join([*waiting, o.caution]).strip())
        self._caution.value = caution and f'<div class="idm-caution" role="status">{caution}</div>'
        self._preview.value = self._reading(self._open)

    def _reading(self, role: str) -> str:
        title, _, origin = _STEPS[role]
        table, notes = self.result.tables.get(role), [origin]
        if source := self._waiting.get(role) or self._sources.get(role):
            table = source.table
            notes = [f"From {source.name}.", *(table.notes if table is not None else ())]
            if role in self._waiting:
                cause = (
                    source.problem
                    or f"{source.questions[-1].cause if table is None else ''} Choose on the left."
                )
                notes.insert(1, f"{cause} Until then, the plots keep the earlier data.")
        return preview_html(f"What was understood: {title.lower()}", table, notes)
