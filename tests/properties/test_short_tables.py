"""Shortening a table changes nothing at the ages that it still covers, and yields no number beyond them unwarned.

A table's curve within a group leans on the next group. So its new last group keeps its mean, but not its exact shape.
"""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import idm_explore as idm
from helpers.diseases import PAIRS, T, truths
from helpers.pages import words
from idm_explore.explorers import TOPICS
from idm_explore.explorers.reconcile import example

pytestmark = pytest.mark.filterwarnings("error")
KINDS = {
    "m": "mortality",
    "m0": "mortality",
    "m1": "mortality",
    "R": "ratio",
    "incidence": "incidence",
    "remission": "rate",
}


def beyond():
    return pytest.warns(idm.DataWarning, match="covers only")


def tabled(rate, end, kind, start=0):
    lower = np.arange(float(start), end)
    return idm.AgeTable(lower, lower + 1, rate(lower + 0.5) + 0 * lower, kind)


def model_with_a_table(truth, name, end):
    rates = {each: getattr(truth, each) for each in truth.pair.split()}
    rates |= {"incidence": truth.i, "remission": lambda a: 0.01 + 0 * a}
    rates[name] = tabled(rates[name], end, KINDS[name], int(truth.start))
    return idm.Model(
        rates.pop("incidence"),
        remission=rates.pop("remission"),
        mortality=idm.Mortality(**rates),
        start_age=truth.start,
    )


def draw_shortened(data, pairs=PAIRS[:4]):
    """A model with one table, the same with that table cut, and the age of the cut."""
    truth = data.draw(st.sampled_from(pairs).flatmap(truths))
    name = data.draw(st.sampled_from(["incidence", "remission", *truth.pair.split()]))
    end = int(truth.start) + data.draw(st.integers(7, 11))
    return model_with_a_table(truth, name, 111), model_with_a_table(truth, name, end), end


@pytest.mark.parametrize("pair", PAIRS)
@given(data=st.data())
def test_a_model(pair, data):
    whole, short, end = draw_shortened(data, [pair])
    ages = np.arange(whole.start_age + 0.5, end - 1)
    try:
        expected = whole.prevalence(T, np.append(ages, end + 0.5))[:-1]
    except idm.InputError:  # as a table, or with another remission, m may contradict its partner
        reject()
    assert short.prevalence(T, ages) == pytest.approx(expected, rel=1e-5)
    assert short.prevalence(T, end) == pytest.approx(whole.prevalence(T, end), rel=1e-3)
    with beyond():
        short.prevalence(T, end + 0.5)


@given(data=st.data())
def test_what_is_done_with_a_model(data):
    _, short, end = draw_shortened(data)
    people = idm.population("Japan", 2020)
    for call in (
        lambda: idm.life_expectancy(short, T),
        lambda: idm.cases_by_age(short, T, people),
        lambda: idm.what_if(short, T, m1=0.5).prevalence(T + 5, end + 3),
        lambda: idm.draw_survey(short, T, [end - 1, end + 3], 1000, seed=1),
        lambda: short.durations(T, end + 3),
    ):
        with beyond():
            call()


@pytest.mark.slow
@pytest.mark.parametrize("tab", [topic.name for topic in TOPICS if topic.shared])
@given(data=st.data())
def test_a_page_and_its_reopened_file_say_so_at_every_step(tab, data):
    _, short, end = draw_shortened(data)
    disease = idm.Disease("Short", short, T, (0, end + 20))
    for each in disease, idm.Disease.from_dict(disease.to_dict()):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", idm.DataWarning)  # as on a served page, where nobody sees them
            explorer = idm.explore(tab, scenario=each)
            for _ in range(2):
                said = words(explorer, "summary")
                assert explorer.result is None or re.search(rf"to {end}\b\D*carried on", said)
                explorer.set()


@pytest.mark.parametrize("pair", PAIRS)
@given(data=st.data())
def test_a_saved_disease_gives_the_same_lifetime_beyond_its_ages(pair, data):
    truth = data.draw(truths(pair))
    disease = truth.disease()
    saved = idm.Disease.from_dict(disease.to_dict())
    assert idm.lifetime_risk(saved.model, T) == pytest.approx(idm.lifetime_risk(disease.model, T), rel=1e-3)
    with beyond():
        saved.model.incidence(T, 120)


@given(end=st.integers(58, 84), name=st.sampled_from(["mortality", "remission"]))
def test_incidence_from_tables(end, name):
    survey = example.tables(5e5, 0, None)["prevalence"]
    rates = {"mortality": example.mortality, "remission": lambda a: a / 1000}
    whole, short = (
        idm.incidence_from_tables(
            survey, R=2, **rates | {name: tabled(rates[name], each, KINDS.get(name, name))}
        )
        for each in (111, end)
    )
    assert short.ages.tolist() == [age for age in whole.ages if age <= end]
    assert short.incidence == pytest.approx(whole.incidence[: short.ages.size], rel=1e-3)
    assert any("other ages were left out" in note for note in short.notes)
    with beyond():
        short.model.prevalence(0, end + 1)


@given(end=st.integers(56, 88), seed=st.integers(0, 99))
def test_reconcile_with_a_short_life_table(end, seed):
    tables = example.tables(5e5, 0, seed)
    given = tables["prevalence"], tables["incidence"], tables["deaths"]
    whole = idm.reconcile(*given, mortality=tabled(example.mortality, 111, "mortality"))
    with beyond():
        short = idm.reconcile(*given, mortality=tabled(example.mortality, end, "mortality"))
    covered = short.ages < end
    for part in "estimate", "lower", "upper":
        assert getattr(short.R, part)[covered] == pytest.approx(getattr(whole.R, part)[covered], rel=2e-3)
        assert np.isnan(getattr(short.R, part)[~covered]).all()
    assert np.isnan(short.R_if_incidence[0][~covered]).all() and "no R at older ages" in short.warnings[-1]
    assert short.disease.ages == (50, end)


@given(end=st.integers(56, 88), name=st.sampled_from(["remission", "population"]))
def test_reconcile_with_another_short_table(end, name):
    tables = example.tables(5e5, 0, 1)
    short = tabled(lambda a: 0.01 if name == "remission" else 1e5, end, KINDS.get(name, name))
    with beyond():
        fit = idm.reconcile(tables["prevalence"], deaths=tables["deaths"], **{name: short})
    assert any(f"ages 0 to {end}" in each for each in fit.warnings)


@given(end=st.integers(55, 85), role=st.sampled_from(["R", "excess", "remission"]))
def test_your_data_from_incidence(end, role):
    tab = idm.explore("data", start="incidence", deaths_as="excess" if role == "excess" else "R")

    def use(last):
        heading, value = ("mortality ratio", 2) if role == "R" else ("rate per 100 person-years", 3)
        tab.use(role, (f"age,{heading}\n" + "".join(f"{a},{value}\n" for a in range(40, last))).encode())
        return words(tab, "cautions")

    assert "covers only" not in use(101)
    assert f"covers only ages 40 to {end}" in use(end)
    assert "covers only" in words(idm.explore(scenario=tab.disease), "about")


def test_an_open_group_of_the_life_table_among_a_surveys_ages():
    survey, lower = example.tables(5e5, 0, None)["prevalence"], np.arange(50, 90, 5)
    life_table = idm.AgeTable(lower, [*lower[1:], np.inf], example.mortality(lower + 2.5), "mortality")
    with pytest.warns(idm.DataWarning, match="one rate for all from age 85"):
        idm.incidence_from_tables(survey, mortality=life_table, R=2)


def test_a_population_counted_beyond_its_end():
    with beyond():
        idm.AgeTable([0, 40], [40, 80], [400, 400], "population").people_between([60, 90])
