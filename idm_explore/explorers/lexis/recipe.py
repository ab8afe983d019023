"""The headline numbers of "Age and time", by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.lexis.one_solve import Observed, baseline_in_one_solve
from idm_explore.explorers.recipes import faster
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario
from idm_explore.tables.populations import Populations

STEP, HORIZON = 4, 48
AFTER = tuple(range(0, HORIZON + 1, STEP))  # the years of the surface, counted from the first
CHANGES = ("incidence_change", "mortality_change", "incidence_yearly", "mortality_yearly")

Cut = tuple[np.ndarray, np.ndarray]  # times and ages


class Surfaces(NamedTuple):
    """The prevalence by age in each year after the first, and with the what-if along any further cuts."""

    baseline: dict[float, np.ndarray]
    what_if: dict[float, np.ndarray]
    along: list[np.ndarray]


class People(NamedTuple):
    """The people of one sex in one year: at each of the disease's ages, and at all ages."""

    by_age: np.ndarray
    everyone: float


class Cases(NamedTuple):
    """The people ill in each year. The last three add up to the baseline's change since the first of the years."""

    baseline: np.ndarray
    what_if: np.ndarray
    constant_prevalence: np.ndarray
    from_growth: np.ndarray
    from_ageing: np.ndarray
    from_prevalence: np.ndarray


class Findings(NamedTuple):
    """The surfaces of the scenario's own sex, a birth cohort within them, and the cases of all who are counted."""

    numbers: dict[str, float]
    surfaces: Surfaces
    cohort_ages: np.ndarray
    cases: Cases


def project(
    scenario: Scenario,
    tolerance: float,
    settings: Settings,
    t: float,
    observed: Mapping[str, Observed],
    years: Mapping[float, float],
    populations: Populations | None,
) -> Findings:
    """Solve p from the time t on, without and with the what-if, and sum the cases Σ p(t, a) N(t, a).

    ``observed`` has, for each sex that is counted, the pairs of age and prevalence to start from; with none, the model
    runs from birth. ``years`` has, for each time after t at which to count, the year of the population.
    """
    held, age, start = settings["survey_after"], settings["cohort_age"], observed[scenario.sex]
    # A birth cohort is a diagonal cut: one year older with each calendar year.
    cohort_ages = np.union1d(np.arange(scenario.start_age, scenario.end_age), age)
    if start:  # which says nothing of the years before it
        cohort_ages = cohort_ages[held + cohort_ages - age >= 0]
    cohort = t + (held + cohort_ages - age), cohort_ages
    shown = solve(scenario, tolerance, settings, t, start, [*AFTER, held, *years], [cohort])

    by_sex = []
    for sex in observed:
        solved = shown
        if sex != scenario.sex:
            solved = solve(of_sex(scenario, sex), tolerance, settings, t, observed[sex], [0, *years])
        people = {
            after: people_in(year, sex, scenario.edges, settings["country"], populations)
            for after, year in years.items()
        }
        by_sex.append(count(solved, people))
    cases = Cases(*np.sum(by_sex, axis=0))
    numbers = {
        "Ill where the cuts cross": float(np.interp(age, cohort_ages, shown.along[0])),
        "Cases at the end: baseline": float(cases.baseline[-1]),
        "With the what-if": float(cases.what_if[-1]),
        "With constant prevalence": float(cases.constant_prevalence[-1]),
    }
    return Findings(numbers, shown, cohort_ages, cases)


def solve(
    scenario: Scenario,
    tolerance: float,
    settings: Settings,
    t: float,
    start: Observed,
    after: Sequence[float],
    cuts: Sequence[Cut] = (),
) -> Surfaces:
    """Return the prevalence in the years ``after`` t, and along the ``cuts``."""
    after, begins, ages = tuple(sorted(set(after))), settings["what_if_start"], scenario.ages
    surface, model = without_what_if(scenario, tolerance, after, t, start)
    changed = idm.what_if(
        model,
        t + begins,
        incidence=1 + settings["incidence_change"] / 100,
        m1=1 + settings["mortality_change"] / 100,
        incidence_trend=settings["incidence_yearly"] / 100,
        m1_trend=settings["mortality_yearly"] / 100,
        until=t + begins + settings["trend_years"],
    )
    # Only the years after its start need solving again.
    later = [each for each in after if each > begins and any(settings[name] for name in CHANGES)]
    years = [(np.full(ages.size, t + each), ages) for each in later]
    solved = prevalence_along(changed, t, start, [*years, *cuts])
    baseline = dict(zip(after, surface, strict=True))
    return Surfaces(baseline, baseline | dict(zip(later, solved, strict=False)), solved[len(later) :])


@remembered(6)  # The what-if does not change it.
@faster(baseline_in_one_solve)
def without_what_if(
    scenario: Scenario, tolerance: float, after: tuple[float, ...], t: float, start: Observed
) -> tuple[np.ndarray, idm.Model]:
    """Return the prevalence by age in each of the years ``after`` t, and the model."""
    model, ages = scenario.solved_to(tolerance), scenario.ages
    years = [(np.full(ages.size, t + each), ages) for each in after]
    return np.array(prevalence_along(model, t, start, years)), model


def prevalence_along(model: idm.Model, t: float, start: Observed, cuts: Sequence[Cut]) -> list[np.ndarray]:
    """Return p along each cut, from birth or from the ``start`` at t. One solve for all is quicker than one each."""
    if not cuts:
        return []
    times, ages = np.hstack(cuts)
    if start:
        known_ages, known = np.transpose(start)
        p = model.project(times, ages, t, lambda a: np.interp(a, known_ages, known, left=0))
    else:
        p = model.prevalence(times, ages)
    return np.split(p, np.cumsum([each.size for _, each in cuts])[:-1])


def count(solved: Surfaces, people: Mapping[float, People]) -> Cases:
    """Sum the cases, and split their change by changing one thing after another.

    First the population grows to its new size, then it takes its new ages, and last the prevalence changes.
    """
    by_age, everyone = (np.array(column) for column in zip(*people.values(), strict=True))
    p = np.array([solved.baseline[after] for after in people])
    changed = np.array([solved.what_if[after] for after in people])
    baseline, aged = (p * by_age).sum(axis=1), (p[0] * by_age).sum(axis=1)
    grown = baseline[0] * everyone / everyone[0]
    return Cases(
        baseline,
        what_if=(changed * by_age).sum(axis=1),
        constant_prevalence=(solved.baseline[0] * by_age).sum(axis=1),
        from_growth=grown - baseline[0],
        from_ageing=aged - grown,
        from_prevalence=baseline - aged,
    )


def people_in(
    year: float, sex: str, edges: np.ndarray, country: str, populations: Populations | None
) -> People:
    """Return the user's own people, or else those of the country."""
    if populations:
        own = populations(year, sex)
        known = own.people_between(edges[edges <= own.span[1]])  # It may end at age 100.
        return People(np.pad(known, (0, edges.size - 1 - known.size)), own.values.sum())
    whole, usual = idm.population(country, year, sex, from_age=0), idm.population(country, year, sex)
    # They differ only for Germany in 2002, where the usual table is the Onset paper's, from age 60.
    return People((usual if edges[0] >= usual.lower[0] else whole).people_between(edges), whole.values.sum())


@remembered(4)
def of_sex(scenario: Scenario, sex: str) -> Scenario:
    """Return the same scenario for this sex."""
    return scenario if sex == scenario.sex else idm.scenario(**{**scenario.settings, "sex": sex})
