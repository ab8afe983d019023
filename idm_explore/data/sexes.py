"""The sexes: what a page calls them, and the share of men in each shipped population."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array

SEXES = {"female": "women", "male": "men"}
WHOSE = {"both": "both sexes", **SEXES}
CHILDREN = {"both": "girls and boys", "female": "girls", "male": "boys"}
END_OF_CHILDHOOD = 20  # people who are all younger than this are called girls and boys

_FITTED = json.loads(files(__package__).joinpath("male_share.json").read_bytes())


def male_share(country: str, year: float, a: ArrayLike) -> Array:
    """Return the share of men among the people of age ``a``. It is bilinear between the fitted ages and years."""
    in_that_year = [np.interp(year, _FITTED["years"], row) for row in _FITTED["share"][country]]
    return np.interp(np.asarray(a, float), _FITTED["ages"], in_that_year)


def of_both_sexes(
    rates: Mapping[str, Callable[[Array], Array]], country: str, year: float
) -> Callable[[Array], Array]:
    """Return the rate by age of everyone, in which each sex's counts with its share of the people of that age."""

    def mixed(a: Array) -> Array:
        men = male_share(country, year, a)
        return men * rates["male"](a) + (1 - men) * rates["female"](a)

    return mixed
