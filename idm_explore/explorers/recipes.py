"""A tab's ``recipe.py`` works out its headline numbers with the public library. Its snippet is that very code.

A recipe is a function whose result has ``numbers``, a dict by the headlines' labels, in the library's units. The
snippet holds its source and that of all it uses, without decorators: those may only save time. So a result is a
``NamedTuple``, not a dataclass.
"""

from __future__ import annotations

import ast
import dis
import inspect
import math
import sys
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, wraps
from pprint import pformat
from types import CodeType, ModuleType
from typing import Any, NamedTuple, ParamSpec, TypeVar

from idm_explore.plots import Quantity
from idm_explore.plots.units import AS_IT_IS, Unit
from idm_explore.scenarios.scenario import Scenario, scenario_code
from idm_explore.widgets.headlines import Headline

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_SAVE_FIRST = "# First press “Save scenario”. Its file holds the rates as tables, so a last digit may differ."
SAVE_TABLES_FIRST = "# Save any pasted table or DataFrame under the name used here.\n"
_LOOK_UPS = ("LOAD_GLOBAL", "LOAD_NAME")


@dataclass(frozen=True)
class Code:
    """An argument of a recipe, as the Python that makes it."""

    text: str


@dataclass(frozen=True)
class RecipeHeadline(Headline):
    """A headline whose value is ``factor`` times the recipe's number."""

    factor: float = 1


def headline(
    label: str,
    format: str,
    quantity: Quantity | None = None,
    unit: Unit = AS_IT_IS,
    digits: int | None = None,
    whom: Callable[[Any], str] | None = None,
    what: Callable[[Any], str] | None = None,
) -> RecipeHeadline:
    """Return the headline of ``result.numbers[label]``, or of a dash while there is no such number.

    ``format`` writes the number, and the ``unit`` adds its words. A percentage needs neither words nor factor, since
    a format such as ``"{:.1%}"`` has both.
    """
    factor = 1.0
    if unit.words not in ("", "%"):
        factor, format = unit.factor, f"{format} {unit.words}"
    rare = (unit.if_rare.factor / factor, unit.if_rare.words) if unit.if_rare else None
    return RecipeHeadline(
        label,
        lambda result: factor * result.numbers.get(label, math.nan),
        format,
        quantity,
        digits,
        rare,
        whom,
        what,
        factor,
    )


def faster(
    quick: Callable[Arguments, Value],
) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Let the tab take one step of a recipe by a ``quick`` way that is not public. The snippet keeps the plain one."""

    def decorate(plain: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(plain)
        def step(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            return quick(*arguments, **keywords)

        return step

    return decorate


def snippet(
    recipe: Callable[..., object], headlines: Sequence[RecipeHeadline], /, **arguments: object
) -> str:
    """Return a program that calls ``recipe`` with these arguments, and prints the headline ``numbers``.

    An argument is plain data, a `Scenario`, or `Code`.
    """
    inputs = [f"{name} = {_written(value)}" for name, value in arguments.items()]
    if any(isinstance(value, Scenario) and not _given_by_name(value) for value in arguments.values()):
        inputs.insert(0, _SAVE_FIRST)
    call = ", ".join(f"{name}={name}" for name in arguments)
    ending = [
        f"result = {recipe.__name__}({call})",
        "numbers = {label: float(value) for label, value in result.numbers.items()}",
    ]
    if factors := {each.label: each.factor for each in headlines if each.factor != 1}:
        units = ", ".join(dict.fromkeys(each.unit for each in headlines if each.factor != 1))
        ending += [
            f"# From the library's units to: {units}.",
            f"factors = {_written(factors)}",
            "numbers = {label: value * factors.get(label, 1) for label, value in numbers.items()}",
        ]
    imports, definitions = _source(recipe, tuple(arguments))
    beginning = [imports, "", "# What the page is set to. The rest is the code that the page runs.", *inputs]
    return "\n\n\n".join(["\n".join(beginning), definitions, "\n".join([*ending, "print(numbers)\n"])])


def _given_by_name(scenario: Scenario) -> bool:
    return isinstance(scenario.settings["scenario"], str)


def _written(value: object) -> str:
    if isinstance(value, Scenario):
        return scenario_code(value.settings)
    if isinstance(value, Code):
        return value.text
    if isinstance(value, dict) and value:
        entries = [f"    {name!r}: {_written(entry)}," for name, entry in value.items()]
        return "\n".join(["{", *entries, "}"])
    return pformat(value, width=100, compact=True)


@cache
def _source(recipe: Callable[..., object], variables: tuple[str, ...]) -> tuple[str, str]:
    """Return the imports and definitions that ``recipe`` needs, each after those that it uses.

    The snippet's own ``variables`` stand beside them, so they must not take the name of any.
    """
    imports, definitions = {"import idm_explore as idm"}, []
    meanings: dict[str, object] = {name: object() for name in (*variables, "result", "numbers", "factors")}

    def include(module: ModuleType, name: str) -> None:
        found = _statements(inspect.getsource(module)).get(name)
        if found is None or name not in vars(module):  # one of Python's own
            return
        meaning = vars(module)[name]
        if name in meanings:
            if meanings[name] is not meaning:
                raise NameError(
                    f"{name} would mean two things in the snippet of {recipe.__name__}. Rename one."
                )
            return
        statement, text = found
        if isinstance(statement, ast.ImportFrom) and (statement.module or "").endswith("recipe"):
            include(sys.modules[statement.module or ""], name)
            return
        meanings[name] = meaning
        _refuse_private_imports(statement, name)
        if isinstance(statement, ast.Import | ast.ImportFrom):
            imports.add(text)
        else:
            for used in _globals_read(text):
                include(module, used)
            definitions.append(text)

    include(sys.modules[recipe.__module__], recipe.__name__)
    head = "from __future__ import annotations\n\n" + "\n".join(sorted(imports))
    return head, "\n\n\n".join(dict.fromkeys(definitions))


def _refuse_private_imports(statement: ast.stmt, name: str) -> None:
    """The only way into the package is ``import idm_explore as idm``, also within a function."""
    for node in ast.walk(statement):
        if isinstance(node, ast.ImportFrom):
            private = [node.module] if (node.module or "").startswith("idm_explore") else []
        elif isinstance(node, ast.Import):
            private = [alias.name for alias in node.names if alias.name.startswith("idm_explore.")]
        else:
            continue
        if private:
            raise ImportError(
                f"A recipe needs {private[0]} for {name}. Use a public call of idm, or make it an argument."
            )


def _globals_read(text: str) -> list[str]:
    """Return the names that running this code looks up in its module. Types are not looked up."""
    names = []
    codes = [compile(f"from __future__ import annotations\n{text}", "recipe", "exec")]
    for code in codes:  # which grows by the functions and classes within
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
        names += [each.argval for each in dis.get_instructions(code) if each.opname in _LOOK_UPS]
    return names


class _Statement(NamedTuple):
    tree: ast.stmt
    text: str  # as in its file, with its comments but without decorators


@cache
def _statements(source: str) -> dict[str, _Statement]:
    """Return the statement that gives each of a module's names its meaning."""
    found, lines = {}, source.splitlines()
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias in statement.names:
                alone = copy(statement)
                alone.names = [alias]
                found[alias.asname or alias.name.partition(".")[0]] = _Statement(alone, ast.unparse(alone))
            continue
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = [statement.name]
        else:
            mentioned = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
            names = [node.id for node in mentioned if isinstance(node.ctx, ast.Store)]
        text = "\n".join(lines[statement.lineno - 1 : statement.end_lineno])
        found |= dict.fromkeys(names, _Statement(statement, text))
    return found
