"""The dashboard's topics, in the order of its tabs."""

from ..topic import Topic
from .overview import OVERVIEW

TOPICS: tuple[Topic, ...] = (OVERVIEW,)
