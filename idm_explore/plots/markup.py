"""HTML and SVG in which text stays text. Only what is marked as `Markup` passes unescaped."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup, escape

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
        attribute = keyword.rstrip("_").replace("_", "-")
        if isinstance(value, bool) and attribute.startswith("aria-"):
            value = str(value).lower()
        if value is True:
            start += f" {attribute}"
        elif value is not False and value is not None:
            start += f' {attribute}="{escape(str(value))}"'
    if name in _WITHOUT_END_TAG:
        return Markup(f"<{start}>")
    return Markup(f"<{start}>{''.join(map(_written, content))}</{name}>")


def _written(part: Content) -> str:
    if part is None:
        return ""
    if isinstance(part, str):
        return escape(part)
    return "".join(map(_written, part))
