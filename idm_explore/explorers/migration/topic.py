"""Migration: the healthy-immigrant effect, and the bias from ignoring it."""

import numpy as np

from idm_explore.explorers.analyst import judged_code, peak_code
from idm_explore.explorers.migration.compute import (
    NO_FLOWS,
    OWN,
    PARAMETERS,
    MigrationStudy,
    migration_study,
)
from idm_explore.explorers.migration.panels import PANELS
from idm_explore.explorers.phrases import NEGLIGIBLE, PER_100_000, off_by, program
from idm_explore.plots import quantities as q
from idm_explore.scenarios.scenario import scenario_code, scenario_from
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Topic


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
    return (Caution if s.largest_bias < -1 else str)(
        f"The bias is worst at age {s.largest_bias_age:g}. Migration {'raises' if s.largest_bias > 0 else 'lowers'} "
        f"prevalence there, which is put down to incidence: the estimate is {off_by(s.largest_bias)}."
    )


def _snippet(settings: Settings) -> str:
    return program(f"""\
s = {scenario_code(settings)}
closed = {scenario_code(settings | NO_FLOWS)}.model.replace(migration=None)
state = s.model.state(s.t, s.ages)
parts = idm.error_sources(s.model, s.t, {judged_code(scenario_from(settings))})
ages = {peak_code("s.ages[0]")}
numbers = {{
    "Highest prevalence": s.model.prevalence(s.t, ages).max(),
    "Without migration": closed.prevalence(s.t, ages).max(),
    "Largest μ": 100 * max(state.mu, key=abs),
    "Largest bias in incidence": max(parts.migration / parts.true, key=abs),
}}""")


MIGRATION = Topic(
    name="migration",
    label="Migration",
    title="What happens when healthy people move in?",
    intro="Healthy immigrants dilute prevalence, and an analyst who ignores them finds too little incidence. "
    "Make the bias vanish in two ways while people still move: with migrants as ill as residents, "
    "and with emigrants who match the immigrants.",
    parameters=PARAMETERS,
    own=OWN,
    compute=migration_study,
    panels=PANELS,
    headlines=(
        Headline(
            "Highest prevalence",
            lambda s: s.highest,
            "{:.1%}",
            q.PREVALENCE,
            rare=PER_100_000,
        ),
        Headline(
            "Without migration",
            lambda s: s.closed_highest,
            "{:.1%}",
            q.NO_MIGRATION,
            rare=PER_100_000,
        ),
        Headline(
            "Largest μ",
            lambda s: 100 * max(s.mu, key=abs),
            "{:+z.2f} points a year",
            q.MIGRATION,
            rare=(1000, "per 100,000 a year"),
        ),
        Headline("Largest bias in incidence", lambda s: s.largest_bias, "{:+z,.1%}", q.ERROR),
    ),
    sentence=_sentence,
    snippet=_snippet,
)
