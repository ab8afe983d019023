"""Servers, a browser and a stopwatch in the page, for the benchmarks that need them."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import sync_playwright

PATIENCE = 30  # seconds to wait for a page
BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
PLOT = ".idm-moving"


@contextmanager
def server(*options, module="idm_explore"):
    """Run ``python -m module`` on a free loopback port; give its ``.url`` and ``.process``."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", module, "--no-browser", f"--port={port}", *options]
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 4 * PATIENCE
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{Path(log.name).read_text()}")
                time.sleep(0.1)
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}/", process=process)
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium():
    """The Chromium that IDM_EXPLORE_CHROMIUM names, or else the one on PATH. It can reach loopback only."""
    names = filter(None, [os.environ.get("IDM_EXPLORE_CHROMIUM"), *BROWSER_NAMES])
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        sys.exit("Chromium was not found: install it, or set IDM_EXPLORE_CHROMIUM to its path.")
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=flags)


def open_page(browser, url, ready=PLOT, attempts=1):
    """Open `url` as a new visitor; return the page, and the seconds until `ready` was on it.

    The page has ``stopwatch`` (see stopwatch.js). One that hangs is tried `attempts` times in all.
    """
    for remaining in reversed(range(attempts)):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(1000 * PATIENCE / (2 if remaining else 1))
        page.add_init_script(path=Path(__file__).with_name("stopwatch.js"))
        try:
            page.goto(url, wait_until="commit")
            shown = page.wait_for_function(
                """ready => document.querySelector(ready)?.offsetHeight
                    && [...document.images].every(image => image.complete) && performance.now()""",
                arg=ready,
            )
            return page, shown.json_value() / 1000
        except PageTimeout:
            page.close()
            if not remaining:
                raise
