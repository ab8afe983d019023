"""The glossary, as a button and the sheet that it opens."""

from html import escape

from idm_explore.data.glossary import GLOSSARY


def glossary_html(owner: str) -> str:
    entries = "".join(
        f"<p><b>{escape(term)}</b> <i>{escape(symbol)}</i><br>{escape(meaning)}</p>"
        for term, symbol, meaning in GLOSSARY
    )
    return (
        f'<button type="button" popovertarget="{owner}-glossary">Glossary</button>'
        f'<div popover id="{owner}-glossary" class="idm-glossary" role="dialog" aria-label="Glossary" tabindex="0">'
        f'<div class="idm-row"><h2>Glossary</h2><button type="button" popovertarget="{owner}-glossary">'
        "Close</button></div>"
        f'<div class="idm-terms">{entries}</div></div>'
    )
