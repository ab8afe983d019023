"""The dashboard's topics, in the order of its tabs."""

from idm_explore.explorers.data.topic import DATA
from idm_explore.explorers.duration.topic import DURATION
from idm_explore.explorers.lexis.topic import LEXIS
from idm_explore.explorers.likelihood.topic import LIKELIHOOD
from idm_explore.explorers.migration.topic import MIGRATION
from idm_explore.explorers.onset.topic import ONSET
from idm_explore.explorers.overview.topic import OVERVIEW
from idm_explore.explorers.people.topic import PEOPLE
from idm_explore.explorers.reconcile.topic import RECONCILE
from idm_explore.explorers.register.topic import REGISTER
from idm_explore.explorers.surveys.topic import SURVEYS
from idm_explore.widgets.topic import Topic

TOPICS: tuple[Topic, ...] = (
    OVERVIEW,
    LEXIS,
    SURVEYS,
    DURATION,
    MIGRATION,
    ONSET,
    REGISTER,
    LIKELIHOOD,
    DATA,
    RECONCILE,
    PEOPLE,
)
