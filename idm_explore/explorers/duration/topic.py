"""Duration: mortality that depends on the time since onset, which no survey shows."""

from idm_explore.explorers.duration.compute import (
    NOT_SHARED,
    PARAMETERS,
    DurationStudy,
    arguments,
    duration_study,
)
from idm_explore.explorers.duration.panels import PANELS
from idm_explore.explorers.duration.recipe import cost_of_one_R
from idm_explore.explorers.phrases import NEGLIGIBLE, off_by
from idm_explore.explorers.recipes import headline, snippet
from idm_explore.plots import quantities as q
from idm_explore.widgets.topic import Caution, Topic

HEADLINES = (
    headline("Mean duration so far", "{:.1f} years", q.DURATIONS),
    headline("True R of the ill", "{:,g}", q.RELATIVE_MORTALITY, digits=3),
    headline("Largest error in incidence", "{:+z,.1%}", q.ERROR),
)


def _three_digits(R: float) -> str:
    rounded = float(f"{R:.3g}")
    return f"{rounded:,g}"


def _sentence(s: DurationStudy) -> str:
    if abs(s.largest_error) >= NEGLIGIBLE:
        verdict = f"Estimated incidence is worst at age {s.largest_error_age:g}: {off_by(s.largest_error)}."
    elif s.by_duration:
        verdict = "That does no harm, as the analyst has the true mean R of each age. Try another."
    else:
        verdict = (
            "That does no harm, as duration plays no part here: choose an effect of duration to give it one."
        )
    words = (
        f"At age {s.age:g} the ill die {_three_digits(s.mean_R_at_age)} times as fast as the healthy, "
        f"and the analyst assumes {_three_digits(s.assumed_R_at_age)}. {verdict}"
    )
    return Caution(words) if s.largest_error < -1 else words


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
)
