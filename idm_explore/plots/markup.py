"""HTML and SVG in which text stays text. Only what is marked as `Markup` passes unescaped."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from markupsafe import Markup

Content = str | Iterable["Content"] | None
Attribute = str | float | bool | None

NOTHING = Markup()
_WITHOUT_END_TAG = frozenset({"br", "img", "input", "link", "meta"})


def joined(*parts: Content) -> Markup:
    """Return the parts one after another. Text is escaped, a list is taken apart, and None is left out."""
    return Markup("".join(map(_written, parts)))


def tag(name: str, /, *content: Content, **attributes: Attribute) -> Markup:
    """Return an element around its `joined` content.

    An attribute is spelt as a keyword, such as ``data_name`` or ``class_``. True writes its name alone, and False
    or None leaves it out; but ARIA wants the words "true" and "false".

    >>> from idm_explore.plots.markup import tag
    >>> print(tag("p", "p < 1", tag("i", "always"), class_="note", hidden=False))
    <p class="note">p &lt; 1<i>always</i></p>
    """
    start = name
    for keyword, value in attributes.items():
        if value is None:
            continue
        attribute = _spelt(keyword)
        if not isinstance(value, bool):
            start += f' {attribute}="{_escaped(str(value))}"'
        elif attribute.startswith("aria-"):
            start += f' {attribute}="{str(value).lower()}"'
        elif value:
            start += f" {attribute}"
    if name in _WITHOUT_END_TAG:
        return Markup(f"<{start}>")
    return Markup(f"<{start}>{''.join(map(_written, content))}</{name}>")


@cache
def _spelt(keyword: str) -> str:
    return keyword.rstrip("_").replace("_", "-")


def _written(part: Content) -> str:
    if isinstance(part, Markup):
        return part
    if isinstance(part, str):
        return _escaped(part)
    if part is None:
        return ""
    return "".join(map(_written, part))


def _escaped(text: str) -> str:
    """As MarkupSafe's ``escape``, which takes thrice as long to make a `Markup` of each of a chart's many pieces."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&#34;").replace("'", "&#39;")
