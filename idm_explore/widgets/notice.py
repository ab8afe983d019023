"""Telling a failure or a doubt in the page, where nothing may be raised."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable

from markupsafe import Markup

from idm_explore.model.errors import InputError
from idm_explore.plots.markup import NOTHING, joined, tag


def attempt(action: Callable[[], object], lead: str) -> Markup:
    """Run ``action``. Return nothing if it worked, and otherwise an alert with ``lead`` and the cause."""
    try:
        action()
    except Exception as error:
        return failure_html(lead, error)
    return NOTHING


def failure_html(lead: str, error: Exception) -> Markup:
    """Return an alert that starts with ``lead`` and goes on with the cause."""
    if isinstance(error, InputError):
        cause = str(error)
    elif isinstance(error, MemoryError):
        cause = "There is not enough memory. Close other pages, or use a smaller table."
    else:
        logging.getLogger(__name__).debug(lead, exc_info=error)
        cause = f"{type(error).__name__}: {error}"
    return tag("div", tag("b", lead), " ", cause, role="alert")


def cautions(sentences: Iterable[str]) -> Markup:
    """Return warnings that may change a conclusion, set off from the running text. Each is said once."""
    return joined(tag("p", each, class_="idm-caution") for each in dict.fromkeys(sentences) if each)
