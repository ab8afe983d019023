"""What a guide shows of its explorer, and the HTML around it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from markupsafe import Markup

from idm_explore.course import work
from idm_explore.course.progress import Progress
from idm_explore.course.sketch import Sketch
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.widgets.elements import button, slot
from idm_explore.widgets.focus import Focus


class Offer(NamedTuple):
    """A state that the answer describes: the words on its button, and whether the explorer is in it."""

    words: str
    is_reached: bool


def focus_of(progress: Progress) -> Focus:
    """Return the part of the explorer that the open task needs. Before a prediction, that is none of it."""
    task = progress.task
    toggle = button("everything", "Show less" if progress.shows_everything else "Show everything")
    focus = Focus(heading=_heading(progress), buttons=toggle)
    if progress.waits_for_prediction:
        return replace(focus, controls=(), panels=(), numbers=(), explains=False, brief=True)
    if progress.shows_everything:
        return focus
    return replace(
        focus,
        controls=task.controls,
        panels=task.panels,
        numbers=task.numbers,
        sentence=task.sentence,
        explains=task.explains and (progress.answer_is_open or not task.spoiler),
        brief=True,
    )


def guide_html(progress: Progress, owner: str, sketch: Sketch | None, offers: Sequence[Offer]) -> Markup:
    """Return the place of the explorer, and the fields and buttons below it."""
    looks = []
    if not progress.shows_everything:
        looks.append("idm-focused")
    if progress.waits_for_prediction:
        looks.append("idm-guessing")
        fields = _prediction(progress, sketch)
    else:
        fields = _reasons(progress) + _answer(progress, offers)
    foot = tag("div", fields, tag("div", _buttons(progress), class_="idm-row"), class_="idm-foot")
    return tag("div", slot(f"{owner}-all"), foot, class_=" ".join(looks))


def _heading(progress: Progress) -> Markup:
    task = progress.task
    count = f"Task {progress.at} of {len(progress.tasks)}"
    if progress.is_done:
        count += " ✓"
    text = f"**Predict first.** {task.predict}" if progress.waits_for_prediction else task.do
    title = tag("h2", tag("small", count), f" {task.title}", data_at=progress.at)
    return title + tag("p", _with_bold(text), aria_live="polite")


def _prediction(progress: Progress, sketch: Sketch | None) -> Markup:
    box = tag("textarea", rows=2, data_name="guess", data_keep=progress.id("a prediction"))
    pad, label, advice = NOTHING, "Your prediction", "Write a few words first. A guess is enough."
    if sketch:
        pad = sketch.pad(tag("textarea", hidden=True, data_name="sketch", data_keep=progress.id("sketch")))
        label = "Your prediction in words, if you like"
        advice = "Draw the curve first, or write a few words. A guess is enough."
    status = tag("p", advice if progress.prediction_was_empty else "", role="status")
    hand_in = button("predict", "Keep it and try", class_="idm-go")
    return pad + tag("div", tag("label", label, box), status, hand_in, class_="idm-guess")


def _reasons(progress: Progress) -> Markup:
    box = tag("textarea", rows=2, data_keep=progress.id("b why"))
    words = progress.text("a prediction").strip()
    prediction = tag("p", "You predicted: ", tag("q", words)) if words else None
    return tag("div", tag("label", "Why? In your own words", box), prediction)


def _answer(progress: Progress, offers: Sequence[Offer]) -> Markup:
    task = progress.task
    if not progress.answer_is_open:
        return tag("div", tag("div", role="status"), class_="idm-answer")
    paragraphs = [tag("p", _with_bold(each)) for each in task.see.split("\n\n")]
    parts = [tag("div", tag("div", paragraphs, class_="idm-solution"), role="status")]
    if offers:
        buttons = [
            button(f"state:{k}", offer.words, aria_pressed=offer.is_reached) for k, offer in enumerate(offers)
        ]
        parts.append(_group("Set the page to:", buttons, "idm-states"))
    if task.points:
        ticks = [
            tag(
                "label",
                tag("input", type="checkbox", data_keep=progress.id(f"point {n}")),
                tag("span", _with_bold(point)),
            )
            for n, point in enumerate(task.points, 1)
        ]
        parts.append(_group("Tick what you said:", ticks, "idm-points"))
    return tag("div", parts, class_="idm-answer")


def _group(words: str, controls: Sequence[Markup], look: str) -> Markup:
    return tag("div", tag("b", words), controls, class_=look, role="group", aria_label=words)


def _buttons(progress: Progress) -> Markup:
    k = progress.at
    buttons = [button(f"go:{k - 1}", "← Back", disabled=k == 1)]
    if not progress.waits_for_prediction:
        buttons.append(
            button("reveal", "Hide the answer" if progress.answer_is_open else "What you should see")
        )
    if k < len(progress.tasks):
        buttons.append(
            button(f"go:{k + 1}", "Next task →", class_="idm-go" if progress.answer_is_open else None)
        )
    return joined(buttons, tag("span"), work.BUTTONS)


def _with_bold(text: str) -> Markup:
    """Return a task's text, whose only markup is **bold**. The last star of "h*" belongs to the word."""
    pieces = re.split(r"\*\*(.+?\*?)\*\*", text)  # plain and bold by turns
    return joined(tag("b", piece) if k % 2 else piece for k, piece in enumerate(pieces))
