"""Telling a failure or a doubt in the page, where nothing may be raised."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from html import escape

from idm_explore.model.errors import InputError


def attempt(action: Callable[[], object], lead: str) -> str:
    """Run ``action``. Return nothing if it worked, and otherwise an alert with ``lead`` and the cause."""
    try:
        action()
    except InputError as error:
        return alert(lead, str(error))
    except MemoryError:
        return alert(lead, "There is not enough memory. Close other pages, or use a smaller table.")
    except Exception as error:
        logging.getLogger(__name__).debug(lead, exc_info=True)
        return alert(lead, f"{type(error).__name__}: {error}")
    return ""


def alert(lead: str, cause: str) -> str:
    return f'<div role="alert"><b>{escape(lead)}</b> {escape(cause)}</div>'


def cautions(sentences: Iterable[str]) -> str:
    """Return warnings that may change a conclusion, set off from the running text."""
    return "".join(f'<p class="idm-caution">{escape(each)}</p>' for each in dict.fromkeys(sentences) if each)
