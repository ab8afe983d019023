"""The question banks, marked by the rules of their formats."""

import zipfile
from html import escape, unescape
from xml.etree import ElementTree as xml

import pytest

from idm_explore.cli import main
from idm_explore.course import quiz
from idm_explore.course.lessons import LESSONS
from idm_explore.course.questions import Numeric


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
            assert (
                item.findtext(f".//{{*}}response_label[@ident='{right}']//{{*}}mattext")
                == f"<p>{escape(form.right)}</p>"
            )


@pytest.mark.parametrize(("words", "cause"), [(["13"], "no lesson 13"), (["-n", "0"], "Give 1 or more")])
def test_bad_requests(words, cause, capsys):
    assert main(["quiz", *words]) == 1 and cause in capsys.readouterr().err
