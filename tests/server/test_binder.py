"""What Binder does with ``binder/``: install, run postBuild, and serve under a prefix with a token."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from helpers.paths import ROOT
from idm_explore.course.lessons import LESSONS
from idm_explore.server.resources import JUPYTER_DATA

PREFIX = "user/someone-1a2b/"
pytestmark = pytest.mark.skipif(os.name != "posix", reason="postBuild is a shell script")


@pytest.fixture(params=["this environment", "clean install"])
def image(request, tmp_path):
    """A copy of the repository after the build: its folder, its Python and its environment variables."""
    clean = request.param == "clean install"
    if clean and not (os.environ.get("CI") or os.environ.get("IDM_EXPLORE_CLEAN_INSTALL")):
        pytest.skip("downloads every dependency: set IDM_EXPLORE_CLEAN_INSTALL=1")
    home, python = tmp_path / "home", sys.executable
    shutil.copytree(ROOT, home, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    env = {"JUPYTER_CONFIG_DIR": str(home / ".jupyter"), "JUPYTER_DATA_DIR": str(home / ".data")}
    if clean:
        subprocess.run([python, "-m", "venv", tmp_path / "venv"], check=True)
        python = tmp_path / "venv/bin/python"
        install = [python, "-m", "pip", "install", "--quiet", "-r", "binder/requirements.txt"]
        subprocess.run(install, cwd=home, check=True)
    else:
        env["JUPYTER_PATH"] = str(JUPYTER_DATA)  # an editable install has only an old copy of the template
    subprocess.run(["bash", "binder/postBuild"], cwd=home, env=os.environ | env, check=True)
    return home, python, env | {"JUPYTER_TOKEN": "secret"}


def test_both_launch_links_work_under_a_prefix(browser, image, launch, offline_page):
    home, python, env = image
    page = offline_page
    command = [Path(python).with_name("jupyter-lab"), "--ip=127.0.0.1", "--allow-root"]
    options = ["--no-browser", f"--ServerApp.base_url=/{PREFIX}"]
    with launch(*options, command=command, env=env, cwd=home) as server:
        pages = f"{server.url}{PREFIX}voila/render/notebooks/"
        page.goto(f"{pages}dashboard.ipynb?token=secret")
        expect(page.locator(".idm-moving:visible")).to_have_count(6)
        page.get_by_text("Lessons", exact=True).click()
        with page.context.expect_page() as opened:
            page.get_by_role("link", name=LESSONS[1].title).click()
        lesson = opened.value
        expect(lesson).to_have_url(pages + LESSONS[1].notebook)
        expect(lesson.locator("mjx-container").first).to_be_visible()
        expect(lesson.locator(".idm-moving").first).to_be_visible()
        lesson.locator(f'a[href="{LESSONS[2].notebook}"]').last.click()
        expect(lesson.get_by_role("heading", name=LESSONS[2].title, level=1)).to_be_visible()
        lesson.get_by_role("link", name="← Dashboard").click()
        expect(lesson.locator(".idm-tabs")).to_be_visible()

        page.goto(f"{server.url}{PREFIX}lab/tree/notebooks/{LESSONS[0].notebook}")
        expect(page.get_by_role("heading", name=LESSONS[0].title, level=1)).to_be_visible()
        expect(page.get_by_text("| Idle")).to_be_visible()  # Jupyter cannot stop while a kernel starts
