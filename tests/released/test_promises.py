"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from released import interface

RECORDS = {
    path.stem: json.loads(path.read_text(encoding="utf-8")) for path in Path(__file__).parent.glob("*.json")
}
PROGRAMS = [(release, name) for release, record in RECORDS.items() for name in record["programs"]]


def accepts(now, then):
    """Whether every call that fitted the parameters ``then`` still fits, and means the same."""
    if then is None or now is None:
        return then is None
    positional = [each for each in then if "POSITIONAL" in each]
    added = [each for each in now if each not in then]
    optional = all(" VAR_" in each or not each.endswith(" required") for each in added)
    return now[: len(positional)] == positional and set(then) <= set(now) and optional


@pytest.mark.parametrize("part", ["names", "results"])
@pytest.mark.parametrize("release", RECORDS)
def test_public_names_and_their_arguments_remain(release, part):
    now, then = getattr(interface, part)(), RECORDS[release][part]
    assert [name for name in then if name not in now or not accepts(now[name], then[name])] == []


@pytest.mark.parametrize("release", RECORDS)
def test_flags_remain_and_no_new_one_is_required(release):
    now, then = interface.flags(), RECORDS[release]["flags"]
    assert {flag: now.get(flag, [None])[0] for flag in then} == {flag: then[flag][0] for flag in then}
    commands = {flag.split()[0] for flag in then}
    required = {flag for flag in now if now[flag][1] and flag.split()[0] in commands}
    assert required <= {flag for flag in then if then[flag][1]}


def test_the_paths_that_a_manual_named_still_import():
    from idm_explore.data import scenario_settings, scenarios

    assert list(scenarios.scenario("diabetes").settings) == [p.name for p in scenario_settings.PARAMETERS]


@pytest.mark.parametrize(("release", "name"), PROGRAMS)
def test_a_released_example_or_notebook_runs(release, name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lines = RECORDS[release]["programs"][name]
    exec(compile("\n".join(lines), name, "exec"), {"__name__": "__main__"})
    printed = capsys.readouterr().out.splitlines()
    promised = [line.partition("  # prints ")[2] for line in lines if "  # prints " in line]
    assert [line for line in promised if line not in printed] == []
