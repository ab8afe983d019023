"""The ``idm-explore`` command, run as a user runs it."""

import json
import signal
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

import idm_explore as idm
from helpers.watching import eventually, get, kernels, posix_only, process_of
from idm_explore.cli import build_parser, dashboard, lab, main
from idm_explore.course.lessons import LESSONS, answer_key
from idm_explore.server.resources import NOTEBOOKS

# Serves a notebook of the test's own with the real settings, but culls within seconds.
QUICK_CULLING = """
import pathlib
from idm_explore.cli import main
from idm_explore.server import app as server

def settings(notebook, *options, real=server.settings):
    config = real(pathlib.Path("page.ipynb").resolve(), *options)
    config.MappingKernelManager.update(cull_idle_timeout=7, cull_interval=1)
    return config

server.settings = settings
main()
"""
UPLOAD_PAGE = """
import ipywidgets
upload, label = ipywidgets.FileUpload(), ipywidgets.Label("waiting")
upload.observe(lambda change: setattr(label, "value", f"{len(change.new[0].content)} bytes"), "value")
ipywidgets.VBox([upload, label])
"""


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


@pytest.mark.parametrize(
    ("option", "expected"), [("--version", f"idm-explore {idm.__version__}\n"), ("--help", "--no-browser")]
)
def test_help_and_version(option, expected, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([option])
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize("port", ["http", "-1", "65536", "80.5", ""])
def test_an_invalid_port_is_named(port, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--port", port])
    message = capsys.readouterr().err.splitlines()[-1]
    assert all(part in message for part in (repr(port), "not a port", "whole number", "0 to 65535"))


def test_a_busy_port_that_was_asked_for_is_refused(busy_port, capsys):
    assert main(["--port", str(busy_port)]) == 1
    message = capsys.readouterr().err
    assert all(part in message for part in ("cannot use", f"port {busy_port}", "another", "--port"))


def test_a_busy_default_port_gives_way_to_another_on_loopback(busy_port, monkeypatch):
    monkeypatch.setattr(dashboard, "DEFAULT_PORTS", [busy_port])
    with dashboard.listen(None) as listener:
        host, port = listener.getsockname()
    assert host == "127.0.0.1" and port != busy_port


@pytest.mark.parametrize("words", ["--port 5 --no-browser lab", "lab --port 5 --no-browser"])
def test_options_count_before_and_after_the_command(words):
    arguments = build_parser().parse_args(words.split())
    assert (arguments.port, arguments.no_browser, arguments.run) == (5, True, lab.run)


def test_lab_copies_what_is_missing_and_replaces_nothing(tmp_path):
    names = [lesson.notebook for lesson in LESSONS[:3]]
    assert lab.copy_missing(names, tmp_path / "new/course") == 3
    edited, deleted, _ = (tmp_path / "new/course" / name for name in names)
    edited.write_text("my notes")
    deleted.unlink()
    assert lab.copy_missing(names, tmp_path / "new/course") == 1
    assert edited.read_text() == "my notes" and deleted.read_bytes() == (NOTEBOOKS / names[1]).read_bytes()


@pytest.mark.parametrize(("folder", "cause"), [("file", "is a file"), ("file/course", "cannot be copied")])
def test_lab_refuses_what_cannot_be_a_folder(tmp_path, capsys, folder, cause):
    (tmp_path / "file").write_text("mine")
    assert main(["lab", str(tmp_path / folder), "--port", "0"]) == 1
    assert cause in capsys.readouterr().err and (tmp_path / "file").read_text() == "mine"


def test_the_answer_key_goes_to_a_file_or_the_screen(tmp_path, capsys):
    assert main(["answers", "-o", str(tmp_path / "key.md")]) == main(["answers"]) == 0
    assert (tmp_path / "key.md").read_text(encoding="utf-8") == capsys.readouterr().out == answer_key()
    assert main(["answers", "-o", str(tmp_path / "missing/key.md")]) == 1
    assert "cannot be written" in capsys.readouterr().err


@posix_only
def test_the_browser_is_sent_to_the_printed_address(launch, tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
    browser.chmod(0o755)
    with launch(env={"BROWSER": str(browser)}) as server:
        assert eventually(lambda: opened.exists() and opened.read_text().strip() == server.url)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_stops_the_server_and_leaves_nothing(launch, tmp_path, name):
    with launch("--no-browser", env={"TMPDIR": str(tmp_path)}) as server:
        assert get(server.url)[0] == 200
        started = kernels(server)
        server.process.send_signal(getattr(signal, name))
        assert server.process.wait(60) == 0
    assert started and not any(kernel.is_running() for kernel in started)
    assert not list(tmp_path.iterdir())
    assert "Traceback" not in server.log.read_text()


@posix_only
def test_stopping_while_a_kernel_starts_is_as_quiet(launch):
    with launch("--no-browser") as server, closing(HTTPConnection(urlsplit(server.url).netloc)) as visitor:
        visitor.request("GET", "/")
        assert eventually(lambda: kernels(server), pause=0.001)
    assert server.process.returncode == 0
    assert "Ctrl-C" in server.log.read_text().splitlines()[-1]  # nothing follows the greeting


def test_the_users_kernels_and_voila_settings_are_ignored(launch, tmp_path):
    kernel = tmp_path / "kernels" / "python3"
    kernel.mkdir(parents=True)
    broken = {"argv": ["no-such-python"], "display_name": "Gone", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(broken))
    (tmp_path / "voila.json").write_text(json.dumps({"Voila": {"base_url": "/elsewhere/"}}))
    env = dict.fromkeys(["JUPYTER_PATH", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"], str(tmp_path))
    with launch("--no-browser", env=env, cwd=tmp_path) as server:
        status, html = get(server.url)
        assert kernels(server)[0].cmdline()[0] == sys.executable
    assert status == 200 and "application/vnd.jupyter.widget-view+json" in html


@pytest.mark.parametrize(
    "path",
    [
        "/other.ipynb",
        "/voila/files/dashboard.ipynb",
        "/voila/tree",
        "/voila/api/contents",
        "/00-start-here.ipynb/x",
    ],
)
def test_no_file_or_listing_is_served(dashboard_url, path):
    status, html = get(dashboard_url, path)
    assert status == 404 and "no such page" in html and "https://" not in html


def test_a_request_addressed_to_another_name_is_refused(dashboard_url):
    assert get(dashboard_url, Host="another-name.invalid")[0] == 403


def test_the_page_loads_from_this_server_alone(dashboard_url, page):
    requested, errors = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard_url + "?template=lab")
    page.wait_for_selector("#idm-loading", state="detached")
    assert page.locator(".jupyter-widgets").count() > 0
    page.wait_for_selector(".idm-chart")
    assert "illness-death model" in page.title()
    assert page.locator(".jp-OutputArea-output").first.bounding_box()["width"] == 1366
    assert [url for url in requested if not url.startswith((dashboard_url, "blob:", "data:"))] == []
    assert errors == []


def test_an_idle_page_takes_a_large_upload_and_a_closed_one_is_culled(launch, page, tmp_path):
    cell = {
        "cell_type": "code",
        "metadata": {},
        "execution_count": None,
        "outputs": [],
        "source": UPLOAD_PAGE,
    }
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    (tmp_path / "page.ipynb").write_text(json.dumps(notebook))
    (tmp_path / "large.csv").write_bytes(b"0" * 15_000_000)
    with launch("--no-browser", command=[sys.executable, "-c", QUICK_CULLING], cwd=tmp_path) as server:
        page.goto(server.url)
        page.get_by_text("waiting").wait_for()
        page.wait_for_timeout(9000)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button").click()
        chooser.value.set_files(tmp_path / "large.csv")
        page.get_by_text("15000000 bytes").wait_for()
        kernel_id = json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]
        own = process_of(server, kernel_id)
        spare = set(kernels(server)) - {own}
        page.close()
        assert eventually(lambda: not own.is_running())
        page.context.new_page().wait_for_timeout(2000)
        assert len(spare) == 2 and all(kernel.is_running() for kernel in spare)
