"""Real servers and a real browser for the tests that need them."""

import os

# Two workers share two cores; this must precede numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import re
from urllib.parse import urlsplit

import pytest
from hypothesis import HealthCheck, Phase, settings
from playwright.sync_api import expect, sync_playwright

from helpers import programs
from helpers.firefox import NO_FIREFOX, find_firefox, run_firefox
from helpers.leaks import no_socket_is_left_open  # noqa: F401
from helpers.programs import PATIENCE

# The same examples in every run; --hypothesis-profile=search tries more, and others. Shrinking one would take minutes.
_QUIET = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=10, phases=[Phase.generate], **_QUIET)
settings.register_profile("search", derandomize=False, max_examples=60, phases=[Phase.generate], **_QUIET)
if settings.get_current_profile_name() != "search":
    settings.load_profile("seeded")

expect.set_options(timeout=PATIENCE * 1000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"launch", "browser"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("served")


@pytest.fixture(scope="session")
def launch():
    """``with launch(*options) as server`` runs ``idm-explore``."""
    return programs.launch


@pytest.fixture(scope="session")
def dashboard_url(launch):
    """The address of one ``idm-explore`` server shared by all tests; each visit gets its own kernel."""
    with launch("--no-browser") as server:
        yield server.url


@pytest.fixture(scope="session")
def browser():
    if (executable := programs.find_chromium()) is None:
        required = os.environ.get("IDM_EXPLORE_CHROMIUM") or os.environ.get("CI")
        (pytest.fail if required else pytest.skip)(programs.NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])


@pytest.fixture
def firefox(tmp_path):
    """Marionette's driver of a Firefox window of a small laptop's size."""
    if find_firefox() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_FIREFOX)
    with run_firefox(tmp_path) as driver:
        driver.set_window_rect(width=1366, height=850)
        yield driver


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
