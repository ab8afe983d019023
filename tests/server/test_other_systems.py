"""Older libraries, Windows's habits, a user's own Jupyter settings, and a class that arrives at once."""

import json
import mimetypes
import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest
from playwright.sync_api import expect

from helpers.pages import headline, open_tab, slider
from helpers.paths import ROOT
from helpers.visitor import Visitor
from idm_explore.explorers import TOPICS
from idm_explore.server import settings
from idm_explore.server.kernels import PatientKernels

get = build_opener(ProxyHandler({})).open


@pytest.mark.skipif(
    not (os.environ.get("CI") or os.environ.get("IDM_EXPLORE_CLEAN_INSTALL")),
    reason="downloads every dependency: set IDM_EXPLORE_CLEAN_INSTALL=1",
)
def test_the_dashboard_on_the_lowest_declared_versions(page, launch, tmp_path):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = [each.replace(">=", "==").partition(",")[0] for each in declared]
    subprocess.run([sys.executable, "-m", "venv", tmp_path], check=True)
    subprocess.run([tmp_path / "bin/python", "-m", "pip", "install", "--quiet", ROOT, *lowest], check=True)
    with launch("--no-browser", command=[tmp_path / "bin/idm-explore"]) as server:
        page.goto(server.url)
        slider(page, "Incidence i").press("Home")
        expect(headline(page, baseline=True).first).to_have_text("baseline 39.0%")
        for topic in TOPICS:
            expect(open_tab(page, topic.label).locator(".idm-chart").first).to_be_visible()
        expect(page.get_by_role("alert")).to_have_count(0)


@pytest.mark.parametrize("old", ["KernelManager", "MappingKernelManager", "get_kernel_dict"])
def test_encryption_is_asked_for_only_if_every_part_knows_it(old, monkeypatch):
    monkeypatch.setattr(settings, old, lambda: {"metadata": {}})
    assert "transport_encryption" not in settings.pages().MappingKernelManager


def test_thirty_at_once_all_get_their_widgets(launch, shown_peak):
    with launch("--no-browser") as server, ExitStack() as stack, ThreadPoolExecutor(30) as pool:
        visitors = list(pool.map(lambda _: stack.enter_context(Visitor(server.url, patience=200)), range(30)))
        assert all(shown_peak(each) == "39.0%" for each in visitors)
        assert len({each.kernel for each in visitors}) == 30


def test_late_output_is_waited_for_and_an_empty_page_says_so(page, dashboard_url):
    assert settings.pages().VoilaExecutor.iopub_timeout > 120
    page.route(
        dashboard_url,
        lambda route: route.fulfill(
            content_type="text/html", body=route.fetch().text().replace("voila.cell-output+json", "lost")
        ),
    )
    page.goto(dashboard_url)
    expect(page.get_by_text("Reload the page to try again")).to_be_visible()


def test_on_a_hub_idleness_counts_from_the_disconnection():
    kernels, kernel = PatientKernels(), SimpleNamespace(last_activity=datetime.now(UTC) - timedelta(hours=1))
    kernels._kernels["k"] = kernel
    kernels.notify_disconnect("k")
    assert datetime.now(UTC) - kernel.last_activity < timedelta(minutes=1)
    assert "PatientKernels" in (ROOT / "binder/jupyter_server_config.py").read_text()


def test_a_forgotten_page_stops_asking_the_server(page, dashboard_url):
    page.clock.install()
    page.goto(dashboard_url)
    expect(headline(page).first).to_be_visible()
    page.clock.fast_forward("03:00")
    page.wait_for_timeout(500)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.wait_for_timeout(4500)
    assert not [url for url in asked if "no_track_activity" in url]
    with page.expect_request("**/api/kernels/*no_track_activity*"):
        page.mouse.move(5, 5)


def test_scripts_are_scripts_whatever_the_registry_says(monkeypatch):
    monkeypatch.setattr(
        mimetypes.MimeTypes, "read_windows_registry", lambda types: types.add_type("text/plain", ".js")
    )
    monkeypatch.setattr(mimetypes, "knownfiles", [])
    mimetypes.init()
    assert mimetypes.guess_type("voila.js")[0] == "text/plain"
    settings.pages()
    assert mimetypes.guess_type("voila.js")[0] == "text/javascript"


def test_redirected_output_survives_a_western_code_page():
    command, env = (
        [sys.executable, "-m", "idm_explore", "reproduce", "mle"],
        os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert "γ" in subprocess.run(command, env=env, capture_output=True, check=True).stdout.decode()


def test_the_page_limit_fits_windowss_sockets():
    code = (
        "import sys, idm_explore.cli.dashboard as d, importlib; sys.platform = 'win32'; importlib.reload(d); "
        "print(d.MOST_PAGES, d.ROOM['max_pages'])"
    )
    most, default = map(
        int, subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()
    )
    assert 30 <= default <= most and 12 * most + 64 <= 512


@pytest.mark.parametrize(
    "own",
    [
        {"ServerApp": {"preferred_dir": "ELSEWHERE"}},
        {"FileContentsManager": {"root_dir": "ELSEWHERE", "preferred_dir": "ELSEWHERE"}},
        {"ServerApp": {"contents_manager_class": "not_installed.Manager"}},
    ],
    ids=range(3),
)
def test_lab_shows_the_course_whatever_the_user_has_set(own, launch, tmp_path):
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(own).replace("ELSEWHERE", str(tmp_path)))
    with launch("lab", "--no-browser", env={"JUPYTER_CONFIG_DIR": str(tmp_path)}) as server:
        token = server.log.read_text().split("token=")[1].split()[0]
        assert "00-start-here.ipynb" in get(f"{server.url}api/contents?token={token}").read().decode()
