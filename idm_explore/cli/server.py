"""Voilà, set up to show our pages and nothing else."""

import asyncio
import logging
import re
import shutil
import signal
import socket
from collections.abc import Callable
from pathlib import Path

from tornado.httpserver import HTTPServer
from tornado.web import HTTPError, RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.handler import BaseVoilaHandler
from voila.static_file_handler import AllowListFileHandler
from voila.tornado.handler import TornadoVoilaHandler

from idm_explore.cli.resources import DASHBOARD, course_notebooks
from idm_explore.cli.settings import MAX_MESSAGE_BYTES, pages

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def settings(notebook: Path) -> Config:
    """Voilà's configuration for serving `notebook` at the root URL."""
    config = pages()
    own = Config(
        Voila={
            "notebook_path": str(notebook),
            "config_file_paths": [],  # a voila.py in the current folder is not ours to run
            "log_level": logging.ERROR,
            "tornado_settings": {
                "allow_remote_access": False,  # refuse requests addressed to another host name
                "websocket_max_message_size": MAX_MESSAGE_BYTES,
            },
        },
        MappingKernelManager={
            # Closing a tab leaves its kernel running. An open page keeps its kernel, however idle.
            "cull_idle_timeout": 120,
            "cull_interval": 30,
            "cull_connected": False,
        },
        # Signing notebooks would write a key and a database into the user's Jupyter folder.
        NotebookNotary={"db_file": ":memory:", "secret": b"unused"},
    )
    config.merge(own)
    return config


class NotFound(BaseVoilaHandler):
    """Answers any request with the template's error page."""

    async def prepare(self, **_: object) -> None:
        await super().prepare()
        raise HTTPError(404)


class Server(Voila):
    """Voilà on a socket that is already listening, stopping its kernels on any signal to end."""

    def __init__(self, config: Config, listener: socket.socket, on_ready: Callable[[], None]) -> None:
        super().__init__(config=config)
        self.listener = listener
        self.on_ready = on_ready

    def init_handlers(self) -> list[tuple]:
        """Voilà's routes, with the main page at the root, the lessons by name, and no route to other files."""
        routes: list[tuple] = []
        for pattern, handler, *options in super().init_handlers():
            if handler is TornadoVoilaHandler:
                routes.append(("/", handler, *options))
                routes += [
                    (re.escape(f"/{name}"), handler, options[0] | {"notebook_path": name})
                    for name in course_notebooks()
                ]
            elif handler is not AllowListFileHandler:
                routes.append((pattern, handler, *options))
        routes.append((re.escape(f"/{DASHBOARD}"), RedirectHandler, {"url": "/", "permanent": False}))
        return [*routes, (".*", NotFound, {"voila_configuration": self.voila_configuration})]

    def listen(self) -> None:
        try:
            asyncio.run(self.serve_until_signalled())
        finally:
            shutil.rmtree(self.connection_dir, ignore_errors=True)

    async def serve_until_signalled(self) -> None:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        for number in STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(stop.set))
        http = HTTPServer(self.app)
        self.listener.setblocking(False)
        http.add_socket(self.listener)
        self.on_ready()
        await stop.wait()
        logging.disable()  # pages that are still loading would report their lost kernels
        http.stop()
        # shutdown_all fails on a kernel that is half started.
        await asyncio.gather(*self.kernel_manager._pending_kernels.values(), return_exceptions=True)
        await self.kernel_manager.shutdown_all(now=True)


def serve(notebook: Path, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    """Serve `notebook` on `listener` until a signal arrives; call `on_ready` once requests are answered."""
    # Browsers cause routine warnings, such as the refused shutdown request of a closing tab.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    server = Server(settings(notebook), listener, on_ready)
    server.initialize([])
    server.start()
