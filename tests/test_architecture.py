"""Imports run one way, and the public names are those that the reference lists."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import idm_explore as idm

ROOT = Path(idm.__file__).parent
LAYERS = ["maths", "data", "plots", "widgets", "course", "cli", "__main__"]
FIRST_USED_IN = {
    "matplotlib": "plots",
    "PIL": "plots",
    "ipywidgets": "widgets",
    "voila": "cli",
    "tornado": "cli",
}
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
    if path != ROOT / "__init__.py"
}


def imports(module, at_load=False):
    """The modules that `module` imports: anywhere, or only when it is loaded."""
    path = MODULES[module]
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in tree.body if at_load else ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{source}.{alias.name}" if f"{source}.{alias.name}" in MODULES else source


def test_no_layer_imports_from_a_later_one():
    for module in MODULES:
        for other in imports(module):
            top, _, rest = other.partition(".")
            needed = (
                rest.partition(".")[0] or "cli" if top == "idm_explore" else FIRST_USED_IN.get(top, "maths")
            )
            assert LAYERS.index(needed) <= LAYERS.index(module.split(".")[1]), f"{module} imports {other}"


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(module, at_load=True)) & MODULES.keys() for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.parametrize("name", idm.__all__)
def test_a_public_name_is_documented(name):
    assert getattr(idm, name).__doc__
    assert re.search(
        rf"`{name}[`(]", (Path(__file__).parents[1] / "docs/library.md").read_text(encoding="utf-8")
    )
