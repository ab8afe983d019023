"""Who fell ill recently and who never did, against a cohort that is followed head by head."""

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.methods.histories import never_ill, share_ill_within


def cohort(model, t, age, step):
    """Return the shares of the living who were never ill, and who are ill by their age of onset.

    It takes small steps in the numbers of people, with a class for each step of onset, and uses no solver.
    """
    steps = round((age - model.start_age) / step)
    middles = model.start_age + step * (np.arange(steps) + 0.5)
    onsets, ill = np.append(model.start_age, middles), np.zeros(steps + 1)
    ill[0] = model.initial_prevalence
    healthy = never = 1 - ill[0]
    rates = model.mortality.rates
    for k, a in enumerate(middles):
        now, so_far = t - age + a, slice(k + 1)
        p, d = ill.sum(), a - onsets[so_far]
        mix = ill[so_far] / p if p else np.zeros(k + 1)
        if "R" in rates:
            R = rates["R"](now, a, d)
            m0 = rates["m0"](now, a) if "m0" in rates else rates["m"](now, a) / (1 - p + p * (mix @ R))
            m1 = m0 * R
        else:
            m1 = rates["m1"](now, a, d)
            m0 = rates["m0"](now, a) if "m0" in rates else (rates["m"](now, a) - p * (mix @ m1)) / (1 - p)
        i, r, mu = model.incidence(now, a), model.remission(now, a), model.migration.term(now, a, p)
        recovered = ill.sum() * -np.expm1(-step * r)
        ill[so_far] *= np.exp(-step * (m1 - m0 + r))
        fallen = (healthy + recovered / 2) * -np.expm1(-step * i)
        ill[k + 1] = fallen * np.exp(-step / 2 * (m1[-1] - m0 + r))
        healthy += recovered - fallen + fallen * -np.expm1(-step / 2 * r)
        never *= np.exp(-step * i)
        if p:  # migrants have the residents' durations
            ill[so_far] *= 1 + step * mu / p
            healthy -= step * mu
        alive = healthy + ill.sum()
        healthy, never, ill = healthy / alive, never / alive, ill / alive
    return never, onsets, ill


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"sex": "male", "incidence_level": 3, "incidence_trend": -2, "mortality_trend": 2},
        {"relative_mortality": 4, "duration_shape": "spike", "first_year_excess": 6, "mortality_slope": -2},
        {"duration_shape": "quadratic", "duration_curvature": 0.01, "general_mortality": "Nigeria"},
        {"remission": 2, "immigration": 4, "emigration": 2, "emigrant_odds_ratio": 2, "incidence_trend": 2},
    ],
    ids=range(5),
)
def test_the_overview_draws_hodgkins_diagnoses_of_the_last_40_years(settings):
    explorer = idm.explore(scenario="hodgkin_australia", **settings)
    o = explorer.result
    (curve,) = (
        m
        for m in explorer.topic.panels[1].charts[0].marks(o)
        if "within 40" in m.quantity.label and m.x.size > 20
    )
    assert (curve.y[o.ages <= 40] == o.prevalence[o.ages <= 40]).all()
    for age in 62.5, 84.5:
        _, onsets, ill = cohort(o.scenario.model, o.scenario.t, age, step=0.1)
        assert np.interp(age, curve.x, curve.y) == pytest.approx(ill[onsets > age - 40].sum(), rel=3e-3)


@pytest.mark.parametrize("R", [2.0, lambda d: 1.5 + 2 * np.exp(-d)], ids=["one R", "R(d)"])
def test_a_common_disease_with_some_ill_from_the_start(R):
    mortality = idm.Mortality(m=lambda a: np.exp(-9.5 + 0.085 * a), R=R)
    model = idm.Model(lambda a: a / 2000, mortality, 0.03, start_age=30, initial_prevalence=0.2)
    ages = np.append(30, np.arange(30.5, 81))
    never, onsets, ill = cohort(model, 2020, 80.5, step=0.05)
    share = share_ill_within(model, 2020, ages, 20, model.state(2020, ages))
    assert share[-1] == pytest.approx(ill[onsets > 60.5].sum() / ill.sum(), abs=1e-3)
    assert never_ill(model, 2020, ages)[-1] == pytest.approx(never, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "settings"),
    [("depression", {}), ("depression", {"incidence_trend": 2}), ("hypothetical", {"remission": 10})],
)
def test_the_share_who_were_never_ill(name, settings):
    s = idm.scenario(name, **settings)
    found = never_ill(s.solved_to(1e-3), s.t, s.ages)
    for age in 41.5, 75.5:
        never, _, _ = cohort(s.model, s.t, age, step=0.05)
        assert np.interp(age, s.ages, found) == pytest.approx(never, rel=1e-3)


def test_first_onsets_of_a_harmless_disease_with_constant_rates():
    """The never ill are exp(−i a) of the living, and the living exp(−m a) of those born."""
    disease = idm.Disease("Colds", idm.Model(0.1, idm.Mortality(m0=0.01, R=1), 2), ages=(0, 80))
    o = idm.explore(scenario=disease).result
    ages = o.first_onsets.ages
    assert o.first_onsets.new_cases == pytest.approx(1e5 * 0.1 * np.exp(-0.11 * ages), rel=1e-4)
    assert idm.explore(scenario=disease, immigration=1).result.first_onsets is None
