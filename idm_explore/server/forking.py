"""Kernels forked from one process that has loaded the package. They start at once, and share its memory.

Only Linux does this safely: Windows cannot fork, and macOS's own libraries do not survive it.
"""

import asyncio
import contextlib
import json
import subprocess
import sys
from typing import Any, ClassVar

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner


class _Forked:
    """What Jupyter needs of a ``Popen``, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        with contextlib.suppress(psutil.Error):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # Jupyter waits only once it has seen the end

    def send_signal(self, number: int) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)


class Forking(LocalProvisioner):
    """Asks `idm_explore.server.origin` for each kernel, and starts that process again if it has died."""

    origin: ClassVar[subprocess.Popen | None] = None
    _turn: ClassVar[asyncio.Lock] = asyncio.Lock()

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        async with Forking._turn:
            if Forking.origin is None or Forking.origin.poll() is not None:
                Forking.origin = subprocess.Popen(
                    [sys.executable, "-P", "-m", "idm_explore.server.origin"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=options["env"],
                    text=True,
                    start_new_session=True,
                )
            requests, answers = Forking.origin.stdin, Forking.origin.stdout
            assert requests and answers
            arguments = cmd[cmd.index("-f") :]  # from the connection file on, without the interpreter's own
            print(json.dumps([arguments, str(options["cwd"])]), file=requests, flush=True)
            if not (pid := await asyncio.to_thread(answers.readline)):
                raise OSError("The process that starts the kernels has ended.")
        self.process, self.pid = _Forked(int(pid)), int(pid)  # type: ignore[assignment]
        return self.connection_info

    @classmethod
    def close(cls) -> None:
        """End the origin, once the kernels have ended."""
        if cls.origin:
            cls.origin.kill()
            cls.origin.wait()
