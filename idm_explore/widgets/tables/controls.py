"""What a browser may do with the user's tables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from idm_explore.model.errors import InputError
from idm_explore.tables.sources import Source
from idm_explore.widgets.controls import Controls
from idm_explore.widgets.events import CELLS, FILE, TEXT, Event, Events, File, choice_of, for_each
from idm_explore.widgets.notice import attempt
from idm_explore.widgets.tables.sheets import SHEET_FIELDS
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.tables.view import Failure, TableView


class TableControls(Controls):
    """A failure is told in the step that it belongs to."""

    view: TableView
    state: TableState

    def events(self) -> Events:
        roles = self.view.steps
        events = {
            **super().events(),
            **for_each("open", roles, self._open),
            **for_each("upload", roles, self._upload, FILE),
            **for_each("text", roles, self._keep_text, CELLS),
            **for_each("paste", roles, self._paste),
            **for_each("remove", roles, self._remove),
        }
        for role, source in self.state.latest.items():
            events |= for_each(f"tell:{role}", SHEET_FIELDS, partial(self._tell, role), TEXT)
            events[f"turn:{role}"] = Event(partial(self._try, role, "The table", source.the_other_way))
            for question in source.questions:
                for k, choice in enumerate(question.choices if question.several else ()):
                    tick = partial(source.ticked, question.keyword, choice)
                    events[f"tick:{role}:{question.keyword}:{k}"] = Event(
                        partial(self._try, role, "The table", tick)
                    )
                answer = partial(self._answer, role, question.keyword)
                events[f"answer:{role}:{question.keyword}"] = Event(
                    answer, choice_of(["", *question.choices])
                )
        if self.view.keeper.has_tabs and not self.state.topic.has_disease:
            events["slide"] = Event(self._slide)
        return events

    def give(self, role: str, source: Source | None) -> None:
        """Offer a table for a role, or remove it."""
        self.view.failures.pop(role, None)
        if source is None:
            self.state.remove(role)
        else:
            self.state.offer(role, source)

    def read_in_the_page(self, role: str) -> None:
        """Hear that the user has given a table for this role, or changed or removed it."""

    def _slide(self) -> None:
        if obstacle := self.view.obstacle():
            raise InputError(obstacle)
        self.view.keeper.take(self.state.result().disease)

    def _open(self, role: str) -> None:
        self.view.open_step = role
        self.view.show_steps()

    def _keep_text(self, role: str, text: str) -> None:
        self.view.pasted[role] = text
        self.view.show_steps()

    def _upload(self, role: str, file: File) -> None:
        name, content = file
        self._try(role, f"{name:.80}", Source(name, self.view.steps[role].kind, content).read)

    def _paste(self, role: str) -> None:
        self._try(role, "The pasted text", partial(self._read_pasted, role))

    def _read_pasted(self, role: str) -> Source:
        text = self.view.pasted[role]
        if not text.strip():
            raise InputError("The box is empty. Copy the cells with their headings, and paste them into it.")
        return Source(f"pasted-{role}.csv", self.view.steps[role].kind, text.encode(errors="replace")).read()

    def _answer(self, role: str, keyword: str, choice: str) -> None:
        if choice:
            self._try(role, "The table", lambda: self.state.latest[role].answered(keyword, choice))

    def _tell(self, role: str, keyword: str, value: str) -> None:
        self._try(role, "The table", lambda: self.state.latest[role].told(keyword, value))

    def _remove(self, role: str) -> None:
        self._try(role, "The change", lambda: None)

    def _try(self, role: str, subject: str, read: Callable[[], Source | None]) -> None:
        def give() -> None:
            self.give(role, read())
            self.read_in_the_page(role)
            waiting = self.state.waiting.get(role)
            if waiting and waiting.problem:
                raise InputError(waiting.problem)

        if alert := attempt(give, f"{subject} is not in use; the plots keep the earlier data."):
            self.view.failures[role] = Failure(alert, self.state.sources.get(role))
        self.view.show_steps()
