"""The sexes: what a page calls them, and the share of men in each shipped population."""

from __future__ import annotations

import json
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array

SEXES = {"female": "women", "male": "men"}
WHOSE = {"both": "both sexes", **SEXES}
CHILDREN = {"both": "girls and boys", "female": "girls", "male": "boys"}

_FITTED = json.loads(files(__package__).joinpath("male_share.json").read_bytes())


def male_share(country: str, year: float, a: ArrayLike) -> Array:
    """Return the share of men among the people of age ``a``. It is bilinear between the fitted ages and years."""
    in_that_year = [np.interp(year, _FITTED["years"], row) for row in _FITTED["share"][country]]
    return np.interp(np.asarray(a, float), _FITTED["ages"], in_that_year)
