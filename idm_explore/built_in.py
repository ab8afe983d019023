"""What the built-in tabs declare, for the folders below them. It is the one import against the order of the folders.

So a setting is declared once, in its tab, and nothing else lists it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from idm_explore.model.errors import InputError

if TYPE_CHECKING:
    from idm_explore.widgets.topic import Topic


def topics() -> Sequence[Topic]:
    """Return the dashboard's tabs. The first call loads ipywidgets."""
    from idm_explore.explorers import TOPICS

    return TOPICS


def check_version(version: object, known: int = 3) -> int:
    """Return the format version of a file or link. Refuse it unless it is at most ``known`` or some tab declares it."""
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1 != 0:
        raise InputError(
            f"The format version is {version!r:.20}, but should be a whole number such as 1. "
            "Save it again from the page."
        )
    if version <= known:
        return int(version)
    newest = max(known, *(topic.newest_version for topic in topics()))
    if version > newest:
        raise InputError(
            f"The format version is {int(version)!s:.20}, so a later release saved this. This idm-explore reads "
            f"nothing newer than version {newest}; update it."
        )
    return int(version)


def startable_names() -> set[str]:
    """Return the names under which a `Disease` may give a control its starting value."""
    return {name for topic in topics() for name in topic.startable_names}
