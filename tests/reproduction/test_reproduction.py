"""The published results: the command, its page in the manual, and independently computed values."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import idm_explore as idm
from helpers.paths import ROOT
from idm_explore.cli import main
from idm_explore.reproduction import RESULTS, dementia

DOCS = ROOT / "docs"
FIGURE = re.compile(r"[-+]?\d+(?:\.(\d+))?")


@pytest.fixture(scope="module", autouse=True)
def compute_each_result_once():
    with pytest.MonkeyPatch.context() as patch:
        for name, compute in RESULTS.items():
            patch.setitem(RESULTS, name, cache(compute))
        yield


@pytest.mark.slow
def test_the_command_passes_and_the_manual_shows_what_it_prints(capsys):
    assert main(["reproduce"]) == 0
    *tables, verdict = capsys.readouterr().out.split("\n\n\n")
    assert verdict == "No figure leaves its tolerance.\n"
    blocks = re.findall(r"```text\n(.*?)\n```", (DOCS / "validation.md").read_text(encoding="utf-8"), re.S)
    assert len(tables) == len(RESULTS)
    for table, block in zip(tables, blocks, strict=True):
        assert FIGURE.sub("#", table).split() == FIGURE.sub("#", block).split()
        for ours, shown in zip(FIGURE.finditer(table), FIGURE.finditer(block), strict=True):
            last_digit = 10.0 ** -len(ours[1]) if ours[1] else 0  # may round the other way on another machine
            assert abs(float(ours[0]) - float(shown[0])) <= 1.01 * last_digit, table


def test_a_wrong_input_fails_the_command_and_is_named(monkeypatch, capsys):
    monkeypatch.setitem(RESULTS, "pde-1", dementia.pde_table_1)
    true_incidence = dementia.papers.pde_incidence
    monkeypatch.setattr(dementia.papers, "pde_incidence", lambda a: 1.02 * true_incidence(a))
    assert main(["reproduce", "pde-1", "ode-3"]) == 1
    out = capsys.readouterr().out
    assert "OUTSIDE" in out and "pde-1: age 90" in out and "ode-3:" not in out


def test_a_figure_that_could_not_be_computed_is_outside():
    table = idm.reproduce("ode-3")
    assert not replace(table, computed=table.computed * np.nan).within.any()


def test_an_unknown_result_is_refused_before_any_work(capsys):
    assert main(["reproduce", "ode-3", "pde-3"]) == 1
    out, err = capsys.readouterr()
    assert not out and re.search("'pde-3'.*Choose.*ode-3", err)


def test_a_comparison_is_a_table():
    row = idm.reproduce("ode-3").to_frame().iloc[6]
    assert (row.quantity, row.printed, row.within) == ("women 90-94", 9.7, True)
    assert row.difference == row.computed - row.printed


@pytest.mark.parametrize(
    ("name", "rows", "expected", "error"),
    [
        ("ode-3", slice(0, 7), [0.11, 0.23, 0.65, 1.25, 2.98, 5.64, 9.07], 0.005),
        ("ode-3", slice(7, 14), [0.11, 0.29, 0.56, 1.10, 2.71, 5.05, 8.13], 0.005),
        ("onset", [0, 1, 3, 4, 5, 7], [82.0, 8.0, 94.9, 78.2, 8.4, 95.4], 0.05),
        ("onset", [2, 6], [155, 68], 0.5),
        ("pde-1", [0, 3, 7, 11, 14], [2.7048, 6.1633, 18.4417, 55.2035, 125.9532], 1e-4),
        ("mle", [0, 3], [0.0325, 0.057], 5e-4),
        ("mle", [1, 2, 5], [2.958, 1.005, 0.49], 5e-3),
        ("mle", [4], [11.2], 0.05),
    ],
)
def test_computed_figures_equal_those_from_an_independent_solver(name, rows, expected, error):
    assert idm.reproduce(name).computed[rows] == pytest.approx(expected, abs=error)


def test_the_example_in_the_manual_runs():
    (example,) = re.findall(r"```python\n(.*?)```", (DOCS / "register.md").read_text(encoding="utf-8"), re.S)
    names = {}
    exec(example, names)
    assert names["cells"].incidence.shape == (31, 20)
    assert abs(names["fall"].best - 0.182) < 0.15
