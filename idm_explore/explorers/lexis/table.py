"""The forecast as a table: a row for each single year and sex."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from idm_explore.data.sexes import SEXES
from idm_explore.explorers.lexis.compute import Plan, plan_of
from idm_explore.explorers.lexis.recipe import Cases, count, of_sex, solve
from idm_explore.model.errors import InputError
from idm_explore.scenarios.parameters import Settings
from idm_explore.scenarios.settings import BY_SEX


def forecast_table(settings: Settings) -> dict[str, list[object]]:
    """Return the columns. Where the disease and the population have both sexes, there is each, and their sum."""
    plan = plan_of(settings)
    if settings["scenario"] in BY_SEX:
        # The user's population may have only one sex, or the other in fewer years.
        with suppress(InputError):
            of_both = plan_of(settings, list(SEXES))
            plan = of_both if of_both.years[:3] == plan.years[:3] else plan
    by_sex = {sex: _yearly(plan, sex) for sex in plan.observed}
    if len(by_sex) > 1:
        by_sex["both"] = np.sum(list(by_sex.values()), axis=0)

    years = plan.years.each().items()
    rows = [
        (year, sex, *numbers, plan.whom(sex, after))
        for sex, columns in by_sex.items()
        for (after, year), numbers in zip(years, (columns.round(1) + 0.0).T.tolist(), strict=True)
    ]
    names = "year", "sex", "people", *Cases._fields, "whom"
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def _yearly(plan: Plan, sex: str) -> np.ndarray:
    """Return a row of the people at the disease's ages, and a row for each field of `Cases`."""
    scenario = of_sex(plan.scenario, sex)
    people = {after: plan.people(sex, after) for after in plan.years.each()}
    solved = solve(scenario, plan.tolerance, plan.settings, plan.t, plan.observed[sex], [0, *people])
    return np.array([[each.by_age.sum() for each in people.values()], *count(solved, people)])
