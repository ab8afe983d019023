"""The tasks and exercises of lesson 6."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Task
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.migration import Migration
from idm_explore.model.mortality import Mortality

_task = partial(Task, panels=(1, 4), numbers=(1, 2, 4))
GUIDE = Guide(
    "migration",
    (
        _task(
            "The seaside town",
            "Healthy people arrive. Compare **Highest prevalence** with **Without migration**, and read **Largest "
            "bias in incidence**. Then raise **Immigration** from 3 to 6. Why is μ close to zero at age 60, "
            "although just as many arrive per resident?",
            "Prevalence peaks at 34.8% instead of 39.0%, and the bias is −10.5%. With twice the "
            "immigration, it is −19.0%. At 60 hardly anyone is ill, so newcomers can hardly be "
            "healthier. But incidence is small there too, which is why **The bias from ignoring migration** "
            "is much the same at all ages.",
            controls=("immigration",),
            panels=(1, 2, 4),
            states=[{}, {"immigration": 6}],
            points=(
                "μ is how many move, times how much they differ from residents",
                "At 60 hardly anyone is ill, so there is hardly any difference",
            ),
        ),
        _task(
            "Open the gates",
            "Set **Immigration** to 10, and **How ill immigrants are** to 1. That control is an odds "
            "ratio: below 1 is healthier than the residents. Why does so much migration do so little?",
            "The curves coincide, and the bias is zero. Since p₊ = p, the number who arrive is "
            "multiplied by nothing. This is the middle row of the table.",
            controls=("immigration", "immigrant_odds_ratio"),
            states=[{"immigration": 10, "immigrant_odds_ratio": 1}],
            points=(
                "The newcomers are exactly as ill as the residents",
                "They add to the ill and the healthy in proportion, so μ is zero",
            ),
        ),
        _task(
            "The town they left",
            "Nobody moves yet. Set **Emigration** to 3. Those who leave are healthier than those who "
            "stay. Why is the sign the other way round than at the seaside?",
            "The bias is above zero at every age, and nearly level. Prevalence now peaks at 44.4%, and the bias "
            "is +13.2% at most. The ill stay behind and make up more of the town. One flow of healthy people "
            "makes one place look protective and another look harmful.",
            start={"immigration": 0},
            controls=("emigration",),
            predict=(
                "The curve is the bias in the estimated incidence, while nobody moves. Sketch it for a town that 3% "
                "of the people leave each year. They are healthier than those who stay, and the analyst ignores them."
            ),
            sketch=4,
            states=[{"emigration": 3}],
            points=(
                "When the healthy leave, the ill are a larger share of the rest",
                "The analyst takes that rise in prevalence for new cases",
            ),
        ),
        _task(
            "A revolving door",
            "Healthy people leave, at 3 a year per 100 residents. Set **Immigration** to 3, so that "
            "equally healthy ones arrive. Why is there no bias?",
            "Each healthy arrival replaces an equally healthy departure. The two halves of μ cancel.",
            start={"immigration": 0, "emigration": 3},
            controls=("immigration", "emigration"),
            states=[{"immigration": 3}],
            points=(
                "As many arrive as leave, and the two groups are equally ill",
                "So the two halves of μ cancel",
            ),
        ),
        _task(
            "The trap",
            "Both flows are 3. Set **How ill emigrants are** to 2: the ill move away to be near their "
            "families. The statistical office reports a net migration of zero. Why should that not reassure you?",
            "The bias is −20.3%, twice that of the seaside town. Healthy people come in and ill people go out, and "
            "both lower prevalence. Equal numbers cancel only if the two groups are equally ill.",
            start={"emigration": 3},
            controls=("emigrant_odds_ratio",),
            predict=(
                "As many people leave a town as arrive. Can migration still bias an estimate of its "
                "incidence? If so, when?"
            ),
            states=[{"emigrant_odds_ratio": 2}],
            points=(
                "Healthy arrivals and ill departures both lower the prevalence",
                "Net migration counts heads, and says nothing of who is ill",
            ),
        ),
    ),
    {},
)


@varied(arrive=(4, 3, 5), theirs=(5, 8, 11), leavers=(30, 35, 45))
def _pull(arrive: int, theirs: int, leavers: int) -> Numeric:
    def mu(leaving: float = 0.01, p: float = 0.2) -> float:
        return 100 * float(Migration(arrive / 100, leaving, theirs / 100, leavers / 100).term(0, 80, p))

    return Numeric(
        f"At age 80, 20% of a town's residents are ill. Each year, per 100 residents, {arrive} people "
        f"arrive and 1 leaves. Of those arriving, {theirs}% are ill; of those leaving, {leavers}%. What "
        "is μ, the change that migration makes to the prevalence, in percentage points a year? Write a minus sign "
        "for a fall.",
        mu,
        "points a year",
        2,
        "For each flow, multiply the movers per resident by how far their prevalence lies above the residents'. "
        "Add that for the arrivals, and subtract it for the departures.",
        f"Arrivals give {arrive / 100} × ({theirs} − 20) = −{-mu(0):.2f} points. Departures give −0.01 × "
        f"({leavers} − 20) = −{mu(0) - mu():.2f} points. Both lower prevalence, and together μ is "
        f"{{answer}} points a year.",
        (
            Mistake(lambda: mu(leaving=0), "That is the arrivals alone. Those who leave count too."),
            Mistake(
                lambda: 2 * mu(leaving=0) - mu(),
                "Check the sign for departures. When the ill leave, prevalence falls.",
            ),
            Mistake(
                lambda: mu(p=0), "Compare each group with the residents: subtract 20% from its prevalence."
            ),
        ),
    )


@varied(arrive=(2, 3, 4, 5), theirs=(10, 4, 7, 12))
def _corrected(arrive: int, theirs: int) -> Numeric:
    flows = Migration(immigration=arrive / 100, immigrant_prevalence=theirs / 100)
    hidden = arrive * (25 - theirs) / 100

    def corrected() -> float:
        ages, level = [70, 80, 90], [0.25, 0.25, 0.25]
        estimate = incidence_from_one_survey(ages, level, Mortality(m0=0.04, R=3), migration=flows)
        return 100 * estimate.incidence[1]

    return Numeric(
        "Ignoring migration, you estimate an incidence of 2.00 per 100 person-years at an age where 25% "
        f"are ill. Then you learn that {arrive} people arrive per 100 residents a year, {theirs}% of them "
        "ill. Nobody leaves. What is the corrected incidence?",
        corrected,
        "per 100 person-years",
        2,
        "Migration moves the prevalence p by μ = arrivals per resident × (their prevalence − p) a year. Your "
        "first estimate was the true incidence plus μ / (1 − p).",
        f"Migration moves the prevalence by {arrive / 100} × ({theirs} − 25) = −{hidden:g} points a year, and 75% "
        f"are healthy. So the first estimate was too low by {hidden:g} / 0.75 = {hidden / 0.75:.2f}, and the "
        "corrected one is {answer} per 100 person-years.",
        (
            Mistake(
                lambda: 2 - hidden / 0.75,
                "Healthy arrivals hide new cases, so the correction must raise the estimate.",
            ),
            Mistake(
                lambda: 2 + hidden,
                "Incidence is counted among the healthy. Divide the correction by their share.",
            ),
            Mistake(
                lambda: 2, "These migrants are healthier than the residents, so they move the prevalence."
            ),
        ),
    )


EXERCISES = (
    _pull,
    _corrected,
    Pick(
        "In which town can you safely ignore migration when you estimate incidence from prevalence?",
        {
            "As many arrive as leave": "Equal numbers cancel only if both groups are equally ill.",
            "Many arrive, as ill as residents of their age, and nobody leaves": None,
            "Many arrive, none of them ill, and nobody leaves": "They bring no cases, but they dilute prevalence.",
        },
        "Newcomers who are as ill as the residents leave the prevalence as it was, however many arrive.",
    ),
    Pick(
        "A district opens care homes, and people with dementia move in from elsewhere. "
        "An analyst ignores this, and estimates the district's incidence from its prevalence. What does she find?",
        {
            "Too high an incidence": None,
            "Too low an incidence": "That happens with healthy arrivals. These are more often ill than the residents.",
            "The right incidence, since they fell ill elsewhere": "A survey does not show where anyone fell ill.",
        },
        "The arrivals raise the prevalence. The analyst takes the cases who moved in for residents who fell ill.",
    ),
)
