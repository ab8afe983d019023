"""Voilà, set up to show our pages and nothing else."""

import asyncio
import logging
import shutil
import signal
import socket
from collections.abc import Callable
from pathlib import Path

from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila

MAX_MESSAGE_BYTES = 128 * 2**20  # tornado silently drops a larger upload; its default is 10 MB
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def settings(notebook: Path) -> Config:
    """Voilà's configuration for serving `notebook` at the root URL."""
    return Config(
        Voila={
            "notebook_path": str(notebook),
            "config_file_paths": [],  # a voila.py in the current folder is not ours to run
            "log_level": logging.ERROR,
            "tornado_settings": {
                "allow_remote_access": False,  # refuse requests addressed to another host name
                "websocket_max_message_size": MAX_MESSAGE_BYTES,
            },
        },
        VoilaConfiguration={
            "template": "idm-explore",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "file_allowlist": [],
            # The user's other JupyterLab extensions would slow the page and might use the network.
            "extension_allowlist": [
                "@jupyter-widgets/jupyterlab-manager",
                "@voila-dashboards/widgets-manager8",
                "jupyterlab_pygments",
            ],
        },
        # Closing a tab leaves its kernel running. A page that is open keeps its kernel, however idle.
        MappingKernelManager={"cull_idle_timeout": 120, "cull_interval": 30, "cull_connected": False},
        # Signing notebooks would write a key and a database into the user's Jupyter folder.
        NotebookNotary={"db_file": ":memory:", "secret": b"unused"},
    )


class Server(Voila):
    """Voilà on a socket that is already listening, stopping its kernels on any signal to end."""

    def __init__(self, config: Config, listener: socket.socket, on_ready: Callable[[], None]) -> None:
        super().__init__(config=config)
        self.listener = listener
        self.on_ready = on_ready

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
        await self.kernel_manager.shutdown_all(now=True)


def serve(notebook: Path, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    """Serve `notebook` on `listener` until a signal arrives; call `on_ready` once requests are answered."""
    # Browsers cause routine warnings, such as the refused shutdown request of a closing tab.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    server = Server(settings(notebook), listener, on_ready)
    server.initialize([])
    server.start()
