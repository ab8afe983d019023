"""A model together with what a page needs to show it: its name, date, ages and source."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from idm_explore import built_in
from idm_explore.model import starting_values
from idm_explore.model.checks import Array, number, numbers
from idm_explore.model.coverage import BeyondTable
from idm_explore.model.disease_parts import (
    Counted,
    Surveyed,
    checked_cautions,
    checked_observed,
    checked_survey,
    checked_text,
    counted,
)
from idm_explore.model.doubts import collecting
from idm_explore.model.equation import State, given_rates
from idm_explore.model.errors import InputError
from idm_explore.model.individual_mortality import checked_model
from idm_explore.model.memory import remembered
from idm_explore.model.model import Model
from idm_explore.model.saved_model import falls_short, from_tables
from idm_explore.model.tabulation import tabulated

RARE = 0.03  # below this prevalence at every age, numbers read better per 100,000
YEARS_AHEAD = 60  # the furthest that a tab looks beyond the date
_ABOUT = "A user's disease, as tabulated rates per person-year. It holds no code and {} uploaded tables."
_NO_POPULATION = (
    "Its own population was left out of the file, so other people are counted than it was made for."
)
_PLAIN = ("title", "t", "ages", "source", "teaches", "match", "epoch", "country", "sex", "pivot", "judged")


@dataclass(frozen=True, eq=False)
class Disease:
    """Any model for the sliders: give it to `explore`, `dashboard` or `scenario`.

    Parameters
    ----------
    title : str
        Its name in the menu.
    model : Model
        Its rates, per person-year.
    t : float
        The time of its survey, in years.
    ages : (float, float)
        The first and last age to show, in years. Nothing is shown before the model's start age.
    source, teaches, match : str
        A sentence each for the page: where it is from, what it shows, and how well it fits its source.
    epoch : float
        The calendar year at t = 0. A date before the year 1000 is imaginary.
    country, sex : str
        They choose its population.
    observed : (str, ages, proportions), optional
        A label, and the source's own prevalence at some ages. A forecast starts from it.
    observed_within : float, optional
        The years of onsets that ``observed`` counts, if it leaves out those who have been ill for longer.
    survey : (str, ages, proportions, float), optional
        The same with its time, for a forecast to start from in place of ``observed``.
    population : AgeTable, optional
        The people among whom the overview counts, in place of the country's. A scenario file holds this and the
        ``survey`` only on request.
    cautions : list of str
        What may change a conclusion. Every tab shows them, and a scenario file holds them.
    pivot : float, optional
        The age that the slope controls leave alone. The default is the median age of the incidence.
    judged : (float, float, float), optional
        The first age, the last and the step at which estimates are judged. The default follows from the cases.
    settings : mapping
        Starting values of controls, by name. Where the model's R is a function, a ``relative_mortality`` among them
        describes it instead: its value at some age, or with the shape's, its R(d).

    Examples
    --------
    >>> import idm_explore as idm
    >>> model = idm.Model(incidence=0.01, mortality=idm.Mortality(m0=0.01, R=1))
    >>> harmless = idm.Disease("Harmless", model, ages=(0, 80))
    >>> doubled = idm.scenario(harmless, incidence_level=2)
    >>> round(float(doubled.model.prevalence(doubled.t, 50)), 3)  # 1 − exp(−0.02 × 50)
    0.632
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
    observed: tuple[str, Sequence[float], Sequence[float]] | None = field(default=None, repr=False)
    observed_within: float | None = field(default=None, repr=False)
    survey: Surveyed | None = field(default=None, repr=False)
    population: Counted | None = field(default=None, repr=False)
    cautions: Sequence[str] = field(default=(), repr=False)
    pivot: float | None = field(default=None, repr=False)
    judged: tuple[float, float, float] | None = field(default=None, repr=False)
    settings: Mapping[str, float | str] = field(default_factory=dict, repr=False)

    may_change: ClassVar[bool] = True  #: see `memory` and `unchanging`

    def __post_init__(self) -> None:
        for name in "title", "source", "teaches", "match", "country", "sex":
            object.__setattr__(self, name, checked_text(name, getattr(self, name)))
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
            object.__setattr__(self, "pivot", number("pivot", self.pivot, *self.ages))
        if self.judged is not None:
            judged = numbers("judged", self.judged, 0.5, 130)
            if judged.shape != (3,) or judged[0] > judged[1]:
                raise InputError(f"judged is {self.judged!r:.60}. Give the first age, the last and the step.")
            object.__setattr__(self, "judged", tuple(judged.tolist()))
        if self.observed is not None:
            object.__setattr__(self, "observed", checked_observed(self.observed))
        if self.observed_within is not None:
            object.__setattr__(
                self, "observed_within", number("observed_within", self.observed_within, 1, 130)
            )
        if self.survey is not None:
            object.__setattr__(self, "survey", checked_survey(self.survey))
        if self.population is not None:
            object.__setattr__(self, "population", counted(self.population))
        object.__setattr__(self, "cautions", checked_cautions(self.cautions))
        object.__setattr__(self, "settings", starting_values.checked(self.settings))

    @property
    def surveyed(self) -> Surveyed | None:
        """The prevalence that a forecast can start from: the ``survey``, or else what was ``observed`` at t."""
        if self.survey or not self.observed:
            return self.survey
        label, ages, prevalence = self.observed
        return Surveyed(label, ages, prevalence, self.t) if ages and max(prevalence) <= 1 else None

    @property
    def private_tables(self) -> list[str]:
        """The names of the user's tables that it holds."""
        held = {"survey": self.survey, "population": self.population and self.population.private}
        return [name for name, table in held.items() if table]

    @cached_property
    def middles(self) -> Array:
        """The middle of each single year of age that is shown."""
        return np.arange(self.ages[0] + 0.5, self.ages[1] - 0.49)

    @property
    @remembered(32)
    def pivot_age(self) -> float:
        """The ``pivot``, or else the median age of the incidence."""
        if self.pivot is not None:
            return self.pivot
        total = np.cumsum(self.model.incidence(self.t, self.middles) + 1e-30)
        return float(np.ceil(self.middles[total.searchsorted(total[-1] / 2)] - 0.5))

    @property
    @remembered(32)
    def estimate_ages(self) -> tuple[float, float, float]:
        """The ages ``judged``, or else those that have cases, away from both ends."""
        if self.judged is not None:
            return self.judged
        some = self._ages_with_cases()
        youngest, oldest = float(some[0]), float(some[-1])
        if oldest - youngest > 40:
            step = 5.0
        elif oldest - youngest > 20:
            step = 2.0
        else:
            step = 1.0
        start, end = self.ages
        first = np.ceil(max(youngest, start + step) / step) * step
        last = np.floor(min(oldest, end - max(step, 2), 95) / step) * step
        return (float(first), float(last), step) if first <= last else (youngest, oldest, 1.0)

    def _ages_with_cases(self) -> Array:
        """Return the ages with the middle 95% of a stationary population's new cases, and some incidence.

        Elsewhere a relative error is a slight one divided by next to nothing.
        """
        ages, incidence = self.middles, self.model.incidence(self.t, self.middles)
        few, state = self._rough_survey()
        m = np.exp(np.interp(ages, few, np.log(state.m + 1e-12)))
        cases = incidence * (1 - np.interp(ages, few, state.prevalence)) * np.exp(-m.cumsum())
        so_far, total = cases.cumsum(), cases.sum()
        middle = (so_far >= 0.025 * total) & (so_far - cases <= 0.975 * total)
        return ages[middle & (incidence >= incidence[middle].max() / 50)]

    @property
    @remembered(32)
    def rare(self) -> bool:
        """Whether so few are ill that numbers are shown per 100,000."""
        _, state = self._rough_survey()
        return bool(state.prevalence[:-1].max() < RARE)

    @remembered(32)
    def _rough_survey(self) -> tuple[Array, State]:
        """Return a dozen evenly spaced ages and then the last, and the state there."""
        ages = np.append(self.middles[:: self.middles.size // 12 + 1], self.middles[-1])
        return ages, self.model.replace(tolerance=1e-3).state(self.t, ages)

    def to_dict(self, tables: bool = False) -> dict[str, Any]:
        """Turn the rates into tables, and check that those give the disease's prevalence within 1%.

        Parameters
        ----------
        tables : bool
            Whether to include the ``survey``, and a ``population`` of the user's.

        Returns
        -------
        dict
            Text and numbers only, as a scenario file holds them. `from_dict` makes a disease of it again.

        Examples
        --------
        >>> import idm_explore as idm
        >>> disease = idm.Disease("Mine", idm.Model(lambda a: a / 5000, idm.Mortality(m0=0.01, R=2)))
        >>> idm.Disease.from_dict(disease.to_dict()).title
        'Mine'
        """
        # If it came from a file, saving it again loses nothing more.
        saved = dict(vars(self).get("_saved") or self._tabulated())
        for name in "survey", "population":
            saved.pop(name, None)
        tables = tables and bool(self.private_tables)
        saved["about"] = _ABOUT.format("only the survey and population of the" if tables else "none of the")
        cautions = list(self.cautions)
        if self.survey and tables:
            saved["survey"] = list(self.survey)
        if self.population and (tables or not self.population.private):
            saved["population"] = self.population.to_list()
        elif self.population:
            cautions.append(_NO_POPULATION)
        if cautions:
            saved["cautions"] = cautions
        return saved

    def _tabulated(self) -> dict[str, Any]:
        saved = {"about": "", **{name: getattr(self, name) for name in _PLAIN}}
        saved |= starting_values.to_file(self.settings)
        if self.observed:
            label, ages, prevalence = self.observed
            saved["observed"] = [label, list(ages), list(prevalence)]
        if self.observed_within:
            saved["observed_within"] = self.observed_within
        at = self.t + np.array([[0], [YEARS_AHEAD]]), self.middles[1::4]
        with collecting(BeyondTable):  # the file says how far each table reaches
            # Worked out anew from the tables, these ages might fall on their neighbours.
            saved |= {"pivot": float(np.clip(self.pivot_age, *self.ages)), "judged": self.estimate_ages}
            saved |= tabulated(self.model, self.ages[1], (self.t, self.t + YEARS_AHEAD))
            true, again = (
                model.replace(tolerance=1e-5).prevalence(*at) for model in (self.model, from_tables(saved))
            )
        if (np.abs(again - true) > 0.01 * true + 1e-5 * true.max()).any():
            raise InputError(
                f"The rates of {self.title!r:.60} cannot be saved as tables within 1%. Smooth their jumps."
            )
        if not self.may_change:
            vars(self)["_saved"] = saved
        return saved

    @classmethod
    def from_dict(cls, saved: object) -> Disease:
        """Return the disease of `to_dict`, or name what is damaged in it."""
        if not isinstance(saved, dict):
            raise InputError(f"The disease is {saved!r:.60}, but should hold its rates and settings by name.")
        known: dict[str, Any] = {"title": "Your disease"}
        known |= {
            name: saved[name]
            for name in (*_PLAIN, "observed", "observed_within", "survey", "population", "cautions")
            if name in saved
        }
        disease = cls(**known, model=from_tables(saved), settings=starting_values.from_file(saved))
        vars(disease)["_saved"] = saved
        # What a cache holds is not worked out again, and so would not warn again.
        return disease if falls_short(saved, disease.ages) else unchanging(disease)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Disease:
        """Return the user's disease that a scenario file holds."""
        try:
            saved = json.loads(Path(path).read_bytes())
        except (OSError, ValueError, RecursionError):
            saved = None
        if isinstance(saved, dict) and "version" in saved:
            built_in.check_version(saved["version"])
        if not (isinstance(saved, dict) and "disease" in saved):
            raise InputError(f"{path!s:.200} is no scenario file with a disease. Save one from the page.")
        return cls.from_dict(saved["disease"])


def unchanging(disease: Disease) -> Disease:
    """Mark a disease whose rates run no code of the user's, so that what follows from it may be kept."""
    vars(disease)["may_change"] = False
    disease.model.mortality.will_not_change()
    return disease


def rates_now(disease: Disease) -> list[float]:
    """Return a sample of all its rates, by which to notice that they have changed; nothing if they cannot."""
    if not disease.may_change:
        return []
    # Five points at each age, scattered over its durations (short ones most) and over the years before and after.
    a = disease.middles.repeat(5)
    share_of_life, share_of_years = np.random.default_rng(0).random((2, a.size))
    d, years = (a - disease.ages[0]) * share_of_life**3, np.round((disease.ages[1] - a) * share_of_years)
    values = []
    for rate, t in product(given_rates(disease.model), (disease.t - years, disease.t + years)):
        # A rate need not make sense at times that are not shown.
        with collecting(BeyondTable), suppress(InputError):
            values += rate(t, a, d, 0.001).tolist()
    return values
