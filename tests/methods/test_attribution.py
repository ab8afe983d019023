"""The error of an inversion, split by cause."""

import itertools

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.model import model as model_module

AGES, AT = np.arange(40, 96.0), [50, 62.5, 80]
MIGRATION = idm.Migration(0.02, 0.01, lambda p: p / 2)


def m0(a):
    return np.exp(-10.7 + 0.1 * a)


def build(trend=False, migration=False, R=2):
    incidence = (lambda t, a: a / 5000 * 1.02**t) if trend else (lambda a: a / 5000)
    return idm.Model(incidence, idm.Mortality(m0=m0, R=R), 0.01, MIGRATION if migration else None, 30)


@pytest.mark.parametrize("t", [0, [0, 5]])
@pytest.mark.parametrize(("trend", "migration", "wrong"), list(itertools.product([False, True], repeat=3)))
def test_the_parts_add_up_and_vanish_with_their_cause(t, trend, migration, wrong):
    model, assumed = build(trend, migration), idm.Mortality(m0=m0, R=3 if wrong else 2)
    parts = idm.error_sources(model, t, AGES, assumed, at=AT)
    known = {"mortality": assumed, "remission": 0.01, "at": AT}
    if t == 0:
        plain = idm.incidence_from_one_survey(AGES, model.prevalence(0, AGES), **known)
    else:
        plain = idm.incidence_from_two_surveys(AGES, *model.prevalence([[0], [5]], AGES), 0, 5, **known)
    assert parts.total == pytest.approx(plain.incidence - model.incidence(plain.t, plain.ages), abs=1e-7)
    added = parts.linearisation + parts.mortality + parts.migration + parts.trend
    assert added == pytest.approx(parts.total, abs=1e-16)
    present = [parts.trend.any(), parts.migration.any(), parts.mortality.any()]
    assert present == [trend and t == 0, migration, wrong]
    informed = idm.error_sources(model, t, AGES, migration=model.migration, at=AT)
    assert parts.linearisation == pytest.approx(informed.total - informed.trend, abs=1e-16)
    assert t != 0 or np.abs(parts.linearisation).max() < 1e-6


def test_each_part_has_its_closed_form():
    model = idm.Model(lambda t: 0.01 + t / 1e4, idm.Mortality(m0=0.02, R=1))
    parts = idm.error_sources(model, 0, AGES, idm.Mortality(m0=0.02, R=3), migration=MIGRATION, at=AT)
    a = parts.ages
    p = 1 - np.exp(-0.01 * a + a**2 / 2e4)
    assert parts.trend == pytest.approx(-a / 1e4, rel=1e-4)
    assert parts.mortality == pytest.approx(0.04 * p, rel=1e-5)
    assert parts.migration == pytest.approx(0.01 * p / (1 - p), rel=1e-5)


def test_linearisation_grows_with_the_square_of_the_gap():
    short, long = (idm.error_sources(build(), [-h, h], AGES, at=AT).linearisation for h in (1, 2))
    assert long == pytest.approx(4 * short, rel=0.02)


def test_duration_costs_nothing_to_an_analyst_who_knows_its_mean(monkeypatch):
    solves, solve = [], model_module.solve
    monkeypatch.setattr(model_module, "solve", lambda *args: solves.append(1) or solve(*args))
    model = build(migration=True, R=lambda d: 1 + 0.04 * (d - 5) ** 2)
    knowing = idm.error_sources(model, 0, AGES, migration=MIGRATION, at=AT)
    assert len(solves) == 1
    assert not np.any([knowing.mortality, knowing.migration, knowing.trend])
    assert knowing.estimate == pytest.approx(knowing.true, rel=1e-3)
    blind = idm.error_sources(model, 0, AGES, idm.Mortality(m0=m0, R=2), migration=MIGRATION, at=AT)
    state = model.state(0, AT)
    assert blind.mortality == pytest.approx(state.prevalence * state.m0 * (2 - state.R), rel=1e-3)


def test_a_right_mortality_in_other_terms_costs_nothing():
    model = build()
    general = idm.Mortality(m=lambda t, a: model.state(t, a).m, R=2)
    assert idm.error_sources(model, [0, 10], AGES, general, at=AT).mortality == pytest.approx(0, abs=1e-8)
