"""The overview: from the rates to prevalence, back to incidence, and on to the age of onset."""

from typing import Any

from ..data.overview import PARAMETERS, Overview, defaults, overview
from ..plots import quantities as q
from ..plots.overview import PANELS
from .explorer import Explorer
from .topic import Headline, Topic


def _rounded(count: float) -> float:
    return float(f"{count:.3g}")


def _sentence(o: Overview) -> str:
    peak = f"peaks at age {o.peak_age:.0f}" if o.peak_age < o.ages[-1] else "is highest at the oldest age"
    error = f"{abs(o.largest_error):.1%} too {'high' if o.largest_error > 0 else 'low'}"
    verdict = f"The estimate of incidence is worst at age {o.largest_error_age:g}, where it is {error}."
    if negative := (o.estimated_incidence < 0).sum():
        verdict = (
            f"The estimate is negative at {negative} of {o.estimate_ages.size} ages, which no incidence can "
            "be: see the assumptions under Survey."
        )
    return f"Prevalence {peak}. {verdict}"


OVERVIEW = Topic(
    title="How do incidence, mortality and migration shape a disease?",
    intro="Drag a slider and every panel follows. The faint curves are the baseline, to compare with.",
    parameters=PARAMETERS,
    scenarios=defaults,
    compute=overview,
    panels=PANELS,
    headlines=(
        Headline("Highest prevalence", lambda o: o.peak_prevalence, "{:.1%}", q.PREVALENCE),
        Headline("People who are ill", lambda o: _rounded(o.people_ill), "{:,.0f}", q.PREVALENCE),
        Headline("Largest estimate error", lambda o: o.largest_error, "{:+z,.1%}", q.ERROR),
        Headline("New cases a year", lambda o: _rounded(o.onset.cases), "{:,.0f}", q.ONSET),
        Headline("Mean age of onset", lambda o: o.onset.mean, "{:.1f} years", q.ONSET),
    ),
    sentence=_sentence,
)


def explore(**settings: Any) -> Explorer:
    """Return the overview explorer, for instance ``explore(scenario="diabetes", incidence_level=1.5)``."""
    return Explorer(OVERVIEW, **settings)
