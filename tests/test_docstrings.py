"""Shift+Tab is a notebook's manual: each public call says what it takes and gives, with an example that is run."""

import doctest
import inspect
import pkgutil
import re
from importlib import import_module

import pytest

import idm_explore as idm
from idm_explore import course, plots, widgets

PUBLIC = {
    f"{module.__name__}.{name}": value
    for module in (idm, course, plots, widgets)
    for name in module.__all__
    if callable(value := getattr(module, name))
    and not (inspect.isclass(value) and issubclass(value, Exception))
}
FOR_THE_SOLVER = (idm.Mortality, idm.Migration)  # their methods are not in the manual
for path, cls in list(PUBLIC.items()):
    if inspect.isclass(cls) and path.count(".") == 1 and cls not in FOR_THE_SOLVER:
        methods = {name: each for name, each in vars(cls).items() if inspect.isfunction(each)}
        PUBLIC |= {f"{path}.{name}": each for name, each in methods.items() if not name.startswith("_")}
MODULES = [
    each.name for each in pkgutil.walk_packages(idm.__path__, "idm_explore.") if "__main__" not in each.name
]


@pytest.mark.parametrize("path", PUBLIC)
def test_a_public_call_has_parameters_a_result_and_an_example(path):
    call = PUBLIC[path]
    text, signature = inspect.getdoc(call) or "", inspect.signature(call)
    headings = re.findall(r"^(\w+)\n-+$", text, re.M)
    listed = " ".join(re.findall(r"^(\S.*?)(?: : |$)", text.partition("Parameters\n---")[2], re.M))
    missing = [
        name for name in signature.parameters if name != "self" and name not in re.findall(r"\w+", listed)
    ]
    assert missing == []
    assert "Examples" in headings and ">>>" in text
    assert inspect.isclass(call) or signature.return_annotation == "None" or "Returns" in headings


@pytest.mark.parametrize("name", ["idm_explore", *MODULES])
def test_the_examples_give_what_they_print(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(import_module(name), globs={}):  # each imports what it needs
        runner.run(example)
    assert runner.failures == 0
