"""Live explorers. Declare a ``Topic``, and ``Explorer(topic)`` shows it in a notebook or under Voilà."""

from idm_explore.scenarios.parameters import Choice, Number, Seed
from idm_explore.widgets.dashboard import Dashboard, explore
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Task, Topic

__all__ = ["Choice", "Dashboard", "Explorer", "Headline", "Number", "Seed", "Task", "Topic", "explore"]
