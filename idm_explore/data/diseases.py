"""The diseases that the scenarios start from: the papers' examples and the gallery."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from idm_explore.data import gallery, papers
from idm_explore.model.disease import Disease, unchanging
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.starting_values import Values


def _example(
    title: str,
    model: Model,
    t: float,
    shape: str,
    settings: Mapping[str, float | str] | None = None,
    **facts: Any,
) -> Disease:
    """``shape`` is the R(d) with which the Duration tab starts."""
    usual: Values = {
        "migration.immigration": 3.0,
        "age": 85,
        "cohort_age": 70,
        "duration.duration_shape": shape,
    }
    return unchanging(Disease(title, model, t, (0, 105), settings={**usual, **(settings or {})}, **facts))


def _german(sex: str) -> Disease:
    mortality = Mortality(m=papers.GERMAN_MORTALITY[sex], R=papers.DEMENTIA_R_LATER)
    return _example(
        "German dementia",
        Model(papers.DEMENTIA_INCIDENCE[sex], mortality, start_age=60),
        2002,
        "spike",
        source="Germany in 2002: incidence from insurance claims (Ziegler and Doblhammer), and its life table.",
        country="Germany",
        sex=sex,
        pivot=80,
        judged=(65, 95, 5),
    )


_PDE = _example(
    "Dementia, falling mortality",
    Model(
        papers.pde_incidence, Mortality(m0=papers.pde_mortality, R=papers.DEMENTIA_R_AVERAGE), start_age=50
    ),
    50,
    "spike",
    source="Brinks and Landwehr's German men: incidence rises exponentially with age, and mortality falls 1% a year.",
    epoch=1960,
    country="Germany",
    pivot=80,
    judged=(62.5, 97.5, 2.5),
)
_HYPOTHETICAL = _example(
    "Hypothetical disease",
    papers.mle_model(),
    100,
    "quadratic",
    source="Invented by Mohammadi Saem and Brinks: relative mortality is lowest five years after onset.",
    pivot=70,
    judged=(35, 95, 5),
    # The analyst assumes the R that the Migration paper gives this disease.
    settings={"relative_mortality": 1.0, "duration_shape": "quadratic", "assumed_relative_mortality": 2.0},
)
_DIABETES = _example(
    "Diabetes-like (invented)",
    Model(
        papers.diabetes_incidence,
        Mortality(m0=papers.gompertz_mortality, R=lambda a: 1 + 4.8 * papers.diabetes_fading(a)),
        start_age=35,
    ),
    2012,
    "quadratic",
    source="Invented, and commoner than real diabetes. R is set for age 35, and fades towards 1 with age.",
    country="Germany",
    pivot=70,
    judged=(40, 95, 5),
    settings={"relative_mortality": 5.8},
)

#: Under each heading of the menu, each disease by sex; "" stands for one set of rates.
MENU: Mapping[str, Mapping[str, Mapping[str, Disease]]] = {
    "The papers' examples": {
        "german_dementia": {sex: _german(sex) for sex in ("female", "male")},
        "pde_dementia": {"": _PDE},
        "hypothetical": {"": _HYPOTHETICAL},
    },
    "Real diseases": gallery.REAL,
    "Invented diseases": {"diabetes": {"": _DIABETES}, **gallery.INVENTED},
}
DISEASES = {name: by_sex for group in MENU.values() for name, by_sex in group.items()}
