"""Duration: mortality that depends on the time since onset, which no survey shows."""

import numpy as np

from idm_explore.explorers.duration.compute import (
    NOT_SHARED,
    PARAMETERS,
    DurationStudy,
    arguments,
    duration_study,
    opening,
)
from idm_explore.explorers.duration.panels import PANELS
from idm_explore.explorers.duration.recipe import cost_of_one_R
from idm_explore.explorers.phrases import NEGLIGIBLE, if_it_remits, off_by
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.widgets.topic import About, Caution, Settings, Topic

HEADLINES = (
    headline(
        "Mean duration so far", "{:.1f} years", q.DURATIONS, what=if_it_remits("of the present episode")
    ),
    headline("True R of the ill", "{:,g}", q.RELATIVE_MORTALITY, digits=3),
    headline("Largest error in incidence", "{:+z,.1%}", q.ERROR),
)
_SHAPES = {"spike": "a first-year spike", "quadratic": "a quadratic"}
_SMALL, _SELDOM = 0.05, 0.005  # a relative error, and deaths per person-year


def _three_digits(R: float) -> str:
    rounded = float(f"{R:.3g}")
    return f"{rounded:,g}"


def _as_fast(R: float) -> str:
    return "as fast" if _three_digits(R) == "1" else f"{_three_digits(R)} times as fast"


def _verdict(s: DurationStudy) -> str:
    error = abs(s.largest_error)
    worst = f"Estimated incidence is worst at age {s.largest_error_age:g}: {off_by(s.largest_error)}."
    wrong_R = not np.allclose(s.mean_R, s.assumed_R, rtol=0.01)
    if wrong_R and error < _SMALL and s.healthy_mortality < _SELDOM:
        few = f"only {1e5 * s.healthy_mortality:.0f} in 100,000 healthy people die in a year"
        if error < NEGLIGIBLE:
            return f"That does next to no harm, as at age {s.largest_error_age:g} {few}."
        return f"{worst} R hardly matters, as at that age {few}."
    if error >= NEGLIGIBLE:
        return worst
    if s.by_duration:
        return "That does no harm, as the analyst has the true mean R of each age. Try another."
    return "That does no harm, as duration plays no part here: choose an effect of duration to give it one."


def _sentence(s: DurationStudy) -> str:
    lead = f"With {_SHAPES[s.added_shape]} added to R, at" if s.added_shape else "At"
    words = f"{lead} age {s.age:g} the ill die {_as_fast(s.mean_R_at_age)} as the healthy"
    if s.by_duration and not s.added_shape:
        words += f" (at onset, {_three_digits(s.R[0])})"
    words += f", and the analyst assumes {_three_digits(s.assumed_R_at_age)}"
    if s.assumed_factor not in (None, 1):
        words += f", taking {s.assumed_factor:g} times the disease's mean excess at every age"
    words += f". {_verdict(s)}"
    return Caution(words) if s.largest_error < -1 else words


def _about(s: DurationStudy, settings: Settings) -> About:
    """Name what the tab has set for the disease, which a reader would not find in its source."""
    acting = [*opening(starting_disease(settings))]
    return About(acting=[*acting, "duration_shape"] if s.added_shape else acting)


DURATION = Topic(
    name="duration",
    label="Duration",
    title="Does it matter how long people have been ill?",
    intro="The risk of dying changes with the years since onset, and each age has its own mix of durations. "
    "A survey shows none of this, so the analyst assumes one R for all durations. "
    "Find the R that does least harm, then switch between the spike and the quadratic and try again.",
    parameters=PARAMETERS,
    own=NOT_SHARED,
    compute=duration_study,
    panels=PANELS,
    headlines=HEADLINES,
    sentence=_sentence,
    snippet=lambda settings: snippet(cost_of_one_R, HEADLINES, **arguments(settings)),
    about=_about,
    opening=opening,
)
