"""Age of onset: the same incidence gives different mean ages in different populations."""

from idm_explore.explorers.onset.compute import PARAMETERS, Onset, first_age, onset, sides
from idm_explore.explorers.onset.panels import PANELS
from idm_explore.explorers.phrases import program
from idm_explore.plots import quantities as q
from idm_explore.scenarios.scenario import scenario_code
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Settings, Topic


def _later(gap: float) -> str:
    return f"{abs(gap):.1f} years {'later' if gap > 0 else 'earlier'}" if abs(gap) >= 0.05 else "no later"


def _sentence(o: Onset) -> str:
    counted, a, b = f"Counted from age {o.first_age:g}", f"A ({o.a.label})", f"B ({o.b.label})"
    if abs(o.gap) < 0.05:
        return f"{counted}, the mean age of onset is the same in {a} and {b}."
    cause = "The rates are the same, so the age structure alone does that."
    if not o.same_rates:
        cause = f"With the same rates for both, it would come {_later(o.gap_with_same_rates)}."
    return f"{counted}, onset comes {_later(o.gap)} in {b} than in {a}. {cause}"


def _snippet(settings: Settings) -> str:
    a, b = (
        f"onset({scenario_code(settings | {'sex': side.rates})}, idm.population{side[:3]!r})"
        for side in sides(settings)
    )
    return program(f"""\
def onset(s, people):
    ages = s.ages[s.ages > {first_age(settings):g}]
    return idm.age_of_onset(ages, s.model.incidence(s.t, ages), s.model.prevalence(s.t, ages), people)

a = {a}
b = {b}
numbers = {{
    "Mean age of onset in A": a.mean,
    "Mean age of onset in B": b.mean,
    "B less A": b.mean - a.mean,
    "New cases a year in A": a.cases,
    "New cases a year in B": b.cases,
}}""")


ONSET = Topic(
    name="onset",
    label="Age of onset",
    title="Does a later age of onset mean a lower risk?",
    intro="The age of new cases depends on who is there to fall ill. "
    "Double incidence, then compare two countries: which moves the mean more?",
    parameters=PARAMETERS,
    compute=onset,
    panels=PANELS,
    headlines=(
        Headline("Mean age of onset in A", lambda o: o.a.onset.mean, "{:.1f} years", q.POPULATION_A),
        Headline("Mean age of onset in B", lambda o: o.b.onset.mean, "{:.1f} years", q.POPULATION_B),
        Headline("B less A", lambda o: o.gap, "{:+z.1f} years"),
        Headline("New cases a year in A", lambda o: o.a.onset.cases, "{:,.0f}", q.POPULATION_A, digits=3),
        Headline("New cases a year in B", lambda o: o.b.onset.cases, "{:,.0f}", q.POPULATION_B, digits=3),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
)
