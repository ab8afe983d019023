"""Live explorers. Declare a ``Topic``, and ``Explorer(topic)`` shows it in a notebook or under Voilà."""

from ..data.parameters import Choice, Number, Seed
from .dashboard import Dashboard, explore
from .explorer import Explorer
from .topic import Headline, Task, Topic

__all__ = ["Choice", "Dashboard", "Explorer", "Headline", "Number", "Seed", "Task", "Topic", "explore"]
