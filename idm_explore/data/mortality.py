"""General mortality from birth, for 22 countries and the world."""

from __future__ import annotations

import json
from importlib.resources import files

import numpy as np

from idm_explore.model.checks import one_of
from idm_explore.model.curves import LogCurve
from idm_explore.tables.age_table import AgeTable

SEXES = {"female": "women", "male": "men"}
CURVES = {
    place: {sex: LogCurve(**knots) for sex, knots in both.items()}
    for place, both in json.loads(files(__package__).joinpath("mortality.json").read_bytes()).items()
    if place != "about"
}
PLACES = tuple(sorted((place for place in CURVES if place[-1].isalpha()), key=lambda place: place != "World"))


def general_mortality(country: str, sex: str) -> AgeTable:
    """Return mortality in 2015-2020 by single ages from 0 to 110, for "female" or "male".

    It is a curve fitted to the United Nations' World Population Prospects 2019: life expectancy is within 0.4 years
    of theirs, and the typical age group within 5%, but single groups can be off by 30%.
    """
    curve = CURVES[one_of("country", country, PLACES)][one_of("sex", sex, SEXES)]
    ages = np.arange(111.0)
    return AgeTable(ages, ages + 1, curve(ages[:, None] + np.arange(0.01, 1, 0.02)).mean(axis=1), "mortality")
