"""A real JupyterHub on loopback, with the shipped settings. It needs jupyterhub and configurable-http-proxy."""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

from helpers.pages import headline, slider
from helpers.paths import ROOT
from helpers.programs import PATIENCE
from idm_explore.course.lessons import LESSONS

pytestmark = pytest.mark.skipif(
    not os.environ.get("IDM_EXPLORE_HUB"), reason="starts a hub: set IDM_EXPLORE_HUB=1"
)


@pytest.fixture
def hub(tmp_path):
    with ExitStack() as stack:
        public, api, proxy = (
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(3)
        )
    options = {
        "JupyterHub.bind_url": f"http://127.0.0.1:{public}",
        "JupyterHub.hub_bind_url": f"http://127.0.0.1:{api}",
        "ConfigurableHTTPProxy.api_url": f"http://127.0.0.1:{proxy}",
        "JupyterHub.authenticator_class": "dummy",
        "Authenticator.allow_all": True,
        "JupyterHub.spawner_class": "simple",
        "SimpleLocalProcessSpawner.home_dir_template": f"{tmp_path}/{{username}}",
    }
    config = tmp_path / "test_config.py"
    lines = [
        f"load_subconfig({str(ROOT / 'hub/jupyterhub_config.py')!r})",
        "c.Spawner.args = ['--allow-root']",
    ]
    config.write_text("\n".join(lines + [f"c.{name} = {value!r}" for name, value in options.items()]))
    path, log = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", tmp_path / "hub.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterhub", "-f", config]
        process = subprocess.Popen(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while "JupyterHub is now running" not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield options["JupyterHub.bind_url"]
    finally:
        process.terminate()
        process.wait(PATIENCE)


def test_two_students_have_their_own_dashboard_and_lesson(browser, hub):
    pages = []
    for name in "first", "second":
        pages.append(page := browser.new_context(viewport={"width": 1366, "height": 768}).new_page())
        page.goto(hub)
        page.get_by_label("Username").fill(name)
        page.get_by_label("Password").fill("any")
        page.get_by_role("button", name="Sign in").click()
        expect(headline(page).first).to_have_text("39.0%")
    slider(pages[0], "Incidence i").press("End")
    expect(headline(pages[0]).first).not_to_have_text("39.0%")
    expect(headline(pages[1]).first).to_have_text("39.0%")
    expect(pages[0].get_by_role("alertdialog")).to_be_hidden()
    for page in pages:
        page.get_by_text("Lessons", exact=True).click()
        with page.context.expect_page() as opened:
            page.get_by_role("link", name=LESSONS[1].title).click()
        lesson = opened.value
        lesson.get_by_label("Your prediction").fill("less than double")
        lesson.get_by_role("button", name="Keep it and try").click()
        expect(headline(lesson.locator(".idm-guided")).first).to_have_text("29.0%")
        page.context.close()
