"""The tasks and exercises of lesson 1."""

from functools import partial

from idm_explore.course.questions import Mistake, Numeric, Pick, varied
from idm_explore.course.tasks import Guide, Setup, Task
from idm_explore.explorers import OVERVIEW
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality

_task = partial(Task, panels=(1, 2), numbers=(1, 2))
GUIDE = Guide(
    "overview",
    (
        _task(
            "Open the tap",
            "Set **Incidence** to 2. The thin curves show where you started. By what factor does "
            "**People who are ill** grow? Why not exactly 2?",
            "It grows from 1,300,000 to 2,520,000, a factor of 1.94. Only the healthy can fall ill, and "
            "there are now fewer of them.",
            controls=("incidence_level",),
            predict=(
                "If the incidence of dementia doubles at every age, does the number of people who are ill "
                "double, more than double, or less than double?"
            ),
            states=[{"incidence_level": 2}],
            points=(
                "Incidence acts only on those who are still healthy",
                "With more people ill, fewer are left to fall ill",
            ),
        ),
        _task(
            "A harmless disease",
            "Set **Relative mortality** to 1, so that the disease no longer shortens life. (To hit a "
            "value exactly, click its number and type.) What happens to **Highest prevalence**, and why?",
            "It leaps from 29.0% to 91.4%. With no excess mortality, nothing pulls prevalence down. "
            "Whoever lives long enough falls ill.",
            controls=("relative_mortality",),
            states=[{"relative_mortality": 1}],
            points=(
                "Only the extra deaths of the ill were pulling prevalence down",
                "Without them, new cases pile up with age",
            ),
        ),
        _task(
            "Everyone lives longer",
            "The disease is still harmless. Set **Mortality** to 0.5. Everyone's death rate halves, so "
            "the illness lasts longer. What does the rule predict? What does the curve do?",
            "The rule predicts more illness at each age, but the curve does not move. Death takes the "
            "same share of the ill and of the healthy, and so leaves their mix as it was. Only the "
            "difference between the two death rates is in the equation.\n\n**People who are ill** stays "
            "put only because the explorer holds the population fixed. Really, more people would reach "
            "old age, and so more would be ill.",
            start={"relative_mortality": 1},
            controls=("mortality_level",),
            predict=(
                "Suppose that the ill and the healthy die equally fast. If both death rates halve, does the "
                "share of 80-year-olds who are ill rise, fall or stay the same?"
            ),
            states=[{"mortality_level": 0.5}],
            points=(
                "The rule predicts a rise, because the illness lasts longer",
                "Equal death rates leave the mix of ill and healthy as it was",
                "Only the difference m₁ − m₀ counts, and it is still zero",
            ),
        ),
        _task(
            "A cure",
            "Recovery is called remission. Set **Remission** to 10: a cure that works at 10 per 100 "
            "person-years of illness. Why does it do so little for the oldest?",
            "The curve drops by 38% at age 70, but by only 17% at 100. The people who are ill fall to "
            "852,000, and the highest prevalence only falls to 25.2%. Remission is a second drain: at the "
            "rate r, it takes r × p off the slope. In the very old, death is already a much wider one.",
            controls=("remission",),
            predict="Sketch the prevalence if a cure is found, and about one patient in ten recovers each year.",
            sketch=2,
            states=[{"remission": 10}],
            points=(
                "Remission is a second way out of the disease, beside death",
                "The oldest patients mostly die before the cure can work",
            ),
        ),
        _task(
            "A peak",
            "This is dementia in German women, whose prevalence has a peak. Look at **The rates that go in**. "
            "Does incidence fall beyond that age? If not, why does prevalence?",
            "Prevalence peaks at age 95, though incidence never falls. It levels off, while the excess "
            "mortality goes on climbing. At the peak the tug of war is level, and beyond it excess deaths "
            "win. A falling prevalence does not show that the oldest are protected.",
            start={"scenario": "german_dementia"},
            controls=("incidence_level", "relative_mortality"),
            states=[{}],
            points=(
                "Incidence levels off, but the excess mortality goes on climbing",
                "Prevalence falls once p (m₁ − m₀) is larger than i",
            ),
        ),
    ),
    {"scenario": "pde_dementia", "surveys": "one"},
)


_YEAR = (
    "Within a year, 5% of the healthy fall ill and live on, 2% of the healthy die, and 10% of those who were "
    "ill die."
)


def _peak(mortality_level: float = 1) -> float:
    settings = {"scenario": "pde_dementia", "mortality_level": mortality_level}
    return 100 * OVERVIEW.result_at(settings).peak_prevalence


@varied(cases=(2, 1.5, 2.5, 3), years=(12.5, 8, 14, 18))
def _rule(cases: float, years: float) -> Numeric:
    odds = cases / 100 * years
    return Numeric(
        f"In a closed, steady population, incidence is {cases} per 100 person-years without the disease, "
        f"and the disease lasts {years} years on average. What percentage of the whole population is ill?",
        lambda: 100 * odds / (1 + odds),
        "%",
        1,
        "Incidence × duration gives the odds. Then prevalence = odds / (1 + odds).",
        f"The odds are {cases / 100:g} × {years} = {odds:g} ill for each healthy person. So the "
        f"prevalence is {odds:g} / {1 + odds:g} = {{answer}}%.",
        [
            Mistake(
                lambda: 100 * odds,
                "That is the odds, ill over healthy. This disease is too common to take them as the prevalence.",
            )
        ],
    )


@varied(i=(0.02, 0.03, 0.035), m0=(0.05, 0.04, 0.08), m1=(0.25, 0.22, 0.28))
def _plateau(i: float, m0: float, m1: float) -> Numeric:
    return Numeric(
        f"At every age, a lifelong disease has an incidence of i = {i}. The healthy die at m₀ = {m0} and the "
        f"ill at m₁ = {m1}, all per person-year. At what percentage does its prevalence p level off with age?",
        lambda: 100 * Model(i, Mortality(m0=m0, m1=m1)).prevalence(0, 300),
        "%",
        1,
        "The slope of p with age is (1 − p) (i − p (m₁ − m₀)). Find the p below 1 at which that is zero.",
        f"The slope is zero where p = i / (m₁ − m₀) = {i} / {m1 - m0:.2f} = {{answer}}%.",
        [
            Mistake(lambda: 100 * i / m1, "You divided by m₁. The healthy die too: use the excess, m₁ − m₀."),
            Mistake(
                lambda: 100 * i / (i + m1),
                "That is the prevalence of all ages together. At one age, p stops rising where i = p (m₁ − m₀).",
            ),
        ],
    )


@varied(level=(0.5, 0.3, 0.4, 0.6, 0.7, 0.8))
def _halved(level: float) -> Numeric:
    return Numeric(
        f"In the explorer (the tab “Overview”, with the scenario “Dementia, falling mortality”), set Mortality "
        f"to {level}. That lowers the death rates of the ill and the healthy alike, so the ill still die 2.63 "
        "times as fast. What is the highest prevalence?",
        lambda: _peak(level),
        "%",
        1,
        "Click the number beside Mortality to type it. Then read “Highest prevalence”.",
        "It rises to {answer}%. Lowering both death rates also lowers their difference, and it is this "
        "excess mortality that pulls prevalence down.",
        [Mistake(_peak, "That is the starting value. The ill die faster, so there is an excess to lower.")],
        explorer=Setup(
            "overview", {"scenario": "pde_dementia"}, ["mortality_level"], panels=[2], numbers=[1]
        ),
    )


@varied(healthy=(800, 700, 900), ill=(200, 100, 300))
def _ill_next_year(healthy: int, ill: int) -> Numeric:
    new, lost = healthy * 5 // 100, ill * 10 // 100
    return Numeric(
        f"At 80, a group has {healthy} healthy and {ill} ill people. {_YEAR} How many are ill at 81?",
        lambda: ill + new - lost,
        "people",
        0,
        "Add the new cases to the ill, and take away those of the ill who die.",
        f"5% of {healthy} is {new} new cases, and 10% of {ill} is {lost} deaths. So {ill} + {new} − "
        f"{lost} = {{answer}} are ill.",
        [
            Mistake(lambda: ill + new, "Some of the ill have died. Take them away."),
            Mistake(
                lambda: ill + 0.05 * (healthy + ill) - lost, "Only the healthy can fall ill. Take 5% of them."
            ),
        ],
        slack=0.5,
    )


@varied(healthy=(800, 700, 900), ill=(200, 100, 300))
def _prevalence_next_year(healthy: int, ill: int) -> Numeric:
    well, unwell = healthy * 0.93, ill * 0.9 + healthy * 0.05
    return Numeric(
        f"At 80, a group has {healthy} healthy and {ill} ill people. {_YEAR} What is the prevalence at 81, in percent?",
        lambda: 100 * unwell / (well + unwell),
        "%",
        1,
        "Find how many are still healthy, and how many are ill. Prevalence is the ill among all the living.",
        f"Of the healthy, 93% are still healthy: {well:.0f}. With {unwell:.0f} ill, {well + unwell:.0f} "
        f"are alive, and the prevalence is {{answer}}%.",
        [
            Mistake(
                lambda: 100 * unwell / (healthy + ill), "Some have died. Divide by those who are alive at 81."
            ),
            Mistake(
                lambda: 100 * unwell / well, "That is the odds. Divide by the healthy and the ill together."
            ),
        ],
    )


WARM_UP = (_ill_next_year, _prevalence_next_year)


EXERCISES = (
    _rule,
    _plateau,
    _halved,
    Pick(
        "In one birth cohort, the prevalence of an incurable disease falls between ages 85 and 90. "
        "Nobody migrates. What must be true at some of these ages?",
        {
            "Incidence falls with age": "It may, but it need not. New cases, however few, only add to the ill.",
            "The ill die faster than the healthy": None,
            "Nobody falls ill any more": "There can be many new cases, if something outweighs them.",
        },
        "New cases can only raise the share who are ill. With no cure and no migration, it falls only if death "
        "takes a larger share of the ill than of the healthy, whatever incidence does.",
    ),
)
