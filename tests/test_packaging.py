"""What is installed, what an import costs, and whether the manual's examples run."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from helpers.paths import ROOT
from helpers.watching import kernels

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HEADING_OR_BLOCK = re.compile(
    r"^#+ (?P<heading>[^\n]*)|^```(?P<language>\w*)\n(?P<code>.*?)^```", re.M | re.S
)


def name(path):
    return path.relative_to(ROOT).as_posix()


def examples():
    """The Python code under each heading of the manual. A reader may paste any one into a new notebook."""
    for page in PAGES:
        sections = []
        for found in HEADING_OR_BLOCK.finditer(page.read_text(encoding="utf-8")):
            if found["heading"]:
                sections.append((found["heading"], []))
            elif found["language"] == "python":
                sections[-1][1].append(found["code"])
        for heading, blocks in sections:
            if blocks:
                yield pytest.param("\n".join(blocks), id=f"{name(page)}: {heading}")


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("module", ["idm_explore", "idm_explore.cli"])
def test_importing_loads_no_display_or_table_library(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert module in loaded
    assert not {"matplotlib", "ipywidgets", "pandas", "voila"} & set(loaded)


def test_the_wheel_carries_every_file_of_the_package_and_the_notebooks(unpacked_wheel):
    package = [path for path in (ROOT / "idm_explore").rglob("*.*") if path.suffix != ".pyc"]
    expected = [name(path) for path in package]
    expected += [f"idm_explore/{name(path)}" for path in (ROOT / "notebooks").glob("*.ipynb")]
    assert "idm_explore/notebooks/dashboard.ipynb" in expected
    assert [path for path in expected if not (unpacked_wheel / path).exists()] == []
    assert list(unpacked_wheel.glob("*.data/data/share/jupyter/nbconvert/templates/idm-explore/conf.json"))
    (entry_points,) = unpacked_wheel.glob("*.dist-info/entry_points.txt")
    assert "idm-explore = idm_explore.cli:main" in entry_points.read_text()


def test_the_wheel_serves_the_dashboard_outside_the_checkout(unpacked_wheel, launch, page):
    with launch("--no-browser", env={"PYTHONPATH": str(unpacked_wheel)}) as server:
        page.goto(server.url)
        page.wait_for_selector(".idm-chart")
        kernel = kernels(server)[0]
        assert Path(kernel.cwd()).is_relative_to(unpacked_wheel)


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=name)
def test_a_notebook_stores_no_widget_state(path):
    assert "widgets" not in json.loads(path.read_text(encoding="utf-8"))["metadata"]


@pytest.mark.parametrize("script", list(examples()))
def test_the_code_of_a_section_runs_by_itself(script, tmp_path):
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    # A comment that opens with "prints" is a promise.
    for stated in re.findall(r"^print\(.*\)  # prints (.*)$", script, re.MULTILINE):
        assert stated in run.stdout.splitlines()


@pytest.mark.parametrize("path", PAGES, ids=name)
def test_the_links_on_a_page_lead_somewhere(path):
    prose = re.sub(r"```.*?```|`[^`]*`", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []
