"""The teaching guide's links open, and show what its questions say."""

import re

import pytest

import idm_explore as idm
from helpers.paths import ROOT

GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = dict(re.findall(r"^\| (\w+) \| `(\?.*?)` \|", GUIDE, re.MULTILINE))
SHOWS = {
    "Survival": "Prevalence is highest at the oldest age",
    "Trend": "too low",
    "Noise": "The estimate is negative",
    "Exchange": "too low",
    "Ageing": "later in B (Japan",
    "Misfit": "furthest off at age 92.5",
}


@pytest.mark.parametrize("name", sorted(LINKS | SHOWS))
def test_a_link_opens_in_the_state_that_it_names(name):
    board = idm.dashboard(LINKS[name])
    assert board.link() == LINKS[name]
    explorer = board[board.workspace.tab]
    assert SHOWS[name] in explorer.topic.sentence(explorer.result)


@pytest.mark.parametrize(
    ("plan", "minutes"), [("One lecture (90 minutes)", 90), ("A half day (four hours)", 240)]
)
def test_a_plan_fills_its_time(plan, minutes):
    section = GUIDE.split(f"### {plan}")[1].split("###")[0]
    assert sum(map(int, re.findall(r"^\| (\d+) \|", section, re.MULTILINE))) == minutes
