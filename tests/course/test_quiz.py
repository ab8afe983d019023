"""The question banks, marked by the rules of their formats."""

import io
import zipfile
from html import unescape
from xml.etree import ElementTree as xml

import pytest

from idm_explore.cli import main
from idm_explore.course import quiz
from idm_explore.course.lessons import LESSONS
from idm_explore.course.questions import Mistake, Numeric, Pick


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    name = tmp_path_factory.mktemp("quiz") / "week"
    assert main(["quiz", "3", "4", "6", "--variants", "3", "--seed", "2", "-o", str(name)]) == 0
    forms = [form for group in quiz.groups([LESSONS[k] for k in (3, 4, 6)], 3, 2).values() for form in group]
    assert len({form.question for form in forms}) == len(forms) == 3 * (2 * 3 + 2)
    return name, forms


def entries(form):
    return [form.value, form.rounded, *(value for value, _ in form.wrong[: len(form.mistakes)]), 12345]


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
    with zipfile.ZipFile(io.BytesIO(quiz.qti(questions))) as package:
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
    with zipfile.ZipFile(io.BytesIO(quiz.qti(questions))) as package:
        return xml.fromstring(quiz.moodle(questions)), xml.fromstring(package.read("quiz.xml"))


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
    assert [each.findtext("text") for each in moodle.iterfind(".//answer[@fraction='100']")] == ["This", "2"]
    assert len(qti.findall(".//{*}setvar")) == 2


@pytest.mark.parametrize(("words", "cause"), [(["13"], "no lesson 13"), (["-n", "0"], "Give 1 or more")])
def test_bad_requests(words, cause, capsys):
    assert main(["quiz", *words]) == 1 and cause in capsys.readouterr().err
