"""Live explorers. Declare a ``Topic``, and ``Explorer(topic)`` shows it in a notebook or under Voilà."""

from .explorer import Explorer
from .overview import explore
from .topic import Headline, Topic

__all__ = ["Explorer", "Headline", "Topic", "explore"]
