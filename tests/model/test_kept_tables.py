"""A duration table is kept from one solve to the next only where it would be read alike."""

from itertools import product

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.model.solver import duration_table

MOVES = {
    "incidence_level": [1, 2],
    "mortality_level": [0.5, 1, 2],
    "mortality_trend": [0, -1],
    "relative_mortality": [1.5, 3],
    "duration_shape": ["constant", "spike", "quadratic"],
    "first_year_excess": [1, 4],
    "duration_curvature": [0.01, 0.04],
    "general_mortality": ["own", "Japan"],
    "sex": ["female", "male"],
    "immigration": [0, 3],
}


@pytest.fixture
def tables_read(monkeypatch):
    """A list that grows by one whenever a table is read."""
    read, bands = [], duration_table.Bands
    monkeypatch.setattr(duration_table, "Bands", lambda spans: read.append(spans) or bands(spans))
    return read


@pytest.mark.parametrize("name", ["lung_cancer_australia", "diabetes_denmark", "hypothetical"])
def test_a_solve_is_the_same_whatever_came_before(name, monkeypatch):
    rng, settings, asked = np.random.default_rng(1), {"duration_shape": "spike"}, []
    for _ in range(30):
        moved = str(rng.choice(list(MOVES)))
        settings[moved] = MOVES[moved][rng.integers(len(MOVES[moved]))]
        s = idm.scenario(name, **settings)
        asked.append((s.solved_to(1e-3), s.t + rng.integers(2), np.arange(50, 70) + rng.choice([0, 0.5])))

    def answers():
        states = [model.state(t, ages) for model, t, ages in asked]
        return np.array([[state.prevalence, state.m1] for state in states])

    with_kept = answers()
    monkeypatch.setattr(duration_table, "_kept", duration_table.DurationTable)
    assert with_kept == pytest.approx(answers(), rel=1e-12)


@pytest.mark.parametrize("slider", ["incidence_level", "mortality_level", "mortality_slope", "immigration"])
def test_a_slider_that_leaves_the_excess_alone_reads_no_table(slider, tables_read):
    explorer = idm.explore("migration", scenario="lung_cancer_australia", **{slider: 1.5})
    before = explorer.result
    tables_read.clear()
    explorer.set(**{slider: 2})
    assert explorer.result is not before
    assert not tables_read


def test_a_users_rate_is_read_anew():
    excess = [0.1]
    mortality = idm.Mortality(m0=0.01, m1=lambda d: 0.01 + excess[0] * np.exp(-d))
    disease = idm.Disease("Mine", idm.Model(0.01, mortality), 2020, (0, 100))
    for excess[0], level in product([0.1, 0.9], [1, 2]):
        model = idm.scenario(disease, relative_mortality=level).model.replace(tolerance=1e-3)
        assert model.prevalence(2020, 60) == pytest.approx(idm.keiding_prevalence(model, 2020, 60), abs=1e-4)


def test_a_kept_rate_may_serve_as_m1_and_as_R():
    rate = idm.scenario("hypothetical", duration_shape="spike").model.mortality.rates["R"]
    for name in "R", "m1":
        model = idm.Model(0.01, idm.Mortality(m0=0.01, **{name: rate}), tolerance=1e-3)
        assert model.prevalence(0, 60) == pytest.approx(idm.keiding_prevalence(model, 0, 60), rel=1e-3)


def test_a_saved_rate_warns_each_time_that_it_is_read_beyond_its_table():
    mortality = idm.Mortality(m0=0.01, R=lambda t, d: 1 + 3 * np.exp(-d / 3) * 0.99 ** (t - 2020))
    disease = idm.Disease("Mine", idm.Model(0.002, mortality, start_age=40), 2020, (40, 90))
    saved = idm.Disease.from_dict(disease.to_dict()).model
    for _ in range(2):
        with pytest.warns(idm.DataWarning, match="table of R covers only times"):
            saved.prevalence(1940, 80)
