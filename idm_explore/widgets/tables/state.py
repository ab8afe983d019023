"""The user's tables: those behind the result, and those that wait."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from idm_explore.model.errors import InputError
from idm_explore.tables.sources import Source
from idm_explore.widgets.state import State
from idm_explore.widgets.topic import Settings, Topic
from idm_explore.widgets.workspace import Workspace


class TableState(State):
    """Its topic's ``compute`` finds the tables that are in use in ``settings["sources"]``, by role."""

    def __init__(self, topic: Topic, workspace: Workspace, home: Settings) -> None:
        super().__init__(topic, workspace, home)
        self.sources: dict[str, Source] = {}  #: behind the result
        self.waiting: dict[str, Source] = {}  #: newer, but with an open question or a problem

    @property
    def latest(self) -> dict[str, Source]:
        return self.sources | self.waiting

    def inputs(self, settings: Settings) -> Settings:
        return super().inputs(settings) | {"sources": self.sources}

    def apply(self, settings: Settings, restart: bool = False) -> None:
        """However the settings change, a table that waits may now fit them."""
        with self.display.together():
            super().apply(settings, restart)
            self._take_waiting()

    def offer(self, role: str, source: Source) -> None:
        """Use a table if it is ready and fits the others. Otherwise it waits."""
        with self.display.together():
            self.waiting[role] = source
            self._take_waiting()

    def remove(self, role: str) -> None:
        """Take a table away. If the others cannot do without it, they wait."""
        with self.display.together():
            try:
                self._take({role: None})
            except InputError:
                others = {name: source for name, source in self.latest.items() if name != role}
                self._take(dict.fromkeys(self.latest))
                self.waiting = others
            self._take_waiting()

    def _take_waiting(self) -> None:
        """Try the waiting tables together, since a survey may need its own life table, and then one by one."""
        self._give_people()
        if not self.waiting:
            return
        ready = [role for role, source in self.waiting.items() if source.table is not None]
        if len(ready) > 1:
            self._try(ready)
        for role in ready:
            if role in self.waiting:
                self._try([role])
        self.display.refresh()

    def _give_people(self) -> None:
        """Read counts that have no people of their own again, if the table of the population has changed."""
        population = self.latest.get("population")
        people = population and population.table
        for role, source in self.latest.items():
            if source.lacks_people and (source.population and source.population.table) is not people:
                self.waiting[role] = replace(source, population=population).read(source.answers)

    def _try(self, roles: Sequence[str]) -> None:
        tried = {role: self.waiting[role] for role in roles}
        try:
            self._take(tried)
        except InputError as error:
            self.waiting |= {role: replace(source, problem=str(error)) for role, source in tried.items()}

    def _take(self, changes: Mapping[str, Source | None]) -> None:
        """Put tables into use, or out of it. If that raises, nothing has changed."""
        before = self.sources, self.waiting
        self.sources = {role: source for role, source in {**self.sources, **changes}.items() if source}
        self.waiting = {role: source for role, source in self.waiting.items() if role not in changes}
        try:
            super().apply(self.settings, restart=True)
        except Exception:
            self.sources, self.waiting = before
            raise
