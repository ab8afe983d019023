"""The calls with which a notebook gives an explorer its tables."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, ClassVar

from idm_explore.model.checks import one_of
from idm_explore.model.disease import Disease
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning
from idm_explore.tables.sources import Source
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.tables.controls import TableControls
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.tables.view import Step, TableView
from idm_explore.widgets.topic import Settings


class TableExplorer(Explorer):
    """A tab names its own kinds of view and controls, and the view's ``steps``."""

    steps: ClassVar[Mapping[str, Step]] = {}
    _kind_of_view: ClassVar[type[TableView]] = TableView
    _kind_of_controls: ClassVar[type[TableControls]] = TableControls
    _controls: TableControls

    def _parts(self, home: Settings, keeper: Keeper) -> TableControls:
        state = TableState(self.topic, self.workspace, home)
        return self._kind_of_controls(self, self._kind_of_view(state, keeper, self.owner))

    def use(self, table: str, source: Any, /, **choices: Any) -> None:
        """Take one of the tables. One that cannot be read raises, and changes nothing.

        One that does not fit the others warns and waits, as a survey of children does for its life table,
        and bare counts do for the "population".

        Parameters
        ----------
        table : str
            Its role, which is one of the keys of ``steps``.
        source : path, bytes, file, DataFrame or None
            None removes the table.
        **choices
            The keywords of `read_table`, or for a survey with one row per person those of `read_people`.

        Examples
        --------
        >>> import idm_explore as idm
        >>> tab = idm.explore("data")
        >>> tab.use("first", b"age,cases,people\\n60-69,10,1000\\n70-79,40,1000\\n80-89,150,1000")
        >>> tab.result.analysis.prevalence.round(2).tolist()
        [0.01, 0.04, 0.15]
        """
        kind, new = self.steps[one_of("The table", table, self.steps)].kind, None
        if source is not None:
            if hasattr(source, "read"):
                source = source.read()
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"{table}.csv"
            new = Source(name, kind, source, choices, asks=False).read_as_told()
            for warning in new.table.warnings if new.table else ():
                doubt(DataWarning(warning))
        with self.page.together():
            self._controls.give(table, new)
        waiting, offered = self._controls.state.waiting.get(table), self._controls.view.offered()
        if waiting:
            doubt(UserWarning(f"{table!r} is not in use yet. {waiting.problem or waiting.questions[-1]}"))
        elif new and table not in offered:
            doubt(
                UserWarning(
                    f"{table!r} is not in use yet. The present settings take only {', '.join(offered)}."
                )
            )

    @property
    def disease(self) -> Disease:
        """What the tables give, for the sliders of the other tabs."""
        return self._state.result().disease

    def downloads(self) -> str:
        return self._controls.view.downloads()
