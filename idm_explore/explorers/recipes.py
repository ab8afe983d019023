"""A tab's ``recipe.py`` works out its headline numbers with the public library. Its snippet is that very code.

A recipe is a function whose result has ``numbers``, a dict by the headlines' labels, in the library's units. The
snippet holds its source and that of all it uses, without decorators: those may only save time. So a result is a
``NamedTuple``, not a dataclass.
"""

from __future__ import annotations

import ast
import inspect
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, wraps
from pprint import pformat
from types import ModuleType
from typing import ParamSpec, TypeVar

from idm_explore.plots import Quantity
from idm_explore.plots.units import AS_IT_IS, Unit
from idm_explore.scenarios.scenario import Scenario, scenario_code
from idm_explore.widgets.headlines import Headline

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_SAVE_FIRST = "# First press “Save scenario”. Its file holds the rates as tables, so a last digit may differ."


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
    lines = []
    for name, value in arguments.items():
        if isinstance(value, Scenario) and not isinstance(value.settings["scenario"], str):
            lines.append(_SAVE_FIRST)
        lines.append(f"{name} = {_written(value)}")
    call = ", ".join(f"{name}={name}" for name in arguments)
    lines.append(f"numbers = {recipe.__name__}({call}).numbers")
    if factors := {each.label: each.factor for each in headlines if each.factor != 1}:
        lines.append(f"factors = {_written(factors)}  # from the library's units to the page's")
        lines.append("numbers = {label: value * factors.get(label, 1) for label, value in numbers.items()}")
    return "\n".join([_source(recipe.__module__, recipe.__name__), "\n", *lines, "print(numbers)\n"])


def _written(value: object) -> str:
    if isinstance(value, Scenario):
        return scenario_code(value.settings)
    if isinstance(value, Code):
        return value.text
    return pformat(value, width=100, compact=True, sort_dicts=False)


@cache
def _source(module: str, name: str) -> str:
    """Return the imports and definitions that ``name`` needs, each after those that it uses."""
    imports, definitions, seen = {"import idm_explore as idm"}, [], set()

    def include(module: ModuleType, name: str) -> None:
        statement = _statements(module).get(name)
        if statement is None or (statement, name) in seen:  # a local variable, or one of Python's own
            return
        seen.add((statement, name))
        if isinstance(statement, ast.Import):
            imports.add(ast.unparse(statement))
        elif isinstance(statement, ast.ImportFrom):
            origin = statement.module or ""
            if not origin.startswith("idm_explore"):
                imports.add(f"from {origin} import {name}")
            elif origin.endswith("recipe"):
                include(sys.modules[origin], name)
            else:
                raise ImportError(
                    f"A recipe uses {name} of {origin}. Use a public call, or make it an argument."
                )
        else:
            for used in _names_used(statement):
                include(module, used)
            lines = inspect.getsource(module).splitlines()[statement.lineno - 1 : statement.end_lineno]
            definitions.append("\n".join(lines))

    include(sys.modules[module], name)
    head = "from __future__ import annotations\n\n" + "\n".join(sorted(imports))
    return "\n\n\n".join([head, *dict.fromkeys(definitions)])


def _names_used(node: ast.AST) -> Iterator[str]:
    """Yield the names that running this code reads, leaving out decorators and types."""
    if isinstance(node, ast.Name):
        yield node.id
    for field, value in ast.iter_fields(node):
        if field in ("decorator_list", "annotation", "returns"):
            continue
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from _names_used(child)


@cache
def _statements(module: ModuleType) -> dict[str, ast.stmt]:
    """Return the statement that gives each of a module's names its meaning."""
    found: dict[str, ast.stmt] = {}
    for statement in ast.parse(inspect.getsource(module)).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            names = [alias.asname or alias.name for alias in statement.names]
        elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = [statement.name]
        else:
            assigned = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            names = [node.id for node in assigned if isinstance(node.ctx, ast.Store)]
        found |= dict.fromkeys(names, statement)
    return found
