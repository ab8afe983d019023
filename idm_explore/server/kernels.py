"""One kernel for each open page: a few started ahead, and no more than a limit."""

import asyncio
import contextlib
import os
import sys
import time
from contextvars import ContextVar
from datetime import UTC, datetime
from http import HTTPStatus

import zmq
from jupyter_client.manager import KernelManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from tornado.web import HTTPError
from traitlets import Int

from idm_explore.server.forking import Forking
from idm_explore.server.settings import LOADING

PRELOAD = "--IPKernelApp.exec_lines=import idm_explore.course, idm_explore.explorers, scipy.interpolate"
PAUSE = 2  # seconds after one kernel is started or taken before a spare one may compete for the processor
SOCKET_PATH = 100  # bytes; macOS allows a Unix socket few more

#: The kernel that the request being answered was given. Voilà does not say.
PAGE_KERNEL: ContextVar[str] = ContextVar("PAGE_KERNEL", default="")


class PatientKernels(AsyncMappingKernelManager):
    """Counts idleness from a disconnection, so that a page that was only being read survives a gap in the network."""

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self.get_kernel(kernel_id).last_activity = datetime.now(UTC)  # type: ignore[attr-defined]


class Kernels(PatientKernels):
    """All kernels start alike, with the package imported, so a spare one suits any page and any link.

    Voilà's own pool runs a notebook before its address is known, and keeps kernels for each notebook.
    """

    warm = Int(help="How many spare kernels to keep.").tag(config=True)
    max_pages = Int(help="How many pages may have a kernel at once.").tag(config=True)

    def __init__(self, **options: object) -> None:
        super().__init__(**options)
        self._spare: list[str] = []
        self._pages: dict[str, float] = {}  # until when each is taken to be loading
        self._busy_until = 0.0
        self._closed = False

    async def start_kernel(self, **_: object) -> str:  # type: ignore[override]
        """Return the id of an unused kernel for a new page, or refuse with status 503."""
        if self._closed or len(self._pages) >= self.max_pages:
            raise HTTPError(HTTPStatus.SERVICE_UNAVAILABLE)
        self._busy_until = time.monotonic() + PAUSE
        kernel_id = self._spare.pop(0) if self._spare else self.new_kernel_id()
        # Before any waiting, so that pages that arrive together are all counted.
        self._pages[kernel_id] = time.monotonic() + LOADING
        try:
            if kernel_id not in self:
                await self._launch(kernel_id)
        except Exception:
            self._pages.pop(kernel_id, None)
            raise
        PAGE_KERNEL.set(kernel_id)
        return kernel_id

    def pre_start_kernel(
        self, kernel_name: str | None, kwargs: dict[str, object]
    ) -> tuple[KernelManager, str, str]:
        """Use Unix sockets where possible. Among many starting kernels, one may take a port meant for another."""
        manager, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        path = os.path.join(self.connection_dir, kernel_id[:13])
        if os.name == "posix" and zmq.has("ipc") and len(os.fsencode(path)) < SOCKET_PATH:
            manager.transport, manager.ip, manager.cache_ports = "ipc", path, False
        if sys.platform == "linux":
            manager.provisioner = Forking(
                kernel_id=kernel_id, kernel_spec=manager.kernel_spec, parent=manager
            )
        return manager, name, kernel_id

    async def keep_warm(self, stop: asyncio.Event) -> None:
        """Add spare kernels, one at a time and in quiet moments, until `stop` is set."""
        while not stop.is_set():
            wanted = min(self.warm, self.max_pages - len(self._pages))
            if len(self._spare) < wanted and time.monotonic() >= self._busy_until:
                self._busy_until = time.monotonic() + PAUSE
                try:
                    self._spare.append(await self._launch(self.new_kernel_id()))
                except OSError as error:  # out of memory, say; the open pages carry on
                    self.log.error("A spare kernel could not be started: %s", error)
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), PAUSE / 4)

    async def close(self) -> None:
        """End every kernel, and start no more."""
        self._closed = True
        # shutdown_all fails on a kernel that is half started.
        await asyncio.gather(*self._pending_kernels.values(), return_exceptions=True)
        await self.shutdown_all(now=True)
        Forking.close()

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id in self._pages and time.monotonic() > self._pages[kernel_id]:
            await super().cull_kernel_if_idle(kernel_id)

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self._pages:
            self._pages[kernel_id] = 0

    def remove_kernel(self, kernel_id: str) -> KernelManager:
        self._pages.pop(kernel_id, None)
        if kernel_id in self._spare:
            self._spare.remove(kernel_id)
        return super().remove_kernel(kernel_id)

    async def _launch(self, kernel_id: str) -> str:
        return await super().start_kernel(
            kernel_id=kernel_id, kernel_name="python3", path=ApiPath(""), extra_arguments=[PRELOAD]
        )
