"""Age of onset: the same incidence gives different mean ages in different populations."""

from operator import attrgetter

from idm_explore.data.credits import UN_POPULATION
from idm_explore.explorers.onset.compute import PARAMETERS, Onset, arguments, onset
from idm_explore.explorers.onset.panels import PANELS
from idm_explore.explorers.onset.recipe import compare_onsets
from idm_explore.explorers.phrases import EPISODES, if_it_remits
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.plots.units import SHARE
from idm_explore.widgets.topic import About, Topic

_A, _B, _ONE_PERSON = attrgetter("a.whom"), attrgetter("b.whom"), attrgetter("followed")
HEADLINES = (
    headline("Mean age of onset in A", "{:.1f} years", q.POPULATION_A, whom=_A, what=EPISODES),
    headline("Mean age of onset in B", "{:.1f} years", q.POPULATION_B, whom=_B, what=EPISODES),
    headline("B less A", "{:+z.1f} years"),
    headline("New cases a year in A", "{:,.0f}", q.POPULATION_A, digits=3, whom=_A, what=EPISODES),
    headline("New cases a year in B", "{:,.0f}", q.POPULATION_B, digits=3, whom=_B, what=EPISODES),
    headline(
        "Lifetime risk",
        "{:.1%}",
        q.INCIDENCE,
        SHARE,
        whom=_ONE_PERSON,
        what=if_it_remits("of any episode"),
    ),
    headline("Years without it", "{:.1f}", q.HEALTHY_LIFE, whom=_ONE_PERSON),
    headline("Years with it", "{:.2f}", q.PREVALENCE, whom=_ONE_PERSON),
)
_SLIGHT = 0.05  # years that would be written as 0.0


def _later(gap: float) -> str:
    if abs(gap) < _SLIGHT:
        return "no later"
    return f"{abs(gap):.1f} years {'later' if gap > 0 else 'earlier'}"


def _first_onsets(o: Onset) -> str:
    if not (o.a.first_onsets and o.b.first_onsets):
        return ""
    a, b = o.a.first_onsets.mean, o.b.first_onsets.mean
    return f" First onsets alone come at a mean age of {a:.1f} in A and {b:.1f} in B."


def _sentence(o: Onset) -> str:
    return _comparison(o) + _first_onsets(o)


def _comparison(o: Onset) -> str:
    onset, comes = ("at an episode", "episodes come") if o.remits else ("of onset", "onset comes")
    counted, a, b = f"Counted from age {o.first_age:g}", f"A ({o.a.label})", f"B ({o.b.label})"
    if abs(o.gap) < _SLIGHT:
        return f"{counted}, the mean age {onset} is the same in {a} and {b}."
    cause = "The rates are the same, so the age structure alone does that."
    if not o.same_rates:
        they = "they" if o.remits else "it"
        cause = f"With the same rates for both, {they} would come {_later(o.gap_with_same_rates)}."
    return f"{counted}, {comes} {_later(o.gap)} in {b} than in {a}. {cause}"


ONSET = Topic(
    name="onset",
    label="Age of onset",
    title="Does a later age of onset mean a lower risk?",
    intro="The age of new cases depends on who is there to fall ill. "
    "Double incidence, then compare two countries: which moves the mean more?",
    parameters=PARAMETERS,
    compute=onset,
    panels=PANELS,
    headlines=HEADLINES,
    sentence=_sentence,
    snippet=lambda settings: snippet(compare_onsets, HEADLINES, **arguments(settings)),
    baseline=False,
    about=lambda *_: About(sources=[UN_POPULATION]),
)
