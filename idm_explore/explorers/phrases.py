"""Phrases that the live sentences of several tabs share."""

from collections.abc import Callable
from typing import Any

NEGLIGIBLE = 0.0005  # a relative error that would be written as 0.0%


def if_it_remits(words: str) -> Callable[[Any], str]:
    """Return the ``what`` of a headline that needs these words where its result ``remits``."""
    return lambda result: words if result.remits else ""


#: Those who recover fall ill again at the same rate, and a count of new cases cannot tell them from the others.
EPISODES = if_it_remits("relapses included")


def off_by(error: float) -> str:
    """Read the relative error of an estimate of incidence, as in "8.0% too low"."""
    words = f"{abs(error):,.1%} too {'high' if error > 0 else 'low'}"
    return f"{words}, and so negative" if error < -1 else words
