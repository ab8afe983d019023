"""The tests' own guard against sockets that are left open."""

import os
import subprocess
import sys

from helpers.paths import ROOT

TESTS = """
import gc, socket

def test_leaky():
    cycle = [socket.socket()]
    cycle.append(cycle)

def test_innocent():
    gc.collect()
    with socket.socket():
        pass
"""


def test_a_leak_fails_its_own_test_and_no_other(tmp_path):
    (tmp_path / "test_two.py").write_text(TESTS)
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "helpers.leaks", "-W", "error::ResourceWarning", "-rE"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests")},
        capture_output=True,
        text=True,
    )
    assert "ERROR test_two.py::test_leaky" in run.stdout and "2 passed, 1 error" in run.stdout
