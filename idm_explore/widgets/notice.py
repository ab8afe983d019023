"""Telling a failure in the page, where nothing may be raised."""

from __future__ import annotations

import logging
from collections.abc import Callable
from html import escape

import ipywidgets as widgets

from idm_explore.model.errors import InputError
from idm_explore.widgets.style import styled


class Notice:
    """A place for one message."""

    def __init__(self) -> None:
        self.widget = styled("message", widgets.HTML())

    def clear(self) -> None:
        self.widget.value = ""

    def attempt(self, action: Callable[[], object], lead: str) -> bool:
        """Run ``action``, and say whether it worked. If not, show ``lead`` and the cause."""
        try:
            action()
        except InputError as error:
            cause = str(error)
        except Exception as error:
            logging.getLogger(__name__).debug(lead, exc_info=True)
            cause = f"{type(error).__name__}: {error}"
        else:
            self.clear()
            return True
        self.widget.value = f'<div role="alert"><b>{escape(lead)}</b> {escape(cause)}</div>'
        return False
