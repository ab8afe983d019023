"""A thousand people: prevalence as a count."""

import numpy as np

from idm_explore.explorers.people.compute import AGES, INCIDENCE, MORTALITY, PARAMETERS, People, people
from idm_explore.explorers.phrases import program
from idm_explore.plots import Axis, Chart, Line, Mark, Panel, Points
from idm_explore.plots import quantities as q
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Settings, Topic

_ROW = 40
#: Each state's colour, its shape around a person's place, and the width of its stroke.
_LOOKS = {
    "Healthy": (q.ONSET.colour, "m-.25 0a.25 .25 0 1 0 0 -.01", 0.14),
    "Ill": (q.PREVALENCE.colour, "h0", 0.9),
    "Dead": ("#9AA3AF", "h0", 0.16),
}


def _crowd(o: People) -> str:
    state = np.where(o.death <= o.age, 2, o.onset <= o.age)

    def drawn(places: np.ndarray, colour: str, shape: str, width: float) -> str:
        path = "".join(f"M{k % _ROW} {k // _ROW}{shape}" for k in places.tolist())
        return f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'

    legend = "".join(
        f'<span><svg width="11" height="11" viewBox="-.5 -.5 1 1" fill="none" stroke-linecap="round">'
        f"{drawn(np.zeros(1, int), *look)}</svg>{name}</span>"
        for name, look in _LOOKS.items()
    )
    paths = "".join(drawn(np.flatnonzero(state == k), *look) for k, look in enumerate(_LOOKS.values()))
    said = "{} healthy, {} ill and {} dead".format(*o.counts(o.age))
    return (
        f'<h3>The thousand at age {o.age:g}</h3><p class="idm-legend">{legend}</p>'
        f'<svg class="idm-crowd" viewBox="-1 -1 41 26" role="img" aria-label="{said}">{paths}</svg>'
    )


def _curve(o: People) -> list[Mark]:
    lived = o.age >= AGES
    return [
        Line(q.TRUTH.named("With very many people"), AGES, np.where(lived, 100 * o.expected, np.nan)),
        Line(q.PREVALENCE.named("These people"), AGES[lived], [100 * o.prevalence(a) for a in AGES[lived]]),
        Points(q.PREVALENCE.named("These people"), o.age, 100 * o.prevalence(o.age)),
    ]


def _sentence(o: People) -> str:
    if o.age == AGES[0]:
        return "All thousand are healthy. Press Play, or drag Age."
    fell, died = ((o.age - 1 < event) & (event <= o.age) for event in (o.onset, o.death))
    ill = np.isfinite(o.onset)
    return (
        f"In the past year, {fell.sum()} fell ill. Of the ill {(died & ill).sum()} died, and of the healthy "
        f"{(died & ~ill).sum()}."
    )


def _snippet(s: Settings) -> str:
    return program(f"""\
years, R = {s["age"] - AGES[0]:g}, {s["deadliness"]!r}
luck = np.random.default_rng({s["seed"]}).exponential(size=(2, 1000))
onset = np.log1p(luck[0] * {INCIDENCE[1]} / {max(INCIDENCE[0] * s["falling_ill"], 1e-12):.6g}) / {INCIDENCE[1]}

def summed_mortality(years):
    return {MORTALITY[0]} / {MORTALITY[1]} * np.expm1({MORTALITY[1]} * years)

alive = R * summed_mortality(years) - (R - 1) * summed_mortality(np.minimum(onset, years)) < luck[1]
ill = alive & (onset <= years)
numbers = {{"Healthy": (alive & ~ill).sum(), "Ill": ill.sum(), "Dead": (~alive).sum()}}
numbers["Prevalence"] = ill[alive].mean()""")


PEOPLE = Topic(
    name="people",
    label="1,000 people",
    title="What becomes of a thousand people?",
    intro=(
        "Each mark is one person. As they age, some fall ill, and the ill die sooner. Prevalence is the "
        "share of the living who are ill."
    ),
    parameters=PARAMETERS,
    compute=people,
    panels=[
        Panel(
            "Prevalence, age by age",
            Chart(
                Axis("Age (years)", (AGES[0], AGES[-1]), tight=True),
                Axis("Ill among the living (%)", (0, 30), ceiling=100),
                _curve,
            ),
        )
    ],
    headlines=(
        Headline("Healthy", lambda o: o.counts(o.age)[0], "{:,.0f}", q.ONSET),
        Headline("Ill", lambda o: o.counts(o.age)[1], "{:,.0f}", q.PREVALENCE),
        Headline("Dead", lambda o: o.counts(o.age)[2], "{:,.0f}", q.DEATH),
        Headline("Prevalence", lambda o: o.prevalence(o.age), "{:.1%}", q.PREVALENCE),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    scene=_crowd,
    plays="age",
    since=2,
)
