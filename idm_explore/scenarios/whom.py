"""The words that say whom a number counts: their sex, ages, place and year."""

from __future__ import annotations

from idm_explore.data.sexes import CHILDREN, END_OF_CHILDHOOD, SEXES, WHOSE

UNSTATED = "unstated"  # the sex of a table that names none
_ADULT = 15  # people who are all this old are called women and men
_OF_ANY_AGE = {"both": WHOSE["both"], "female": "girls and women", "male": "boys and men"}


def people_named(sex: str, first_age: float, end_age: float) -> str:
    """Return "women", "girls", or "girls and women", as their ages call for."""
    if sex == UNSTATED:
        return "people"
    if end_age <= END_OF_CHILDHOOD:
        return CHILDREN[sex]
    return WHOSE[sex] if first_age >= _ADULT else _OF_ANY_AGE[sex]


def whom(sex: str, first_age: float, end_age: float, place: str, rates_of: str | None = None) -> str:
    """Return words such as "women aged 60–104, Germany, 2002". The ``place`` brings its year.

    If the people meet the rates of one sex that is not just theirs, the words say so.
    """
    whole = first_age % 1 == end_age % 1 == 0
    ages = f"{first_age:g}–{end_age - 1:g}" if whole else f"{first_age:g} to {end_age:g}"
    words = f"{people_named(sex, first_age, end_age)} aged {ages}, {place}"
    if rates_of in SEXES and sex not in (rates_of, UNSTATED):
        words += f", at {SEXES[rates_of]}'s rates"
    return words
