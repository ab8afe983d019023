"""The explorer in JupyterLab, in its dark theme."""

import json
import sys

import nbformat
from playwright.sync_api import expect

LAB = (sys.executable, "-m", "jupyterlab", "--ip", "127.0.0.1", "--allow-root", "--expose-app-in-browser")
LAB += ("--LabApp.extension_manager=readonly",)


def test_two_explorers_in_one_notebook(page, launch, tmp_path):
    cells = ["import idm_explore as idm\nidm.explore()", "idm.explore()"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "two.ipynb")
    settings = tmp_path / "home/lab/user-settings/@jupyterlab"
    for name, values in {
        "apputils-extension/themes": {"theme": "JupyterLab Dark"},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        (settings / name).parent.mkdir(parents=True, exist_ok=True)
        (settings / f"{name}.jupyterlab-settings").write_text(json.dumps(values))
    env = {"JUPYTER_CONFIG_DIR": str(tmp_path / "home"), "JUPYTER_TOKEN": "test"}

    with launch("--no-browser", command=LAB, env=env, cwd=tmp_path) as server:
        page.goto(f"{server.url}lab/tree/two.ipynb?token=test")
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(page.locator(".idm-moving")).to_have_count(12)
        first, second = page.locator(".idm-root").all()
        first.get_by_role("slider", name="Incidence i", exact=True).press("End")
        expect(first.locator("dd small").first).to_have_text("baseline 39.0%")
        expect(second.locator("dd b").first).to_have_text("39.0%")
        expect(first.locator("h2")).to_have_css("color", "rgb(255, 255, 255)")
        first.get_by_role("button", name="Keep and share").click()
        with page.expect_download() as download:
            first.get_by_role("link", name="Numbers (CSV)").click()
        assert download.value.suggested_filename == "overview.csv"
