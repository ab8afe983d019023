"""Random diseases in all six pairs of mortality, random settings, and their prevalence by a plain integration."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import idm_explore as idm
from helpers.references import by_ode
from idm_explore.data.mortality import mortality_curve
from idm_explore.scenarios.parameters import Choice, adapted

PAIRS = ["m0 R", "m R", "m1 R", "m0 m1", "m m1", "m m0"]
T, PIVOT_AFTER = 2015.0, 4


@dataclass(frozen=True)
class Truth:
    """A disease by the rates of individuals. Its `Disease` is given only the ``pair``."""

    pair: str
    start: float
    span: float
    level: float
    rise: float
    ratio: float
    extra: float
    remission: float
    p0: float

    def i(self, a):
        return self.level * np.exp(self.rise * (a - self.start - self.span))

    def m0(self, a):
        return np.exp(-9.5 + 0.085 * a)

    def m1(self, a):
        return self.ratio * self.m0(a) + self.extra

    def R(self, a):
        return self.m1(a) / self.m0(a)

    def m(self, a):
        return self.m0(a) + self.p(np.maximum(a, self.start))[0] * (self.m1(a) - self.m0(a))

    @cached_property
    def p(self):
        def slope(a, p):
            return (1 - p) * (self.i(a) - p * (self.m1(a) - self.m0(a))) - self.remission * p

        return solve_ivp(
            slope, (self.start, 131), [self.p0], "DOP853", dense_output=True, rtol=1e-11, atol=1e-14
        ).sol

    def disease(self, title="Random", **more):
        rates = {name: getattr(self, name) for name in self.pair.split()}
        if "R" in rates and not self.extra:
            rates["R"] = self.ratio
        model = idm.Model(
            self.i, idm.Mortality(**rates), self.remission, start_age=self.start, initial_prevalence=self.p0
        )
        ages = self.start, self.start + self.span
        return idm.Disease(title, model, T, ages, pivot=self.start + PIVOT_AFTER, **more)

    def prevalence(self, s, age):
        """p at T under the settings ``s``, as docs/scenarios.md defines them, for an R that has no duration."""
        place, with_R = s["general_mortality"], "R" in self.pair
        country = None if place == "own" else mortality_curve(place, s["sex"])

        def factor(rate, a):
            slope, trend = (1 + s[f"{rate}_{part}"] / 100 for part in ("slope", "trend"))
            return s[f"{rate}_level"] * slope ** (a - self.start - PIVOT_AFTER) * trend ** (a - age)

        def excess(a, p):
            one_number = with_R and not self.extra
            R = s["relative_mortality"] if one_number else 1 + s["relative_mortality"] * (self.R(a) - 1)
            if with_R and (country or self.pair == "m R"):
                return (country or self.m)(a) / (1 + p * (R - 1)) * (R - 1)
            return self.m0(a) * (R - 1)

        def slope(a, p):
            change = (1 - p) * (
                self.i(a) * factor("incidence", a) - p * excess(a, p) * factor("mortality", a)
            )
            change -= (self.remission * s["remission_level"] + s["remission"] / 100) * p
            for sign, flow, who in (1, "immigration", "immigrant"), (-1, "emigration", "emigrant"):
                odds = s[f"{who}_odds_ratio"] * p / (1 - p)
                change += sign * s[flow] / 100 * (odds / (1 + odds) - p)
            return change

        return by_ode(slope, self.start, age, p0=self.p0)


def truths(pair):
    return st.builds(
        Truth,
        st.just(pair),
        start=st.sampled_from([0, 20, 42.5, 57.25, 67.5]),
        span=st.sampled_from([25.5, 12, 30]),
        level=st.floats(1e-4, 0.03),
        rise=st.floats(0, 0.06),
        ratio=st.floats(1.2, 4),
        extra=st.sampled_from([0.002, 0, 0.03]),
        remission=st.sampled_from([0, 0.1]),
        p0=st.sampled_from([0, 0.02]),
    )


def values_of(parameter):
    """Any value that the control can be set to."""
    if isinstance(parameter, Choice):
        return st.sampled_from(list(parameter.options))
    steps = st.integers(0, round((parameter.high - parameter.low) / parameter.step))
    return steps.map(lambda k: min(round(parameter.low + k * parameter.step, 9), parameter.high))


@st.composite
def moved(draw, topic, scenario, **fixed):
    """The scenario with about a third of the tab's controls moved."""
    settings = {"scenario": scenario, **fixed}
    for p in topic.parameters:
        if p.name not in settings and draw(st.integers(0, 2)) == 1:
            settings[p.name] = draw(values_of(adapted(p, settings)))
    return settings
