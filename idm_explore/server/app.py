"""Voilà, set up to show our pages and nothing else."""

import asyncio
import contextlib
import logging
import re
import shutil
import signal
import socket
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from tornado.httpserver import HTTPServer
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.static_file_handler import AllowListFileHandler, TemplateStaticFileHandler
from voila.tornado.handler import TornadoVoilaHandler

from idm_explore.server.handlers import NotFound, Page, Text, prepared, report_failure
from idm_explore.server.kernels import Kernels
from idm_explore.server.resources import DASHBOARD
from idm_explore.server.settings import MAX_MESSAGE_BYTES, pages

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
OPEN_FILES = 8192  # each page takes a few dozen, and some systems start a program with 256


def settings(notebook: Path, token: str, warm: int, max_pages: int, own: Mapping[str, Path]) -> Config:
    """Voilà's configuration for `notebook` at the root URL, and a lecturer's `own`. An empty `token` admits anyone."""
    config = pages()
    ours = Config(
        Voila={
            "notebook_path": str(notebook),
            "config_file_paths": [],  # a voila.py in the current folder is not ours to run
            "log_level": logging.ERROR,
            "token": token,
            "tornado_settings": {
                "allow_remote_access": bool(token),  # without one, refuse requests to another host name
                "websocket_max_message_size": MAX_MESSAGE_BYTES,
                "own_lessons": own,
            },
        },
        VoilaConfiguration={
            "multi_kernel_manager_class": Kernels,
            "prelaunch_hook": prepared,
            "http_keep_alive_timeout": 2,  # how often a loading page looks for its kernel
        },
        VoilaExecutor={"on_cell_error": report_failure},
        VoilaExporter={"markdown_renderer_class": Text},
        IdentityProvider={"cookie_options": {"samesite": "Lax"}},
        Kernels={"warm": warm, "max_pages": max_pages},
        KernelRestarter={"restart_limit": 0},  # a restarted kernel would have no widgets
        MappingKernelManager={
            # A tab that vanishes leaves its kernel running. An open page keeps its kernel, however idle.
            "cull_idle_timeout": 120,
            "cull_interval": 30,
            "cull_connected": False,
        },
        # Signing notebooks would write a key and a database into the user's Jupyter folder.
        NotebookNotary={"db_file": ":memory:", "secret": b"unused"},
    )
    config.merge(ours)
    return config


class Server(Voila):
    """Voilà on a socket that is already listening, stopping its kernels on any signal to end."""

    def __init__(self, config: Config, listener: socket.socket, on_ready: Callable[[], None]) -> None:
        super().__init__(config=config)
        self.listener = listener
        self.on_ready = on_ready

    def init_settings(self) -> dict:
        """Use our error pages on every route; Jupyter's own cannot be rendered under Voilà."""
        found = super().init_settings()
        return found | {"jinja2_env": found["voila_jinja2_env"]}

    def init_handlers(self) -> list[tuple]:
        """Voilà's routes, with the main page at the root, the lessons by name, and no route to other files."""
        routes: list[tuple] = []
        for pattern, handler, *options in super().init_handlers():
            if handler is TornadoVoilaHandler:
                routes += [
                    (re.escape(f"/{DASHBOARD}"), RedirectHandler, {"url": "/", "permanent": False}),
                    (r"/([^/]+\.ipynb)?", Page, *options),
                ]
            elif handler is TemplateStaticFileHandler:
                routes.append((r"/voila/templates/(idm-explore/static/\w[\w.-]*)", handler))
            elif handler is not AllowListFileHandler and pattern not in ("/login", "/logout"):
                routes.append((pattern, handler, *options))
        return [*routes, (".*", NotFound, {"voila_configuration": self.voila_configuration})]

    def listen(self) -> None:
        try:
            asyncio.run(self.serve_until_signalled())
        finally:
            shutil.rmtree(self.connection_dir, ignore_errors=True)

    async def serve_until_signalled(self) -> None:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()

        def ask_to_stop(*_: object) -> None:
            if not loop.is_closed():
                loop.call_soon_threadsafe(stop.set)

        for number in STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, ask_to_stop)
        http = HTTPServer(self.app)
        self.listener.setblocking(False)
        http.add_socket(self.listener)
        self.on_ready()
        await self.kernel_manager.keep_warm(stop)
        logging.disable()  # pages that are still loading would report their lost kernels
        http.stop()
        await self.kernel_manager.close()


def serve(config: Config, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    """Serve on `listener` until a signal arrives; call `on_ready` once requests are answered."""
    # Browsers cause routine warnings, such as a request for a kernel that has ended.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    allow_open_files()
    server = Server(config, listener, on_ready)
    server.initialize([])
    server.start()


def allow_open_files() -> None:
    """Raise this process's limit on open files towards OPEN_FILES, as far as the system permits."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < OPEN_FILES:  # a negative limit is none
            with contextlib.suppress(ValueError, OSError):
                wanted = OPEN_FILES if hard < 0 else min(hard, OPEN_FILES)
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
