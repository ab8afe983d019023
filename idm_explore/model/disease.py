"""A model together with what a page needs to show it: its name, date, ages and source."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import checked_model
from idm_explore.model.model import Model
from idm_explore.model.tabulation import from_tables, tabulated

RARE = 0.03  # below this prevalence at every age, numbers read better per 100,000
YEARS_AHEAD = 60  # the furthest that a tab looks beyond the date
_ABOUT = (
    "A user's disease, as tabulated rates per person-year. It holds no code and none of the uploaded tables."
)
_PLAIN = ("title", "t", "ages", "source", "teaches", "match", "epoch", "country", "sex", "pivot", "judged")


@dataclass(frozen=True, eq=False)
class Disease:
    """Any ``model`` for the sliders, surveyed at time ``t`` and shown over ``ages``, but not before its start age.

    ``source``, ``teaches`` and ``match`` (how well it fits its source) are a sentence each for the page.
    ``epoch`` is the calendar year at t = 0; a date before the year 1000 is imaginary. ``country`` and ``sex`` choose
    its population. ``observed`` is a label, ages and the source's own prevalence there. The slope controls leave the
    age ``pivot`` alone, and estimates are ``judged`` at the ages first, last, step; both follow from the incidence
    if left out. ``settings`` are starting values of controls: those of R must describe the model's own.
    """

    title: str
    model: Model = field(repr=False)
    t: float = 2020.0
    ages: tuple[float, float] = (0.0, 100.0)
    source: str = ""
    _: KW_ONLY
    teaches: str = field(default="", repr=False)
    match: str = field(default="", repr=False)
    epoch: float = field(default=0.0, repr=False)
    country: str = field(default="", repr=False)
    sex: str = field(default="", repr=False)
    observed: tuple[Any, ...] | None = field(default=None, repr=False)
    pivot: float | None = field(default=None, repr=False)
    judged: tuple[float, float, float] | None = field(default=None, repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for name in "title", "source", "teaches", "match", "country", "sex":
            if not isinstance(text := getattr(self, name), str) or len(text) > 1000:
                raise InputError(f"{name} is {text!r:.60}. Give text, of at most 1,000 characters.")
        ages = numbers("ages", self.ages, 0, 130)
        start = checked_model("model", self.model).start_age
        if ages.shape != (2,) or ages[1] - max(ages[0], start) < 5:
            raise InputError(
                f"ages is {self.ages!r:.60}, and the model starts at {start:g}. Give a first and a last age "
                "that leave at least five years."
            )
        object.__setattr__(self, "ages", (max(float(ages[0]), start), float(ages[1])))
        for name in "t", "epoch":
            object.__setattr__(self, name, number(name, getattr(self, name), -1e4, 1e4))
        if self.pivot is not None:
            number("pivot", self.pivot, *self.ages)
        if self.judged is not None and (numbers("judged", self.judged, 0.5, 130).shape != (3,)):
            raise InputError(f"judged is {self.judged!r:.60}. Give the first age, the last and the step.")

    @cached_property
    def middles(self) -> Array:
        """The middle of each single year of age that is shown."""
        return np.arange(self.ages[0] + 0.5, self.ages[1] - 0.49)

    @cached_property
    def pivot_age(self) -> float:
        """The ``pivot``, or else the median age of the incidence."""
        if self.pivot is not None:
            return self.pivot
        total = np.cumsum(self.model.incidence(self.t, self.middles) + 1e-30)
        return float(np.ceil(self.middles[total.searchsorted(total[-1] / 2)] - 0.5))

    @cached_property
    def estimate_ages(self) -> tuple[float, float, float]:
        """The ages ``judged``, or else those with a fiftieth of the highest incidence, away from both ends."""
        if self.judged is not None:
            return self.judged
        incidence = self.model.incidence(self.t, self.middles)
        some = self.middles[incidence >= incidence.max() / 50]
        step = 5.0 if np.ptp(some) > 40 else 2.0 if np.ptp(some) > 20 else 1.0
        first = np.ceil(max(some[0], self.ages[0] + step) / step) * step
        last = np.floor(min(some[-1], self.ages[1] - max(step, 2), 95) / step) * step
        return (float(first), float(last), step) if first <= last else (float(some[0]), float(some[-1]), 1.0)

    @cached_property
    def rare(self) -> bool:
        """Whether so few are ill that numbers are shown per 100,000."""
        rough = self.model.replace(tolerance=1e-3)
        return bool(rough.prevalence(self.t, self.middles[:: self.middles.size // 12 + 1]).max() < RARE)

    def to_dict(self) -> dict[str, Any]:
        """Return the disease as text and numbers, having checked that they give its prevalence within 1%."""
        return self._saved

    @cached_property
    def _saved(self) -> dict[str, Any]:
        start, end = self.model.start_age, self.ages[1]
        ranges = {"a": (start, end), "d": (0.0, end - start), "p": (0.0, 1.0)}
        ranges["t"] = self.t - (end - start), self.t + YEARS_AHEAD + end - start
        saved = {
            "about": _ABOUT,
            **{name: getattr(self, name) for name in _PLAIN},
            "settings": dict(self.settings),
        }
        saved |= tabulated(self.model, ranges)
        if self.observed:
            saved["observed"] = [
                self.observed[0],
                *(np.asarray(x, float).tolist() for x in self.observed[1:]),
            ]
        at = self.t + np.array([[0], [YEARS_AHEAD]]), self.middles[1::4]
        true, again = (
            model.replace(tolerance=1e-5).prevalence(*at) for model in (self.model, from_tables(saved))
        )
        if (np.abs(again - true) > 0.01 * true + 1e-5 * true.max()).any():
            raise InputError(
                f"The rates of {self.title!r:.60} cannot be saved as tables within 1%. Smooth their jumps."
            )
        return saved

    @classmethod
    def from_dict(cls, saved: Any) -> Disease:
        """Return the disease of `to_dict`, or name what is damaged in it."""
        if not isinstance(saved, dict) or not isinstance(saved.get("settings", {}), dict):
            raise InputError(f"The disease is {saved!r:.60}, but should hold its rates and settings by name.")
        known = {name: saved[name] for name in (*_PLAIN, "settings") if name in saved}
        if (observed := saved.get("observed")) is not None:
            if not (isinstance(observed, list) and len(observed) == 3):
                raise InputError("observed must hold a label, ages and prevalences. Save the scenario again.")
            known["observed"] = str(observed[0]), *numbers("observed", observed[1:], 0, 130)
        known = {name: tuple(value) if isinstance(value, list) else value for name, value in known.items()}
        disease = cls(**{"title": "Your disease", **known}, model=from_tables(saved))
        vars(disease)["_saved"] = saved  # so that saving it again loses nothing more
        return disease

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Disease:
        """Return the user's disease that a scenario file holds."""
        try:
            saved = json.loads(Path(path).read_bytes())["disease"]
        except (OSError, ValueError, LookupError, TypeError):
            raise InputError(
                f"{path!s:.200} is no scenario file with a disease. Save one from the page."
            ) from None
        return cls.from_dict(saved)
