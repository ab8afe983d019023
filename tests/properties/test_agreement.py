"""For any disease and settings, the page, its CSV, its snippet, its file and a plain integration agree."""

import contextlib
import csv
import io
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idm_explore as idm
from helpers.diseases import PAIRS, T, moved, truths
from helpers.pages import headlines, html, words
from idm_explore.data.mortality import CURVES, PLACES
from idm_explore.explorers import TOPICS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]
TABS = {topic.name: topic for topic in TOPICS if topic.shared}
every_pair = pytest.mark.parametrize("pair", PAIRS)


def on_the_page(explorer):
    """Each headline's number as it is written, in the CSV's unit, and half a unit of its last digit."""
    found, tiles = {}, headlines(explorer)
    for headline in explorer.topic.headlines:
        written = re.fullmatch(r"([+−]?[\d,.]+) ?(.*)", tiles[headline.label].number)
        if written is None:  # a dash
            continue
        digits, unit = written.groups()
        is_rare = headline.rare is not None and unit == headline.rare[1]
        value = float(digits.replace(",", "").replace("−", "-"))
        last = 10.0 ** -len(digits.partition(".")[2])
        if value and (headline.digits or is_rare):
            last = max(last, 10.0 ** (math.floor(math.log10(abs(value))) - 2))
        if is_rare:
            scale = 1 / headline.rare[0]
        elif unit == "%":
            scale = 0.01
        else:
            scale = 1
        found[headline.label] = value * scale, 0.5001 * last * scale
    return found


def rows_of(explorer):
    return list(csv.DictReader(io.StringIO(explorer.csv())))


def headlines_of(explorer):
    return {
        row["series"]: float(row["y"]) for row in rows_of(explorer) if row["panel"] == "Headline" and row["y"]
    }


@every_pair
@given(data=st.data())
def test_the_overview_shows_what_a_plain_integration_gives(pair, data):
    truth = data.draw(truths(pair))
    chosen = data.draw(
        moved(TABS["overview"], truth.disease(), duration_shape="constant", population="Japan")
    )
    explorer = idm.explore(**chosen)
    curve = [row for row in rows_of(explorer) if row["series"].startswith("Prevalence p")]
    ages, shown = np.array([(row["x"], row["y"]) for row in curve], float).T
    shown /= 1e5 if "100,000" in curve[0]["y_label"] else 100
    some = [1, ages.size // 2, -1]
    expected = [truth.prevalence(explorer.settings, age) for age in ages[some]]
    assert shown[some] == pytest.approx(expected, rel=1e-3)

    sex = "both" if explorer.settings["general_mortality"] == "own" else explorer.settings["sex"]
    years = idm.population("Japan", explorer.settings["population_year"], sex).single_ages()
    overlap = (1 - np.abs(ages[1:, None] - years.midpoints)).clip(0)
    ill, margin = on_the_page(explorer)["People who are ill"]
    assert ill == pytest.approx(shown[1:] @ overlap @ years.values, abs=1.01 * margin)


@pytest.mark.parametrize("tab", TABS)
@every_pair
@settings(max_examples=max(settings().max_examples // 4, 3))
@given(data=st.data())
def test_page_csv_snippet_and_reopened_file_agree(tab, pair, tmp_path, data):
    disease = data.draw(truths(pair)).disease()
    explorer = idm.explore(tab, **data.draw(moved(TABS[tab], disease)))
    explorer.save(tmp_path / "scenario.json")
    reopened = idm.dashboard()
    reopened.load(tmp_path / "scenario.json")
    assert reopened[tab].settings | {"scenario": disease} == explorer.settings
    if explorer.result is None:
        assert html(reopened[tab], "summary") == html(explorer, "summary")
        with pytest.raises(idm.InputError, match="no result"):
            explorer.csv()
        return

    shown, numbers, names = on_the_page(explorer), headlines_of(explorer), {}
    assert shown.keys() == numbers.keys()
    with contextlib.chdir(tmp_path):
        exec(explorer.snippet(), names)
    others = (
        [headlines_of(reopened[tab]), names["numbers"]]
        if names.get("numbers")
        else [headlines_of(reopened[tab])]
    )
    for label, (value, margin) in shown.items():
        assert numbers[label] == pytest.approx(value, abs=margin), label
    margins = {label: margin for label, (_, margin) in shown.items()}
    if tab == "surveys":
        # A last digit of p may move a random draw, but not the bias. That is the small difference of two
        # incidences, each of which a file holds to 0.01%.
        margins = {"Bias alone": 2e-4 * 100 * explorer.result.sources.true.max()}
    for other in others:
        for label, margin in margins.items():
            assert other[label] == pytest.approx(numbers[label], rel=1e-3, abs=margin), label


@every_pair
@given(data=st.data(), place=st.sampled_from(PLACES), sex=st.sampled_from(["female", "male"]))
def test_under_a_countrys_mortality_a_disease_keeps_its_R_or_else_its_excess(pair, data, place, sex):
    truth = data.draw(truths(pair))
    explorer = idm.explore(scenario=truth.disease(), general_mortality=place, sex=sex)
    ages = explorer.result.scenario.ages
    state = explorer.result.scenario.model.state(T, ages)
    if "R" in pair:
        assert pytest.approx(truth.R(ages), rel=1e-6) == state.R
    else:
        assert state.m1 - state.m0 == pytest.approx(truth.m1(ages) - truth.m0(ages), rel=2e-3)
        assert state.prevalence == pytest.approx(truth.p(ages)[0], rel=1e-3)
    is_the_countrys = state.m == pytest.approx(CURVES[place][sex](ages), rel=1e-3)
    assert is_the_countrys or "mortality there is higher" in words(explorer, "summary")


@every_pair
@given(data=st.data())
def test_a_changed_variable_is_seen_as_if_the_disease_were_new(pair, tmp_path, data):
    truth, tab = data.draw(truths(pair)), data.draw(st.sampled_from(list(TABS)))
    base, times = truth.disease(), [1.5 if pair == "m m0" else 0.5]  # the way in which m contradicts nothing

    def disease(incidence):
        return idm.Disease("Mine", base.model.replace(incidence=incidence), T, base.ages)

    changing, fresh = disease(lambda a: times[0] * truth.i(a)), disease(truth.i)
    chosen = data.draw(moved(TABS[tab], fresh, duration_shape="constant"))
    earlier = idm.explore(tab, **chosen | {"scenario": changing})
    earlier.save(tmp_path / "earlier.json")
    times[0] = 1
    again, expected = idm.explore(tab, **chosen | {"scenario": changing}), idm.explore(tab, **chosen)
    assert html(again, "summary") == html(expected, "summary")
    assert again.workspace.to_json() == expected.workspace.to_json()
    earlier.set(**again.settings)
    assert earlier.result is None or earlier.csv() == expected.csv()
