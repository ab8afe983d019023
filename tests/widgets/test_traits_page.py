"""Links, observers, layouts, two views and closing, in each of the three front ends."""

import socket
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from helpers.lesson_page import start_notebook
from helpers.pages import slider

CELL = """
import ipywidgets as widgets
import idm_explore as idm

town = idm.explore("migration", layout=widgets.Layout(width="700px"))
stock, told, close = widgets.FloatSlider(3, max=10), widgets.Label("0 results"), widgets.Button(description="End it")
results = []

def count(change):
    results.append(change.new)
    told.value = f"{len(results)} results, the last at {town.immigration:g}"

widgets.link((stock, "value"), (town, "immigration"))
town.observe(count, "result")
close.on_click(lambda _: town.close())
widgets.VBox([stock, told, close, town, widgets.HBox([town, widgets.Label("Beside it")])])
"""
FRONT_ENDS = {
    "lab": (["jupyterlab", "--ip=127.0.0.1", "--allow-root"], "lab/tree/one.ipynb"),
    "notebook": (["notebook", "--ip=127.0.0.1", "--allow-root"], "notebooks/one.ipynb"),
    "voila": (["voila", "--Voila.ip=127.0.0.1", "--template=lab", "one.ipynb"], ""),
}


@pytest.mark.parametrize("front_end", FRONT_ENDS)
def test_a_stock_slider_drives_two_views_and_an_observer_follows(front_end, page, launch, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "one.ipynb")
    (module, *options), route = FRONT_ENDS[front_end]
    env = {"JUPYTER_TOKEN": "secret", "JUPYTER_CONFIG_DIR": str(tmp_path), "JUPYTER_DATA_DIR": str(tmp_path)}
    page.route("https://**", lambda request: request.abort())  # Voilà's own template links fonts
    with socket.socket() as probe:  # Voilà cannot choose a free port itself
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with launch(
        "--no-browser", *options, command=[sys.executable, "-m", module], port=port, env=env, cwd=tmp_path
    ) as server:
        page.goto(f"{server.url}{route}?token=secret")
        if route:
            start_notebook(page, server)
        views = page.locator(".idm-root")
        expect(views.locator(".idm-chart")).to_have_count(8)
        first, second = views.all()
        assert first.bounding_box()["width"] == second.bounding_box()["width"] == 700

        page.locator(
            ".noUi-base"
        ).click()  # in its middle; Notebook 7 takes the arrow keys from a stock slider
        expect(page.get_by_text("1 results, the last at 5")).to_be_attached()
        for view in first, second:
            expect(slider(view, "Immigration φ₊")).to_have_value("5")
        slider(second, "Immigration φ₊").press("End")
        expect(page.get_by_text("2 results, the last at 10")).to_be_attached()
        expect(page.locator(".widget-readout")).to_have_text("10.00")
        expect(slider(first, "Immigration φ₊")).to_have_value("10")

        ids = page.locator(".idm-root [id]").evaluate_all("all => all.map((each) => each.id)")
        assert len(ids) == len(set(ids))
        second.locator("label").filter(has_text="How ill immigrants are").click()
        expect(slider(second, "How ill immigrants are OR₊")).to_be_focused()
        second.get_by_role("button", name="Glossary").click()
        expect(second.get_by_role("dialog")).to_be_visible()
        page.keyboard.press("Escape")

        page.get_by_role("button", name="End it").click()
        expect(views).to_have_count(0)
