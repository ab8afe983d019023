"""Taking in one table: by upload or paste, with a drop-down for each question that it raises."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as widgets

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.files import MAX_BYTES
from idm_explore.tables.sources import KINDS, TEMPLATES, Source
from idm_explore.widgets.notice import Notice
from idm_explore.widgets.sharing import download
from idm_explore.widgets.style import box, styled

NOTEBOOK_BYTES = 10**7  # Jupyter drops a larger message unless its server is set up otherwise

# A message above the server's limit is lost without a word, so the browser checks first. FileUpload keeps its
# file input out of the document; the one moment to reach it is when the button calls its click().
_GUARD = f"""
const step = this.closest('.idm-step'), note = this.nextElementSibling;
const served = document.body.dataset.voila, limit = served ? {MAX_BYTES} : {NOTEBOOK_BYTES};
const check = (event, name, size) => {{
    note.replaceChildren();
    if (size <= limit) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const alert = note.appendChild(document.createElement('div'));
    alert.setAttribute('role', 'alert');
    alert.textContent = `${{name.slice(0, 80)}} is larger than the limit of ${{limit / 1e6}} MB. `
        + (served ? 'Export only the places, years and measures that you need.' : 'Give its path to use() instead.');
}};
step?.addEventListener('paste', e => {{
    check(e, 'The pasted text', new Blob([e.clipboardData.getData('text')]).size);
}}, true);
step?.addEventListener('click', event => {{
    if (event.target.closest('button')) note.replaceChildren();
    if (!event.target.closest('.widget-upload')) return;
    HTMLInputElement.prototype.click = function () {{
        delete HTMLInputElement.prototype.click;
        const guard = e => this.files.length && check(e, this.files[0].name, this.files[0].size);
        this.addEventListener('change', guard, {{capture: true, once: true}});
        this.click();
    }};
}}, true);
"""


class Step:
    """The controls of one table. ``offer`` hears of each new reading of it, and of None when it is removed."""

    def __init__(
        self,
        role: str,
        title: str,
        wanted: str,
        offer: Callable[[Source | None], None],
        *extras: widgets.Widget,
    ) -> None:
        self.role, self._offer = role, offer
        self._source: Source | None = None
        self.header = styled("step-title", widgets.Button(description=title))
        self.notice = Notice()
        self.upload = styled("upload", widgets.FileUpload(description="Upload file", tooltip="Upload file"))
        self.upload.observe(lambda change: self._uploaded(change.new), "value")
        self.text = widgets.Textarea(placeholder="…or paste cells here, with their headings", rows=2)
        self.read = widgets.Button(description="Read pasted text")
        self.read.on_click(lambda _: self._take("The pasted text", f"pasted-{role}.csv", self._pasted))
        self.remove = widgets.Button(description="Back to the example" if role == "first" else "Remove")
        self.remove.on_click(lambda _: self.notice.attempt(lambda: offer(None), "It could not be removed."))
        self.questions = box("questions")
        self._status, self._controls = styled("status", widgets.HTML()), box("questions")
        kind = KINDS[role]
        template = download("Template", f"{kind}-template.csv", "text/csv", TEMPLATES[kind].encode())
        self.body = box(
            "step-body",
            styled("wanted", widgets.HTML(escape(wanted))),
            box("row", self.upload, widgets.HTML(template), *extras),
            widgets.HTML(f'<style onload="{_GUARD}"></style><div></div>'),
            self.notice.widget,
            self.questions,
            self.text,
            box("row", self.read, self.remove),
            self._controls,
        )
        self.widget = box("step", self.header, self._status, self.body)

    def show(
        self, source: Source | None, status: str, state: str, controls: Sequence[widgets.Widget]
    ) -> None:
        """Show the latest ``source``; ``state`` is "shipped", "own" or "waiting"."""
        self._status.value = f'<span class="idm-{state}" title="{escape(status)}">{escape(status)}</span>'
        self._controls.children = tuple(controls)
        self.remove.layout.display = None if source else "none"
        if source is not self._source:
            self._source = source
            self.questions.children = self._drop_downs(source) if source else ()

    def _drop_downs(self, source: Source) -> list[widgets.Widget]:
        made = []
        for question in source.questions:
            answer = source.answers.get(question.keyword)
            options = [("Choose…", None)] * (answer is None) + [(c, c) for c in question.choices]
            label = question.keyword.replace("_", " ").capitalize()
            menu = widgets.Dropdown(options=options, value=answer, description=label)
            menu.index = [value for _, value in options].index(answer)
            menu.observe(lambda change, k=question.keyword: self._answered(source, k, change.new), "value")
            cause = styled("help" if answer is not None else "cause", widgets.HTML(escape(question.cause)))
            made.append(box("control", menu, cause))
        return made

    def _answered(self, source: Source, keyword: str, choice: str | None) -> None:
        if choice is not None:
            lead = "The plots keep the earlier data."
            self.notice.attempt(lambda: self._offer(source.answered(keyword, choice)), lead)

    def _pasted(self) -> bytes:
        if not self.text.value.strip():
            raise InputError("The box is empty. Copy the cells with their headings, and paste them into it.")
        return self.text.value.encode(errors="replace")

    def _uploaded(self, files: Sequence[dict]) -> None:
        if files:
            self._take(f"{files[0]['name']:.80}", files[0]["name"], lambda: bytes(files[0]["content"]))
            self.upload.value = ()

    def _take(self, subject: str, name: str, content: Callable[[], bytes]) -> None:
        lead = f"{subject} is not in use; the plots keep the earlier data."
        self.notice.attempt(lambda: self._offer(Source(name, KINDS[self.role], content()).read()), lead)
