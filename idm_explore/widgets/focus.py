"""The part of an explorer that is shown. A lesson's task asks for less than all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from idm_explore.plots.marks import Mark
from idm_explore.plots.markup import NOTHING


@dataclass(frozen=True)
class Focus:
    """What is left out is neither drawn nor sent. None means all; ``panels`` and ``numbers`` count from 1."""

    controls: Sequence[str] | None = None  #: those in view, with any buttons of tasks
    panels: Sequence[int] | None = None
    numbers: Sequence[int] | None = None
    sentence: bool = True
    #: Whether any words may give the answer away: the sentence, cautions, what it teaches.
    explains: bool = True
    brief: bool = False  #: whether to leave out a table's sheet and the downloads beside the controls
    heading: Markup = NOTHING  #: in place of the topic's title and introduction
    buttons: Markup = NOTHING  #: before the explorer's own
    #: Further marks, by the index of a panel and of a chart in it.
    added: Mapping[int, Mapping[int, Sequence[Mark]]] = field(default_factory=dict)

    def shows_control(self, name: str) -> bool:
        return self.controls is None or name in self.controls

    def shows_panel(self, index: int) -> bool:
        return self.panels is None or index + 1 in self.panels

    def shows_number(self, index: int) -> bool:
        return self.numbers is None or index + 1 in self.numbers


EVERYTHING = Focus()
