"""The dashboard's topics, in the order of its tabs."""

from idm_explore.widgets.topic import Topic
from idm_explore.widgets.topics.duration import DURATION
from idm_explore.widgets.topics.lexis import LEXIS
from idm_explore.widgets.topics.likelihood import LIKELIHOOD
from idm_explore.widgets.topics.migration import MIGRATION
from idm_explore.widgets.topics.onset import ONSET
from idm_explore.widgets.topics.overview import OVERVIEW
from idm_explore.widgets.topics.own import OWN_DATA
from idm_explore.widgets.topics.register import REGISTER
from idm_explore.widgets.topics.surveys import SURVEYS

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
