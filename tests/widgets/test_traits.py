"""An explorer is a widget like any other: it can be observed, linked, laid out and closed."""

import gc
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import ipywidgets
import pytest
from ipywidgets.widgets.widget import _instances as open_widgets
from traitlets import TraitError

import idm_explore as idm
from helpers.pages import alerts, cautions, shown
from helpers.tabs import ends
from idm_explore import course
from idm_explore.explorers import OVERVIEW, SURVEYS, TOPICS
from idm_explore.model.doubts import doubt
from idm_explore.scenarios.parameters import adapted
from idm_explore.tables.sources import TEMPLATES
from idm_explore.widgets import Dashboard, Explorer, Number, Topic


def total(settings):
    if settings["a"] == 7:
        raise idm.InputError("a is 7; take another.")
    return settings["a"] + settings["b"]


SUM = Topic("How much?", "", [Number("a", "A", 1, 0, 10, 1), Number("b", "B", 0, 0, 10, 1)], total, [])


def counted(topic):
    """The topic, and a list that grows with each of its computations."""
    calls = []
    return replace(topic, compute=lambda settings: calls.append(settings) or topic.compute(settings)), calls


def events(widget, *names):
    heard = []
    widget.observe(lambda change: heard.append((change.name, change.old, change.new)), list(names))
    return heard


def hold_and_assign(explorer):
    with explorer.hold_trait_notifications():
        explorer.a = 2
        explorer.a += 1


@pytest.mark.parametrize(
    "change",
    [
        lambda explorer: setattr(explorer, "a", 3),
        lambda explorer: setattr(explorer, "settings", {"a": 3}),
        lambda explorer: explorer.set_trait("a", 3),
        lambda explorer: explorer.set(a=3, b=0),
        lambda explorer: explorer.hear("set:a", 3),
        lambda explorer: explorer.hear("type:a", "3"),
        lambda explorer: explorer.open_link("?explorer.a=3"),
        hold_and_assign,
    ],
)
def test_one_change_is_one_computation_and_one_event_of_each_trait(change):
    topic, calls = counted(SUM)
    explorer = Explorer(topic)
    heard = events(explorer, "a", "b", "settings", "result", "baseline")
    change(explorer)
    assert heard == [("a", 1, 3), ("settings", {"a": 1, "b": 0}, {"a": 3, "b": 0}), ("result", 1, 3)]
    assert len(calls) == 2 and shown(explorer, "set:a") == "3"
    explorer.a = 3
    assert (len(calls), len(heard)) == (2, 3)


@pytest.mark.parametrize("observed", [False, True])
def test_a_hold_does_what_the_same_lines_do_without_one(observed):
    def steps(board):
        explorer = board["overview"]
        explorer.incidence_level = 2
        explorer.reset()
        explorer.set(remission=3)
        explorer.scenario = "diabetes"
        explorer.set(mortality_level=1.5)
        explorer.relative_mortality *= 1.1
        explorer.emigration = 1
        explorer.set(emigration=2)

    topic, calls = counted(OVERVIEW)
    plain, held = Dashboard([OVERVIEW]), Dashboard([topic])
    heard = events(held["overview"], "result") if observed else []
    steps(plain)
    with held["overview"].hold_trait_notifications():
        steps(held)
    assert held.link() == plain.link() and len(heard) == (1 if observed else 0)
    assert len(calls) == 4  # at first, for Reset, and at the end with the new scenario's baseline
    assert held["overview"].result.numbers == plain["overview"].result.numbers


def test_a_hold_in_one_tab_keeps_what_another_changes_meanwhile():
    board = idm.dashboard()
    overview, surveys = board["overview"], board["surveys"]
    with overview.hold_trait_notifications():
        overview.remission = 3
        surveys.incidence_level = 2
    assert (surveys.remission, overview.incidence_level) == (3, 2)


def test_an_observer_that_fails_keeps_no_other_from_its_event():
    board = idm.dashboard()
    surveys, overview = board["surveys"], board["overview"]
    for explorer in surveys, overview:
        explorer.observe(lambda _: 1 / 0, "incidence_level")
    heard = events(overview, "mortality_level", "result")
    with pytest.raises(ZeroDivisionError):
        overview.set(incidence_level=2, mortality_level=2)
    assert [name for name, *_ in heard] == ["mortality_level", "result"]


def test_a_tab_out_of_sight_follows_a_variable_that_another_has_noticed():
    level = 0.002
    disease = idm.Disease(
        "Mine", idm.Model(lambda a: level + 0 * a, idm.Mortality(m0=0.01, R=2)), ages=(0, 80)
    )
    board = idm.dashboard(scenario=disease)
    onset, overview = board["onset"], board["overview"]
    level = 0.004
    overview.set()
    assert onset.result.numbers == idm.explore("onset", scenario=disease).result.numbers
    assert onset.result is onset.result and overview.result is overview.baseline


def test_an_observer_finds_the_whole_change_made():
    explorer, seen = Explorer(SUM), []
    explorer.observe(lambda _: seen.append((explorer.b, explorer.result, shown(explorer, "set:b"))), "a")
    explorer.set(a=2, b=5)
    assert seen == [(5, 7, "5")]


def test_an_equal_result_is_an_event_too_and_a_pin_is_one_of_the_baseline():
    explorer = Explorer(SUM)
    heard = events(explorer, "result", "baseline")
    explorer.set(a=0, b=1)
    explorer.a = 4
    explorer.pin()
    assert heard == [("result", 1, 1), ("result", 1, 5), ("baseline", 1, 5)]


@pytest.mark.parametrize(
    ("value", "cause"), [(11, "a is 11"), ("2", "a is '2'"), (None, "None"), (7, "another")]
)
def test_a_bad_value_raises_and_changes_nothing(value, cause):
    explorer = Explorer(SUM, a=2)
    heard, before = events(explorer, "a", "b", "settings", "result"), dict(explorer.page.slots)
    with pytest.raises(TraitError, match=cause) as raised:
        explorer.a = value
    with pytest.raises(idm.InputError, match=cause), explorer.hold_trait_notifications():
        explorer.b, explorer.a = 5, value
    assert isinstance(raised.value, idm.InputError)
    assert (explorer.a, explorer.b, explorer.result, heard, explorer.page.slots) == (2, 0, 2, [], before)


@pytest.mark.parametrize("name", ["result", "baseline"])
def test_what_is_computed_cannot_be_assigned(name):
    with pytest.raises(TraitError, match="read-only"):
        setattr(Explorer(SUM), name, 1)


def test_links_run_both_ways():
    topic, calls = counted(SUM)
    explorer, other, slider, label = (
        Explorer(topic),
        Explorer(SUM),
        ipywidgets.FloatSlider(2),
        ipywidgets.Label(),
    )
    ipywidgets.link((slider, "value"), (explorer, "a"))
    ipywidgets.link((explorer, "settings"), (other, "settings"))
    ipywidgets.dlink((explorer, "result"), (label, "value"), "{:g}".format)
    slider.value = 4
    assert (explorer.a, other.result, label.value, len(calls)) == (4, 4, "4", 3)
    other.hear("set:a", 6)
    assert (slider.value, label.value, len(calls)) == (6, "6", 4)
    explorer.reset()
    assert (slider.value, other.a) == (1, 1)


def test_an_observer_may_change_the_explorer_and_is_never_told_of_an_older_result():
    explorer = Explorer(SUM)
    ipywidgets.link((explorer, "a"), (explorer, "b"))
    heard = events(explorer, "result")
    explorer.a = 4
    assert heard == [("result", 2, 8)]


def test_an_observer_that_fails_does_not_make_the_page_blame_the_settings():
    explorer = Explorer(SUM)
    explorer.observe(lambda _: 1 / 0, "result")
    with pytest.raises(ZeroDivisionError):
        explorer.hear("set:a", 2)
    assert (explorer.result, alerts(explorer)) == (2, [])


@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_every_setting_of_every_tab_is_a_trait(topic):
    explorer = idm.explore(topic.name)
    assert {
        name: getattr(explorer, name) for name in explorer.settings if explorer.has_trait(name)
    } == explorer.settings
    last = adapted(topic.parameters[-1], explorer.settings)
    value = next(each for each in ends(last) if each != explorer.settings[last.name])
    heard = events(explorer, last.name, "result")
    setattr(explorer, last.name, value)
    assert [name for name, *_ in heard] == [last.name, "result"] and explorer.settings[last.name] == value


def test_a_teachers_setting_may_have_the_name_of_a_widgets_own_part():
    names = "layout", "reset", "page", "result"
    topic = Topic(
        "How much?", "", [Number(name, name, 1, 0, 9, 1) for name in names], lambda s: sum(s.values()), []
    )
    explorer = Explorer(topic, layout=2)
    explorer.set(reset=3, page=4)
    assert explorer.result == 10 and isinstance(explorer.layout, ipywidgets.Layout)


def test_a_table_is_one_event():
    explorer = idm.explore("reconcile")
    heard = events(explorer, "result", "tables")
    explorer.use("prevalence", TEMPLATES["prevalence"].encode())
    assert [name for name, *_ in heard] == ["tables", "result"]


def test_tabs_cannot_undo_each_other_and_compute_only_when_needed():
    (overview, overview_calls), (surveys, survey_calls) = counted(OVERVIEW), counted(SURVEYS)
    board = Dashboard([overview, surveys])
    o, s = board["overview"], board["surveys"]
    s.set(incidence_level=2)
    assert (o.incidence_level, len(overview_calls), len(survey_calls)) == (2, 1, 2)
    o.set(remission=1)
    assert (s.incidence_level, s.remission, shown(s, "set:remission")) == (
        2,
        1,
        "1",
    )  # it is the tab in sight
    s.mortality_level = 2
    alone = idm.explore(incidence_level=2, remission=1, mortality_level=2)
    assert o.result.people_ill == alone.result.people_ill and o.baseline.people_ill != o.result.people_ill

    heard, before = events(o, "incidence_level", "result"), len(overview_calls)
    s.seed = 2
    s.hear("set:incidence_level", 3)
    assert [name for name, *_ in heard] == ["incidence_level", "result"] and len(overview_calls) == before + 1


def test_a_tab_that_cannot_follow_says_why_and_recovers():
    def fussy(settings):
        if settings["remission"]:
            raise idm.InputError("Nobody may recover here.")
        return OVERVIEW.compute(settings)

    board = Dashboard([OVERVIEW, replace(OVERVIEW, name="fussy", compute=fussy)])
    overview, other = board["overview"], board["fussy"]
    overview.remission = 2
    assert other.result is None and cautions(other) == ["Nobody may recover here."]
    overview.remission = 0
    assert other.result.people_ill == overview.result.people_ill and cautions(other) == []


def test_a_guide_has_the_traits_of_its_explorer():
    guide = course.guide(1)
    heard = events(guide, "incidence_level", "result")
    guide.incidence_level = 2
    assert guide.explorer.incidence_level == 2 and guide.result is guide.explorer.result
    guide.go(2)
    assert [name for name, *_ in heard] == ["incidence_level", "result"] * 2


MAKERS = {
    "explorer": lambda **keywords: idm.explore("migration", **keywords),
    "tables": lambda **keywords: idm.explore("data", **keywords),
    "dashboard": idm.dashboard,
    "guide": lambda **keywords: course.guide(1, **keywords),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_layout_is_taken_and_outlives_the_widget(make):
    layout = ipywidgets.Layout(width="700px")
    widget = make(layout=layout)
    assert widget.layout is layout
    widget.close()
    assert layout.comm is not None


@pytest.mark.parametrize("make", [*MAKERS.values(), lambda: course.exercises(1)], ids=[*MAKERS, "exercises"])
def test_closing_leaves_no_channel_and_no_memory(make):
    before = set(open_widgets)
    widget = make()
    widget.observe(print)
    if isinstance(widget, Dashboard):
        widget["surveys"]
    references = weakref.ref(widget), weakref.ref(widget.page)
    widget.close()
    assert set(open_widgets) == before
    del widget
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_an_explorer_that_cannot_be_made_leaves_no_channel():
    before = set(open_widgets)
    for a in 7, 11:
        with pytest.raises(idm.InputError):
            Explorer(SUM, a=a)
    with pytest.raises(TraitError, match="layout"):
        Explorer(SUM, layout="wide")
    assert set(open_widgets) == before


def test_explorers_on_two_threads_keep_their_doubts_apart():
    both_computing, filters = Barrier(2, timeout=20), list(warnings.filters)

    def doubtful(settings):
        both_computing.wait()
        doubt(idm.AccuracyWarning(f"Doubt {settings['a']:g}."))
        both_computing.wait()
        return 1

    with ThreadPoolExecutor(2) as pool:
        made = list(pool.map(lambda a: Explorer(replace(SUM, compute=doubtful), a=a), [1, 2]))
    assert [cautions(each) for each in made] == [["Doubt 1."], ["Doubt 2."]] and warnings.filters == filters


def test_a_cell_and_a_browser_on_two_threads_lose_none_of_each_others_changes():
    explorer = idm.explore("people")
    with ThreadPoolExecutor(2) as pool:
        ages = pool.submit(lambda: [explorer.hear("set:age", age) for age in range(51, 81)])
        seeds = pool.submit(lambda: [setattr(explorer, "seed", seed) for seed in range(2, 32)])
        ages.result(), seeds.result()
    assert (explorer.age, explorer.seed, explorer.result.age, shown(explorer, "type:seed")) == (
        80,
        31,
        80,
        "31",
    )
