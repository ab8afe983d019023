"""What a release promises, as data. Run this file at a release to write its record: ``interface.py COMMIT``."""

import argparse
import dataclasses
import inspect
import json
import re
import sys
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[2]
#: The modules that the manual or the Binder settings name. None stands for a module's ``__all__``, if it has one.
MODULES = {
    "idm_explore": None,
    "idm_explore.course": None,
    "idm_explore.plots": None,
    "idm_explore.widgets": None,
    "idm_explore.plots.quantities": None,
    "idm_explore.data.papers": None,
    "idm_explore.data.populations": ["COUNTRIES", "population", "stationary_population"],
    "idm_explore.data.exercises.kinds": ["Mistake", "Numeric", "Pick"],
    "idm_explore.cli.settings": ["jupyter_server"],
    "idm_explore.cli": ["main"],
}


def parameters(function):
    """Each parameter's name, kind and default; "?" stands for a default that is no plain value."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None) else "?"

    return [
        f"{p.name} {p.kind.name} {default(p.default)}"
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """The public methods, properties and fields that a class has from this package."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("idm_explore")]
    found = {field.name: None for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else {}
    for name in {name for base in own for name in vars(base)}:
        member = inspect.getattr_static(cls, name)
        found[name] = parameters(member) if inspect.isfunction(member) else None
    return {name: found[name] for name in sorted(found) if name[0] != "_" or name in ("__init__", "__call__")}


def names():
    """Every public name, with the parameters of a function or the members of a class."""
    found = {}
    for path, listed in MODULES.items():
        module = import_module(path)
        defined = [
            name
            for name, value in vars(module).items()
            if name.isupper()
            and name[0] != "_"
            or name[0] != "_"
            and getattr(value, "__module__", "") == path
        ]
        for name in listed or getattr(module, "__all__", defined):
            value = getattr(module, name)
            if inspect.isclass(value):
                found |= {f"{path}.{name}.{key}": each for key, each in members(value).items()}
            found[f"{path}.{name}"] = parameters(value) if inspect.isfunction(value) else None
    return found


def results():
    """The members of the objects that the public calls return, by the name of their class."""
    import idm_explore as idm

    found, classes = {}, [next(base for base in idm.AgeTable.__mro__ if base.__name__ == "Result")]
    for cls in classes:
        classes += cls.__subclasses__()
        if not re.search(r"\.(studies|explorers)\.", cls.__module__):
            found |= {
                f"{cls.__name__}.{key}": each for key, each in members(cls).items() if key != "__init__"
            }
    return found


def flags():
    """Each option and argument of each command, with the number of values that it takes."""
    from idm_explore.cli import build_parser

    found, parsers = {}, [("", build_parser())]
    for command, parser in parsers:
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                parsers += action.choices.items()
            else:
                for spelling in action.option_strings or [action.dest]:
                    found[f"{command} {spelling}".strip()] = [str(action.nargs), action.required]
    return found


def programs():
    """The code of the manual's pages, of the notebooks, and of the snippets that the tabs hand out."""
    import idm_explore as idm

    found = {}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        found[page.name] = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    for notebook in sorted(ROOT.glob("notebooks/*.ipynb")):
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        found[notebook.name] = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    board = idm.dashboard()
    found |= {f"snippet of {tab}": [board[tab].snippet()] for tab in board.workspace.topics}
    return {name: "\n".join(blocks).splitlines() for name, blocks in found.items() if blocks}


if __name__ == "__main__":
    record = {part.__name__: part() for part in (names, results, flags, programs)}
    text = json.dumps(record, indent=0, ensure_ascii=False) + "\n"
    Path(__file__).with_name(f"{sys.argv[1]}.json").write_text(text, encoding="utf-8")
