"""The exercises of lesson 0."""

from idm_explore.course.questions import Mistake, Numeric, Pick
from idm_explore.explorers.overview.compute import overview

EXERCISES = (
    Numeric(
        "A town has 2,000 women aged 85. Of these, 400 have dementia and 1,600 do not. "
        "What is the prevalence, in percent?",
        lambda: 100 * 400 / 2000,
        "%",
        1,
        "Prevalence is the share of all the living who are ill.",
        "400 of 2,000 is {answer}%. Everyone alive belongs in the denominator, ill or not.",
        [Mistake(lambda: 100 * 400 / 1600, "That is the odds: ill over healthy. Divide by all the women.")],
    ),
    Numeric(
        "In the explorer above, press Reset and set Incidence to 0.5. What is the highest prevalence now?",
        lambda: 100 * overview({"incidence_level": 0.5}).peak_prevalence,
        "%",
        1,
        "Read the first number above the panels. Only Incidence should differ from its starting value.",
        "The first number above the panels reads {answer}%. Fewer fall ill, so fewer are ill.",
        [
            Mistake(
                lambda: 100 * overview({}).peak_prevalence,
                "That is the baseline. Move Incidence to 0.5 and read the large number.",
            ),
            Mistake(
                lambda: 100 * overview({"incidence_level": 0.5, "relative_mortality": 1.5}).peak_prevalence,
                "Relative mortality is still at 1.5. Press Reset first.",
            ),
        ],
    ),
    Pick(
        "A new treatment lets people with a chronic disease live longer, but cures nobody. "
        "Incidence stays the same. What happens to the prevalence?",
        {
            "It falls": "Nobody is cured. Do the ill now leave their box sooner or later?",
            "It stays the same": "Prevalence depends on the way out of the disease, as well as the way in.",
            "It rises": None,
        },
        "It rises. People fall ill at the same rate and stay ill for longer. A rising prevalence can be good news.",
    ),
)
