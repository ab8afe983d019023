"""Four real diseases, as curves fitted to public figures for each sex, and an invented one that remits."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

import numpy as np

from idm_explore.data.mortality import CURVES
from idm_explore.model.checks import Array
from idm_explore.model.coverage import known_within
from idm_explore.model.curves import LogCurve
from idm_explore.model.disease import Disease, unchanging
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike, combined

_FITS = json.loads(files(__package__).joinpath("gallery.json").read_bytes())
_AIHW = "Based on Australian Institute of Health and Welfare material: Cancer data in Australia (CC BY), 2015-2019."
_OLD = 90  # a curve that reaches this age may be held flat for the few who are older
_IMMIGRATION = {"migration.immigration": 3.0}


def _model(fit: dict[str, Any], m: LogCurve, ages: tuple[float, float]) -> Model:
    by_age, trend = LogCurve(**fit["incidence"]), fit.get("trend", {})

    def rising(t: Array, a: Array) -> Array:
        return by_age(a) * np.exp(trend["per_year"] * (np.minimum(t, trend["until"]) - trend["reference"]))

    mortality = Mortality(m=m, R=LogCurve(**fit["R"]) if "R" in fit else 1)
    if "duration" in fit:
        at_onset, fading = LogCurve(**fit["onset_age"]), LogCurve(**fit["duration"])
        excess = Rate("excess", lambda a, d: at_onset(a - d) * fading(d), "ad")
        mortality = Mortality(m=m, m1=combined(np.add, Rate("m", m), excess))
    incidence: RateLike = rising if trend else by_age
    if ages[1] < _OLD:
        incidence = known_within("The source of this incidence", incidence, {"a": ages})
    return Model(incidence, mortality, start_age=ages[0])


def _real(key: str, title: str, table: str, counted: str = "", **facts: Any) -> dict[str, dict[str, Disease]]:
    return {
        key: {
            sex: unchanging(
                Disease(
                    title,
                    _model(fit, CURVES[table][sex], facts["ages"]),
                    country=table.split()[0],
                    sex=sex,
                    observed=(counted, *fit["observed"].values()) if counted else None,
                    settings=_IMMIGRATION,
                    **facts,
                )
            )
            for sex, fit in _FITS[key].items()
        }
    }


def _depression(sex: str, peak: float) -> Disease:
    disease = Disease(
        "Depression-like (invented)",
        Model(
            lambda a: peak * np.clip((a - 10) / 10, 0, 1),
            Mortality(m=CURVES["World"][sex], R=1.5),
            1.5,
            start_age=10,
        ),
        source="Invented, with round numbers and world mortality.",
        teaches="Episodes last eight months on average, so prevalence is close to i / (i + r) and forgets the past.",
        country="World",
        sex=sex,
        pivot=45,
        judged=(25, 90, 5),
        settings=_IMMIGRATION,
    )
    return unchanging(disease)


REAL = {
    **_real(
        "diabetes_denmark",
        "Diabetes, Denmark",
        "Denmark 2005-2015",
        "Danish registers",
        t=2010.5,
        ages=(0, 100),
        pivot=65,
        judged=(20, 90, 5),
        teaches="Incidence rose 3.2% a year until 2012, so today's rates overstate today's prevalence.",
        source="Danish registers, through DMepi in the R package Epi (GPL-2), whose authors call it illustrative.",
        match="Within 16% of their prevalence to age 74, but up to 49% high at 90-94.",
    ),
    **_real(
        "type1_diabetes_germany",
        "Type 1 diabetes in children, Germany",
        "Germany",
        "Robert Koch-Institut",
        t=2017,
        ages=(0, 18),
        judged=(1, 16, 1),
        teaches="Hardly any child dies, so prevalence is accumulated incidence. R = 1 is assumed.",
        source="Robert Koch-Institut, Diabetes-Surveillance (CC BY 4.0), 2014-2019.",
        match="Within 9% of its prevalence from age 3.",
    ),
    **_real(
        "hodgkin_australia",
        "Hodgkin lymphoma, Australia",
        "Australia",
        "Diagnosed within 40 years",
        observed_within=40,
        t=2017.5,
        ages=(0, 90),
        judged=(15, 85, 5),
        teaches="Onset has two peaks, so its mean age misleads. Everyone ever diagnosed counts as ill.",
        source=_AIHW,
        match="Ten-year prevalence is mostly within 11%; forty-year up to 62% high, as incidence used to be lower.",
    ),
    **_real(
        "lung_cancer_australia",
        "Lung cancer, Australia",
        "Australia",
        t=2017.5,
        ages=(25, 90),
        pivot=70,
        judged=(45, 85, 5),
        teaches="Excess mortality falls tenfold in ten years, so most who live with a diagnosis are survivors.",
        source=_AIHW,
        match=(
            "It gives 21,820 of both sexes diagnosed within five years, where 21,765 were counted, and 14-41% "
            "more deaths than are certified."
        ),
    ),
}
INVENTED = {"depression": {"female": _depression("female", 0.06), "male": _depression("male", 0.05)}}
