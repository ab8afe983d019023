"""The HTML through which `browser/work.js` keeps a student's work. Ids sort in the order of the file to hand in."""

from __future__ import annotations

from hashlib import sha256
from typing import NamedTuple

from markupsafe import Markup

from idm_explore.plots.markup import Content, tag
from idm_explore.widgets.elements import style

BUTTONS = tag(
    "button",
    "Download my work",
    type="button",
    data_mine="save",
    title="This lesson's predictions, answers and reasons, as a text file",
) + tag("button", "Clear my work", type="button", data_mine="clear", title="For a shared computer")


class Part(NamedTuple):
    """One part, by its ``name``, of the lesson that is stored under ``key`` and handed in under ``title``."""

    key: str
    title: str
    name: str

    def html(self, content: Content, *, total: int, owner: str, look: str) -> Markup:
        """Return the part around its ``content``, which has ``total`` things to do."""
        return style("course.css", "idm_explore.course") + tag(
            "div",
            content,
            class_=look,
            data_owner=owner,
            data_work=self.key,
            data_title=self.title,
            data_part=self.name,
            data_total=total,
        )


def mark(*wording: str) -> str:
    """Return what tells a lecturer's task or question from another of the same number under the same name."""
    return " #" + sha256("\n".join(wording).encode(errors="replace")).hexdigest()[:8]


def kept(name: str, label: str) -> dict[str, str]:
    """Return the attributes of a field that the student fills in."""
    return {"data_keep": name, "data_label": label}


def note(name: str, text: str, label: str = "") -> Markup:
    """Return something to store. One with a label is handed in; a "result" that starts with ✓ counts as done."""
    return tag("span", hidden=True, data_note=name, data_label=label, data_text=text)
