"""The question banks, marked by the rules of their formats."""

import io
import re
import zipfile
from dataclasses import replace
from html import unescape
from types import SimpleNamespace
from xml.etree import ElementTree as xml

import pytest
from bs4 import BeautifulSoup

import idm_explore as idm
from idm_explore.cli import main
from idm_explore.course import quiz
from idm_explore.course.lessons import LESSONS
from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Setup

DASHBOARD = "https://hub.example/voila/render/dashboard.ipynb"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    name = tmp_path_factory.mktemp("quiz") / "week"
    assert main(["quiz", "3", "4", "6", "--variants", "3", "--seed", "2", "-o", str(name)]) == 0
    forms = [form for group in quiz.groups([LESSONS[k] for k in (3, 4, 6)], 3, 2).values() for form in group]
    assert len({form.question for form in forms}) == len(forms) == 3 * (2 * 3 + 2)
    return name, forms


def entries(form):
    borders = [form.value + share * form.tolerance for share in (-1.001, -1, 1, 1.001)]
    mistakes = [value for value, _ in form.wrong[: len(form.mistakes)]]
    return [form.value, round(form.value, form.decimals), form.rounded, *borders, *mistakes, 12345]


def test_moodle_marks_as_the_page_does(written):
    name, forms = written
    root = xml.parse(name.with_suffix(".xml")).getroot()
    assert len(root.findall("question[@type='category']/category/text")) == 12
    for question, form in zip(root.findall("question[name]"), forms, strict=True):
        answers = [
            (
                a.findtext("text"),
                a.findtext("tolerance"),
                a.get("fraction") == "100",
                unescape(a.findtext("feedback/text")),
            )
            for a in question.iter("answer")
        ]
        assert form.asked in unescape(question.findtext("questiontext/text")) and question.findtext(
            "generalfeedback/text"
        )
        if not isinstance(form, Numeric):
            assert [text for text, _, right, _ in answers if right] == [form.right]
            continue
        for entry in entries(form):
            *_, right, hint = next(
                a for a in answers if a[0] == "*" or abs(float(a[0]) - entry) <= float(a[1])
            )
            verdict = form.check(f"{entry:.9f}")  # only the page can say that an entry is close
            assert right == verdict.right and (right or hint == verdict.hint or "close" in verdict.hint)


def test_qti_marks_as_the_page_does(written):
    name, forms = written
    with zipfile.ZipFile(name.with_suffix(".zip")) as package:
        listed = xml.fromstring(package.read("imsmanifest.xml")).find(
            ".//{*}resource[@type='imsqti_xmlv1p2']/{*}file"
        )
        root = xml.fromstring(package.read(listed.get("href")))
    assert [each.text for each in root.iterfind(".//{*}selection_number")] == ["1"] * 12
    for item, form in zip(root.iterfind(".//{*}item"), forms, strict=True):
        links = {each.get("linkrefid") for each in item.iterfind(".//{*}displayfeedback")}
        assert links == {each.get("ident") for each in item.iterfind("{*}itemfeedback")}
        scoring = item.findall(".//{*}respcondition[{*}setvar]")
        if isinstance(form, Numeric):
            ranges = [
                [float(each.findtext(f".//{{*}}{end}")) for end in ("vargte", "varlte")] for each in scoring
            ]
            assert all(any(a <= x <= b for a, b in ranges) == form.accepts(x) for x in entries(form))
        else:
            (right,) = (each.findtext(".//{*}varequal") for each in scoring)
            shown = item.findtext(f".//{{*}}response_label[@ident='{right}']//{{*}}mattext")
            assert unescape(shown) == f"<p>{form.right}</p>"


@pytest.fixture(scope="module")
def every_item():
    questions = quiz.groups(LESSONS, 1, 0)
    with zipfile.ZipFile(io.BytesIO(quiz.qti(questions, DASHBOARD))) as package:
        items = xml.fromstring(package.read("quiz.xml")).iterfind(".//{*}item")
    return list(zip(items, (form for (form,) in questions.values()), strict=True))


def test_no_response_has_the_name_for_which_canvas_keys_the_first_option(every_item):
    """See process_response_conditions in choice_interaction.rb of canvas-lms."""
    for item, _ in every_item:
        (response,) = item.iterfind("{*}presentation/*[@ident]")
        named = {each.get("respident") for each in item.iterfind(".//*[@respident]")}
        assert named == {response.get("ident")} == {"response1"}


def test_every_range_is_right_since_canvas_gives_full_marks_for_each(every_item):
    """See get_canvas_answers in numeric_interaction.rb of canvas-lms."""
    numeric = [(item, form) for item, form in every_item if isinstance(form, Numeric)]
    assert len(numeric) > 20
    for item, form in numeric:
        ranges = [[float(end.text) for end in each] for each in item.iterfind(".//{*}conditionvar/{*}and")]
        assert ranges and all(form.accepts((low + high) / 2) for low, high in ranges)
        assert [value for value, _ in form.wrong for low, high in ranges if low <= value <= high] == []


def exported(*forms):
    """Return the roots of the Moodle file and of the QTI quiz."""
    questions = {"Mine": forms}
    with zipfile.ZipFile(io.BytesIO(quiz.qti(questions, DASHBOARD))) as package:
        return xml.fromstring(quiz.moodle(questions, DASHBOARD)), xml.fromstring(package.read("quiz.xml"))


def test_every_text_is_escaped_once():
    text = "<i>p</i> < 1 & 'so' on"
    pick = Pick(text, {text: None, f"{text}?": text}, text)
    numeric = Numeric(text, lambda: 2, text, 1, text, text, [Mistake(lambda: 3, text)])
    moodle, qti = exported(pick, numeric)
    for root, count in (moodle, 9), (qti, 8):  # QTI leaves out the likely mistake
        html = [each for each in root.itertext() if "so" in each]
        assert len(html) == count
        assert all("<i>" not in each and text in unescape(each) for each in html)


def test_a_wrong_answer_without_a_hint_earns_no_marks():
    pick = Pick("Which?", {"This": None, "That": ""}, "")
    numeric = Numeric("How many?", lambda: 2, "", 1, "", "", [Mistake(lambda: 3, "")])
    moodle, qti = exported(pick, numeric)
    right = [each.findtext("text") for each in moodle.iterfind(".//answer[@fraction='100']")]
    assert right == ["This", "2.0", "2"] and len(qti.findall(".//{*}setvar")) == 3


def number(value, decimals=1, **more):
    return Numeric("How much?", lambda: value, "%", decimals, "Think.", "It is {answer}%.", **more)


def pages(form):
    """Return the question as Moodle and as Canvas would show it."""
    moodle, qti = exported(form)
    texts = moodle.findtext(".//questiontext/text"), qti.findtext(".//{*}presentation//{*}mattext")
    return [BeautifulSoup(text, "html.parser") for text in texts]


@pytest.mark.parametrize(
    ("form", "shown"),
    [
        (number(51.0634129), "51.1"),
        (number(-12.6543219), "-12.7"),
        (number(-0.0123), "0.0"),
        (number(20, 2), "20.00"),
        (number(12345.678, 0), "12346"),
        (number(1234567.891, 2), "1234567.89"),
        (number(1.2345, slack=0.01), "1.23"),  # the lesson would not take 1.2
    ],
)
def test_the_answer_that_is_shown_is_rounded_and_can_be_typed_back_in(form, shown):
    moodle, qti = exported(form)
    assert moodle.findtext(".//answer[@fraction='100']/text") == shown  # see get_correct_answer in Moodle
    assert qti.findtext(".//{*}respcondition[{*}setvar]//{*}varequal") == shown
    assert all(f"It is {shown}%." in "".join(root.itertext()) for root in (moodle, qti))
    assert form.check(shown).right

    right = moodle.findall(".//answer[@fraction='100']")
    ranges = [[float(end.text) for end in each] for each in qti.iterfind(".//{*}and")]
    for entry in entries(form):
        in_moodle = any(
            abs(float(a.findtext("text")) - entry) <= float(a.findtext("tolerance")) for a in right
        )
        assert in_moodle == any(low <= entry <= high for low, high in ranges) == form.accepts(entry)


def test_every_number_is_asked_for_alike_so_that_its_sign_is_not_given_away():
    asked = {page.text for value in (3, -3) for page in pages(number(value))}
    assert len(asked) == 1
    assert all(
        words in min(asked) for words in ("alone (%)", "decimal point", "plain minus (-)", "thousands")
    )
    assert all("decimal point" in page.text for page in pages(replace(number(3), unit="")))
    assert all(page.text == "Which?" for page in pages(Pick("Which?", {"This": None}, "")))


def test_names_sort_by_lesson_with_warm_ups_first_and_variant_10_after_9():
    many = varied(k=range(1, 13))(lambda k: replace(number(k), question=f"What is {k}?"))
    lessons = [
        SimpleNamespace(number=10, warm_up={}, exercises=[number(1)] * 11),
        SimpleNamespace(number=2, warm_up={"2A": number(1), "2B": number(2)}, exercises=[many]),
    ]
    questions = quiz.groups(lessons, 11, 0)
    names = [each.text for each in xml.fromstring(quiz.moodle(questions, DASHBOARD)).iterfind(".//name/text")]
    assert names[0] == "Lesson 02, a warm-up (2A), variant 01"
    assert names[11] == "Lesson 02, exercise 2.1, variant 10"
    assert names[-1] == "Lesson 10, exercise 10.11, variant 01"
    for listed in names, list(questions):  # a database may ignore case and punctuation, or not
        assert listed == sorted(listed) == sorted(listed, key=lambda name: re.sub(r"\W", "", name.lower()))


def assert_opens(link, setup):
    board = idm.dashboard(link)
    assert board.workspace.tab == setup.topic
    assert board.workspace.settings(setup.topic) == board[setup.topic].topic.settings_at(dict(setup.start))
    board.close()


@pytest.mark.parametrize(
    "setup",
    [
        Setup("overview"),
        Setup("overview", {"scenario": "diabetes", "incidence_level": 2}, ["incidence_level"]),
        Setup("migration", {"scenario": "pde_dementia", "emigration": 3}),
        Setup("likelihood", {"gamma1": 0}),
    ],
)
def test_a_question_links_to_the_explorer_that_it_needs(setup):
    for page in pages(number(3, explorer=setup)):
        assert page.a["href"] == DASHBOARD + page.code.text and "run idm-explore yourself" in page.text
        assert_opens(page.a["href"], setup)
    assert all(page.a is None for page in pages(number(3)))


def test_a_disease_that_no_link_can_hold_is_refused():
    mine = idm.Disease("Mine", idm.Model(0.01, idm.Mortality(m0=0.02, R=2)), t=0, ages=(0, 80))
    with pytest.raises(idm.InputError, match="built-in scenario"):
        exported(number(3, explorer=Setup("overview", {"scenario": mine})))


@pytest.mark.parametrize(
    ("words", "address"), [([], "http://127.0.0.1:8866/"), (["--dashboard", DASHBOARD], DASHBOARD)]
)
def test_links_lead_to_the_students_own_computer_or_to_the_given_address(
    words, address, monkeypatch, tmp_path
):
    monkeypatch.setattr(quiz, "groups", lambda *_: {"Mine": [number(3, explorer=Setup("overview"))]})
    assert main(["quiz", *words, "-o", str(tmp_path / "week")]) == 0
    assert f'href="{address}?v=' in xml.parse(tmp_path / "week.xml").findtext(".//questiontext/text")


@pytest.mark.parametrize("address", ["my-laptop:8866", "javascript:x", "http://", f"{DASHBOARD}?token=abc"])
def test_an_address_that_no_link_can_be_made_from_is_refused(address, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["quiz", "--dashboard", address])
    assert "is not the address of a dashboard" in capsys.readouterr().err


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_a_shipped_question_needs_nothing_but_its_link(lesson):
    elsewhere = re.compile(
        r"\b(tasks?|lessons?|exercise \d|(last|next|previous) (exercise|question))\b", re.I
    )
    for forms in quiz.groups([lesson], 2, 0).values():
        for form in forms:
            if isinstance(form, Pick):
                setup, texts = None, [*form.options, *filter(None, form.options.values())]
            else:
                setup, texts = form.explorer, [form.hint, *(each.hint for each in form.mistakes)]
            assert [text for text in (form.question, form.solution, *texts) if elsewhere.search(text)] == []
            if setup:
                assert_opens(pages(form)[0].a["href"], setup)
            else:
                assert not re.search("explorer|dashboard", form.question)


@pytest.mark.parametrize(("words", "cause"), [(["13"], "no lesson 13"), (["-n", "0"], "Give 1 or more")])
def test_bad_requests(words, cause, capsys):
    assert main(["quiz", *words]) == 1 and cause in capsys.readouterr().err
