"""The dashboard's topics, in the order of its tabs."""

from ..topic import Topic
from .duration import DURATION
from .lexis import LEXIS
from .likelihood import LIKELIHOOD
from .migration import MIGRATION
from .onset import ONSET
from .overview import OVERVIEW
from .own import OWN_DATA
from .register import REGISTER
from .surveys import SURVEYS

TOPICS: tuple[Topic, ...] = (
    OVERVIEW,
    LEXIS,
    SURVEYS,
    DURATION,
    MIGRATION,
    ONSET,
    REGISTER,
    LIKELIHOOD,
    OWN_DATA,
)
