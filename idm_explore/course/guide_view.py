"""What a guide shows of its explorer, and the HTML around it."""

from __future__ import annotations

import re
from dataclasses import replace

from markupsafe import Markup

from idm_explore.course import work
from idm_explore.course.progress import Progress
from idm_explore.plots.markup import joined, tag
from idm_explore.widgets.elements import button, slot
from idm_explore.widgets.focus import Focus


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


def guide_html(progress: Progress, part: work.Part, owner: str) -> Markup:
    """Return the place of the explorer, the fields and buttons below it, and what the browser is to keep."""
    looks = ["idm-guided"]
    if not progress.shows_everything:
        looks.append("idm-focused")
    if progress.waits_for_prediction:
        looks.append("idm-guessing")
    fields = _prediction(progress) if progress.waits_for_prediction else _reasons(progress)
    foot = tag("div", fields, tag("div", _buttons(progress), class_="idm-row"), class_="idm-foot")
    content = [slot(f"{owner}-all"), foot, tag("div", _notes(progress), hidden=True)]
    return part.html(content, total=len(progress.tasks), owner=owner, look=" ".join(looks))


def _heading(progress: Progress) -> Markup:
    task = progress.task
    count = f"Task {progress.at} of {len(progress.tasks)}"
    if progress.at in progress.done:
        count += " ✓"
    text = f"**Predict first.** {task.predict}" if progress.waits_for_prediction else task.do
    title = tag("h2", tag("small", count), f" {task.title}", data_at=progress.at)
    return title + tag("p", _with_bold(text), aria_live="polite")


def _prediction(progress: Progress) -> Markup:
    k = progress.at
    label = f"Task {k}, prediction. {progress.task.predict}".replace("**", "")
    box = tag("textarea", rows=2, data_name="guess", **work.kept(progress.id(k, "a prediction"), label))
    advice = "Write a few words first. A guess is enough." if progress.prediction_was_empty else ""
    hand_in = button("predict", "Keep it and try", class_="idm-go")
    return tag("label", "Your prediction", box) + tag("div", tag("p", advice, role="status"), hand_in)


def _reasons(progress: Progress) -> Markup:
    k, task = progress.at, progress.task
    label = f"Task {k}. {task.title}. {task.do}".replace("**", "")
    box = tag("textarea", rows=2, **work.kept(progress.id(k, "b why"), label))
    prediction = answer = None
    if task.predict:
        prediction = tag("p", "You predicted: ", tag("q", progress.predictions.get(k, "")))
    if progress.answer_is_open:
        paragraphs = [tag("p", _with_bold(each)) for each in task.see.split("\n\n")]
        answer = tag("div", paragraphs, class_="idm-solution")
    return tag("div", tag("label", "Why? In your own words", box), prediction) + tag(
        "div", answer, role="status"
    )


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


def _notes(progress: Progress) -> list[Markup]:
    notes = [work.note(progress.place_id, str(progress.at))] if progress.moved else []
    for k in sorted(progress.predicted):
        notes.append(work.note(progress.id(k, "opened"), "yes"))
    for k in sorted(progress.done):
        notes.append(work.note(progress.id(k, "result"), "✓ Opened.", "The lesson's answer:"))
    return notes


def _with_bold(text: str) -> Markup:
    """Return a task's text, whose only markup is **bold**. The last star of "h*" belongs to the word."""
    pieces = re.split(r"\*\*(.+?\*?)\*\*", text)  # plain and bold by turns
    return joined(tag("b", piece) if k % 2 else piece for k, piece in enumerate(pieces))
