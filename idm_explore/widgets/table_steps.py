"""An explorer that takes the user's own tables, in numbered steps. No link or file holds them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any, ClassVar, NamedTuple

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.scenarios.parameters import Choice
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader.read import read_table
from idm_explore.tables.sources import TEMPLATES, Source
from idm_explore.widgets.events import CELLS, FILE, TEXT, Event, Events, for_each, one_of
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.notice import attempt, cautions
from idm_explore.widgets.page import browser_file, button, select, upload
from idm_explore.widgets.sharing import download
from idm_explore.widgets.table_views import SHEET_FIELDS, preview_html, sheet_html
from idm_explore.widgets.topic import Settings


class Step(NamedTuple):
    """One table: its ``kind``, what to give, and what stands in for it until then."""

    title: str
    kind: str
    wanted: str
    without: str
    optional: bool = False


class TableExplorer(Explorer):
    """Its topic's ``compute`` finds the tables that have been read in ``settings["sources"]``, by role."""

    steps: ClassVar[Mapping[str, Step]] = {}
    _hint = "Your tables stay in memory, and out of links and scenario files."

    def use(self, table: str, source: Any, /, **choices: Any) -> None:
        """Take one of the tables, by its role in ``steps``, from a path, bytes or a DataFrame.

        Keywords are those of `read_table`. None removes the table. One that cannot be read raises, and changes
        nothing. One that does not fit the others warns and waits, as a survey of children does for its life table.
        """
        kind, new = (
            self.steps[Choice("The table", "", "", dict.fromkeys(self.steps, "")).check(table)].kind,
            None,
        )
        if source is not None:
            source = source.read() if hasattr(source, "read") else source
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"{table}.csv"
            new = Source(name, kind, source, choices, table=read_table(source, kind, **choices))
        self._failures[table] = ""
        self._offer(table, new)
        if table in self._waiting:
            warnings.warn(f"{table!r} is not in use yet. {self._waiting[table].problem}", stacklevel=2)
        elif new and table not in self._offered():
            warnings.warn(
                f"{table!r} is not in use yet. The present settings take only {', '.join(self._offered())}.",
                stacklevel=2,
            )

    def _furnish(self) -> None:
        self._sources: dict[str, Source] = {}  # behind the plots
        self._waiting: dict[str, Source] = {}  # newer, but with an open question or a problem
        self._failures, self._pasted = dict.fromkeys(self.steps, ""), dict.fromkeys(self.steps, "")
        self._open = next(iter(self.steps))

    def _inputs(self, settings: Settings) -> Settings:
        return super()._inputs(settings) | {"sources": self._sources}

    def _apply(self, settings: Settings, restart: bool = False) -> None:
        """However the settings change, a table that waits may now fit them."""
        with self.page.together():
            super()._apply(settings, restart)
            self._take_waiting()
            self._refresh()

    def _events(self) -> Events:
        events = super()._events()
        events |= for_each("open", self.steps, self._on_open)
        events |= for_each("upload", self.steps, self._on_upload, FILE)
        events |= for_each("text", self.steps, self._on_text, CELLS)
        events |= for_each("paste", self.steps, self._on_paste)
        events |= for_each("remove", self.steps, self._on_remove)
        for role, source in self._latest().items():
            events |= for_each(f"tell:{role}", SHEET_FIELDS, partial(self._on_tell, role), TEXT)
            for question in source.questions:
                answer = partial(self._on_answer, role, question.keyword)
                events[f"answer:{role}:{question.keyword}"] = Event(answer, one_of(["", *question.choices]))
        if self._keeper is not self:
            events["slide"] = Event(lambda: self._keeper.take(self.disease))
        return events

    def _on_open(self, role: str) -> None:
        self._open = role
        self._refresh()

    def _on_upload(self, role: str, file: tuple[str, bytes]) -> None:
        self._try(role, f"{file[0]:.80}", lambda: Source(file[0], self.steps[role].kind, file[1]).read())

    def _on_text(self, role: str, text: str) -> None:
        self._pasted[role] = text
        self._refresh()

    def _on_paste(self, role: str) -> None:
        def read() -> Source:
            if not self._pasted[role].strip():
                raise InputError(
                    "The box is empty. Copy the cells with their headings, and paste them into it."
                )
            return Source(
                f"pasted-{role}.csv", self.steps[role].kind, self._pasted[role].encode(errors="replace")
            ).read()

        self._try(role, "The pasted text", read)

    def _on_answer(self, role: str, keyword: str, choice: str) -> None:
        if choice:
            self._try(role, "The table", lambda: self._latest()[role].answered(keyword, choice))

    def _on_tell(self, role: str, keyword: str, value: str) -> None:
        self._try(role, "The table", lambda: self._latest()[role].told(keyword, value))

    def _on_remove(self, role: str) -> None:
        self._try(role, "The change", lambda: None)

    @property
    def disease(self) -> Disease:
        """What the tables give, for the sliders of the other tabs."""
        return self._answer().disease

    def _slide_button(self) -> str:
        more = 'class="idm-go" title="Explore this disease in the other tabs"'
        return button("slide", "Put it on the sliders", more) * (self._keeper is not self)

    def _latest(self) -> dict[str, Source]:
        return self._sources | self._waiting

    def _try(self, role: str, subject: str, read: Callable[[], Source | None]) -> None:
        def offer() -> None:
            self._offer(role, read())
            if (waiting := self._waiting.get(role)) and waiting.problem:
                raise InputError(waiting.problem)

        self._failures[role] = attempt(offer, f"{subject} is not in use; the plots keep the earlier data.")
        self._refresh()

    def _take(self, changes: Mapping[str, Source | None]) -> None:
        """Put tables into use, or out of it. If that raises, nothing has changed."""
        before = self._sources, self._waiting
        self._sources = {role: source for role, source in {**self._sources, **changes}.items() if source}
        self._waiting = {role: source for role, source in self._waiting.items() if role not in changes}
        try:
            super()._apply(self._settings, restart=True)
        except Exception:
            self._sources, self._waiting = before
            raise

    def _offer(self, role: str, source: Source | None) -> None:
        """Use a table if it is ready and fits the others. Otherwise it waits."""
        with self.page.together():
            if source is None:
                try:
                    self._take({role: None})
                except InputError:  # the other tables cannot do without it, so they wait
                    others = self._latest()
                    self._take(dict.fromkeys(self.steps))
                    self._waiting = {name: each for name, each in others.items() if name != role}
            else:
                self._waiting[role] = source
            self._take_waiting()
            self._refresh()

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
            else:
                self._failures |= dict.fromkeys(roles, "")

    def _stand_in(self, role: str) -> tuple[str, AgeTable | None, Sequence[str]]:
        """Return the name of what stands in for a table that is not given, that table, and the settings for it."""
        return "Optional", None, ()

    def _unused(self, role: str) -> bool:
        """Say whether a table that has been read is left out all the same."""
        return False

    def _buttons(self, role: str) -> str:
        return ""

    def _cautions(self) -> list[str]:
        waiting = [
            f"The results do not use your table “{self.steps[role].title}” yet." for role in self._waiting
        ]
        sources = ((self.steps[role].title, source.table) for role, source in self._sources.items())
        return waiting + [
            f"{title}: {doubt}" for title, table in sources if table for doubt in table.warnings
        ]

    def _steps_html(self) -> str:
        style = f"<style>{browser_file('tables.css')}</style>"
        return style + "".join(self._slot(f"step-{role}", "step") for role in self.steps)

    def _offered(self) -> list[str]:
        """Return the roles that have a part under the present settings."""
        return list(self.steps)

    def _cards(self) -> str:
        return (
            self._slot("cautions")
            + self._slot("sheet", "card idm-grid")
            + self._slot("preview", "card idm-preview")
        ) + super()._cards()

    def _refresh(self) -> None:
        offered = self._offered()
        if not offered:
            self._show(
                dict.fromkeys([*(f"step-{each}" for each in self.steps), "cautions", "preview", "sheet"], "")
            )
            return
        role = self._open = self._open if self._open in offered else offered[0]
        step = self.steps[role]
        source, table, notes = self._latest().get(role), self._stand_in(role)[1], [step.without]
        if source:
            table = source.table
            notes = [f"From {source.name}.", *(table.notes if table is not None else ())]
            if role in self._waiting:
                cause = (
                    source.problem
                    or f"{source.questions[-1].cause if table is None else ''} Choose among the controls."
                )
                notes.insert(1, f"{cause} Until then, the plots keep the earlier data.")
        self._show(
            {f"step-{each}": self._step_html(each) if each in offered else "" for each in self.steps}
            | {
                "cautions": cautions(self._cautions()),
                "preview": preview_html(f"What was understood: {step.title.lower()}", table, notes),
                "sheet": sheet_html(source, role, self.owner) if source and source.sheets else "",
            }
        )

    def _step_html(self, role: str) -> str:
        step, source, opened = self.steps[role], self._latest().get(role), role == self._open
        (status, _, settings), state = self._stand_in(role), "shipped"
        if source:
            name, waits = os.path.basename(source.name), role in self._waiting or self._unused(role)
            status, state, settings = (
                f"Not in use yet: {name}" if waits else name,
                "waiting" if waits else "own",
                (),
            )
        brief = step.optional and not (opened or source)  # one line, so that all steps fit a laptop's screen
        look = "idm-step-title idm-optional" if brief else "idm-step-title"
        head = button(f"open:{role}", step.title, f'class="{look}" aria-expanded="{str(opened).lower()}"')
        if not brief:
            head += f'<p class="idm-status idm-{state}" title="{escape(status)}">{escape(status)}</p>'
        if not opened:
            return head
        template = TEMPLATES[step.kind]
        link = download("Template", f"{step.kind}-template.csv", "text/csv", template.encode())
        return (
            f'{head}<div class="idm-open"><p class="idm-wanted">{escape(step.wanted)}</p><div class="idm-row">'
            f"{upload(f'upload:{role}', 'Upload file')}"
            f"{link}{self._buttons(role)}</div>"
            f"<div>{self._failures[role]}</div><div>{_questions(role, source) if source else ''}</div>"
            f'<textarea rows="2" data-name="text:{role}" data-value="{escape(self._pasted[role])}" '
            'aria-label="Pasted cells" '
            f'placeholder="…or paste cells here, with their headings"></textarea><div class="idm-row">'
            f"{button(f'paste:{role}', 'Read pasted text')}{button(f'remove:{role}', 'Remove') * bool(source)}</div>"
            f"{''.join(self._slot(f'set-{name}', 'setting') for name in settings)}</div>"
        )


def _questions(role: str, source: Source) -> str:
    """Return a drop-down for each question that the table raises."""
    html = ""
    for question in source.questions:
        answer = source.answers.get(question.keyword)
        options = ({} if answer else {"": "Choose…"}) | {choice: choice for choice in question.choices}
        menu = select(f"answer:{role}:{question.keyword}", options, answer or "")
        html += f'<label class="idm-question">{escape(question.keyword.replace("_", " ").capitalize())} {menu}</label>'
        html += f'<p class="idm-cause">{escape(question.cause)}</p>' * (not answer)
    return html
