"""The dashboard's topics, in the order of its tabs."""

from ..topic import Topic
from .duration import DURATION
from .lexis import LEXIS
from .migration import MIGRATION
from .onset import ONSET
from .overview import OVERVIEW
from .surveys import SURVEYS

TOPICS: tuple[Topic, ...] = (OVERVIEW, LEXIS, SURVEYS, DURATION, MIGRATION, ONSET)
