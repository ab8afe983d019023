"""What a forecast comes to, in words: how the cases change and why, and what it starts from."""

from __future__ import annotations

import math

from idm_explore.explorers.lexis.compute import Lexis
from idm_explore.explorers.lexis.start import years_counted
from idm_explore.plots.axes import amount, brief

_SLIGHT = 0.005  # a relative difference that would be written as 0%
A_SCENARIO = "A forecast is a scenario, not a prediction, and takes the population as given."


def sentence(o: Lexis) -> str:
    shortcut = f"Constant prevalence, as in {o.when(o.years[0])}, {_shortcut(o)}."
    return " ".join([_change(o), _what_if(o), shortcut, f"{start(o)}{_distance(o)}.", A_SCENARIO])


def _change(o: Lexis) -> str:
    first, last = o.cases.baseline[[0, -1]]
    digits = 2 - math.floor(math.log10(max(first, last)))  # The parts are as exact as the greater count.
    growth, ageing, prevalence = (
        _signed(round(part[-1], digits))
        for part in (o.split.from_growth, o.split.from_ageing, o.split.from_prevalence)
    )
    return (
        f"Baseline cases go from {brief(first)} in {o.when(o.cases.years[0])} to {brief(last)}: {growth} from "
        f"population growth, {ageing} from ageing, {prevalence} from prevalence."
    )


def _signed(value: float) -> str:
    return f"+{amount(value)}" if value > 0 else amount(value)


def _what_if(o: Lexis) -> str:
    if o.unchanged:
        return "No what-if is set."
    if o.what_if_year >= o.cases.years[-1]:
        return f"The what-if starts only in {o.when(o.what_if_year)}, too late for these counts."
    return f"The what-if ends with {_more(o.cases.what_if[-1] / o.cases.baseline[-1] - 1)} cases."


def _more(change: float) -> str:
    return (
        "about as many"
        if abs(change) < _SLIGHT
        else f"{abs(change):,.0%} {'more' if change > 0 else 'fewer'}"
    )


def _shortcut(o: Lexis) -> str:
    error = o.cases.constant_prevalence[-1] / o.cases.baseline[-1] - 1
    if abs(error) < _SLIGHT:
        return "matches the baseline"
    return f"is {abs(error):,.0%} too {'high' if error > 0 else 'low'}"


def start(o: Lexis) -> str:
    """Say which start is in use."""
    survey, year = o.scenario.disease.surveyed, o.when(o.years[0])
    if o.plan.years.of_start != o.plan.today:
        year += f", taken as {o.plan.years.of_start}"
    if survey is None:
        return f"With no observed prevalence, the start is the model's own ({year})"
    if o.from_observed:
        longer = ", scaled up for those ill for longer" if years_counted(o.scenario) else ""
        return f"The start is the observed prevalence ({survey.label}, {year}){longer}"
    return f"The start is the model's own prevalence ({year}), not the observed one ({survey.label})"


def _distance(o: Lexis) -> str:
    if math.isnan(o.model_error):
        return ""
    years = years_counted(o.scenario)
    where = f"within {years:g} years of onset" if years else "there"
    return f"; {where}, the model has {_more(o.model_error)} cases"
