"""The headline numbers of "Age and time", by the public library. The page shows this very code as its snippet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import idm_explore as idm
from idm_explore.explorers.lexis.one_solve import baseline_in_one_solve
from idm_explore.explorers.recipes import faster
from idm_explore.model.memory import remembered
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.scenario import Scenario

STEP, HORIZON = 4, 48
AFTER = tuple(range(0, HORIZON + 1, STEP))  # the years of the surface, counted from the scenario's own
IMAGINARY_TODAY = 2020  # the year whose population a scenario outside the UN's years starts with


class Findings(NamedTuple):
    """The prevalence over time and age, a survey and a birth cohort within it, and the people it applies to."""

    numbers: dict[str, float]
    unchanged: bool  # the what-if leaves both rates as they are
    baseline: np.ndarray  # p without the what-if, shape (years, ages) like the next two
    prevalence: np.ndarray  # p with it
    people: np.ndarray
    survey: np.ndarray
    cohort_ages: np.ndarray
    cohort: np.ndarray


def project(scenario: Scenario, tolerance: float, settings: Settings) -> Findings:
    """Solve p(t, a) without and with the what-if, and sum the cases Σ p(t, a) N(t, a) in the last year."""
    t, ages = scenario.t, scenario.ages
    start, held, age = settings["what_if_start"], settings["survey_after"], settings["cohort_age"]
    incidence = 1 + settings["incidence_change"] / 100
    m1 = 1 + settings["mortality_change"] / 100
    unchanged = incidence == 1 and m1 == 1

    baseline, model = without_what_if(scenario, tolerance, AFTER)
    changed = idm.what_if(model, t + start, incidence=incidence, m1=m1)

    # Only the years after its start need solving again, and the survey if it falls between the years.
    years: list[float] = [] if unchanged else [after for after in AFTER if after > start]
    if held not in AFTER:
        years.append(held)
    cuts = [(np.full(ages.size, t + after), ages) for after in years]
    # A birth cohort is a diagonal cut: one year older with each calendar year.
    cohort_ages = np.union1d(np.arange(scenario.start_age, scenario.end_age), age)
    cuts.append((t + (held + cohort_ages - age), cohort_ages))
    *solved, cohort = prevalence_along(changed, cuts)

    by_year: dict[float, np.ndarray] = dict(zip(AFTER, baseline, strict=True))
    by_year.update(zip(years, solved, strict=True))
    prevalence = np.array([by_year[after] for after in AFTER])

    country, first, edges = settings["country"], first_population_year(scenario), scenario.edges
    people = np.array([idm.population(country, first + after).people_between(edges) for after in AFTER])
    numbers = {
        "Ill where the cuts cross": float(np.interp(age, cohort_ages, cohort)),
        "Cases at the end: baseline": float(baseline[-1] @ people[-1]),
        "With the what-if": float(prevalence[-1] @ people[-1]),
        "With constant prevalence": float(baseline[0] @ people[-1]),
    }
    return Findings(numbers, unchanged, baseline, prevalence, people, by_year[held], cohort_ages, cohort)


@remembered(4)  # None of the tab's own sliders changes it.
@faster(baseline_in_one_solve)
def without_what_if(
    scenario: Scenario, tolerance: float, after: tuple[float, ...]
) -> tuple[np.ndarray, idm.Model]:
    """Return the prevalence by age in each of the years ``after`` the scenario's own, and the model."""
    model = scenario.solved_to(tolerance)
    times = scenario.t + np.array(after)
    return model.prevalence(times[:, None], scenario.ages), model


def prevalence_along(model: idm.Model, cuts: list[tuple[np.ndarray, np.ndarray]]) -> list[np.ndarray]:
    """Return p along each cut, a pair of times and ages. One solve for all is quicker than one for each."""
    times, ages = zip(*cuts, strict=True)
    p = model.prevalence(np.concatenate(times), np.concatenate(ages))
    ends = np.cumsum([each.size for each in ages])
    return np.split(p, ends[:-1])


def first_population_year(scenario: Scenario) -> float:
    """Return the year of the population that goes with the scenario's own time."""
    if scenario.year is not None and 1950 <= scenario.year <= 2100 - HORIZON:
        return scenario.year
    return IMAGINARY_TODAY
