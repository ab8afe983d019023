"""The pieces of HTML that `browser/page.js` knows.

``data-slot`` marks the place of a slot, ``data-name`` a control, and ``data-owner`` the part of the page whose
controls one Python object hears. ``data-value`` is the value that a control is to show.
"""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from markupsafe import Markup

from idm_explore.plots.markup import Attribute, tag

LARGE_TYPE = tag(
    "button", "Large type", type="button", data_toggle="type", aria_pressed=False, title="For a projector"
)


@cache
def browser_file(name: str, package: str = "idm_explore.widgets") -> str:
    """Return the text of a script or style sheet."""
    return files(package).joinpath("browser", name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    """Join modules into one, as anywidget and a single file need it."""
    modules = "".join(browser_file(f"{name}.js") for name in names)
    return re.sub(r"^import .*\n|^export (?!default)", "", modules, flags=re.MULTILINE)


def style(name: str, package: str = "idm_explore.widgets") -> Markup:
    """Return a style sheet as an element."""
    return tag("style", Markup(browser_file(name, package)))


def slot(name: str, look: str = "", hidden: bool = False) -> Markup:
    """Return the place of a slot, with the class ``idm-<look>``."""
    return tag("div", data_slot=name, class_=f"idm-{look}" if look else None, hidden=hidden)


def button(name: str, label: str, **attributes: Attribute) -> Markup:
    """Return a button that its owner hears under ``name``."""
    return tag("button", label, type="button", data_name=name, **attributes)


def select(
    name: str,
    options: Mapping[str, str],
    chosen: object,
    headings: Mapping[str, str] | None = None,
    /,
    **attributes: Attribute,
) -> Markup:
    """Return a drop-down of ``options``, which map values to labels. ``headings`` maps values to their groups."""
    groups: dict[str, list[Markup]] = {}
    for value, label in options.items():
        heading = headings.get(value, "") if headings else ""
        groups.setdefault(heading, []).append(tag("option", label, value=value))
    content = [
        tag("optgroup", group, label=heading) if heading else group for heading, group in groups.items()
    ]
    return tag("select", content, data_name=name, data_value=str(chosen), **attributes)


def upload(name: str, label: str, **attributes: Attribute) -> Markup:
    """Return a button that sends a file's name and bytes."""
    return tag("label", label, tag("input", type="file", data_name=name, **attributes), class_="idm-upload")


def download(label: str, filename: str, media_type: str, content: bytes) -> Markup:
    """Return a link that holds its file, which works under Voilà and in JupyterLab alike."""
    address = f"data:{media_type};base64,{b64encode(content).decode()}"
    return tag("a", label, class_="idm-download", download=filename, href=address)
