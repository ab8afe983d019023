"""The numbered steps, and the cards that show what was read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from markupsafe import Markup

from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.sources import TEMPLATES, Source, doubts_of
from idm_explore.widgets.elements import button, download, select, slot, style, upload
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.notice import cautions
from idm_explore.widgets.provenance import provenance_of
from idm_explore.widgets.tables.sheets import preview_html, sheet_html
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.view import View

_LABELS = {
    "ill": "Disease",
    "cases": "Ill",
    "missing": "Not known",
    "width": "Years in a group",
}


class Step(NamedTuple):
    """One table: its ``kind``, what to give, and what stands in for it until then."""

    title: str
    kind: str
    wanted: str
    without: str
    optional: bool = False


class StandIn(NamedTuple):
    """What takes the place of a table that is not given, and the ``settings`` that choose it."""

    name: str
    table: AgeTable | None = None
    settings: Sequence[str] = ()


class Failure(NamedTuple):
    """The ``alert`` about a step, which stands for as long as the step has the table that was ``in_use`` then."""

    alert: Markup
    in_use: Source | None


class TableView(View):
    """A tab names its ``steps``, writes its own sidebar, and overrides what it needs of the next six methods."""

    steps: ClassVar[Mapping[str, Step]] = {}
    hint = "Your tables stay in memory until the page is closed or reloaded, and out of links."
    state: TableState

    def __init__(self, state: TableState, keeper: Keeper, owner: str) -> None:
        super().__init__(state, keeper, owner)
        self.open_step = next(iter(self.steps))  #: empty while none is open
        self.pasted = dict.fromkeys(self.steps, "")
        self.failures: dict[str, Failure] = {}

    def offered(self) -> list[str]:
        """Return the roles that have a part under the present settings."""
        return list(self.steps)

    def downloads(self) -> Markup:
        """Return the links to the results as tables."""
        return NOTHING

    def _stand_in(self, role: str) -> StandIn:
        return StandIn("Optional")

    def _unused(self, role: str) -> bool:
        """Say whether a table that has been read is left out all the same."""
        return False

    def _more_buttons(self, role: str) -> Markup:
        return NOTHING

    def _cautions(self) -> list[str]:
        sentences = [
            f"The results do not use your table “{self.steps[role].title}” yet."
            for role in self.state.waiting
        ]
        return sentences + doubts_of(
            self.state.sources, {role: self.steps[role].title for role in self.offered()}
        )

    def obstacle(self) -> str:
        """Say why the result is not yet that of the user's tables, if one of them waits."""
        for role in self.offered():
            if role in self.state.waiting or (role in self.state.sources and self._unused(role)):
                return f"First settle or remove your table “{self.steps[role].title}”."
        return ""

    def refresh(self) -> None:
        super().refresh()
        self.show_steps()

    def refocus(self) -> None:
        super().refocus()
        self.show_steps()

    def show_steps(self) -> None:
        """Show each step that is offered, and the cards of the open one."""
        offered = self.offered()
        slots = dict.fromkeys(["cautions", "preview", "sheet"], NOTHING)
        if offered:
            if self.open_step and self.open_step not in offered:
                self.open_step = offered[0]
            slots["cautions"] = cautions(self._cautions())
            if self.open_step and self._shows_preview():
                slots["preview"] = self._preview(self.open_step)
            source = self.state.latest.get(self.open_step)
            if source and source.sheets and not self.focus.brief:
                slots["sheet"] = sheet_html(source, self.open_step, self.owner)
        names = [f"“{source.file_name:.60}”" for source in self.state.latest.values()]
        if any(text.strip() for role, text in self.pasted.items() if role not in self.state.latest):
            names.append("your pasted text")
        slots["held"] = joined(tag("span", data_held=name) for name in names)
        for role in self.steps:
            slots[f"step-{role}"] = self._step(role) if role in offered else NOTHING
        self.show(slots)

    def _shows_preview(self) -> bool:
        """It has room beside one panel of a task, but not beside two."""
        return self.focus.panels is None or len(self.focus.panels) <= 1

    def _cards(self) -> Sequence[Markup]:
        own = [
            self.slot("cautions"),
            self.slot("sheet", "card idm-grid"),
            self.slot("preview", "card idm-preview"),
        ]
        return [*own, *super()._cards(), slot(f"{self.owner}-held", hidden=True)]

    def _steps(self) -> Markup:
        """Return the places of the steps, for the sidebar."""
        return joined(style("tables.css"), [self.slot(f"step-{role}", "step") for role in self.steps])

    def _settings(self, names: Sequence[str]) -> Markup:
        """Return the places of some controls, for a step."""
        return joined(self.slot(f"set-{name}", "setting") for name in names)

    def _table_link(self, label: str, name: str, columns: Mapping[str, Iterable[object]]) -> Markup:
        """Return the link to a table of results, which says what they are of."""
        return download(label, name, "text/csv", provenance_of(self.state).csv(columns).encode("utf-8-sig"))

    def _results(self) -> Markup:
        """Return what can be done with the result."""
        slide = NOTHING
        if self.keeper.has_tabs and not self.state.answer.refused:
            obstacle = self.obstacle()
            slide = button(
                "slide",
                "Put it on the sliders",
                class_="idm-go",
                title="Explore this disease in the other tabs",
                disabled=bool(obstacle),
            )
            if obstacle:
                slide += tag("p", obstacle, class_="idm-cause")
        return tag("div", slide, self.downloads(), class_="idm-result")

    def _preview(self, role: str) -> Markup:
        step, source = self.steps[role], self.state.latest.get(role)
        title = f"What was understood: {step.title.lower()}"
        if source is None:
            return preview_html(title, self._stand_in(role).table, [step.without])
        notes: list[str] = [f"From {source.name}."]
        if role in self.state.waiting:
            notes.append(f"{_why_it_waits(source)} Until then, the plots keep the earlier data.")
        if source.table is not None:
            working, *others = source.table.notes
            notes = [tag("span", working, class_="idm-working"), *notes, *others]
        return preview_html(title, source.table, notes)

    def _step(self, role: str) -> Markup:
        step, is_open = self.steps[role], role == self.open_step
        if step.optional and not is_open and role not in self.state.latest:
            # One line, so that all steps fit a laptop's screen.
            return button(
                f"open:{role}", step.title, class_="idm-step-title idm-optional", aria_expanded=False
            )
        head = button(f"open:{role}", step.title, class_="idm-step-title", aria_expanded=is_open)
        return joined(head, self._status(role), self._form(role) if is_open else None)

    def _status(self, role: str) -> Markup:
        source = self.state.latest.get(role)
        if source is None:
            status, look = self._stand_in(role).name, "shipped"
        elif role in self.state.waiting or self._unused(role):
            status, look = f"Not in use yet: {source.file_name}", "waiting"
        else:
            status, look = source.file_name, "own"
        return tag("p", status, class_=f"idm-status idm-{look}", title=status)

    def _form(self, role: str) -> Markup:
        step, source = self.steps[role], self.state.latest.get(role)
        template = download(
            "Template", f"{step.kind}-template.csv", "text/csv", TEMPLATES[step.kind].encode()
        )
        box = tag(
            "textarea",
            rows=2,
            data_name=f"text:{role}",
            data_value=self.pasted[role],
            aria_label="Pasted cells",
            placeholder="…or paste cells here, with their headings",
        )
        remove = button(f"remove:{role}", "Remove") if source else None
        return tag(
            "div",
            tag("p", step.wanted, class_="idm-wanted"),
            tag(
                "div",
                upload(f"upload:{role}", "Upload file"),
                template,
                self._more_buttons(role),
                class_="idm-row",
            ),
            tag("div", self._alert(role)),
            tag("div", _questions(role, source) if source else None),
            box,
            tag("div", button(f"paste:{role}", "Read pasted text"), remove, class_="idm-row"),
            None if source else self._settings(self._stand_in(role).settings),
            class_="idm-open",
        )

    def _alert(self, role: str) -> Markup:
        failure = self.failures.get(role)
        if failure and failure.in_use is self.state.sources.get(role):
            return failure.alert
        self.failures.pop(role, None)
        return NOTHING


def _why_it_waits(source: Source) -> str:
    if source.problem:
        return source.problem
    if source.table is None:
        return f"{source.questions[-1].cause} Choose among the controls."
    return "Choose among the controls."


def _questions(role: str, source: Source) -> list[Markup]:
    """Return a drop-down or buttons for each question that the table raises, with its cause until it is answered."""
    parts = []
    for question in source.questions:
        answer = source.answers.get(question.keyword)
        words = _LABELS.get(question.keyword) or question.keyword.replace("_", " ").capitalize()
        if question.several:
            ticks = [
                button(
                    f"tick:{role}:{question.keyword}:{k}",
                    each,
                    aria_pressed=each in source.chosen(question.keyword),
                )
                for k, each in enumerate(question.choices)
            ]
            look = "idm-question idm-codes"
            parts.append(tag("div", tag("span", words), ticks, class_=look, role="group", aria_label=words))
        else:
            options = {choice: choice for choice in question.choices}
            if not answer:
                options = {"": "Choose…"} | options
            menu = select(f"answer:{role}:{question.keyword}", options, answer or "")
            parts.append(tag("label", f"{words} ", menu, class_="idm-question"))
        if not answer:
            parts.append(tag("p", question.cause, class_="idm-cause"))
    return parts
