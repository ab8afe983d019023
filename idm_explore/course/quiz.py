"""The exercises as question banks for a course platform: Moodle XML, and a QTI 1.2 package.

Each exercise becomes a group of its variants, from which the platform draws one for each student.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any
from xml.etree import ElementTree as xml

from idm_explore.course.lessons import Lesson
from idm_explore.course.questions import Exercise, Numeric

Groups = Mapping[str, Sequence[Exercise]]

_RESPONSE = "response1"  # where it is called "response", Canvas takes the first option for the right one


def groups(lessons: Sequence[Lesson], variants: int, seed: int) -> dict[str, list[Exercise]]:
    """Return up to ``variants`` different forms of each exercise, by its name."""
    found = {}
    for lesson in lessons:
        for number, exercise in (lesson.warm_up | lesson.numbered).items():
            forms: dict[str, Exercise] = {}
            for k in range(len(getattr(exercise, "variants", ())) or 1):
                if len(forms) < variants:
                    forms.setdefault((form := exercise.variant(seed + k)).question, form)
            found[f"Exercise {number}"] = list(forms.values())
    return found


def _node(tag: str, *children: xml.Element | str, **attributes: Any) -> xml.Element:
    node = xml.Element(tag, {name.rstrip("_"): str(value) for name, value in attributes.items()})
    node.text = "".join(child for child in children if isinstance(child, str)) or None
    node.extend(child for child in children if not isinstance(child, str))
    return node


def _file(root: xml.Element) -> bytes:
    xml.indent(root)
    return xml.tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _asked(exercise: Exercise) -> str:
    unit = getattr(exercise, "unit", "")
    return f"<p>{escape(exercise.asked)}</p>" + f"<p>Enter the number alone ({escape(unit)}).</p>" * bool(
        unit
    )


def _ranges(exercise: Numeric) -> Iterator[tuple[float, float, str | None]]:
    """Yield a value, its tolerance, and its hint or None if it is right. The first that matches counts."""
    yield exercise.value, 1.0001 * exercise.tolerance, None
    if exercise.accepts(exercise.rounded) and abs(exercise.rounded - exercise.value) > exercise.tolerance:
        yield exercise.rounded, 0, None
    for value, hint in exercise.wrong:
        yield value, exercise.near(value), hint


def moodle(questions: Groups) -> bytes:
    """Return a file for Moodle's question bank, with a category for each exercise."""

    def text(tag: str, html: str) -> xml.Element:
        return _node(tag, _node("text", html), format="html")

    def answer(shown: str, hint: str | None, *more: xml.Element, **format: str) -> xml.Element:
        feedback = text("feedback", escape(hint or "Right."))
        return _node("answer", _node("text", shown), feedback, *more, fraction=0 if hint else 100, **format)

    quiz = _node("quiz")
    for name, forms in questions.items():
        quiz.append(
            _node(
                "question", _node("category", _node("text", f"$course$/idm-explore/{name}")), type="category"
            )
        )
        for k, form in enumerate(forms, 1):
            if isinstance(form, Numeric):
                parts = [
                    answer(f"{x:.8g}", hint, _node("tolerance", f"{near:.8g}"))
                    for x, near, hint in _ranges(form)
                ]
                parts.append(answer("*", form.hint or "Not yet.", _node("tolerance", "0")))
            else:
                parts = [
                    _node("single", "true"),
                    _node("shuffleanswers", "1"),
                    _node("answernumbering", "abc"),
                ]
                parts += [
                    answer(escape(option), hint, format="html") for option, hint in form.options.items()
                ]
            quiz.append(
                _node(
                    "question",
                    _node("name", _node("text", f"{name}, variant {k}")),
                    text("questiontext", _asked(form)),
                    text("generalfeedback", f"<p>{escape(form.solution)}</p>"),
                    _node("defaultgrade", "1"),
                    *parts,
                    type="numerical" if isinstance(form, Numeric) else "multichoice",
                )
            )
    return _file(quiz)


def _item(ident: str, title: str, form: Exercise) -> xml.Element:
    def material(html: str) -> xml.Element:
        return _node("material", _node("mattext", html, texttype="text/html"))

    def compare(how: str, value: str) -> xml.Element:
        return _node(how, value, respident=_RESPONSE)

    def display(link: str) -> xml.Element:
        return _node("displayfeedback", feedbacktype="Response", linkrefid=link)

    cases: dict[str, tuple[xml.Element, str | None]]  # by the name of its feedback, a test and its hint
    if isinstance(form, Numeric):
        kind, blank = (
            "numerical_question",
            _node("render_fib", _node("response_label", ident="answer"), fibtype="Decimal"),
        )
        response = _node("response_str", blank, ident=_RESPONSE, rcardinality="Single")
        cases = {
            f"range{k}_fb": (
                _node("and", compare("vargte", f"{x - near:.8g}"), compare("varlte", f"{x + near:.8g}")),
                None,
            )
            for k, (x, near, hint) in enumerate(_ranges(form))
            if hint is None  # Canvas gives full marks for every range, so a likely mistake cannot have one
        }
        cases["general_incorrect_fb"] = _node("other"), form.hint or "Not yet."
    else:
        labels = [
            _node("response_label", material(f"<p>{escape(each)}</p>"), ident=f"option{k}")
            for k, each in enumerate(form.options)
        ]
        kind = "multiple_choice_question"
        response = _node(
            "response_lid",
            _node("render_choice", *labels, shuffle="Yes"),
            ident=_RESPONSE,
            rcardinality="Single",
        )
        cases = {
            f"option{k}_fb": (compare("varequal", f"option{k}"), hint)
            for k, hint in enumerate(form.options.values())
        }
    conditions = [
        _node("respcondition", _node("conditionvar", _node("other")), display("general_fb"), continue_="Yes")
    ]
    feedback = {"general_fb": form.solution}
    for link, (test, hint) in cases.items():
        feedback[link] = hint or "Right."
        score = [] if hint else [_node("setvar", "100", action="Set", varname="SCORE")]
        conditions.append(
            _node("respcondition", _node("conditionvar", test), *score, display(link), continue_="No")
        )
    fields = (
        _node("qtimetadatafield", _node("fieldlabel", label), _node("fieldentry", entry))
        for label, entry in (("question_type", kind), ("points_possible", "1"))
    )
    outcomes = _node(
        "outcomes", _node("decvar", varname="SCORE", vartype="Decimal", minvalue=0, maxvalue=100)
    )
    return _node(
        "item",
        _node("itemmetadata", _node("qtimetadata", *fields)),
        _node("presentation", material(_asked(form)), response),
        _node("resprocessing", outcomes, *conditions),
        *(
            _node("itemfeedback", _node("flow_mat", material(f"<p>{escape(words)}</p>")), ident=link)
            for link, words in feedback.items()
        ),
        ident=ident,
        title=title,
    )


def qti(questions: Groups) -> bytes:
    """Return a zipped QTI 1.2 package of one quiz, with a section for each exercise."""
    sections = [
        _node(
            "section",
            _node("selection_ordering", _node("selection", _node("selection_number", "1"))),
            *(_item(f"q{n}v{k}", f"{name}, variant {k}", form) for k, form in enumerate(forms, 1)),
            ident=f"q{n}",
            title=name,
        )
        for n, (name, forms) in enumerate(questions.items(), 1)
    ]
    quiz = _node(
        "assessment",
        _node("section", *sections, ident="root_section"),
        ident="idm_quiz",
        title="The illness-death model",
    )
    resource = _node(
        "resource",
        _node("file", href="quiz.xml"),
        identifier="idm_quiz",
        type="imsqti_xmlv1p2",
        href="quiz.xml",
    )
    files = {
        "imsmanifest.xml": _node(
            "manifest",
            _node("organizations"),
            _node("resources", resource),
            identifier="idm_manifest",
            xmlns="http://www.imsglobal.org/xsd/imscp_v1p1",
        ),
        "quiz.xml": _node("questestinterop", quiz, xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2"),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, root in files.items():
            archive.writestr(zipfile.ZipInfo(name), _file(root), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
