"""``idm-explore lab``, in JupyterLab's dark theme."""

import json
import re
import shutil
import sys
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

from helpers.lesson_page import answer_wrongly_rightly_and_reveal, in_view, start_notebook
from helpers.pages import headline, settled, slider
from helpers.paths import ROOT
from helpers.relay import Relay, without_jupyters_retry
from helpers.watching import eventually
from idm_explore.course.lessons import LESSONS

EXPLORE = "import idm_explore as idm\nidm.explore()"


@pytest.fixture
def lab(launch, tmp_path):
    """The command, for a user whose own Jupyter settings must not decide where or how it listens."""
    home = tmp_path / "home"
    for name, values in {
        "lab/user-settings/@jupyterlab/apputils-extension/themes.jupyterlab-settings": {
            "theme": "JupyterLab Dark"
        },
        "jupyter_server_config.json": {
            "IdentityProvider": {"token": ""},
            "ServerApp": {"base_url": "/mine/"},
        },
        "kernels/python3/kernel.json": {
            "argv": ["no-such-python"],
            "display_name": "Gone",
            "language": "python",
        },
    }.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(json.dumps(values))
    env = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"], str(home))
    with launch("lab", "my course", "--no-browser", env=env, cwd=tmp_path) as server:
        server.start, server.folder = re.search(r"http\S+", server.log.read_text())[0], tmp_path / "my course"
        yield server
    assert server.process.returncode == 0


def run_all(page):
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()


def test_the_course_opens_on_its_first_lesson_and_works_offline(offline_page, lab):
    page = offline_page
    assert {path.name for path in lab.folder.iterdir()} == {
        "dashboard.ipynb",
        *(each.notebook for each in LESSONS),
    }
    assert page.request.get(f"{lab.url}api/contents").status == 403
    server = psutil.Process(lab.process.pid)
    listening = [tuple(each.laddr) for each in server.net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(lab.url).port)]

    for route in "tree", f"notebooks/{LESSONS[0].notebook}":  # Notebook 7 is installed too
        assert page.request.get(f"{lab.url}{route}?{urlsplit(lab.start).query}").status == 200
    page.goto(lab.start)
    expect(page.get_by_role("heading", name=LESSONS[0].title, level=1)).to_be_visible()
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    settings = json.loads(page.locator("#jupyter-config-data").text_content())
    assert settings["news"] == {"disabled": True} and not settings["extensionManager"]["can_install"]
    page.locator(f'a[href*="{LESSONS[1].notebook}"]').first.click()
    expect(page.get_by_role("heading", name=LESSONS[1].title, level=1)).to_be_visible()
    notebook = page.locator(".jp-NotebookPanel").last
    for stored in ".jp-RenderedImage img", "mjx-container":  # nothing has run yet
        in_view(notebook.locator(stored).first)
    run_all(page)
    expect(page.locator(".idm-exercise")).to_have_count(len(LESSONS[1].warm_up) + len(LESSONS[1].exercises))
    answer_wrongly_rightly_and_reveal(page, LESSONS[1])
    assert {kernel.cmdline()[0] for kernel in server.children()} == {sys.executable}


def run_notebook(page, lab, *cells, through=None):
    """Open a new notebook of these cells, at the server's address or ``through`` another, and run it."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.folder / "mine.ipynb")
    page.goto(lab.start.replace(LESSONS[0].notebook, "mine.ipynb").replace(lab.url, through or lab.url))
    run_all(page)


def test_two_explorers_in_one_notebook(page, lab):
    run_notebook(page, lab, EXPLORE, "idm.explore()")
    expect(page.locator(".idm-moving")).to_have_count(12)
    first, second = page.locator(".idm-root").all()
    first.get_by_role("slider", name="Incidence i", exact=True).press("End")
    expect(headline(first, "Highest prevalence", baseline=True)).to_have_text("baseline 39.0%")
    expect(headline(second, "Highest prevalence")).to_have_text("39.0%")
    first.locator(".idm-card").last.scroll_into_view_if_needed()
    expect(first.get_by_role("slider", name="Relative mortality R", exact=True)).to_be_in_viewport()
    expect(first.locator("h2").first).to_have_css("color", "rgb(255, 255, 255)")
    first.get_by_role("button", name="Keep and share").click()
    with page.expect_download() as download:
        first.get_by_role("link", name="Numbers (CSV)").click()
    assert download.value.suggested_filename == "overview.csv"


def test_our_controls_keep_their_keys_and_jupyter_its_commands(page, lab):
    run_notebook(page, lab, "import idm_explore as idm\nidm.explore('data')", "idm.explore()")
    text, level = page.locator(".idm-open textarea"), slider(page, "Incidence i")
    text.click()
    page.keyboard.type("a b\ndd m")  # each of these letters is also a command
    expect(text).to_have_value("a b\ndd m")
    page.keyboard.press("Control+z")
    expect(text).not_to_have_value("a b\ndd m")
    text.fill("")

    for key in "ArrowUp", "ArrowUp", "ArrowDown", "b":
        level.press(key)
    expect(headline(page, "Highest prevalence", baseline=True)).to_have_text("baseline 39.0%")
    expect(level).to_have_value("1.05")
    expect(page.locator(".jp-CodeCell")).to_have_count(2)
    page.keyboard.press("Control+s")
    saved = lab.folder / "mine.ipynb"
    assert eventually(lambda: "widget-view" in saved.read_text())
    page.get_by_role("button", name="Pin as baseline").press("Space")
    expect(headline(page, "Highest prevalence", baseline=True)).to_have_text("as the baseline")

    level.press("Shift+Enter")
    expect(page.locator(".jp-InputPrompt").nth(1)).to_have_text("[3]:")
    expect(level).to_have_value("1")
    text.click()
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".jp-InputPrompt").first).to_have_text("[4]:")


@pytest.mark.parametrize("restarted", ["here", "elsewhere"])
def test_after_a_restart_it_says_to_run_the_cell_again(page, lab, restarted):
    run_notebook(page, lab, EXPLORE)
    level, advice = slider(page, "Incidence i"), page.get_by_text("Run this cell again")
    level.press("ArrowRight")
    settled(page)
    expect(advice).to_have_count(0)
    if restarted == "here":
        page.get_by_role("menuitem", name="Kernel", exact=True).click()
        page.get_by_text("Restart Kernel…", exact=True).click()
        page.locator(".jp-Dialog .jp-mod-accept").click()
    else:
        query = urlsplit(lab.start).query
        (kernel,) = page.request.get(f"{lab.url}api/kernels?{query}").json()
        assert page.request.post(f"{lab.url}api/kernels/{kernel['id']}/restart?{query}").ok
        level.press("ArrowRight")
    expect(advice).to_be_in_viewport()
    level.press("End")
    run_all(page)
    expect(level).to_have_value("1")
    level.press("End")
    expect(headline(page, "Highest prevalence", baseline=True)).to_have_text("baseline 39.0%")
    expect(advice).to_have_count(0)


def test_an_explorer_carries_on_as_soon_as_the_server_is_back(page, lab):
    without_jupyters_retry(page)
    with Relay(lab.url) as relay:
        run_notebook(page, lab, EXPLORE, through=relay.url)
        expect(headline(page, "Highest prevalence")).to_have_text("39.0%")
        with relay.gap("refused"):
            slider(page, "Incidence i").fill("3")  # JupyterLab's own dialog about the gap may take the keys
            expect(page.get_by_text("No answer from Python yet")).to_be_visible()
            page.wait_for_function("window.retryDropped")
        expect(headline(page, "Highest prevalence", baseline=True)).to_have_text("baseline 39.0%")
        expect(page.get_by_text("Run this cell again")).to_have_count(0)


def test_an_explorer_in_notebook_7_under_the_settings_of_binder_and_the_hub(offline_page, launch, tmp_path):
    page = offline_page
    shutil.copy(ROOT / "binder/jupyter_server_config.py", tmp_path)
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("import idm_explore as idm\nidm.explore()")]
    )
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "one.ipynb")
    command = [sys.executable, "-m", "notebook", "--ip=127.0.0.1", "--allow-root"]
    env = {"JUPYTER_TOKEN": "secret", "JUPYTER_CONFIG_DIR": str(tmp_path), "JUPYTER_DATA_DIR": str(tmp_path)}
    with launch("--no-browser", command=command, env=env, cwd=tmp_path) as server:
        assert page.goto(f"{server.url}notebooks/one.ipynb?token=secret").status == 200
        start_notebook(page, server)
        page.get_by_role("slider", name="Incidence i", exact=True).press("ArrowRight")
        expect(headline(page, "Highest prevalence", baseline=True)).to_have_text("baseline 39.0%")
