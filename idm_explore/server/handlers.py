"""What the server answers to a request for a page."""

from collections.abc import AsyncIterator
from http import HTTPStatus
from urllib.parse import parse_qsl, urlencode

from jupyter_server.auth.decorator import allow_unauthenticated
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from tornado.web import HTTPError, RequestHandler
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from idm_explore.server.kernels import PAGE_KERNEL


class Page(TornadoVoilaHandler):
    """A notebook, for a visitor who has the token or the cookie that it earns."""

    @allow_unauthenticated
    async def get(self, path: str | None = None) -> None:
        pairs = parse_qsl(self.request.query, keep_blank_values=True)
        state = [(name, value) for name, value in pairs if name != "token"]
        sent_token = state != pairs
        if not self.current_user:
            self.set_status(HTTPStatus.FORBIDDEN)
            self.write(self.render_template("token.html", state=state, wrong=sent_token))
        elif sent_token:
            # From here on the token is in neither the address bar nor the kernel.
            self.redirect(self.request.path + (f"?{urlencode(state)}" if state else ""))
        else:
            _ = self.xsrf_token  # sets the cookie with which a closing tab ends its kernel
            await super().get()

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        """End the page if its kernel dies while it loads. Voilà would keep it waiting for ever."""
        async for html in super().get_generator(path):
            if (kernel_id := PAGE_KERNEL.get()) and kernel_id not in self.kernel_manager:
                yield '<script>document.getElementById("idm-loading").className = "failed"</script>'
                return
            yield html


class NotFound(BaseVoilaHandler):
    """Answers any request with the template's error page."""

    async def prepare(self, **_: object) -> None:
        self.current_user = None
        raise HTTPError(HTTPStatus.NOT_FOUND if self.check_host() else HTTPStatus.FORBIDDEN)


def pass_on_request(handler: RequestHandler, notebook: NotebookNode, **_: object) -> None:
    """Add a first cell that sets Voilà's usual variables, since a kernel may be older than its request.

    The query goes in as a string literal, so it stays text.
    """
    variables = {"QUERY_STRING": handler.request.query, "SERVER_SOFTWARE": "voila"}
    code = f"import os; os.environ.update({variables!a})"
    notebook.cells.insert(0, new_code_cell(code, metadata={"from_server": True}))  # the template hides it
