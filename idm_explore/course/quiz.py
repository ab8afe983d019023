"""The exercises as question banks for a course platform: Moodle XML, and a QTI 1.2 package.

Each exercise becomes a group of its variants, from which the platform draws one for each student.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree import ElementTree as xml

from idm_explore import built_in
from idm_explore.course.lessons import Lesson
from idm_explore.course.questions import Exercise, Numeric, Pick
from idm_explore.course.tasks import Setup
from idm_explore.model.errors import InputError
from idm_explore.plots.markup import Content, joined, tag
from idm_explore.widgets.dashboard import named_topic
from idm_explore.widgets.workspace import Workspace

Groups = Mapping[str, Sequence[Exercise]]

_RESPONSE = "response1"  # where it is called "response", Canvas takes the first option for the right one
# Moodle cannot read "−", objects to "1,5" and reads "1,500" as 1.5. Canvas reads "1,5" as 15.
_HOW_TO_TYPE = (
    "Use a decimal point, a plain minus (-) if you need one, and no commas or thousands separators."
)


class _Range(NamedTuple):
    """The entries within ``near`` of a ``value``, and the hint that they earn; None if they are right."""

    value: float
    near: float
    hint: str | None


class _Case(NamedTuple):
    """A QTI test of the response, the name of its feedback, and its hint; None if it is right."""

    test: xml.Element
    link: str
    hint: str | None


def groups(lessons: Sequence[Lesson], variants: int, seed: int) -> dict[str, list[Exercise]]:
    """Return up to ``variants`` different forms of each exercise, by a name that sorts in the course's order."""
    found = {}
    for lesson in sorted(lessons, key=lambda each: each.number):
        named = {f"a warm-up ({label})": exercise for label, exercise in lesson.warm_up.items()}
        named |= {f"exercise {lesson.number}.{k}": exercise for k, exercise in _counted(lesson.exercises)}
        for name, exercise in named.items():
            found[f"Lesson {lesson.number:02}, {name}"] = _forms(exercise, variants, seed)
    return found


def _counted(exercises: Sequence[Exercise], digits: int = 1) -> Iterator[tuple[str, Exercise]]:
    """Yield each with its number, all of one length, since a platform sorts names as text."""
    digits = max(digits, len(str(len(exercises))))
    for k, exercise in enumerate(exercises, 1):
        yield f"{k:0{digits}}", exercise


def _titled(name: str, forms: Sequence[Exercise]) -> list[tuple[str, Exercise]]:
    return [(f"{name}, variant {k}", form) for k, form in _counted(forms, digits=2)]


def _forms(exercise: Exercise, most: int, seed: int) -> list[Exercise]:
    if isinstance(exercise, Pick) or not exercise.variants:
        return [exercise]
    forms: dict[str, Exercise] = {}
    for k in range(len(exercise.variants)):
        if len(forms) >= most:
            break
        form = exercise.variant(seed + k)
        forms.setdefault(form.question, form)
    return list(forms.values())


def _node(element: str, /, *children: xml.Element | str, **attributes: str | int) -> xml.Element:
    node = xml.Element(element, {name.rstrip("_"): str(value) for name, value in attributes.items()})
    node.text = "".join(child for child in children if isinstance(child, str)) or None
    node.extend(child for child in children if not isinstance(child, str))
    return node


def _file(root: xml.Element) -> bytes:
    xml.indent(root)
    return xml.tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _asked(exercise: Exercise, dashboard: str) -> Content:
    paragraphs: list[Content] = [tag("p", exercise.asked)]
    if isinstance(exercise, Numeric):
        if exercise.explorer:
            paragraphs.append(_link(exercise.explorer, dashboard))
        unit = f" ({exercise.unit})" if exercise.unit else ""
        paragraphs.append(tag("p", f"Enter the number alone{unit}. {_HOW_TO_TYPE}"))
    return paragraphs


def _link(setup: Setup, dashboard: str) -> Content:
    """Return a link to the dashboard as ``setup`` has it, and what to do if the student's is elsewhere."""
    workspace, topic = Workspace(built_in.topics()), named_topic(setup.topic)
    workspace.tab = topic.name
    workspace.record(topic.name, topic.settings_at(dict(setup.start)))
    if workspace.disease:
        raise InputError("A link cannot hold a disease of your own. Give the exercise a built-in scenario.")
    query = workspace.to_query()
    return tag(
        "p",
        tag(
            "a",
            "Open the explorer for this question",
            href=dashboard + query,
            target="_blank",
            rel="noopener",
        ),
        ". Some of its settings may be under “More controls”. If you run idm-explore yourself, start it first. "
        "If your dashboard has another address, add this to it, in place of any “?…”: ",
        tag("code", query),
    )


def _shown(exercise: Numeric) -> str:
    """Return the answer as a student would type it: rounded as asked, unless its ``slack`` wants more places."""
    places = exercise.decimals
    while places < 17 and not exercise.accepts(round(exercise.value, places)):
        places += 1
    return f"{exercise.value:z.{places}f}"


def _solution(exercise: Exercise) -> str:
    if isinstance(exercise, Numeric):
        return exercise.working.replace("{answer}", _shown(exercise))
    return exercise.solution


def _feedback(hint: str | None) -> str:
    if hint is None:
        return "Right."
    return hint or "Not yet."


def _ranges(exercise: Numeric) -> Iterator[_Range]:
    """Yield the right ranges, and then those of the likely mistakes. The first that matches counts."""
    yield _Range(exercise.value, exercise.margin, None)
    if exercise.accepts(exercise.rounded) and abs(exercise.rounded - exercise.value) > exercise.tolerance:
        yield _Range(exercise.rounded, 0, None)
    for value, hint in exercise.wrong:
        yield _Range(value, exercise.near(value), hint)


def moodle(questions: Groups, dashboard: str) -> bytes:
    """Return a file for Moodle's question bank, with a category for each exercise. Links lead to ``dashboard``."""
    quiz = _node("quiz")
    for name, forms in questions.items():
        category = _node("category", _node("text", f"$course$/idm-explore/{name}"))
        quiz.append(_node("question", category, type="category"))
        quiz.extend([_moodle_question(title, form, dashboard) for title, form in _titled(name, forms)])
    return _file(quiz)


def _moodle_question(title: str, form: Exercise, dashboard: str) -> xml.Element:
    def html(element: str, content: Content) -> xml.Element:
        return _node(element, _node("text", joined(content)), format="html")

    def answer(shown: str, hint: str | None, *more: xml.Element, **attributes: str) -> xml.Element:
        feedback, percent = html("feedback", _feedback(hint)), 100 if hint is None else 0
        return _node("answer", _node("text", joined(shown)), feedback, *more, fraction=percent, **attributes)

    if isinstance(form, Numeric):
        kind = "numerical"
        parts = [answer(_shown(form), None, _node("tolerance", "0"))]  # Moodle shows the first right answer
        for x, near, hint in _ranges(form):
            parts.append(answer(f"{x:.12g}", hint, _node("tolerance", f"{near:.12g}")))
        parts.append(answer("*", form.hint, _node("tolerance", "0")))
    else:
        kind = "multichoice"
        parts = [_node("single", "true"), _node("shuffleanswers", "1"), _node("answernumbering", "abc")]
        parts += [answer(option, hint, format="html") for option, hint in form.options.items()]
    return _node(
        "question",
        _node("name", _node("text", title)),
        html("questiontext", _asked(form, dashboard)),
        html("generalfeedback", tag("p", _solution(form))),
        _node("defaultgrade", "1"),
        *parts,
        type=kind,
    )


def _material(content: Content) -> xml.Element:
    return _node("material", _node("mattext", joined(content), texttype="text/html"))


def _response(form: Exercise) -> xml.Element:
    """Return the blank to fill in, or the options to choose from."""
    if isinstance(form, Numeric):
        blank = _node("render_fib", _node("response_label", ident="answer"), fibtype="Decimal")
        return _node("response_str", blank, ident=_RESPONSE, rcardinality="Single")
    choice = _node("render_choice", shuffle="Yes")
    for k, option in enumerate(form.options):
        choice.append(_node("response_label", _material(tag("p", option)), ident=f"option{k}"))
    return _node("response_lid", choice, ident=_RESPONSE, rcardinality="Single")


def _cases(form: Exercise) -> Iterator[_Case]:
    def compare(how: str, value: str) -> xml.Element:
        return _node(how, value, respident=_RESPONSE)

    def between(low: str, high: str) -> xml.Element:
        return _node("and", compare("vargte", low), compare("varlte", high))

    def exactly(number: str) -> xml.Element:
        return _node("or", compare("varequal", number), between(number, number))  # as Canvas itself writes it

    if isinstance(form, Pick):
        for k, hint in enumerate(form.options.values()):
            yield _Case(compare("varequal", f"option{k}"), f"option{k}_fb", hint)
        return
    yield _Case(exactly(_shown(form)), "answer_fb", None)
    places = form.decimals + 4  # the lesson's own margin has a hair of that size
    for k, (x, near, hint) in enumerate(_ranges(form)):
        if hint is None:  # Canvas gives full marks for every range, so a likely mistake cannot have one
            test = (
                between(f"{x - near:.{places}f}", f"{x + near:.{places}f}") if near else exactly(f"{x:.12g}")
            )
            yield _Case(test, f"range{k}_fb", None)
    yield _Case(_node("other"), "general_incorrect_fb", form.hint)


def _item(ident: str, title: str, form: Exercise, dashboard: str) -> xml.Element:
    def field(label: str, entry: str) -> xml.Element:
        return _node("qtimetadatafield", _node("fieldlabel", label), _node("fieldentry", entry))

    def display(link: str) -> xml.Element:
        return _node("displayfeedback", feedbacktype="Response", linkrefid=link)

    def feedback(link: str, words: str) -> xml.Element:
        return _node("itemfeedback", _node("flow_mat", _material(tag("p", words))), ident=link)

    score = _node("decvar", varname="SCORE", vartype="Decimal", minvalue=0, maxvalue=100)
    always = _node("conditionvar", _node("other"))
    conditions = [_node("respcondition", always, display("general_fb"), continue_="Yes")]
    feedbacks = [feedback("general_fb", _solution(form))]
    for case in _cases(form):
        condition = _node("respcondition", _node("conditionvar", case.test), continue_="No")
        if case.hint is None:
            condition.append(_node("setvar", "100", action="Set", varname="SCORE"))
        condition.append(display(case.link))
        conditions.append(condition)
        feedbacks.append(feedback(case.link, _feedback(case.hint)))
    kind = "numerical_question" if isinstance(form, Numeric) else "multiple_choice_question"
    return _node(
        "item",
        _node(
            "itemmetadata", _node("qtimetadata", field("question_type", kind), field("points_possible", "1"))
        ),
        _node("presentation", _material(_asked(form, dashboard)), _response(form)),
        _node("resprocessing", _node("outcomes", score), *conditions),
        *feedbacks,
        ident=ident,
        title=title,
    )


def qti(questions: Groups, dashboard: str) -> bytes:
    """Return a zipped QTI 1.2 package of one quiz, with a section for each exercise. Links lead to ``dashboard``."""
    sections = []
    for n, (name, forms) in enumerate(questions.items(), 1):
        draw_one = _node("selection_ordering", _node("selection", _node("selection_number", "1")))
        items = [
            _item(f"q{n}v{k}", title, form, dashboard)
            for k, (title, form) in enumerate(_titled(name, forms), 1)
        ]
        sections.append(_node("section", draw_one, *items, ident=f"q{n}", title=name))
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
