"""Users' text stays text in every field: in the page, the figure, the CSV, the snippet and the offline page."""

import ast
import base64
import csv
import gzip
import io
import json
import re
from html.parser import HTMLParser
from urllib.parse import quote
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idm_explore as idm
from helpers.pages import control, control_names, html, mentions, words
from idm_explore import course
from idm_explore.plots import export

#: Whatever it is put in, each of these would open an element or attribute called "evil", a formula, or code.
PIECES = [
    "<evil>",
    '"><evil>',
    "' evil='",
    '" evil="',
    "</textarea><evil>",
    "</style></script><evil>",
    "&lt;",
    "$\\evil{$",
    "{0}",
    "%s",
    "\\",
    "');evil('",
    "é",
]
texts = st.builds(
    lambda first, pieces: first + "".join(pieces) + "<evil>",
    st.sampled_from(["=", "@", "+", "x"]),
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=2),
)
few = settings(max_examples=max(settings().max_examples // 3, 3))


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.names, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *(name for name, _ in attributes)}
        self.text += "".join(value or "" for _, value in attributes)

    def handle_data(self, data):
        self.text += data


def assert_inert(markup, shows=""):
    parsed = Parsed(markup)
    assert not [name for name in parsed.names if "evil" in name]
    assert shows in parsed.text


def assert_downloads_inert(explorer):
    cells = [cell for row in csv.reader(io.StringIO(explorer.csv())) for cell in row if "evil" in cell]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    tags = {each.tag for each in ElementTree.fromstring(export.image(explorer.figure(), "svg")).iter()}
    assert not [tag for tag in tags if "evil" in tag]
    assert "evil" not in {getattr(node, "id", "") for node in ast.walk(ast.parse(explorer.snippet()))}


@pytest.mark.slow
@pytest.mark.parametrize("field", ["title", "source", "teaches", "match", "observed", "country", "sex"])
@few
@given(text=texts)
def test_in_a_disease_and_its_file(field, tmp_path, text):
    value = (text, [50, 60], [0.1, 0.2]) if field == "observed" else text
    model = idm.Model(0.01, idm.Mortality(m0=0.01, R=2), start_age=40)
    disease = idm.Disease(**{"title": "Plain", field: value}, model=model, ages=(40, 70))
    board, shows = idm.dashboard(), "" if field in ("country", "sex") else text
    board.load(idm.dashboard(scenario=disease).workspace.to_json().encode())
    for tab in "onset", "lexis", "overview":
        explorer = board[tab]
    assert_inert(html(board), shows)
    assert_downloads_inert(explorer)
    explorer.save_html(tmp_path / "page.html", "survey_gap")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    frames = json.loads(gzip.decompress(base64.b64decode(re.search('data-frames="([^"]*)', page)[1])))
    assert_inert(page + "".join(frames[0].values()), shows)


@pytest.mark.parametrize(("tab", "role"), [("data", "first"), ("reconcile", "prevalence")])
@few
@given(text=texts)
def test_in_a_file_its_name_and_its_cells(tab, role, text):
    rows = [[text], ["age", "cases", "people", f"cause {text}"]]
    rows += [[f"{a}-{a + 9}", a, 1000, label] for label in (text, "other") for a in range(50, 90, 10)]
    csv.writer(content := io.StringIO(), delimiter="\t").writerows(rows)
    board = idm.dashboard()
    explorer = board[tab]
    explorer.hear(f"upload:{role}", (text, content.getvalue().encode()))
    assert_inert(html(board), text)
    assert mentions(board, "Not in use")
    (question,) = (name for name in control_names(board) if name.startswith("answer:"))
    explorer.hear(question, control(board, question).find(value=re.compile("evil"))["value"])
    assert not mentions(board, "Not in use")
    if tab == "data":
        assert_downloads_inert(explorer)
        explorer.hear("slide")
        assert board.workspace.tab == "overview"
        disease = board["overview"].settings["scenario"]
        assert isinstance(disease, idm.Disease) and disease.title in words(board["overview"], "about")
    assert_inert(html(board))
    for name in (
        f"text:{role}",
        *(f"tell:{role}:{part}" for part in ("ages", "values", "people", "rows", "unit")),
    ):
        explorer.hear(name, text)
        assert_inert(html(board), text)


@given(
    text=texts, form=st.sampled_from(["{}=1", "tab={}", "v={}", "scenario={}", "{}.seed=1", "remission={}"])
)
def test_in_a_link(text, form):
    page = html(idm.dashboard("?" + form.format(quote(text, safe=""))))
    assert_inert(page, "cannot be opened")


@few
@given(text=texts)
def test_in_a_typed_number_and_a_file_that_is_refused(text):
    explorer = idm.explore("people")
    explorer.hear("type:age", text)
    explorer.hear("share")
    explorer.hear(
        "load", (text, json.dumps({"format": "idm-explore scenario", "version": 2, text: 1}).encode())
    )
    assert_inert(html(explorer), text)


@given(text=texts)
def test_in_a_lesson_and_a_students_work(text):
    guide = course.guide("people", [course.Task(text, text, text, predict=text)], name=text)
    for name, value in ("guess", text), ("predict", None), ("reveal", None):
        guide.hear(name, value)
        assert_inert(html(guide), text)
    number = course.Numeric(text, lambda: 1, text, 0, text, text, [course.Mistake(lambda: 5, text)])
    questions = course.exercises([number, course.Pick(text, {text: None, "No": text}, text)], name=text)
    for name, value in (
        ("enter:1", "5"),
        ("enter:2", "No"),
        ("check:2", None),
        ("reveal:1", None),
        ("enter:1", text),
    ):
        questions.hear(name, value)
        assert_inert(html(questions), text)
