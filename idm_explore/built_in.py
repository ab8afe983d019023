"""What the built-in tabs declare, for the folders below them. It is the one import against the order of the folders.

So a setting is declared once, in its tab, and nothing else lists it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from idm_explore.widgets.topic import Topic


def topics() -> Sequence[Topic]:
    """Return the dashboard's tabs. The first call loads ipywidgets."""
    from idm_explore.explorers import TOPICS

    return TOPICS


def newest_version() -> int:
    """Return the newest format version of files and links that this release can read."""
    return max(topic.newest_version for topic in topics())


def startable_names() -> set[str]:
    """Return the names under which a `Disease` may give a control its starting value."""
    return {name for topic in topics() for name in topic.startable_names}
