"""What the server answers to a request for a page."""

import sys
from collections.abc import AsyncIterator
from http import HTTPStatus
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from jupyter_server.auth.decorator import allow_unauthenticated
from nbconvert.filters.markdown_mistune import IPythonRenderer
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from tornado.web import HTTPError
from voila.exporter import VoilaMarkdownRenderer
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from idm_explore.model.errors import InputError
from idm_explore.server import lessons
from idm_explore.server.kernels import PAGE_KERNEL
from idm_explore.server.resources import course_notebooks


class Page(TornadoVoilaHandler):
    """The main page or a lesson, for a visitor who has the token or the cookie that it earns."""

    own: Path | None = None  #: the lecturer's notebook, if one of those was asked for

    @allow_unauthenticated
    async def get(self, path: str | None = None) -> None:
        pairs = parse_qsl(self.request.query, keep_blank_values=True)
        state = [(name, value) for name, value in pairs if name != "token"]
        sent_token = state != pairs
        if not self.current_user:
            self.set_status(HTTPStatus.FORBIDDEN)
            self.write(self.render_template("token.html", state=state, wrong=sent_token))
            return
        if path:
            self._choose(lessons.spelt(path))
        if sent_token:
            # From here on the token is in neither the address bar nor the kernel.
            self.redirect(self.request.path + (f"?{urlencode(state)}" if state else ""))
        else:
            _ = self.xsrf_token  # sets the cookie with which a closing tab ends its kernel
            await super().get()

    def _choose(self, name: str) -> None:
        """Look a lesson up by its name, which is never taken as a path."""
        if name in self.settings["own_lessons"]:
            self.own = self.settings["own_lessons"][name]
        elif name in course_notebooks():
            self.notebook_path = name
        else:
            raise HTTPError(HTTPStatus.NOT_FOUND)

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        """End the page if its kernel dies while it loads. Voilà would keep it waiting for ever."""
        async for html in super().get_generator(path):
            if (kernel_id := PAGE_KERNEL.get()) and kernel_id not in self.kernel_manager:
                yield '<script>document.getElementById("idm-loading").className = "failed"</script>'
                return
            yield lessons.with_images(html, self.own.parent) if self.own else html


class Text(VoilaMarkdownRenderer):
    """Leaves images to `Page`. Voilà would look among our notebooks, and hang on an address that leads out of them."""

    image = IPythonRenderer.image


class NotFound(BaseVoilaHandler):
    """Answers any request with the template's error page."""

    async def prepare(self, **_: object) -> None:
        self.current_user = None
        raise HTTPError(HTTPStatus.NOT_FOUND if self.check_host() else HTTPStatus.FORBIDDEN)


def prepared(page: Page, notebook: NotebookNode, **_: object) -> NotebookNode:
    """Return the notebook to run, with a first cell that fits the kernel to it, since a spare one is older.

    The query goes in as a string literal, so it stays text.
    """
    variables = {"QUERY_STRING": page.request.query, "SERVER_SOFTWARE": "voila"}
    code = f"import os; os.environ.update({variables!a})"
    if page.own:
        try:
            notebook = lessons.read(page.own)  # afresh, so that a lecturer can mend it without a new token
        except InputError as error:
            _tell_lecturer(str(error))
            raise HTTPError(HTTPStatus.INTERNAL_SERVER_ERROR) from None
        code += f"; os.chdir({str(page.own.parent)!a}); import sys; sys.path.insert(0, os.getcwd())"
    for number, cell in enumerate(notebook.cells, 1):
        cell.metadata.place = f"cell {number} of {page.own or page.notebook_path}"
    notebook.cells.insert(0, new_code_cell(code, metadata={"page_only": True, "place": "its first step"}))
    return notebook


def report_failure(cell: NotebookNode, execute_reply: dict, **_: object) -> None:
    """Say in the terminal which cell failed and why. The page says only that one did."""
    if "raises-exception" not in cell.metadata.get("tags", ()):  # Jupyter's mark of an error that is meant
        start, error = " ".join(cell.source.split()), execute_reply["content"]
        cause = f"{error['ename']}: {error['evalue']}"
        _tell_lecturer(f"A page stopped at {cell.metadata.place}, which begins “{start:.40}”. {cause}")


def _tell_lecturer(message: str) -> None:
    print(f"idm-explore: {message}", file=sys.stderr, flush=True)
