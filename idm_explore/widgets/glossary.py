"""The glossary, as a button and the sheet that it opens."""

from functools import cache

from markupsafe import Markup

from idm_explore.data.glossary import GLOSSARY
from idm_explore.plots.markup import tag


def glossary_html(owner: str) -> Markup:
    name = f"{owner}-glossary"
    close = tag("button", "Close", type="button", popovertarget=name)
    sheet = tag(
        "div",
        tag("div", tag("h2", "Glossary"), close, class_="idm-row"),
        _terms(),
        popover=True,
        id=name,
        class_="idm-glossary",
        role="dialog",
        aria_label="Glossary",
        tabindex=0,
    )
    return tag("button", "Glossary", type="button", popovertarget=name) + sheet


@cache
def _terms() -> Markup:
    entries = [
        tag("p", tag("b", term), " ", tag("i", symbol), tag("br"), meaning)
        for term, symbol, meaning in GLOSSARY
    ]
    return tag("div", entries, class_="idm-terms")
