"""Whatever a browser sends comes from a stranger: no file is opened for it, and the page stays usable."""

import json
import random
import re
import sys
from html import unescape
from pathlib import Path
from uuid import uuid4

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idm_explore as idm
from helpers.pages import alerts, control_names, crashes, marked_right, mentions, parameters
from helpers.paths import ROOT
from helpers.visitor import Visitor
from idm_explore import course
from idm_explore.course.lessons import LESSONS
from idm_explore.explorers import TOPICS
from idm_explore.tables.sources import TEMPLATES

SECRET = "for the lecturer alone"
#: Our code, Python and its libraries.
INSTALLATION = (ROOT / "idm_explore", sys.prefix, sys.base_prefix)
VERBS = (
    "set drag drop type next run pin reset share load frames open upload text paste answer tell remove slide same "
    "go guess predict reveal everything restore enter check sketch state catch-up explore"
)
_opened = []  # a list of the paths that are opened, while a test watches


def _note(event, arguments):
    if event == "open" and _opened and isinstance(arguments[0], str | bytes | Path):
        _opened[-1].append(arguments[0])


sys.addaudithook(_note)


@pytest.fixture
def private(tmp_path):
    """A table and a scenario file that a visitor must not see."""
    table, scenario = tmp_path / "marks.csv", tmp_path / "exam.json"
    table.write_text(f"{SECRET}\n{TEMPLATES['prevalence']}")
    model = idm.Model(0.01, idm.Mortality(m0=0.01, R=2))
    idm.explore(scenario=idm.Disease(SECRET, model)).save(scenario)
    return str(table), str(scenario)


@pytest.fixture
def opened_outside(private):
    """A function that lists the files outside the installation that have been opened."""
    idm.explore("people").hear("share")  # matplotlib reads its own settings and fonts once
    _opened.append(paths := [])
    yield lambda: [
        p
        for p in paths
        if not any(Path(p).resolve().is_relative_to(Path(root).resolve()) for root in INSTALLATION)
    ]
    _opened.pop()


class Browser:
    """Sends to a page as the kernel would pass it on, and requires that every answer can be sent."""

    def __init__(self, widget):
        self.page, self.view, self.number, self.answers = widget.page, uuid4().hex, 0, []
        self.page.send = lambda content: self.answers.append(json.dumps(content, ensure_ascii=False).encode())

    def post(self, owner, name, value=None, buffers=()):
        self.number += 1
        message = {"view": self.view, "version": 0, "asked": self.number, "number": self.number}
        events = json.loads(json.dumps([[owner, name, value]]))
        self.page._receive(None, message | {"events": events}, [memoryview(each) for each in buffers])


def odd_values(private):
    paths = [*private, f"file://{private[0]}", "../" * 9 + private[1]]
    return [
        *(None, True, 0, 1, -1, 2.5, 1e308, 10**400, float("nan"), float("inf")),
        *("", "1", "yours", "A1:A5", "\0", "\ud800", "9" * 5000, "x" * 200_000, TEMPLATES["prevalence"]),
        *([], [[]], {}, ["a", "b", "c"], list(range(5000)), {"at": 2}, {"at": "2"}, {"at": ["2"]}),
        *({"file": "x.csv"}, {"file": "\ud800" * 900}, {"file": None}, {"file": ["x"]}),
        *paths,
        *(["x.csv", path] for path in paths),
        *({"file": path} for path in paths),
        *({"file": "x.csv", "content": path} for path in paths),
    ]


def storm(widget, owner, private, seed, count):
    """Send each name in the page, each verb, and ``count`` mixtures of them, with odd values and buffers."""
    chance, browser, values = random.Random(seed), Browser(widget), odd_values(private)
    buffers = (
        [],
        [],
        [b""],
        [private[0].encode()],
        [TEMPLATES["prevalence"].encode()],
        [bytes(range(256))] * 2,
    )

    def mixture():
        names = control_names(widget)
        argument = chance.choice(names).partition(":")[2]
        verb = chance.choice([*VERBS.split(), "", "__class__", "msg"])
        return chance.choice([chance.choice(names), f"{verb}:{argument}", f"{verb}:{chance.choice(private)}"])

    for name in [*control_names(widget), *VERBS.split(), *[None] * count]:
        name = name or mixture()
        slow = name.startswith("run:") or name == "share"  # they take no value, and are tested elsewhere
        value = chance.choice(values[1:] if slow else chance.choice([values, values, values[:4]]))
        earlier = len(browser.answers)
        browser.post(owner, name, value, chance.choice(buffers))
        # The tab in sight may follow a shared setting in a message of its own, after the answer.
        assert browser.number in [json.loads(each).get("heard") for each in browser.answers[earlier:]]
        assert crashes(widget) == [], (name, str(value)[:80])
    assert not any(SECRET.encode() in answer for answer in browser.answers)
    return browser


def assert_usable(browser, explorer):
    browser.post(explorer.owner, "reset")
    slider = next(p for p in parameters(explorer) if hasattr(p, "step"))
    browser.post(explorer.owner, f"set:{slider.name}", slider.default)
    assert explorer.settings[slider.name] == slider.default and alerts(explorer, "message") == []


@pytest.mark.slow
@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_random_events_in_a_tab(topic, private, opened_outside):
    board = idm.dashboard()
    explorer = board[topic.name]
    if topic.name == "reconcile":
        explorer.set(tables="own")
    storm(board, "dashboard", private, topic.name, 10)
    browser = storm(board, explorer.owner, private, topic.name, 300)
    browser.post("dashboard", topic.name)
    assert alerts(board, "message") == []
    assert_usable(browser, explorer)
    assert opened_outside() == []


@pytest.mark.slow
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_random_events_in_a_lesson(lesson, private, opened_outside):
    guide = course.guide(lesson.number)
    assert_usable(storm(guide, guide.owner, private, lesson.name, 150), guide)
    for questions in course.exercises(lesson.number), course.warm_up(lesson.number):
        for number, exercise in list(questions.questions.items())[:1]:
            browser = storm(questions, questions.owner, private, lesson.name, 100)
            browser.post(questions.owner, "restore", {})
            browser.post(questions.owner, f"enter:{number}", exercise.right)
            browser.post(questions.owner, f"check:{number}")
            assert marked_right(questions) == 1 and alerts(questions) == []
    assert opened_outside() == []


@pytest.mark.parametrize(
    ("tab", "name"), [("data", "upload:first"), ("reconcile", "upload:deaths"), ("overview", "load")]
)
def test_a_path_in_place_of_a_files_bytes_is_refused(tab, name, private, opened_outside):
    explorer = idm.explore(tab)
    for path in private:
        Browser(explorer).post(explorer.owner, name, ["x.csv", path])
        assert "uploaded file" in alerts(explorer, "message")[0]
        explorer.hear(name, ("x.csv", path))
    assert opened_outside() == [] and not mentions(explorer, SECRET)


def test_an_upload_named_like_a_path_is_read_from_its_bytes(private, opened_outside):
    explorer = idm.explore("data")
    Browser(explorer).post(
        explorer.owner, "upload:first", {"file": private[0]}, [b"age,cases,n\n60-69,1,100\n70-79,3,100"]
    )
    assert explorer.result.analysis.prevalence == pytest.approx([0.01, 0.03]) and opened_outside() == []


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=4)
    | st.just("\ud800")
    | st.just(10**400),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["a", "values", "file", "m"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=20 * settings().max_examples)
@given(
    changes=st.dictionaries(st.sampled_from(["view", "version", "asked", "number", "events"]), JSON),
    whole=JSON,
)
def test_a_malformed_message_is_dropped(changes, whole):
    questions = course.exercises(0)
    browser = Browser(questions)
    sound = {"view": "other", "version": 0, "asked": 1, "number": 1, "events": []}
    for message in sound | changes, whole, sound | {"events": [whole, [whole] * 3]}:
        questions.page._receive(None, message, [])
    browser.post(questions.owner, "reveal:0.1")
    sent = "".join(json.loads(browser.answers[-1])["slots"].values())
    assert questions.questions["0.1"].solution in unescape(sent)


def test_a_browser_cannot_overwrite_the_page_or_fill_its_memory():
    explorer = idm.explore("people")
    before = explorer.page.get_state()
    explorer.page.set_state({"shown": {}, "_esm": "/etc/hostname"})
    assert explorer.page.get_state() == before
    for k in range(500):
        explorer.page._receive(None, {"view": str(k), "version": 0, "asked": 1}, [])
    assert len(explorer.page._heard) <= 100


def places(value, path=()):
    """The path to every part of a file, but for the numbers within a row."""
    yield path
    for key in (
        value if isinstance(value, dict) else range(min(len(value), 1)) if isinstance(value, list) else ()
    ):
        yield from places(value[key], (*path, key))


@pytest.mark.slow
def test_a_scenario_file_with_anything_in_any_place_is_opened_or_named(private, opened_outside):
    table = idm.AgeTable([0, 40], [40, 100], [0.001, 0.01])
    model = idm.Model(table, idm.Mortality(m0=0.01, R=2))
    disease = idm.Disease(
        "Mine", model, ages=(0, 40), observed=("Seen", [10], [0.01]), settings={"age": 20, "seed": 3}
    )
    text, chance = idm.explore(scenario=disease).workspace.to_json(), random.Random(0)
    explorer = idm.explore()
    browser, values = Browser(explorer), odd_values(private)
    for *parents, key in list(places(json.loads(text)))[1:]:
        for value in chance.sample(values, 8 if "disease" in parents else 2):
            part = saved = json.loads(text)
            for parent in parents:
                part = part[parent]
            part[key] = value
            browser.post(explorer.owner, "load", {"file": "x.json"}, [json.dumps(saved).encode()])
            assert crashes(explorer, "drawer-message") == [], (parents, key, str(value)[:80])
    assert_usable(browser, explorer)
    assert opened_outside() == []


def test_in_a_room_a_visitor_reads_no_file_and_the_kernel_lives(dashboard_url, private):
    with Visitor(dashboard_url) as visitor:
        overview = visitor.owner("-set-incidence_level")
        visitor.post([["dashboard", "data", None]])
        data = visitor.owner("-step-first")
        for value in odd_values(private):
            if not re.search(
                r"ud800|NaN|Infinity|0{400}", json.dumps(value)
            ):  # which this client cannot send
                visitor.post(
                    [[data, "upload:first", value], [overview, "load", value], [data, "text:first", value]]
                )
        visitor.post([[data, "upload:first", {"file": "mine.csv"}]], [TEMPLATES["prevalence"].encode()])
        assert "mine.csv" in visitor.text("-step-first") and SECRET not in "".join(visitor.slots.values())
        visitor.post([["dashboard", "overview", None]])
        visitor.move("incidence_level", 2)
        assert "baseline 39.0%" in visitor.text(f"{overview}-summary")
