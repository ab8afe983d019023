"""Every argument or setting that is accepted has an effect, is hidden, or is refused."""

import csv
import inspect
import io
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import idm_explore as idm
from helpers.diseases import PAIRS, truths, values_of
from helpers.pages import control_names, html, shown
from helpers.tabs import ends
from idm_explore.explorers import TOPICS
from idm_explore.explorers.reconcile import example
from idm_explore.plots import export
from idm_explore.scenarios.parameters import adapted
from idm_explore.tables.sources import TEMPLATES

TABS = {topic.name: topic for topic in TOPICS if topic.shared}
#: An odds ratio needs migrants, and knowing R matters only if it is not the one assumed.
SOMETHING_TO_ACT_ON = {"immigration": 1.0, "emigration": 0.5, "relative_mortality": 1.11}


def everything(explorer):
    """The numbers alone, since the words beside them name every setting that was moved."""
    if explorer.result is None:
        return html(explorer, "summary")
    return [row[: len(export.COLUMNS)] for row in csv.reader(io.StringIO(explorer.csv()))]


def assert_each_control_in_view_has_an_effect(explorer, skip=()):
    start, before = explorer.settings, everything(explorer)
    names = set(control_names(explorer))
    in_view = [p for p in explorer.topic.parameters if names & {f"set:{p.name}", f"type:{p.name}"}]
    assert in_view
    for p in in_view:
        if p.name in skip:
            continue
        effects = []
        for value in [each for each in ends(adapted(p, start)) if each != start[p.name]][-2:]:
            try:
                explorer.set(**{p.name: value})
                effects.append(everything(explorer) != before)
            except idm.InputError:
                effects.append(True)
            explorer.set(**start)
            if any(effects):
                break
        assert any(effects) or not effects, p.name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pair", "tab"),
    [(pair, "overview") for pair in PAIRS] + list(zip(PAIRS[1:], list(TABS)[1:], strict=True)),
)
@settings(max_examples=max(settings().max_examples // 10, 2))
@given(data=st.data())
def test_each_control_that_is_shown_for_a_disease_has_an_effect(pair, tab, data):
    explorer = idm.explore(tab, scenario=data.draw(truths(pair)).disease(), **SOMETHING_TO_ACT_ON)
    assume(explorer.result is not None)
    # Where a disease keeps its excess, a country's mortality rightly leaves its prevalence as it is.
    skip = ["scenario"] if "R" in pair or tab == "overview" else ["scenario", "general_mortality"]
    assert_each_control_in_view_has_an_effect(explorer, skip)


@pytest.mark.parametrize("start", ["survey", "incidence"])
@pytest.mark.parametrize("own", [False, True])
def test_each_control_that_is_shown_in_your_data_has_an_effect(start, own):
    tab = idm.explore("data", start=start, life_table="Japan")
    if own:
        tab.use(
            *{
                "survey": ("first", TEMPLATES["prevalence"].encode()),
                "incidence": ("incidence", TEMPLATES["incidence"].encode()),
            }[start]
        )
    for step in "mortality", "population":
        tab.hear(f"open:{step}")
        assert_each_control_in_view_has_an_effect(tab)


@pytest.mark.parametrize(
    "roles", [["prevalence", "deaths"], ["prevalence", "second", "incidence", "remission"]]
)
def test_each_control_that_is_shown_for_ones_own_tables_in_reconcile_has_an_effect(roles):
    tab = idm.explore("reconcile", gap=5, drift=1)
    for role in roles:
        tab.use(role, TEMPLATES[tab.steps[role].kind].encode())
    tab.hear("open:mortality")
    assert tab.result is not None and (shown(tab, "set:gap") is None) == ("second" not in roles)
    assert_each_control_in_view_has_an_effect(tab)


def test_a_table_that_the_settings_have_no_use_for_warns():
    with pytest.warns(UserWarning, match="'R' is not in use yet"):
        idm.explore("data").use("R", TEMPLATES["ratio"].encode())


def test_the_names_that_a_disease_may_start_are_those_of_the_controls():
    model = idm.scenario().model
    for name in "incidence_level", "sample_size", "surveys.sample_size", "migration.emigration":
        assert idm.Disease("Mine", model, settings={name: 1}).settings == {name: 1}
    for name in "scenario", "sketch_onset", "surveys.incidence_level", "onset.sample_size", "births":
        with pytest.raises(idm.InputError, match=f"no setting '{name}'"):
            idm.Disease("Mine", model, settings={name: 1})


@pytest.mark.slow
@pytest.mark.parametrize("pair", PAIRS)
@given(data=st.data())
def test_a_diseases_settings_act_as_the_same_keywords_do(pair, data):
    truth, topic = data.draw(truths(pair)), data.draw(st.sampled_from(list(TABS.values())))
    plain = truth.disease()
    controls = [adapted(p, {"scenario": plain}) for p in topic.parameters[1:] if "sketch" not in p.name]
    if "R" in pair and truth.extra:  # where R is a function, this setting describes it
        controls = [p for p in controls if p.name != "relative_mortality"]
    some = data.draw(st.lists(st.sampled_from(controls), min_size=1, max_size=4, unique_by=lambda p: p.name))
    values = {p.name: data.draw(values_of(p)) for p in some}
    started = idm.explore(topic.name, scenario=truth.disease(settings=values))
    assert {name: started.settings[name] for name in values} == values
    reloaded = idm.Disease.from_dict(truth.disease(settings=values).to_dict())
    assert topic.start({"scenario": reloaded}).items() >= values.items()
    by_keywords = idm.explore(topic.name, **started.settings | {"scenario": plain})
    if "R" in pair and not truth.extra or "assumed_relative_mortality" not in started.settings:
        assert everything(started) == everything(
            by_keywords
        )  # else the analyst assumes the excess at the start
    ages = plain.middles[::5]
    shared = {name: value for name, value in values.items() if name in TABS["overview"].shared}
    models = idm.scenario(truth.disease(settings=values)).model, idm.scenario(plain, **shared).model
    assert models[0].prevalence(plain.t, ages) == pytest.approx(models[1].prevalence(plain.t, ages))


def table(kind, values, lower=range(50, 90, 10)):
    return idm.AgeTable(lower, np.array(lower) + 10, values, kind)


def outcome(call, arguments):
    """The numbers and notes of a call, or its refusal."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = call(**arguments)
        except idm.InputError as refusal:
            return str(refusal)
    return result.to_frame().to_csv(), result.notes, getattr(result, "onset", None) and result.onset.cases


DRAWN = example.tables(5e5, 0, 1)
#: For each call, two values of every argument.
ARGUMENTS = {
    idm.incidence_from_tables: {
        "first": (
            table("prevalence", [0.02, 0.05, 0.1, 0.16]),
            idm.read_table(TEMPLATES["prevalence"].encode(), "prevalence"),
        ),
        "second": (None, table("prevalence", [0.03, 0.06, 0.11, 0.18])),
        "mortality": (example.mortality, idm.general_mortality("Japan", "male")),
        "R": (2, 3),
        "gap": (4, 6),
        "population": (None, idm.population("Japan", 2020)),
        "sample_size": (500, 5000),
        "smoothing": (None, 40),
        "R_uncertainty": (0, 0.2),
        "remission": (0, table("rate", [0.1] * 4)),
    },
    idm.reconcile: {
        "prevalence": (DRAWN["prevalence"], table("prevalence", [0.01, 0.03, 0.08, 0.15])),
        "incidence": (DRAWN["incidence"], None),
        "deaths": (DRAWN["deaths"], table("deaths", [0.0002, 0.001, 0.005, 0.02])),
        "incidence_per": ("healthy", "everyone"),
        "remission": (0, 0.05),
        "drift": (0, 0.02),
        "mortality": (None, example.mortality),
        "population": (None, idm.population("Nigeria", 2020)),
        "precision": (0.05, 0.2),
        "smoothing": ("auto", 1000),
        "years": (None, [2010]),
        "initial_prevalence": (None, 0.02),
    },
}
#: The date of a survey matters only beside another date, and with a drift. These are the values that it needs.
NEEDS = {"years": {"drift": 1, "deaths": 0}}


@pytest.mark.parametrize(
    ("call", "name"), [(call, name) for call in ARGUMENTS for name in inspect.signature(call).parameters]
)
@settings(max_examples=max(settings().max_examples // 3, 3))
@given(data=st.data())
def test_each_argument_of_the_calls_on_tables_has_an_effect_or_says_why_not(call, name, data):
    picks = {other: data.draw(st.integers(0, 1), other) for other in ARGUMENTS[call]} | NEEDS.get(name, {})
    arguments = {other: ARGUMENTS[call][other][k] for other, k in picks.items()}
    first, second = (outcome(call, arguments | {name: value}) for value in ARGUMENTS[call][name])
    assert (
        first != second
        or isinstance(first, str)
        or any(f"{name} has no effect" in each.replace("sample size", "sample_size") for each in first[1])
    )
