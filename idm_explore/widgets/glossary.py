"""The glossary, as a button and the sheet that it opens."""

from functools import cache

from markupsafe import Markup

from idm_explore.data.glossary import GLOSSARY
from idm_explore.plots.markup import tag


def glossary_html(owner: str) -> Markup:
    """Return the button and its dialog, which `browser/glossary.js` opens and closes."""
    name = f"{owner}-glossary"
    sheet = tag(
        "dialog",
        tag("div", tag("h2", "Glossary"), tag("button", "Close", type="button"), class_="idm-row"),
        _terms(),
        id=name,
        class_="idm-glossary",
        aria_label="Glossary",
    )
    return tag("button", "Glossary", type="button", aria_haspopup="dialog", aria_controls=name) + sheet


@cache
def _terms() -> Markup:
    entries = [
        tag("p", tag("b", term), " ", tag("i", symbol), tag("br"), meaning)
        for term, symbol, meaning in GLOSSARY
    ]
    return tag("div", entries, class_="idm-terms")
