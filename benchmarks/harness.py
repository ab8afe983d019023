"""Servers, a browser and a stopwatch in the page, for the benchmarks that need them."""

import shutil
import socket
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import sync_playwright

from idm_explore.server import resources, settings

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from helpers import programs  # noqa: E402
from helpers.visitor import Visitor as Visitor  # noqa: E402

PATIENCE = 30  # seconds to wait for a page
PLOT = ".idm-moving"
NOTEBOOKS = {
    "slider": "import ipywidgets\nipywidgets.FloatSlider()",
    "interact": """
import matplotlib.pyplot as plt, numpy as np
from ipywidgets import interact

@interact(k=(1, 1000))
def plot(k=1):
    x = np.linspace(0, 100, 100)
    for n, ax in enumerate(plt.subplots(2, 2, figsize=(10, 6))[1].flat):
        ax.plot(x, np.sin(x * k / 1000 + n))
    plt.show()
""",
}


def server(*options, module="idm_explore"):
    """Run ``python -m module`` on a free loopback port, which plain Voilà cannot find for itself."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    return programs.launch("--no-browser", *options, command=[sys.executable, "-m", module], port=port)


@contextmanager
def chromium():
    """A browser that can reach loopback only."""
    executable = programs.find_chromium() or sys.exit(programs.NO_CHROMIUM)
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=flags)


def open_page(browser, url, ready=PLOT, attempts=1):
    """Open `url` as a new visitor; return the page, and the seconds until `ready` was on it.

    The page has ``stopwatch`` (see stopwatch.js). One that hangs is tried `attempts` times in all.
    """
    for remaining in reversed(range(attempts)):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(1000 * PATIENCE / (2 if remaining else 1))
        page.add_init_script(path=Path(__file__).with_name("stopwatch.js"))
        try:
            page.goto(url, wait_until="commit")
            shown = page.wait_for_function(
                """ready => document.querySelector(ready)?.getBoundingClientRect().height
                    && [...document.images].every(image => image.complete) && performance.now()""",
                arg=ready,
            )
            return page, shown.json_value() / 1000
        except PageTimeout:
            page.close()
            if not remaining:
                raise


@contextmanager
def plain_voila():
    """Voilà with our template and extensions but no warm kernels; gives a notebook's address by name."""
    resources.prefer_own_jupyter_data()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(resources.NOTEBOOKS / resources.DASHBOARD, folder)
        for name, code in NOTEBOOKS.items():
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
            nbformat.write(notebook, Path(folder, f"{name}.ipynb"))
        extensions = settings.pages().VoilaConfiguration.extension_allowlist
        options = [f"--VoilaConfiguration.extension_allowlist={name}" for name in extensions]
        options += [
            "--VoilaExecutor.startup_timeout=300",
            "--VoilaExecutor.iopub_timeout=300",
        ]  # or it loses pages
        with server(folder, "--Voila.ip=127.0.0.1", "--template=idm-explore", *options, module="voila") as s:
            yield lambda name: f"{s.url}voila/render/{name}.ipynb"
