"""Migration: the healthy-immigrant effect, and the bias from ignoring it."""

import numpy as np

from idm_explore.explorers.migration.compute import (
    FLOWS,
    PARAMETERS,
    MigrationStudy,
    arguments,
    migration_study,
    opening,
)
from idm_explore.explorers.migration.panels import PANELS
from idm_explore.explorers.migration.recipe import ignore_migration
from idm_explore.explorers.phrases import NEGLIGIBLE, off_by
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import POINTS_A_YEAR, SHARE
from idm_explore.widgets.topic import About, Caution, Topic

HEADLINES = (
    headline("Highest prevalence", "{:.1%}", q.PREVALENCE, SHARE),
    headline("Without migration", "{:.1%}", q.NO_MIGRATION, SHARE),
    headline("Largest μ", "{:+z.2f}", q.MIGRATION, POINTS_A_YEAR),
    headline("Largest bias in incidence", "{:+z,.1%}", q.ERROR),
)
_SMALL, _QUICK = 0.05, 0.5  # a relative bias, and recoveries per person-year


def _sentence(s: MigrationStudy) -> str:
    flows = [flow for flow in (s.immigrants, s.emigrants) if flow]
    if not flows:
        return "Nobody migrates, so μ is zero and there is nothing to ignore."
    if np.abs(s.mu).max() < 1e-12:
        alike = all(np.abs(flow.mu).max() < 1e-12 for flow in flows)
        reason = "Migrants are as ill as residents" if alike else "Arrivals and departures cancel"
        return f"{reason}, so μ is zero at every age and the bias vanishes."
    if abs(s.largest_bias) < NEGLIGIBLE:
        return f"μ is so small that the bias stays below {NEGLIGIBLE:.2%} at every age."
    effect = "raises" if s.largest_bias > 0 else "lowers"
    words = (
        f"The bias is worst at age {s.largest_bias_age:g}. Migration {effect} prevalence there, "
        f"which is put down to incidence: the estimate is {off_by(s.largest_bias)}."
    )
    if s.remission >= _QUICK and abs(s.largest_bias) < _SMALL:
        words += " It is small because the ill recover far sooner than migration replaces them."
    return Caution(words) if s.largest_bias < -1 else words


MIGRATION = Topic(
    name="migration",
    label="Migration",
    title="What happens when healthy people move in?",
    intro="Healthy immigrants dilute prevalence, and an analyst who ignores them finds too little incidence. "
    "Make the bias vanish in two ways while people still move: with migrants as ill as residents, "
    "and with emigrants who match the immigrants.",
    parameters=PARAMETERS,
    own=FLOWS,
    compute=migration_study,
    panels=PANELS,
    headlines=HEADLINES,
    sentence=_sentence,
    snippet=lambda settings: snippet(ignore_migration, HEADLINES, **arguments(settings)),
    about=lambda _, settings: About(
        acting=[flow for flow in ("immigration", "emigration") if settings[flow]]
    ),
    opening=opening,
)
