"""Imports run one way, and the public names are those that the reference lists."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

import idm_explore as idm
from helpers.paths import ROOT

PACKAGE = ROOT / "idm_explore"
LAYERS = [
    "model",
    "methods",
    "tables",
    "data",
    "scenarios",
    "reproduction",
    "plots",
    "widgets",
    "explorers",
    "course",
    "server",
    "cli",
]
FIRST_USED_IN = {
    "matplotlib": "plots",
    "PIL": "plots",
    "ipywidgets": "widgets",
    "voila": "server",
    "tornado": "server",
}
RELEASED_PATHS = {
    f"idm_explore.data.{name}" for name in ("exercises.kinds", "scenarios", "scenario_settings")
}
BUILT_IN = "idm_explore.built_in"  # it looks the tabs up lazily
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.glob("*/**/*.py")
}


def imports(module):
    """The modules that `module` imports anywhere, even in a function or for types alone."""
    path = MODULES[module]
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                whole = f"{source}.{alias.name}"
                yield whole if whole in MODULES or whole == BUILT_IN else source


def test_no_layer_imports_from_a_later_one():
    for module in MODULES.keys() - RELEASED_PATHS:
        for other in imports(module):
            if other == BUILT_IN or (other == "idm_explore" and module.endswith("recipe")):
                continue
            top, _, rest = other.partition(".")
            needed = (
                rest.partition(".")[0] or "cli" if top == "idm_explore" else FIRST_USED_IN.get(top, "model")
            )
            assert LAYERS.index(needed) <= LAYERS.index(module.split(".")[1]), f"{module} imports {other}"


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(module)) & MODULES.keys() for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_tab_imports_from_another():
    for module in MODULES:
        if (parts := module.split("."))[1] == "explorers" and len(parts) > 3:
            others = [
                other.split(".") for other in imports(module) if other.startswith("idm_explore.explorers.")
            ]
            assert {other[2] for other in others if len(other) > 3} <= {parts[2]}, module


def test_the_tests_mirror_the_package():
    assert {module.split(".")[1] for module in MODULES} == set(LAYERS)
    assert [layer for layer in LAYERS if not list((ROOT / "tests" / layer).glob("test_*.py"))] == []


@pytest.mark.parametrize("name", idm.__all__)
def test_a_public_name_is_documented(name):
    assert getattr(idm, name).__doc__
    assert re.search(rf"`{name}[`(]", (ROOT / "docs/library.md").read_text(encoding="utf-8"))
