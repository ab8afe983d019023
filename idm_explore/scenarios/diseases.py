"""The disease that settings name: a shipped one, a sketch, or the user's own."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from idm_explore.data.diseases import DISEASES
from idm_explore.data.mortality import CURVES
from idm_explore.model.checks import number
from idm_explore.model.disease import Disease, unchanging
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.scenarios.parameters import Settings

SKETCH = "sketch"
_SHAPE = ("one_in", "onset", "spread")  # each is a setting "sketch_…"


@lru_cache(maxsize=16)
def sketched(one_in: str = "20", onset: float = 60, spread: float = 12, sex: str = "female") -> Disease:
    """Return a disease whose incidence is a bell around ``onset``. Without deaths, one in ``one_in`` would get it."""
    ages = np.arange(0.125, 100, 0.25)
    height = -np.log1p(-1 / int(one_in)) / (np.exp(-(((ages - onset) / spread) ** 2) / 2).sum() / 4)
    disease = Disease(
        "Sketch your own",
        Model(
            lambda a: height * np.exp(-(((a - onset) / spread) ** 2) / 2),
            Mortality(m=CURVES["World"][sex], R=2),
        ),
        source="Incidence is a bell curve over age. Unless you choose another, mortality is the world's.",
        country="World",
        sex=sex,
    )
    return unchanging(disease)


def disease_of(settings: Settings) -> Disease:
    """Return the disease that checked settings name, before any other control is moved."""
    chosen, sex = settings.get("scenario", "german_dementia"), settings.get("sex", "female")
    if isinstance(chosen, Disease):
        return chosen
    if chosen == SKETCH:
        shape = {name: settings[f"sketch_{name}"] for name in _SHAPE if f"sketch_{name}" in settings}
        return sketched(sex=sex, **shape)
    return DISEASES[chosen].get(sex) or DISEASES[chosen][""]


def starting_disease(settings: Settings) -> Disease:
    """Return the disease as its scenario starts. The controls' ranges follow this, so no slider moves another's."""
    return disease_of({"scenario": settings.get("scenario", "german_dementia")})


def plain_R(disease: Disease) -> float | None:
    """Return the value of the control R that stands for the disease's own, or None if no one number describes it."""
    mortality = disease.model.mortality
    if mortality.pair not in (("m", "R"), ("m0", "R")):
        return None
    R = mortality.rates["R"].source
    if callable(R):
        described = disease.settings.get("relative_mortality")
        return None if described is None else number("relative_mortality", described)
    return float(R) if 1 <= R <= 8 else None
