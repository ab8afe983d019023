"""Start a server and find a browser, for the tests and the benchmarks alike."""

import atexit
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

PATIENCE = 60  # seconds to wait for a server or a page on a busy machine
NO_CHROMIUM = "Chromium was not found: install it, or set IDM_EXPLORE_CHROMIUM to its path."
_LOGS = tempfile.mkdtemp()  # tests read a server's log after it has stopped
atexit.register(shutil.rmtree, _LOGS, ignore_errors=True)
_ADDRESS = re.compile(r"(http://127\.[\d.]+:\d+/)(\?token=(\w+))?.*\n")


@contextmanager
def launch(*options, command=(sys.executable, "-m", "idm_explore"), port=0, env=None, cwd=None):
    """Run the command in an empty folder, on a free port.

    The server has ``.url``, ``.token``, ``.process`` and ``.log``, the file that holds what it has printed.
    """
    handle, name = tempfile.mkstemp(dir=_LOGS)
    log = Path(name)
    with tempfile.TemporaryDirectory() as folder, open(handle, "wb") as output:
        process = subprocess.Popen(
            [*command, "--port", str(port), *options],
            cwd=cwd or folder,
            env=os.environ | (env or {}),
            stdout=output,
            stderr=subprocess.STDOUT,
            preexec_fn=_heed_signals if os.name == "posix" else None,
        )
        try:
            deadline = time.monotonic() + PATIENCE
            while not ((address := _ADDRESS.search(log.read_text())) and _listens(address[1])):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield SimpleNamespace(url=address[1], token=address[3], process=process, log=log)
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


def _listens(url):
    """Jupyter prints its address a moment before it answers there."""
    with socket.socket() as probe:
        return probe.connect_ex((urlsplit(url).hostname, urlsplit(url).port)) == 0


def _heed_signals():
    """A run in the background ignores these, and its servers would inherit that."""
    for number in signal.SIGINT, signal.SIGHUP:
        signal.signal(number, signal.SIG_DFL)


def find_chromium():
    """The path of the Chromium that IDM_EXPLORE_CHROMIUM names, or else of the one on PATH; or None."""
    setting = os.environ.get("IDM_EXPLORE_CHROMIUM")
    names = (
        [setting] if setting else ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
    )
    return next(filter(None, map(shutil.which, names)), None)
