"""The HTML through which `browser/work.js` keeps a student's work. Ids sort in the order of the file to hand in."""

from hashlib import sha256
from html import escape

from idm_explore.widgets.page import browser_file

BUTTONS = (
    '<button type="button" data-mine="save" title="This lesson\'s predictions, answers and reasons, as a text file">'
    'Download my work</button><button type="button" data-mine="clear" title="For a shared computer">'
    "Clear my work</button>"
)


def mark(*wording: str) -> str:
    """Return what tells a lecturer's task or question from another of the same number under the same name."""
    return " #" + sha256("\n".join(wording).encode(errors="replace")).hexdigest()[:8]


def part(key: str, title: str, name: str, total: int, owner: str, look: str, content: str) -> str:
    """Return one part of the lesson that is stored under ``key``, with ``total`` things to do."""
    return (
        f'<style>{browser_file("course.css", "idm_explore.course")}</style><div class="{look}" data-owner="{owner}" '
        f'data-work="{escape(key)}" data-title="{escape(title)}" data-part="{name}" data-total="{total}">'
        f"{content}</div>"
    )


def kept(name: str, label: str) -> str:
    """Return the attributes of a field that the student fills in."""
    return f'data-keep="{escape(name)}" data-label="{escape(label)}"'


def note(name: str, text: str, label: str = "") -> str:
    """Return something to store. One with a label is handed in; a "result" that starts with ✓ counts as done."""
    return f'<span hidden data-note="{escape(name)}" data-label="{escape(label)}" data-text="{escape(text)}"></span>'
