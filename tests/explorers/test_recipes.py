"""A snippet is its recipe's own code: whole, public, and never out of date."""

import ast
import builtins
import importlib
import re
import symtable
import sys
from types import SimpleNamespace

import pytest

import idm_explore as idm
from idm_explore.explorers import TOPICS
from idm_explore.explorers.recipes import Code, headline, snippet
from idm_explore.plots.units import PER_100, SHARE

every_tab = pytest.mark.parametrize("tab", [topic.name for topic in TOPICS])

RECIPE = """
from __future__ import annotations

from math import log as ln
from typing import NamedTuple

from idm_explore.explorers.recipes import faster
from idm_explore.model.checks import Array, number
from idm_explore.model.memory import remembered

UNUSED = 1
YEARS = 2  # of follow-up


class Found(NamedTuple):
    numbers: dict[str, float]


@remembered(2)
def rate(risk: Array) -> Array:
    number = -ln(1 - risk)  # a local name, although the module imports a private one like it
    return number / YEARS


def recipe(risk):
    return Found({"Rate": rate(risk)})
"""


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Return a function that writes a module and imports it, or imports it anew."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    names = set()

    def write(source, name="my_recipe"):
        (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
        importlib.invalidate_caches()
        names.add(name)
        if name in sys.modules:
            return importlib.reload(sys.modules[name])
        return importlib.import_module(name)

    yield write
    for name in names:
        del sys.modules[name]


def numbers_of(code):
    exec(code, names := {})
    return names["numbers"]


def globals_read(table):
    """The names that any scope of a program looks up at its top level."""
    names = {each.get_name() for each in table.get_symbols() if each.is_global() and each.is_referenced()}
    for inner in table.get_children():
        names |= globals_read(inner)
    return names


@every_tab
def test_a_snippet_uses_public_names_only(tab):
    code = idm.explore(tab).snippet()
    assert set(re.findall(r"\bidm\.(\w+)", code)) <= set(idm.__all__)
    assert re.findall(r".*\bidm_explore\b.*", code) == ["import idm_explore as idm"]
    members = {node.attr for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Attribute)}
    assert {name for name in members if name.startswith("_")} <= {"_asdict", "_replace"}  # of a NamedTuple


@every_tab
def test_no_branch_of_a_snippet_has_an_undefined_name(tab):
    table = symtable.symtable(idm.explore(tab).snippet(), tab, "exec")
    defined = {each.get_name() for each in table.get_symbols() if each.is_assigned() or each.is_imported()}
    assert globals_read(table) - defined - set(dir(builtins)) == set()


def test_a_snippet_holds_what_its_recipe_needs_and_no_more(written):
    recipe = written(RECIPE).recipe
    code = snippet(recipe, [], risk=0.5)
    assert numbers_of(code) == recipe(0.5).numbers == pytest.approx({"Rate": 0.3466}, abs=1e-4)
    assert "of follow-up" in code and "UNUSED" not in code and "remembered" not in code


def test_a_snippet_follows_an_edit_of_its_recipe(written):
    before = numbers_of(snippet(written(RECIPE).recipe, [], risk=0.5))
    after = numbers_of(snippet(written(RECIPE.replace("YEARS = 2", "YEARS = 20")).recipe, [], risk=0.5))
    assert after["Rate"] == pytest.approx(before["Rate"] / 10)


def test_a_snippet_takes_in_another_recipe(written):
    written(RECIPE, "shared_recipe")
    mine = written(
        "from shared_recipe import Found, rate\ndef twice(risk): return Found({'x': 2 * rate(risk)})"
    )
    code = snippet(mine.twice, [], risk=Code("1 / 2"))
    assert "shared_recipe" not in code and numbers_of(code) == mine.twice(0.5).numbers


def test_the_tab_takes_the_faster_step_and_the_snippet_the_plain_one(written):
    recipe = written(RECIPE.replace("@remembered(2)", "@faster(lambda risk: risk / YEARS)")).recipe
    assert recipe(0.5).numbers == {"Rate": 0.25}
    assert numbers_of(snippet(recipe, [], risk=0.5)) == pytest.approx({"Rate": 0.3466}, abs=1e-4)


@pytest.mark.parametrize(
    "source",
    [
        "from idm_explore.model.checks import number\ndef recipe(): return number",
        "import idm_explore.model.checks as checks\ndef recipe(): return checks.number",
        "def recipe():\n    from idm_explore.model.checks import number",
    ],
    ids=["a name", "a module", "within a function"],
)
def test_a_private_import_is_refused_with_the_remedy(written, source):
    with pytest.raises(ImportError, match=r"idm_explore\.model\.checks.*public call.*argument"):
        snippet(written(source).recipe, [])


def test_a_name_with_two_meanings_is_refused(written):
    shared = written(RECIPE, "shared_recipe")
    mine = written("from shared_recipe import rate\nYEARS = 5\ndef risk(): return rate(0.5) * YEARS")
    with pytest.raises(NameError, match="YEARS.*Rename"):
        snippet(mine.risk, [])
    with pytest.raises(NameError, match="rate.*Rename"):
        snippet(shared.recipe, [], rate=0.5)


def test_a_headline_and_its_snippet_have_the_same_unit(written):
    recipe, rate = written(RECIPE).recipe, headline("Rate", "{:.1f}", unit=PER_100)
    assert numbers_of(snippet(recipe, [rate], risk=0.5)) == {"Rate": rate.value(recipe(0.5))}
    assert (rate.format.format(rate.value(recipe(0.5))), rate.rare) == ("34.7 per 100", (1000, "per 100,000"))


def test_a_share_stays_a_proportion_and_a_missing_number_is_nan():
    share = headline("Ill", "{:.1%}", unit=SHARE)
    assert share.value(SimpleNamespace(numbers={"Ill": 0.25})) == 0.25
    assert (share.unit, share.rare) == ("proportion", (100_000, "per 100,000"))
    assert share.value(SimpleNamespace(numbers={})) == pytest.approx(float("nan"), nan_ok=True)
