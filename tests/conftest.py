"""Real servers and a real browser for the tests that need them."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright

PATIENCE = 60  # seconds to wait for a server or a page on a busy machine
BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]


@pytest.fixture(scope="session")
def launch(tmp_path_factory):
    """``with launch(*options) as server`` runs the command in an empty folder, on a free port.

    The server has ``.url``, ``.process`` and ``.log``, the file that holds what it printed.
    """

    @contextmanager
    def running(*options, command=(sys.executable, "-m", "idm_explore"), env=None, cwd=None):
        folder = tmp_path_factory.mktemp("server")
        log = folder / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, "--port", "0", *options],
                cwd=cwd or folder,
                env=os.environ | (env or {}),
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            deadline = time.monotonic() + PATIENCE
            while not (address := re.search(r"http://127\.0\.0\.1:\d+/", log.read_text())):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield SimpleNamespace(url=address[0], process=process, log=log)
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()

    return running


@pytest.fixture(scope="session")
def dashboard_url(launch):
    """The address of one ``idm-explore`` server shared by all tests; each visit gets its own kernel."""
    with launch("--no-browser") as server:
        yield server.url


@pytest.fixture(scope="session")
def browser():
    """The Chromium that IDM_EXPLORE_CHROMIUM names, or else the one on PATH."""
    setting = os.environ.get("IDM_EXPLORE_CHROMIUM")
    executable = next(filter(None, map(shutil.which, [setting] if setting else BROWSER_NAMES)), None)
    if executable is None:
        give_up = pytest.fail if setting or os.environ.get("CI") else pytest.skip
        give_up("Chromium was not found: install it, or set IDM_EXPLORE_CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    """A blank tab of a small laptop's size."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE * 1000)
        yield context.new_page()
