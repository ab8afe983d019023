"""Incidence and the age of onset, from one survey of prevalence or two."""

from __future__ import annotations

from typing import NamedTuple

import idm_explore as idm
from idm_explore.scenarios.parameters import Settings
from idm_explore.tables.analysis import Analysis


class Analysed(NamedTuple):
    numbers: dict[str, float]
    analysis: Analysis


def numbers_of(analysis: Analysis) -> dict[str, float]:
    numbers = {"Highest incidence": analysis.incidence.max()}
    if analysis.onset is not None:  # it needs new cases, at ages that the population has
        numbers["New cases a year"] = analysis.onset.cases
        numbers["Mean age of onset"] = analysis.onset.mean
        numbers["SD of the age of onset"] = analysis.onset.sd
    return numbers


def from_surveys(
    settings: Settings,
    first: idm.AgeTable,
    mortality: idm.AgeTable,
    population: idm.AgeTable,
    second: idm.AgeTable | None = None,
    remission: idm.AgeTable | None = None,
) -> Analysed:
    """Estimate incidence. With a gap or a sample size of 0, the tables' own years and counts are used."""
    analysis = idm.incidence_from_tables(
        first,
        second,
        mortality=mortality,
        population=population,
        R=settings["R"],
        remission=settings["remission"] / 100 if remission is None else remission,
        gap=settings["gap"] or None,
        sample_size=settings["sample_size"] or None,
    )
    return Analysed(numbers_of(analysis), analysis)
