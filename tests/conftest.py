"""Real servers and a real browser for the tests that need them."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 60  # seconds to wait for a server or a page on a busy machine
BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
expect.set_options(timeout=PATIENCE * 1000)


def heed_signals():
    """A test run in the background ignores these, and its servers would inherit that."""
    for number in signal.SIGINT, signal.SIGHUP:
        signal.signal(number, signal.SIG_DFL)


@pytest.fixture(scope="session")
def launch(tmp_path_factory):
    """``with launch(*options) as server`` runs the command in an empty folder, on a free port.

    The server has ``.url``, ``.token``, ``.process`` and ``.log``, the file that holds what it printed.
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
                preexec_fn=heed_signals if os.name == "posix" else None,
            )
        try:
            deadline = time.monotonic() + PATIENCE
            while not (
                address := re.search(r"(http://127\.[\d.]+:\d+/)(\?token=(\w+))?.*\n", log.read_text())
            ):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield SimpleNamespace(url=address[1], token=address[3], process=process, log=log)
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


@pytest.fixture
def offline_page(page):
    """A tab in which, as in any that it opens, a request to another host is stopped and fails the test."""
    outside = []

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    page.context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), stop)
    yield page
    assert outside == []


@pytest.fixture
def visit(page, dashboard_url):
    """Open the dashboard; give the widget messages it sends and receives. It must stay local and quiet."""
    addresses, errors, traffic = [], [], []

    def listen(socket):
        addresses.append(socket.url)
        socket.on("framesent", lambda frame: traffic.append(("sent", frame)))
        socket.on("framereceived", lambda frame: traffic.append(("received", frame)))

    page.on("request", lambda request: addresses.append(request.url))
    page.on("websocket", listen)
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard_url)
    expect(page.locator(".idm-moving:visible")).to_have_count(6)
    yield traffic
    hosts = {urlsplit(url).hostname for url in addresses if not url.startswith(("blob:", "data:"))}
    assert hosts == {"127.0.0.1"}
    assert errors == []
    expect(page.get_by_role("alert")).to_have_count(0)
