"""Duration: mortality that depends on the time since onset, which no survey shows."""

from idm_explore.explorers.analyst import judged_code
from idm_explore.explorers.duration.compute import OWN, PARAMETERS, DurationStudy, duration_study
from idm_explore.explorers.duration.panels import PANELS
from idm_explore.explorers.phrases import NEGLIGIBLE, off_by, program
from idm_explore.plots import quantities as q
from idm_explore.scenarios.scenario import scenario_code, scenario_from
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Topic


def _sentence(s: DurationStudy) -> str:
    if abs(s.largest_error) >= NEGLIGIBLE:
        verdict = f"Estimated incidence is worst at age {s.largest_error_age:g}: {off_by(s.largest_error)}."
    elif s.by_duration:
        verdict = "That does no harm, as the analyst has the true mean R of each age. Try another."
    else:
        verdict = (
            "That does no harm, as duration plays no part here: choose an effect of duration to give it one."
        )
    true, assumed = (float(f"{R:.3g}") for R in (s.mean_R_at_age, s.assumed_R_at_age))
    return (Caution if s.largest_error < -1 else str)(
        f"At age {s.age:g} the ill die {true:,g} times as fast as the healthy, "
        f"and the analyst assumes {assumed:,g}. {verdict}"
    )


def _snippet(settings: Settings) -> str:
    return program(f"""\
s = {scenario_code(settings)}
ages = {judged_code(scenario_from(settings))}
parts = idm.error_sources(s.model, s.t, ages, s.assuming({settings["assumed_relative_mortality"]!r}))
numbers = {{
    "Mean duration so far": s.model.durations(s.t, {settings["age"]!r}).mean,
    "True R of the ill": s.model.state(s.t, {settings["age"]!r}).R,
    "Largest error in incidence": max(parts.mortality / parts.true, key=abs),
}}""")


DURATION = Topic(
    name="duration",
    label="Duration",
    title="Does it matter how long people have been ill?",
    intro="The risk of dying changes with the years since onset, and each age has its own mix of durations. "
    "A survey shows none of this, so the analyst assumes one R for all durations. "
    "Find the R that does least harm, then switch between the spike and the quadratic and try again.",
    parameters=PARAMETERS,
    own=OWN,
    compute=duration_study,
    panels=PANELS,
    headlines=(
        Headline("Mean duration so far", lambda s: s.ill.mean, "{:.1f} years", q.DURATIONS),
        Headline("True R of the ill", lambda s: s.mean_R_at_age, "{:,g}", q.RELATIVE_MORTALITY, digits=3),
        Headline("Largest error in incidence", lambda s: s.largest_error, "{:+z,.1%}", q.ERROR),
    ),
    sentence=_sentence,
    snippet=_snippet,
)
