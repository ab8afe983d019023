import numpy as np
import pytest

from idm_explore.methods.onset import age_of_onset
from idm_explore.methods.planning import cases_by_age, projected_cases
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.tables.age_table import AgeTable


def test_the_papers_curve_is_linear_between_midpoints_and_flat_beyond():
    table = AgeTable([60, 65, 75], [65, 75, np.inf], [0.01, 0.04, 0.1], curve="midpoints")
    assert table.midpoints.tolist() == [62.5, 70, 80]
    with pytest.warns(DataWarning, match="only ages from 60"):
        np.testing.assert_allclose(
            table([[0, 62.5, 65], [75, 80, 120]]), [[0.01, 0.01, 0.02], [0.07, 0.1, 0.1]]
        )


@pytest.mark.parametrize("seed", range(10))
def test_a_rate_keeps_each_groups_mean_and_is_continuous_and_never_negative(seed):
    rng = np.random.default_rng(seed)
    edges = np.cumsum(rng.integers(1, 20, 9))
    values = rng.lognormal(-5, 2, 8) * (rng.random(8) > 0.3)
    table = AgeTable(edges[:-1], edges[1:], values)
    x, w = np.polynomial.legendre.leggauss(4)
    inside = edges[:-1, None] + np.diff(edges)[:, None] * (x + 1) / 2
    np.testing.assert_allclose(table(inside) @ w / 2, values, atol=1e-14)
    np.testing.assert_allclose(table(edges - 1e-9), table(edges + 1e-9), atol=1e-8)
    with pytest.warns(DataWarning, match="covers only"):
        assert table(np.linspace(0, 200, 2001)).min() >= 0


def test_nobody_falls_ill_in_a_group_without_incidence():
    model = Model(AgeTable([0, 65], [65, 70], [0, 0.005]), Mortality(m0=0, R=1))
    assert model.prevalence(0, [65, 70]) == pytest.approx([0, 1 - np.exp(-0.025)], abs=1e-7)


def test_a_gap_between_groups_is_bridged():
    assert 0.01 < AgeTable([0, 20], [10, 30], [0.01, 0.03])(15) < 0.03


def test_works_as_a_rate():
    model = Model(AgeTable([0, 20], [20, 40], [0.01, 0.03]), Mortality(m0=0.01, R=1))
    assert model.prevalence(0, 40) == pytest.approx(1 - np.exp(-(0.1 + 0.4 + 0.3)), abs=1e-6)


def test_is_frozen_and_keeps_its_own_copy():
    values = np.array([0.1, 0.2])
    table = AgeTable([0, 5], [5, 10], values)
    values[0] = 9
    assert table.to_frame().to_dict("list") == {"lower": [0, 5], "upper": [5, 10], "values": [0.1, 0.2]}
    with pytest.raises(ValueError, match="read-only"):
        table.values[0] = 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 5], [5, 10], [1]), "2, 2 and 1 entries"),
        (([], [], []), "lower has shape"),
        ((["60-64"], [65], [1]), "lower must be a list of numbers"),
        (([-1], [5], [1]), "finite age of 0 or more"),
        (([5], [5], [1]), "upper is exclusive"),
        (([5, 0], [10, 5], [1, 1]), "5 to 10 .* sort them"),
        (([0, 5], [np.inf, 10], [1, 1]), "runs past the start"),
        (([0, 5], [5, 10], [1, np.nan]), r"5 to 10 \(value nan\)"),
        (([0, 5], [5, 10], [-1, 1]), r"0 to 5 \(value -1\)"),
        (([0], [5], [12], "prevalence"), "not a percentage"),
        (([0], [5], [1], "births"), "kind is 'births'"),
    ],
)
def test_refuses_a_bad_table(arguments, message):
    with pytest.raises(InputError, match=message):
        AgeTable(*arguments)


@pytest.mark.parametrize("seed", range(20))
def test_single_ages_keep_totals_and_are_never_negative(seed):
    rng = np.random.default_rng(seed)
    edges = np.cumsum(rng.integers(1, 12, rng.integers(2, 12)))
    people = rng.lognormal(8, 3, edges.size - 1) * (rng.random(edges.size - 1) > 0.3)
    single = AgeTable(edges[:-1], edges[1:], people, "population").single_ages()
    assert single.lower.tolist() == list(range(edges[0], edges[-1]))
    assert single.values.min() >= 0
    np.testing.assert_allclose(np.add.reduceat(single.values, edges[:-1] - edges[0]), people, atol=1e-6)


def test_single_ages_recover_a_smooth_population():
    people = 10_000 * np.exp(-np.arange(0.5, 90) / 20)
    lower = np.arange(0, 90, 5)
    table = AgeTable(lower, lower + 5, people.reshape(-1, 5).sum(axis=1), "population")
    np.testing.assert_allclose(table.single_ages().values, people, rtol=1e-6)


def test_single_ages_tail_off_in_the_oldest_groups():
    table = AgeTable([85, 90, 95, 100], [90, 95, 100, np.inf], [760e3, 470e3, 69e3, 6e3], "population")
    assert (np.diff(table.single_ages().values[5:]) < 0).all()


def test_an_open_group_after_single_ages_is_not_one_year_wide():
    people = 10_000 * np.exp(-np.arange(60.5, 100) / 8)
    lower, upper = np.arange(60, 86), np.append(np.arange(61, 86), np.inf)
    table = AgeTable(lower, upper, np.add.reduceat(people, lower - 60), "population")
    np.testing.assert_allclose(table.single_ages().values, people, rtol=1e-3)
    assert AgeTable(lower, upper, np.ones(26)).midpoints[-1] == 87.5


def test_a_population_gives_people_per_year_of_age():
    table = AgeTable([60, 65], [65, np.inf], [500, 3500], "population")
    np.testing.assert_allclose(table([60, 64.5, 99.9, 100, 200]), [100, 100, 100, 0, 0])
    with pytest.raises(InputError, match="no age 59.5"):
        table([59.5, 60])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 10], [5, 15], [1, 1], "population"), "0 to 5 .* gap"),
        (([0, 0.5], [0.5, 5], [1, 1], "population"), "whole ages"),
        (([0], [5], [1], "mortality"), "only a population"),
    ],
)
def test_refuses_what_cannot_be_split(arguments, message):
    with pytest.raises(InputError, match=message):
        AgeTable(*arguments).single_ages()


@pytest.mark.parametrize("width", [0.5, 1, 5, 10])
def test_age_of_onset_counts_everyone_in_classes_of_any_width(width):
    people = AgeTable([60, 70], [70, 80], [3000, 1000], "population")
    rate, p = AgeTable([60], [80], [0.01], "incidence"), AgeTable([60], [80], [0.2], "prevalence")
    ages = np.arange(60 + width / 2, 80, width)
    assert age_of_onset(ages, rate, p, people).cases == pytest.approx(32)
    assert age_of_onset(ages, rate, p, lambda a: 200 + 0 * a).cases == pytest.approx(32)
    with pytest.raises(InputError, match="prevalence is a table of incidence"):
        age_of_onset(ages, p, rate, people)


def test_works_as_a_starting_prevalence_and_in_planning():
    model = Model(AgeTable([0], [100], [0.01]), Mortality(m0=AgeTable([0], [100], [0.02]), R=1))
    p0 = AgeTable([0], [100], [0.2], "prevalence")
    assert model.project(2010, 70, 2000, p0) == pytest.approx(1 - 0.8 * np.exp(-0.1))
    people = AgeTable([60], [70], [1000], "population")
    expected = 100 * (1 - np.exp(-0.01 * np.arange(60.5, 70)))
    np.testing.assert_allclose(cases_by_age(model, 2000, people).cases, expected, rtol=1e-5)
    np.testing.assert_allclose(
        projected_cases(model, [2000, 2010], people).baseline, expected.sum(), rtol=1e-5
    )
