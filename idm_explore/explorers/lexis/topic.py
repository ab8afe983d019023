"""Age and time: the Lexis surface, a survey and a cohort on it, and what a change in the rates would do."""

from idm_explore.explorers.lexis.compute import (
    HORIZON,
    PARAMETERS,
    Lexis,
    first_population_year,
    lexis,
)
from idm_explore.explorers.lexis.panels import PANELS
from idm_explore.explorers.phrases import PER_100_000, program
from idm_explore.plots import quantities as q
from idm_explore.scenarios.scenario import scenario_code, scenario_from
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Settings, Topic


def _change(o: Lexis) -> float:
    return o.cases.what_if[-1] / o.cases.baseline[-1] - 1


def _sentence(o: Lexis) -> str:
    change, shortcut = _change(o), o.cases.constant_prevalence[-1] / o.cases.baseline[-1] - 1
    effect = f"{abs(change):.0%} {'more' if change > 0 else 'fewer'} cases than"
    verdict = f"is {abs(shortcut):.0%} too {'high' if shortcut > 0 else 'low'}"
    if abs(shortcut) < 0.005:
        verdict = "matches the baseline"
    if o.unchanged:
        return f"No what-if is set. For {o.population_label} in {o.when(o.years[-1])}, constant prevalence {verdict}."
    return (
        f"In {o.when(o.years[-1])}, {o.population_label} has "
        f"{effect if abs(change) >= 0.005 else 'about as many cases as'} without the what-if. "
        f"Constant prevalence {verdict}."
    )


def _snippet(settings: Settings) -> str:
    first = first_population_year(scenario_from(settings))
    incidence, m1 = (1 + settings[name] / 100 for name in ("incidence_change", "mortality_change"))
    return program(f"""\
s = {scenario_code(settings)}
factors = dict(incidence={incidence:.12g}, m1={m1:.12g})
changed = idm.what_if(s.model, s.t + {settings["what_if_start"]!r}, **factors)
people = idm.population({settings["country"]!r}, {first + HORIZON:g}).people_between(s.edges)
numbers = {{
    "Ill where the cuts cross": changed.prevalence(s.t + {settings["survey_after"]!r}, {settings["cohort_age"]!r}),
    "Cases at the end: baseline": s.model.prevalence(s.t + {HORIZON}, s.ages) @ people,
    "With the what-if": changed.prevalence(s.t + {HORIZON}, s.ages) @ people,
    "With constant prevalence": s.model.prevalence(s.t, s.ages) @ people,
}}""")


LEXIS = Topic(
    name="lexis",
    label="Age and time",
    title="How soon does prevention show in prevalence?",
    intro="A survey cuts the surface upright and a birth cohort diagonally. Set the what-if to 0, then add a "
    "calendar trend under Incidence: when do their curves agree?",
    parameters=PARAMETERS,
    compute=lexis,
    panels=PANELS,
    headlines=(
        Headline("Ill where the cuts cross", lambda o: o.crossing, "{:.1%}", q.COHORT, rare=PER_100_000),
        Headline("Cases at the end: baseline", lambda o: o.cases.baseline[-1], "{:,.0f}", q.PREVALENCE, 3),
        Headline("With the what-if", lambda o: o.cases.what_if[-1], "{:,.0f}", q.WHAT_IF, 3),
        Headline(
            "With constant prevalence",
            lambda o: o.cases.constant_prevalence[-1],
            "{:,.0f}",
            q.CONSTANT_PREVALENCE,
            3,
        ),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
)
