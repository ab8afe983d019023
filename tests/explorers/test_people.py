"""The thousand people are counted and drawn rightly."""

from xml.etree import ElementTree

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.explorers.people.panels import crowd
from idm_explore.plots import quantities as q

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("age", "falling_ill", "R"), [(70, 1, 3), (85, 2.5, 8), (95, 0.1, 1)])
def test_the_living_are_those_whose_summed_mortality_is_below_their_luck(age, falling_ill, R):
    def summed_mortality(years):
        return 0.003 / 0.1 * np.expm1(0.1 * years)

    luck, years = np.random.default_rng(5).exponential(size=(2, 1000)), age - 50
    onset = np.log1p(luck[0] * 0.06 / (0.004 * falling_ill)) / 0.06
    alive = R * summed_mortality(years) - (R - 1) * summed_mortality(np.minimum(onset, years)) < luck[1]
    ill = alive & (onset <= years)
    assert idm.explore("people", age=age, falling_ill=falling_ill, deadliness=R, seed=5).result.numbers == {
        "Healthy": (alive & ~ill).sum(),
        "Ill": ill.sum(),
        "Dead": (~alive).sum(),
        "Prevalence": pytest.approx(ill[alive].mean()),
    }


def test_without_incidence_nobody_falls_ill():
    people = idm.explore("people", age=95, falling_ill=0).result
    assert np.isinf(people.onset).all() and np.isfinite(people.death).all()
    assert people.numbers["Prevalence"] == 0


def test_the_crowd_has_a_mark_for_each_person_in_the_colour_of_their_state():
    people = idm.explore("people", age=80).result
    picture = ElementTree.fromstring(f"<card>{crowd(people)}</card>").find("svg")
    marks = {path.get("stroke"): path.get("d").count("M") for path in picture}
    healthy, ill, dead = people.counts(80)
    assert (marks.pop(q.ONSET.colour), marks.pop(q.PREVALENCE.colour), *marks.values()) == (
        healthy,
        ill,
        dead,
    )
    assert f"{ill} ill" in picture.get("aria-label")
